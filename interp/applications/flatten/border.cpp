#include "interp/applications/flatten/border.h"

#include <numbers>
#include <tuple>
#include "interp/geometry/domain_error.h"

namespace cevian {
namespace {

/// Returns distances that run from 0 at the border's first node to 1 on coming back to it.
std::vector<double> distancesAlong(const Disc& disc) {
  const size_t count = disc.border.size();
  std::vector<double> along(count + 1);
  for (size_t i = 0; i < count; ++i)
    along[i + 1] =
        along[i] + length(disc.nodes[disc.border[(i + 1) % count]] - disc.nodes[disc.border[i]]);
  const double whole = along.back();
  if (!(whole > 0)) throw DomainError("the mesh's border has no length");
  for (double& distance : along) distance /= whole;
  return along;
}

/// Chooses four of the border's nodes, by their places in it.
class CornerChoice {
 public:
  using Corners = std::array<size_t, 4>;

  CornerChoice(const Disc& disc, const std::vector<double>& along)
      : along_(along),
        count_(disc.border.size()),
        sharpness_(count_, std::numbers::pi),
        isTip_(count_) {
    std::vector<size_t> places(disc.nodes.size(), count_);
    for (size_t i = 0; i < count_; ++i) places[disc.border[i]] = i;
    for (const IndexTriangle& t : disc.triangles) {
      for (int i = 0; i < 3; ++i) {
        const size_t own = places[t[i]], next = places[t[(i + 1) % 3]];
        if (own == count_) continue;
        const Vec3 a = disc.nodes[t[(i + 1) % 3]] - disc.nodes[t[i]],
                   b = disc.nodes[t[(i + 2) % 3]] - disc.nodes[t[i]];
        sharpness_[own] -= std::atan2(length(cross(a, b)), dot(a, b));
        if (next != count_ && steps(own, next) > 1) chords_.emplace_back(own, next);
      }
    }
    std::ranges::sort(chords_, {}, [&](const auto& chord) {
      return std::pair(steps(chord.first, chord.second), chord.first);
    });
    for (const auto& [from, to] : chords_) {
      size_t place = (from + 1) % count_;
      while (place != to && !isTip_[place]) place = (place + 1) % count_;
      if (place == to) isTip_[(from + steps(from, to) / 2) % count_] = true;
    }
  }

  /// Returns the corners in the border's order.
  Corners best() const {
    constexpr int kStarts = 32;
    Corners chosen = {};
    double highest = -HUGE_VAL;
    for (int start = 0; start < kStarts; ++start) {
      Corners corners;
      corners.fill(count_);
      double score = 0;
      // The best match first, so that a tip takes the corner that is nearest to it.
      for (int round = 0; round < 4; ++round) {
        std::tuple<double, int, size_t> best = {-HUGE_VAL, 0, 0};
        for (int k = 0; k < 4; ++k) {
          for (size_t place = 0; place < count_ && corners[k] == count_; ++place) {
            const double merit = meritOf(place, (k + double(start) / kStarts) / 4);
            if (merit > std::get<0>(best) && std::ranges::count(corners, place) == 0)
              best = {merit, k, place};
          }
        }
        const auto [merit, k, place] = best;
        corners[k] = place;
        score += merit;
      }
      if (score > highest) std::tie(highest, chosen) = std::pair(score, corners);
    }
    std::ranges::sort(chosen);
    return chosen;
  }

 private:
  size_t steps(size_t from, size_t to) const { return (to + count_ - from) % count_; }

  double meritOf(size_t place, double target) const {
    const double offset = std::abs(std::remainder(along_[place] - target, 1.0));
    return (isTip_[place] ? 100 : 0) + sharpness_[place] - 80 * offset * offset;
  }

  const std::vector<double>& along_;
  size_t count_;
  std::vector<double> sharpness_;
  /// Inner edges between two of the border's nodes. What one cuts off needs a corner: a tip.
  std::vector<std::pair<size_t, size_t>> chords_;
  std::vector<bool> isTip_;
};

}  // namespace

std::vector<Vec2> placeOnCircle(const Disc& disc) {
  const std::vector<double> along = distancesAlong(disc);
  std::vector<Vec2> places(disc.nodes.size());
  for (size_t i = 0; i < disc.border.size(); ++i) {
    const double angle = 2 * std::numbers::pi * along[i];
    places[disc.border[i]] = Vec2{1 + std::cos(angle), 1 + std::sin(angle)} / 2;
  }
  return places;
}

std::vector<Vec2> placeOnSquare(const Disc& disc) {
  const size_t count = disc.border.size();
  if (count < 4) throw DomainError("a square needs a border of at least four vertices");
  const std::vector<double> along = distancesAlong(disc);
  const CornerChoice::Corners corners = CornerChoice(disc, along).best();
  const auto distanceAt = [&](size_t i) { return i < count ? along[i] : 1 + along[i - count]; };
  constexpr Vec2 kSquare[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  std::vector<Vec2> places(disc.nodes.size());
  for (int side = 0; side < 4; ++side) {
    const size_t first = corners[side], last = side < 3 ? corners[side + 1] : corners[0] + count;
    const double span = distanceAt(last) - distanceAt(first);
    for (size_t i = first; i < last; ++i) {
      const double part = span > 0 ? (distanceAt(i) - distanceAt(first)) / span : 0;
      places[disc.border[i % count]] = kSquare[side] + (kSquare[side + 1] - kSquare[side]) * part;
    }
  }
  return places;
}

Frame planeOfBorder(const Disc& disc) {
  Vec3 area;
  const Vec3 origin = disc.nodes[disc.border[0]];
  for (size_t i = 2; i < disc.border.size(); ++i)
    area += cross(disc.nodes[disc.border[i - 1]] - origin, disc.nodes[disc.border[i]] - origin);
  if (area == Vec3{}) throw DomainError("the mesh's border encloses no area");
  const Vec3 normal = area / length(area);
  if (normal.x == 0 && normal.y == 0) return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  if (normal.x == 0 && normal.z == 0) return {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}};
  if (normal.y == 0 && normal.z == 0) return {{0, 1, 0}, {0, 0, 1}, {1, 0, 0}};
  return Frame::around(normal);
}

}  // namespace cevian
