#include "interp/methods/mean_value/mesh_field.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "interp/math/batch.h"
#include "interp/math/data_scale.h"
#include "interp/math/monitor.h"
#include "interp/math/prefetch.h"
#include "interp/methods/guards.h"
#include "interp/methods/linear_fit.h"
#include "interp/methods/mean_value/quick_faces.h"
#include "interp/methods/summation/field_gradients.h"
#include "interp/methods/summation/mesh/mesh_kernels.h"
#include "interp/methods/summation/tree/tree_field.h"
#include "interp/methods/summation/tree/triangle_tree.h"

namespace cevian {
namespace {

class MeshField final : public TreeField {
 public:
  MeshField(const ClosedMesh& mesh, Table cornerValues, double tolerance)
      : soup_(mesh), patches_(mesh, soup_), dataScale_(cornerValues), tolerance_(tolerance) {
    if (!patches_.faces.empty()) cornerValues = separateFaces(mesh, cornerValues);
    prepareSums(std::move(cornerValues));
  }

  size_t channels() const override { return values_.columns(); }
  bool hasGradients() const override { return true; }

 private:
  /// Speed only. With fewer triangles, the exact sum is quicker than the tree.
  static constexpr size_t kLeastTreeTriangles = 32;
  /// Speed only. Below this tolerance, too many points would need their faces in double precision.
  static constexpr double kLeastQuickTolerance = 2e-5;
  /// Speed only. A point's near faces cost about as much as so many triangles.
  static constexpr size_t kWorkOfNearFaces = 256;
  /// For reports of progress, the near faces count as this share of a batch.
  static constexpr double kShareOfNearFaces = 0.5;
  /// Speed only.
  static constexpr size_t kCornersInTask = 16384, kCornersAhead = 48;

  template <class Span>
  static Span partFor(std::span<const double> some, std::span<const double> points, Span sums) {
    return sums.subspan((some.data() - points.data()) / 3, some.size() / 3);
  }

  /// Returns what is left for the triangles to carry.
  Table separateFaces(const ClosedMesh& mesh, const Table& cornerValues) {
    cornerValues_ = trend_.emplace(mesh, cornerValues).removedFrom(mesh, cornerValues);
    Table far = patches_.farValues(cornerValues_);
    patches_.dropLinearFaces(cornerValues_, far, dataScale_,
                             std::max(kGuards.negligibleShare * tolerance_, 0x1p-48));
    Table both = far;
    for (size_t corner = 0; corner < far.rows(); ++corner) both.append(cornerValues_.row(corner));
    const DataScale given = std::exchange(dataScale_, DataScale(both));
    double share = 1;
    for (size_t c = 0; c < far.columns(); ++c) {
      if (dataScale_.range(c) > given.range(c))
        share = std::min(share, given.range(c) / dataScale_.range(c));
    }
    cornerValues_ = dataScale_.normalize(std::move(cornerValues_));
    tolerance_ *= kGuards.shareBesideFaces * share;
    if (tolerance_ >= kLeastQuickTolerance) quickFaces_.emplace(soup_, patches_, cornerValues_);
    return far;
  }

  void prepareSums(Table cornerValues) {
    const bool hierarchical =
        tolerance_ >= kLeastTreeTolerance && soup_.triangles.size() >= kLeastTreeTriangles;
    if (hierarchical) {
      shortenSlivers(soup_, cornerValues, patches_);
      sortForTree(soup_);
    }
    values_ = Table(3 * soup_.triangles.size(), cornerValues.columns());
    forEachChunk(values_.rows(), kCornersInTask, [&](size_t begin, size_t end) {
      for (size_t corner = begin; corner < end; ++corner) {
        // The sorted triangles lie all over the table.
        const size_t ahead = std::min(corner + kCornersAhead, end - 1);
        prefetch(cornerValues.row(soup_.meshCorners[ahead / 3][ahead % 3]).data(), 1);
        const size_t row = soup_.meshCorners[corner / 3][corner % 3];
        for (size_t c = 0; c < values_.columns(); ++c)
          values_(corner, c) = dataScale_.normalize(cornerValues(row, c), c);
      }
    });
    cornerValues = {};  // The tree needs the memory.
    if (hierarchical)
      useTree({soup_, values_, tree_.emplace(buildTree(soup_, values_))}, tolerance_);
  }

  /// Interpolates over the triangles alone, without the near faces. The data stay normalized.
  void sum(std::span<const double> points, std::span<double> out,
           std::span<double> sums) const override {
    const ReportingScope pass(patches_.faces.empty() ? 1 : 1 - kShareOfNearFaces);
    if (tree_) return treeValues({soup_, values_, *tree_}, tolerance_, points, out, sums);
    runInChunks(points, 3, out, soup_.triangles.size(), [&](auto some, auto rows) {
      meshValues(soup_, values_, some, rows, partFor(some, points, sums));
    });
  }

  void finish(std::span<const double> points, std::span<const double> weightSums,
              std::span<double> out) const override {
    if (!patches_.faces.empty()) {
      const ReportingScope pass(kShareOfNearFaces);
      runInChunks(points, 3, out, kWorkOfNearFaces, [&](auto some, auto rows) {
        const std::span<const double> sums = partFor(some, points, weightSums);
        if (quickFaces_)
          return quickFaces_->add(kGuards.shareOfQuickFaces * tolerance_, some, sums, rows);
        addNearFaces(soup_, patches_, cornerValues_, some, sums, rows);
      });
    }
    const size_t count = values_.columns();
    for (size_t i = 0; i < weightSums.size(); ++i) {
      for (size_t c = 0; c < count; ++c) {
        double& value = out[i * count + c];
        value = dataScale_.restore(value, c);
        if (trend_) value += trend_->at(pointAt(points, i), c);
      }
    }
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    const FieldParts parts = {soup_, values_, tree_ ? &*tree_ : nullptr, patches_, cornerValues_};
    runInChunks(points, 3, out, soup_.triangles.size(), [&](auto some, auto rows) {
      runBesideBoundary(some, 3, rows, soup_.scale,
                        [&](auto at, auto to) { meshFieldGradients(parts, tolerance_, at, to); });
    });
    for (size_t cell = 0; cell < out.size(); ++cell) {
      const size_t c = cell / 3 % channels();
      out[cell] = out[cell] * dataScale_.range(c) + (trend_ ? trend_->slope(c)[int(cell % 3)] : 0);
    }
  }

  TriangleSoup soup_;
  FacePatches patches_;
  DataScale dataScale_;
  Table values_, cornerValues_;
  double tolerance_;
  std::optional<Trend> trend_;  ///< If there are patches.
  std::optional<QuickFaces> quickFaces_;
  std::optional<TriangleTree> tree_;
};

}  // namespace

std::unique_ptr<Interpolant> meanValueMeshField(const ClosedMesh& mesh, Table&& cornerValues,
                                                const MethodOptions& options) {
  return std::make_unique<MeshField>(mesh, std::move(cornerValues), options.tolerance);
}

RowKernel meanValueWeightSums(const ClosedMesh& mesh, double tolerance) {
  const auto field =
      std::make_shared<MeshField>(mesh, Table(mesh.faces().cornerVertices().size(), 1), tolerance);
  return [field](std::span<const double> points, std::span<double> sums) {
    field->weightSums(points, sums);
  };
}

}  // namespace cevian
