#include <fmt/format.h>

#include "renderer/io/mesh/gltf_output.h"
#include "renderer/io/mesh/gltf_references.h"

namespace cevian {
namespace {

using MapContent = PortablePicture::Content;

void setColor(Json& model, const char* key, Color color) {
  color = min(max(color, {}), grey(1));
  Json& factor = model[key];
  factor = {color.x, color.y, color.z, factor.size() == 4 ? factor[3] : Json(1)};
}

Json samplerOf(const std::array<Wrap, 2>& wraps) {
  const auto codeOf = [](Wrap wrap) {
    return wrap == Wrap::kClamp ? kGltfClamp : wrap == Wrap::kMirror ? kGltfMirror : kGltfRepeat;
  };
  return {{"wrapS", codeOf(wraps[0])}, {"wrapT", codeOf(wraps[1])}};
}

}  // namespace

GltfMaterialWriter::Written GltfMaterialWriter::add(const MeshMaterial& material, bool isWhite,
                                                    double unit) {
  const auto [known, isNew] = written_.try_emplace({&material, material.isFromGltf ? unit : 1});
  Written& written = known->second;
  if (!isNew) return written;
  written.index = material.isFromGltf ? addCopy(material, isWhite, unit)
                                      : out_.add("materials", plainEntry(material, isWhite));
  forEachMember(out_.root()["materials"][written.index], [&](const std::string& key, Json& value) {
    written.hasMaps = written.hasMaps || isGltfMap(key, value);
  });
  return written;
}

size_t GltfMaterialWriter::addCopy(const MeshMaterial& material, bool isWhite, double unit) {
  const size_t index = out_.firstMaterialOf(material.library.value()) + material.index;
  const Json& given = out_.root()["materials"].at(index);
  Json entry = given;
  if (isWhite) setColor(entry["pbrMetallicRoughness"], "baseColorFactor", grey(1));
  if (isWhite && !extensionIn(entry, kSpecularGlossiness).is_null())
    setColor(entry["extensions"][kSpecularGlossiness], "diffuseFactor", grey(1));
  if (unit != material.unit && extensionIn(entry, kGltfVolume).contains("thicknessFactor")) {
    Json& thickness = entry["extensions"][kGltfVolume]["thicknessFactor"];
    thickness = thickness.get<double>() * material.unit / unit;
  }
  return entry == given ? index : out_.add("materials", entry);
}

Json GltfMaterialWriter::plainEntry(const MeshMaterial& material, bool isWhite) {
  Json entry = Json::object();
  if (!material.name.empty()) entry["name"] = material.name;
  Json& model = entry["pbrMetallicRoughness"];
  setColor(model, "baseColorFactor",
           isWhite            ? grey(1)
           : material.texture ? material.tint
                              : material.color);
  if (material.texture && !isWhite)
    model["baseColorTexture"]["index"] =
        out_.addTexture(*material.texture, MapContent::kColors, samplerOf(material.wraps));
  translate(libraries_.of(material), material, entry);
  if (material.normalMap) {
    entry["normalTexture"] = {
        {"index", out_.addTexture(*material.normalMap, MapContent::kData, samplerOf({}))}};
    if (material.normalMapUvSet != 0) entry["normalTexture"]["texCoord"] = material.normalMapUvSet;
  }
  return entry;
}

/// The uv that we write have been placed for the colour's map already.
Json GltfMaterialWriter::mapOf(const MaterialMap& map, MapContent content,
                               const MeshMaterial& material) {
  Json use = {{"index", out_.addTexture(map.picture, content, samplerOf(map.wraps))}};
  const Vec2 from = material.uvScale, shift = material.uvOffset;
  if ((map.uvScale == from && map.uvOffset == shift) || from.x * from.y == 0) return use;
  const Vec2 scale = {map.uvScale.x / from.x, map.uvScale.y / from.y};
  use["extensions"]["KHR_texture_transform"] = {
      {"scale", {scale.x, scale.y}},
      {"offset",
       {map.uvOffset.x - scale.x * shift.x, 1 - map.uvOffset.y - scale.y * (1 - shift.y)}}};
  return use;
}

void GltfMaterialWriter::translate(std::span<const MtlStatement> statements,
                                   const MeshMaterial& material, Json& entry) {
  const MeshFinish finish = finishOfMtl(material, statements, warn_);
  Json& model = entry["pbrMetallicRoughness"];
  model["roughnessFactor"] = finish.roughness;
  model["metallicFactor"] = finish.metallic;
  if (const auto [r, g, b] = finish.specular; finish.specular != grey(1))
    entry["extensions"]["KHR_materials_specular"]["specularColorFactor"] = {r, g, b};
  if (const auto [r, g, b] = min(finish.glow, grey(1)); finish.glow != Color{})
    entry["emissiveFactor"] = {r, g, b};
  if (finish.metalRoughness)
    model["metallicRoughnessTexture"] = mapOf(*finish.metalRoughness, MapContent::kData, material);
  if (finish.emission)
    entry["emissiveTexture"] = mapOf(*finish.emission, MapContent::kColors, material);
  if (finish.normals) {
    entry["normalTexture"] = mapOf(*finish.normals, MapContent::kData, material);
    if (finish.normalScale != 1) entry["normalTexture"]["scale"] = finish.normalScale;
  }

  // Exporters repeat the colour's map as the ambient one.
  static const std::set<std::string> taken = {"map_kd", "map_ka", "map_ke", "map_pr", "map_pm"};
  std::map<std::string, double> fractions;
  std::set<std::string> lost;
  for (const MtlStatement& own : statements) {
    if (!own.numbers.empty()) fractions[own.keyword] = std::clamp(own.numbers[0], 0.0, 1.0);
    if (!own.picture || taken.contains(own.keyword) ||
        (finish.normals && own.picture->path == finish.normals->picture.path))
      continue;
    if (own.keyword == "map_d" && material.texture && own.picture->path == material.texture->path) {
      entry["alphaMode"] = "BLEND";
    } else {
      lost.insert(fmt::format("{} of {}", inQuotes(own.keyword), inQuotes(material.name)));
    }
  }
  // Some exporters turn these two round, so a surface that would vanish is taken to be opaque.
  const double opacity = fractions.contains("d") ? fractions["d"] : 1 - fractions["tr"];
  if (opacity > 0 && opacity < 1) {
    model["baseColorFactor"][3] = opacity;
    entry["alphaMode"] = "BLEND";
  }
  if (material.library) warnOfLack(material.library->at(), lost, warn_);
}

}  // namespace cevian
