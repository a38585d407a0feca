#include <algorithm>
#include <optional>

#include "interp/api/boundary.h"
#include "interp/api/host_arrays.h"
#include "interp/curves/refiner.h"

using namespace cevian;
using namespace cevian::api;

struct cevian_refiner {
  /// It is empty after a failure, which may have left it half changed.
  std::optional<CurveRefiner> refiner;
  Runner runner;
};

namespace {

void checkCallback(int status, const char* name, double t) {
  if (status != 0)
    throw CallbackError(std::string("a curve's ") + name +
                        " callback failed at t = " + std::to_string(t));
}

DataCurve curveOf(const cevian_curve& host) {
  if (host.position == nullptr || host.data == nullptr)
    throw std::invalid_argument("a curve needs both callbacks");
  DataCurve curve = {[host](double t) {
                       double xy[2] = {};
                       checkCallback(host.position(host.user, t, xy), "position", t);
                       return Vec2{xy[0], xy[1]};
                     },
                     [host](const CurvePoint& at, std::span<double> values) {
                       const cevian_curve_point point = {at.t, at.position.x, at.position.y,
                                                         at.normal.x, at.normal.y};
                       checkCallback(host.data(host.user, &point, values.data()), "data", at.t);
                     }};
  if (host.break_count > 0)
    curve.breaks.assign(&required(host.breaks, "breaks"), host.breaks + host.break_count);
  return curve;
}

const CurveRefiner& refinerOf(const cevian_refiner* handle) {
  if (!required(handle, "refiner").refiner)
    throw std::invalid_argument("an earlier call on this refiner failed");
  return *handle->refiner;
}

template <class Change>
cevian_status changeRefiner(cevian_refiner* handle, const Change& change) {
  return guarded([&] {
    refinerOf(handle);
    CurveRefiner refiner = *std::exchange(handle->refiner, std::nullopt);
    handle->runner.run([&] { change(refiner); });
    handle->refiner.emplace(std::move(refiner));
  });
}

}  // namespace

cevian_status cevian_refiner_create(const cevian_curve* curves, size_t curve_count, size_t channels,
                                    const cevian_array* points, const cevian_options* options,
                                    cevian_refiner** refiner) {
  return create(refiner, [&] {
    const Settings settings(options);
    if (settings.method.method != kMeanValue) throw MethodError("the refiner needs mean_value");
    if (channels == 0) throw std::invalid_argument("the data have no channels");
    std::vector<DataCurve> all(curve_count);
    std::transform(&required(curves, "curves"), curves + curve_count, all.begin(), curveOf);
    const Table places = HostArray(points, "points", 2).table();
    cevian_refiner result = {{}, settings.runner};
    settings.runner.run([&] {
      result.refiner.emplace(CurveSet(std::move(all), channels), places.cells(),
                             settings.method.tolerance);
    });
    return result;
  });
}

void cevian_refiner_destroy(cevian_refiner* refiner) {
  delete refiner;
}

cevian_status cevian_refiner_step(cevian_refiner* refiner, size_t count) {
  return changeRefiner(refiner, [&](CurveRefiner& own) { own.step(count); });
}

cevian_status cevian_refiner_refine(cevian_refiner* refiner, double tolerance,
                                    size_t max_vertices) {
  return changeRefiner(refiner, [&](CurveRefiner& own) {
    if (!(tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
    own.refineTo(tolerance, max_vertices > 0 ? max_vertices : kDefaultVertexBudget);
  });
}

size_t cevian_refiner_vertex_count(const cevian_refiner* refiner) {
  return refiner != nullptr && refiner->refiner ? refiner->refiner->vertexCount() : 0;
}

cevian_status cevian_refiner_error(const cevian_refiner* refiner, double* error) {
  return guarded([&] {
    const CurveRefiner& own = refinerOf(refiner);
    refiner->runner.run([&] { required(error, "error") = own.errorEstimate(); });
  });
}

cevian_status cevian_refiner_values(const cevian_refiner* refiner, const cevian_output* values) {
  return guarded([&] {
    const CurveRefiner& own = refinerOf(refiner);
    const Table table = refiner->runner.resultOf([&] { return own.values(); });
    HostOutput(values, table.rows(), table.columns()).set(table);
  });
}
