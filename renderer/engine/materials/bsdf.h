#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "renderer/core/color.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

/// A surface as a ray finds it. Both normals are on the viewer's side.
struct Incidence {
  Color color;
  Vec3 toViewer, normal, faceNormal;
  bool isEntering = true;  ///< The ray is outside the object.

  /// The normal, turned just enough for the viewer to see its front.
  Vec3 visibleNormal() const {
    return normalized(normal + toViewer * std::max(0.0, 0.02 - dot(normal, toViewer)), toViewer);
  }
  /// The mirror direction, raised where the shading normal would send it through the face.
  Vec3 mirrorDirection() const;
};

inline Vec3 reflect(Vec3 toViewer, Vec3 normal) {
  return normal * (2 * dot(toViewer, normal)) - toViewer;
}

/// A material's BRDF is the sum of at most this many lobes, each with its own way of sampling.
inline constexpr int kMostLobes = 2;
/// For each lobe, the probability that a path follows it.
using LobeChances = std::array<double, kMostLobes>;

struct Reflection {
  struct Lobe {
    Color value;         ///< The BRDF times the cosine.
    double density = 0;  ///< With which scatter() picks this direction for this lobe.
  };

  std::array<Lobe, kMostLobes> lobes = {};
};

struct Scatter {
  enum class Kind { kDiffuse, kGlossy, kMirror, kRefraction };

  Kind kind;
  Vec3 direction;
  Color weight;
  double density = 0;  ///< 0 for a direction that no light sample could find.
};

class Material {
 public:
  virtual ~Material() = default;

  /// False if reflection() is always black.
  virtual bool spreadsLight() const { return false; }
  /// True if scatter() always is.
  virtual bool isDiffuse() const { return false; }
  virtual Reflection reflection(const Incidence& /*at*/, Vec3 /*toLight*/) const { return {}; }
  /// For a path that follows only one lobe. They add up to 1.
  virtual LobeChances lobeChances(const Incidence& /*at*/) const { return {1, 0}; }
  /// Picks a direction in a lobe, from three random numbers.
  virtual std::optional<Scatter> scatter(const Incidence& /*at*/, int /*lobe*/,
                                         Vec3 /*random*/) const {
    return std::nullopt;
  }
  /// The radiance given off, as a multiple of the colour.
  virtual double glow() const { return 0; }
};

/// One value of a material's "type" key. material.cpp lists them.
struct MaterialType {
  std::string name;
  std::vector<std::string> keys;  ///< Besides "type" and "color".
  std::unique_ptr<Material> (*read)(const YamlNode&);
  /// Where neither the scene nor the mesh gives a colour.
  std::optional<Color> plainColor = {};
};

const std::vector<MaterialType>& materialTypes();

MaterialType diffuseType();
MaterialType glossyType();
MaterialType mirrorType();
MaterialType glassType();
MaterialType emissiveType();

}  // namespace cevian
