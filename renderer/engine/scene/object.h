#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "interp/shading/face_coordinates.h"
#include "renderer/assets/fields/mesh_colors.h"
#include "renderer/engine/scene/cut.h"
#include "renderer/engine/scene/material.h"
#include "renderer/engine/scene/transform.h"

namespace cevian {

enum class Shading { kFlat, kGouraud, kPhong, kGeneralized };

struct Object {
  std::shared_ptr<const Model> model;
  Transform transform;
  Shading shading = Shading::kGeneralized;
  std::unique_ptr<FaceCoordinates> faceCoordinates;  ///< Null for Gouraud and Phong shading.
  std::vector<Vec3> cornerNormals;                   ///< In world space.
  Material skin, cap;
  std::unique_ptr<const AlphaMask> mask;  ///< May be null.
  std::optional<Cut> cut;
  /// What the cut does to each triangle; empty without a cut.
  std::vector<Cut::Fate> fates;

  Cut::Corners cornersOf(size_t triangle) const;
  bool isRemoved(size_t triangle) const { return cut && fates[triangle] == Cut::Fate::kRemoved; }
};

/// Reads all of an object but its "mesh", "shape" or "curves", for which it is given `skin`.
Object readObject(const YamlNode& node, const MaterialTarget& skin, FieldLibrary& fields,
                  Assets& assets);

/// The surface that an object's "curves" span.
MaterialTarget readCurvesSurface(const YamlNode& node, FieldLibrary& fields, const Assets& assets);

/// An object's "mesh" or "shape", moved by its "cage" and "pose" if it has them.
std::shared_ptr<const Model> readPosedModel(const YamlNode& node, const FieldLibrary& fields,
                                            Assets& assets);

void checkObjectKeys(const YamlNode& node);

}  // namespace cevian
