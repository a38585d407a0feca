// This folder holds the ways that a surface can scatter light, a file for each.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "renderer/core/color.h"

namespace cevian {

inline Vec3 reflect(Vec3 toViewer, Vec3 normal) {
  return normal * (2 * dot(toViewer, normal)) - toViewer;
}

/// A surface as a ray finds it. Both normals are on the viewer's side.
struct Incidence {
  Color color;
  Vec3 toViewer, normal, faceNormal;
  bool isEntering = true;  ///< The ray is outside the object.

  /// The normal, turned just enough for the viewer to see its front.
  Vec3 visibleNormal() const {
    const double lack = 0.02 - dot(normal, toViewer);
    return lack > 0 ? normalized(normal + toViewer * lack, toViewer) : normal;
  }
  /// The mirror direction, raised where the shading normal would send it through the face.
  Vec3 mirrorDirection() const {
    const Vec3 ideal = reflect(toViewer, visibleNormal());
    const double least = std::min(0.01, dot(toViewer, faceNormal));
    return normalized(ideal + faceNormal * std::max(0.0, least - dot(ideal, faceNormal)),
                      faceNormal);
  }
};

/// A material's BRDF is the sum of at most this many lobes, each with its own way of sampling.
inline constexpr int kMostLobes = 2;
/// For each lobe, the probability that a path follows it.
using LobeChances = std::array<double, kMostLobes>;

struct Lobe {
  Color value;     ///< The BRDF times the cosine.
  double pdf = 0;  ///< Of scatter() picking this direction in this lobe, by solid angle.
};
using Reflection = std::array<Lobe, kMostLobes>;

struct Scatter {
  enum class Kind { kDiffuse, kGlossy, kMirror, kRefraction };

  Kind kind;
  Vec3 direction;
  Color weight;
  double pdf = 0;  ///< 0 for a direction that no light sample could find.
};

/// How a surface scatters light. Its colour comes with each Incidence.
class Bsdf {
 public:
  virtual ~Bsdf() = default;

  /// Whether light samples are of use: reflection() is always black for a mirror or glass.
  virtual bool spreadsLight() const { return false; }
  /// Whether every direction that scatter() picks is a diffuse bounce.
  virtual bool isDiffuse() const { return false; }
  virtual Reflection reflection(const Incidence& /*at*/, Vec3 /*toLight*/) const { return {}; }
  /// Returns the probabilities for a path that follows only one lobe. They add up to 1.
  virtual LobeChances lobeChances(const Incidence& /*at*/) const { return {1, 0}; }
  /// Picks a direction in a lobe, from three random numbers.
  virtual std::optional<Scatter> scatter(const Incidence& /*at*/, int /*lobe*/,
                                         Vec3 /*random*/) const {
    return std::nullopt;
  }
  /// The radiance given off, as a multiple of the colour.
  virtual double glow() const { return 0; }
};

std::unique_ptr<Bsdf> makeDiffuse();
std::unique_ptr<Bsdf> makeGlossy(double roughness, double metallic);
std::unique_ptr<Bsdf> makeMirror();
std::unique_ptr<Bsdf> makeGlass(double index);
std::unique_ptr<Bsdf> makeEmissive(double intensity);

}  // namespace cevian
