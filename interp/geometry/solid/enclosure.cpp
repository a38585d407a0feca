// Whether a space is enclosed is decided as light would decide it. A walk starts on a wall and
// bounces at random, until it escapes to the sky or comes to the piece that is being tested. Unlike
// a flood fill, that does not leak through the slits that real models have.

#include "interp/geometry/solid/enclosure.h"

#include <set>
#include <unordered_map>
#include <unordered_set>

#include "interp/geometry/repair/scatter.h"

namespace cevian {
namespace {

/// Enough to tell an enclosed side from one that leaks a fifth of its walks.
constexpr int kSeedWalks = 96, kFewWalks = 24;
/// A space that a walk cannot cross in so many bounces is too large to be the piece's inside.
constexpr int kMostBounces = 64;
/// A walk from a wall is in another space if it takes this many times as long as the piece's own.
constexpr double kPatience = 8;
/// A wall's vote ends once the walks of one outcome lead by this many.
constexpr int kDecisiveLead = 3;
/// Walks start this share of the piece's size off a wall, so thinner spaces are not found.
constexpr double kClearance = 1e-5;
/// A space that is thinner than this share of the piece's size, as under a label, is not filled.
constexpr double kFilmShare = 2e-3;
/// A wall that ends within this share of the piece's size of another divides it, as if they met.
constexpr double kTouchingShare = 5e-3;
/// Speed only. A wall below this share of the piece's size, which no other piece comes near, takes
/// a neighbour's vote.
constexpr double kFineShare = 0.03;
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

/// Whether the points all lie more than `margin` beyond one side of the polygon.
bool isBeside(const ConvexPolygon& polygon, Vec3 normal, std::span<const Vec3> points,
              double margin) {
  for (Vec3 from = polygon.back(); const Vec3 to : polygon) {
    const Vec3 away = normalized(cross(to - from, normal));
    if (std::ranges::all_of(points, [&](Vec3 p) { return dot(p - from, away) > margin; }))
      return true;
    from = to;
  }
  return false;
}

class Enclosure {
 public:
  Enclosure(const Walls& walls, std::span<const uint32_t> seeds, bool isInFront, size_t mostSteps)
      : walls_(walls),
        seeds_(seeds),
        mostSteps_(mostSteps),
        piece_(walls.roles[seeds[0]].piece),
        side_(isInFront ? 1 : -1) {
    Box3 bounds;
    for (const uint32_t seed : seeds) bounds.extend(Box3::around(cornersOf(seed)));
    clearance_ = kClearance * bounds.diagonal();
    film_ = kFilmShare * bounds.diagonal();
    fine_ = kFineShare * bounds.diagonal();
    touching_ = kTouchingShare * bounds.diagonal();
    standsOnGround_ = bounds.low.y < walls.ground + touching_;
  }

  size_t steps() const { return steps_; }

  /// Starts random walks from the piece's free area, and counts those that come back to it.
  bool obeys(const EnclosureRule& rule) {
    std::vector<double> areas;
    areas.reserve(seeds_.size());
    for (const uint32_t seed : seeds_)
      areas.push_back((areas.empty() ? 0 : areas.back()) + length(scaledNormal(cornersOf(seed))));
    int walks = 0, lost = 0;
    for (int i = 0; i < kSeedWalks; ++i) {
      // Most pieces are plainly buried or plainly open, which a few walks show.
      if (i >= kFewWalks && (walks == 0 || 2 * lost > walks)) return false;
      const size_t chosen =
          std::ranges::lower_bound(areas, scatter_.share() * areas.back()) - areas.begin();
      const TriangleCorners corners = cornersOf(seeds_[chosen]);
      const Vec3 normal = normalized(scaledNormal(corners)) * side_;
      const Vec3 start = scatter_.pointOn(corners) + normal * clearance_;
      ++steps_;
      if (walls_.isBuried(start) || walls_.search.firstOnRay(start, normal).cost < film_) continue;
      ++walks;
      if (!comesToPiece(start, normal) && ++lost > (1 - rule.leastEnclosedShare) * kSeedWalks)
        return false;
    }
    mostBounces_ = int(kPatience * double(steps_ - kSeedWalks) / walks);
    return walks >= rule.leastFreeShare * kSeedWalks &&
           lost <= (1 - rule.leastEnclosedShare) * walks;
  }

  /// Spreads from the piece over the walls that bound its space.
  std::vector<WallFragment> boundary() {
    std::vector<WallFragment> fragments;
    std::vector<uint32_t> waiting(seeds_.begin(), seeds_.end());
    std::unordered_set<uint32_t> met(seeds_.begin(), seeds_.end());
    while (!waiting.empty()) {
      if (steps_ > mostSteps_) return {};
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
  /// Which sides of a wall border on the space.
  struct Sides {
    bool isFront, isBack;
  };

  TriangleCorners cornersOf(uint32_t wall) const { return walls_.search.corners(wall); }
  Box3 reachOf(std::span<const Vec3> points) const {
    return Box3::around(points).grown({touching_, touching_, touching_});
  }

  bool comesToPiece(Vec3 point, Vec3 normal) {
    for (int bounce = 0; bounce < mostBounces_; ++bounce) {
      ++steps_;
      const Vec3 direction = scatter_.directionFrom(normal);
      const auto [wall, distance] = walls_.search.firstOnRay(point, direction);
      if (distance == HUGE_VAL) {
        const double height = point.y - walls_.ground;
        if (!standsOnGround_ || direction.y >= 0 || height <= 0) return false;
        point += direction * (std::max(height - clearance_, height / 2) / -direction.y);
        normal = {0, 1, 0};
        continue;
      }
      normal = normalized(scaledNormal(cornersOf(wall)));
      const double side = dot(normal, direction) < 0 ? 1 : -1;
      if (walls_.roles[wall].piece == piece_) return side == side_;
      if (const auto known = votes_.find(wall); known != votes_.end())
        return side > 0 ? known->second.isFront : known->second.isBack;
      normal = normal * side;
      point += direction * std::max(distance - clearance_, distance / 2);
    }
    return false;
  }

  bool bordersOnSpace(const ConvexPolygon& polygon, Vec3 normal) {
    ++steps_;
    int lead = 0;
    while (std::abs(lead) < kDecisiveLead) {
      const Vec3 start = scatter_.pointOn(polygon) + normal * clearance_;
      lead += !walls_.isBuried(start) && comesToPiece(start, normal) ? 1 : -1;
    }
    return lead > 0;
  }

  /// Convex pieces of a wall, none of which another piece's wall passes through.
  std::vector<ConvexPolygon> divide(uint32_t wall, std::span<const uint32_t> near) const {
    const TriangleCorners own = cornersOf(wall);
    const Vec3 normal = normalized(scaledNormal(own));
    // The fewer blades, the better. So one that stops short cuts only if none of its piece gets
    // there.
    std::vector<std::pair<uint32_t, bool>> blades;
    std::set<uint32_t> crossingPieces;
    for (const uint32_t other : near) {
      const uint32_t piece = walls_.roles[other].piece;
      if (piece == walls_.roles[wall].piece) continue;
      const Vec2 reach = heightsOver(own, cornersOf(other));
      if (reach.x > touching_ || reach.y < -touching_) continue;
      const bool crosses = reach.x < clearance_ && reach.y > -clearance_;
      blades.emplace_back(other, crosses);
      if (crosses) crossingPieces.insert(piece);
    }
    std::vector<ConvexPolygon> polygons = {{own.begin(), own.end()}};
    for (const auto& [other, crosses] : blades) {
      if (!crosses && crossingPieces.contains(walls_.roles[other].piece)) continue;
      const TriangleCorners blade = cornersOf(other);
      for (size_t i = polygons.size(); i-- > 0 && polygons.size() < kMostFragmentsOfWall;) {
        if (!touch(reachOf(polygons[i]), Box3::around(blade))) continue;
        const Vec2 heights = heightsOver(blade, polygons[i]);
        if (heights.x < -clearance_ && heights.y > clearance_ &&
            !isBeside(polygons[i], normal, blade, crosses ? clearance_ : touching_))
          polygons.push_back(takeAbove(polygons[i], blade));
      }
    }
    return polygons;
  }

  void addFragmentsOf(uint32_t wall, std::vector<WallFragment>& fragments) {
    const Vec3 normal = normalized(scaledNormal(cornersOf(wall)));
    if (normal == Vec3{}) return;
    const TriangleCorners own = cornersOf(wall);
    const Walls::Role role = walls_.roles[wall];
    std::vector<uint32_t> near;
    walls_.search.tree().findTouching(reachOf(own), [&](uint32_t other) { near.push_back(other); });
    const bool isFine =
        Box3::around(own).diagonal() < fine_ && std::ranges::all_of(near, [&](uint32_t other) {
          return walls_.roles[other].piece == role.piece;
        });
    const auto voter = std::ranges::find_if(near, [&](uint32_t other) {
      const TriangleCorners corners = cornersOf(other);
      return isFine && std::ranges::find_first_of(corners, own) != corners.end() &&
             votes_.contains(other);
    });
    const std::vector<ConvexPolygon> polygons = divide(wall, near);
    const auto vote = [&](const ConvexPolygon& polygon) {
      if (voter != near.end()) return votes_[*voter];
      const bool isSeed = role.piece == piece_;
      const Sides sides = {
          (!isSeed || side_ > 0) && bordersOnSpace(polygon, normal),
          (isSeed ? side_ < 0 : !role.isOfSolid) && bordersOnSpace(polygon, -normal)};
      return polygons.size() == 1 ? votes_[wall] = sides : sides;
    };
    for (const ConvexPolygon& polygon : polygons) {
      const auto [isFront, isBack] = vote(polygon);
      // A sheet with the space on both its sides stands within it.
      for (size_t i = 2; i < polygon.size() && isFront != isBack; ++i) {
        fragments.push_back(
            {{polygon[0], polygon[isBack ? i - 1 : i], polygon[isBack ? i : i - 1]}, wall});
      }
    }
  }

  const Walls& walls_;
  std::span<const uint32_t> seeds_;
  size_t mostSteps_, steps_ = 0;
  int mostBounces_ = kMostBounces;
  uint32_t piece_;
  bool standsOnGround_;
  double side_, clearance_, film_, fine_, touching_;
  std::unordered_map<uint32_t, Sides> votes_;  ///< Of walls that are not divided.
  RayScatter scatter_;
};

}  // namespace

std::vector<WallFragment> findEnclosure(const Walls& walls, std::span<const uint32_t> seeds,
                                        const EnclosureRule& rule, size_t& steps) {
  Enclosure enclosure(walls, seeds, rule.isInFront, steps - steps / 4);
  std::vector<WallFragment> boundary;
  if (steps > 0 && enclosure.obeys(rule)) boundary = enclosure.boundary();
  steps -= std::min(steps, enclosure.steps());
  return boundary;
}

}  // namespace cevian
