#include "interp/mean_value/mesh_kernels.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/mean_value/mesh_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/mean_value/triangle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

void meshWeightsKernel(const TriangleSoup& soup, std::span<const IndexTriangle> vertices,
                       size_t vertexCount, std::span<const double> points, std::span<double> out) {
  const size_t count = points.size() / 3;
  std::vector<double> weights(vertexCount * kLanes);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const PointVector lanes = loadPoints(soup, &points[3 * first], used);
    std::ranges::fill(weights, 0.0);
    for (size_t t = 0; t < soup.triangles.size(); ++t) {
      const CornerWeights w = triangleWeights(soup.triangles[t], lanes);
      addTo(&weights[vertices[t][0] * kLanes], w.first);
      addTo(&weights[vertices[t][1] * kLanes], w.second);
      addTo(&weights[vertices[t][2] * kLanes], w.third);
    }
    Doubles sum = splat(0);
    for (size_t v = 0; v < vertexCount; ++v) sum = sum + load(&weights[v * kLanes]);
    // On the surface, the other triangles' weights are exactly 0, not just negligible.
    const Doubles least = hn::IfThenElseZero(sum > splat(kOnSurfaceWeight / 2), splat(0x1p200));
    for (size_t v = 0; v < vertexCount; ++v) {
      const Doubles weight = load(&weights[v * kLanes]);
      double normalized[kLanes];
      store(hn::IfThenZeroElse(hn::Abs(weight) <= least, weight / sum), normalized);
      for (size_t lane = 0; lane < used; ++lane) {
        out[(first + lane) * vertexCount + v] = normalized[lane];
      }
    }
  }
}

void meshValuesKernel(const TriangleSoup& soup, const Table& values, std::span<const double> points,
                      std::span<double> out) {
  // All points pass over a block of triangles while it is in the cache.
  constexpr size_t kBlock = 512;
  const size_t count = points.size() / 3, channels = values.columns();
  const size_t stride = (count + kLanes - 1) / kLanes * kLanes;
  std::vector<double> sums((channels + 1) * stride);
  for (size_t begin = 0; begin < soup.triangles.size(); begin += kBlock) {
    const size_t end = std::min(begin + kBlock, soup.triangles.size());
    for (size_t first = 0; first < count; first += kLanes) {
      const PointVector lanes = loadPoints(soup, &points[3 * first], count - first);
      addTriangles(soup, values, begin, end, lanes, &sums[first], stride);
    }
  }
  for (size_t i = 0; i < count; ++i) {
    for (size_t c = 0; c < channels; ++c) {
      out[i * channels + c] = sums[(c + 1) * stride + i] / sums[i];
    }
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(meshWeightsKernel);
HWY_EXPORT(meshValuesKernel);

void meshWeights(const TriangleSoup& soup, std::span<const IndexTriangle> vertices,
                 size_t vertexCount, std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(meshWeightsKernel)(soup, vertices, vertexCount, points, out);
}

void meshValues(const TriangleSoup& soup, const Table& values, std::span<const double> points,
                std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(meshValuesKernel)(soup, values, points, out);
}

}  // namespace cevian
#endif
