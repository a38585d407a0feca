#include <numbers>
#include <tuple>
#include "interp/applications/flatten/disc.h"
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

/// How well each of the border's nodes suits a corner: by its sharpness, and most of all as a tip.
std::vector<double> meritsAsCorners(const Disc& disc) {
  const size_t count = disc.border.size();
  const auto steps = [&](size_t from, size_t to) { return (to + count - from) % count; };
  std::vector<double> merits(count, std::numbers::pi);
  // Inner edges between two of the border's nodes. What one cuts off needs a corner: a tip.
  std::vector<std::pair<size_t, size_t>> chords;
  std::vector<size_t> places(disc.nodes.size(), count);
  for (size_t i = 0; i < count; ++i) places[disc.border[i]] = i;
  for (const IndexTriangle& t : disc.triangles) {
    for (int i = 0; i < 3; ++i) {
      const size_t own = places[t[i]], next = places[t[(i + 1) % 3]];
      if (own == count) continue;
      const Vec3 a = disc.nodes[t[(i + 1) % 3]] - disc.nodes[t[i]],
                 b = disc.nodes[t[(i + 2) % 3]] - disc.nodes[t[i]];
      merits[own] -= std::atan2(length(cross(a, b)), dot(a, b));
      if (next != count && steps(own, next) > 1) chords.emplace_back(own, next);
    }
  }
  std::ranges::sort(chords, {}, [&](const auto& chord) {
    return std::pair(steps(chord.first, chord.second), chord.first);
  });
  std::vector<bool> isTip(count);
  for (const auto& [from, to] : chords) {
    size_t place = (from + 1) % count;
    while (place != to && !isTip[place]) place = (place + 1) % count;
    if (place == to) isTip[(from + steps(from, to) / 2) % count] = true;
  }
  for (size_t i = 0; i < count; ++i) merits[i] += isTip[i] ? 100 : 0;
  return merits;
}

/// Chooses four of the border's nodes, by their places in it and in its order.
std::array<size_t, 4> chooseCorners(std::span<const double> merits, std::span<const double> along) {
  constexpr int kStarts = 32;
  const size_t count = merits.size();
  std::array<size_t, 4> chosen = {};
  double highest = -HUGE_VAL;
  for (int start = 0; start < kStarts; ++start) {
    std::array<size_t, 4> corners = {count, count, count, count};
    double score = 0;
    // The best match first, so that a tip takes the corner that is nearest to it.
    for (int round = 0; round < 4; ++round) {
      std::tuple<double, int, size_t> best = {-HUGE_VAL, 0, 0};
      for (int k = 0; k < 4; ++k) {
        const double target = (k + double(start) / kStarts) / 4;
        for (size_t place = 0; place < count && corners[k] == count; ++place) {
          const double offset = std::abs(std::remainder(along[place] - target, 1.0));
          const double merit = merits[place] - 80 * offset * offset;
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
  const std::array<size_t, 4> corners = chooseCorners(meritsAsCorners(disc), along);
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
