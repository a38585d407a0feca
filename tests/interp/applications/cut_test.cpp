#include "interp/applications/cut/cut.h"

#include <gtest/gtest.h>

#include <map>

#include "interp/applications/cut/atlas.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

std::vector<IndexTriangle> allTriangles(const Piece& piece) {
  std::vector<IndexTriangle> triangles;
  for (const Piece::SkinTriangle& triangle : piece.skin) triangles.push_back(triangle.vertices);
  for (const CutTriangle& triangle : piece.cuts) triangles.push_back(triangle.vertices);
  return triangles;
}

double volumeOfPiece(const Piece& piece) {
  const auto at = [&](uint32_t vertex) { return piece.positions[vertex] - piece.positions[0]; };
  double volume = 0;
  for (const auto [a, b, c] : allTriangles(piece)) volume += dot(at(a), cross(at(b), at(c))) / 6;
  return volume;
}

Vec3 areaOfCut(const Piece& piece, const CutTriangle& triangle) {
  const auto [a, b, c] = triangle.vertices;
  return cross(piece.positions[b] - piece.positions[a], piece.positions[c] - piece.positions[a]) /
         2;
}

/// Each edge has one triangle on either side, no cap is folded, and nothing is lost.
testing::AssertionResult makeUp(const std::vector<Piece>& pieces, const ClosedMesh& solid) {
  const double size = solid.bounds().diagonal(), whole = volumeOf(solid);
  double sum = 0;
  for (const Piece& piece : pieces) {
    std::map<std::pair<uint32_t, uint32_t>, int> uses;
    for (const IndexTriangle& t : allTriangles(piece)) {
      for (int i = 0; i < 3; ++i) ++uses[{t[i], t[(i + 1) % 3]}];
    }
    for (const auto& [edge, count] : uses) {
      if (count != 1 || !uses.contains({edge.second, edge.first}))
        return testing::AssertionFailure() << "an edge is used " << count << " times";
    }
    for (const CutTriangle& triangle : piece.cuts) {
      if (dot(areaOfCut(piece, triangle), triangle.normal) < -1e-5 * size * size)
        return testing::AssertionFailure() << "a cap is folded";
    }
    if (!(volumeOfPiece(piece) > 0))
      return testing::AssertionFailure() << "a piece has the volume " << volumeOfPiece(piece);
    sum += volumeOfPiece(piece);
  }
  if (std::abs(sum / whole - 1) > 1e-6)
    return testing::AssertionFailure() << "the volumes add up to " << sum << ", not " << whole;
  return testing::AssertionSuccess();
}

std::vector<ClosedMesh> solidsToCut() {
  Random random(1);
  const SolidOptions separate = {Shells::kSeparate, Nested::kSolid};
  return {
      Soup().addCube().solid(),
      prism(lShape(), 1),
      prism(comb(4), 0.5),
      prism(spiral(2), 1),
      quadRing(12, 8),
      randomBall(random, 2, 0.6),
      moved(ringMesh(16, 6),
            [](Vec3 p) {
              return p * 1e-3 + Vec3{500, -70, 3};
            }),
      Soup()
          .addCube({}, 5)
          .addCube({1, 1, 1})
          .addCube({3, 1, 1})
          .add(randomBall(random, 1, 0), 0.7, {2.5, 3.5, 3})
          .solid(),
      Soup().addCube({}, 3).addCube({1, 1, 1}).addBox({2.5, 0.5, 0.5}, {4, 2, 2}).solid(separate)};
}

/// In general position, through a vertex, along an edge, in a face, through three vertices or
/// across an axis; and sometimes a hair beside that.
Plane awkwardPlane(const ClosedMesh& solid, Random& random) {
  const auto anyTriangle = [&] {
    return solid.outwardPositions(random.below(solid.triangles().size()));
  };
  const auto [a, b, c] = anyTriangle();
  const Vec3 normals[] = {random.direction(),
                          cross(b - a, random.direction()),
                          cross(b - a, c - a),
                          cross(anyTriangle()[0] - a, anyTriangle()[1] - a),
                          {1, 0, 0},
                          {0, -1, 0},
                          {0, 0, 1}};
  const Vec3 normal = normalized(normals[random.below(std::size(normals))], {0, 1, 0});
  const double hair =
      random.below(3) > 0 ? 0 : std::pow(10, random.between(-9, -3)) * solid.bounds().diagonal();
  return {random.below(5) == 0 ? random.within(solid.bounds()) : a + random.direction() * hair,
          normal};
}

TEST(Cutting, AnyPlanesLeaveWatertightPiecesThatAddUp) {
  Random random(2);
  for (int index = 0; const ClosedMesh& solid : solidsToCut()) {
    for (int round = 0; round < 400; ++round) {
      std::vector<Plane> planes(1 + round % 3);
      for (Plane& plane : planes) plane = awkwardPlane(solid, random);
      EXPECT_TRUE(makeUp(cutByPlanes(solid, planes), solid))
          << "solid " << index << ", round " << round;
    }
    ++index;
  }
}

TEST(Cutting, ShatteringGivesAsManyPiecesAsAsked) {
  for (const ClosedMesh& solid : solidsToCut()) {
    for (const size_t count : {1, 2, 3, 17, 200}) {
      const std::vector<Piece> pieces = shatter(solid, count, count);
      EXPECT_EQ(pieces.size(), count);
      EXPECT_TRUE(makeUp(pieces, solid)) << count;
    }
  }
  const ClosedMesh ring = ringMesh(16, 6);
  std::vector<Piece> alone;
  onThreads(1, [&] { alone = shatter(ring, 9, 1); });
  EXPECT_EQ(alone[4].positions, shatter(ring, 9, 1)[4].positions);
  EXPECT_NE(alone[4].positions, shatter(ring, 9, 2)[4].positions);
}

TEST(Cutting, CavitiesStayAndSkinKnowsItsPlace) {
  const ClosedMesh hollow =
      Soup().addCube({}, 5).addCube({1, 1, 1}).addCube({3, 3, 2}).solid().parts()[0];
  const std::vector<Piece> pieces = cutByPlanes(hollow, std::array{Plane{{0, 0, 2.25}, {0, 0, 1}}});
  ASSERT_EQ(pieces.size(), 2);
  EXPECT_NEAR(volumeOfPiece(pieces[0]), 25 * 2.25 - 1 - 0.25, 1e-12);
  double capArea = 0;
  for (const CutTriangle& triangle : pieces[0].cuts)
    capArea += length(areaOfCut(pieces[0], triangle));
  EXPECT_NEAR(capArea, 25 - 1, 1e-12);
  for (const Piece::SkinTriangle& triangle : pieces[1].skin) {
    for (int i = 0; i < 3; ++i) {
      const CornerSource place = {0, hollow.triangles()[triangle.source], triangle.places[i].x,
                                  triangle.places[i].y};
      const Vec3 expected =
          place.blend([&](uint32_t vertex) { return hollow.positions()[vertex]; });
      EXPECT_LT(length(pieces[1].positions[triangle.vertices[i]] - expected), 1e-12);
    }
  }
}

TEST(Cutting, APlaneInAFaceLeavesNoFilm) {
  const ClosedMesh solid = prism(lShape(), 1);
  EXPECT_EQ(cutByPlanes(solid, std::array{Plane{{2, 0, 0}, {1, 0, 0}}}).size(), 1);
  const std::vector<Piece> pieces =
      cutByPlanes(solid, std::array{Plane{{1 + 1e-7, 0, 0}, {1, 0, 0}}});
  ASSERT_EQ(pieces.size(), 2);
  EXPECT_EQ(Box3::around(pieces[1].positions).high.y, 1);
  EXPECT_NEAR(volumeOfPiece(pieces[1]), 1, 1e-7);
}

TEST(Cutting, CapsOfOverlappingPartsDoNotCoincide) {
  const ClosedMesh solid =
      Soup().addCube({}, 3).addCube({1, 1, 1}).solid({Shells::kSeparate, Nested::kSolid});
  const Piece piece = cutByPlanes(solid, std::array{Plane{{0, 0, 1.5}, {0, 0, 1}}})[0];
  const auto heightOf = [&](const CutTriangle& triangle) {
    return piece.positions[triangle.vertices[0]].z;
  };
  EXPECT_NE(float(heightOf(piece.cuts.front())), float(heightOf(piece.cuts.back())));
  EXPECT_NEAR(heightOf(piece.cuts.front()), 1.5, 1e-4);
  EXPECT_EQ(heightOf(piece.cuts.back()), 1.5);
}

TEST(Atlas, HasOneDensityAndEveryTexelThatAFilterReaches) {
  std::vector<Vec3> positions;
  std::vector<CutTriangle> triangles;
  const ClosedMesh ring = ringMesh(24, 12);
  for (const Piece& piece : shatter(ring, 20, 3)) {
    for (CutTriangle triangle : piece.cuts) {
      for (uint32_t& vertex : triangle.vertices) vertex += positions.size();
      triangles.push_back(triangle);
    }
    positions.insert(positions.end(), piece.positions.begin(), piece.positions.end());
  }
  constexpr int kSide = 256;
  const Atlas atlas(positions, triangles, kSide);
  std::map<uint32_t, Vec3> points;
  for (const int top : {0, 100, 200}) {
    const Atlas::Samples samples =
        atlas.samplesIn(top, std::min(top + 100, kSide), PartFinder(ring, 1));
    for (size_t i = 0; i < samples.texels.size(); ++i)
      EXPECT_TRUE(
          points
              .try_emplace(samples.texels[i],
                           Vec3{samples.points(i, 0), samples.points(i, 1), samples.points(i, 2)})
              .second);
  }
  EXPECT_GT(points.size(), 0.45 * kSide * kSide);
  for (size_t t = 0; t < triangles.size(); ++t) {
    const auto at = [&](int i) { return positions[triangles[t].vertices[i]]; };
    EXPECT_NEAR(length(atlas.uvOf(t, 1) - atlas.uvOf(t, 0)) * kSide,
                length(at(1) - at(0)) / atlas.texelSize(), 1e-6);
    for (const double share : {0.0, 0.3, 0.5}) {
      const Vec2 place = mix(atlas.uvOf(t, 0), atlas.uvOf(t, 1), share) * kSide;
      for (const int corner : {0, 1, 2, 3}) {
        const int x = int(place.x - 0.5) + corner % 2, y = int(kSide - place.y - 0.5) + corner / 2;
        ASSERT_LT(length(points.at(y * kSide + x) - mix(at(0), at(1), share)),
                  3 * atlas.texelSize());
      }
    }
  }
  EXPECT_TRUE(contains(errorOf([&] { Atlas(positions, triangles, 16).side(); }), "too small"));
}

}  // namespace
}  // namespace cevian
