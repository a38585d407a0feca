#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh_finish.h"

namespace cevian {
namespace {

MeshFinish finishOfGltf(GltfFile& in, const Json& entry) {
  const auto mapIn = [&](const Json& owner, const char* key) {
    return owner.contains(key) ? readGltfMap(in, owner[key]) : std::nullopt;
  };
  const auto fraction = [](const Json& owner, const char* key) {
    return std::clamp(owner.value(key, 1.0), 0.0, 1.0);
  };
  const auto colorIn = [](const Json& owner, const char* key, double level) {
    const auto [r, g, b] = owner.value(key, std::array{level, level, level});
    return max(Color{r, g, b}, {});
  };
  const Json extensions = entry.value("extensions", Json::object());
  const auto extension = [&](const char* name) { return extensions.value(name, Json::object()); };
  if (extensions.contains("KHR_materials_unlit")) return {.specular = {}};

  MeshFinish finish;
  if (const Json model = extension(kSpecularGlossiness);
      !extensions.contains(kSpecularGlossiness)) {
    const Json usual = entry.value("pbrMetallicRoughness", Json::object());
    finish.roughness = fraction(usual, "roughnessFactor");
    finish.metallic = fraction(usual, "metallicFactor");
    finish.metalRoughness = mapIn(usual, "metallicRoughnessTexture");
  } else if (!model.contains("specularGlossinessTexture")) {
    finish.roughness = 1 - fraction(model, "glossinessFactor");
    finish.specular = colorIn(model, "specularFactor", kCoatReflectance) / kCoatReflectance;
  }
  const Json specular = extension("KHR_materials_specular");
  finish.specular = finish.specular * colorIn(specular, "specularColorFactor", 1) *
                    fraction(specular, "specularFactor");
  const double strength =
      extension("KHR_materials_emissive_strength").value("emissiveStrength", 1.0);
  finish.isColorGlow = readGltfMaterial(in, entry).isEmission;
  finish.glow = (finish.isColorGlow ? grey(1) : colorIn(entry, "emissiveFactor", 0)) *
                std::max(0.0, strength);
  if (!finish.isColorGlow) finish.emission = mapIn(entry, "emissiveTexture");
  finish.normals = mapIn(entry, "normalTexture");
  finish.normalScale = entry.value("/normalTexture/scale"_json_pointer, 1.0);
  return finish;
}

}  // namespace

Vec2 MaterialMap::uvAt(const Mesh& mesh, size_t corner) const {
  if (uvSet.empty()) {
    const Vec2 uv = mesh.cornerUvs[corner] == kNone ? Vec2{NAN, NAN} : mesh.uvAt(corner);
    return Vec2{uv.x * uvScale.x, uv.y * uvScale.y} + uvOffset;
  }
  const auto set = std::ranges::find(mesh.attributes, uvSet, &Mesh::Attribute::name);
  if (set == mesh.attributes.end() || set->size < 2) return {NAN, NAN};
  const auto row = mesh.attributeValues.row(mesh.cornerAttributes[corner]);
  return UvPlacement{{}, {uvOffset.x, uvOffset.y}, {uvScale.x, uvScale.y}, rotation}.place(
      {row[set->first], row[set->first + 1]});
}

std::vector<MeshFinish> readFinishes(const Mesh& mesh, const Warn& warn) {
  std::vector<MeshFinish> finishes;
  MtlStatements libraries;
  std::optional<GltfFile> in;
  for (const MeshMaterial& material : mesh.materials) {
    MeshFinish& finish = finishes.emplace_back(finishOfMtl(material, libraries.of(material), warn));
    if (!material.isFromGltf) continue;
    if (!in) in.emplace(material.library.value());
    const std::string lack =
        "; material " + std::to_string(material.index) + " shows only its colour";
    try {
      finish = finishOfGltf(*in, in->item("materials", material.index));
    } catch (const Json::exception& error) {
      warn(Location{mesh.source}.describe(error.what() + lack));
    } catch (const InputError& error) {
      warn(error.what() + lack);
    }
  }
  return finishes;
}

}  // namespace cevian
