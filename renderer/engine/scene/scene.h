// This folder holds a scene, and the objects that it is made of.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "renderer/engine/lights/light.h"
#include "renderer/engine/scene/geometry.h"
#include "renderer/engine/scene/media.h"
#include "renderer/io/image/tone.h"

namespace cevian {

inline constexpr int kMostSamples = 1 << 20;

enum class Aov { kNormal, kPosition, kAlbedo, kUv, kDepth };

struct ImageSettings {
  int width = 800, height = 600, samples = 16, seed = 0;
  /// If above 0, a pixel stops short of `samples` once its noise is down to this. See Film.
  double noise = 0;
  Tone tone = {};
  std::vector<Aov> aovs;
  /// The variance is an extra output too, but comes from all samples and not from one ray.
  bool hasVariance = false;
  /// What the camera sees past all objects, in place of the environment.
  std::optional<Color> background;
  bool isTransparent = false;
};

struct IntegratorSettings {
  /// Whether light is followed on after a diffuse bounce.
  bool isPathTraced = false;
  int maxBounces = 16;
  /// The most that light from a second or later bounce adds to a sample.
  double clamp = HUGE_VAL;
};

struct Camera {
  Vec3 position;
  Frame frame;  ///< Right, up and backwards.
  /// Half the film's width and height: at a distance of 1, or in the scene if orthographic.
  Vec2 halfFilm;
  bool isOrthographic = false;

  /// `film` runs from (0, 0) at the top left to (1, 1).
  Ray rayThrough(Vec2 film) const {
    const Vec2 place = {(2 * film.x - 1) * halfFilm.x, (1 - 2 * film.y) * halfFilm.y};
    const Vec3 across = frame.fromLocal({place.x, place.y, 0});
    const Vec3 shift = across * int(isOrthographic);
    return {position + shift, normalized(across - shift - frame.normal)};
  }
  /// How wide the view is at a point's distance.
  double viewWidthAt(Vec3 point) const {
    return 2 * halfFilm.x * (isOrthographic ? 1 : length(point - position));
  }
  double depthOf(Vec3 point) const { return dot(position - point, frame.normal); }
};

struct Scene {
  /// Colours the points whose paint is batched, for a picture with so many samples in each pixel.
  void paintBatches(std::span<SurfacePoint> points, int samples) const {
    // A cap's grid has up to four nodes for each pixel.
    constexpr int kLeastSharingSamples = 8;
    geometry->paintBatches(
        points, [&](Vec3 point) { return camera.viewWidthAt(point) / image.width; },
        samples >= kLeastSharingSamples);
  }

  ImageSettings image;
  IntegratorSettings integrator;
  Camera camera;
  std::vector<std::unique_ptr<Light>> lights;
  std::unique_ptr<const Geometry> geometry;
  Media media;
  std::vector<std::shared_ptr<CurvesField>> curvesFields;  ///< Those that surfaces use.
};

}  // namespace cevian
