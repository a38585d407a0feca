#include <algorithm>
#include <mutex>
#include <optional>

#include "interp/api/boundary.h"
#include "interp/api/host_arrays.h"
#include "interp/curves/domain_field.h"
#include "interp/curves/painting.h"
#include "interp/methods/family.h"

using namespace cevian;
using namespace cevian::api;

struct cevian_refiner {
  std::unique_ptr<const CurveDomain> domain;
  /// It is empty after a failure, which may have left it half changed.
  std::optional<DomainRefiner> refiner;
  Runner runner;
};

namespace {

/// A refiner can be asked for more than the tolerance of its options, so its slopes suit this one.
constexpr double kToleranceOfSlopes = 1e-6;

void checkCallback(int status, const char* name, double t) {
  if (status != 0)
    throw CallbackError(std::string("a curve's ") + name +
                        " callback failed at t = " + std::to_string(t));
}

/// Regions are refined side by side, and take `turn` so that the host never sees two calls at once.
DataCurve curveOf(const cevian_sloped_curve& sloped, bool needsData,
                  const std::shared_ptr<std::mutex>& turn) {
  const cevian_curve& host = sloped.curve;
  if (host.position == nullptr || (needsData && host.data == nullptr))
    throw std::invalid_argument("a curve needs both callbacks");
  const auto rowsFrom = [&](decltype(host.data) callback, const char* name) {
    return [callback, name, turn, user = host.user](const CurvePoint& at, std::span<double> row) {
      const std::lock_guard lock(*turn);
      const cevian_curve_point point = {at.t, at.position.x, at.position.y, at.normal.x,
                                        at.normal.y};
      checkCallback(callback(user, &point, row.data()), name, at.t);
      return true;
    };
  };
  DataCurve curve = {[host, turn](double t) {
                       const std::lock_guard lock(*turn);
                       double xy[2] = {};
                       checkCallback(host.position(host.user, t, xy), "position", t);
                       return Vec2{xy[0], xy[1]};
                     },
                     rowsFrom(host.data, "data")};
  if (sloped.slopes != nullptr) curve.slopes = rowsFrom(sloped.slopes, "slopes");
  if (host.break_count > 0)
    curve.breaks.assign(&required(host.breaks, "breaks"), host.breaks + host.break_count);
  return curve;
}

const DomainRefiner& refinerOf(const cevian_refiner* handle) {
  if (!required(handle, "refiner").refiner)
    throw std::invalid_argument("an earlier call on this refiner failed");
  return *handle->refiner;
}

template <class Change>
cevian_status changeRefiner(cevian_refiner* handle, const Change& change) {
  return guarded([&] {
    refinerOf(handle);
    DomainRefiner refiner = *std::exchange(handle->refiner, std::nullopt);
    handle->runner.run([&] { change(refiner); });
    handle->refiner.emplace(std::move(refiner));
  });
}

cevian_refiner makeRefiner(std::span<const cevian_sloped_curve> curves, size_t channels,
                           double inflate, const cevian_array* points,
                           const cevian_options* options) {
  const Settings settings(options);
  const MethodOptions method = settings.optionsFor(kForPlaneNumbers);
  const Family& family = findFamily(method.method);
  if (!family.hasMeanValueWeights) throw MethodError("the refiner needs mean_value");
  if (channels == 0) throw std::invalid_argument("the data have no channels");
  if (!std::isfinite(inflate) || (inflate != 0 && channels != 1))
    throw std::invalid_argument("inflating needs a finite slope, and gives one channel");
  std::vector<DataCurve> all;
  std::vector<PaintedShape> shapes;
  for (const auto turn = std::make_shared<std::mutex>(); const cevian_sloped_curve& curve : curves)
    shapes.push_back({{all.emplace_back(curveOf(curve, inflate == 0, turn))}});
  const Table places = HostArray(points, "points", 2).table();
  cevian_refiner result = {nullptr, {}, settings.runner};
  settings.runner.run([&] {
    const size_t given = inflate == 0 ? channels : 0;
    const std::optional<Regions> regions = settings.description.regions;
    CurveDomain domain = regions == Regions::kPainted ? paintShapes(shapes, given)
                         : regions == Regions::kFilled
                             ? fillShapes(shapes, given)
                             : CurveDomain(CurveSet(std::move(all), given));
    if (inflate != 0) domain = domain.inflated(inflate);
    result.domain = std::make_unique<CurveDomain>(
        domain.withSlopes(std::min(method.tolerance, kToleranceOfSlopes)));
    result.refiner.emplace(*result.domain, places.cells(), method.tolerance,
                           CurveRefiner::Start::kCoarse, kDefaultVertexBudget, family.isBounded);
  });
  return result;
}

}  // namespace

cevian_status cevian_refiner_create(const cevian_curve* curves, size_t curve_count, size_t channels,
                                    const cevian_array* points, const cevian_options* options,
                                    cevian_refiner** refiner) {
  return create(refiner, [&] {
    std::vector<cevian_sloped_curve> all;
    all.reserve(curve_count);
    for (const cevian_curve& curve : std::span(&required(curves, "curves"), curve_count))
      all.push_back({curve, nullptr});
    return makeRefiner(all, channels, 0, points, options);
  });
}

cevian_status cevian_refiner_create_sloped(const cevian_sloped_curve* curves, size_t curve_count,
                                           size_t channels, double inflate,
                                           const cevian_array* points,
                                           const cevian_options* options,
                                           cevian_refiner** refiner) {
  return create(refiner, [&] {
    return makeRefiner({&required(curves, "curves"), curve_count}, channels, inflate, points,
                       options);
  });
}

void cevian_refiner_destroy(cevian_refiner* refiner) {
  delete refiner;
}

cevian_status cevian_refiner_step(cevian_refiner* refiner, size_t count) {
  return changeRefiner(refiner, [&](DomainRefiner& own) { own.step(count); });
}

cevian_status cevian_refiner_refine(cevian_refiner* refiner, double tolerance,
                                    size_t max_vertices) {
  return changeRefiner(refiner, [&](DomainRefiner& own) {
    if (!(tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
    own.refineTo(tolerance, max_vertices > 0 ? max_vertices : kDefaultVertexBudget);
  });
}

size_t cevian_refiner_vertex_count(const cevian_refiner* refiner) {
  return refiner != nullptr && refiner->refiner ? refiner->refiner->vertexCount() : 0;
}

cevian_status cevian_refiner_error(const cevian_refiner* refiner, double* error) {
  return guarded([&] {
    const DomainRefiner& own = refinerOf(refiner);
    refiner->runner.run([&] { required(error, "error") = own.errorEstimate(); });
  });
}

cevian_status cevian_refiner_values(const cevian_refiner* refiner, const cevian_output* values) {
  return guarded([&] {
    const DomainRefiner& own = refinerOf(refiner);
    const Table table = refiner->runner.resultOf([&] { return own.values(); });
    HostOutput(values, table.rows(), table.columns()).set(table);
  });
}
