// The C++ face of what tests/python checks in more depth.
#include <gtest/gtest.h>

#include "shapes.h"

namespace {

void expectNear(const std::vector<double>& found, const std::vector<double>& expected,
                double tolerance) {
  ASSERT_EQ(found.size(), expected.size());
  for (size_t i = 0; i < found.size(); ++i) EXPECT_NEAR(found[i], expected[i], tolerance) << i;
}

TEST(WholeLibrary, ASolidWithinASolid) {
  std::vector<std::array<float, 3>> positions = kCube;
  std::vector<std::array<int, 4>> faces = kCubeFaces;
  for (const auto& [x, y, z] : kCube) positions.push_back({3 * x - 1, 3 * y - 1, 3 * z - 1});
  for (const auto& [a, b, c, d] : kCubeFaces) faces.push_back({a + 8, b + 8, c + 8, d + 8});
  const std::vector<Point> points = {{0.5, 0.5, 0.5}, {1.5, 0, 0}, {3, 0, 0}};
  EXPECT_EQ(cevian::Domain::mesh(positions, faces).contains(points),
            (std::vector<uint8_t>{0, 1, 0}));
  EXPECT_EQ(
      cevian::Domain::solid(positions, faces, {}, {.nested = CEVIAN_NESTED_SOLID}).contains(points),
      (std::vector<uint8_t>{1, 1, 0}));
  EXPECT_EQ(cevian::Domain::polygons(kSquare).contains(std::array{0.5, 0.5, 2.0, 0.5}),
            (std::vector<uint8_t>{1, 0}));
}

TEST(WholeLibrary, ATextureThatIsLinearInSpace) {
  // Between the centres of its two texels, red rises with x and blue falls.
  const uint8_t pixels[] = {0, 128, 255, 9, 255, 128, 0, 200};
  std::vector<std::array<double, 2>> uvs(kCube.size());
  for (size_t i = 0; i < uvs.size(); ++i) uvs[i] = {0.25 + kCube[i][0] / 2, 0.5};
  const auto cube = cevian::Domain::mesh(kCube, kCubeFaces);
  cevian_texture texture = {cevian::imageOf(pixels, 2, 1, 4), CEVIAN_WRAP_CLAMP, CEVIAN_WRAP_CLAMP};
  expectNear(cevian::Field::textured(cube, uvs, {texture}).evaluate(Point{0.3, 0.6, 0.2}),
             {0.3, 0.21586, 0.7}, 1e-5);
  EXPECT_EQ(failureOf([&] {
              cevian::Field::textured(cube, uvs, {texture, texture});
            }).first,
            CEVIAN_BAD_ARGUMENT);
  texture.image.channels = 3;
  EXPECT_EQ(failureOf([&] { cevian::Field::textured(cube, uvs, {texture}); }).first,
            CEVIAN_BAD_ARGUMENT);
}

TEST(WholeLibrary, CarriesMaterialsInside) {
  const auto cube = cevian::Domain::mesh(kCube, kCubeFaces);
  const float pixels[] = {0.5, 1};
  const cevian_texture texture = {cevian::imageOf(pixels, 2, 1, 1), 0, 0};
  const std::vector<cevian_material> materials = {{nullptr, {0, 0, 1}, 0},
                                                  {&texture, {1, 0, 0}, 1}};
  const std::vector<std::array<double, 2>> uvs(kCube.size(), {0.45, 0.5});
  const auto inMiddle = [&](const std::vector<int>& choices) {
    return cevian::Field::ofMaterials(cube, materials, choices, uvs).evaluate(Point{0.5, 0.5, 0.5});
  };
  expectNear(inMiddle({0, 1, 1, 0, 1, 1}), {1 / 3.0, 0, 1 / 3.0}, 1e-5);
  EXPECT_EQ(failureOf([&] { inMiddle({0, 1, 1, 0, 1, 2}); }).first, CEVIAN_BAD_ARGUMENT);
  EXPECT_EQ(failureOf([&] { inMiddle({0, 1}); }).first, CEVIAN_BAD_ARGUMENT);
  expectNear(cevian::Field::ofMaterials(cube, {materials[0]}, {}, {}, kCube)
                 .evaluate(Point{0.1, 0.2, 0.3}),
             {0, 0, 0.3}, 1e-12);
}

TEST(WholeLibrary, CagesAndWarps) {
  const std::vector<double> moved = {1, 0, 2, 0, 2, 1, 1, 1};
  const auto square = cevian::Domain::polygons(kSquare);
  expectNear(cevian::CageBinding(square, std::array{0.2, 0.7}).deform(moved), {1.2, 0.7}, 1e-14);
  const uint16_t pixels[] = {10, 20000, 65535};
  EXPECT_EQ(cevian::warpPicture<uint16_t>(cevian::imageOf(pixels, 3, 1, 1), moved, square),
            (std::vector<uint16_t>{20000, 65535, 0}));
}

TEST(WholeLibrary, FlattensAndMorphsAFan) {
  const std::vector<int> fan = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4};
  const std::vector<double> roof = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0.5, 0.5, 1};
  const std::vector<double> uvs = cevian::flattenMesh(roof, fan);
  expectNear({uvs.at(8), uvs.at(9)}, {0.5, 0.5}, 1e-12);
  std::vector<double> from = kSquare, to = kSquare;
  from.insert(from.end(), {0.25, 0.5});
  to.insert(to.end(), {0.75, 0.5});
  const std::vector<double> halfway = cevian::PlanarMorph(from, to, fan).at(0.5);
  expectNear({halfway.at(8), halfway.at(9)}, {0.5, 0.5}, 1e-12);
}

TEST(WholeLibrary, GivesTheShadersInput) {
  const cevian::Faces faces(kCube, kCubeFaces);
  const std::vector<float> attributes = faces.shaderAttributes(),
                           texels = faces.shaderTexels(kCube);
  ASSERT_EQ(attributes.size(), 4 * faces.cornerCount());
  ASSERT_EQ(texels.size(), 8 * faces.cornerCount());
  for (size_t i = 0; i < 3 * faces.triangleCount(); ++i) {
    const size_t corner = faces.triangleCorners()[i];
    EXPECT_EQ(attributes[4 * corner + 2], faces.faceOf(i / 3).first_corner);
    EXPECT_EQ(texels[8 * corner + 6], kCube[faces.triangles()[i]][2]);
  }
}

}  // namespace
