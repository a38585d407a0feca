#include "renderer/engine/scene/geometry.h"

#include <algorithm>

#include "interp/geometry/triangle_search.h"

namespace cevian {
namespace {

std::vector<bool> reversedFaces(const Shape& shape, const Transform& transform,
                                std::span<const Vec3> normals) {
  const PolygonFaces& faces = shape.model->faces();
  std::vector<bool> reversed(faces.faceCount());
  for (size_t face = 0; face < reversed.size(); ++face) {
    Vec3 sum;
    for (size_t i = 0; i < faces.cornerCount(face); ++i)
      sum += normals[faces.firstCorner(face) + i];
    reversed[face] = dot(sum, transform.ofNormal(faces.normal(face))) * transform.determinant() < 0;
  }
  return reversed;
}

std::vector<double> depthsOfHollows(const Shape& shape, const Transform& transform,
                                    std::span<const Vec3> normals) {
  std::vector<Vec3> positions = shape.model->mesh().positions;
  for (Vec3& position : positions) position = transform.ofPoint(position);
  const PolygonFaces& faces = shape.model->faces();
  const std::vector<uint32_t>& vertices = shape.model->mesh().cornerVertices;
  std::vector<double> depths(vertices.size());
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    const size_t first = faces.firstCorner(face), count = faces.cornerCount(face);
    for (size_t i = 0; i < count; ++i) {
      const size_t a = first + i, b = first + (i + 1) % count;
      const Vec3 edge = positions[vertices[b]] - positions[vertices[a]];
      depths[a] = std::max(depths[a], dot(edge, normals[a]));
      depths[b] = std::max(depths[b], -dot(edge, normals[b]));
    }
  }
  // Corners with the same normal take their vertex's depth, so that shadows are continuous.
  const std::vector<uint32_t> welded = weldVertices(positions);
  std::vector<size_t> deepest(positions.size(), kNone);
  for (size_t corner = 0; corner < depths.size(); ++corner) {
    size_t& best = deepest[welded[vertices[corner]]];
    if (best == kNone || depths[corner] > depths[best]) best = corner;
  }
  for (size_t corner = 0; corner < depths.size(); ++corner) {
    const size_t best = deepest[welded[vertices[corner]]];
    if (dot(normals[corner], normals[best]) > 1 - 1e-6) depths[corner] = depths[best];
  }
  return depths;
}

std::vector<bool> plainFaces(const Shape& shape, const Transform& transform,
                             std::span<const Vec3> normals, std::span<const double> hollowDepths) {
  constexpr double kSlack = 1e-9;
  const PolygonFaces& faces = shape.model->faces();
  const Mesh& mesh = shape.model->mesh();
  std::vector<bool> isPlain(faces.faceCount());
  for (size_t face = 0; face < isPlain.size(); ++face) {
    // The first triangle gives the plane and the linear uv, which all corners must fit.
    const auto [a, b, c] = faces.triangleCorners()[faces.firstTriangle(face)];
    const auto offsetOf = [&, first = a](size_t corner) {
      return transform.ofVector(mesh.positions[mesh.cornerVertices[corner]] -
                                mesh.positions[mesh.cornerVertices[first]]);
    };
    const Vec3 across = cross(offsetOf(b), offsetOf(c)), dual = across / dot(across, across);
    const Vec2 toB = mesh.uvAt(b) - mesh.uvAt(a), toC = mesh.uvAt(c) - mesh.uvAt(a);
    bool isEven = true;
    for (size_t corner = faces.firstCorner(face); isEven && corner < faces.firstCorner(face + 1);
         ++corner) {
      const Vec3 offset = offsetOf(corner);
      const double slack = kSlack * length(offset);
      const Vec2 linear =
          toB * dot(cross(offset, offsetOf(c)), dual) + toC * dot(cross(offsetOf(b), offset), dual);
      isEven = length(normals[corner] - normals[a]) < kSlack &&
               std::abs(dot(offset, normals[a])) <= slack &&
               hollowDepths[corner] <= kSlack * length(offsetOf(b)) &&
               length(mesh.uvAt(corner) - mesh.uvAt(a) - linear) <= kSlack * length(linear);
    }
    isPlain[face] = isEven;
  }
  return isPlain;
}

}  // namespace

Skin::Skin(const Shape& shape, const Transform& transform)
    : cornerNormals(cevian::cornerNormals(*shape.model, shape.normals)),
      twins(shape.model->faces(),
            sortedSides(shape.model->faces(), weldVertices(shape.model->mesh().positions))) {
  for (Vec3& normal : cornerNormals) normal = normalized(transform.ofNormal(normal));
  hollowDepths = depthsOfHollows(shape, transform, cornerNormals);
  isReversed = reversedFaces(shape, transform, cornerNormals);
  isPlain = plainFaces(shape, transform, cornerNormals, hollowDepths);
  const PolygonFaces& faces = shape.model->faces();
  std::vector<bool> isBack(faces.faceCount());
  for (uint32_t face = 0; face < isBack.size(); ++face) {
    if (!twins.isTwoSided(face)) continue;
    hasTwoSidedFaces = true;
    for (const uint32_t back : twins.pairOf(face)->second) isBack[back] = true;
  }
  for (uint32_t t = 0; t < faces.triangles().size(); ++t) {
    if (!shape.isRemoved(t) && !isBack[faces.faceOf(t)]) triangles.push_back(t);
  }
  std::stable_partition(triangles.begin(), triangles.end(),
                        [&](uint32_t t) { return shape.isWhole(t); });
}

void Skin::turnToViewer(const Object& object, const Ray& ray, Hit& hit) const {
  const PolygonFaces& faces = object.shape->model->faces();
  const uint32_t face = faces.faceOf(hit.point.triangle);
  if (!twins.isTwoSided(face) ||
      dot(hit.normal, ray.direction) * object.transform.determinant() <= 0)
    return;
  const Vec3 place = hit.point.among(object.shape->cornersOf(hit.point.triangle));
  double least = HUGE_VAL;
  for (const uint32_t back : twins.pairOf(face)->second) {
    for (auto t = uint32_t(faces.firstTriangle(back)); t < faces.firstTriangle(back + 1); ++t) {
      const auto [a, b, c] = object.shape->cornersOf(t);
      const TrianglePlace nearest = nearestOnTriangle(a, b, c, place);
      if (!(length(nearest.position - place) < least)) continue;
      least = length(nearest.position - place);
      hit.point = {t, nearest.u, nearest.v};
    }
  }
  hit.normal = -hit.normal;
}

}  // namespace cevian
