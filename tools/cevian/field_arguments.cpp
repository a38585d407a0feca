#include "tools/cevian/field_arguments.h"
#include "renderer/io/words.h"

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

Argument FieldArguments::propertyArgument() {
  return text("--property", "NAME,...", "Data from a PLY file's vertex properties", properties);
}

Argument FieldArguments::interpolateArgument() {
  return choice("--interpolate", "What is carried inside of a texture (default: color)",
                {"color", "uv"}, interpolate);
}

Argument FieldArguments::layersArgument() {
  return {"--layers", "DEPTH:STOP,...",
          "Colours by depth under the surface, such as 0.1:surface,0.3:#ffffff,60%:#ff0000",
          [this](const std::string& word) {
            layers.clear();
            for (const std::string_view layer : split(word, ',')) {
              const std::vector<std::string_view> parts = split(layer, ':');
              if (parts.size() != 2)
                asNode(layer).failExpecting("DEPTH:STOP, such as 60%:#ff0000,");
              layers.push_back(readDepth(asNode(parts[0]), layers));
              if (parts[1] == "surface") continue;
              if (!parseNumber(parts[1]) && !parseHexColor(parts[1]))
                asNode(parts[1]).failExpecting("surface, #rrggbb or a number for a grey");
              layers.back().color = asNode(parts[1]).color();
            }
          }};
}

Argument FieldArguments::budgetArgument() {
  return integer("--max-vertices",
                 "Stop refining curves here, with a warning (default: 200000, and 2000 for each "
                 "further curve)",
                 3, 100'000'000, budget);
}

Argument FieldArguments::regionsArgument() {
  return choice("--regions",
                "How curves divide the plane (default: nested, unless a drawing's outlines meet)",
                kRegionsNames, regions);
}

Argument FieldArguments::betaArgument() {
  return number(
      "--beta", "B",
      "For max_entropy_gaussian, whose prior is exp(-B distance^2) (default: 8 / diagonal^2)",
      {0, 1e300}, beta);
}

Argument FieldArguments::timeLimitArgument() {
  return number("--time-limit", "SECONDS",
                "Refuse a method that would take one core longer; 0 is no limit (default: 300)",
                {0, 1e300}, timeLimit);
}

Argument FieldArguments::shellsArgument(Shells byDefault) {
  return choice(
      "--shells",
      "Whether each part has its own field (default: " + wordFor(byDefault, kShellsNames) + ")",
      kShellsNames, meshChoice.shells);
}

Argument FieldArguments::nestedArgument() {
  return choice("--nested",
                "What a shell within another is (default: cavity; in glTF, as it winds)",
                kNestedNames, meshChoice.nested);
}

Argument FieldArguments::weldArgument() {
  return number("--weld", "W",
                "The widest crack to close, as a share of the mesh's size (default: 5e-4)",
                {0, kWidestWeld}, meshChoice.weld);
}

Argument FieldArguments::vertexColorsArgument() {
  return choice("--vertex-colors", "How the file's vertex colours are encoded", kVertexColorsNames,
                meshChoice.vertexColors);
}

std::shared_ptr<const SurfaceData> FieldArguments::surfaceData(const std::string& mesh,
                                                               const Palette& palette,
                                                               const Warn& warn) const {
  if (!values.empty() && !texture.empty()) throw InputError("give --values or --texture, not both");
  DataSource source = {{}, {}, palette};
  source.layers = layers;
  source.plainColor = plainColor;
  source.stretches = plainColor.has_value();
  if (!properties.empty()) {
    if (!values.empty() || !texture.empty())
      throw InputError("--property takes the place of --values and --texture");
    for (const std::string_view name : split(properties, ','))
      source.properties.emplace_back(name, Location{mesh});
  }
  if (!values.empty()) source.values = {values};
  if (!texture.empty()) source.texture = {texture};
  if (interpolate == "uv") source.byUv = {"--interpolate"};
  Assets assets(warn);
  return std::make_shared<SurfaceData>(assets.model({mesh}, meshChoice), source, assets);
}

CurvesField FieldArguments::curvesField(const std::string& curves, const Purpose& purpose,
                                        const Console& console) const {
  CurvesFile file = readCurves(InputFile{curves}, purpose.warn, regions);
  if (!file.note().empty()) console.note(file.note());
  if (!values.empty()) file.takeValues({values});
  return {std::move(file), optionsFor(*this, purpose), budget};
}

}  // namespace cevian
