#include "renderer/io/mesh/gltf_material.h"
#include "renderer/io/mesh/gltf_output.h"

namespace cevian {
namespace {

using Json = GltfFile::Json;

/// An MTL file says nothing that glTF could use. This looks neither polished nor chalky.
constexpr double kPlainRoughness = 0.6;

Json plainEntry(const MeshMaterial& material, GltfOutput& out) {
  Json entry = {
      {"pbrMetallicRoughness", {{"metallicFactor", 0}, {"roughnessFactor", kPlainRoughness}}}};
  if (!material.name.empty()) entry["name"] = material.name;
  if (!material.texture) return entry;
  const auto codeOf = [](Wrap wrap) {
    return wrap == Wrap::kClamp ? kGltfClamp : wrap == Wrap::kMirror ? kGltfMirror : kGltfRepeat;
  };
  const Json sampler = {{"wrapS", codeOf(material.wraps[0])}, {"wrapT", codeOf(material.wraps[1])}};
  entry["pbrMetallicRoughness"]["baseColorTexture"]["index"] =
      out.addTexture(*material.texture, sampler);
  return entry;
}

/// Copies a material from one file to another, whose only uv are those that place its colour.
class MaterialCopier {
 public:
  MaterialCopier(GltfFile& in, GltfOutput& out, const Warn& warn)
      : in_(in), out_(out), warn_(warn) {}

  Json copy(const MeshMaterial& material) {
    Json entry = in_.item("materials", material.index);
    std::set<std::string> ignored;
    placement_ = readGltfMaterial(in_, entry, ignored).placement;
    moveMaps(entry);
    return entry;
  }

 private:
  void moveMaps(Json& owner) {
    for (auto item = owner.begin(); item != owner.end();) {
      const bool isMap = item.key().ends_with("Texture") && item->contains("index");
      if (isMap && !moveMap(*item)) {
        warn_(Location{in_.source()}.describe("a material loses its " + inQuotes(item.key()) +
                                              ", which has uv or a format of its own"));
        item = owner.erase(item);
        continue;
      }
      if (!isMap && item->is_object()) moveMaps(*item);
      if (item.key() == "extensions") {
        for (const auto& extension : item->items()) out_.useExtension(extension.key());
      }
      ++item;
    }
  }

  bool moveMap(Json& use) {
    const Json& texture = in_.item("textures", use["index"]);
    const Json source = imageOfTexture(texture);
    if (source.is_null() || placementOf(use) != placement_) return false;
    const Json sampler =
        texture.contains("sampler") ? in_.item("samplers", texture["sampler"]) : Json();
    use["index"] = out_.addTexture(in_.image(source), sampler);
    use.erase("texCoord");
    use.erase("extensions");
    return true;
  }

  GltfFile& in_;
  GltfOutput& out_;
  const Warn& warn_;
  UvPlacement placement_;
};

/// The colour may have moved to the vertices since the material was read.
void setColor(Json& entry, Color color) {
  const bool isGlossy = !entry.contains("pbrMetallicRoughness") &&
                        !extensionIn(entry, "KHR_materials_pbrSpecularGlossiness").is_null();
  Json& factor = isGlossy
                     ? entry["extensions"]["KHR_materials_pbrSpecularGlossiness"]["diffuseFactor"]
                     : entry["pbrMetallicRoughness"]["baseColorFactor"];
  color = min(max(color, {}), grey(1));
  factor = {color.x, color.y, color.z, factor.size() == 4 ? factor[3] : Json(1)};
}

}  // namespace

void addGltfMaterials(std::span<const MeshMaterial> materials, GltfOutput& out, const Warn& warn) {
  std::optional<GltfFile> in;
  for (const MeshMaterial& material : materials) {
    const bool isFromGltf = material.library && material.name.empty() &&
                            extensionOf(material.library->path).starts_with(".gl");
    if (isFromGltf && (!in || in->file().path != material.library->path))
      in.emplace(*material.library);
    try {
      Json entry =
          isFromGltf ? MaterialCopier(*in, out, warn).copy(material) : plainEntry(material, out);
      setColor(entry, material.texture ? material.tint : material.color);
      out.add("materials", std::move(entry));
    } catch (const Json::exception& error) {
      in.value().fail(error.what());
    }
  }
}

}  // namespace cevian
