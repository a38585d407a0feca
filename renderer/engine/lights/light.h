// This folder holds the kinds of light, a file for each.
#pragma once

#include <memory>

#include "renderer/core/color.h"
#include "renderer/trace/lanewise.h"
#include "renderer/trace/ray.h"

namespace cevian {

class Texture;

/// Light that comes down a ray, or from a direction that a Light has picked.
struct Arrival {
  Color radiance;  ///< For a picked direction, this is over the pdf.
  /// About how densely the light picks this direction, by solid angle. It only shares the light out
  /// between both ways to find it. It is 0 if only one of them can.
  double density = 0;
  double distance = HUGE_VAL;
};

/// Lights are not geometry: they block no ray, and the camera sees only environments.
class Light {
 public:
  virtual ~Light() = default;

  /// Where rays can meet it.
  enum class Extent { kNone, kAmongObjects, kPastObjects };

  /// Picks a direction towards the light for each position of a batch.
  virtual void sample(int /*count*/, const Lanewise<Vec3>& /*positions*/,
                      const Lanewise<Vec2>& /*randoms*/, Lanewise<Vec3>& /*directions*/,
                      Lanewise<Arrival>& /*out*/) const {}
  /// If not, sample() is not called.
  virtual bool hasSamples() const { return true; }
  virtual Extent extent() const { return Extent::kNone; }
  /// If it has an extent: what comes down each ray if nothing is in the way. A light past all
  /// objects need not answer for a ray whose reach has an end.
  virtual void along(int /*count*/, const Lanewise<Ray>& /*rays*/,
                     Lanewise<Arrival>& /*out*/) const {}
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
