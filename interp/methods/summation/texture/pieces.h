#pragma once

#include <array>
#include <vector>

#include "interp/methods/summation/mesh/triangle.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {

/// What lies on a triangle over which uv are linear.
struct TexturePiece {
  const Texels* texels;  ///< Null for a plain colour.
  std::array<Vec2, 3> places;
  /// The corners' tints multiply the texels, or are the colours themselves if there are no texels.
  std::array<Vec3, 3> tints;
};

/// Refills the soup with the mesh's triangles, split where a polygon bends its uv or where they
/// hold very many texels. Piece i has the mesh corners 3i, 3i + 1 and 3i + 2.
std::vector<TexturePiece> cutIntoPieces(const ClosedMesh& mesh, const TextureData& data,
                                        double tolerance, TriangleSoup& soup);

/// The corner that faces the longest edge.
template <class Vec>
int apexOf(const std::array<Vec, 3>& corners) {
  double squares[3];
  for (int i = 0; i < 3; ++i) {
    const Vec edge = corners[(i + 1) % 3] - corners[(i + 2) % 3];
    squares[i] = dot(edge, edge);
  }
  return int(std::max_element(squares, squares + 3) - squares);
}

/// Half 0 or 1 of a triangle that is split from its apex. It winds as the whole does.
template <class Vec>
std::array<Vec, 3> halfOf(const std::array<Vec, 3>& corners, int apex, int half) {
  std::array<Vec, 3> result = corners;
  result[(apex + 1 + half) % 3] = (corners[(apex + 1) % 3] + corners[(apex + 2) % 3]) * 0.5;
  return result;
}

}  // namespace cevian
