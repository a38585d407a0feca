#pragma once

#include <memory>

#include "renderer/engine/materials/bsdf.h"
#include "renderer/engine/scene/decal.h"

namespace cevian {

/// How a surface treats light, and where its colour comes from.
struct Material {
  std::shared_ptr<const Bsdf> bsdf;
  PaintPointer paint;
  std::shared_ptr<const Decal> bump = nullptr;
  double bumpHeight = 0;

  /// Whether its points wait for paintBatches() or bumpBatches().
  bool isBatched() const { return bump || paint->isBatched(); }
  bool glows() const { return bsdf && bsdf->glow() > 0; }
};

}  // namespace cevian
