#include "interp/methods/mean_value/tree/slivers.h"

#include <algorithm>

namespace cevian {
namespace {

// These affect only the speed, since cutting a triangle does not change the field.

/// A sliver's longest edge is at least this many times its height over that edge.
constexpr double kLeastSlenderness = 8;
/// A sliver is cut while it is longer than this many typical sides. A typical side is the square
/// root of the mean area of the mesh's triangles.
constexpr double kLongestInSides = 4;
/// Cutting adds no more triangles than this, which bounds its memory.
constexpr double kMostAdded = 400000;

bool isLongSliver(const Triangle& triangle, double longest) {
  return triangle.longestEdgeSquared >
         std::max(longest * longest, kLeastSlenderness * length(triangle.normal));
}

/// Estimates how many triangles cutting would add.
double addedTriangles(const TriangleSoup& soup, double longest) {
  double count = 0;
  for (const Triangle& triangle : soup.triangles)
    count +=
        isLongSliver(triangle, longest) ? 3 * std::sqrt(triangle.longestEdgeSquared) / longest : 0;
  return count;
}

/// Leaves the tip in the triangle's place, and appends the two triangles of the rest. Returns false
/// if a part would have no area.
bool cutOffTip(TriangleSoup& soup, size_t index, Table& cornerValues) {
  std::array<Vec3, 3> p = soup.triangles[index].corners;
  std::array<uint32_t, 3> rows = soup.meshCorners[index];
  const auto opposite = [&](int i) { return length(p[(i + 1) % 3] - p[(i + 2) % 3]); };
  const int tip = std::ranges::min(std::array{0, 1, 2}, {}, opposite);
  std::rotate(p.begin(), p.begin() + tip, p.end());
  std::rotate(rows.begin(), rows.begin() + tip, rows.end());
  const Vec3 left = mix(p[0], p[1], 0.5), right = mix(p[0], p[2], 0.5);
  const auto first = triangleWithArea({p[0], left, right}),
             second = triangleWithArea({left, p[1], p[2]}),
             third = triangleWithArea({left, p[2], right});
  if (!first || !second || !third) return false;
  const auto leftRow = uint32_t(cornerValues.rows()), rightRow = leftRow + 1;
  std::vector<double> middle(cornerValues.columns());
  for (const uint32_t end : {rows[1], rows[2]}) {
    for (size_t c = 0; c < middle.size(); ++c)
      middle[c] = mix(cornerValues(rows[0], c), cornerValues(end, c), 0.5);
    cornerValues.append(middle);
  }
  soup.triangles[index] = *first;
  soup.meshCorners[index] = {rows[0], leftRow, rightRow};
  soup.triangles.insert(soup.triangles.end(), {*second, *third});
  soup.meshCorners.insert(soup.meshCorners.end(),
                          {{leftRow, rows[1], rows[2]}, {leftRow, rows[2], rightRow}});
  return true;
}

}  // namespace

void shortenSlivers(TriangleSoup& soup, Table& cornerValues) {
  const auto count = double(soup.triangles.size());
  double area = 0;
  for (const Triangle& triangle : soup.triangles) area += length(triangle.normal) / 2;
  double longest = kLongestInSides * std::sqrt(area / count);
  while (addedTriangles(soup, longest) > kMostAdded / 2) longest *= 1.5;
  for (size_t t = 0;
       t < soup.triangles.size() && double(soup.triangles.size()) < count + kMostAdded; ++t) {
    while (isLongSliver(soup.triangles[t], longest) && cutOffTip(soup, t, cornerValues)) {
    }
  }
}

}  // namespace cevian
