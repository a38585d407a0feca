#include "interp/methods/harmonic/double_layer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/harmonic/layer_rows.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/mesh/triangle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

Table layerRowsKernel(const TriangleSoup& soup, size_t nodes, std::span<const double> points) {
  const size_t count = points.size() / 3;
  Table rows(count, nodes);
  JetArray<0> sums(nodes);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const PointVector lanes = loadPoints(soup, &points[3 * first], used);
    sums.clear();
    for (size_t t = 0; t < soup.triangles.size(); ++t) {
      Jet<0> weights[3];
      doubleLayerJets(soup.triangles[t], lanes.position, weights);
      for (int i = 0; i < 3; ++i)
        sums.add(soup.meshCorners[t][i], weights[i] * (1 / kWholeSolidAngle));
    }
    sums.writeRows(0, used, 1, rows.row(first).data());
  }
  return rows;
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(layerRowsKernel);

Table layerRows(const TriangleSoup& soup, size_t nodes, std::span<const double> points) {
  return HWY_DYNAMIC_DISPATCH(layerRowsKernel)(soup, nodes, points);
}

}  // namespace cevian
#endif
