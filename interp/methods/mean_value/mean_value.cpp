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
#include "interp/methods/summation/texture/pieces.h"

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

/// A mesh's patches, and in the soup its other triangles.
struct PatchedMesh {
  explicit PatchedMesh(const ClosedMesh& mesh)
      : soup(mesh), patches(mesh, soup), cornerVertices(mesh.faces().cornerVertices()) {
    if (patches.faces.empty()) return;
    fit.emplace(mesh);
    // The patches are a subsequence of the soup.
    size_t kept = 0, patched = 0;
    for (size_t t = 0; t < soup.triangles.size(); ++t) {
      if (patched < patches.triangles.size() &&
          patches.triangleCorners[patched] == soup.meshCorners[t]) {
        ++patched;
      } else {
        soup.triangles[kept] = soup.triangles[t];
        soup.meshCorners[kept++] = soup.meshCorners[t];
      }
    }
    soup.triangles.resize(kept);
    soup.meshCorners.resize(kept);
  }

  TriangleSoup soup;
  FacePatches patches;
  std::optional<LinearFit> fit;
  std::vector<uint32_t> cornerVertices;
};

std::unique_ptr<Interpolant> meshCoordinates(const ClosedMesh& mesh, const MethodOptions&) {
  const auto own = std::make_shared<const PatchedMesh>(mesh);
  const size_t vertexCount = mesh.positions().size();
  const MeshFaces faces = {own->soup, own->patches, own->cornerVertices, vertexCount};
  const auto values = [=](std::span<const double> points, std::span<double> out) {
    runInChunks(points, 3, out, 2 * vertexCount, [&](auto some, auto rows) {
      meshWeights(faces, some, rows);
      if (own->fit) own->fit->mendWeights(some, rows);
    });
  };
  const auto gradients = [=](std::span<const double> points, std::span<double> out) {
    runInChunks(points, 3, out, 2 * vertexCount, [&](auto some, auto rows) {
      runBesideBoundary(some, 3, rows, own->soup.scale,
                        [&](auto at, auto to) { meshWeightGradients(faces, at, to); });
      if (own->fit) own->fit->mendGradients(rows);
    });
  };
  return kernelField(3, vertexCount, values, gradients);
}

std::unique_ptr<Interpolant> textureField(TexturedSurface&& surface, const MethodOptions& options) {
  return integrateTexture(std::move(surface), SurfaceKernel::kMeanValue, options.tolerance,
                          options.extendsOutside);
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
