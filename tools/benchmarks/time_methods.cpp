// Table 1 of Hormann and Sukumar 2008: all weights of an L-shaped polygon, on one thread.
#include <fmt/format.h>
#include <tbb/global_control.h>

#include <map>

#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "interp/methods/max_entropy/problem.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

constexpr double kMostRatio = 40;

/// The first `count` cell centres inside, of a grid that has just enough.
Table gridInside(size_t count) {
  const auto half = size_t(std::ceil(std::sqrt(double(count) / 3)));
  Table points(0, 2);
  for (size_t y = 0; y < 2 * half; ++y) {
    for (size_t x = 0; x < (y < half ? 2 * half : half) && points.rows() < count; ++x) {
      points.append({(double(x) + 0.5) / double(half), (double(y) + 0.5) / double(half)});
    }
  }
  return points;
}

void reportSteps(const PolygonSet& domain, const MethodOptions& options, const Table& points) {
  const EntropyProblem problem(
      domain, options.method == "max_entropy" ? Prior::kEdgeDistances : Prior::kEdgeAngles,
      options);
  std::vector<double> weights(domain.vertexCount());
  size_t total = 0, most = 0;
  for (size_t i = 0; i < points.rows(); ++i) {
    const size_t steps = maxEntropyWeights(problem, points.row(i), weights);
    total += steps;
    most = std::max(most, steps);
  }
  fmt::print("   {:.1f} Newton steps, at most {}", double(total) / double(points.rows()), most);
}

bool run() {
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  const PolygonSet domain({{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}});
  const std::vector<MethodOptions> methods = {
      {"mean_value"},          {"positive_mean_value"}, {"harmonic"},
      {"max_entropy", 1e-5},   {"max_entropy", 1e-10},  {"max_entropy_2", 1e-5},
      {"max_entropy_2", 1e-10}};
  fmt::print(
      "Milliseconds with set-up, and the ratio to mean_value, for 50,000 to 400,000 points\n");
  std::map<size_t, double> meanValueSeconds;
  bool isMet = true;
  for (const MethodOptions& options : methods) {
    fmt::print("{:<20} {:<6}", options.method, options.tolerance);
    for (const size_t count : {50'000, 100'000, 200'000, 400'000}) {
      const Table points = gridInside(count);
      std::vector<double> weights(count * domain.vertexCount());
      const double seconds =
          secondsFor([&] { makeCoordinates(domain, options)->weights(points.cells(), weights); });
      const double ratio = seconds / meanValueSeconds.try_emplace(count, seconds).first->second;
      fmt::print(" {:7.1f} ({:5.1f}x)", 1000 * seconds, ratio);
      isMet = isMet && (options.tolerance == 0 || ratio <= kMostRatio);
    }
    if (options.tolerance > 0) reportSteps(domain, options, gridInside(50'000));
    fmt::print("\n");
  }
  return isMet;
}

}  // namespace
}  // namespace cevian

int main() {
  return cevian::exitStatusOf(cevian::run);
}
