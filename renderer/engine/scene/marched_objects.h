#pragma once

#include <vector>

#include "renderer/engine/scene/field_library.h"
#include "renderer/engine/scene/iso_object.h"
#include "renderer/engine/scene/media.h"

namespace cevian {

/// The objects of a scene that are fields, through which rays march.
struct MarchedObjects {
  /// Whether an entry of a scene's "objects" is one. If so, its keys are checked.
  static bool accepts(const YamlNode& object);
  void read(const YamlNode& object, FieldLibrary& fields, Assets& assets);

  Media media;
  std::vector<IsoObject> isoObjects;
  /// Points in world space, for the camera to frame.
  std::vector<Vec3> outline;
};

}  // namespace cevian
