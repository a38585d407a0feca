#pragma once

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "renderer/assets/assets.h"

namespace cevian {

/// The colour or texture of each face's material; nothing for a mesh whose vertex colours take the
/// materials' place. Materials with one file share a texture.
TextureData materialColors(const Mesh& mesh, Assets& assets);

std::vector<Vec2> uvsByCorner(const Mesh& mesh);

/// The holes that textures with an alpha mask leave in a mesh's faces.
class AlphaMask {
 public:
  /// Null if no material has a mask.
  static std::unique_ptr<const AlphaMask> of(const Mesh& mesh, Assets& assets);

  bool isSolidAt(const CornerSource& place) const;

 private:
  TextureData alphas_;
  std::vector<double> cutoffs_;  ///< For each face.
};

}  // namespace cevian
