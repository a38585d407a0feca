// The library among a host's own tasks, floating-point settings and callbacks.
#include <gtest/gtest.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <cfenv>
#include <cstring>
#include <thread>

#include "shapes.h"

namespace {

/// Makes every kind of object that has parallel work, and returns their results.
std::vector<std::vector<double>> resultsOfEverything(const cevian::Options& options) {
  const Torus torus(70);
  const std::vector<Point> points = Torus::pointsInside(6000);
  const auto domain = cevian::Domain::solid(torus.positions, torus.triangles, {}, {}, options);
  const cevian::Curve circle = {
      [](double t) {
        return std::array{7 * std::cos(2 * M_PI * t), 7 * std::sin(2 * M_PI * t)};
      },
      [](const cevian_curve_point& point, double* values) { values[0] = point.x * point.nx; }};
  cevian::Refiner refiner({circle}, 1, {points[0].data(), points.size(), 2, sizeof points[0]},
                          options);
  refiner.refine(1e-3);
  return {cevian::Field(domain, torus.positions, options).evaluate(points), refiner.values(),
          cevian::Faces(torus.positions, torus.triangles, {}, options).normals()};
}

TEST(Host, ACancelledTaskGroupOfTheHostsChangesNothing) {
  const auto expected = resultsOfEverything({.tolerance = 1e-3});
  for (const bool onCallingThread : {false, true}) {
    tbb::task_group_context group;
    std::vector<std::vector<double>> found;
    tbb::parallel_for(
        0, 1,
        [&](int /*index*/) {
          group.cancel_group_execution();
          found = resultsOfEverything({.tolerance = 1e-3, .onCallingThread = onCallingThread});
        },
        group);
    EXPECT_TRUE(found == expected);
  }
}

#ifdef __GLIBC__
TEST(Host, TrapsAndRoundingDoNotReachIn) {
  const Torus torus(8);
  std::vector<Point> points = Torus::pointsInside(200);
  points.insert(points.end(), {torus.positions[0], {0, 0, 0}});
  const auto valuesBy = [&](const char* method) {
    const cevian::Options options = {
        .method = method, .tolerance = 1e-2, .rayCaster = cevian_simple_ray_caster()};
    const cevian::Field field(cevian::Domain::mesh(torus.positions, torus.triangles),
                              torus.positions, options);
    std::vector<double> values = field.evaluate(points);
    field.evaluatePoint(points.back().data(), values.data());
    return values;
  };
  for (const char* method : {"mean_value", "harmonic", "positive_mean_value", "max_entropy"}) {
    const std::vector<double> expected = valuesBy(method);
    std::vector<double> found;
    int traps = 0, rounding = 0, flags = 0;
    constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    std::thread([&] {
      std::feclearexcept(FE_ALL_EXCEPT);
      std::fesetround(FE_UPWARD);
      feenableexcept(kTraps);
      // An arena hands the settings of the thread that made it to its workers.
      tbb::task_arena(2).execute([&] {
        found = valuesBy(method);
        flags = std::fetestexcept(kTraps);
        traps = fegetexcept();
        const volatile double tiny = 1e-30;
        rounding = 1 + tiny > 1 ? FE_UPWARD : FE_TONEAREST;
      });
    }).join();
    EXPECT_EQ(std::memcmp(found.data(), expected.data(), sizeof(double) * expected.size()), 0)
        << method;
    EXPECT_EQ(std::tuple(traps, rounding, flags), std::tuple(kTraps, FE_UPWARD, 0));
  }
}
#endif

TEST(Host, ProgressRisesOnTheCallingThreadAndCanCancel) {
  const Torus torus(70);
  const std::vector<Point> points = Torus::pointsInside(2000);
  const auto domain = cevian::Domain::mesh(torus.positions, torus.triangles);
  for (const auto& [tolerance, megabytes] : {std::pair{0.0, 0.0}, {1e-3, 0.0}, {1e-2, 10.0}}) {
    std::vector<double> seen;
    size_t mostReports = SIZE_MAX;
    const auto progress = [&, caller = std::this_thread::get_id()](double fraction) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      seen.push_back(fraction);
      return seen.size() < mostReports;
    };
    const cevian::Options options = {
        .tolerance = tolerance, .cacheMegabytes = megabytes, .progress = progress};
    const cevian::Field field(domain, torus.positions, options);
    seen.clear();
    const std::vector<double> values = field.evaluate(points);
    EXPECT_TRUE(std::is_sorted(seen.begin(), seen.end()) && seen.front() == 0 && seen.back() == 1);

    // It would take seconds to finish, so there is a second report.
    seen.clear();
    mostReports = 2;
    EXPECT_EQ(failureOf([&] { field.evaluate(Torus::pointsInside(1000000)); }).first,
              CEVIAN_CANCELLED);
    EXPECT_EQ(seen.size(), 2U);
    EXPECT_LT(seen.back(), 1);
    EXPECT_EQ(failureOf([&] { cevian::Field(domain, torus.positions, options); }).first,
              CEVIAN_CANCELLED);
    mostReports = SIZE_MAX;
    EXPECT_EQ(field.evaluate(points), values);
  }
}

/// Counts its scenes, and tries every triangle for every ray.
struct PlainCaster {
  struct Scene {
    PlainCaster* owner;
    const double* positions;
    const uint32_t* triangles;
    size_t count;

    uint32_t firstHit(const double* origin, const double* direction) const {
      std::pair<double, uint32_t> first = {HUGE_VAL, UINT32_MAX};
      const auto volume = [](const Point& a, const Point& b, const double* c) {
        return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
               a[2] * (b[0] * c[1] - b[1] * c[0]);
      };
      for (uint32_t t = 0; t < count; ++t) {
        Point p[3];
        for (int i = 0; i < 9; ++i)
          p[i / 3][i % 3] = positions[3 * triangles[3 * t + i / 3] + i % 3] - origin[i % 3];
        const double a = volume(p[0], p[1], direction), b = volume(p[1], p[2], direction),
                     c = volume(p[2], p[0], direction);
        const double distance = volume(p[0], p[1], p[2].data()) / (a + b + c);
        if (a * b >= 0 && b * c >= 0 && distance > 0) first = std::min(first, {distance, t});
      }
      return first.second;
    }
  };

  std::atomic<int> scenes = 0;
  bool fails = false;
  const cevian_ray_caster callbacks = {
      [](void* user, const double* positions, size_t /*vertices*/, const uint32_t* triangles,
         size_t count) -> void* {
        ++static_cast<PlainCaster*>(user)->scenes;
        return new Scene{static_cast<PlainCaster*>(user), positions, triangles, count};
      },
      [](void* own, const double* origin, const double* directions, size_t count, uint32_t* hits) {
        const Scene& scene = *static_cast<Scene*>(own);
        for (size_t ray = 0; ray < count; ++ray)
          hits[ray] = scene.firstHit(origin, directions + 3 * ray);
        return scene.owner->fails ? 1 : 0;
      },
      [](void* own) { --std::unique_ptr<Scene>(static_cast<Scene*>(own))->owner->scenes; }, this};
};

TEST(Host, SuppliesARayCaster) {
  const Torus torus(8);
  const auto domain = cevian::Domain::mesh(torus.positions, torus.triangles);
  cevian::Options options = {.method = "positive_mean_value", .tolerance = 1e-2};
  EXPECT_EQ(failureOf([&] { cevian::Field::weights(domain, options); }).first, CEVIAN_BAD_METHOD);
  const Point point = {2, 0.1, 0.2};
  options.rayCaster = cevian_simple_ray_caster();
  const std::vector<double> expected = cevian::Field::weights(domain, options).evaluate(point);
  EXPECT_GE(*std::min_element(expected.begin(), expected.end()), 0);
  PlainCaster caster;
  options.rayCaster = &caster.callbacks;
  {
    const auto weights = cevian::Field::weights(domain, options);
    EXPECT_EQ(caster.scenes, 1);
    EXPECT_EQ(weights.evaluate(point), expected);
    caster.fails = true;
    EXPECT_EQ(failureOf([&] { weights.evaluate(point); }).first, CEVIAN_CALLBACK_FAILED);
  }
  EXPECT_EQ(caster.scenes, 0);
}

}  // namespace
