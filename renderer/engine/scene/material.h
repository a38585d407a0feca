#pragma once

#include <memory>

#include "renderer/engine/materials/bsdf.h"
#include "renderer/reader/field_library.h"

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

/// The surface that a material is for: a model's faces, or the caps of its cut.
struct MaterialTarget {
  std::shared_ptr<const Model> model;
  bool isCap;
  /// If this is not null, it takes the place of the mesh's own colours.
  PaintPointer ownPaint = nullptr;
};

Material readMaterial(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields,
                      Assets& assets);

}  // namespace cevian
