#pragma once

#include <numbers>

#include "interp/math/vec.h"

namespace cevian {

inline constexpr double kPi = std::numbers::pi;

inline double radians(double degrees) {
  return degrees * (kPi / 180);
}

/// The unit vector at a given cosine to the z axis, a fraction of a turn around it.
inline Vec3 aroundZ(double cosine, double turns) {
  const double sine = std::sqrt(std::max(0.0, 1 - cosine * cosine));
  return {sine * std::cos(2 * kPi * turns), sine * std::sin(2 * kPi * turns), cosine};
}

/// With the density cos / π about the normal.
inline Vec3 cosineDirection(Vec3 normal, Vec2 random) {
  return Frame::around(normal).fromLocal(aroundZ(std::sqrt(1 - random.x), random.y));
}

}  // namespace cevian
