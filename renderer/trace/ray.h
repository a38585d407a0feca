#pragma once

#include <numbers>

#include "interp/math/vec.h"

namespace cevian {

struct Ray {
  Vec3 origin;
  Vec3 direction;  ///< Of unit length.
  double reach = HUGE_VAL;

  Vec3 at(double distance) const { return origin + direction * distance; }
};

inline constexpr double kPi = std::numbers::pi;

inline double radians(double degrees) {
  return degrees * (kPi / 180);
}

/// The cosine and the sine, to 1e-11. A table and a short series take half the library's time.
inline Vec2 onCircle(double turns) {
  constexpr int kSteps = 256;
  static const auto table = [] {
    std::array<Vec2, kSteps> all;
    for (int i = 0; i < kSteps; ++i)
      all[i] = {std::cos(2 * kPi * i / kSteps), std::sin(2 * kPi * i / kSteps)};
    return all;
  }();
  const auto whole = static_cast<long long>(turns * kSteps);
  const double rest = (turns * kSteps - double(whole)) * (2 * kPi / kSteps), squared = rest * rest;
  const Vec2 start = table[whole & (kSteps - 1)];
  return start * (1 - squared * (0.5 - squared * (1.0 / 24))) +
         Vec2{-start.y, start.x} * (rest * (1 - squared * (1.0 / 6 - squared * (1.0 / 120))));
}

/// The unit vector at a given cosine to the z axis, a fraction of a turn around it.
inline Vec3 aroundZ(double cosine, double turns) {
  const double sine = std::sqrt(std::max(0.0, 1 - cosine * cosine));
  const Vec2 around = onCircle(turns);
  return {sine * around.x, sine * around.y, cosine};
}

/// With the density cos / π about the normal.
inline Vec3 cosineDirection(Vec3 normal, Vec2 random) {
  return Frame::around(normal).fromLocal(aroundZ(std::sqrt(1 - random.x), random.y));
}

}  // namespace cevian
