// Light from a picture of longitude by latitude, with -z in the middle.
//
// The picture is divided into squares of about even brightness, which are lined up along Hilbert's
// curve. One stratified number then picks among them, so that each of a pixel's samples has a
// compact patch of the sky to itself, and all patches have the same power.

#include "renderer/engine/lights/light.h"
#include "renderer/io/image/image_file.h"

namespace cevian {
namespace {

/// Scattered rays find what is dimmer than about so many times the mean, and the light's own
/// samples are spent on the rest (after Karlík et al. 2019).
constexpr double kDimInMeans = 2;
/// A square is divided if the root mean square of its power exceeds the mean by more than this
/// share of the whole picture's, as that excess is what it adds to the noise.
constexpr double kMostUnevenness = 1e-6;
/// A sun may be a single texel. One with more than this share of the power is divided further.
constexpr double kMostShareOfSquare = 1.0 / 4096;

/// The angle of a point about the origin, in turns, to 1e-7. It can be found in vector lanes.
double turnsOf(double x, double y) {
  const double low = std::min(std::abs(x), std::abs(y)), high = std::max(std::abs(x), std::abs(y));
  // The series converges quickly within a sixteenth of a turn of the axis or of the diagonal.
  const bool isSteep = low > high * (std::numbers::sqrt2 - 1);
  const double t = (isSteep ? low - high : low) / std::max(isSteep ? low + high : high, 1e-300);
  const auto term = [&](int power, double rest) { return 1.0 / power - t * t * rest; };
  const double series = term(1, term(3, term(5, term(7, term(9, term(11, term(13, 0)))))));
  const double eighth = t * series * (0.5 / kPi) + (isSteep ? 0.125 : 0);
  const double quarter = std::abs(y) > std::abs(x) ? 0.25 - eighth : eighth;
  return std::copysign(x < 0 ? 0.5 - quarter : quarter, y);
}

class Panorama final : public Light {
 public:
  Panorama(std::shared_ptr<const Texture> texture, Color strength, double turns)
      : texture_(std::move(texture)),
        texels_(texture_->texels()),
        size_{double(texels_.width), double(texels_.height)},
        strength_(strength),
        turns_(turns) {
    texels_.wraps[1] = Wrap::kClamp;
    dim_ = kDimInMeans * meanOf([](double light) { return light; });
    if (!(dim_ > 0)) return;
    meanPower_ = meanOf([&](double light) { return powerOf(light); });
    // The bilinear patches of the texels begin at -1, past the pole.
    const double side = std::bit_ceil(unsigned(std::max(texels_.width, texels_.height + 1)));
    divide({0, -1}, {side, 0}, {0, side});
    for (size_t i = 0; i < squares_.size(); ++i) {
      while (double(guide_.size()) < squares_[i].end / total() * double(squares_.size()))
        guide_.push_back(i);
    }
  }

  bool hasSamples() const override { return !guide_.empty(); }
  Extent extent() const override { return Extent::kPastObjects; }
  bool isSeenByCamera() const override { return true; }

  void sample(int count, const Lanewise<Vec3>& /*positions*/, const Lanewise<Vec2>& randoms,
              Lanewise<Vec3>& directions, Lanewise<Arrival>& out) const override {
    Lanewise<Vec3> picks;
    for (int i = 0; i < count; ++i) picks.set(i, pick(randoms[i]));
    for (int i = 0; i < count; ++i) out.set(i, {lightAt({picks[i].x, picks[i].y})});
    forEachLane(count, [&](int i) {
      const auto [x, y, area] = picks[i];
      const Vec2 around = onCircle((x + 0.5) / size_.x - turns_),
                 down = onCircle((y + 0.5) / (2 * size_.y));
      const Arrival arrival = arrivalOf(out[i].radiance);
      const double angle = std::max(0.0, down.y) * area * (2 * kPi * kPi / (size_.x * size_.y));
      directions.set(i, {-down.y * around.y, down.x, down.y * around.x});
      out.set(i, {arrival.radiance * angle, arrival.density});
    });
  }

  void along(int count, const Lanewise<Ray>& rays, Lanewise<Arrival>& out) const override {
    Lanewise<Vec2> places;
    forEachLane(count, [&](int i) {
      const auto [x, y, z] = rays[i].direction;
      const double u = turnsOf(z, -x) + turns_, down = 2 * turnsOf(y, std::sqrt(x * x + z * z));
      places.set(i, {(u - std::floor(u)) * size_.x - 0.5, down * size_.y - 0.5});
    });
    for (int i = 0; i < count; ++i)
      out.set(i, {rays[i].reach == HUGE_VAL ? lightAt(places[i]) : Color{}});
    forEachLane(count, [&](int i) { out.set(i, arrivalOf(out[i].radiance)); });
  }

 private:
  struct Square {
    double end;  ///< The power of all squares up to and with this one.
    float x, y, side;
  };

  /// Integrals over a square of the picture, in texels.
  struct Moments {
    double power = 0, squared = 0;
  };

  Color lightAt(Vec2 place) const { return max(texels_.atPlace(place), {}); }
  double sineAt(double y) const { return std::max(0.0, onCircle((y + 0.5) / (2 * size_.y)).y); }
  /// How densely samples should fall on this luminance, up to a factor. See kDimInMeans.
  double powerOf(double light) const { return light * light / (light + dim_); }
  double total() const { return squares_.empty() ? 0 : squares_.back().end; }

  /// Over the sphere, of a function of the luminance.
  template <class Function>
  double meanOf(const Function& function) const {
    double sum = 0;
    for (int y = 0; y < texels_.height; ++y) {
      const double share = sineAt(y) * kPi / (2 * size_.x * size_.y);
      for (int x = 0; x < texels_.width; ++x)
        sum += share * function(luminance(max(texture_->image().color(x, y), {})));
    }
    return sum;
  }

  Arrival arrivalOf(Color light) const {
    const double density = powerOf(luminance(light)) / (4 * kPi * meanPower_);
    return {light * strength_, density > 0 ? density : 0};
  }

  /// Adds the squares within one, which the curve enters at `corner` and leaves at `corner + on`.
  Moments divide(Vec2 corner, Vec2 on, Vec2 across) {
    const Vec2 low = min(corner, corner + on + across);
    if (low.x >= size_.x || low.y >= size_.y) return {};
    const double side = std::abs(on.x + on.y), area = side * side, start = total();
    const double whole = meanPower_ * 2 * size_.x * size_.y / kPi;
    const size_t first = squares_.size();
    Moments sum;
    if (side <= 1) {
      // A patch that reaches past a pole still has light on this side of it.
      const double y = std::clamp(low.y + side / 2, -0.25, size_.y - 0.75);
      double light = luminance(lightAt({low.x + side / 2, y}));
      // Beside a negative texel, its middle may be black while its corners are not.
      for (int i = 0; i < 4 && hasNegatives_; ++i)
        light =
            std::max(light, luminance(lightAt(low + Vec2{side * (i % 2), side * (i >> 1)})) / 4);
      const double power = powerOf(light) * sineAt(y);
      sum = {power * area, power * power * area};
    }
    if (side > 1 || sum.power > kMostShareOfSquare * whole) {
      const Vec2 a = on / 2, b = across / 2;
      sum = {};
      for (const Moments part :
           {divide(corner, b, a), divide(corner + b, a, b), divide(corner + a + b, a, b),
            divide(corner + on + b, b * -1, a * -1)})
        sum = {sum.power + part.power, sum.squared + part.squared};
      const bool isInside = low.x + side <= size_.x && low.y + side <= size_.y;
      if (!isInside || std::sqrt(sum.squared * area) - sum.power > kMostUnevenness * whole)
        return sum;
      squares_.resize(first);
    }
    // The root of the mean square is the density with the least variance.
    if (sum.power > 0) {
      squares_.push_back(
          {start + std::sqrt(sum.squared * area), float(low.x), float(low.y), float(side)});
    }
    return sum;
  }

  /// A place in the picture, and one over its density in texels.
  Vec3 pick(Vec2 random) const {
    const double target = random.x * total();
    size_t index = guide_[size_t(random.x * double(squares_.size()))];
    while (squares_[index].end <= target) ++index;
    const auto [end, x, y, side] = squares_[index];
    const double start = index > 0 ? squares_[index - 1].end : 0, perPower = side / (end - start);
    return {x + (target - start) * perPower, y + random.y * side, side * perPower * total()};
  }

  std::shared_ptr<const Texture> texture_;
  Texels texels_;
  Vec2 size_;
  Color strength_;
  double turns_;
  bool hasNegatives_ = std::ranges::min(texture_->image().samples()) < 0;
  double dim_ = 0, meanPower_ = 0;
  std::vector<Square> squares_;
  /// For each of as many even steps of the power, the square in which that step begins.
  std::vector<uint32_t> guide_;
};

}  // namespace

std::unique_ptr<Light> makePanoramaLight(std::shared_ptr<const Texture> picture, Color strength,
                                         double turns) {
  return std::make_unique<Panorama>(std::move(picture), strength, turns);
}

}  // namespace cevian
