#include <gtest/gtest.h>

#include <filesystem>
#include <thread>

#include "shapes.h"

namespace {

auto threadCount() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

// First, while no other test has started threads.
TEST(Api, CanStayOnTheCallingThread) {
  const auto before = threadCount();
  const Torus torus(70);
  const auto domain = cevian::Domain::mesh(torus.positions, torus.triangles);
  const std::vector<Point> points = Torus::pointsInside(5000);
  const auto alone =
      cevian::Field(domain, torus.positions, {.tolerance = 1e-3, .onCallingThread = true})
          .evaluate(points);
  const cevian::Faces faces(torus.positions, torus.triangles, {}, {.onCallingThread = true});
  EXPECT_EQ(threadCount(), before);
  EXPECT_EQ(cevian::Field(domain, torus.positions, {.tolerance = 1e-3}).evaluate(points), alone);
}

TEST(Api, SinglePointsFromManyThreadsReproduceLinearData) {
  const Torus torus(60);
  const cevian::Field field(cevian::Domain::mesh(torus.positions, torus.triangles), torus.positions,
                            {.tolerance = 1e-3, .onCallingThread = true});
  const std::vector<Point> points = Torus::pointsInside(2000);
  std::vector<std::vector<Point>> results(4, points);
  std::vector<std::thread> threads(results.size());
  for (size_t t = 0; t < threads.size(); ++t) {
    threads[t] = std::thread([&, t] {
      for (size_t i = 0; i < points.size(); ++i)
        field.evaluatePoint(points[i].data(), results[t][i].data());
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(results[0], results[3]);
  for (size_t i = 0; i < points.size(); ++i) {
    for (int c = 0; c < 3; ++c) ASSERT_NEAR(results[1][i][c], points[i][c], c < 2 ? 6e-3 : 2e-3);
  }
}

TEST(Api, GivesWeightsAndGradients) {
  const auto square = cevian::Domain::polygons(kSquare);
  EXPECT_NEAR(cevian::interpolate(square, std::array{0, 0, 8, 0}, {0.5, 0.5})[0], 2, 1e-14);
  const auto weights =
      cevian::Field::weights(square, {.method = "wachspress"}).evaluate(std::array{0.25, 0.5});
  ASSERT_EQ(weights.size(), 4);
  EXPECT_NEAR(weights[0], 0.375, 1e-14);
  EXPECT_NEAR(weights[2], 0.125, 1e-14);
  const auto slopes =
      cevian::Field(cevian::Domain::mesh(kCube, kCubeFaces), kCube).gradients(Point{0.3, 0.4, 0.8});
  for (int i = 0; i < 9; ++i) EXPECT_NEAR(slopes.at(i), i % 4 == 0 ? 1 : 0, 1e-9);
}

TEST(Api, NestedPolygonsAndDataByCorner) {
  const std::vector<float> frame = {0, 0, 4, 0, 4, 4, 0, 4, 1, 1, 3, 1, 3, 3, 1, 3};
  const cevian::Field field(cevian::Domain::polygons(frame, std::array{4, 4}),
                            std::array{0, 0, 0, 0, 1, 1, 1, 1});
  EXPECT_EQ(field.evaluate(std::array{2, 1, 2, 0}), (std::vector{1.0, 0.0}));
  std::vector<double> top(24);
  std::fill_n(top.begin() + 4, 4, 6);
  const cevian::Field lid(cevian::Domain::mesh(kCube, kCubeFaces), top, {},
                          cevian::Rate::kPerCorner);
  EXPECT_NEAR(lid.evaluate(Point{0.5, 0.5, 0.5})[0], 1, 1e-12);
}

TEST(Api, ReadsAndWritesBetweenOtherMembers) {
  struct Hit {
    float place[3];
    int mark;
    float color[3];
  } hits[] = {{{0.25F, 0.5F, 0.75F}, 7, {}}, {{0.5F, 0.125F, 0.5F}, 8, {}}};
  const cevian::Field field(cevian::Domain::mesh(kCube, kCubeFaces), kCube);
  const cevian_array points = {hits[0].place, 2, 3, sizeof(Hit), CEVIAN_FLOAT};
  const cevian_output colors = {hits[0].color, 2, 3, sizeof(Hit), CEVIAN_FLOAT};
  ASSERT_EQ(cevian_field_evaluate(field.handle(), &points, &colors), CEVIAN_OK);
  for (int i = 0; i < 6; ++i) EXPECT_FLOAT_EQ(hits[i / 3].color[i % 3], hits[i / 3].place[i % 3]);
  EXPECT_EQ(hits[1].mark, 8);
}

TEST(Api, AHitOnAConcaveFaceFindsItsOwnPosition) {
  const std::vector<Point> corners = {{0, 0, 1}, {2, 0, 1}, {2, 1, 1},
                                      {1, 1, 1}, {1, 2, 1}, {0, 2, 1}};
  std::string warning;
  const cevian::Faces faces(corners, std::array{0, 1, 2, 0, 1, 2, 3, 4, 5}, std::array{3, 6},
                            {.method = "wachspress", .warn = [&](auto& text) { warning = text; }});
  EXPECT_EQ(warning, "wachspress cannot take 1 of the faces, which get mean_value");
  ASSERT_EQ(faces.triangleCount(), 5);
  for (size_t t = 1; t < 5; ++t) {
    EXPECT_EQ(faces.faceOf(t).first_corner, 3);
    for (const double weight : faces.weights(t, 0.2, 0.3)) EXPECT_NE(weight, 0);
    Point found;
    faces.interpolate(t, 0.2, 0.3, corners, found.data());
    const uint32_t* v = faces.triangles() + 3 * t;
    for (int c = 0; c < 3; ++c)
      EXPECT_NEAR(found[c],
                  0.5 * corners[v[0]][c] + 0.2 * corners[v[1]][c] + 0.3 * corners[v[2]][c], 1e-13);
  }
  double value = 0;
  faces.interpolate(0, 0.25, 0.5, std::array{4, 8, 2, 0, 0, 0, 0, 0, 0}, &value,
                    cevian::Rate::kPerCorner);
  EXPECT_EQ(value, 4);
}

cevian::Curve circle() {
  return {[](double t) {
            return std::array{std::cos(2 * M_PI * t), std::sin(2 * M_PI * t)};
          },
          [](const cevian_curve_point& point, double* values) { values[0] = point.nx; }};
}

TEST(Api, TheRefinerConvergesOnAKnownField) {
  cevian::Refiner refiner({circle()}, 1, std::array{0.3, 0.1, -0.6, 0.5});
  const size_t first = refiner.vertexCount();
  refiner.step(10);
  EXPECT_EQ(refiner.vertexCount(), first + 10);
  EXPECT_FALSE(refiner.refine(1e-9, 100));
  EXPECT_TRUE(refiner.refine(1e-5));
  EXPECT_NEAR(refiner.values()[0], 0.3, 2e-5);
  EXPECT_NEAR(refiner.values()[1], -0.6, 2e-5);
}

TEST(Api, TheRefinerMeetsSlopesAndInflates) {
  // At the centre of the unit circle, the sum of weights is 2π.
  const double cushion = 3 / M_PI;
  cevian::Curve curve = circle();
  curve.slopes = [](const cevian_curve_point& at, double* slopes) { slopes[0] = at.nx - 3; };
  cevian::Refiner sloped({curve}, 1, std::array{0, 0});
  EXPECT_TRUE(sloped.refine(1e-5));
  EXPECT_NEAR(sloped.values()[0], cushion, 2e-5);
  auto inflated = cevian::Refiner::inflated({cevian::Curve{curve.position, nullptr}}, 3,
                                            std::array{0, 0, 2, 0});
  EXPECT_TRUE(inflated.refine(1e-5));
  EXPECT_NEAR(inflated.values()[0], cushion, 1e-5);
  EXPECT_EQ(inflated.values()[1], 0);
  curve.slopes = [](const cevian_curve_point&, double*) { throw std::range_error("mine"); };
  EXPECT_THROW(cevian::Refiner({curve}, 1, std::array{0, 0}), std::range_error);
}

TEST(Api, ACurvesExceptionReachesItsCaller) {
  cevian::Curve curve = circle();
  curve.data = [](const cevian_curve_point&, double*) { throw std::range_error("mine"); };
  EXPECT_THROW(cevian::Refiner({curve}, 1, std::array{0, 0}), std::range_error);
}

TEST(Api, EachFaultHasAStatusAndAMessage) {
  using Failure = std::pair<cevian_status, std::string>;
  const auto square = cevian::Domain::polygons(kSquare);
  EXPECT_EQ(failureOf([&] {
              cevian::Field(square, std::array{1, 2, 3});
            }),
            Failure(CEVIAN_BAD_ARGUMENT, "the data have 3 rows for 4 vertices"));
  EXPECT_EQ(failureOf([&] { cevian::Field::weights(square, {.method = "best"}); }),
            Failure(CEVIAN_BAD_METHOD, "unknown method 'best'"));
  EXPECT_EQ(failureOf([] {
              cevian::Domain::mesh(kCube, std::array{0, 1, -2});
            }),
            Failure(CEVIAN_BAD_ARGUMENT, "indices: number 2 is out of range"));
  EXPECT_EQ(failureOf([] {
              cevian::Domain::mesh(kCube, std::array{0, 1, 2});
            }).first,
            CEVIAN_BAD_DOMAIN);
  EXPECT_EQ(failureOf([&] {
              cevian::Field::weights(square).evaluate(std::array{0.5F, NAN});
            }).first,
            CEVIAN_BAD_ARGUMENT);
  EXPECT_EQ(failureOf([&] {
              cevian::Field::weights(square, {.method = "harmonic", .timeLimit = 1e-9});
            }).first,
            CEVIAN_TOO_SLOW);
  EXPECT_EQ(failureOf([] { cevian::Faces(kCube, kCubeFaces).faceOf(12); }).second,
            "there is no triangle 12");
  EXPECT_EQ(cevian_field_evaluate(nullptr, nullptr, nullptr), CEVIAN_BAD_ARGUMENT);
  EXPECT_STREQ(cevian_last_error(), "field is null");
  const cevian_options unsized = {};
  cevian_field* field = nullptr;
  EXPECT_EQ(cevian_field_create_weights(nullptr, &unsized, &field), CEVIAN_BAD_ARGUMENT);
  EXPECT_NE(std::string(cevian_last_error()).find("CEVIAN_OPTIONS_INIT"), std::string::npos);
}

TEST(Api, ACacheGivesAPointOneValueInAnyCall) {
  const Torus torus(24);
  const cevian::Domain domain = cevian::Domain::mesh(torus.positions, torus.triangles);
  // Linear data come out as they went in.
  const cevian::Field field(domain, torus.positions, {.tolerance = 1e-3, .cacheMegabytes = 16});
  const std::vector<Point> points = Torus::pointsInside(50);
  const std::vector<double> together = field.evaluate(points);
  for (size_t i = 0; i < points.size(); ++i) {
    Point alone = {};
    field.evaluatePoint(points[i].data(), alone.data());
    for (size_t c = 0; c < 3; ++c) {
      EXPECT_EQ(alone[c], together[3 * i + c]);
      EXPECT_NEAR(alone[c], points[i][c], 2e-3);
    }
  }
}

TEST(Api, ReadsNoMoreOptionsThanTheFirstVersionHad) {
  const cevian_array corners = {kSquare.data(), 4, 2, 0, CEVIAN_DOUBLE};
  cevian_domain* domain = nullptr;
  ASSERT_EQ(cevian_domain_create_polygons(&corners, nullptr, &domain), CEVIAN_OK);
  cevian_options options = CEVIAN_OPTIONS_INIT;
  options.cache_megabytes = -1;
  cevian_field* field = nullptr;
  EXPECT_EQ(cevian_field_create_weights(domain, &options, &field), CEVIAN_BAD_ARGUMENT);
  options.size = offsetof(cevian_options, cache_megabytes);
  EXPECT_EQ(cevian_field_create_weights(domain, &options, &field), CEVIAN_OK);
  cevian_field_destroy(field);
  cevian_domain_destroy(domain);
}

TEST(Api, TheHeaderHasTheLibrarysVersion) {
  EXPECT_EQ(cevian_version(), std::to_string(CEVIAN_VERSION_MAJOR) + "." +
                                  std::to_string(CEVIAN_VERSION_MINOR) + "." +
                                  std::to_string(CEVIAN_VERSION_PATCH));
}

}  // namespace
