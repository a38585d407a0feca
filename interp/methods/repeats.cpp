#include <algorithm>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"

namespace cevian {
namespace {

/// A run of vertices at one position.
struct MergedCorner {
  size_t first, last;
  Vec2 before, position, after;
};

/// The share of a corner's weight that goes to its first copy.
struct FirstShare {
  FirstShare(const MergedCorner& corner, Vec2 point) {
    if (corner.first == corner.last) return;
    const auto offsetFrom = [&](Vec2 end) {
      return point - mix(corner.position, end, nearestOnSegment(corner.position, end, point).along);
    };
    const Vec2 in = offsetFrom(corner.before), out = offsetFrom(corner.after);
    const double total = dot(in, in) + dot(out, out);
    if (total == 0) return;
    value = dot(out, out) / total;
    gradient = (out * (1 - value) - in * value) * (2 / total);
  }

  double value = 1;
  Vec2 gradient;
};

/// Spreads the weights of the distinct corners over their copies.
std::unique_ptr<Interpolant> sharedAmongCopies(const std::shared_ptr<const Interpolant>& distinct,
                                               const std::vector<MergedCorner>& corners,
                                               size_t vertexCount) {
  const RowKernel values = [=](std::span<const double> points, std::span<double> out) {
    Table weights(points.size() / 2, corners.size());
    distinct->evaluate(points, weights.cells());
    for (size_t i = 0; i < weights.rows(); ++i) {
      const std::span<double> row = out.subspan(i * vertexCount, vertexCount);
      std::ranges::fill(row, std::isnan(weights(i, 0)) ? NAN : 0.0);
      for (size_t c = 0; c < corners.size(); ++c) {
        const FirstShare share(corners[c], {points[2 * i], points[2 * i + 1]});
        row[corners[c].first] += weights(i, c) * share.value;
        row[corners[c].last] += weights(i, c) * (1 - share.value);
      }
    }
  };
  const RowKernel gradients = [=](std::span<const double> points, std::span<double> out) {
    Table weights(points.size() / 2, corners.size()), slopes(weights.rows(), 2 * corners.size());
    distinct->evaluate(points, weights.cells());
    distinct->gradients(points, slopes.cells());
    for (size_t i = 0; i < weights.rows(); ++i) {
      const std::span<double> row = out.subspan(2 * i * vertexCount, 2 * vertexCount);
      std::ranges::fill(row, std::isnan(slopes(i, 0)) ? NAN : 0.0);
      for (size_t c = 0; c < corners.size(); ++c) {
        const FirstShare share(corners[c], {points[2 * i], points[2 * i + 1]});
        for (int axis = 0; axis < 2; ++axis) {
          const double whole = slopes(i, 2 * c + axis),
                       first = whole * share.value +
                               weights(i, c) * (axis == 0 ? share.gradient.x : share.gradient.y);
          row[2 * corners[c].first + axis] += first;
          row[2 * corners[c].last + axis] += whole - first;
        }
      }
    }
  };
  return kernelField(2, vertexCount, values, distinct->hasGradients() ? gradients : nullptr);
}

}  // namespace

std::unique_ptr<Interpolant> mergingRepeats(const PolygonSet& domain, const DistinctMaker& make) {
  std::vector<MergedCorner> corners;
  std::vector<Polygon> distinct;
  std::vector<size_t> numbers;
  size_t start = 0;
  for (const Polygon& polygon : domain.polygons()) {
    const size_t count = polygon.size();
    const auto at = [&](size_t i) { return polygon[i % count]; };
    const auto repeatsNext = [&](size_t i) {
      return length(at(i + 1) - at(i)) <= domain.bounds().rounding();
    };
    distinct.emplace_back();
    for (size_t first = 0; first < count; ++first) {
      if (repeatsNext(first + count - 1)) continue;
      size_t last = first;
      while (repeatsNext(last)) ++last;
      corners.push_back(
          {start + first, start + last % count, at(first + count - 1), at(first), at(last + 1)});
      distinct.back().push_back(at(first));
      numbers.push_back(std::min(corners.back().first, corners.back().last));
    }
    start += count;
  }
  if (corners.size() == domain.vertexCount()) return make(domain, numbers);
  return sharedAmongCopies(make(PolygonSet(std::move(distinct)), numbers), corners,
                           domain.vertexCount());
}

}  // namespace cevian
