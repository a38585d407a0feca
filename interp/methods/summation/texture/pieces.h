#pragma once

#include <array>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/data_scale.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {

/// A part of one of a mesh's triangles, with its corners' u and v in that.
struct TrianglePart {
  uint32_t triangle;
  std::array<Vec2, 3> within;
};

/// What lies on such a part.
struct TexturePiece {
  /// Along the longer side of its box in the texture.
  double texelsAcross() const;
  /// How far the uv stray from linear ones, in texels.
  double bend() const;
  /// The places of a piece with linear uv that is as near to this one as can be.
  std::array<Vec2, 3> straightPlaces() const;
  /// Gives the piece a mipmap, which `storage` then holds, unless it spans no more than so many
  /// texels already. Returns whether it did.
  bool reduceTo(double mostAcross, std::optional<Texels>& storage);

  const Texels* texels;  ///< Null for a plain colour.
  std::array<Vec2, 3> places;
  /// The corners' tints multiply the texels, or are the colours themselves if there are no texels.
  std::array<Vec3, 3> tints;
  /// On a polygon, uv are not linear. These lead from the mean of two corners' places to the true
  /// place of their midpoint, for the edge from each corner to the next.
  std::array<Vec2, 3> bends = {};
};

/// A solid's faces with their texture, and the range of the colours that they show.
struct TexturedSurface {
  /// `given` is for the faces as they were before the solid was repaired.
  TexturedSurface(ClosedMesh solid, const TextureData& given);

  /// All of a triangle, with its corners anticlockwise from outside.
  TrianglePart whole(size_t triangle) const;
  TexturePiece pieceOn(const TrianglePart& part) const;
  /// Whether a triangle spans several copies of its texture.
  bool repeatsOn(size_t triangle) const;

  /// Brings a colour to between -1/2 and 1/2.
  Vec3 scaled(Vec3 color) const {
    return {scale.normalize(color.x, 0), scale.normalize(color.y, 1), scale.normalize(color.z, 2)};
  }
  /// Turns rows of scaled colours back.
  void restore(std::span<double> rows) const;

  ClosedMesh mesh;
  TextureData data;  ///< For the solid's own faces.
  std::vector<Box3> colorsOfParts;
  Box3 colors;  ///< Of all parts. A tolerance refers to this range.
  DataScale scale;
  Vec3 perRange;  ///< Turns a difference of colours into one of scaled colours.
};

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
