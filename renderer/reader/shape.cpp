#include "renderer/reader/readers.h"

namespace cevian {
namespace {

Plane readPlane(const YamlNode& node) {
  node.allowKeys({"point", "normal"});
  return {node.require("point").vec3(), node.require("normal").direction()};
}

Wedge readWedge(const YamlNode& node) {
  node.allowKeys({"point", "normal", "wedge"});
  const YamlNode* planes = node.find("wedge");
  if (planes == nullptr) return {readPlane(node)};
  node.allowKeys({"wedge"});
  if (planes->list().empty()) planes->failExpecting("at least one plane");
  Wedge wedge;
  for (const YamlNode& plane : planes->list()) wedge.push_back(readPlane(plane));
  return wedge;
}

NormalOptions readNormals(const YamlNode& node, Shading shading) {
  NormalOptions options;
  if (const YamlNode* source = node.find("normals")) {
    const std::string word(source->oneOf({"file", "recompute", "weighted"}));
    options.recompute = word != "file";
    options.isWeighted = word == "weighted";
  }
  if (const YamlNode* angle = node.find("crease_angle"))
    options.creaseAngle = angle->number({0, 180});
  options.isFlat = shading == Shading::kFlat;
  return options;
}

void prepareShading(const MethodOptions& options, Shape& shape) {
  if (shape.shading == Shading::kGouraud || shape.shading == Shading::kPhong) return;
  const Model& model = *shape.model;
  shape.faceCoordinates = model.located([&] {
    return std::make_unique<FaceCoordinates>(model.sharedFaces(), model.mesh().positions, options);
  });
  const std::vector<uint32_t>& refused = shape.faceCoordinates->refusedFaces();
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

void applyCut(const YamlNode& node, std::vector<Wedge> wedges, Shape& shape, const Assets& assets) {
  const Cut& cut = shape.cut.emplace(shape.model->solid(), std::move(wedges));
  shape.fates.resize(shape.model->faces().triangles().size());
  for (size_t t = 0; t < shape.fates.size(); ++t) shape.fates[t] = cut.fateOf(shape.cornersOf(t));
  if (cut.caps().empty()) {
    assets.warn(node.location.describe(
        "no plane of the cut passes through the mesh; planes are in the mesh's own coordinates"));
  }
}

}  // namespace

std::vector<Wedge> readWedges(const YamlNode& object) {
  const YamlNode* cut = object.find("cut");
  if (cut == nullptr) return {};
  if (cut->isMap()) return {readWedge(*cut)};
  std::vector<Wedge> wedges;
  for (const YamlNode& entry : cut->list()) wedges.push_back(readWedge(entry));
  return wedges;
}

std::shared_ptr<const Shape> ShapeLibrary::read(const YamlNode& object,
                                                std::shared_ptr<const Model> model,
                                                const FieldLibrary& fields, Assets& assets) {
  const auto shape = std::make_shared<Shape>();
  shape->model = std::move(model);
  shape->shading = object.choiceOr("shading", shape->shading,
                                   {{"flat", Shading::kFlat},
                                    {"gouraud", Shading::kGouraud},
                                    {"phong", Shading::kPhong},
                                    {"generalized", Shading::kGeneralized}});
  const MethodOptions options = fields.readOptions(object, kForWeights);
  shape->normals = readNormals(object, shape->shading);
  const std::vector<Wedge> wedges = readWedges(object);
  for (auto [entry, end] = entries_.equal_range(shape->model.get()); entry != end; ++entry) {
    const Entry& known = entry->second;
    if (known.shape->shading == shape->shading && known.shape->normals == shape->normals &&
        known.options.method == options.method && known.options.beta == options.beta &&
        known.options.tolerance == options.tolerance && known.wedges == wedges)
      return known.shape;
  }

  prepareShading(options, *shape);
  shape->mask = AlphaMask::of(shape->model->mesh(), assets);
  if (!wedges.empty()) applyCut(object.require("cut"), wedges, *shape, assets);
  entries_.insert({shape->model.get(), {shape, options, wedges}});
  return shape;
}

}  // namespace cevian
