// Dense batches by the dear methods, against their own exact values.
#include <gtest/gtest.h>

#include <atomic>

#include "interp/fields/make_field.h"
#include "interp/geometry/inside_test.h"
#include "interp/geometry/triangle_search.h"
#include "tests/support/domains.h"

namespace cevian {
namespace {

/// The inside points of a tilted grid through the middle, which has so many layers.
Table gridIn(const ClosedMesh& mesh, int across, int layers) {
  const InsideTest inside(mesh.positions(), mesh.outwardTriangles());
  const Frame frame = Frame::around(normalized(Vec3{1, 2, 9}));
  const double step = maxComponent(mesh.bounds().size()) / across;
  std::vector<Vec3> points;
  for (int z = 0; z < layers; ++z) {
    for (int y = -across / 2; y < across / 2; ++y) {
      for (int x = -across / 2; x < across / 2; ++x) {
        const Vec3 point =
            mesh.bounds().center() + frame.fromLocal(Vec3{1.0 * x, 1.0 * y, 1.0 * z} * step);
        if (inside.contains(point)) points.push_back(point);
      }
    }
  }
  return toTable(points);
}

Table everyNth(const Table& table, size_t step) {
  Table some(0, table.columns());
  for (size_t row = 0; row < table.rows(); row += step) some.append(table.row(row));
  return some;
}

/// Smooth, stepped or random, each with a range of about 1.
Table dataOfKind(const ClosedMesh& mesh, int kind) {
  Random random(2);
  Table values(0, 1);
  for (const Vec3 p : mesh.positions()) {
    values.append({kind == 0   ? 0.5 * std::sin(2 * p.x) * std::cos(2 * p.y)
                   : kind == 1 ? double(p.x > 0.2)
                               : random.between(0, 1)});
  }
  return values;
}

TEST(SampledField, MaxEntropyKeepsItsToleranceInSlicesAndVolumes) {
  const ClosedMesh mesh = creature(3);
  for (const Table& points : {gridIn(mesh, 400, 1), gridIn(mesh, 100, 12)}) {
    for (int kind = 0; kind < 3; ++kind) {
      const Table values = dataOfKind(mesh, kind);
      const Table exact = makeField(mesh, {values}, {"max_entropy"})->evaluate(everyNth(points, 7));
      for (const double tolerance : {1e-2, 1e-3}) {
        const Table found = makeField(mesh, {values}, {"max_entropy", tolerance})->evaluate(points);
        const double share = largestDifference(everyNth(found, 7), exact) / tolerance;
        std::cout << "share of the tolerance: " << share << '\n';
        EXPECT_LT(share, 1);
      }
    }
  }
}

TEST(SampledField, MaxEntropyInSinglePrecisionHoldsUpToPolygonFacesOnEveryTarget) {
  Random random(1);
  const ClosedMesh mesh = prism(comb(3), 1);
  Table points = pointsInside(mesh, 200, random);
  for (size_t i = 0; i < 100; ++i) points(i, 2) = std::pow(10, random.between(-9, -1));
  points.append({-1, -1, 0.5});
  const Table values = random.table(mesh.positions().size(), 1, 0, 1);
  MethodOptions options = {.method = "max_entropy", .extendsOutside = true};
  const Table exact = product(makeCoordinates(mesh, options)->evaluate(points), values);
  options.tolerance = 2e-4;
  onEverySimdTarget([&] {
    EXPECT_LT(
        largestDifference(product(makeCoordinates(mesh, options)->evaluate(points), values), exact),
        options.tolerance);
  });
}

class CountingCaster final : public RayCaster {
 public:
  CountingCaster(const ClosedMesh& mesh, std::atomic<size_t>& rays)
      : search_(mesh.positions(), mesh.triangles()), rays_(rays) {}

  void cast(Vec3 origin, std::span<const Vec3> directions,
            std::span<uint32_t> triangles) const override {
    rays_ += directions.size();
    for (size_t i = 0; i < directions.size(); ++i)
      triangles[i] = search_.firstOnRay(origin, directions[i]).index;
  }

 private:
  TriangleSearch search_;
  std::atomic<size_t>& rays_;
};

TEST(SampledField, PositiveMeanValueKeepsItsToleranceWithFarFewerRays) {
  const ClosedMesh mesh = creature(3);
  const Table points = gridIn(mesh, 340, 1);
  std::atomic<size_t> rays = 0;
  MethodOptions options = {.method = "positive_mean_value",
                           .makeRayCaster = [&](const ClosedMesh& own) {
                             return std::make_unique<CountingCaster>(own, rays);
                           }};
  constexpr double kTolerance = 8e-3;
  constexpr size_t kStep = 97;
  options.tolerance = kTolerance / 8;
  const Table fine = makeCoordinates(mesh, options)->evaluate(everyNth(points, kStep));
  options.tolerance = kTolerance;
  rays = 0;
  makeCoordinates(mesh, options)->evaluate(Table(1, 3));
  const size_t plainRays = rays * points.rows();
  for (int kind = 0; kind < 2; ++kind) {
    const Table values = dataOfKind(mesh, kind);
    rays = 0;
    const Table found = makeField(mesh, {values}, options)->evaluate(points);
    const double error = largestDifference(everyNth(found, kStep), product(fine, values));
    std::cout << "error: " << error << ", share of the rays: " << double(rays) / double(plainRays)
              << '\n';
    EXPECT_LT(error, kTolerance);
    EXPECT_LT(rays, 2 * plainRays / 3);
  }
}

}  // namespace
}  // namespace cevian
