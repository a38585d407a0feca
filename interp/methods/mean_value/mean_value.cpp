// Mean value coordinates: prepares domains for the kernels, and shares batches among threads.

#include <algorithm>
#include <optional>

#include "interp/geometry/polygon_set.h"
#include "interp/math/batch.h"
#include "interp/math/data_scale.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"
#include "interp/methods/linear_fit.h"
#include "interp/methods/mean_value/mesh_field.h"
#include "interp/methods/mean_value/polygon/polygon_kernels.h"
#include "interp/methods/summation/mesh/mesh_kernels.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {
namespace {

ScaledPolygons scaled(const PolygonSet& set) {
  ScaledPolygons result{set.polygons(), {}, set.vertexCount(), set.bounds().unitScale()};
  for (size_t p = 0; p < result.polygons.size(); ++p) {
    for (Vec2& vertex : result.polygons[p]) vertex = vertex * result.scale;
    result.orientations.push_back(set.orientation(p));
  }
  return result;
}

/// Without `values`, the gradients are those of the weights.
RowKernel gradientsIn(const std::shared_ptr<const ScaledPolygons>& domain,
                      const std::shared_ptr<const Table>& values) {
  return [domain, values](std::span<const double> points, std::span<double> out) {
    runInChunks(points, 2, out, domain->vertexCount, [&](auto some, auto rows) {
      runBesideBoundary(some, 2, rows, domain->scale,
                        [&](auto at, auto to) { polygonGradients(*domain, values.get(), at, to); });
    });
  };
}

std::unique_ptr<Interpolant> polygonCoordinates(const PolygonSet& set, const MethodOptions&) {
  const auto domain = std::make_shared<const ScaledPolygons>(scaled(set));
  const auto weigh = [domain](std::span<const double> points, std::span<double> out) {
    runInChunks(points, 2, out, domain->vertexCount,
                [&](auto some, auto rows) { polygonWeights(*domain, some, rows); });
  };
  return kernelField(2, set.vertexCount(), weigh, gradientsIn(domain, nullptr));
}

std::unique_ptr<Interpolant> polygonField(const PolygonSet& set, const Table& given,
                                          const MethodOptions& options) {
  const auto domain = std::make_shared<const ScaledPolygons>(scaled(set));
  const auto values = std::make_shared<const Table>(given);
  const DataScale scale(given);
  const double tolerance = options.tolerance;
  const bool isExact =
      tolerance < kLeastCellTolerance || set.vertexCount() < kLeastVerticesForCells;
  auto evaluate = [=, normalized = isExact ? Table() : scale.normalize(given)](
                      std::span<const double> points, std::span<double> out) {
    if (normalized.rows() == 0 || points.size() / 2 < kLeastPointsForCells) {
      return runInChunks(points, 2, out, domain->vertexCount, [&](auto some, auto rows) {
        polygonValues(*domain, *values, some, rows);
      });
    }
    polygonValuesByCells(*domain, normalized, tolerance, points, out);
    for (size_t first = 0; first < out.size(); first += scale.channels()) {
      for (size_t c = 0; c < scale.channels(); ++c)
        out[first + c] = scale.restore(out[first + c], c);
    }
  };
  return kernelField(2, given.columns(), std::move(evaluate), gradientsIn(domain, values));
}

class MeshCoordinates final : public Interpolant {
 public:
  explicit MeshCoordinates(const ClosedMesh& mesh)
      : soup_(mesh),
        patches_(mesh, soup_),
        cornerVertices_(mesh.faces().cornerVertices()),
        vertexCount_(mesh.positions().size()) {
    if (patches_.faces.empty()) return;
    fit_.emplace(mesh);
    // The patches are a subsequence of the soup.
    size_t kept = 0, patched = 0;
    for (size_t t = 0; t < soup_.triangles.size(); ++t) {
      if (patched < patches_.triangles.size() &&
          patches_.triangleCorners[patched] == soup_.meshCorners[t]) {
        ++patched;
      } else {
        soup_.triangles[kept] = soup_.triangles[t];
        soup_.meshCorners[kept++] = soup_.meshCorners[t];
      }
    }
    soup_.triangles.resize(kept);
    soup_.meshCorners.resize(kept);
  }

  size_t dimension() const override { return 3; }
  size_t channels() const override { return vertexCount_; }
  bool hasGradients() const override { return true; }

 private:
  MeshFaces faces() const { return {soup_, patches_, cornerVertices_, vertexCount_}; }

  void computeValues(std::span<const double> points, std::span<double> out) const override {
    runInChunks(points, 3, out, 2 * vertexCount_, [&](auto some, auto rows) {
      meshWeights(faces(), some, rows);
      if (fit_) fit_->mendWeights(some, rows);
    });
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    runInChunks(points, 3, out, 2 * vertexCount_, [&](auto some, auto rows) {
      runBesideBoundary(some, 3, rows, soup_.scale,
                        [&](auto at, auto to) { meshWeightGradients(faces(), at, to); });
      if (fit_) fit_->mendGradients(rows);
    });
  }

  TriangleSoup soup_;
  FacePatches patches_;
  std::optional<LinearFit> fit_;
  std::vector<uint32_t> cornerVertices_;
  size_t vertexCount_;
};

std::unique_ptr<Interpolant> meshCoordinates(const ClosedMesh& mesh, const MethodOptions&) {
  return std::make_unique<MeshCoordinates>(mesh);
}

TextureIntegral textureField(const ClosedMesh& mesh, const TextureData& data,
                             const MethodOptions& options) {
  return integrateTexture(mesh, onRepairedFaces(mesh, data), SurfaceKernel::kMeanValue,
                          options.tolerance);
}

}  // namespace

Family meanValueFamily() {
  return {.name = kMeanValue,
          .seconds = nullptr,
          .polygonCoordinates = polygonCoordinates,
          .meshCoordinates = meshCoordinates,
          .polygonField = polygonField,
          .meshField = meanValueMeshField,
          .textureField = textureField,
          .reach = Family::Reach::kEverywhere,
          .hasCheapTolerance = true,
          .hasMeanValueWeights = true};
}

Family boundedMeanValueFamily() {
  Family family = meanValueFamily();
  family.name = kBoundedMeanValue;
  family.isBounded = true;
  return family;
}

}  // namespace cevian
