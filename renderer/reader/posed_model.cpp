#include "renderer/assets/caged_mesh.h"
#include "renderer/engine/scene/object.h"

namespace cevian {

std::shared_ptr<const Model> readPosedModel(const YamlNode& node, const FieldLibrary& fields,
                                            Assets& assets) {
  std::shared_ptr<const Model> model = fields.modelOfObject(node, assets);
  if (node.find("cage") == nullptr && node.find("pose") == nullptr) return model;
  const YamlNode &cage = node.require("cage"), &pose = node.require("pose");
  if (cage.isMap())
    cage.allowKeys(
        {"mesh", "shape", "method", "beta", "tolerance", "weights", "shells", "nested", "weld"});
  CagedMesh caged(
      model,
      cage.isMap() ? readModel(cage, readMeshChoice(cage), assets) : assets.model(cage.file()),
      cage.isMap() ? readMethodChoice(cage) : MethodChoice{}, assets.warner());
  if (const YamlNode* weights = cage.isMap() ? cage.find("weights") : nullptr)
    caged.load(weights->file());
  return std::make_shared<Model>(caged.posed(assets.model(pose.file())->mesh()), model);
}

}  // namespace cevian
