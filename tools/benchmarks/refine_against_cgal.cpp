// The progressive run of Hormann 2004, Figure 11, beside one pass of CGAL over its final polygon.

#include <CGAL/Barycentric_coordinates_2/Mean_value_coordinates_2.h>
#include <CGAL/Simple_cartesian.h>
#include <fmt/core.h>
#include <tbb/global_control.h>

#include <numbers>

#include "interp/curves/refiner.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

using Point = CGAL::Simple_cartesian<double>::Point_2;

constexpr size_t kSide = 512, kFirstVertices = 100, kLastVertices = 357;

Vec2 dataAt(Vec2 p) {
  return {std::sin(3 * p.x), p.x * p.y};
}

Curve petals(Vec2 center, double radius, double wave, int count) {
  return {[=](double t) {
            const double angle = 2 * std::numbers::pi * t;
            return center + Vec2{std::cos(angle), std::sin(angle)} *
                                (radius + wave * std::cos(count * angle));
          },
          [](const CurvePoint& point, std::span<double> values) {
            values[0] = dataAt(point.position).x;
            values[1] = dataAt(point.position).y;
          }};
}

/// CGAL takes one polygon, so each hole is reached over an edge there and back, whose terms cancel.
std::vector<Point> joined(const std::vector<Polygon>& polygons) {
  std::vector<Point> all;
  const auto add = [&](Vec2 p) { all.emplace_back(p.x, p.y); };
  std::ranges::for_each(polygons[0], add);
  for (size_t hole = 1; hole < polygons.size(); ++hole) {
    add(polygons[0][0]);
    add(polygons[hole][0]);
    std::for_each(polygons[hole].rbegin(), polygons[hole].rend(), add);
  }
  return all;
}

Table runCgal(const std::vector<Point>& polygon, const Table& points) {
  namespace bc = CGAL::Barycentric_coordinates;
  bc::Mean_value_coordinates_2<std::vector<Point>, CGAL::Simple_cartesian<double>> coordinates(
      polygon, bc::Computation_policy_2::FAST_WITH_EDGE_CASES);
  std::vector<Vec2> data(polygon.size());
  std::ranges::transform(polygon, data.begin(), [](const Point& p) {
    return dataAt({p.x(), p.y()});
  });
  std::vector<double> weights(polygon.size());
  Table values(0, 2);
  for (size_t i = 0; i < points.rows(); ++i) {
    coordinates(Point(points(i, 0), points(i, 1)), weights.begin());
    Vec2 sum;
    for (size_t v = 0; v < polygon.size(); ++v) sum += data[v] * weights[v];
    values.append({sum.x, sum.y});
  }
  return values;
}

bool run() {
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  Table points(0, 2), ours, theirs;
  for (size_t y = 0; y < kSide; ++y) {
    for (size_t x = 0; x < kSide; ++x)
      points.append({(x + 0.5) / kSide * 2.6 - 1.3, (y + 0.5) / kSide * 2.6 - 1.3});
  }
  std::vector<Polygon> polygons;
  size_t first = 0, last = 0;
  const auto refine = [&](size_t splitsPerStep) {
    const CurveSet curves({petals({}, 1, 0.25, 5), petals({0.3, 0.1}, 0.2, 0.04, 3),
                           petals({-0.35, -0.15}, 0.15, 0, 1)},
                          2, kFirstVertices);
    Refiner refiner(curves, points.cells());
    first = refiner.vertexCount();
    while (refiner.vertexCount() < kLastVertices)
      refiner.step(std::min(splitsPerStep, kLastVertices - refiner.vertexCount()));
    last = refiner.vertexCount();
    ours = refiner.values();
    polygons = refiner.polygons();
  };
  const double singly = secondsFor([&] { refine(1); }), inSteps = secondsFor([&] { refine(32); });
  const std::vector<Point> polygon = joined(polygons);
  const double peer = secondsFor([&] { theirs = runCgal(polygon, points); }) * double(last) /
                      double(polygon.size());
  double difference = 0;
  for (size_t i = 0; i < ours.cells().size(); ++i) {
    const double gap = std::abs(ours.cells()[i] - theirs.cells()[i]);
    if (!(gap <= difference)) difference = gap;
  }

  fmt::print("\nThree curves, {} to {} vertices, {} points, one thread\n", first, last,
             points.rows());
  fmt::print("{:32}{:6.3f} s\n", "CGAL, the final polygon once", peer);
  fmt::print("{:32}{:6.3f} s, {:.2f} times as fast (target: 1)\n", "Refiner, 32 splits a step",
             inSteps, peer / inSteps);
  fmt::print("{:32}{:6.3f} s, {:.2f} times as fast\n", "Refiner, 1 split a step", singly,
             peer / singly);
  fmt::print("Largest difference: {:.1e}\n", difference);
  return inSteps < peer && difference < 1e-4;
}

}  // namespace
}  // namespace cevian

int main() {
  return cevian::exitStatusOf(cevian::run);
}
