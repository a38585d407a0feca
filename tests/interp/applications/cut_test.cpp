#include "interp/applications/cut/cut.h"

#include <gtest/gtest.h>

#include <map>

#include "interp/applications/cut/atlas.h"
#include "interp/geometry/triangle_search.h"
#include "interp/math/batch.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"
#include "tests/support/soup.h"

namespace cevian {
namespace {

std::vector<Piece> cutByPlanes(const ClosedMesh& solid, std::span<const Plane> planes) {
  return Cutter(solid).cut({{planes.begin(), planes.end()}});
}

std::vector<Piece> shatter(const ClosedMesh& solid, size_t count, uint64_t seed) {
  return Cutter(solid).cut({.count = count, .seed = seed});
}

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
  for (Piece piece : pieces) {
    std::erase_if(piece.skin, [&](const auto& own) { return CutModel(solid).isSheet(own.source); });
    if (piece.skin.empty() && piece.cuts.empty()) continue;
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

double areaOf(const TriangleCorners& corners) {
  return length(scaledNormal(corners)) / 2;
}

/// Each given face is covered just once, by triangles that lie where their places say.
testing::AssertionResult keepSkin(const std::vector<Piece>& pieces, const CutModel& model) {
  const PolygonFaces& given = model.givenFaces();
  const double size = Box3::around(model.positions()).diagonal();
  std::vector<double> missing(given.faceCount());
  for (size_t t = 0; t < given.triangles().size(); ++t)
    missing[given.faceOf(t)] += areaOf(cornersAt(model.positions(), given.triangles()[t]));
  const auto positionOf = [&](const CornerSource& source) {
    return source.blend(
        [&](uint32_t own) { return model.positions()[given.cornerVertices()[own]]; });
  };
  for (const Piece& piece : pieces) {
    for (const Piece::SkinTriangle& triangle : piece.skin) {
      if (model.isCap(triangle.source)) continue;
      const TriangleCorners corners = cornersAt(piece.positions, triangle.vertices);
      missing[model.givenFaceOf(triangle.source)] -= areaOf(corners);
      for (int i = 0; i < 3; ++i) {
        if (length(carriedTo(triangle, i, model, positionOf) - corners[i]) > 2e-5 * size)
          return testing::AssertionFailure() << "a corner is not at its place";
      }
    }
  }
  for (size_t face = 0; face < missing.size(); ++face) {
    if (std::abs(missing[face]) > 1e-5 * size * size)
      return testing::AssertionFailure() << "face " << face << " lacks the area " << missing[face];
  }
  return testing::AssertionSuccess();
}

/// No new face passes through the skin, and each has one of another piece against it.
testing::AssertionResult fitWithinSkin(const std::vector<Piece>& pieces, const ClosedMesh& solid) {
  const JoinedPieces all(pieces, solid);
  const double size = solid.bounds().diagonal();
  std::vector<IndexTriangle> cuts;
  for (const CutTriangle& triangle : all.cuts) cuts.push_back(triangle.vertices);
  const TriangleSearch search(all.positions, cuts);
  for (size_t t = 0; t < cuts.size(); ++t) {
    const TriangleCorners corners = search.corners(t);
    if (all.cuts[t].plane == CutTriangle::kNoPlane || areaOf(corners) < 1e-6 * size * size)
      continue;
    const Vec3 middle = positionAt(corners, {0.3, 0.3});
    if (dot(normalized(scaledNormal(corners)), all.cuts[t].normal) < 0.999)
      return testing::AssertionFailure() << "a new face has a wrong normal";
    for (const Vec3 place : {middle, mix(corners[0], middle, 0.01), mix(corners[1], middle, 0.01),
                             mix(corners[2], middle, 0.01)}) {
      if (!solid.finder()->contains(place) &&
          solid.finder()->search().nearest(place).cost > 1e-5 * size)
        return testing::AssertionFailure() << "a new face reaches outside";
    }
    bool isMatched = false;
    search.tree().findTouching(
        Box3{middle, middle, false}.grown(Vec3{1, 1, 1} * (1e-5 * size)), [&](uint32_t other) {
          isMatched = isMatched || (dot(all.cuts[other].normal, all.cuts[t].normal) < -0.999 &&
                                    length(search.nearestOn(other, middle) - middle) < 1e-5 * size);
        });
    if (!isMatched) return testing::AssertionFailure() << "a new face has none against it";
  }
  return testing::AssertionSuccess();
}

const std::vector<Vec3> kFlag = {{-1, 0.4, 1.2}, {2, 0.4, 1.2}, {2, 0.4, 2}, {-1, 0.4, 2}};

/// With a flag, a blade through it and a two-sided lid; an open box; a disc that fills a bowl.
std::vector<ClosedMesh> modelsWithSheets() {
  Soup flagged = Soup().addCube();
  flagged.faces.insert(flagged.faces.end(), {kFlag,
                                             {{-1, -1, 0.2}, {2, 0, 0.3}, {0, 2, 0.6}},
                                             {{0, 0, 3}, {1, 0, 3}, {1, 1, 3}, {0, 1, 3}},
                                             {{0, 1, 3}, {1, 1, 3}, {1, 0, 3}, {0, 0, 3}}});
  Soup open = Soup().addCube().erase(0).addCube({0.5, 0.6, 0.7}).turn(1, 3);
  open.faces.push_back(kFlag);
  Soup bowl = Soup()
                  .addBox({}, {3, 3, 0.5})
                  .addBox({0, 0, 0.4}, {0.5, 3.1, 2})
                  .addBox({2.5, 0, 0.4}, {3.1, 3.1, 2})
                  .addBox({0.1, 0.1, 0.3}, {2.9, 0.5, 1.9})
                  .addBox({0.1, 2.5, 0.3}, {2.9, 2.9, 1.9});
  bowl.faces.push_back({{0.3, 0.3, 1.5}, {4, 0.3, 1.5}, {4, 2.7, 1.5}, {0.3, 2.7, 1.5}});
  return {flagged.solid({Shells::kSeparate}), open.solid({Shells::kSeparate}),
          bowl.solid({Shells::kSeparate})};
}

TEST(Cutting, SheetsAndOpenPartsKeepTheirArea) {
  Random random(4);
  for (int index = 0; const ClosedMesh& solid : modelsWithSheets()) {
    const Cutter cutter(solid);
    for (uint64_t round = 0; round < 120; ++round) {
      CutRequest request = {.seed = round, .jagged = round % 41 == 0 ? 0.08 : 0};
      request.islands = round % 3 == 0;
      if (round % 4 == 0) request.count = 2 + round / 10;
      for (size_t i = 0; i < round % 4; ++i) request.planes.push_back(awkwardPlane(solid, random));
      // A plane in a sheet is the hardest for it.
      if (round % 8 == 1) request.planes[0] = {kFlag[0], {0, round % 16 == 1 ? 1.0 : -1.0, 0}};
      const std::vector<Piece> pieces = cutter.cut(request);
      EXPECT_TRUE(makeUp(pieces, solid)) << "model " << index << ", round " << round;
      EXPECT_TRUE(keepSkin(pieces, solid)) << "model " << index << ", round " << round;
    }
    ++index;
  }
}

TEST(Cutting, AModelOfOnlySheetsGetsNoCaps) {
  const PolygonFaces faces(kFlag, std::array{4U, 4U}, std::array{0U, 1U, 2U, 3U, 3U, 2U, 1U, 0U});
  const CutModel model(kFlag, faces, nullptr);
  const Cutter cutter(model);
  const std::vector<Piece> halves = cutter.cut({{{{0, 0, 0}, {1, 0, 0}}}});
  ASSERT_EQ(halves.size(), 2);
  EXPECT_EQ(bodyOf(halves[1], model).volume, 0);
  EXPECT_LT(length(bodyOf(halves[1], model).center - Vec3{1, 0.4, 1.6}), 1e-12);
  EXPECT_EQ(cutter.cut({{{kFlag[0], {0, 1, 0}}}}).size(), 1);
  for (const double jagged : {0.0, 0.03}) {
    const std::vector<Piece> pieces = cutter.cut({.count = 8, .jagged = jagged});
    EXPECT_EQ(pieces.size(), 8);
    EXPECT_TRUE(keepSkin(pieces, model));
    EXPECT_TRUE(JoinedPieces(pieces, model).cuts.empty());
  }
}

TEST(Cutting, AWideFloorDoesNotTakeAllThePieces) {
  Soup soup = Soup().addCube();
  soup.faces.push_back({{-99, -99, -1}, {99, -99, -1}, {0, 99, -1}});
  const ClosedMesh solid = soup.solid();
  const std::vector<Piece> pieces = shatter(solid, 40, 0);
  EXPECT_GT(std::ranges::count_if(pieces, [](const Piece& own) { return !own.cuts.empty(); }), 12);
}

TEST(Cutting, CopiesAndInnerWallsMakeNoSheets) {
  for (const Soup& soup : {Soup().addCube().add(Soup().addCube().turn(0, 1)),
                           Soup().addCube().addCube({0, 0, 1}).erase(6)}) {
    const ClosedMesh solid = soup.solid();
    for (const Piece& piece : shatter(solid, 3, 0)) {
      for (const Piece::SkinTriangle& triangle : piece.skin)
        EXPECT_FALSE(CutModel(solid).isSheet(triangle.source));
    }
  }
}

TEST(Cutting, JaggedBreaksAreClosedFitAndStayWithinTheSkin) {
  Random random(5);
  for (uint64_t index = 0; const ClosedMesh& solid : solidsToCut()) {
    const Cutter cutter(solid);
    for (const CutRequest& request :
         {CutRequest{.count = 4, .seed = index, .jagged = random.between(0.05, 0.1)},
          CutRequest{.planes = {awkwardPlane(solid, random), awkwardPlane(solid, random)},
          .seed = index,
          .jagged = random.between(0.05, kMostJagged)}}) {
      const std::vector<Piece> pieces = cutter.cut(request);
      EXPECT_TRUE(makeUp(pieces, solid)) << index;
      EXPECT_TRUE(keepSkin(pieces, solid)) << index;
      EXPECT_TRUE(fitWithinSkin(pieces, solid)) << index;
    }
    ++index;
  }
}

TEST(Cutting, AJaggedBreakIsAsRoughAsAskedAndSparesTheRestOfTheSkin) {
  const ClosedMesh cube = Soup().addCube().solid();
  const CutRequest request = {.planes = {{{0, 0, 0.5}, {0, 0, 1}}}, .jagged = 0.03};
  const Piece piece = Cutter(cube).cut(request)[0];
  double highest = 0, highestOnRim = 0;
  for (const Vec3 p : piece.positions) {
    if (p.z == 0) continue;
    double& most = std::min({p.x, p.y, 1 - p.x, 1 - p.y}) < 1e-9 ? highestOnRim : highest;
    most = std::max(most, std::abs(p.z - 0.5) / (0.03 * std::sqrt(3)));
  }
  EXPECT_NEAR(highest, 1.2, 0.6);
  EXPECT_NEAR(highestOnRim, 1.2, 0.6);
  EXPECT_EQ(std::ranges::count(piece.positions, 0, &Vec3::z), 4);
  EXPECT_EQ(findCharts(piece.positions, piece.cuts).size(), 1);
  onThreads(1, [&] { EXPECT_EQ(Cutter(cube).cut(request)[0].positions, piece.positions); });
}

TEST(Cutting, BodiesHaveTheVolumeAndTheCentreOfMass) {
  Soup soup = Soup().addCube({1e4, 0, 0});
  soup.faces.push_back({{1e4, 0, 2}, {1e4 - 3, 0, 2}, {1e4, -3, 2}});
  const ClosedMesh solid = soup.solid();
  // What lies beyond the plane is a tetrahedron at a corner.
  const JoinedPieces joined(
      cutByPlanes(solid, std::array{Plane{{1e4 + 1, 1, 0}, normalized(Vec3{1, 1, 1})}}), solid);
  ASSERT_EQ(joined.bodies.size(), 2);
  EXPECT_NEAR(joined.bodies[0].volume, 5.0 / 6, 1e-9);
  EXPECT_NEAR(joined.bodies[1].volume, 1.0 / 6, 1e-9);
  EXPECT_LT(length(joined.bodies[0].center - Vec3{1e4 + 0.45, 0.45, 0.45}), 1e-9);
  EXPECT_LT(length(joined.bodies[1].center - Vec3{1e4 + 0.75, 0.75, 0.75}), 1e-9);
}

TEST(Cutting, IslandsAreChunksThatDoNotTouch) {
  const auto volumesOf = [](const ClosedMesh& solid, double height) {
    std::vector<int> volumes;
    for (const Piece& piece :
         Cutter(solid).cut({.planes = {{{0, 0, height}, {0, 0, 1}}}, .islands = true}))
      volumes.push_back(int(std::lround(bodyOf(piece, solid).volume)));
    std::ranges::sort(volumes);
    return volumes;
  };
  // A table's legs touch its top, and come apart once that is cut off.
  const ClosedMesh table = Soup()
                               .addBox({0, 0, 3}, {5, 2, 4})
                               .addBox({0.5, 0.5, 0}, {1.5, 1.5, 3})
                               .addBox({3, 0.5, 0}, {4, 1.5, 3.9})
                               .solid({Shells::kSeparate});
  EXPECT_EQ(volumesOf(table, 1), (std::vector{1, 1, 15}));
  // A cavity stays in its shell, while a cube that floats in it is free.
  const ClosedMesh rattle = Soup().addCube({}, 5).addCube({1, 1, 1}, 3).addCube({2, 2, 2}).solid();
  EXPECT_EQ(volumesOf(rattle, 4.6), (std::vector{1, 10, 88}));
  Soup flagged = Soup().addCube();
  flagged.faces.push_back(kFlag);
  EXPECT_EQ(volumesOf(flagged.solid(), 9), (std::vector{0, 1}));
  flagged.addBox({0.2, 0.2, 1}, {0.6, 0.6, 1.5});
  EXPECT_EQ(volumesOf(flagged.solid({Shells::kSeparate}), 9), std::vector{1});
}

TEST(Cutting, SitesAndAnImpactSteerTheShatter) {
  const ClosedMesh bar = Soup().addBox({}, {10, 1, 1}).solid();
  const Cutter cutter(bar);
  // One site is a copy, one lies outside, and the cell of one misses the bar.
  const std::vector<Piece> pieces =
      cutter.cut({.sites = {{7, 0, 0}, {1, 0, 0}, {7, 0, 0}, {50, 0, 0}, {11, 0, 0}}});
  ASSERT_EQ(pieces.size(), 3);
  for (size_t i = 0; const double volume : {5, 4, 1})
    EXPECT_NEAR(bodyOf(pieces[i++], bar).volume, volume, 1e-12);

  const std::vector<Piece> shards = cutter.cut({.count = 40, .impact = Vec3{10, 0.5, 0.5}});
  EXPECT_EQ(shards.size(), 40);
  EXPECT_TRUE(makeUp(shards, bar));
  EXPECT_GT(std::ranges::count_if(shards,
                                  [&](const Piece& own) { return bodyOf(own, bar).center.x > 8; }),
            25);
  EXPECT_TRUE(contains(errorOf([&] { cutter.cut({.sites = {{}}, .count = 2}); }), "just one"));
  EXPECT_TRUE(contains(errorOf([&] { cutter.cut({.count = 2, .jagged = -1}); }), "jagged"));
}

class OwnPositions final : public Interpolant {
  size_t dimension() const override { return 3; }
  size_t channels() const override { return 3; }
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& /*footprint*/) const override {
    std::ranges::copy(points, out.begin());
  }
};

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
  std::vector<float> points(size_t{3} * kSide * kSide);
  size_t painted = 0;
  onCallingThread([&] {
    const auto store = [&](std::span<const double> values, std::span<float> texel) {
      std::ranges::copy(values, texel.begin());
      ++painted;
    };
    atlas.paint(OwnPositions(), ring, points, store, [](double) {});
  });
  EXPECT_GT(painted, 0.45 * kSide * kSide);
  for (size_t t = 0; t < triangles.size(); ++t) {
    const auto at = [&](int i) { return positions[triangles[t].vertices[i]]; };
    EXPECT_NEAR(length(atlas.uvOf(t, 1) - atlas.uvOf(t, 0)) * kSide,
                length(at(1) - at(0)) / atlas.texelSize(), 1e-6);
    for (const double share : {0.0, 0.3, 0.5}) {
      const Vec2 place = mix(atlas.uvOf(t, 0), atlas.uvOf(t, 1), share) * kSide;
      for (const int corner : {0, 1, 2, 3}) {
        const int x = int(place.x - 0.5) + corner % 2, y = int(kSide - place.y - 0.5) + corner / 2;
        const float* texel = &points.at(size_t{3} * (y * kSide + x));
        ASSERT_LT(length(Vec3{texel[0], texel[1], texel[2]} - mix(at(0), at(1), share)),
                  3 * atlas.texelSize());
      }
    }
  }
  EXPECT_TRUE(contains(errorOf([&] { Atlas(positions, triangles, 16).side(); }), "too small"));
}

}  // namespace
}  // namespace cevian
