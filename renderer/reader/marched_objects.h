#pragma once

#include <vector>

#include "renderer/engine/scene/iso_object.h"
#include "renderer/engine/scene/media.h"
#include "renderer/reader/readers.h"

namespace cevian {

/// The objects of a scene that are fields, through which rays march.
struct MarchedObjects {
  /// Whether an entry of a scene's "objects" is one. If so, its keys are checked.
  static bool accepts(const YamlNode& object);
  void read(const YamlNode& object, FieldLibrary& fields, Assets& assets, Subject& subject);

  Media media;
  std::vector<IsoObject> isoObjects;

 private:
  /// By the field's name, and the number of cells.
  std::map<std::pair<std::string, int>, std::shared_ptr<const MarchedField>> fields_;
};

}  // namespace cevian
