#include "interp/geometry/solid/boundary.h"

#include "interp/geometry/outline.h"
#include "interp/geometry/polygon_set.h"

namespace cevian {

TrianglePlace nearestOnTriangle(const ClosedMesh& mesh, size_t triangle, Vec3 point) {
  const auto [i, j, k] = mesh.triangles()[triangle];
  return nearestOnTriangle(mesh.positions()[i], mesh.positions()[j], mesh.positions()[k], point);
}

SurfaceWeights::SurfaceWeights(ClosedMesh mesh) : mesh_(std::move(mesh)) {
  const PolygonFaces& faces = mesh_.faces();
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    isWhole_.push_back(faces.cornerCount(face) > 3 &&
                       faces.isFlatAndConvex(face, mesh_.positions()));
  }
}

void SurfaceWeights::at(size_t triangle, double u, double v,
                        std::vector<VertexShare>& shares) const {
  const PolygonFaces& faces = mesh_.faces();
  const uint32_t face = faces.faceOf(triangle);
  if (!isWhole_[face]) {
    const auto [a, b, c] = faces.triangles()[triangle];
    shares = {{a, std::max(0.0, 1 - u - v)}, {b, u}, {c, v}};
    return;
  }
  thread_local std::vector<double> weights;
  weights.resize(faces.cornerCount(face));
  faces.cornerWeights(triangle, u, v, weights);
  shares.resize(weights.size());
  for (size_t i = 0; i < weights.size(); ++i) {
    shares[i] = {faces.cornerVertices()[faces.firstCorner(face) + i], std::max(0.0, weights[i])};
  }
}

Boundary::Boundary(const PolygonSet& domain)
    : dimension(2),
      vertexCount(domain.vertexCount()),
      scale(domain.bounds().unitScale()),
      rounding(domain.bounds().rounding() * scale) {
  nearest = [outline = Outline(domain)](std::span<const double> p,
                                        std::vector<VertexShare>& shares) {
    const Vec2 point = Vec2{p[0], p[1]} * outline.scale;
    double least = HUGE_VAL;
    for (const auto& [from, to] : outline.edges) {
      const EdgePoint place = nearestOnSegment(outline.vertices[from], outline.vertices[to], point);
      if (place.distance >= least) continue;
      least = place.distance;
      shares = {{from, 1 - place.along}, {to, place.along}};
    }
    return least;
  };
}

Boundary::Boundary(const ClosedMesh& domain)
    : dimension(3),
      vertexCount(domain.positions().size()),
      scale(domain.bounds().unitScale()),
      rounding(domain.bounds().rounding() * scale) {
  nearest = [surface = SurfaceWeights(domain), unit = scale](std::span<const double> p,
                                                             std::vector<VertexShare>& shares) {
    const Vec3 point = {p[0], p[1], p[2]};
    double least = HUGE_VAL;
    for (size_t t = 0; t < surface.mesh().triangles().size(); ++t) {
      const TrianglePlace place = nearestOnTriangle(surface.mesh(), t, point);
      const double distance = length(place.position - point) * unit;
      if (distance >= least) continue;
      least = distance;
      surface.at(t, place.u, place.v, shares);
    }
    return least;
  };
}

}  // namespace cevian
