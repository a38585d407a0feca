// This folder holds the integral of a texture, down to its texels.
#pragma once

#include <optional>
#include <vector>

#include "interp/geometry/polygon_faces.h"
#include "interp/methods/interpolant.h"
#include "interp/methods/summation/mesh/triangle.h"
#include "interp/methods/summation/texture/texels.h"

namespace cevian {

struct TexturedSurface;

/// The colour of each face of a mesh: a texture, or else one colour.
struct TextureData {
  struct Face {
    std::optional<uint32_t> texture;
    Vec3 color;
  };

  std::vector<Texels> textures;
  std::vector<Face> faces;
  /// Face after face. Within a polygon, uv follow its mean value coordinates.
  std::vector<Vec2> cornerUvs;
  /// If there are any, they multiply the colour, and are linear over each triangle.
  std::vector<Vec3> cornerTints = {};

  /// At a place on a face, where `blend(valueAt)` weighs the values at its corners.
  template <class Place>
  Vec3 colorAt(const Place& place) const {
    const auto& [texture, plain] = faces[place.face];
    const Vec3 color =
        texture ? textures[*texture].at(place.blend([&](uint32_t c) { return cornerUvs[c]; }))
                : plain;
    return cornerTints.empty() ? color
                               : color * place.blend([&](uint32_t c) { return cornerTints[c]; });
  }
  /// At (1 - u - v) p0 + u p1 + v p2 on a triangle of the faces.
  Vec2 uvAt(const PolygonFaces& of, size_t triangle, Vec2 place) const;
  /// What multiplies the texels there, or the colour itself if there are none.
  Vec3 tintAt(const PolygonFaces& of, size_t triangle, Vec2 place) const;
  Vec3 colorAt(const PolygonFaces& of, size_t triangle, Vec2 place) const;
};

/// The colour at each corner of the faces.
CornerData cornerColors(const PolygonFaces& faces, const TextureData& data);

/// With a tighter tolerance, a texture is not filtered over a footprint. Linear parts on a polygon
/// could not keep it.
inline constexpr double kLeastFilteredTolerance = 3e-4;

/// The integral of the surface's colour, with three channels. It shares the texels, and takes a
/// tolerance below 1e-6 as 1e-6. As a double layer, it is the middle of the colours plus the
/// potential of the rest.
std::unique_ptr<Interpolant> integrateTexture(TexturedSurface surface, SurfaceKernel kernel,
                                              double tolerance, bool isForPictures);

}  // namespace cevian
