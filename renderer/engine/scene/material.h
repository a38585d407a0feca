#pragma once

#include <memory>

#include "renderer/engine/materials/material.h"
#include "renderer/engine/scene/field_library.h"

namespace cevian {

/// What a scene calls a material: how a surface treats light, and where its colour comes from.
struct Finish {
  std::shared_ptr<const Material> material;
  PaintPointer paint;
  std::shared_ptr<const Decal> bump = nullptr;
  double bumpHeight = 0;

  bool glows() const { return material && material->glow() > 0; }
};

/// The surface that a finish is for: a model's faces, or the caps of its cut.
struct FinishTarget {
  std::shared_ptr<const Model> model;
  bool isCap;
  /// In place of the mesh's own colours; may be null.
  PaintPointer ownPaint = nullptr;
};

Finish readFinish(const YamlNode& node, const FinishTarget& target, FieldLibrary& fields,
                  Assets& assets);

}  // namespace cevian
