#pragma once

#include "renderer/assets/fields/curves_field.h"
#include "renderer/assets/fields/interior_field.h"
#include "renderer/reader/field_keys.h"
#include "tools/cevian/command.h"

namespace cevian {

/// The flags of a field, which are its keys in a scene and are read as those are.
struct FieldArguments : FieldRequest {
  Argument flagFor(const std::string& key);
  /// Adds a flag for each key to a command's own arguments.
  Command::Usage addedTo(Command::Usage usage, const Keys& keys);

  /// Throws InputError if the flags name more than one source of data.
  void requireOneSource() const;
  std::shared_ptr<const SurfaceData> surfaceData(const std::string& mesh, const Warn& warn) const;
  /// The same for a job that makes pictures, which have to show any mesh and any numbers.
  std::shared_ptr<const SurfaceData> shownData(const std::string& mesh, Color plain,
                                               const Warn& warn);
  CurvesField curvesField(const std::string& curves, const Purpose& purpose,
                          const Console& console) const;

  YamlNode given = {.kind = YamlNode::Kind::kMap};
};

}  // namespace cevian
