#pragma once

#include <numbers>

#include "interp/math/vec.h"

namespace cevian {

struct Ray {
  Vec3 origin;
  Vec3 direction;           ///< Of unit length.
  double reach = HUGE_VAL;  ///< In a batch, 0 marks a lane without a ray.

  Vec3 at(double distance) const { return origin + direction * distance; }
};

inline constexpr double kPi = std::numbers::pi;

inline double radians(double degrees) {
  return degrees * (kPi / 180);
}

/// The cosine and the sine, to 1e-10. Unlike the library's, they can be found in vector lanes.
inline Vec2 onCircle(double turns) {
  // Taylor's series give a quarter of the angle, which is then doubled twice.
  const double x = (turns - std::floor(turns + 0.5)) * (kPi / 2), squared = x * x;
  const auto term = [&](int power, double rest) {
    return 1 - squared * (1.0 / (power * (power - 1))) * rest;
  };
  const auto doubled = [](Vec2 a) { return Vec2{a.x * a.x - a.y * a.y, 2 * a.x * a.y}; };
  return doubled(doubled({term(2, term(4, term(6, term(8, term(10, term(12, 1)))))),
                          x * term(3, term(5, term(7, term(9, term(11, 1)))))}));
}

/// The unit vector at a given cosine to the z axis, a fraction of a turn around it.
inline Vec3 aroundZ(double cosine, double turns) {
  const double sine = std::sqrt(std::max(0.0, 1 - cosine * cosine));
  const Vec2 around = onCircle(turns);
  return {sine * around.x, sine * around.y, cosine};
}

inline double cosineDensity(Vec3 normal, Vec3 direction) {
  return std::max(0.0, dot(normal, direction)) * (1 / kPi);
}

/// Maps the unit square evenly onto the unit disc, with little distortion (Shirley and Chiu 1997).
inline Vec2 onDisc(Vec2 random) {
  const Vec2 square = random * 2 - Vec2{1, 1};
  const bool isWide = std::abs(square.x) > std::abs(square.y);
  const double radius = isWide ? square.x : square.y, other = isWide ? square.y : square.x;
  const double turns = radius != 0 ? other / (8 * radius) : 0;
  return onCircle(isWide ? turns : 0.25 - turns) * radius;
}

/// Evenly over the directions whose cosine to the z axis is at most `depth` below 1.
inline Vec3 onCap(double depth, Vec2 random) {
  const Vec2 disc = onDisc(random);
  const double drop = depth * dot(disc, disc),
               stretch = std::sqrt(std::max(0.0, depth * (2 - drop)));
  return {disc.x * stretch, disc.y * stretch, 1 - drop};
}

/// With the density of cosineDensity().
inline Vec3 cosineDirection(Vec3 normal, Vec2 random) {
  const Vec2 disc = onDisc(random);
  return Frame::around(normal).fromLocal(
      {disc.x, disc.y, std::sqrt(std::max(0.0, 1 - dot(disc, disc)))});
}

}  // namespace cevian
