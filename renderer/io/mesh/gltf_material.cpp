#include "renderer/io/mesh/gltf_material.h"

namespace cevian {
namespace {

using Json = GltfFile::Json;

/// Nothing is translucent here, so of a blended texture only what is nearly clear is left out.
constexpr double kCutoffForBlending = 0.1;

Wrap wrapOf(const Json& sampler, const char* key) {
  const Json mode = sampler.value(key, Json());
  return mode == kGltfClamp ? Wrap::kClamp : mode == kGltfMirror ? Wrap::kMirror : Wrap::kRepeat;
}

void readBaseTexture(GltfFile& in, const Json& use, GltfMaterial& read,
                     std::set<std::string>& ignored) {
  read.placement = placementOf(use);
  const Json& texture = in.item("textures", use.at("index"));
  const Json source = imageOfTexture(texture);
  if (source.is_null()) {
    ignored.insert("a texture that is not PNG, JPEG or WebP");
  } else {
    read.material.texture = in.image(source);
  }
  if (!texture.contains("sampler")) return;
  const Json& sampler = in.item("samplers", texture["sampler"]);
  read.material.wraps = {wrapOf(sampler, "wrapS"), wrapOf(sampler, "wrapT")};
}

void readAlpha(const Json& entry, double factor, GltfMaterial& read,
               std::set<std::string>& ignored) {
  const std::string mode = entry.value("alphaMode", "OPAQUE");
  read.usesAlpha = mode != "OPAQUE";
  if (!read.usesAlpha) return;
  const bool isMask = mode == "MASK";
  const double cutoff = isMask ? entry.value("alphaCutoff", 0.5) : kCutoffForBlending;
  read.isVisible = isMask ? factor >= cutoff : factor > 0;
  if (read.isVisible && read.material.texture && cutoff > 0)
    read.material.alphaCutoff = isMask ? cutoff / factor : cutoff;
  if (!isMask && read.isVisible && (factor < 1 || read.material.texture))
    ignored.insert("partial transparency");
}

}  // namespace

UvPlacement placementOf(const Json& use) {
  const Json moved = use.value("/extensions/KHR_texture_transform"_json_pointer, Json::object());
  return {"TEXCOORD_" + moved.value("texCoord", use.value("texCoord", Json(0))).dump(),
          numbersOr<2>(moved, "offset", {}), numbersOr<2>(moved, "scale", {1, 1}),
          moved.value("rotation", 0.0)};
}

Json imageOfTexture(const Json& texture) {
  return texture.value("source",
                       texture.value("/extensions/EXT_texture_webp/source"_json_pointer, Json()));
}

Vec2 UvPlacement::place(Vec2 given) const {
  const double u = given.x * scale[0], v = given.y * scale[1];
  const double cosine = std::cos(rotation), sine = std::sin(rotation);
  return {cosine * u + sine * v + offset[0], 1 - (cosine * v - sine * u + offset[1])};
}

GltfMaterial readGltfMaterial(GltfFile& in, const Json& entry, std::set<std::string>& ignored) {
  const Json glossy =
      entry.value("/extensions/KHR_materials_pbrSpecularGlossiness"_json_pointer, Json::object());
  const Json model = entry.value("pbrMetallicRoughness", glossy);
  const auto factor =
      numbersOr<4>(model, "baseColorFactor", numbersOr<4>(model, "diffuseFactor", {1, 1, 1, 1}));
  GltfMaterial read;
  read.material.tint = read.material.color = max(Color{factor[0], factor[1], factor[2]}, {});
  const Json use = model.value("baseColorTexture", model.value("diffuseTexture", Json()));
  if (!use.is_null()) readBaseTexture(in, use, read, ignored);
  readAlpha(entry, factor[3], read, ignored);
  if (entry.contains("normalTexture")) ignored.insert("normal maps");
  if (entry.contains("occlusionTexture")) ignored.insert("occlusion maps");
  if (model.contains("metallicRoughnessTexture")) ignored.insert("metal and roughness maps");
  if (numbersOr<3>(entry, "emissiveFactor", {}) != std::array<double, 3>{})
    ignored.insert("emission");
  return read;
}

}  // namespace cevian
