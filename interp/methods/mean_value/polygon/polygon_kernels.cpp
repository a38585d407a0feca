#include "interp/methods/mean_value/polygon/polygon_kernels.h"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/mean_value/polygon/polygon_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/polygon/edge-inl.h"
#include "interp/methods/summation/polygon/ring-inl.h"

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
                              double* weightSums, Sink&& sink) {
  Doubles x, y;
  if (count == kLanes) {
    hn::LoadInterleaved2(DoubleTag(), points, x, y);
  } else {
    x = loadColumn(points, 2, count);
    y = loadColumn(points + 1, 2, count);
  }
  x = x * splat(domain.scale);
  y = y * splat(domain.scale);
  Doubles sum = splat(0);
  size_t vertex = 0;
  for (size_t p = 0; p < domain.polygons.size(); ++p) {
    const Polygon& polygon = domain.polygons[p];
    const Doubles orientation = splat(domain.orientations[p]);
    Spoke<Doubles> from = spokeTo(polygon.front(), x, y);
    const Spoke<Doubles> last = spokeTo(polygon.back(), x, y);
    const Doubles closing = edgeShare(last, from, polygon.front() - polygon.back());
    const Doubles atLast = closing * from.length;
    Doubles incoming = closing * last.length;
    Spoke<Doubles> ahead = spokeTo(polygon[1], x, y);
    for (size_t i = 0; i + 1 < polygon.size(); ++i) {
      // A root is slow, so each is begun a step early.
      const Spoke<Doubles> to = ahead;
      if (i + 2 < polygon.size())
        ahead = i + 3 < polygon.size() ? spokeTo(polygon[i + 2], x, y) : last;
      const Doubles share = edgeShare(from, to, polygon[i + 1] - polygon[i]);
      const Doubles weight = hn::MulAdd(share, to.length, incoming) * orientation;
      sink(vertex++, weight);
      sum = sum + weight;
      incoming = share * from.length;
      from = to;
    }
    const Doubles weight = (incoming + atLast) * orientation;
    sink(vertex++, weight);
    sum = sum + weight;
  }
  store(sum, weightSums);
}

struct WeightStore {
  double* weights;
  HWY_INLINE void operator()(size_t vertex, Doubles weight) const {
    store(weight, weights + vertex * kLanes);
  }
};

/// Keeps up to four channels in registers; with `Count` 0, any number in memory.
template <size_t Count>
class ValueSum {
 public:
  /// `spare` has a vector for each channel.
  HWY_INLINE ValueSum(const Table& values, double* spare)
      : values_(values.cells().data()), channels_(values.columns()), spare_(spare) {
    for (Doubles& sum : sums_) sum = splat(0);
    if (Count == 0) std::fill_n(spare, channels_ * kLanes, 0.0);
  }

  HWY_INLINE void operator()(size_t vertex, Doubles weight) {
#pragma GCC unroll 4
    for (size_t c = 0; c < Count; ++c)
      sums_[c] = hn::MulAdd(weight, splat(values_[vertex * Count + c]), sums_[c]);
    for (size_t c = 0; Count == 0 && c < channels_; ++c) {
      double* sum = spare_ + c * kLanes;
      store(hn::MulAdd(weight, splat(values_[vertex * channels_ + c]), load(sum)), sum);
    }
  }

  /// Leaves all sums in `spare`.
  HWY_INLINE void finish() const {
#pragma GCC unroll 4
    for (size_t c = 0; c < Count; ++c) store(sums_[c], spare_ + c * kLanes);
  }

 private:
  const double* values_;
  size_t channels_;
  double* spare_;
  Doubles sums_[std::max<size_t>(Count, 1)];
};

template <size_t Count>
void sumValues(const ScaledPolygons& domain, const Table& values, std::span<const double> points,
               std::span<double> out) {
  const size_t count = points.size() / 2, channels = Count > 0 ? Count : values.columns();
  std::vector<double> sums(channels * kLanes);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    double weightSums[kLanes];
    ValueSum<Count> sum(values, sums.data());
    forEachWeight(domain, &points[2 * first], used, weightSums, sum);
    sum.finish();
    for (size_t c = 0; c < channels; ++c)
      store(load(&sums[c * kLanes]) / load(weightSums), &sums[c * kLanes]);
    for (size_t lane = 0; lane < used; ++lane) {
      double* row = &out[(first + lane) * channels];
      if (HWY_LIKELY(isOffBoundary(weightSums[lane]))) {
        for (size_t c = 0; c < channels; ++c) row[c] = sums[c * kLanes + lane];
      } else {
        const auto [from, to, along] = nearestBoundaryPoint(domain, &points[2 * (first + lane)]);
        for (size_t c = 0; c < channels; ++c) row[c] = mix(values(from, c), values(to, c), along);
      }
    }
  }
}

template <size_t Count>
void sumEdges(std::span<const PolygonEdge> edges, const Table& values, Vec2 origin,
              const Columns& places, Columns& sums) {
  std::vector<double> spare(values.columns() * kLanes);
  for (size_t first = 0; first < places.points(); first += kLanes) {
    const Doubles x = load(places[0] + first) + splat(origin.x),
                  y = load(places[1] + first) + splat(origin.y);
    ValueSum<Count> sum(values, spare.data());
    Doubles total = splat(0);
    Spoke<Doubles> to = {x, y, x};
    size_t last = SIZE_MAX;
    for (const PolygonEdge& edge : edges) {
      const Spoke<Doubles> from = edge.fromRow == last ? to : spokeTo(edge.from, x, y);
      to = spokeTo(edge.to, x, y);
      last = edge.toRow;
      const Doubles share = edgeShare(from, to, edge.to - edge.from) * splat(edge.orientation);
      sum(edge.fromRow, share * to.length);
      sum(edge.toRow, share * from.length);
      total = hn::MulAdd(share, from.length + to.length, total);
    }
    sum.finish();
    addTo(sums[0] + first, total);
    for (size_t c = 0; c < values.columns(); ++c)
      addTo(sums[c + 1] + first, load(&spare[c * kLanes]));
  }
}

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
  constexpr std::array kKernels = {sumValues<0>, sumValues<1>, sumValues<2>, sumValues<3>,
                                   sumValues<4>};
  kKernels[values.columns() < kKernels.size() ? values.columns() : 0](domain, values, points, out);
}

void addEdgesKernel(std::span<const PolygonEdge> edges, const Table& values, Vec2 origin,
                    const Columns& places, Columns& sums) {
  constexpr std::array kKernels = {sumEdges<0>, sumEdges<1>, sumEdges<2>, sumEdges<3>, sumEdges<4>};
  if (!edges.empty())
    kKernels[values.columns() < kKernels.size() ? values.columns() : 0](edges, values, origin,
                                                                        places, sums);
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
HWY_EXPORT(addEdgesKernel);
HWY_EXPORT(polygonGradientsKernel);

void polygonWeights(const ScaledPolygons& domain, std::span<const double> points,
                    std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(polygonWeightsKernel)(domain, points, out);
}

void polygonValues(const ScaledPolygons& domain, const Table& values,
                   std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(polygonValuesKernel)(domain, values, points, out);
}

void addEdges(std::span<const PolygonEdge> edges, const Table& values, Vec2 origin,
              const Columns& places, Columns& sums) {
  HWY_DYNAMIC_DISPATCH(addEdgesKernel)(edges, values, origin, places, sums);
}

void polygonGradients(const ScaledPolygons& domain, const Table* values,
                      std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(polygonGradientsKernel)(domain, values, points, out);
}

}  // namespace cevian
#endif
