#include "interp/geometry/distances.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/geometry/distance_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

HWY_INLINE Vec3s scaled(const Vec3s& v, Doubles factor) {
  return {v.x * factor, v.y * factor, v.z * factor};
}
HWY_INLINE Vec3s choose(DoubleMask mask, const Vec3s& yes, const Vec3s& no) {
  return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y),
          hn::IfThenElse(mask, yes.z, no.z)};
}
/// Zero stays zero when it is multiplied by this.
HWY_INLINE Doubles inverseOf(Doubles value) {
  return splat(1) / hn::Max(value, splat(1e-300));
}
HWY_INLINE Vec3s loadPoints(const Vec3& first, size_t stride, size_t count) {
  return {loadColumn(&first.x, stride, count), loadColumn(&first.y, stride, count),
          loadColumn(&first.z, stride, count)};
}

class Triangles {
 public:
  HWY_INLINE Triangles(const Vec3s& a, const Vec3s& b, const Vec3s& c)
      : corners_{a, b, c},
        edges_{b - a, c - b, a - c},
        normal_(cross(b - a, c - a)),
        inverseNormal_(inverseOf(dot(normal_, normal_))) {
    for (int i = 0; i < 3; ++i) {
      alongs_[i] = scaled(edges_[i], inverseOf(dot(edges_[i], edges_[i])));
      inwards_[i] = cross(normal_, edges_[i]);
    }
  }

  /// From the nearest place to the point.
  HWY_INLINE Vec3s offsetOf(const Vec3s& point) const {
    Vec3s best = point - corners_[0];
    Doubles least = dot(best, best), leastInside = splat(1);
    const Vec3s height = scaled(normal_, dot(best, normal_) * inverseNormal_);
    for (int i = 0; i < 3; ++i) {
      const Vec3s offset = point - corners_[i];
      const Vec3s gap =
          offset - scaled(edges_[i], hn::Min(splat(1), hn::Max(splat(0), dot(offset, alongs_[i]))));
      const Doubles squared = dot(gap, gap);
      best = choose(squared < least, gap, best);
      least = hn::Min(least, squared);
      leastInside = hn::Min(leastInside, dot(offset, inwards_[i]));
    }
    return choose(leastInside > splat(0), height, best);
  }

 private:
  Vec3s corners_[3], edges_[3], alongs_[3], inwards_[3], normal_;
  Doubles inverseNormal_;
};

}  // namespace

void gapsKernel(std::span<const TriangleCorners> triangles, Vec3 point, std::span<Gap> gaps) {
  for (size_t first = 0; first < triangles.size(); first += kLanes) {
    const size_t count = std::min(kLanes, triangles.size() - first);
    const auto& [a, b, c] = triangles[first];
    const Vec3s offset =
        Triangles(loadPoints(a, 9, count), loadPoints(b, 9, count), loadPoints(c, 9, count))
            .offsetOf(splat(point));
    const Doubles distance = hn::Sqrt(dot(offset, offset));
    const Vec3s direction = scaled(offset, inverseOf(distance));
    double lanes[4][kLanes];
    store(distance, lanes[0]);
    store(direction.x, lanes[1]);
    store(direction.y, lanes[2]);
    store(direction.z, lanes[3]);
    for (size_t i = 0; i < count; ++i)
      gaps[first + i] = {lanes[0][i], {lanes[1][i], lanes[2][i], lanes[3][i]}};
  }
}

void distancesKernel(std::span<const TriangleCorners> triangles, std::span<const Vec3> points,
                     std::span<double> distances) {
  // So many vectors of points share the work of preparing a triangle.
  constexpr size_t kVectors = 8;
  for (size_t first = 0; first < points.size(); first += kVectors * kLanes) {
    const size_t count = std::min(kVectors * kLanes, points.size() - first);
    Vec3s places[kVectors];
    Doubles least[kVectors];
    for (size_t v = 0; v * kLanes < count; ++v) {
      places[v] = loadPoints(points[first + v * kLanes], 3, count - v * kLanes);
      least[v] = splat(HUGE_VAL);
    }
    for (const auto& [a, b, c] : triangles) {
      const Triangles triangle(splat(a), splat(b), splat(c));
      for (size_t v = 0; v * kLanes < count; ++v) {
        const Vec3s offset = triangle.offsetOf(places[v]);
        least[v] = hn::Min(least[v], dot(offset, offset));
      }
    }
    double lanes[kVectors * kLanes];
    for (size_t v = 0; v * kLanes < count; ++v) store(hn::Sqrt(least[v]), lanes + v * kLanes);
    std::copy_n(lanes, count, &distances[first]);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(gapsKernel);
HWY_EXPORT(distancesKernel);

void gapsFromTriangles(std::span<const TriangleCorners> triangles, Vec3 point,
                       std::span<Gap> gaps) {
  HWY_DYNAMIC_DISPATCH(gapsKernel)(triangles, point, gaps);
}

void distancesFromTriangles(std::span<const TriangleCorners> triangles,
                            std::span<const Vec3> points, std::span<double> distances) {
  HWY_DYNAMIC_DISPATCH(distancesKernel)(triangles, points, distances);
}

}  // namespace cevian
#endif
