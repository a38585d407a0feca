#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/gltf_output.h"

namespace cevian {
namespace {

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

/// Copies the maps in `owner` to a file whose only uv are those of `placement`.
void moveMaps(Json& owner, const UvPlacement& placement, GltfFile& in, GltfOutput& out,
              const Warn& warn) {
  const auto moveMap = [&](const std::string& name, Json& use) {
    const Json& texture = in.item("textures", use["index"]);
    const Json source = imageOfTexture(texture);
    if (source.is_null() || placementOf(use) != placement) {
      warn(in.file().at().describe("a material loses its " + inQuotes(name) +
                                   ", which has uv or a format of its own"));
      return false;
    }
    const Json sampler =
        texture.contains("sampler") ? in.item("samplers", texture["sampler"]) : Json();
    const std::optional<size_t> index = out.addTexture(in.image(source), sampler);
    if (!index) return false;
    use["index"] = *index;
    use.erase("texCoord");
    use.erase("extensions");
    return true;
  };
  for (auto item = owner.begin(); item != owner.end();) {
    const bool isMap = item.key().ends_with("Texture") && item->contains("index");
    if (isMap && !moveMap(item.key(), *item)) {
      item = owner.erase(item);
      continue;
    }
    if (!isMap && item->is_object()) moveMaps(*item, placement, in, out, warn);
    if (item.key() == "extensions") {
      for (const auto& extension : item->items()) out.useExtension(extension.key());
    }
    ++item;
  }
}

Json copiedEntry(const MeshMaterial& material, GltfFile& in, GltfOutput& out, const Warn& warn) {
  Json entry = in.item("materials", material.index);
  const GltfMaterial read = readGltfMaterial(in, entry);
  // The colour may have moved to the vertices since the material was read.
  if (!read.isEmission) setColor(entry, material);
  moveMaps(entry, read.placement, in, out, warn);
  return entry;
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
      out.add("materials",
              isFromGltf ? copiedEntry(material, *in, out, warn) : plainEntry(material, out));
    } catch (const Json::exception& error) {
      in.value().fail(error.what());
    }
  }
}

}  // namespace cevian
