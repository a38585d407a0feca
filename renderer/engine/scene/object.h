#pragma once

#include "renderer/engine/scene/material.h"
#include "renderer/engine/scene/shape.h"
#include "renderer/reader/transform.h"

namespace cevian {

struct Object {
  std::shared_ptr<const Shape> shape;
  Transform transform;
  Material skin, cap;
};

/// Reads all of an object but its "mesh", "shape" or "curves", for which it is given `skin`.
Object readObject(const YamlNode& node, const MaterialTarget& skin, ShapeLibrary& shapes,
                  FieldLibrary& fields, Assets& assets);

/// The surface that an object's "curves" span.
MaterialTarget readCurvesSurface(const YamlNode& node, FieldLibrary& fields, const Assets& assets);

/// An object's "mesh" or "shape", moved by its "cage" and "pose" if it has them.
std::shared_ptr<const Model> readPosedModel(const YamlNode& node, const FieldLibrary& fields,
                                            Assets& assets);

void checkObjectKeys(const YamlNode& node);

}  // namespace cevian
