#include "tools/cevian/field_arguments.h"

namespace cevian {

Argument FieldArguments::methodArgument() {
  return choice("--method", "The coordinates", methodNames(), method);
}

Argument FieldArguments::toleranceArgument(const std::string& byDefault) {
  return number(
      "--tolerance", "T",
      "Largest error, as a fraction of the data's range; 0 is exact (default: " + byDefault + ")",
      kFraction, tolerance);
}

Argument FieldArguments::valuesArgument() {
  return text("--values", "V.csv", "Data, a row per vertex (default: the file's own)", values);
}

Argument FieldArguments::textureArgument() {
  return text("--texture", "IMAGE", "Data from a texture, by the mesh's uv", texture);
}

Argument FieldArguments::budgetArgument() {
  return integer("--max-vertices", "Stop refining curves here, with a warning (default: 200000)", 3,
                 100'000'000, budget);
}

FieldOptions FieldArguments::options(double defaultTolerance) const {
  return {method.value_or(std::string(kDefaultMethod)), tolerance.value_or(defaultTolerance)};
}

InteriorField FieldArguments::meshField(const std::string& mesh, const Palette& palette,
                                        double defaultTolerance, const Warn& warn) const {
  if (!values.empty() && !texture.empty()) throw InputError("give --values or --texture, not both");
  DataSource source = {{}, {}, palette};
  if (!values.empty()) source.values = {values};
  if (!texture.empty()) source.texture = {texture};
  Assets assets(warn);
  return {std::make_shared<SurfaceData>(assets.model({mesh}), source, assets),
          options(defaultTolerance)};
}

CurvesField FieldArguments::curvesField(const std::string& curves, double defaultTolerance,
                                        const Warn& warn) const {
  CurvesFile file = readCurves(InputFile{curves}, warn);
  if (!values.empty()) file.takeValues({values});
  return {std::move(file), options(defaultTolerance), warn, vertexBudget()};
}

}  // namespace cevian
