// This folder bakes the shading of whole n-gons into a normal map for their triangles.
#pragma once

#include <optional>

#include "interp/methods/summation/texture/texels.h"
#include "interp/shading/face_coordinates.h"
#include "interp/shading/tangents.h"

namespace cevian {

/// A normal map that a model has already. Its colours span 0 to 1, with green along v.
struct DetailMap {
  Texels texels;
  Vec2 uvScale = {1, 1}, uvOffset = {};
  double strength = 1;  ///< It multiplies the red and the green part of each normal.
};

struct NormalMapRequest {
  std::span<const Vec3> positions;
  const PolygonFaces& faces;
  const FaceCoordinates& coordinates;
  std::vector<Vec3> normals;   ///< For each corner.
  std::vector<Vec2> uvs = {};  ///< For each corner, or none.
  std::optional<DetailMap> detail = {};
  /// For each face, or none: whether it is to show the map, and its TangentCorner::mesh.
  std::vector<bool> isSelected = {};
  std::vector<uint32_t> meshes = {};
  int side = 0;  ///< In texels. With 0, it suits the number of faces and the detail.
};

/// An engine interpolates the corners' normals and tangents over each triangle, and adds up the
/// tangent, the bitangent and the normal by a texel's three numbers, as MikkTSpace asks. With this
/// map, the sum has the direction of the normal that is interpolated over the whole face.
struct NormalMap {
  /// PolygonFaces::triangleCorners(), but turned where a face winds against its normals.
  std::vector<IndexTriangle> triangleCorners;
  /// For each corner of these triangles.
  std::vector<Vec3> normals;
  std::vector<Vec2> uvs;
  std::vector<Tangent> tangents;
  /// Whether the uv are those of the request, and not charts of our own.
  bool keepsUvs = false;
  /// It is 0 if no selected face needs a correction, and then so are the errors.
  int side = 0;
  /// Three numbers from 0 to 1 for each texel, row by row from the top. The map repeats.
  std::vector<float> colors = {};
  /// The degrees that 99% of the selected surface stays within, with the map and without it.
  double error = 0, errorWithout = 0;
};

/// Throws std::invalid_argument for a faulty request, or if the side is too small for the charts.
NormalMap bakeNormalMap(const NormalMapRequest& request);

}  // namespace cevian
