#include "interp/domain/boundary.h"

#include "interp/domain/outline.h"
#include "interp/domain/polygon_set.h"

namespace cevian {

TrianglePlace nearestOnTriangle(const ClosedMesh& mesh, size_t triangle, Vec3 point) {
  const auto [i, j, k] = mesh.triangles()[triangle];
  return nearestOnTriangle(mesh.positions()[i], mesh.positions()[j], mesh.positions()[k], point);
}

TrianglePlace nearestOnTriangle(Vec3 a, Vec3 b, Vec3 c, Vec3 point) {
  const Vec3 normal = cross(b - a, c - a), dual = normal / dot(normal, normal);
  const double u = dot(cross(point - a, c - a), dual), v = dot(cross(b - a, point - a), dual);
  if (u > 0 && v > 0 && u + v < 1) return {u, v, a + (b - a) * u + (c - a) * v};
  const auto along = [&](Vec3 from, Vec3 to) {
    return from == to
               ? 0
               : std::clamp(dot(point - from, to - from) / dot(to - from, to - from), 0.0, 1.0);
  };
  const double ab = along(a, b), bc = along(b, c), ac = along(a, c);
  return std::ranges::min(
      std::array{TrianglePlace{ab, 0, mix(a, b, ab)}, TrianglePlace{1 - bc, bc, mix(b, c, bc)},
                 TrianglePlace{0, ac, mix(a, c, ac)}},
      {}, [&](const TrianglePlace& place) {
        return dot(place.position - point, place.position - point);
      });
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
    : dimension(2), vertexCount(domain.vertexCount()), scale(domain.bounds().unitScale()) {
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
    : dimension(3), vertexCount(domain.positions().size()), scale(domain.bounds().unitScale()) {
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
