// Whether a space is enclosed is decided as light would decide it. A walk starts on a wall and
// bounces at random, until it escapes to the sky or comes to the piece that is being tested. Unlike
// a flood fill, that does not leak through the slits that real models have.

#include "interp/geometry/solid/enclosure.h"

#include <numbers>
#include <numeric>
#include <unordered_set>

namespace cevian {
namespace {

/// Enough to tell an enclosed side from one that leaks a fifth of its walks.
constexpr int kSeedWalks = 96;
/// A space that a walk cannot cross in so many bounces is too large to be the piece's inside.
constexpr int kMostBounces = 200;
/// A wall's vote ends once the walks of one outcome lead by this many.
constexpr int kDecisiveLead = 3;
/// Walks start this share of the piece's size off a wall, so thinner spaces are not found.
constexpr double kClearance = 1e-5;
/// A wall that ends within this share of the piece's size of another divides it, as if they met.
constexpr double kTouchingShare = 5e-3;
/// Cutting by whole planes makes fragments with the square of their number.
constexpr size_t kMostFragmentsOfWall = 2000;

using ConvexPolygon = std::vector<Vec3>;

/// The least and the greatest height of the points above a triangle's plane.
Vec2 heightsOver(const TriangleCorners& plane, std::span<const Vec3> points) {
  const Vec3 normal = normalized(scaledNormal(plane));
  Vec2 ends = {HUGE_VAL, -HUGE_VAL};
  for (const Vec3 point : points) {
    const double height = dot(point - plane[0], normal);
    ends = {std::min(ends.x, height), std::max(ends.y, height)};
  }
  return ends;
}

/// Cuts off and returns the part of the polygon that is above a triangle's plane.
ConvexPolygon takeAbove(ConvexPolygon& polygon, const TriangleCorners& plane) {
  const Vec3 normal = normalized(scaledNormal(plane));
  ConvexPolygon below, above;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vec3 from = polygon[i], to = polygon[(i + 1) % polygon.size()];
    const double start = dot(from - plane[0], normal), end = dot(to - plane[0], normal);
    if (start <= 0) below.push_back(from);
    if (start >= 0) above.push_back(from);
    if (start * end < 0) above.push_back(below.emplace_back(mix(from, to, start / (start - end))));
  }
  polygon = std::move(below);
  return above;
}

class Enclosure {
 public:
  Enclosure(const Walls& walls, std::span<const uint32_t> seeds, bool isInFront)
      : walls_(walls),
        seeds_(seeds),
        piece_(walls.roles[seeds[0]].piece),
        side_(isInFront ? 1 : -1) {
    Box3 bounds;
    for (const uint32_t seed : seeds) bounds.extend(Box3::around(cornersOf(seed)));
    clearance_ = kClearance * bounds.diagonal();
    touching_ = kTouchingShare * bounds.diagonal();
  }

  /// Starts random walks from the piece's free area, and returns the share that comes back to it.
  double enclosedShare() {
    std::vector<double> areas;
    areas.reserve(seeds_.size());
    for (const uint32_t seed : seeds_)
      areas.push_back((areas.empty() ? 0 : areas.back()) + length(scaledNormal(cornersOf(seed))));
    int walks = 0, returns = 0;
    for (int i = 0; i < kSeedWalks; ++i) {
      const size_t chosen =
          std::ranges::lower_bound(areas, random() * areas.back()) - areas.begin();
      const TriangleCorners corners = cornersOf(seeds_[chosen]);
      const Vec3 normal = normalized(scaledNormal(corners)) * side_;
      const Vec3 start = pointOn(corners) + normal * clearance_;
      if (walls_.isBuried(start)) continue;
      ++walks;
      returns += comesToPiece(start, normal) ? 1 : 0;
    }
    // A piece that is all but buried has no space to speak of.
    return walks < kSeedWalks / 12 ? 0 : double(returns) / walks;
  }

  /// Spreads from the piece over the walls that bound its space.
  std::vector<WallFragment> boundary() {
    std::vector<WallFragment> fragments;
    std::vector<uint32_t> waiting(seeds_.begin(), seeds_.end());
    std::unordered_set<uint32_t> met(seeds_.begin(), seeds_.end());
    while (!waiting.empty()) {
      const uint32_t wall = waiting.back();
      waiting.pop_back();
      const size_t known = fragments.size();
      addFragmentsOf(wall, fragments);
      for (size_t i = known; i < fragments.size(); ++i) {
        walls_.search.tree().findTouching(reachOf(fragments[i].corners), [&](uint32_t other) {
          if (met.insert(other).second) waiting.push_back(other);
        });
      }
    }
    return fragments;
  }

 private:
  TriangleCorners cornersOf(uint32_t wall) const { return walls_.search.corners(wall); }
  Box3 reachOf(std::span<const Vec3> points) const {
    return Box3::around(points).grown({touching_, touching_, touching_});
  }

  /// SplitMix64, so that every platform finds the same solid.
  double random() {
    uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return double((bits ^ bits >> 31) >> 11) * 0x1p-53;
  }

  /// Picks a point away from the polygon's edges, beyond which another space may begin.
  Vec3 pointOn(std::span<const Vec3> convex) {
    Vec3 sum;
    double total = 0;
    for (const Vec3 corner : convex) {
      const double weight = 0.05 - std::log(1 - random());
      sum += (corner - convex[0]) * weight;
      total += weight;
    }
    return convex[0] + sum / total;
  }

  bool comesToPiece(Vec3 point, Vec3 normal) {
    for (int bounce = 0; bounce < kMostBounces; ++bounce) {
      const double square = random(), angle = 2 * std::numbers::pi * random();
      const Vec3 direction = Frame::around(normal).fromLocal({std::sqrt(square) * std::cos(angle),
                                                              std::sqrt(square) * std::sin(angle),
                                                              std::sqrt(1 - square)});
      const auto [wall, distance] = walls_.search.firstOnRay(point, direction);
      if (distance == HUGE_VAL) return false;
      normal = normalized(scaledNormal(cornersOf(wall)));
      const double side = dot(normal, direction) < 0 ? 1 : -1;
      if (walls_.roles[wall].piece == piece_) return side == side_;
      normal = normal * side;
      point += direction * std::max(distance - clearance_, distance / 2);
    }
    return false;
  }

  bool bordersOnSpace(const ConvexPolygon& polygon, Vec3 normal) {
    int lead = 0;
    while (std::abs(lead) < kDecisiveLead) {
      const Vec3 start = pointOn(polygon) + normal * clearance_;
      lead += !walls_.isBuried(start) && comesToPiece(start, normal) ? 1 : -1;
    }
    return lead > 0;
  }

  /// Convex pieces of a wall, none of which another piece's wall passes through.
  std::vector<ConvexPolygon> divide(uint32_t wall) const {
    const TriangleCorners own = cornersOf(wall);
    std::vector<ConvexPolygon> polygons = {{own.begin(), own.end()}};
    walls_.search.tree().findTouching(reachOf(own), [&](uint32_t other) {
      const TriangleCorners blade = cornersOf(other);
      const Vec2 reach = heightsOver(own, blade);
      if (walls_.roles[other].piece == walls_.roles[wall].piece || reach.x > touching_ ||
          reach.y < -touching_)
        return;
      for (size_t i = polygons.size(); i-- > 0 && polygons.size() < kMostFragmentsOfWall;) {
        const Vec2 heights = heightsOver(blade, polygons[i]);
        if (heights.x < -clearance_ && heights.y > clearance_ &&
            touch(reachOf(polygons[i]), Box3::around(blade)))
          polygons.push_back(takeAbove(polygons[i], blade));
      }
    });
    return polygons;
  }

  void addFragmentsOf(uint32_t wall, std::vector<WallFragment>& fragments) {
    const Vec3 normal = normalized(scaledNormal(cornersOf(wall)));
    if (normal == Vec3{}) return;
    const bool isSeed = walls_.roles[wall].piece == piece_;
    for (const ConvexPolygon& polygon : divide(wall)) {
      const bool isFront = (!isSeed || side_ > 0) && bordersOnSpace(polygon, normal);
      const bool isBack =
          (isSeed ? side_ < 0 : !walls_.roles[wall].isOfSolid) && bordersOnSpace(polygon, -normal);
      // A sheet with the space on both its sides stands within it.
      for (size_t i = 2; i < polygon.size() && isFront != isBack; ++i) {
        fragments.push_back(
            {{polygon[0], polygon[isBack ? i - 1 : i], polygon[isBack ? i : i - 1]}, wall});
      }
    }
  }

  const Walls& walls_;
  std::span<const uint32_t> seeds_;
  uint32_t piece_;
  double side_, clearance_, touching_;
  uint64_t state_ = 0;
};

}  // namespace

std::vector<WallFragment> findEnclosure(const Walls& walls, std::span<const uint32_t> seeds,
                                        bool isInFront, double leastShare) {
  Enclosure enclosure(walls, seeds, isInFront);
  return enclosure.enclosedShare() >= leastShare ? enclosure.boundary()
                                                 : std::vector<WallFragment>();
}

}  // namespace cevian
