#include "interp/shading/tangents.h"

#include <cassert>
#include <numeric>
#include <tuple>

#include "interp/math/disjoint_sets.h"

namespace cevian {
namespace {

uint32_t cornerAfter(uint32_t corner) {
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}

/// For each corner, the first that is the same in all respects.
std::vector<uint32_t> weldCorners(std::span<const TangentCorner> corners) {
  const auto keyOf = [&](uint32_t corner) {
    const auto& [p, n, uv, mesh] = corners[corner];
    return std::tie(p.x, p.y, p.z, n.x, n.y, n.z, uv.x, uv.y, mesh);
  };
  std::vector<uint32_t> order(corners.size()), welded(corners.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, keyOf);
  for (size_t i = 0; i < order.size(); ++i) {
    const bool isRepeat = i > 0 && keyOf(order[i]) == keyOf(order[i - 1]);
    welded[order[i]] = isRepeat ? welded[order[i - 1]] : order[i];
  }
  return welded;
}

/// The direction in which u rises on a triangle. The sign is 0 if its uv cover no area.
Tangent tangentOfTriangle(const TangentCorner* corners) {
  const Vec2 b = corners[1].uv - corners[0].uv, c = corners[2].uv - corners[0].uv;
  const double sign = cross(b, c) > 0 ? 1 : cross(b, c) < 0 ? -1 : 0;
  return {((corners[1].position - corners[0].position) * c.y -
           (corners[2].position - corners[0].position) * b.y) *
              sign,
          sign};
}

/// The corners at one vertex whose triangles hang together by edges, and are mirrored alike. A
/// triangle without a sign takes that of a neighbour.
DisjointSets tangentFans(std::span<const TangentCorner> corners, std::span<const uint32_t> welded,
                         std::span<Tangent> triangles) {
  const auto isCollapsed = [&](uint32_t corner) {
    return corners[corner].position == corners[cornerAfter(corner)].position;
  };
  // A side is named by the corner at its start.
  std::vector<uint32_t> sides;
  for (uint32_t first = 0; first < corners.size(); first += 3) {
    if (!isCollapsed(first) && !isCollapsed(first + 1) && !isCollapsed(first + 2))
      sides.insert(sides.end(), {first, first + 1, first + 2});
  }
  const auto edgeOf = [&](uint32_t side) {
    return std::pair<uint32_t, uint32_t>(std::minmax(welded[side], welded[cornerAfter(side)]));
  };
  std::ranges::stable_sort(sides, {}, edgeOf);
  DisjointSets fans(corners.size());
  // Each side is paired with the first free one that runs the other way.
  std::vector<uint32_t> waiting;
  for (size_t i = 0, next = 0; i < sides.size(); ++i) {
    const uint32_t side = sides[i];
    if (i > 0 && edgeOf(side) != edgeOf(sides[i - 1])) next = waiting.size();
    if (next == waiting.size() || welded[waiting[next]] == welded[side]) {
      waiting.push_back(side);
      continue;
    }
    const uint32_t other = waiting[next++];
    double &sign = triangles[side / 3].sign, &otherSign = triangles[other / 3].sign;
    if (sign * otherSign < 0) continue;
    sign = otherSign = sign != 0 ? sign : otherSign;
    if (sign == 0) continue;
    fans.join(side, cornerAfter(other));
    fans.join(other, cornerAfter(side));
  }
  return fans;
}

}  // namespace

std::vector<Tangent> computeTangents(std::span<const TangentCorner> corners) {
  assert(corners.size() % 3 == 0);
  std::vector<Tangent> triangles(corners.size() / 3), tangents(corners.size());
  for (size_t t = 0; t < triangles.size(); ++t) triangles[t] = tangentOfTriangle(&corners[3 * t]);
  const std::vector<uint32_t> welded = weldCorners(corners);
  const DisjointSets fans = tangentFans(corners, welded, triangles);

  // Each triangle counts by its angle, and all is measured in the plane across the normal.
  std::vector<Vec3> sums(corners.size());
  for (uint32_t corner = 0; corner < corners.size(); ++corner) {
    const TangentCorner& own = corners[corner];
    const auto across = [&](Vec3 v) { return normalized(v - own.normal * dot(own.normal, v)); };
    const uint32_t next = cornerAfter(corner);
    const Vec3 a = across(corners[next].position - own.position),
               b = across(corners[cornerAfter(next)].position - own.position);
    sums[fans.rootOf(corner)] +=
        across(triangles[corner / 3].direction) * std::acos(std::clamp(dot(a, b), -1.0, 1.0));
  }
  for (uint32_t corner = 0; corner < corners.size(); ++corner) {
    tangents[corner] = {
        normalized(sums[fans.rootOf(corner)], Frame::around(corners[corner].normal).tangent),
        triangles[corner / 3].sign > 0 ? 1.0 : -1.0};
  }
  return tangents;
}

}  // namespace cevian
