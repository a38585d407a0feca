#include "renderer/assets/fields/surface_data.h"

#include <fmt/format.h>

namespace cevian {
namespace {

Texels texelsOf(Image colors) {
  const auto image = std::make_shared<Image>(std::move(colors));
  return {image->width(), image->height(), {image, image->samples().data()}};
}

std::shared_ptr<const Pattern> readPattern(const InputFile& file, const PatternOptions& options) {
  const StoredImage stored = readImage(file);
  const bool hasAlpha = options.kind != PatternKind::kSwatch && stored.image.findChannel("A");
  try {
    return makePattern(texelsOf(stored.linearColors()),
                       hasAlpha ? texelsOf(stored.image.withChannels({"A", "A", "A"})) : Texels(),
                       options);
  } catch (const std::invalid_argument& error) {
    throw InputError(file.mention, fmt::format("'{}': {}", file.path.string(), error.what()));
  }
}

std::vector<uint32_t> facesNamed(const Mesh& mesh, const PartRequest& part) {
  std::vector<uint32_t> faces;
  std::set<std::string> known;
  const auto matches = [&](const std::string& name) {
    return !name.empty() && *known.insert(name).first == part.name;
  };
  std::vector<bool> ofLabels, ofMaterials, ofNodes = {false};
  for (const Mesh::Label& label : mesh.labels)
    ofLabels.push_back(matches(label.object) || matches(label.group) || matches(label.material));
  for (const MeshMaterial& material : mesh.materials) ofMaterials.push_back(matches(material.name));
  for (const Mesh::Node& node : mesh.nodes) ofNodes.push_back(matches(node.name));
  for (uint32_t face = 0, nodes = 0; face < mesh.faces.size(); ++face) {
    while (nodes < mesh.nodes.size() && mesh.nodes[nodes].firstFace <= face) ++nodes;
    const Mesh::Face& own = mesh.faces[face];
    if (ofNodes[nodes] || (own.label != kNone && ofLabels[own.label]) ||
        (own.material != kNone && ofMaterials[own.material]))
      faces.push_back(face);
  }
  if (known.empty()) {
    throw InputError(part.mention, fmt::format("there is no part {}: {} names no node, object or "
                                               "material",
                                               inQuotes(part.name), mesh.source));
  }
  if (!known.contains(part.name))
    throw InputError(part.mention, unknownName("part", part.name, {known.begin(), known.end()}));
  return faces;
}

}  // namespace

Insides::Insides(const Mesh& mesh, const FieldRequest& request) {
  add(request, {});
  for (const PartRequest& part : request.parts)
    add(part, {facesNamed(mesh, part), {}, part.mention.describe(inQuotes(part.name))});
}

void Insides::add(const InsideRequest& request, PartLayers entry) {
  std::map<std::filesystem::path, std::shared_ptr<const Pattern>> swatches;
  for (const ColorStop& stop : request.layers) {
    LayerStop& own = entry.stops.emplace_back(LayerStop{stop.depth, stop.isShare});
    if (stop.color) own.values = {stop.color->x, stop.color->y, stop.color->z};
    if (!stop.swatch) continue;
    std::shared_ptr<const Pattern>& pattern = swatches[stop.swatch->path];
    own.pattern = pattern = pattern ? pattern : readPattern(*stop.swatch, request.ofSwatches);
  }
  if (request.section) fillUnder(entry.stops, readPattern(*request.section, request.ofSection));
  if (request.swatch) fillUnder(entry.stops, readPattern(*request.swatch, request.ofSwatches));
  entries_.push_back(std::move(entry));
  requests_.push_back(request.layers);
}

Layering Insides::layering() const {
  std::vector<PartLayers> all = entries_;
  std::map<const SurfaceData*, std::shared_ptr<const Interpolant>> others = {{nullptr, nullptr}};
  for (size_t entry = 0; entry < all.size(); ++entry) {
    for (size_t i = 0; i < requests_[entry].size(); ++i) {
      const ColorStop& stop = requests_[entry][i];
      const auto [other, isNew] = others.try_emplace(stop.field.get());
      if (isNew) other->second = stop.field->makeField(stop.fieldOptions, true);
      all[entry].stops[i].field = other->second;
    }
  }
  return {.stops = all[0].stops, .ofParts = {all.begin() + 1, all.end()}};
}

}  // namespace cevian
