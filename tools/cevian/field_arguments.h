#pragma once

#include "renderer/fields/interior_field.h"
#include "renderer/scene/field_library.h"
#include "tools/cevian/arguments.h"

namespace cevian {

/// The arguments that mean the same in every command with a field.
struct FieldArguments : FieldOverrides {
  std::string values, texture;

  Argument methodArgument();
  Argument toleranceArgument(const std::string& byDefault);
  Argument valuesArgument();
  Argument textureArgument();

  FieldOptions options(double defaultTolerance) const;
  InteriorField meshField(const std::string& mesh, const Palette& palette, double defaultTolerance,
                          const Warn& warn) const;
};

}  // namespace cevian
