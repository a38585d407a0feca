#include "interp/geometry/snap_rounding.h"

#include <algorithm>
#include <optional>

#include "interp/geometry/domain_error.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

using GridSegment = std::array<GridPoint, 2>;

/// So many crossings take some gigabytes, and no drawing that was made to be seen has them.
constexpr size_t kMostCrossings = 4'000'000;

Box3 boxOf(const GridSegment& segment) {
  Box3 box;
  for (const auto& [x, y] : segment) box.extend(Vec3{double(x), double(y), 0});
  return box;
}

bool haveOppositeSigns(int64_t a, int64_t b) {
  return (a < 0 && b > 0) || (a > 0 && b < 0);
}

/// The cell in which two segments cross, if they do so between their ends.
std::optional<GridPoint> crossingOf(const GridSegment& s, const GridSegment& t) {
  const int64_t from = turnOf(t[0], t[1], s[0]), to = turnOf(t[0], t[1], s[1]);
  if (!haveOppositeSigns(from, to) ||
      !haveOppositeSigns(turnOf(s[0], s[1], t[0]), turnOf(s[0], s[1], t[1])))
    return std::nullopt;
  __extension__ using Wide = __int128;
  const Wide before = std::abs(from), after = std::abs(to);
  const auto rounded = [&](int axis) {
    return int64_t((2 * (s[0][axis] * after + s[1][axis] * before) + before + after) /
                   (2 * (before + after)));
  };
  return GridPoint{rounded(0), rounded(1)};
}

/// Whether a segment meets a cell within its bounds. Of its corners, a cell owns only the lower
/// left.
bool meetsCell(const GridSegment& segment, GridPoint center) {
  const GridPoint a = {2 * segment[0][0], 2 * segment[0][1]},
                  b = {2 * segment[1][0], 2 * segment[1][1]};
  const auto sideOf = [&](int x, int y) {
    return turnOf(a, b, {2 * center[0] + x, 2 * center[1] + y});
  };
  const auto [least, most] =
      std::minmax({sideOf(-1, -1), sideOf(1, -1), sideOf(-1, 1), sideOf(1, 1)});
  return haveOppositeSigns(least, most) || sideOf(-1, -1) == 0;
}

}  // namespace

SnappedSegments snapRound(const std::vector<GridSegment>& segments) {
  SnappedSegments result;
  std::vector<GridPoint>& hot = result.vertices;
  std::vector<Box3> boxes(segments.size());
  std::ranges::transform(segments, boxes.begin(), boxOf);
  const BoxTree tree(boxes);
  for (uint32_t i = 0; i < segments.size(); ++i) {
    tree.findTouching(boxes[i], [&](uint32_t other) {
      if (other <= i) return;
      if (const std::optional<GridPoint> crossing = crossingOf(segments[i], segments[other]))
        hot.push_back(*crossing);
    });
    if (hot.size() > kMostCrossings)
      throw DomainError("the outlines cross each other more than " +
                        std::to_string(kMostCrossings) + " times");
  }
  for (const GridSegment& segment : segments) hot.insert(hot.end(), segment.begin(), segment.end());
  std::ranges::sort(hot);
  hot.erase(std::unique(hot.begin(), hot.end()), hot.end());

  result.routes.resize(segments.size());
  for (uint32_t vertex = 0; vertex < hot.size(); ++vertex) {
    tree.findTouching(boxOf({hot[vertex], hot[vertex]}), [&](uint32_t i) {
      if (segments[i][0] == segments[i][1] || meetsCell(segments[i], hot[vertex]))
        result.routes[i].push_back(vertex);
    });
  }
  for (size_t i = 0; i < segments.size(); ++i) {
    const GridPoint from = segments[i][0], to = segments[i][1];
    std::ranges::sort(result.routes[i], {}, [&](uint32_t v) {
      return hot[v][0] * (to[0] - from[0]) + hot[v][1] * (to[1] - from[1]);
    });
  }
  return result;
}

}  // namespace cevian
