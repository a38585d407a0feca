#pragma once

#include "interp/shading/tangents.h"
#include "renderer/assets/assets.h"
#include "renderer/engine/scene/paint.h"

namespace cevian {

/// What a mesh's own materials say of its faces besides their colour: roughness, metal, emission
/// and normal maps.
class FileFinish {
 public:
  /// A map that cannot be read is left out, with a warning.
  FileFinish(const Model& model, const NormalOptions& normals, Assets& assets);

  bool glows() const { return glows_; }
  bool hasMaps() const {
    return std::ranges::any_of(cornerUvs_, [](const auto& uvs) { return !uvs.empty(); });
  }
  /// Whether no face has a coat or is metal.
  bool isMatte() const { return isMatte_; }
  /// For a point with its colour, and with its corners' normals blended but not yet of unit length.
  void apply(const FacePoint& onFace, const Transform& toWorld, SurfacePoint& point) const;

 private:
  struct Look {
    Finish finish = {.specular = 0};
    Color glow = {};
    bool isColorGlow = false;
    double normalScale = 1;
    /// For the normals, the roughness and metal, and the emission.
    std::array<std::optional<Texels>, 3> maps = {};
  };

  const Mesh& mesh_;
  std::vector<Look> looks_;  ///< For each material, and then for faces without one.
  std::array<std::vector<Vec2>, 3> cornerUvs_;  ///< For each kind of map, if any face has it.
  std::vector<Tangent> tangents_;               ///< For each corner, if there are normal maps.
  bool glows_ = false, isMatte_ = true;
};

}  // namespace cevian
