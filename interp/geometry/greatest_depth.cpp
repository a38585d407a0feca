// The depth is the least of many distances, and has its peaks on ridges where several are equal. A
// climb therefore takes Newton's steps on a soft minimum of the distances from the triangles that
// it has met, and makes that minimum ever harder.

#include "interp/geometry/distances.h"

#include <algorithm>
#include <utility>

namespace cevian {
namespace {

/// Chords are shot from so many places, spread by area, which finds thin limbs. So many more places
/// are spread through the bounds, which finds corners. Climbs start from the deepest few.
constexpr size_t kChords = 64, kScattered = 256, kClimbs = 4;
/// The softness starts and ends at these shares of the depth. The second is about the last error.
constexpr double kFirstSoftness = 0.05, kLastSoftness = 1e-6;
/// A climb that still gains after so many steps at one softness moves on to the next.
constexpr int kMostSteps = 12;

struct Peak {
  Vec3 place;
  double depth;
};

class Climb {
 public:
  Climb(const TriangleSearch& surface, Peak start) : surface_(surface), best_(start) {
    meet(start.place);
  }

  double run() && {
    Vec3 place = best_.place;
    for (double share = kFirstSoftness; share >= kLastSoftness; share /= 4) {
      softness_ = share * best_.depth;
      for (int steps = 0; steps < kMostSteps; ++steps) {
        const Vec3 next = stepFrom(place);
        // A triangle that was not known changes the slopes, so the step is taken again.
        if (meet(next)) continue;
        const bool hasArrived = softDepthAt(next) - softDepthAt(place) < 0.01 * softness_;
        place = next;
        if (hasArrived) break;
      }
    }
    return best_.depth;
  }

 private:
  /// Returns whether the nearest triangle is a new one that matters.
  bool meet(Vec3 place) {
    const double known = leastDistance(place);
    const auto [triangle, depth] = surface_.nearestWithin(place, known);
    if (depth > best_.depth) best_ = {place, depth};
    if (triangle >= surface_.size() || std::ranges::count(met_, triangle) > 0) return false;
    met_.push_back(triangle);
    return known - depth > softness_;
  }

  double distanceFrom(uint32_t triangle, Vec3 place) const {
    return length(place - surface_.nearestOn(triangle, place));
  }

  double leastDistance(Vec3 place) const {
    double least = HUGE_VAL;
    for (const uint32_t triangle : met_) least = std::min(least, distanceFrom(triangle, place));
    return least;
  }

  double softDepthAt(Vec3 place) const {
    const double least = leastDistance(place);
    double sum = 0;
    for (const uint32_t triangle : met_)
      sum += std::exp((least - distanceFrom(triangle, place)) / softness_);
    return least - softness_ * std::log(sum);
  }

  Vec3 stepFrom(Vec3 place) const {
    const double least = leastDistance(place);
    double sum = 0;
    Vec3 slope, rows[3];
    for (const uint32_t triangle : met_) {
      const Vec3 offset = place - surface_.nearestOn(triangle, place),
                 direction = normalized(offset);
      const double weight = std::exp((least - length(offset)) / softness_);
      sum += weight;
      slope += direction * weight;
      for (int i = 0; i < 3; ++i) rows[i] += direction * (weight * direction[i]);
    }
    slope = slope / sum;
    // The damping keeps a step along a straight ridge within half the depth, and so inside.
    const double damping = 2 * length(slope) / least + 1e-6 / softness_;
    for (int i = 0; i < 3; ++i)
      rows[i] = (rows[i] / sum - slope * slope[i]) / softness_ +
                Vec3{double(i == 0), double(i == 1), double(i == 2)} * damping;
    Vec3 step = (cross(rows[1], rows[2]) * slope.x + cross(rows[2], rows[0]) * slope.y +
                 cross(rows[0], rows[1]) * slope.z) /
                dot(rows[0], cross(rows[1], rows[2]));
    for (const double before = softDepthAt(place); length(step) > 0.01 * softness_;
         step = step / 2) {
      if (length(step) < 0.6 * least && softDepthAt(place + step) > before) return place + step;
      if (!isFinite(step)) break;
    }
    return place;
  }

  const TriangleSearch& surface_;
  Peak best_;
  double softness_ = 0;
  std::vector<uint32_t> met_;
};

/// The deepest come first. Chords leave the surface at right angles, and give their middles.
std::vector<Peak> placesToStart(const TriangleSearch& surface, const InsideTest& inside) {
  std::vector<double> areas = {0};
  for (size_t t = 0; t < surface.size(); ++t)
    areas.push_back(areas.back() + length(scaledNormal(surface.corners(t))));
  std::vector<Peak> middles;
  const auto consider = [&](Vec3 place) {
    if (isFinite(place) && inside.contains(place))
      middles.push_back({place, surface.nearestWithin(place, HUGE_VAL).cost});
  };
  for (size_t i = 1; i <= kScattered; ++i) {
    const auto shareFor = [&](double prime) { return std::fmod(double(i) * std::sqrt(prime), 1); };
    consider(inside.bounds().low +
             inside.bounds().size() * Vec3{shareFor(2), shareFor(3), shareFor(5)});
  }
  for (size_t chord = 0, last = SIZE_MAX; chord < kChords; ++chord) {
    const double area = areas.back() * (double(chord) + 0.5) / kChords;
    const size_t t =
        std::min<size_t>(std::ranges::upper_bound(areas, area) - areas.begin(), surface.size()) - 1;
    if (std::exchange(last, t) == t) continue;
    const auto [a, b, c] = surface.corners(t);
    const Vec3 inwards = normalized(cross(c - a, b - a));
    const Vec3 start = (a + b + c) / 3 +
                       inwards * (1e-9 * inside.bounds().diagonal() + inside.bounds().rounding());
    consider(start + inwards * (surface.firstOnRay(start, inwards).cost / 2));
  }
  std::ranges::stable_sort(middles, std::greater(), &Peak::depth);
  return middles;
}

}  // namespace

double greatestDepth(const TriangleSearch& surface, const InsideTest& inside) {
  std::vector<Peak> starts;
  double greatest = 0;
  for (const Peak& middle : placesToStart(surface, inside)) {
    const auto isNear = [&](const Peak& start) {
      return length(start.place - middle.place) < start.depth;
    };
    if (starts.size() == kClimbs || !(middle.depth > 0) || std::ranges::any_of(starts, isNear))
      continue;
    greatest = std::max(greatest, Climb(surface, starts.emplace_back(middle)).run());
  }
  return greatest;
}

}  // namespace cevian
