#pragma once

#include "renderer/fields/interior_field.h"
#include "renderer/scene/field_library.h"
#include "tools/cevian/arguments.h"

namespace cevian {

/// The arguments that mean the same in every command with a field.
struct FieldArguments : FieldOverrides {
  std::string values, texture;
  std::optional<int> budget;

  Argument methodArgument();
  Argument toleranceArgument(const std::string& byDefault);
  Argument valuesArgument();
  Argument textureArgument();
  Argument budgetArgument();

  FieldOptions options(double defaultTolerance) const;
  InteriorField meshField(const std::string& mesh, const Palette& palette, double defaultTolerance,
                          const Warn& warn) const;
  size_t vertexBudget() const { return budget.value_or(kDefaultVertexBudget); }
  CurvesField curvesField(const std::string& curves, double defaultTolerance,
                          const Warn& warn) const;
};

}  // namespace cevian
