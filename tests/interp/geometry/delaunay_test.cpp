#include "interp/geometry/delaunay.h"

#include "interp/geometry/region.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

void expectCovered(const PolygonSet& domain, const std::vector<Vec2>& candidates, size_t holes) {
  const Region region(domain);
  std::vector<Vec2> inner;
  std::ranges::copy_if(candidates, std::back_inserter(inner),
                       [&](Vec2 p) { return region.contains(p); });
  const PlaneMesh mesh = triangulateDomain(domain, inner);
  double area = 0;
  for (size_t p = 0; p < domain.polygons().size(); ++p)
    area += domain.orientation(p) * signedArea(domain.polygons()[p]);
  for (const auto& [a, b, c] : mesh.triangles) {
    const double part = signedArea(std::array{mesh.points[a], mesh.points[b], mesh.points[c]});
    EXPECT_GT(part, 0);
    area -= part;
  }
  EXPECT_NEAR(area, 0, 1e-12);
  // Euler's formula.
  EXPECT_EQ(mesh.triangles.size(), domain.vertexCount() + 2 * inner.size() + 2 * holes - 2);
}

TEST(Delaunay, CoversSpikyDomainsWithHoles) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<Vec2> inner(trial % 3 * 100);
    for (Vec2& point : inner) point = {random.between(-3, 3), random.between(-3, 3)};
    expectCovered(PolygonSet({randomStar(random, 50, 1, 3), randomStar(random, 20, 0.1, 0.8)}),
                  inner, 1);
  }
}

TEST(Delaunay, CoversAGridOfCocircularPoints) {
  std::vector<Vec2> grid;
  for (int x = 1; x < 8; ++x) {
    for (int y = 1; y < 8; ++y) grid.push_back({double(x), double(y)});
  }
  expectCovered(PolygonSet({{{0, 0}, {0, 8}, {4, 8}, {8, 8}, {8, 0}}}), grid, 0);
}

TEST(Delaunay, FillsLoopsAsOftenAsTheyWind) {
  // A square holds a second one that runs the same way, and a third beside it runs the other way.
  const std::vector<Vec2> points = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {1, 1}, {3, 1},
                                    {3, 3}, {1, 3}, {5, 0}, {5, 1}, {6, 1}, {6, 0}};
  std::vector<DirectedEdge> edges, border;
  for (uint32_t i = 0; i < 12; ++i) edges.push_back({i, i / 4 * 4 + (i + 1) % 4});
  double area = 0;
  for (const auto [a, b, c] : fillLoops(points, edges)) {
    area += std::abs(signedArea(std::array{points[a], points[b], points[c]}));
    border.insert(border.end(), {{a, b}, {b, c}, {c, a}});
  }
  EXPECT_EQ(area, 16 + 4 + 1);
  cancelOpposites(border);
  cancelOpposites(edges);
  EXPECT_EQ(border, edges);
}

}  // namespace
}  // namespace cevian
