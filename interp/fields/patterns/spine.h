#pragma once

#include "interp/fields/patterns/pattern.h"
#include "interp/fields/patterns/picture.h"

namespace cevian::patterns {

/// The centre of a surface's area, and how that spreads about it.
class Spread {
 public:
  explicit Spread(const TriangleSearch& surface);

  /// The variance along a unit vector.
  double along(Vec3 way) const { return dot(way, times(way)); }
  /// The direction of the most variance, across the unit vector `without` unless that is zero. Of
  /// about equal ones, as in a ball, it takes the first of `favourites`.
  Vec3 longest(const std::array<Vec3, 3>& favourites, Vec3 without = {}) const;

  Vec3 center;

 private:
  Vec3 times(Vec3 v) const { return {dot(rows_[0], v), dot(rows_[1], v), dot(rows_[2], v)}; }

  std::array<Vec3, 3> rows_ = {};
};

inline constexpr Vec3 kAlongX = {1, 0, 0}, kAlongY = {0, 1, 0}, kAlongZ = {0, 0, 1};

/// An outline by its distance from a centre, in each of many directions.
class Star {
 public:
  static constexpr int kRays = 128;

  /// A direction as a number of rays, from 0 to kRays.
  static double rayOf(Vec2 way);
  static Vec2 wayOf(int ray);

  /// Takes in a piece of the outline. Along each ray, the farthest counts.
  void add(Vec2 from, Vec2 to);
  double radiusAt(double ray) const {
    const int before = int(ray);
    return mix<double>(radii_[before % kRays], radii_[(before + 1) % kRays], ray - before);
  }

 private:
  std::array<float, kRays> radii_ = {};
};

/// A part as a stack of cross-sections along its axis, which follows an arc if the part is bent.
class Spine {
 public:
  struct Place {
    double along;  ///< From 0 at one end to 1 at the other.
    /// Towards the frame's tangent and bitangent, stretched so that the widest section is round.
    /// It is a unit vector.
    Vec2 way;
    double ray;         ///< The same, for a Star.
    double reach;       ///< From 0 in the middle of the section to 1 on its outline.
    Vec3 axis, around;  ///< In space, the unit vectors along the spine and around it.
  };

  /// The frame's normal is the axis.
  Spine(const TriangleSearch& surface, const Spread& spread, const Frame& frame);

  Place placeOf(Vec3 point) const;

 private:
  struct Station {
    Vec2 center;
    Star outline;
  };

  void findBend(const TriangleSearch& surface, const Spread& spread);
  /// The point's coordinates in the frame, once the part is bent straight.
  Vec3 straightened(Vec3 point, Vec3* axis = nullptr) const;
  /// Stations crowd towards the ends, where a round part narrows fastest.
  double stationOf(double along) const;

  Frame frame_;
  Vec3 center_;
  /// The arc's centre lies so far from `center_`, along the unit vector `inwards_` of the frame's
  /// plane. That is zero for a straight part.
  double bendOffset_ = 0, bendRadius_ = 0;
  Vec2 inwards_;
  double low_ = HUGE_VAL, high_ = -HUGE_VAL;
  Vec2 squeeze_ = {1, 1};
  std::vector<Station> stations_;
};

}  // namespace cevian::patterns
