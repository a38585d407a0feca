#include "renderer/engine/scene/object.h"

#include "renderer/assets/normals.h"

namespace cevian {
namespace {

std::vector<Vec3> readNormals(const YamlNode& node, const Object& object) {
  NormalOptions options;
  if (const YamlNode* source = node.find("normals"))
    options.recompute = source->oneOf({"file", "recompute"}) == "recompute";
  if (const YamlNode* angle = node.find("crease_angle"))
    options.creaseAngle = angle->number({0, 180});

  options.isFlat = object.shading == Shading::kFlat;
  std::vector<Vec3> normals = cornerNormals(*object.model, options);
  for (Vec3& normal : normals) normal = normalized(object.transform.ofNormal(normal));
  return normals;
}

void prepareShading(const MethodOptions& options, Object& object) {
  if (object.shading == Shading::kGouraud || object.shading == Shading::kPhong) return;
  const Model& model = *object.model;
  model.located([&] {
    object.faceCoordinates =
        std::make_unique<FaceCoordinates>(model.sharedFaces(), model.mesh().positions, options);
  });
  const std::vector<uint32_t>& refused = object.faceCoordinates->refusedFaces();
  if (refused.empty()) return;
  const std::string others =
      refused.size() > 1 ? " and " + std::to_string(refused.size() - 1) + " more" : "";
  options.warn(model.mesh()
                   .locate(refused[0])
                   .describe(options.method +
                             " cannot shade a face that is concave or degenerate; mean_value is "
                             "used for this one" +
                             others));
}

void applyCut(const YamlNode& node, Object& object, const Assets& assets) {
  std::vector<Wedge> wedges = readWedges(node);
  if (wedges.empty()) return;
  const Cut& cut = object.cut.emplace(object.model->solid(), std::move(wedges));
  object.fates.resize(object.model->faces().triangles().size());
  for (size_t t = 0; t < object.fates.size(); ++t)
    object.fates[t] = cut.fateOf(object.cornersOf(t));
  if (cut.caps().empty()) {
    assets.warn(node.location.describe(
        "no plane of the cut passes through the mesh; planes are in the mesh's own coordinates"));
  }
}

}  // namespace

Cut::Corners Object::cornersOf(size_t triangle) const {
  const std::vector<Vec3>& positions = model->mesh().positions;
  const auto [a, b, c] = model->faces().triangles()[triangle];
  return {positions[a], positions[b], positions[c]};
}

void checkObjectKeys(const YamlNode& node) {
  std::vector<std::string> keys = {
      "mesh",     "shape", "curves",       "transform", "shading", "normals", "crease_angle",
      "material", "cut",   "cap_material", "method",    "beta",    "medium",  "iso_surface"};
  if (node.find("curves") != nullptr) {
    keys.insert(keys.end(),
                {"regions", "surface", "height", "resolution", "tolerance", "colormap", "range"});
  } else {
    keys.insert(keys.end(), {"cage", "pose"});
    keys = withMeshKeys(std::move(keys));
  }
  node.allowKeys(keys);
  node.findOneOf({"mesh", "shape", "curves"});
}

Object readObject(const YamlNode& node, const MaterialTarget& skin, FieldLibrary& fields,
                  Assets& assets) {
  Object object;
  object.model = skin.model;
  if (const YamlNode* transform = node.find("transform"))
    object.transform = readTransform(*transform);
  object.shading = node.choiceOr("shading", object.shading,
                                 {{"flat", Shading::kFlat},
                                  {"gouraud", Shading::kGouraud},
                                  {"phong", Shading::kPhong},
                                  {"generalized", Shading::kGeneralized}});
  prepareShading(fields.readOptions(node), object);
  object.cornerNormals = readNormals(node, object);
  object.mask = AlphaMask::of(object.model->mesh(), assets);
  if (const YamlNode* cut = node.find("cut")) applyCut(*cut, object, assets);

  const YamlNode& material = node.mapOrEmpty("material");
  object.skin = readMaterial(material, skin, fields, assets);
  const YamlNode* capMaterial = node.find("cap_material");
  if (object.cut || capMaterial != nullptr) {
    object.cap = readMaterial(capMaterial != nullptr ? *capMaterial : material,
                              {object.model, true}, fields, assets);
  }
  return object;
}

}  // namespace cevian
