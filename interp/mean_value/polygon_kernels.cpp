#include "interp/mean_value/polygon_kernels.h"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/mean_value/polygon_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/mean_value/edge-inl.h"
#include "interp/mean_value/ring-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// The sum of the weights is about 2 / distance, so beyond this a point is within rounding of an
/// edge. NaN, from a point right on it, fails the test too.
bool isOffBoundary(double weightSum) {
  return std::abs(weightSum) < 0x1p52;
}

struct BoundaryPoint {
  size_t from, to;
  double along;
};

BoundaryPoint nearestBoundaryPoint(const ScaledPolygons& domain, const double* point) {
  BoundaryPoint result{};
  double distance = std::numeric_limits<double>::infinity();
  size_t first = 0;
  for (const Polygon& polygon : domain.polygons) {
    const EdgePoint nearest = nearestEdgePoint(polygon, Vec2{point[0], point[1]} * domain.scale);
    if (nearest.distance < distance) {
      distance = nearest.distance;
      result = {first + nearest.edge, first + (nearest.edge + 1) % polygon.size(), nearest.along};
    }
    first += polygon.size();
  }
  return result;
}

/// Calls sink(vertex, weight) for up to kLanes points, and stores the sums of the weights.
template <class Sink>
HWY_INLINE void forEachWeight(const ScaledPolygons& domain, const double* points, size_t count,
                              double* weightSums, Sink sink) {
  const Doubles x = loadColumn(points, 2, count) * splat(domain.scale);
  const Doubles y = loadColumn(points + 1, 2, count) * splat(domain.scale);
  Doubles sum = splat(0);
  size_t vertex = 0;
  for (size_t p = 0; p < domain.polygons.size(); ++p) {
    const Polygon& polygon = domain.polygons[p];
    const Doubles orientation = splat(domain.orientations[p]);
    const Spoke last = spokeTo(polygon.back(), x, y);
    Spoke from = spokeTo(polygon.front(), x, y);
    Doubles incoming = edgeShare(last, from, polygon.front() - polygon.back()) * last.length;
    for (size_t i = 0; i < polygon.size(); ++i) {
      const Vec2 next = polygon[i + 1 < polygon.size() ? i + 1 : 0];
      const Spoke to = spokeTo(next, x, y);
      const Doubles share = edgeShare(from, to, next - polygon[i]);
      const Doubles weight = hn::MulAdd(share, to.length, incoming) * orientation;
      sink(vertex++, weight);
      sum = sum + weight;
      incoming = share * from.length;
      from = to;
    }
  }
  store(sum, weightSums);
}

struct WeightStore {
  double* weights;
  HWY_INLINE void operator()(size_t vertex, Doubles weight) const {
    store(weight, weights + vertex * kLanes);
  }
};

struct ValueSum {
  const double* values;
  size_t channels;
  double* sums;
  HWY_INLINE void operator()(size_t vertex, Doubles weight) const {
    for (size_t c = 0; c < channels; ++c) {
      double* sum = sums + c * kLanes;
      store(hn::MulAdd(weight, splat(values[vertex * channels + c]), load(sum)), sum);
    }
  }
};

}  // namespace

void polygonWeightsKernel(const ScaledPolygons& domain, std::span<const double> points,
                          std::span<double> out) {
  const size_t count = points.size() / 2, vertices = domain.vertexCount;
  std::vector<double> weights(vertices * kLanes);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    double weightSums[kLanes];
    forEachWeight(domain, &points[2 * first], used, weightSums, WeightStore{weights.data()});
    for (size_t lane = 0; lane < used; ++lane) {
      const std::span<double> row = out.subspan((first + lane) * vertices, vertices);
      if (isOffBoundary(weightSums[lane])) {
        const double inverse = 1 / weightSums[lane];
        for (size_t v = 0; v < vertices; ++v) row[v] = weights[v * kLanes + lane] * inverse;
      } else {
        const auto [from, to, along] = nearestBoundaryPoint(domain, &points[2 * (first + lane)]);
        std::ranges::fill(row, 0.0);
        row[from] = 1 - along;
        row[to] = along;
      }
    }
  }
}

void polygonValuesKernel(const ScaledPolygons& domain, const Table& values,
                         std::span<const double> points, std::span<double> out) {
  const size_t count = points.size() / 2, channels = values.columns();
  std::vector<double> sums(channels * kLanes);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    double weightSums[kLanes];
    std::ranges::fill(sums, 0.0);
    forEachWeight(domain, &points[2 * first], used, weightSums,
                  ValueSum{values.cells().data(), channels, sums.data()});
    for (size_t c = 0; c < channels; ++c) {
      store(load(&sums[c * kLanes]) / load(weightSums), &sums[c * kLanes]);
    }
    for (size_t lane = 0; lane < used; ++lane) {
      double* row = &out[(first + lane) * channels];
      if (isOffBoundary(weightSums[lane])) {
        for (size_t c = 0; c < channels; ++c) row[c] = sums[c * kLanes + lane];
      } else {
        const auto [from, to, along] = nearestBoundaryPoint(domain, &points[2 * (first + lane)]);
        for (size_t c = 0; c < channels; ++c) row[c] = mix(values(from, c), values(to, c), along);
      }
    }
  }
}

void polygonGradientsKernel(const ScaledPolygons& domain, const Table* values,
                            std::span<const double> points, std::span<double> out) {
  const size_t count = points.size() / 2,
               columns = values != nullptr ? values->columns() : domain.vertexCount;
  JetArray<2> weights(domain.vertexCount), results(columns);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const Jet<2> x = variable<2>(loadColumn(&points[2 * first], 2, used) * splat(domain.scale), 0);
    const Jet<2> y =
        variable<2>(loadColumn(&points[2 * first + 1], 2, used) * splat(domain.scale), 1);
    weights.clear();
    Jet<2> sum = constant<2>(splat(0));
    for (size_t p = 0, vertex = 0; p < domain.polygons.size();
         vertex += domain.polygons[p++].size()) {
      sum = sum + addRingWeights(domain.polygons[p], domain.orientations[p], x, y, weights, vertex);
    }
    const Jet<2> inverse = inverseOfSum(sum);
    for (size_t c = 0; c < columns; ++c) {
      Jet<2> total = values != nullptr ? constant<2>(splat(0)) : weights[c];
      for (size_t v = 0; values != nullptr && v < domain.vertexCount; ++v) {
        total = total + weights[v] * ((*values)(v, c) - (*values)(0, c));
      }
      results.set(c, total * inverse);
    }
    results.writeRows(0, used, domain.scale, &out[2 * first * columns]);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(polygonWeightsKernel);
HWY_EXPORT(polygonValuesKernel);
HWY_EXPORT(polygonGradientsKernel);

void polygonWeights(const ScaledPolygons& domain, std::span<const double> points,
                    std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(polygonWeightsKernel)(domain, points, out);
}

void polygonValues(const ScaledPolygons& domain, const Table& values,
                   std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(polygonValuesKernel)(domain, values, points, out);
}

void polygonGradients(const ScaledPolygons& domain, const Table* values,
                      std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(polygonGradientsKernel)(domain, values, points, out);
}

}  // namespace cevian
#endif
