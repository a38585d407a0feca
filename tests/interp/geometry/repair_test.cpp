#include <gtest/gtest.h>
#include "interp/fields/make_field.h"
#include "interp/geometry/solid/shown_repairs.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

Table wavesOn(const ClosedMesh& mesh, double scale = 1, Vec3 shift = {}) {
  Table values(0, 1);
  for (const Vec3 position : mesh.positions()) {
    const Vec3 p = (position - shift) / scale;
    values.append({std::sin(3 * p.x + p.y * p.y + 2 * p.y * p.z)});
  }
  return values;
}

void expectSameField(const Soup& given, const Soup& clean, double slack = 1e-12) {
  const ClosedMesh a = given.solid(), b = clean.solid();
  Random random(1);
  const Table points = pointsInside(b, 30, random);
  EXPECT_NEAR(volumeOf(a), volumeOf(b), 10 * slack);
  EXPECT_LT(largestDifference(makeField(a, {wavesOn(a)})->evaluate(points),
                              makeField(b, {wavesOn(b)})->evaluate(points)),
            slack);
}

TEST(Repair, ARepeatedFaceThatRunsBothWaysAlongAnEdgeIsNotItsOwnBack) {
  const Soup clean = Soup().add(prism(lShape(), 1));
  for (size_t face = 0; face < clean.faces.size(); ++face) {
    Soup soup = clean;
    std::vector<Vec3>& corners = soup.faces[face];
    std::ranges::reverse(corners);
    corners.insert(corners.begin(), {corners[0], corners[1]});
    soup.faces.push_back(soup.faces[face]);
    const ClosedMesh solid = soup.solid();
    Vec3 sum;
    for (size_t t = 0; t < solid.triangles().size(); ++t) {
      const auto [a, b, c] = solid.outwardPositions(t);
      sum += cross(b - a, c - a);
    }
    EXPECT_LT(length(sum), 1e-12) << "the solid is not closed, with face " << face;
  }
}

TEST(Repair, AnyWindingGivesTheCleanField) {
  const Soup ring = Soup().add(ringMesh(9, 7));
  expectSameField(Soup(ring).turn(0, 1), ring);
  expectSameField(Soup(ring).turn(1, 2), ring);
  EXPECT_EQ(Soup(ring).turn(0, 1).solid().repairs().turnedFaces, 126);
}

TEST(Repair, FacesThatAddNothingAreLeftOut) {
  const Soup cube = Soup().addCube();
  const auto with = [&](const std::vector<Vec3>& face) {
    Soup soup = cube;
    soup.faces.insert(soup.faces.begin(), face);
    expectSameField(soup, cube);
    return soup.solid().repairs();
  };
  EXPECT_EQ(with(cube.faces[2]).duplicateFaces, 1);
  EXPECT_EQ(with({cube.faces[2].rbegin(), cube.faces[2].rend()}).duplicateFaces, 1);
  EXPECT_EQ(with({{0, 0, 0}, {1, 0, 0}, {0, 0, 0}}).degenerateFaces, 1);
  EXPECT_EQ(with({{0, 0, 0}, {1, 0, 0}, {0.5, 0, 0}}).holes, 0);
  EXPECT_EQ(with({{0, 0, 0}, {1, 0, 0}, {0.5, -1, -1}}).innerFaces, 1);
  EXPECT_EQ(with({{-5, -5, 0.5}, {5, -5, 0.5}, {0, 5, 0.5}}).sheetFaces, 1);
  expectSameField(Soup(cube).addCube(), cube);
  expectSameField(Soup(cube).turn(0, 1).addCube(), cube);
}

TEST(Repair, AFaceMayRepeatAVertexOrEndOnItsFirst) {
  const Soup cube = Soup().addCube();
  Soup soup = cube;
  soup.faces[0].push_back(soup.faces[0][0]);
  soup.faces[1].insert(soup.faces[1].begin() + 1, soup.faces[1][1]);
  expectSameField(soup, cube, 1e-6);
}

TEST(Repair, ACollinearCornerOnOneSideIsNoHole) {
  Soup soup = Soup().addCube();
  soup.faces[0].insert(soup.faces[0].begin() + 1, mix(soup.faces[0][0], soup.faces[0][1], 0.3));
  const Repairs repairs = soup.solid().repairs();
  EXPECT_EQ(repairs.holes + repairs.fillings + repairs.innerFaces + repairs.sheetFaces, 0);
  EXPECT_NEAR(volumeOf(soup.solid()), 1, 1e-14);
}

TEST(Repair, WallsBetweenBlocksGo) {
  Soup blocks, once;
  for (int i = 0; i < 27; ++i)
    blocks.addCube({double(i % 3), std::floor(i % 9 / 3.0), std::floor(i / 9.0)});
  for (const std::vector<Vec3>& face : blocks.faces) {
    if (std::ranges::none_of(once.faces,
                             [&](auto& other) { return std::ranges::is_permutation(face, other); }))
      once.faces.push_back(face);
  }
  for (const Soup& soup : {blocks, once}) {
    EXPECT_EQ(soup.solid().faces().faceCount(), 54);
    EXPECT_NEAR(volumeOf(soup.solid()), 27, 1e-12);
  }
}

TEST(Repair, ShellsThatShareAnEdgeKeepTheirOwnWinding) {
  const ClosedMesh pair = Soup().addCube().turn(0, 1).addCube({1, 1, 0}).solid();
  EXPECT_EQ(pair.repairs().junctionEdges, 1);
  EXPECT_NEAR(volumeOf(pair), 2, 1e-14);
}

TEST(Repair, NestingDecidesWhatIsACavity) {
  const ClosedMesh nest = Soup().addCube({}, 5).addCube({1, 1, 1}, 3).addCube({2, 2, 2}).solid();
  EXPECT_EQ(nest.repairs().cavities, 1);
  EXPECT_NEAR(volumeOf(nest), 125 - 27 + 1, 1e-12);
}

TEST(Repair, AMissingFaceComesBack) {
  for (const Soup& whole : {Soup().add(ringMesh(9, 7)), Soup().add(prism(lShape(), 1))}) {
    Soup open = whole;
    open.faces.erase(open.faces.begin());
    expectSameField(open, whole, 1e-9);
    EXPECT_EQ(open.solid().repairs().holes, 1);
  }
}

TEST(Repair, LargeConcaveHolesGetFlatCaps) {
  Random random(2);
  for (const size_t corners : {40, 300, 6000}) {
    const Soup whole =
        Soup().add(prism(randomStar(random, corners, 1, 1 + 10.0 / double(corners)), 3));
    Soup tube = whole;
    std::erase_if(tube.faces, [](auto& face) { return face.size() > 4; });
    EXPECT_EQ(tube.solid().repairs().holes, 2);
    EXPECT_NEAR(volumeOf(tube.solid()), volumeOf(whole.solid()), 1e-9);
  }
}

TEST(Repair, CracksOfRoundingClose) {
  const Soup ring = Soup().add(ringMesh(9, 7));
  Soup cracked = ring;
  Random random(3);
  for (std::vector<Vec3>& face : cracked.faces) {
    for (Vec3& corner : face) corner.x += random.between(-5e-7, 5e-7);
  }
  EXPECT_EQ(cracked.solid().repairs().holes, 0);
  expectSameField(cracked, ring, 1e-5);
}

TEST(Repair, SurveyCoordinatesAndMicronsLoseOnlyTheirRounding) {
  const ClosedMesh ring = ringMesh(20, 10);
  Random random(4);
  const Table points = pointsInside(ring, 50, random),
              expected = makeField(ring, {wavesOn(ring)})->evaluate(points);
  for (const auto& [scale, shift] :
       {std::pair(10.0, Vec3{1e7, -3e7, 500}), std::pair(1e-6, Vec3{})}) {
    const ClosedMesh moved = Soup().add(ring, scale, shift).solid();
    Table at = points;
    for (size_t i = 0; i < at.cells().size(); ++i)
      at.cells()[i] = at.cells()[i] * scale + shift[int(i % 3)];
    for (const double tolerance : {0.0, 1e-4}) {
      EXPECT_LT(largestDifference(
                    makeField(moved, {wavesOn(moved, scale, shift)}, {.tolerance = tolerance})
                        ->evaluate(at),
                    expected),
                2 * tolerance + 1e-8);
    }
  }
}

TEST(Repair, OverlappingShellsHaveNoPoles) {
  for (const Vec3 shift : {Vec3{0.5, 0.3, 0.2}, Vec3{0.5, 0, 0}}) {
    const ClosedMesh pair = Soup().addCube().addCube(shift).solid();
    ASSERT_EQ(pair.repairs().overlappingShells, 2);
    Table data(48, 1), line(0, 3);
    std::fill_n(data.cells().begin(), 24, 1);
    for (int i = 0; i < 1000; ++i) line.append({0.0005 + 0.00149 * i, 0.5, 0.5});
    const auto field = makeField(pair, {data});
    const Table values = field->evaluate(line);
    EXPECT_GE(std::ranges::min(values.cells()), -1e-12);
    EXPECT_LE(std::ranges::max(values.cells()), 1 + 1e-12);
    EXPECT_GT(values(0, 0), 0.99);
    EXPECT_LT(largestDifference(product(makeCoordinates(pair)->evaluate(line), data), values),
              1e-9);
    const auto linear = makeField(pair, {toTable(pair.positions())});
    EXPECT_LT(largestDifference(linear->evaluate(line), line), 1e-9);
    EXPECT_NEAR(linear->gradients(line)(100, 4), 1, 1e-6);
  }
}

TEST(Repair, OverlappingShellsKeepTheTolerance) {
  const ClosedMesh pair =
      Soup().add(ringMesh(20, 10)).add(ringMesh(16, 12), 1, {0.4, 0.1, 0.1}).solid();
  Random random(5);
  const Table points = pointsInside(pair, 2000, random), data = wavesOn(pair);
  EXPECT_LT(largestDifference(makeField(pair, {data}, {.tolerance = 1e-3})->evaluate(points),
                              makeField(pair, {data})->evaluate(points)),
            2e-3);
}

TEST(Repair, SomeMeshesHaveNoInside) {
  Soup sheet, strip;
  const auto onStrip = [](int i, double across) {
    const double angle = kTurn * i / 12, radius = 3 + across * std::cos(angle / 2);
    return Vec3{radius * std::cos(angle), radius * std::sin(angle), across * std::sin(angle / 2)};
  };
  for (int i = 0; i < 12; ++i) {
    sheet.faces.push_back({{1.0 * i, 0, 0.2 * (i % 2)},
                           {i + 1.0, 0, 0.2 * (1 - i % 2)},
                           {i + 1.0, 5, 0.2 * (1 - i % 2)},
                           {1.0 * i, 5, 0.2 * (i % 2)}});
    strip.faces.push_back({onStrip(i, -1), onStrip(i + 1, -1), onStrip(i + 1, 1), onStrip(i, 1)});
  }
  EXPECT_TRUE(contains(errorOf([&] { sheet.solid(); }), "too flat or too open"));
  EXPECT_TRUE(contains(errorOf([&] { strip.solid(); }), "cannot be wound consistently"));
}

TEST(Repair, ALargeMeshKeepsItsToleranceWithoutLeafPolynomials) {
  const ClosedMesh ring = ringMesh(400, 200);
  Random random(6);
  const Table points = pointsInside(ring, 100, random), data = wavesOn(ring);
  const auto fast = makeField(ring, {data}, {.tolerance = 1e-4});
  const Table exact = makeField(ring, {data})->evaluate(points);
  Table values = fast->evaluate(points);
  EXPECT_LT(largestDifference(values, exact), 2e-4);
  for (size_t i = 0; i < points.rows(); ++i) fast->evaluate(points.row(i), values.row(i));
  EXPECT_LT(largestDifference(values, exact), 2e-4);
}

// By Cauchy's formula, a face's share of the views of a convex body is its share of the area.
TEST(ShownRepairs, CountOnlyWhatCanBeSeenFromOutside) {
  const ShownRepairs open(Soup().addCube().erase(0).solid(), 0.01);
  EXPECT_NEAR(open.caps, 1.0 / 6, 0.01);
  EXPECT_EQ(open.leftOut, 0);
  EXPECT_NE(open.warning().find("17% of what one sees"), std::string::npos) << open.warning();

  const SolidOptions apart = {Shells::kSeparate};
  const ClosedMesh buried = Soup().addCube({1, 1, 2.9}).erase(0).addCube({}, 3).solid(apart);
  EXPECT_EQ(buried.repairs().holes, 1);
  EXPECT_EQ(ShownRepairs(buried, 0.01).caps, 0);

  Soup labelled = Soup().addCube();
  labelled.faces.push_back(
      {{0.4, 0.4, 1.001}, {0.7, 0.4, 1.001}, {0.7, 0.7, 1.001}, {0.4, 0.7, 1.001}});
  const ShownRepairs label(labelled.solid(), 0.002);
  EXPECT_NEAR(label.leftOut, 0.09 / 6, 0.002);
  EXPECT_EQ(label.warning(), "");
  // Its area alone shows that the label is less than this share, so no ray is cast.
  EXPECT_EQ(ShownRepairs(labelled.solid(), 0.05).leftOut, 0);
}

}  // namespace

}  // namespace cevian
