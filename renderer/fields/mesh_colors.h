#pragma once

#include <memory>
#include <vector>

#include "renderer/assets.h"

namespace cevian {

/// The colours that a mesh's own files give it: vertex colours, or else each face's material.
class MeshColors {
 public:
  MeshColors(std::shared_ptr<const Model> model, Assets& assets);

  Color at(const FacePoint& point) const;

 private:
  std::shared_ptr<const Model> model_;
  std::vector<std::shared_ptr<const Texture>> textures_;  ///< By material; may be null.
};

}  // namespace cevian
