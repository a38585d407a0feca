#pragma once

#include "renderer/assets/fields/interior_field.h"
#include "renderer/reader/field_library.h"
#include "tools/cevian/arguments.h"
#include "tools/cevian/console.h"

namespace cevian {

/// The arguments that mean the same in every command with a field.
struct FieldArguments : MethodChoice {
  std::string values, texture, properties;
  std::optional<std::string> interpolate;
  std::optional<int> budget;
  MeshChoice meshChoice;
  std::vector<ColorStop> layers;
  /// It is set for a job that makes pictures, which have to show any mesh and any numbers.
  std::optional<Color> plainColor;

  Argument methodArgument();
  Argument toleranceArgument(const std::string& byDefault);
  Argument betaArgument();
  Argument timeLimitArgument();
  Argument valuesArgument();
  Argument textureArgument();
  Argument propertyArgument();
  Argument interpolateArgument();
  Argument layersArgument();
  Argument budgetArgument();
  Argument regionsArgument();
  Argument shellsArgument(Shells byDefault);
  Argument nestedArgument();
  Argument weldArgument();
  Argument vertexColorsArgument();

  std::shared_ptr<const SurfaceData> surfaceData(const std::string& mesh, const Palette& palette,
                                                 const Warn& warn) const;
  CurvesField curvesField(const std::string& curves, const Purpose& purpose,
                          const Console& console) const;
};

}  // namespace cevian
