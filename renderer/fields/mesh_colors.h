#pragma once

#include "interp/texture/texture_field.h"
#include "renderer/assets.h"

namespace cevian {

/// The colour or texture of each face's material; nothing for a mesh with vertex colours, which
/// come first. Materials with one file share a texture.
TextureData materialColors(const Mesh& mesh, Assets& assets);

std::vector<Vec2> uvsByCorner(const Mesh& mesh);

Color colorAt(const TextureData& data, const FacePoint& point);

}  // namespace cevian
