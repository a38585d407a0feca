// Light from infinitely far away: a gradient from the ground to the sky, or a panorama.

#include <algorithm>

#include "renderer/engine/lights/light.h"
#include "renderer/io/image/image_file.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

class Environment : public Light {
 public:
  bool hasExtent() const final { return true; }
  bool isSeenByCamera() const final { return true; }
  Arrival along(const Ray& ray) const final {
    return ray.reach < HUGE_VAL ? Arrival{} : from(ray.direction);
  }

 private:
  virtual Arrival from(Vec3 direction) const = 0;
};

/// A gradient is so smooth that sampling the BSDF serves it best, so it has no samples of its own.
class Gradient final : public Environment {
 public:
  Gradient(Color ground, Color sky) : ground_(ground), sky_(sky) {}

  bool hasSamples() const override { return false; }

 private:
  Arrival from(Vec3 direction) const override {
    return {mix(ground_, sky_, (direction.y + 1) / 2)};
  }

  Color ground_, sky_;
};

/// Longitude by latitude, with -z in the middle. Texels are sampled by their power.
class Panorama final : public Environment {
 public:
  Panorama(std::shared_ptr<const Texture> texture, Color strength, double turns)
      : texture_(std::move(texture)),
        width_(texture_->image().width()),
        height_(texture_->image().height()),
        strength_(strength),
        turns_(turns) {
    for (int y = 0; y < height_; ++y) {
      const double sine = std::sin(kPi * (y + 0.5) / height_);
      for (int x = 0; x < width_; ++x) sums_.push_back(sums_.back() + brightestNear(x, y) * sine);
    }
  }

  std::optional<LightSample> sample(Vec3 /*position*/, Vec2 random) const override {
    const double target = random.x * sums_.back();
    const size_t texel = std::ranges::upper_bound(sums_, target) - sums_.begin() - 1;
    if (texel + 1 >= sums_.size()) return std::nullopt;
    const size_t row = texel / width_, column = texel % width_;
    const double across = (target - sums_[texel]) / (sums_[texel + 1] - sums_[texel]);
    const Vec3 local = aroundZ(std::cos(kPi * (double(row) + random.y) / height_),
                               (double(column) + across) / width_ - turns_);
    const Vec3 direction = {-local.y, local.z, local.x};
    const Arrival arrival = from(direction);
    if (!(arrival.pdf > 0)) return std::nullopt;
    return LightSample{direction, HUGE_VAL, arrival.radiance / arrival.pdf, arrival.pdf};
  }

 private:
  /// Filtering spreads a texel's light over its neighbours.
  double brightestNear(int x, int y) const {
    double brightest = 0;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, height_ - 1); ++row) {
      for (int column = x + width_ - 1; column <= x + width_ + 1; ++column) {
        brightest = std::max(brightest, luminance(texture_->image().color(column % width_, row)));
      }
    }
    return brightest;
  }

  Arrival from(Vec3 direction) const override {
    const double sine = std::hypot(direction.x, direction.z);
    const double longitude = std::atan2(-direction.x, direction.z) / (2 * kPi) + turns_;
    const double u = longitude - std::floor(longitude), down = std::atan2(sine, direction.y) / kPi;
    const size_t texel = size_t(std::min(int(down * height_), height_ - 1)) * width_ +
                         std::min(int(u * width_), width_ - 1);
    const double share = (sums_[texel + 1] - sums_[texel]) / sums_.back();
    const double edge = 0.5 / height_;  // The texture must not wrap from pole to pole.
    return {max(texture_->at({u, std::clamp(1 - down, edge, 1 - edge)}), {}) * strength_,
            share > 0 && sine > 0 ? share * width_ * height_ / (2 * kPi * kPi * sine) : 0};
  }

  std::shared_ptr<const Texture> texture_;
  int width_, height_;
  Color strength_;
  double turns_;
  std::vector<double> sums_ = {0};
};

}  // namespace

std::unique_ptr<Light> makeGradientLight(Color ground, Color sky) {
  return std::make_unique<Gradient>(ground, sky);
}

std::unique_ptr<Light> makePanoramaLight(std::shared_ptr<const Texture> picture, Color strength,
                                         double turns) {
  return std::make_unique<Panorama>(std::move(picture), strength, turns);
}

}  // namespace cevian
