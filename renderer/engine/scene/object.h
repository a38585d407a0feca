// The objects of a scene, with their shapes and materials.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "interp/shading/face_coordinates.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/assets/model.h"
#include "renderer/engine/march/iso_surface.h"
#include "renderer/engine/materials/bsdf.h"
#include "renderer/engine/scene/cut.h"
#include "renderer/engine/scene/file_finish.h"
#include "renderer/engine/scene/paint.h"
#include "renderer/engine/scene/placement.h"

namespace cevian {

enum class Shading { kFlat, kGouraud, kPhong, kGeneralized };

/// An object's surface, apart from its place and its materials. Objects that agree on it share one.
struct Shape {
  std::shared_ptr<const Model> model;
  Shading shading = Shading::kGeneralized;
  NormalOptions normals = {};
  std::unique_ptr<FaceCoordinates> faceCoordinates = {};  ///< Null for Gouraud and Phong shading.
  std::unique_ptr<const AlphaMask> mask = {};             ///< May be null.
  std::optional<Cut> cut = {};
  /// What the cut does to each triangle; empty without a cut.
  std::vector<Cut::Fate> fates = {};

  Cut::Corners cornersOf(size_t triangle) const {
    return cornersAt(model->mesh().positions, model->faces().triangles()[triangle]);
  }
  bool isWhole(size_t triangle) const {
    return !mask && (!cut || fates[triangle] == Cut::Fate::kKept);
  }
  bool isRemoved(size_t triangle) const { return cut && fates[triangle] == Cut::Fate::kRemoved; }
};

/// How a surface treats light, and where its colour comes from.
struct Material {
  const Bsdf* bsdf = nullptr;  ///< Without one, it scatters no light.
  Finish finish = {};
  double glow = 0;  ///< The radiance that it gives off, as a multiple of its colour.
  PaintPointer paint = nullptr;
  std::shared_ptr<const FileFinish> file = nullptr;  ///< It takes the place of `finish`.
  double relief = 0;  ///< For a cap, the height of white above black, in the object's own units.
  std::shared_ptr<const Decal> bump = nullptr;
  double bumpHeight = 0;

  /// Whether its points wait for paintBatches() or bumpBatches().
  bool isBatched() const { return bump || paint->isBatched(); }
  bool glows() const { return glow > 0 || (file && file->glows()); }
};

struct Object {
  std::shared_ptr<const Shape> shape;
  Transform transform;
  Material skin, cap;
};

/// Iso-surfaces in a scene.
struct IsoObject {
  std::unique_ptr<const IsoSurface> surface;
  Placement placement;
  std::vector<Material> materials;  ///< For each level.
};

}  // namespace cevian
