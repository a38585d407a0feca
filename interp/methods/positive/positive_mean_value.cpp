// Positive mean value coordinates (Lipman, Kopf, Cohen-Or and Levin 2007): the mean value integral
// over only the part of the boundary that a point sees.
#include <algorithm>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"
#include "interp/methods/convex/facets.h"
#include "interp/methods/family.h"
#include "interp/methods/positive/positive.h"

namespace cevian {
namespace {

/// A mesh with a dent of less than this, at unit size, counts as convex.
constexpr double kLeastDent = 0x1p-40;

/// In a convex mesh every point sees everything.
InsideMethod inConvexMesh(const ClosedMesh& mesh, const Facets& facets) {
  const std::shared_ptr<const Interpolant> meanValue = meanValueFamily().meshCoordinates(mesh, {});
  return {[meanValue, planes = facets.planes, scale = facets.scale](std::span<const double> points,
                                                                    std::span<double> out) {
    meanValue->evaluate(points, out);
    for (double& weight : out) weight = std::max(weight, 0.0);  // Against rounding.
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 point = pointAt(points, i) * scale;
      if (std::ranges::any_of(
              planes, [&](const Facets::Plane& plane) { return plane.depthOf(point) < 0; })) {
        out[i * meanValue->channels()] = NAN;
      }
    }
  }};
}

std::unique_ptr<Interpolant> inMesh(const ClosedMesh& mesh, const MethodOptions& options) {
  if (const Facets facets(mesh, kLeastDent); !facets.fault) {
    return insideField(Boundary(mesh), inConvexMesh(mesh, facets), options);
  }
  return insideField(Boundary(mesh), weightsByRays(mesh, options), options);
}

std::unique_ptr<Interpolant> inPolygons(const PolygonSet& domain, const MethodOptions& options) {
  return insideField(Boundary(domain), {[outline = Outline(domain)](auto points, auto out) {
                       visibleEdgeWeights(outline, points, out);
                     }},
                     options);
}

std::unique_ptr<Interpolant> fieldInMesh(const ClosedMesh& mesh, Table&& cornerValues,
                                         const MethodOptions& options) {
  const auto [split, values] = splitAtSeams(mesh, cornerValues);
  std::unique_ptr<Interpolant> field;
  if (Facets(split, kLeastDent).fault) {
    field = insideField(Boundary(split), valuesByRays(split, values, options), options, values);
  } else {
    field = weightedField(inMesh(split, options), values);
  }
  return sampledField(std::move(field), mesh, cornerValues, options.tolerance);
}

double raySeconds(const Workload& work) {
  if (work.dimension == 2) return 8e-8 * work.elements * work.points;
  // With usual data, a field needs about half of the rays.
  const double rays =
      double(raysFor(work.tolerance)) / (work.isField && work.tolerance > 0 ? 2 : 1);
  return sampledPoints(work) * (rays * 1e-7 + (work.isField ? 0 : 3e-9 * work.elements));
}

}  // namespace

Family positiveMeanValueFamily() {
  return {"positive_mean_value", raySeconds, inPolygons, inMesh, nullptr, fieldInMesh};
}

}  // namespace cevian
