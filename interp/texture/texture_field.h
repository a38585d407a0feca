#pragma once

#include <optional>
#include <vector>

#include "interp/field.h"
#include "interp/texture/texels.h"

namespace cevian {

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
};

/// The mean value integral of the surface's colour, with three channels. It shares the texels, and
/// takes a tolerance below 1e-6 as that. The other methods have no such integral: they warn, and
/// interpolate the colours at the faces' corners.
std::unique_ptr<Field> makeTextureField(const ClosedMesh& domain, const TextureData& data,
                                        const MethodOptions& options = {});

}  // namespace cevian
