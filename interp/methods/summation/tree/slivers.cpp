#include <algorithm>
#include <optional>

#include "interp/methods/summation/mesh/face_patches.h"
#include "interp/methods/summation/tree/triangle_tree.h"

namespace cevian {
namespace {

// These affect only the speed, since cutting a triangle does not change the field.

/// A sliver is cut into slices that are about this many times as long as it is wide.
constexpr double kSlenderness = 4;
/// No slice needs to be shorter than this, in a mesh of unit size: few points come so near.
constexpr double kShortestSlice = 1.0 / 256;
/// Cutting adds no more triangles than the first number, or the second times those that there are.
/// That bounds its memory, also over many small parts. With a quarter of the first number, the
/// slices of a pipe of 10,000 sides stay so long that it takes ten times as long to paint.
constexpr double kMostAdded = 800000, kMostAddedForEach = 48;
/// Until they keep that bound, the slices grow by this factor.
constexpr double kSliceGrowth = 1.25;

/// Into how many slices a triangle is cut, none of which is shorter than `shortest`.
size_t slicesOf(const Triangle& triangle, double shortest) {
  // Most triangles are no slivers, and that shows without a root.
  const double least = triangle.longestEdgeSquared / (2 * kSlenderness);
  if (dot(triangle.normal, triangle.normal) > least * least) return 1;
  const double longest = std::sqrt(triangle.longestEdgeSquared);
  const double width = length(triangle.normal) / longest;
  return size_t(longest / std::max(shortest, kSlenderness * width));
}

class SliverCutter {
 public:
  SliverCutter(TriangleSoup& soup, Table& cornerValues) : soup_(soup), values_(cornerValues) {}

  /// Cuts across the longest edge. Leaves the triangle whole if a part would have no area.
  void cut(size_t index, size_t slices) {
    std::array<Corner, 3> c;
    for (int i = 0; i < 3; ++i)
      c[i] = {soup_.triangles[index].corners[i], soup_.meshCorners[index][i]};
    const auto opposite = [&](int i) {
      return length(c[(i + 1) % 3].place - c[(i + 2) % 3].place);
    };
    std::rotate(c.begin(), c.begin() + std::ranges::max(std::array{0, 1, 2}, {}, opposite),
                c.end());
    const auto& [apex, start, end] = c;
    const Vec3 base = end.place - start.place;
    // The apex gets the cut that is nearest to it.
    const double along = dot(apex.place - start.place, base) / dot(base, base);
    const auto peak = size_t(std::clamp(std::round(along * double(slices)), 0.0, double(slices)));
    parts_.clear();
    Corner low = start, high = peak == 0 ? apex : start;
    for (size_t k = 1; k <= slices; ++k) {
      const Corner nextLow = k == slices ? end : between(start, end, double(k) / double(slices));
      const Corner nextHigh = k == peak     ? apex
                              : k == slices ? end
                              : k < peak
                                  ? between(start, apex, double(k) / double(peak))
                                  : between(apex, end, double(k - peak) / double(slices - peak));
      if (!add({low, nextLow, high}) || !add({nextLow, nextHigh, high})) return;
      low = nextLow;
      high = nextHigh;
    }
    std::tie(soup_.triangles[index], soup_.meshCorners[index]) = parts_[0];
    for (const auto& [triangle, rows] : std::span(parts_).subspan(1)) {
      soup_.triangles.push_back(triangle);
      soup_.meshCorners.push_back(rows);
    }
  }

 private:
  struct Corner {
    Vec3 place;
    uint32_t row;
  };

  Corner between(const Corner& from, const Corner& to, double share) {
    row_.resize(values_.columns());
    for (size_t c = 0; c < row_.size(); ++c)
      row_[c] = mix(values_(from.row, c), values_(to.row, c), share);
    values_.append(row_);
    return {mix(from.place, to.place, share), uint32_t(values_.rows() - 1)};
  }

  /// A slice at a tip is only one triangle, and the other has a corner twice.
  bool add(const std::array<Corner, 3>& corners) {
    const auto& [a, b, c] = corners;
    if (a.row == b.row || a.row == c.row) return true;
    const std::optional<Triangle> triangle = triangleWithArea({a.place, b.place, c.place});
    if (triangle) parts_.push_back({*triangle, {a.row, b.row, c.row}});
    return triangle.has_value();
  }

  TriangleSoup& soup_;
  Table& values_;
  std::vector<std::pair<Triangle, std::array<uint32_t, 3>>> parts_;
  std::vector<double> row_;
};

}  // namespace

void shortenSlivers(TriangleSoup& soup, Table& cornerValues, const FacePatches& patches) {
  std::vector<bool> isOnPatch(cornerValues.rows());
  for (const FacePatches::Face& face : patches.faces)
    std::fill_n(isOnPatch.begin() + face.firstCorner, face.cornerCount, true);
  const size_t count = soup.triangles.size();
  const auto slicesAt = [&](size_t t, double shortest) {
    const size_t slices = slicesOf(soup.triangles[t], shortest);
    return slices > 1 && !isOnPatch[soup.meshCorners[t][0]] ? slices : 1;
  };
  const auto added = [&](double shortest) {
    size_t sum = 0;
    for (size_t t = 0; t < count; ++t) sum += 2 * (slicesAt(t, shortest) - 1);
    return double(sum);
  };
  double shortest = kShortestSlice;
  while (added(shortest) > std::min(kMostAdded, kMostAddedForEach * double(count)))
    shortest *= kSliceGrowth;
  SliverCutter cutter(soup, cornerValues);
  for (size_t t = 0; t < count; ++t) {
    if (const size_t slices = slicesAt(t, shortest); slices > 1) cutter.cut(t, slices);
  }
}

}  // namespace cevian
