// This folder holds the kinds of light, a file for each.
#pragma once

#include <memory>
#include <optional>

#include "renderer/core/color.h"
#include "renderer/trace/ray.h"

namespace cevian {

class Texture;

struct LightSample {
  Vec3 direction;  ///< Towards the light.
  double distance;
  Color weight;    ///< The radiance over the pdf.
  double pdf = 0;  ///< By solid angle; 0 for a light that no ray can meet.
};

struct Arrival {
  Color radiance;
  double pdf = 0;  ///< Of sample() picking the ray's direction, by solid angle.
  double distance = HUGE_VAL;
};

/// Lights are not geometry: they block no ray, and the camera sees only environments.
class Light {
 public:
  virtual ~Light() = default;

  virtual std::optional<LightSample> sample(Vec3 /*position*/, Vec2 /*random*/) const {
    return std::nullopt;
  }
  /// Whether sample() ever gives one.
  virtual bool hasSamples() const { return true; }
  /// Whether a ray can meet the light. If not, along() is always black.
  virtual bool hasExtent() const { return false; }
  /// What comes down a ray from within its reach.
  virtual Arrival along(const Ray& /*ray*/) const { return {}; }
  virtual bool isSeenByCamera() const { return false; }
  /// Radiance that reaches every surface from all sides, without shadows.
  virtual Color ambient() const { return {}; }
};

std::unique_ptr<Light> makePointLight(Vec3 position, Color intensity);
std::unique_ptr<Light> makeAreaLight(Vec3 center, Vec3 normal, Vec2 size, Color radiance);
/// The picture has longitude by latitude, and is turned about the y axis.
std::unique_ptr<Light> makePanoramaLight(std::shared_ptr<const Texture> picture, Color strength,
                                         double turns);
/// `angle` is the source's apparent diameter, in degrees.
std::unique_ptr<Light> makeDirectionalLight(Vec3 toLight, Color irradiance, double angle);
/// An environment that runs from one radiance straight below to another straight above.
std::unique_ptr<Light> makeGradientLight(Color ground, Color sky);
std::unique_ptr<Light> makeAmbientLight(Color radiance);

}  // namespace cevian
