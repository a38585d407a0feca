#include "renderer/trace/tracer.h"

#include <gtest/gtest.h>

#include "tests/support/domains.h"

namespace cevian {
namespace {

TEST(MeshCaster, MeetsTheTrianglesThatTryingThemAllFinds) {
  Random random(1);
  const ClosedMesh mesh = creature(3);
  const auto embree = makeMeshCaster(mesh), plain = makePlainCaster(mesh);
  std::vector<Vec3> directions(200);
  std::vector<uint32_t> found(directions.size()), expected(directions.size());
  for (int i = 0; i < 20; ++i) {
    const Vec3 origin = random.within(mesh.bounds());
    for (Vec3& direction : directions) direction = random.direction();
    embree->cast(origin, directions, found);
    plain->cast(origin, directions, expected);
    EXPECT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace cevian
