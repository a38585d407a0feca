#include "interp/geometry/solid/boundary.h"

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
  atCorners(triangle, u, v, shares);
  for (VertexShare& share : shares) share.vertex = mesh_.faces().cornerVertices()[share.vertex];
}

void SurfaceWeights::atCorners(size_t triangle, double u, double v,
                               std::vector<VertexShare>& shares) const {
  const PolygonFaces& faces = mesh_.faces();
  const uint32_t face = faces.faceOf(triangle);
  if (!isWhole_[face]) {
    const auto [a, b, c] = faces.triangleCorners()[triangle];
    shares = {{a, std::max(0.0, 1 - u - v)}, {b, u}, {c, v}};
    return;
  }
  thread_local std::vector<double> weights;
  weights.resize(faces.cornerCount(face));
  faces.cornerWeights(triangle, u, v, weights);
  shares.resize(weights.size());
  for (uint32_t i = 0; i < weights.size(); ++i)
    shares[i] = {faces.firstCorner(face) + i, std::max(0.0, weights[i])};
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
  const auto surface = std::make_shared<const SurfaceWeights>(domain);
  const auto search =
      std::make_shared<const TriangleSearch>(surface->mesh().positions(), domain.triangles());
  nearest = [surface, search, unit = scale](std::span<const double> p,
                                            std::vector<VertexShare>& shares) {
    const Vec3 point = pointAt(p, 0);
    const auto [triangle, distance] = search->nearest(point);
    // So far away, the distance overflows.
    if (triangle >= search->size()) return HUGE_VAL;
    const TrianglePlace place = nearestOnTriangle(surface->mesh(), triangle, point);
    surface->at(triangle, place.u, place.v, shares);
    return distance * unit;
  };
}

}  // namespace cevian
