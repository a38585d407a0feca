#include "interp/geometry/inside_test.h"

#include <numeric>

#include "interp/geometry/polygon.h"

namespace cevian {
namespace {

/// What a triangle adds to the winding number of a point whose ray runs along +z through it: 1, -1,
/// or 0 if the ray's line misses it. The two triangles at an edge never both count.
int windingAlongZ(Vec3 a, Vec3 b, Vec3 c, Vec2 line) {
  // Each edge is taken upwards, so that its two triangles round alike.
  const auto step = [&](Vec3 from, Vec3 to) {
    const Vec2 start = {from.x, from.y}, end = {to.x, to.y};
    return from.y < to.y ? windingStep(start, end, line) : -windingStep(end, start, line);
  };
  return step(a, b) + step(b, c) + step(c, a);
}

}  // namespace

InsideTest::InsideTest(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles)
    : positions_(positions) {
  bounds_ = boundsOfUsed(
      positions, {reinterpret_cast<const uint32_t*>(triangles.data()), 3 * triangles.size()});
  perLength_ = {kSteps / bounds_.size().x, kSteps / bounds_.size().y};
  std::vector<std::array<Steps, 2>> boxes;
  boxes.reserve(triangles.size());
  for (const auto [a, b, c] : triangles) {
    boxes.push_back({stepsTo(min(min(positions[a], positions[b]), positions[c])),
                     stepsTo(max(max(positions[a], positions[b]), positions[c]))});
  }
  // Long triangles lie above many squares, and a coarser grid keeps the memory linear.
  constexpr size_t kMostEntriesPerTriangle = 8;
  for (side_ = size_t(std::sqrt(double(triangles.size()) / 2)) + 1; side_ > 1; side_ /= 2) {
    size_t count = 0;
    for (const auto& [low, high] : boxes)
      count +=
          (columnOf(high[0]) - columnOf(low[0]) + 1) * (columnOf(high[1]) - columnOf(low[1]) + 1);
    if (count <= kMostEntriesPerTriangle * triangles.size()) break;
  }
  const auto forEachEntry = [&](const auto& visit) {
    for (size_t t = 0; t < boxes.size(); ++t) {
      const auto& [low, high] = boxes[t];
      for (size_t y = columnOf(low[1]), right = columnOf(high[0]), top = columnOf(high[1]);
           y <= top; ++y) {
        for (size_t x = columnOf(low[0]); x <= right; ++x) visit(y * side_ + x, triangles[t]);
      }
    }
  };
  firsts_.resize(side_ * side_ + 1);
  forEachEntry([&](size_t square, const IndexTriangle&) { ++firsts_[square]; });
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  entries_.resize(firsts_.back());
  forEachEntry([&](size_t square, const IndexTriangle& t) { entries_[--firsts_[square]] = t; });
}

InsideTest::Steps InsideTest::stepsTo(Vec3 point) const {
  const auto whole = [](double steps) {
    return uint16_t(steps > 0 ? std::min(steps, kSteps - 1.0) : 0);
  };
  return {whole((point.x - bounds_.low.x) * perLength_.x),
          whole((point.y - bounds_.low.y) * perLength_.y)};
}

bool InsideTest::contains(Vec3 point) const {
  if (!bounds_.contains(point)) return false;
  const Steps steps = stepsTo(point);
  const size_t x = columnOf(steps[0]), y = columnOf(steps[1]);
  int winding = 0;
  for (size_t i = firsts_[y * side_ + x]; i < firsts_[y * side_ + x + 1]; ++i) {
    const auto [a, b, c] = cornersAt(positions_, entries_[i]);
    if (std::max({a.z, b.z, c.z}) < point.z) continue;
    const int step = windingAlongZ(a, b, c, {point.x, point.y});
    if (step == 0) continue;
    if (std::min({a.z, b.z, c.z}) > point.z || step * dot(cross(b - a, c - a), a - point) > 0)
      winding += step;
  }
  return winding != 0;
}

}  // namespace cevian
