#include "interp/methods/summation/mesh/face_patches.h"

#include <algorithm>

namespace cevian {
namespace {

/// The functions that fit data on the corners best, if each corner stands for half of its edges.
void fitPlanes(std::span<const Vec2> given, std::span<Vec2> layout, std::span<Vec3> planes) {
  const size_t count = given.size();
  std::vector<double> shares(count);
  double total = 0, radius = 0, xx = 0, xy = 0, yy = 0;
  for (size_t i = 0; i < count; ++i) {
    total += shares[i] = length(given[(i + 1) % count] - given[i]) +
                         length(given[(i + count - 1) % count] - given[i]);
  }
  Vec2 center;
  for (size_t i = 0; i < count; ++i) center += given[i] * (shares[i] /= total);
  for (const Vec2 corner : given) radius = std::max(radius, length(corner - center));
  for (size_t i = 0; i < count; ++i) layout[i] = (given[i] - center) / radius;

  // Along its own axes, a sliver's moments do not cancel.
  const Vec2 along = std::ranges::max(layout, {}, [](Vec2 p) { return dot(p, p); });
  for (size_t i = 0; i < count; ++i) {
    const Vec2 p = layout[i] = {dot(along, layout[i]), cross(along, layout[i])};
    xx += shares[i] * p.x * p.x;
    xy += shares[i] * p.x * p.y;
    yy += shares[i] * p.y * p.y;
  }
  const double determinant = xx * yy - xy * xy,
               inverse = determinant > 0x1p-80 ? 1 / determinant : 0;
  for (size_t i = 0; i < count; ++i) {
    const Vec2 p = layout[i] * inverse;
    planes[i] = Vec3{yy * p.x - xy * p.y, xx * p.y - xy * p.x, 1} * shares[i];
  }
}

void addNodes(FacePatches& patches, uint32_t begin, uint32_t end) {
  const std::span<FacePatches::Face> faces = std::span(patches.faces).subspan(begin, end - begin);
  Box3 box;
  for (const auto& face : faces) box.extend(face.center);
  double reach = 0;
  for (const auto& face : faces)
    reach = std::max(reach, length(face.center - box.center()) + FacePatches::kReach * face.radius);
  const size_t index = patches.nodes.size();
  patches.nodes.push_back({box.center(), reach, begin, 0});
  if (faces.size() > 1) {
    const int axis = longestAxis(box);
    const auto half = uint32_t(faces.size() / 2);
    std::ranges::nth_element(faces, faces.begin() + half, {},
                             [axis](const auto& face) { return face.center[axis]; });
    addNodes(patches, begin, begin + half);
    addNodes(patches, begin + half, end);
  }
  patches.nodes[index].next = patches.nodes.size();
}

}  // namespace

FacePatches::FacePatches(const ClosedMesh& mesh, const TriangleSoup& soup) {
  if (mesh.hasOnlyTriangles()) return;
  const PolygonFaces& all = mesh.faces();
  layout.resize(all.cornerVertices().size());
  planes.resize(layout.size());
  for (size_t f = 0, t = 0; f < all.faceCount(); ++f) {
    Face face = {{}, 0, all.firstCorner(f), all.cornerCount(f), uint32_t(triangles.size()), 0};
    for (; t < soup.triangles.size() && soup.meshCorners[t][0] < all.firstCorner(f + 1); ++t) {
      if (face.cornerCount == 3) continue;
      triangles.push_back(soup.triangles[t]);
      triangleCorners.push_back(soup.meshCorners[t]);
    }
    face.endTriangle = triangles.size();
    if (face.endTriangle == face.firstTriangle) continue;

    fitPlanes(all.layout(f), std::span(layout).subspan(face.firstCorner, face.cornerCount),
              std::span(planes).subspan(face.firstCorner, face.cornerCount));
    const auto at = [&](size_t i) {
      return mesh.positions()[all.cornerVertices()[face.firstCorner + i]] * soup.scale;
    };
    for (size_t i = 0; i < face.cornerCount; ++i)
      face.center += at(i) * planes[face.firstCorner + i].z;
    for (size_t i = 0; i < face.cornerCount; ++i)
      face.radius = std::max(face.radius, length(at(i) - face.center));
    faces.push_back(face);
  }
  if (!faces.empty()) addNodes(*this, 0, faces.size());
}

Table FacePatches::farValues(const Table& cornerValues) const {
  Table result = cornerValues;
  for (const Face& face : faces) {
    const size_t begin = face.firstCorner, end = begin + face.cornerCount;
    for (size_t c = 0; c < result.columns(); ++c) {
      Vec3 plane;
      for (size_t i = begin; i < end; ++i) plane += planes[i] * cornerValues(i, c);
      for (size_t i = begin; i < end; ++i) result(i, c) = dot(plane, {layout[i].x, layout[i].y, 1});
    }
  }
  return result;
}

void FacePatches::dropLinearFaces(const Table& cornerValues, const Table& farValues,
                                  const DataScale& scale, double share) {
  std::erase_if(faces, [&](const Face& face) {
    for (size_t i = face.firstCorner; i < face.firstCorner + face.cornerCount; ++i) {
      for (size_t c = 0; c < scale.channels(); ++c) {
        if (std::abs(cornerValues(i, c) - farValues(i, c)) > share * scale.range(c)) return false;
      }
    }
    return true;
  });
  nodes.clear();
  if (!faces.empty()) addNodes(*this, 0, faces.size());
}

}  // namespace cevian
