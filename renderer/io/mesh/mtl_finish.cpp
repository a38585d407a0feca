#include "renderer/io/mesh/mesh_finish.h"

namespace cevian {
namespace {

/// MTL's exponent for the sharpest highlight.
constexpr double kMostShininess = 1000;
/// The Ks that stands for the usual reflection of a material that is no metal.
constexpr double kUsualKs = 0.5;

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
    return false;  // The warning comes when the picture is to be used.
  }
}

/// One picture with the roughness in its green, and the metal in its blue. Either may be missing.
InputFile packedMaps(const std::optional<MaterialMap>& roughness,
                     const std::optional<MaterialMap>& metallic) {
  std::string name;
  const auto read = [&](const std::optional<MaterialMap>& map) {
    name += "#" + (map ? map->picture.path.string() : "");
    if (map) return readImage(map->picture).image;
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
  return dataPicture(name, packed);
}

}  // namespace

MeshFinish finishOfMtl(const MeshMaterial& material, std::span<const MtlStatement> statements,
                       const Warn& warn) {
  MeshFinish finish = {std::clamp(material.roughness.value_or(kPlainRoughness), 0.0, 1.0),
                       std::clamp(material.metallic.value_or(0), 0.0, 1.0)};
  std::map<std::string, MaterialMap> maps;
  std::map<std::string, Color> numbers;
  for (const MtlStatement& own : statements) {
    const std::vector<double>& n = own.numbers;
    if (own.picture) {
      maps[own.keyword] = {*own.picture, own.wraps, false, own.uvScale, own.uvOffset};
    } else if (!n.empty()) {
      numbers[own.keyword] = max(n.size() < 3 ? grey(n[0]) : Color{n[0], n[1], n[2]}, {});
    }
  }
  const auto mapFor = [&](const std::string& keyword) {
    return maps.contains(keyword) ? std::optional(maps[keyword]) : std::nullopt;
  };
  if (numbers.contains("ns"))
    finish.roughness = 1 - std::sqrt(std::min(1.0, numbers["ns"].x / kMostShininess));
  if (numbers.contains("pr")) finish.roughness = std::min(1.0, numbers["pr"].x);
  if (numbers.contains("pm")) finish.metallic = std::min(1.0, numbers["pm"].x);
  if (numbers.contains("ks")) finish.specular = min(numbers["ks"], grey(1)) / kUsualKs;

  // As with Kd, a map takes its number's place.
  finish.emission = mapFor("map_ke");
  finish.glow = finish.emission ? grey(1) : numbers["ke"];
  const std::optional<MaterialMap> rough = mapFor("map_pr"), metal = mapFor("map_pm");
  if (std::optional<MaterialMap> both = rough ? rough : metal) {
    try {
      both->picture = packedMaps(rough, metal);
      finish.metalRoughness = both;
      if (rough) finish.roughness = 1;
      if (metal) finish.metallic = 1;
    } catch (const InputError& error) {
      warn(std::string(error.what()) + "; the output goes without this map");
    }
  }
  for (const char* keyword : {"norm", "map_bump", "bump"}) {
    if (finish.normals || !maps.contains(keyword) || holdsHeights(maps[keyword].picture)) continue;
    finish.normals = maps[keyword];
    for (const MtlStatement& own : statements) {
      if (own.keyword == keyword) finish.normalScale = own.bumpScale;
    }
  }
  return finish;
}

}  // namespace cevian
