// Fields in the plane, and the progressive run of Hormann 2004, Figure 11, beside CGAL. Prints a
// line for each job: its name, our seconds, CGAL's, and the largest difference over the data's
// range.

#include <CGAL/Barycentric_coordinates_2/Mean_value_coordinates_2.h>
#include <CGAL/Simple_cartesian.h>
#include <fmt/format.h>
#include <tbb/global_control.h>

#include <numbers>

#include <random>
#include "interp/curves/refiner.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/math/data_scale.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

using Point = CGAL::Simple_cartesian<double>::Point_2;

constexpr size_t kSide = 512, kFirstVertices = 100, kLastVertices = 357;

Vec2 dataAt(Vec2 p) {
  return {std::sin(3 * p.x), p.x * p.y};
}

DataCurve petals(Vec2 center, double radius, double wave, int count) {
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

void runCgal(const std::vector<Point>& polygon, const Table& points, Table& values) {
  namespace bc = CGAL::Barycentric_coordinates;
  bc::Mean_value_coordinates_2<std::vector<Point>, CGAL::Simple_cartesian<double>> coordinates(
      polygon, bc::Computation_policy_2::FAST_WITH_EDGE_CASES);
  std::vector<Vec2> data(polygon.size());
  std::ranges::transform(polygon, data.begin(), [](const Point& p) {
    return dataAt({p.x(), p.y()});
  });
  std::vector<double> weights(polygon.size());
  for (size_t i = 0; i < points.rows(); ++i) {
    coordinates(Point(points(i, 0), points(i, 1)), weights.begin());
    Vec2 sum;
    for (size_t v = 0; v < polygon.size(); ++v) sum += data[v] * weights[v];
    values(i, 0) = sum.x;
    values(i, 1) = sum.y;
  }
}

void report(const std::string& job, double seconds, double peerSeconds, const Table& ours,
            const Table& theirs) {
  const DataScale scale(theirs);
  double difference = 0;
  for (size_t i = 0; i < ours.cells().size(); ++i) {
    const double gap = std::abs(ours.cells()[i] - theirs.cells()[i]) / scale.range(i % 2);
    if (!(gap <= difference)) difference = gap;
  }
  fmt::print("{} {} {} {}\n", job, seconds, peerSeconds, difference);
}

/// At 100,000 points scattered inside a flower. Our time includes the set-up.
void timeField(size_t vertices, double tolerance) {
  const DataCurve flower = petals({}, 1, 0.25, 5);
  Polygon polygon(vertices);
  Table data(0, 2), points(0, 2), ours(100000, 2), theirs = ours;
  for (size_t i = 0; i < vertices; ++i) {
    polygon[i] = flower.position(double(i) / double(vertices));
    data.append({dataAt(polygon[i]).x, dataAt(polygon[i]).y});
  }
  const PolygonSet domain({polygon});
  const Region inside(domain);
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> across(-1.25, 1.25);
  while (points.rows() < ours.rows()) {
    const Vec2 point = {across(engine), across(engine)};
    if (inside.contains(point)) points.append({point.x, point.y});
  }
  const double seconds = secondsFor([&] {
    makeField(domain, data, {.tolerance = tolerance})->evaluate(points.cells(), ours.cells());
  });
  const double peerSeconds = secondsFor([&] { runCgal(joined({polygon}), points, theirs); });
  report(fmt::format("polygon_{}", vertices), seconds, peerSeconds, ours, theirs);
}

void timeRefiner() {
  Table points(0, 2), ours, theirs(kSide * kSide, 2);
  for (size_t y = 0; y < kSide; ++y) {
    for (size_t x = 0; x < kSide; ++x)
      points.append({(x + 0.5) / kSide * 2.6 - 1.3, (y + 0.5) / kSide * 2.6 - 1.3});
  }
  std::vector<Polygon> polygons;
  const auto refine = [&](size_t splitsPerStep) {
    const CurveSet curves({petals({}, 1, 0.25, 5), petals({0.3, 0.1}, 0.2, 0.04, 3),
                           petals({-0.35, -0.15}, 0.15, 0, 1)},
                          2, {kFirstVertices});
    CurveRefiner refiner(curves, points.cells(), 1e-3);
    while (refiner.vertexCount() < kLastVertices)
      refiner.step(std::min(splitsPerStep, kLastVertices - refiner.vertexCount()));
    ours = refiner.values();
    polygons = refiner.polygons();
  };
  const double singly = secondsFor([&] { refine(1); }), inSteps = secondsFor([&] { refine(32); });
  const std::vector<Point> polygon = joined(polygons);
  const double peer = secondsFor([&] { runCgal(polygon, points, theirs); }) *
                      double(kLastVertices) / double(polygon.size());
  report("refine_32", inSteps, peer, ours, theirs);
  report("refine_1", singly, peer, ours, theirs);
}

void run() {
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  for (const size_t vertices : {6, 32, 357}) timeField(vertices, 0);
  timeField(2500, 1e-3);
  timeRefiner();
}

}  // namespace
}  // namespace cevian

int main() {
  return cevian::exitStatusOf(cevian::run);
}
