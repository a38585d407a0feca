// Positive mean value coordinates (Lipman, Kopf, Cohen-Or and Levin 2007): the mean value integral
// over only the part of the boundary that a point sees.
#include <algorithm>
#include <numbers>
#include <numeric>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"
#include "interp/methods/convex/facets.h"
#include "interp/methods/family.h"
#include "interp/methods/positive/visible_edges.h"
#include "interp/methods/ray_caster.h"

namespace cevian {
namespace {

constexpr double kMostRays = 1 << 16;
/// Measured: over N rays, the error in a weight stays below this times N^(-3/4).
constexpr double kRayError = 0.7;

size_t raysFor(double tolerance) {
  return 2 * size_t(std::clamp(std::pow(kRayError / tolerance, 4.0 / 3), 256.0, kMostRays) / 2);
}

/// A Fibonacci spiral over one half of the sphere, then the opposite of each. The frame keeps the
/// equator, where the two meet, off the planes that a model is likely to have.
std::vector<Vec3> pairedDirections(size_t count) {
  const Frame frame = Frame::around(normalized(Vec3{0.43, 0.59, 0.68}));
  std::vector<Vec3> directions(count);
  const size_t half = count / 2;
  for (size_t i = 0; i < half; ++i) {
    const double z = (double(i) + 0.5) / double(half), radius = std::sqrt(1 - z * z);
    const double angle = 2 * std::numbers::pi * std::numbers::phi * double(i);
    directions[i] = {radius * std::cos(angle), radius * std::sin(angle), z};
  }
  // A caster is faster when each ray is near the last.
  const double bands = std::sqrt(double(half) / 32);
  std::ranges::sort(std::span(directions).first(half), {},
                    [&](Vec3 d) { return std::pair(int(d.z * bands), std::atan2(d.y, d.x)); });
  for (size_t i = 0; i < half; ++i) {
    directions[i] = frame.fromLocal(directions[i]);
    directions[half + i] = -directions[i];
  }
  return directions;
}

/// Each hit weighs 1 / distance. The hits of two opposite rays then average to the point itself, so
/// linear precision holds however few rays there are, and no weight turns negative for it.
class RayWeights {
 public:
  RayWeights(const ClosedMesh& mesh, const MethodOptions& options)
      : surface_(mesh),
        directions_(pairedDirections(raysFor(options.tolerance))),
        caster_(options.makeRayCaster(surface_.mesh())) {}

  void weigh(std::span<const double> points, std::span<double> out) const {
    const size_t vertices = surface_.mesh().positions().size(), half = directions_.size() / 2;
    std::vector<uint32_t> triangles(directions_.size());
    std::vector<VertexShare> shares;
    std::ranges::fill(out, 0.0);
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 point = {points[3 * i], points[3 * i + 1], points[3 * i + 2]};
      const std::span<double> row = out.subspan(i * vertices, vertices);
      caster_->cast(point, directions_, triangles);
      size_t pairs = 0;
      for (size_t ray = 0; ray < half; ++ray) {
        const Hit hits[] = {hitOf(point, ray, triangles), hitOf(point, ray + half, triangles)};
        if (!hits[0].isSound() || !hits[1].isSound()) continue;
        ++pairs;
        for (const Hit& hit : hits) {
          surface_.at(hit.triangle, hit.u, hit.v, shares);
          for (const auto& [vertex, weight] : shares) row[vertex] += weight * hit.nearness;
        }
      }
      const double inverse =
          pairs > half / 10 ? 1 / std::accumulate(row.begin(), row.end(), 0.0) : NAN;
      for (double& weight : row) weight *= inverse;
    }
  }

 private:
  struct Hit {
    uint32_t triangle;
    double u = 0, v = 0, nearness = 0;
    bool isSound() const {
      return nearness > 0 && nearness < HUGE_VAL && u >= 0 && v >= 0 && u + v <= 1;
    }
  };

  /// Finds the caster's hit again in double precision. Only a hit from the inside is sound.
  Hit hitOf(Vec3 point, size_t ray, std::span<const uint32_t> triangles) const {
    const ClosedMesh& mesh = surface_.mesh();
    const uint32_t triangle = triangles[ray];
    if (triangle >= mesh.triangles().size()) return {triangle};
    const auto [i, j, k] = mesh.triangles()[triangle];
    const Vec3 a = mesh.positions()[i], ab = mesh.positions()[j] - a, ac = mesh.positions()[k] - a;
    const Vec3 normal = cross(ab, ac), sweep = cross(point - a, directions_[ray]);
    const double facing = dot(normal, directions_[ray]);
    if ((facing > 0) != (mesh.outwardCorners(triangle)[1] == 1)) return {triangle};
    return {triangle, -dot(ac, sweep) / facing, dot(ab, sweep) / facing,
            facing / dot(normal, a - point)};
  }

  SurfaceWeights surface_;
  std::vector<Vec3> directions_;
  std::unique_ptr<RayCaster> caster_;
};

/// In a convex mesh every point sees everything.
BoundedMethod inConvexMesh(const ClosedMesh& mesh, const Facets& facets) {
  const std::shared_ptr<const Coordinates> meanValue = meanValueFamily().meshCoordinates(mesh, {});
  return {[meanValue, planes = facets.planes, scale = facets.scale](std::span<const double> points,
                                                                    std::span<double> out) {
    meanValue->weights(points, out);
    for (double& weight : out) weight = std::max(weight, 0.0);  // Against rounding.
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 point = Vec3{points[3 * i], points[3 * i + 1], points[3 * i + 2]} * scale;
      if (std::ranges::any_of(
              planes, [&](const Facets::Plane& plane) { return plane.depthOf(point) < 0; })) {
        out[i * meanValue->vertexCount()] = NAN;
      }
    }
  }};
}

std::unique_ptr<Coordinates> inMesh(const ClosedMesh& mesh, const MethodOptions& options) {
  if (const Facets facets(mesh, 0x1p-40); !facets.fault) {
    return boundedCoordinates(Boundary(mesh), inConvexMesh(mesh, facets), options);
  }
  if (!options.makeRayCaster)
    throw MethodError("positive_mean_value needs a ray caster in a concave mesh");
  const double leastError = kRayError / std::pow(kMostRays, 0.75);
  if (options.tolerance > 0 && options.tolerance < leastError && options.warn) {
    options.warn(
        "positive_mean_value casts rays in a concave mesh, and is accurate to about 2e-4 only");
  }
  const auto weights = std::make_shared<const RayWeights>(mesh, options);
  // So near the surface, a caster in single precision may start on its wrong side.
  return boundedCoordinates(
      Boundary(mesh),
      {.values = [weights](auto points, auto out) { weights->weigh(points, out); },
       .snap = 0x1p-20},
      options);
}

std::unique_ptr<Coordinates> inPolygons(const PolygonSet& domain, const MethodOptions& options) {
  return boundedCoordinates(Boundary(domain), {[outline = Outline(domain)](auto points, auto out) {
                              visibleEdgeWeights(outline, points, out);
                            }},
                            options);
}

double seconds(const Workload& work) {
  if (work.dimension == 2) return 8e-8 * work.elements * work.points;
  return work.points * (2e-7 * double(raysFor(work.tolerance)) + 3e-9 * work.elements);
}

}  // namespace

Family positiveMeanValueFamily() {
  return {"positive_mean_value", seconds, inPolygons, inMesh};
}

}  // namespace cevian
