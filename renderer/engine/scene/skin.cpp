#include "renderer/engine/scene/skin.h"

#include <algorithm>

#include "interp/geometry/triangle_search.h"

namespace cevian {
namespace {

std::vector<bool> reversedFaces(const Object& object) {
  const PolygonFaces& faces = object.model->faces();
  std::vector<bool> reversed(faces.faceCount());
  for (size_t face = 0; face < reversed.size(); ++face) {
    Vec3 sum;
    for (size_t i = 0; i < faces.cornerCount(face); ++i)
      sum += object.cornerNormals[faces.firstCorner(face) + i];
    reversed[face] =
        dot(sum, object.transform.ofNormal(faces.normal(face))) * object.transform.determinant() <
        0;
  }
  return reversed;
}

std::vector<double> depthsOfHollows(const Object& object) {
  std::vector<Vec3> positions = object.model->mesh().positions;
  for (Vec3& position : positions) position = object.transform.ofPoint(position);
  const PolygonFaces& faces = object.model->faces();
  const std::vector<uint32_t>& vertices = object.model->mesh().cornerVertices;
  const std::vector<Vec3>& normals = object.cornerNormals;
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

std::vector<bool> plainFaces(const Object& object, const std::vector<double>& hollowDepths) {
  const PolygonFaces& faces = object.model->faces();
  const Mesh& mesh = object.model->mesh();
  std::vector<bool> isPlain(faces.faceCount());
  for (size_t face = 0; face < isPlain.size() && !object.skin.paint->needsWeights(); ++face) {
    const size_t first = faces.firstCorner(face);
    const Vec3 normal = object.cornerNormals[first];
    bool isEven = faces.cornerCount(face) > 3;
    for (size_t corner = first; isEven && corner < faces.firstCorner(face + 1); ++corner) {
      const Vec3 offset = object.transform.ofVector(mesh.positions[mesh.cornerVertices[corner]] -
                                                    mesh.positions[mesh.cornerVertices[first]]);
      const double slack = 1e-9 * length(offset);
      isEven = mesh.cornerUvs[corner] == kNone &&
               length(object.cornerNormals[corner] - normal) < 1e-9 &&
               std::abs(dot(offset, normal)) <= slack &&
               std::abs(hollowDepths[corner] - hollowDepths[first]) <= slack;
    }
    isPlain[face] = isEven;
  }
  return isPlain;
}

}  // namespace

Skin::Skin(const Object& object)
    : twins(object.model->faces(),
            sortedSides(object.model->faces(), weldVertices(object.model->mesh().positions))),
      hollowDepths(depthsOfHollows(object)),
      isReversed(reversedFaces(object)),
      isPlain(plainFaces(object, hollowDepths)),
      size(length(object.transform.ofVector(object.model->bounds().size()))) {
  const PolygonFaces& faces = object.model->faces();
  std::vector<bool> isBack(faces.faceCount());
  for (uint32_t face = 0; face < isBack.size(); ++face) {
    if (!twins.isTwoSided(face)) continue;
    for (const uint32_t back : twins.pairOf(face)->second) isBack[back] = true;
  }
  for (uint32_t t = 0; t < faces.triangles().size(); ++t) {
    if (!object.isRemoved(t) && !isBack[faces.faceOf(t)]) triangles.push_back(t);
  }
}

void Skin::turnToViewer(const Object& object, const Ray& ray, Hit& hit) const {
  const PolygonFaces& faces = object.model->faces();
  const uint32_t face = faces.faceOf(hit.point.triangle);
  if (!twins.isTwoSided(face) ||
      dot(hit.normal, ray.direction) * object.transform.determinant() <= 0)
    return;
  const Vec3 place =
      hit.point.among(object.model->mesh().positions, faces.triangles()[hit.point.triangle]);
  double least = HUGE_VAL;
  for (const uint32_t back : twins.pairOf(face)->second) {
    for (auto t = uint32_t(faces.firstTriangle(back)); t < faces.firstTriangle(back + 1); ++t) {
      const auto [a, b, c] = object.cornersOf(t);
      const TrianglePlace nearest = nearestOnTriangle(a, b, c, place);
      if (!(length(nearest.position - place) < least)) continue;
      least = length(nearest.position - place);
      hit.point = {t, nearest.u, nearest.v};
    }
  }
  hit.normal = -hit.normal;
}

}  // namespace cevian
