// Mean value coordinates: prepares domains for the kernels, and shares batches among threads.

#include <algorithm>
#include <optional>

#include "interp/arrays/batch.h"
#include "interp/arrays/data_scale.h"
#include "interp/domain/polygon_set.h"
#include "interp/family.h"
#include "interp/mean_value/mesh_kernels.h"
#include "interp/mean_value/polygon_kernels.h"
#include "interp/mean_value/tree_values.h"

namespace cevian {
namespace {

/// Points per task: whole vectors, and enough work to be worth a thread's while.
size_t chunkSize(size_t elements) {
  return 16 * std::clamp<size_t>(16384 / elements, 2, 256);
}

/// Runs kernel(points, out) on all threads, for matching parts of both arrays.
template <class Kernel>
void runInChunks(std::span<const double> points, size_t dimension, std::span<double> out,
                 size_t columns, size_t elements, const Kernel& kernel) {
  forEachChunk(points.size() / dimension, chunkSize(elements), [&](size_t begin, size_t end) {
    kernel(points.subspan(begin * dimension, (end - begin) * dimension),
           out.subspan(begin * columns, (end - begin) * columns));
  });
}

ScaledPolygons scaled(const PolygonSet& set) {
  ScaledPolygons result{set.polygons(), {}, set.vertexCount(), set.bounds().unitScale()};
  for (size_t p = 0; p < result.polygons.size(); ++p) {
    for (Vec2& vertex : result.polygons[p]) vertex = vertex * result.scale;
    result.orientations.push_back(set.orientation(p));
  }
  return result;
}

class PolygonCoordinates final : public Coordinates {
 public:
  explicit PolygonCoordinates(const PolygonSet& set) : domain_(scaled(set)) {}
  size_t dimension() const override { return 2; }
  size_t vertexCount() const override { return domain_.vertexCount; }

 private:
  void computeWeights(std::span<const double> points, std::span<double> out) const override {
    runInChunks(points, 2, out, vertexCount(), vertexCount(),
                [&](auto some, auto rows) { polygonWeights(domain_, some, rows); });
  }

  ScaledPolygons domain_;
};

class PolygonField final : public Field {
 public:
  PolygonField(const PolygonSet& set, Table values)
      : domain_(scaled(set)), values_(std::move(values)) {}
  size_t dimension() const override { return 2; }
  size_t channels() const override { return values_.columns(); }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    runInChunks(points, 2, out, channels(), domain_.vertexCount,
                [&](auto some, auto rows) { polygonValues(domain_, values_, some, rows); });
  }

  ScaledPolygons domain_;
  Table values_;
};

class MeshCoordinates final : public Coordinates {
 public:
  explicit MeshCoordinates(const ClosedMesh& mesh)
      : soup_(mesh), vertexCount_(mesh.positions().size()) {
    const auto vertexOf = [&](uint32_t corner) { return mesh.triangles()[corner / 3][corner % 3]; };
    for (const auto& [a, b, c] : soup_.meshCorners) {
      vertices_.push_back({vertexOf(a), vertexOf(b), vertexOf(c)});
    }
  }
  size_t dimension() const override { return 3; }
  size_t vertexCount() const override { return vertexCount_; }

 private:
  void computeWeights(std::span<const double> points, std::span<double> out) const override {
    runInChunks(points, 3, out, vertexCount_, vertices_.size(), [&](auto some, auto rows) {
      meshWeights(soup_, vertices_, vertexCount_, some, rows);
    });
  }

  TriangleSoup soup_;
  std::vector<IndexTriangle> vertices_;
  size_t vertexCount_;
};

class MeshField final : public Field {
 public:
  MeshField(const ClosedMesh& mesh, const Table& cornerValues, double tolerance)
      : soup_(mesh), dataScale_(cornerValues), tolerance_(tolerance) {
    const bool hierarchical =
        tolerance >= kLeastTreeTolerance && soup_.triangles.size() >= kLeastTreeTriangles;
    if (hierarchical) sortForTree(soup_);
    values_ = Table(3 * soup_.triangles.size(), cornerValues.columns());
    for (size_t corner = 0; corner < values_.rows(); ++corner) {
      const size_t row = soup_.meshCorners[corner / 3][corner % 3];
      for (size_t c = 0; c < values_.columns(); ++c) {
        values_(corner, c) = dataScale_.normalize(cornerValues(row, c), c);
      }
    }
    if (hierarchical) tree_ = buildTree(soup_, values_);
  }
  size_t dimension() const override { return 3; }
  size_t channels() const override { return values_.columns(); }

 private:
  static constexpr size_t kLeastTreeTriangles = 32;

  void computeValues(std::span<const double> points, std::span<double> out) const override {
    if (tree_) {
      treeValues({soup_, values_, *tree_}, tolerance_, points, out);
    } else {
      runInChunks(points, 3, out, channels(), soup_.triangles.size(),
                  [&](auto some, auto rows) { meshValues(soup_, values_, some, rows); });
    }
    for (size_t row = 0; row < out.size(); row += channels()) {
      for (size_t c = 0; c < channels(); ++c) out[row + c] = dataScale_.restore(out[row + c], c);
    }
  }

  TriangleSoup soup_;
  DataScale dataScale_;
  Table values_;
  double tolerance_;
  std::optional<TriangleTree> tree_;
};

template <class Interface, class Implementation, class... Arguments>
std::unique_ptr<Interface> make(Arguments... arguments) {
  return std::make_unique<Implementation>(arguments...);
}

}  // namespace

Family meanValueFamily() {
  return {"mean_value", make<Coordinates, PolygonCoordinates>, make<Coordinates, MeshCoordinates>,
          make<Field, PolygonField>, make<Field, MeshField>};
}

}  // namespace cevian
