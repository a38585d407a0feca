#include "interp/geometry/inside_test.h"

#include <numeric>

#include "interp/geometry/polygon.h"

namespace cevian {

int windingAlongZ(Vec3 a, Vec3 b, Vec3 c, Vec2 line) {
  // Each edge is taken upwards, so that its two triangles round alike.
  const auto step = [&](Vec3 from, Vec3 to) {
    const Vec2 start = {from.x, from.y}, end = {to.x, to.y};
    return from.y < to.y ? windingStep(start, end, line) : -windingStep(end, start, line);
  };
  return step(a, b) + step(b, c) + step(c, a);
}

InsideTest::InsideTest(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles)
    : positions_(positions) {
  for (const IndexTriangle& triangle : triangles) {
    for (const uint32_t vertex : triangle) bounds_.extend(positions[vertex]);
  }
  const auto columnsOf = [&](const IndexTriangle& t) {
    const Box3 box = Box3::around(std::array{positions[t[0]], positions[t[1]], positions[t[2]]});
    return std::pair(columnOf(box.low), columnOf(box.high));
  };
  // Long triangles lie above many squares, and a coarser grid keeps the memory linear.
  constexpr size_t kMostEntriesPerTriangle = 8;
  for (side_ = size_t(std::sqrt(double(triangles.size()) / 2)) + 1; side_ > 1; side_ /= 2) {
    size_t count = 0;
    for (const IndexTriangle& triangle : triangles) {
      const auto [low, high] = columnsOf(triangle);
      count += (high[0] - low[0] + 1) * (high[1] - low[1] + 1);
    }
    if (count <= kMostEntriesPerTriangle * triangles.size()) break;
  }
  const auto forEachEntry = [&](const auto& visit) {
    for (const IndexTriangle& triangle : triangles) {
      const auto [low, high] = columnsOf(triangle);
      for (size_t y = low[1]; y <= high[1]; ++y) {
        for (size_t x = low[0]; x <= high[0]; ++x) visit(y * side_ + x, triangle);
      }
    }
  };
  firsts_.resize(side_ * side_ + 1);
  forEachEntry([&](size_t square, const IndexTriangle&) { ++firsts_[square]; });
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  entries_.resize(firsts_.back());
  forEachEntry([&](size_t square, const IndexTriangle& t) { entries_[--firsts_[square]] = t; });
}

std::array<size_t, 2> InsideTest::columnOf(Vec3 point) const {
  const auto along = [&](int axis) {
    const double share = (point[axis] - bounds_.low[axis]) / bounds_.size()[axis];
    return share > 0 ? std::min(size_t(share * double(side_)), side_ - 1) : 0;
  };
  return {along(0), along(1)};
}

bool InsideTest::contains(Vec3 point) const {
  if (!bounds_.contains(point)) return false;
  const auto [x, y] = columnOf(point);
  int winding = 0;
  for (size_t i = firsts_[y * side_ + x]; i < firsts_[y * side_ + x + 1]; ++i) {
    const Vec3 a = positions_[entries_[i][0]], b = positions_[entries_[i][1]],
               c = positions_[entries_[i][2]];
    if (std::max({a.z, b.z, c.z}) < point.z) continue;
    const int step = windingAlongZ(a, b, c, {point.x, point.y});
    if (step == 0) continue;
    if (std::min({a.z, b.z, c.z}) > point.z || step * dot(cross(b - a, c - a), a - point) > 0)
      winding += step;
  }
  return winding != 0;
}

bool InsideTest::buries(const std::array<Vec3, 3>& triangle, Vec3 place) const {
  // As a share of the triangle's size, the step is far above rounding, and below any real gap.
  constexpr double kStep = 1e-4;
  const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  return contains(place + normalized(normal) * (kStep * std::sqrt(length(normal))));
}

}  // namespace cevian
