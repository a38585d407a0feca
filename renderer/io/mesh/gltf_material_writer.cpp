#include "renderer/io/mesh/gltf_material.h"
#include "renderer/io/mesh/gltf_output.h"

namespace cevian {
namespace {

using Json = GltfFile::Json;

/// An MTL file says nothing that glTF could use. This looks neither polished nor chalky.
constexpr double kPlainRoughness = 0.6;

void setColor(Json& entry, const MeshMaterial& material) {
  Json& factor = extensionIn(entry, kSpecularGlossiness).is_null()
                     ? entry["pbrMetallicRoughness"]["baseColorFactor"]
                     : entry["extensions"][kSpecularGlossiness]["diffuseFactor"];
  const Color color = min(max(material.texture ? material.tint : material.color, {}), grey(1));
  factor = {color.x, color.y, color.z, factor.size() == 4 ? factor[3] : Json(1)};
}

Json plainEntry(const MeshMaterial& material, GltfOutput& out) {
  Json entry = {
      {"pbrMetallicRoughness", {{"metallicFactor", 0}, {"roughnessFactor", kPlainRoughness}}}};
  if (!material.name.empty()) entry["name"] = material.name;
  setColor(entry, material);
  if (!material.texture) return entry;
  const auto codeOf = [](Wrap wrap) {
    return wrap == Wrap::kClamp ? kGltfClamp : wrap == Wrap::kMirror ? kGltfMirror : kGltfRepeat;
  };
  const Json sampler = {{"wrapS", codeOf(material.wraps[0])}, {"wrapT", codeOf(material.wraps[1])}};
  if (const std::optional<size_t> texture = out.addTexture(*material.texture, sampler))
    entry["pbrMetallicRoughness"]["baseColorTexture"]["index"] = *texture;
  return entry;
}

/// Copies a material from one file to another, whose only uv are those that place its colour.
class MaterialCopier {
 public:
  MaterialCopier(GltfFile& in, GltfOutput& out, const Warn& warn)
      : in_(in), out_(out), warn_(warn) {}

  Json copy(const MeshMaterial& material) {
    Json entry = in_.item("materials", material.index);
    const GltfMaterial read = readGltfMaterial(in_, entry);
    placement_ = read.placement;
    // The colour may have moved to the vertices since the material was read.
    if (!read.isEmission) setColor(entry, material);
    moveMaps(entry);
    return entry;
  }

 private:
  void moveMaps(Json& owner) {
    for (auto item = owner.begin(); item != owner.end();) {
      const bool isMap = item.key().ends_with("Texture") && item->contains("index");
      if (isMap && !moveMap(item.key(), *item)) {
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

  bool moveMap(const std::string& name, Json& use) {
    const Json& texture = in_.item("textures", use["index"]);
    const Json source = imageOfTexture(texture);
    if (source.is_null() || placementOf(use) != placement_) {
      warn_(Location{in_.source()}.describe("a material loses its " + inQuotes(name) +
                                            ", which has uv or a format of its own"));
      return false;
    }
    const Json sampler =
        texture.contains("sampler") ? in_.item("samplers", texture["sampler"]) : Json();
    const std::optional<size_t> index = out_.addTexture(in_.image(source), sampler);
    if (!index) return false;
    use["index"] = *index;
    use.erase("texCoord");
    use.erase("extensions");
    return true;
  }

  GltfFile& in_;
  GltfOutput& out_;
  const Warn& warn_;
  UvPlacement placement_;
};

}  // namespace

void addGltfMaterials(std::span<const MeshMaterial> materials, GltfOutput& out, const Warn& warn) {
  std::optional<GltfFile> in;
  for (const MeshMaterial& material : materials) {
    const bool isFromGltf = material.library && material.name.empty() &&
                            extensionOf(material.library->path).starts_with(".gl");
    if (isFromGltf && (!in || in->file().path != material.library->path))
      in.emplace(*material.library);
    try {
      out.add("materials", isFromGltf ? MaterialCopier(*in, out, warn).copy(material)
                                      : plainEntry(material, out));
    } catch (const Json::exception& error) {
      in.value().fail(error.what());
    }
  }
}

}  // namespace cevian
