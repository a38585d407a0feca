#include "renderer/io/mesh/gltf_file.h"

namespace cevian {
namespace {

/// Nothing is translucent here, so of a blended texture only what is nearly clear is left out.
constexpr double kCutoffForBlending = 0.1;

Wrap wrapOf(const Json& sampler, const char* key) {
  const Json mode = sampler.value(key, Json());
  return mode == kGltfClamp ? Wrap::kClamp : mode == kGltfMirror ? Wrap::kMirror : Wrap::kRepeat;
}

void readTexture(GltfFile& in, const Json& use, GltfMaterial& read) {
  read.placement = placementOf(use);
  if (const std::optional<MaterialMap> map = readGltfMap(in, use)) {
    read.material.texture = map->picture;
    read.material.wraps = map->wraps;
    read.material.isNearest = map->isNearest;
  } else {
    read.material.shortfall = "has a plain colour, as its texture names no image";
  }
}

void readAlpha(const Json& entry, double factor, GltfMaterial& read) {
  const std::string mode = entry.value("alphaMode", "OPAQUE");
  read.usesAlpha = mode != "OPAQUE";
  if (!read.usesAlpha) return;
  const bool isMask = mode == "MASK", hasAlphaMap = read.material.texture && !read.isEmission;
  const double cutoff = isMask ? entry.value("alphaCutoff", 0.5) : kCutoffForBlending;
  read.isVisible = isMask ? factor >= cutoff : factor > 0;
  if (read.isVisible && hasAlphaMap && cutoff > 0)
    read.material.alphaCutoff = isMask ? cutoff / factor : cutoff;
  if (!isMask && read.isVisible && (factor < 1 || hasAlphaMap))
    read.unreadLooks.insert("partial transparency");
}

}  // namespace

UvPlacement placementOf(const Json& use) {
  const Json moved = use.value("/extensions/KHR_texture_transform"_json_pointer, Json::object());
  return {"TEXCOORD_" + moved.value("texCoord", use.value("texCoord", Json(0))).dump(),
          moved.value("offset", std::array{0.0, 0.0}), moved.value("scale", std::array{1.0, 1.0}),
          moved.value("rotation", 0.0)};
}

Json imageOfTexture(const Json& texture) {
  Json source = texture.value(
      "source", texture.value("/extensions/EXT_texture_webp/source"_json_pointer, Json()));
  for (const Json& extension : texture.value("extensions", Json::object())) {
    if (source.is_null() && extension.contains("source")) source = extension["source"];
  }
  return source;
}

std::optional<MaterialMap> readGltfMap(GltfFile& in, const Json& use) {
  const auto [uvSet, offset, scale, rotation] = placementOf(use);
  const Json& texture = in.item("textures", use.at("index"));
  const Json source = imageOfTexture(texture);
  if (source.is_null()) return std::nullopt;
  const Json sampler =
      texture.contains("sampler") ? in.item("samplers", texture["sampler"]) : Json::object();
  return MaterialMap{in.image(source),
                     {wrapOf(sampler, "wrapS"), wrapOf(sampler, "wrapT")},
                     sampler.value("magFilter", Json()) == kGltfNearest,
                     {scale[0], scale[1]},
                     {offset[0], offset[1]},
                     uvSet,
                     rotation};
}

Vec2 UvPlacement::place(Vec2 given) const {
  const double u = given.x * scale[0], v = given.y * scale[1];
  const double cosine = std::cos(rotation), sine = std::sin(rotation);
  return {cosine * u + sine * v + offset[0], 1 - (cosine * v - sine * u + offset[1])};
}

GltfMaterial readGltfMaterial(GltfFile& in, const Json& entry) {
  // Beside specular-glossiness, the usual model is only a fallback for readers that lack it.
  const bool isGlossy = !extensionIn(entry, kSpecularGlossiness).is_null();
  const Json model = isGlossy ? extensionIn(entry, kSpecularGlossiness)
                              : entry.value("pbrMetallicRoughness", Json::object());
  const auto factor =
      model.value(isGlossy ? "diffuseFactor" : "baseColorFactor", std::array{1.0, 1.0, 1.0, 1.0});
  const auto glow = entry.value("emissiveFactor", std::array<double, 3>());
  const Color base = max(Color{factor[0], factor[1], factor[2]}, {}),
              emitted = max(Color{glow[0], glow[1], glow[2]}, {});
  GltfMaterial read;
  read.isEmission = base == Color{} && emitted != Color{};
  read.material.tint = read.material.color = read.isEmission ? emitted : base;
  const Json use = read.isEmission
                       ? entry.value("emissiveTexture", Json())
                       : model.value(isGlossy ? "diffuseTexture" : "baseColorTexture", Json());
  if (!use.is_null()) readTexture(in, use, read);
  readAlpha(entry, factor[3], read);
  read.material.isFromGltf = true;
  if (const Json name = entry.value("name", Json()); name.is_string()) read.material.name = name;
  const auto factorOf = [&](const char* key) -> std::optional<double> {
    const Json given = model.value(key, Json(1));
    if (isGlossy || model.contains("metallicRoughnessTexture") || !given.is_number()) return {};
    return given.get<double>();
  };
  read.material.roughness = factorOf("roughnessFactor");
  read.material.metallic = factorOf("metallicFactor");

  if (entry.contains("normalTexture")) read.unreadLooks.insert("normal maps");
  if (entry.contains("occlusionTexture")) read.unreadLooks.insert("occlusion maps");
  if (model.contains("metallicRoughnessTexture"))
    read.unreadLooks.insert("metal and roughness maps");
  if (model.contains("specularGlossinessTexture")) read.unreadLooks.insert("gloss maps");
  if (emitted != Color{} && !read.isEmission) read.unreadLooks.insert("emission");
  return read;
}

}  // namespace cevian
