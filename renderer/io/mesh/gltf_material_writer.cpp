#include <fmt/format.h>

#include "renderer/io/mesh/gltf_output.h"
#include "renderer/io/mesh/gltf_references.h"

namespace cevian {
namespace {

using MapContent = PortablePicture::Content;

/// For a material that says nothing of it. This looks neither polished nor chalky.
constexpr double kPlainRoughness = 0.6;
/// MTL's exponent for the sharpest highlight.
constexpr double kMostShininess = 1000;
/// The Ks that stands for the usual reflection of a material that is no metal.
constexpr double kUsualKs = 0.5;

Color mtlColorOf(const MtlStatement* statement, Color fallback) {
  if (statement == nullptr || statement->numbers.empty()) return fallback;
  const std::vector<double>& given = statement->numbers;
  return min(max(given.size() < 3 ? grey(given[0]) : Color{given[0], given[1], given[2]}, {}),
             grey(1));
}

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

/// Exporters put normal maps where MTL means heights, which are grey.
bool holdsHeights(const InputFile& file) {
  try {
    const Image image = readImage(file).image;
    const std::span<const float> all = image.samples();
    // A JPEG's greys are off by a few levels.
    constexpr float kGreyWithin = 0.02F;
    for (size_t i = 0; i < all.size() && image.channels() >= 3; i += image.channels()) {
      if (std::abs(all[i + 2] - all[i]) > kGreyWithin) return false;
    }
    return true;
  } catch (const InputError&) {
    return false;  // The warning comes when the picture is to be passed on.
  }
}

/// glTF has the roughness in a picture's green, and the metalness in its blue. Either may be null.
InputFile packedMaps(const MtlStatement* roughness, const MtlStatement* metallic) {
  const auto read = [](const MtlStatement* map) {
    if (map != nullptr) return readImage(map->picture.value()).image;
    Image white(1, 1, {"Y"});
    white.samples()[0] = 1;
    return white;
  };
  const std::array maps = {read(roughness), read(metallic)};
  Image packed(std::max(maps[0].width(), maps[1].width()),
               std::max(maps[0].height(), maps[1].height()), {"R", "G", "B"});
  for (int y = 0; y < packed.height(); ++y) {
    for (int x = 0; x < packed.width(); ++x) {
      const auto at = [&](const Image& map) {
        return map.pixel(int((x + 0.5) * map.width() / packed.width()),
                         int((y + 0.5) * map.height() / packed.height()))[0];
      };
      packed.setColor(x, y, {1, at(maps[0]), at(maps[1])});
    }
  }
  const auto nameOf = [](const MtlStatement* map) {
    return map != nullptr ? map->picture.value().path.string() : "";
  };
  return dataPicture(nameOf(roughness) + "#" + nameOf(metallic), packed);
}

}  // namespace

const MtlStatement* normalMapIn(std::span<const MtlStatement> statements) {
  for (const char* keyword : {"norm", "map_bump", "bump"}) {
    const auto last =
        std::ranges::find(statements.rbegin(), statements.rend(), keyword, &MtlStatement::keyword);
    if (last != statements.rend() && !holdsHeights(last->picture.value())) return &*last;
  }
  return nullptr;
}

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
  Json entry = {{"pbrMetallicRoughness",
                 {{"metallicFactor", material.metallic.value_or(0)},
                  {"roughnessFactor", material.roughness.value_or(kPlainRoughness)}}}};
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
Json GltfMaterialWriter::mapOf(const MtlStatement& map, const MeshMaterial& material) {
  Json use = {{"index", out_.addTexture(map.picture.value(),
                                        map.isColor ? MapContent::kColors : MapContent::kData,
                                        samplerOf(map.wraps))}};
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
  std::map<std::string, const MtlStatement*> left;
  for (const MtlStatement& statement : statements) left[statement.keyword] = &statement;
  const auto take = [&](const char* keyword) {
    const auto found = left.extract(keyword);
    return found ? found.mapped() : nullptr;
  };
  const auto fraction = [&](const char* keyword, double whole = 1) -> std::optional<double> {
    const MtlStatement* statement = take(keyword);
    if (statement == nullptr || statement->numbers.empty()) return {};
    return std::clamp(statement->numbers[0] / whole, 0.0, 1.0);
  };
  Json& model = entry["pbrMetallicRoughness"];
  take("map_kd");

  // This undoes what Blender does when it writes an MTL file.
  if (const auto shine = fraction("ns", kMostShininess))
    model["roughnessFactor"] = 1 - std::sqrt(*shine);
  if (const Color shine = mtlColorOf(take("ks"), grey(kUsualKs)) / kUsualKs; shine != grey(1))
    entry["extensions"]["KHR_materials_specular"]["specularColorFactor"] = {shine.x, shine.y,
                                                                            shine.z};
  if (const auto roughness = fraction("pr")) model["roughnessFactor"] = *roughness;
  if (const auto metallic = fraction("pm")) model["metallicFactor"] = *metallic;
  if (const MtlStatement* rough = take("map_pr"), *metal = take("map_pm");
      rough != nullptr || metal != nullptr) {
    try {
      MtlStatement both = rough != nullptr ? *rough : *metal;
      both.picture = packedMaps(rough, metal);
      model["metallicRoughnessTexture"] = mapOf(both, material);
      if (rough != nullptr) model["roughnessFactor"] = 1;
      if (metal != nullptr) model["metallicFactor"] = 1;
    } catch (const InputError& error) {
      warn_(std::string(error.what()) + "; the output goes without this map");
    }
  }

  // Some exporters turn these two round, so a surface that would vanish is taken to be opaque.
  const double opacity = fraction("d").value_or(1 - fraction("tr").value_or(0));
  if (opacity > 0 && opacity < 1) {
    model["baseColorFactor"][3] = opacity;
    entry["alphaMode"] = "BLEND";
  }
  if (left.contains("map_d") && material.texture &&
      left["map_d"]->picture.value().path == material.texture->path) {
    take("map_d");
    entry["alphaMode"] = "BLEND";
  }

  if (const Color glow = mtlColorOf(take("ke"), {}); glow != Color{})
    entry["emissiveFactor"] = {glow.x, glow.y, glow.z};
  if (const MtlStatement* glow = take("map_ke")) {
    entry["emissiveTexture"] = mapOf(*glow, material);
    entry["emissiveFactor"] = {1, 1, 1};  // As with Kd, the map takes the colour's place.
  }

  if (const MtlStatement* map = normalMapIn(statements)) {
    entry["normalTexture"] = mapOf(*map, material);
    if (map->bumpScale != 1) entry["normalTexture"]["scale"] = map->bumpScale;
    // Exporters name one picture under several of these keywords.
    std::erase_if(left, [&](const auto& other) {
      return other.second->picture && other.second->picture->path == map->picture.value().path;
    });
  }

  std::set<std::string> lost;
  for (const auto& [keyword, statement] : left) {
    // Exporters repeat the colour's map as the ambient one.
    if (statement->picture && keyword != "map_ka")
      lost.insert(fmt::format("{} of {}", inQuotes(keyword), inQuotes(material.name)));
  }
  if (material.library) warnOfLack(material.library->at(), lost, warn_);
}

}  // namespace cevian
