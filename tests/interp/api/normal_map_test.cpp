#include <gtest/gtest.h>

#include "shapes.h"

namespace {

TEST(NormalMapApi, BakesOnlyWhereTrianglesWouldDiffer) {
  const cevian::Faces cube(kCube, kCubeFaces);
  const auto flat = cube.bakeNormalMap();
  EXPECT_EQ(flat->texels.rows, 0);
  EXPECT_EQ(flat->tangents.rows, 36);

  // Normals that are a linear function of the position need no map either, until one is bent.
  std::vector<double> normals = cube.weightedNormals(180);
  EXPECT_NEAR(normals[0], -std::sqrt(1.0 / 3), 1e-12);
  EXPECT_EQ(cube.bakeNormalMap(normals)->texels.rows, 0);
  normals[0] = 0;
  const auto bent = cube.bakeNormalMap(normals, {}, nullptr, {}, 64);
  EXPECT_EQ(bent->texels.rows, 64);
  EXPECT_EQ(bent->texels.columns, 3 * 64);
  EXPECT_EQ(bent->keeps_uvs, 0);
  EXPECT_LT(bent->error, 0.5);
  EXPECT_GT(bent->error_without, 5);

  const std::vector<uint8_t> others = {0, 1, 1, 1, 1, 1};
  EXPECT_EQ(cube.bakeNormalMap(normals, {}, nullptr, others)->texels.rows, 0);
  EXPECT_THROW(cube.bakeNormalMap(normals, kSquare), cevian::Error);
}

}  // namespace
