#include "renderer/assets/fields/curves_mesh.h"
#include "renderer/engine/scene/object.h"

namespace cevian {

MaterialTarget readCurvesSurface(const YamlNode& node, FieldLibrary& fields, const Assets& assets) {
  enum class Surface { kFlat, kHeight, kBlend };
  const Surface surface = node.choiceOr(
      "surface", Surface::kFlat,
      {{"flat", Surface::kFlat}, {"height", Surface::kHeight}, {"blend", Surface::kBlend}});
  if (const YamlNode* height = node.find("height");
      height != nullptr && surface != Surface::kHeight) {
    height->fail("'height' needs 'surface: height'");
  }
  const int resolution = node.integerOr("resolution", kDefaultResolution, 2, kHighestResolution);
  CurvesFile file = readCurvesIn(node, assets.warner(), fields.regionsOverride());
  if (surface == Surface::kFlat && file.channels() == 0) {
    return {std::make_shared<Model>(flatMesh(file.makeDomain())), false};
  }

  const std::shared_ptr<CurvesField> field = fields.addCurvesField(std::move(file), node);
  if (surface == Surface::kBlend)
    return {std::make_shared<Model>(blendMesh(*field, resolution)), false};
  return {std::make_shared<Model>(surface == Surface::kFlat
                                      ? flatMesh(field->domain())
                                      : heightMesh(*field, node.numberOr("height", 1), resolution)),
          false, std::make_shared<Decal>(field, readPalette(node), Decal::Placement{})};
}

}  // namespace cevian
