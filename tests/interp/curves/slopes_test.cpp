#include <numbers>
#include <numeric>

#include "interp/curves/distant_panels.h"
#include "interp/curves/domain_field.h"
#include "interp/curves/painting.h"
#include "interp/geometry/region.h"
#include "interp/math/batch.h"
#include "tests/support/domains.h"
#include "tests/support/files.h"

namespace cevian {
namespace {

using Formula = std::function<double(const CurvePoint&)>;

DataCurve withData(DataCurve curve, const Formula& value, const Formula& slope = nullptr) {
  curve.data = [value](const CurvePoint& at, std::span<double> row) { row[0] = value(at); };
  if (!slope) return curve;
  curve.slopes = [slope](const CurvePoint& at, std::span<double> row) {
    row[0] = slope(at);
    return true;
  };
  return curve;
}

/// A negative radius makes it run clockwise.
DataCurve oval(Vec2 center, Vec2 radii) {
  constexpr double kTurn = 2 * std::numbers::pi;
  return {.position =
              [=](double t) {
                return center + Vec2{radii.x * std::cos(kTurn * t), radii.y * std::sin(kTurn * t)};
              },
          .tangent =
              [=](double t) {
                return Vec2{-radii.x * std::sin(kTurn * t), radii.y * std::cos(kTurn * t)} * kTurn;
              }};
}

DataCurve straightSided(Polygon corners) {
  const auto count = double(corners.size());
  corners.push_back(corners[0]);
  std::vector<double> starts(corners.size());
  for (size_t i = 0; i < starts.size(); ++i) starts[i] = double(i) / count;
  return {.position =
              [=](double t) {
                const auto [side, along] = pieceAt(starts, t);
                return mix(corners[side], corners[side + 1], along);
              },
          .breaks = {starts.begin(), starts.end() - 1},
          .tangent =
              [=](double t) {
                const size_t side = pieceAt(starts, t).first;
                return (corners[side + 1] - corners[side]) * count;
              }};
}

double waves(const CurvePoint& at) {
  return std::sin(2 * at.position.x) * at.position.y;
}

double ripples(const CurvePoint& at) {
  return std::cos(4 * std::numbers::pi * at.t) - 1.5;
}

/// Each curve has the domain on its left. At the corners, no smooth field could meet these data.
std::map<std::string, std::vector<DataCurve>> slopedShapes() {
  return {{"ellipse", {withData(oval({}, {2, 0.7}), waves, ripples)}},
          {"polygon", {withData(straightSided(lShape()), waves, ripples)}},
          {"holes",
           {withData(oval({}, {3, 2}), waves, ripples),
            withData(oval({-1.2, 0.2}, {0.5, -0.8}), waves, [](auto&) { return 0.7; }),
            withData(straightSided({{1, -1}, {1.3, 0.6}, {2, -0.4}}), waves)}}};
}

CurvePoint placeOn(const DataCurve& curve, double t) {
  const Vec2 along = normalized(curve.tangent(t));
  return {t, curve.position(t), {along.y, -along.x}};
}

DomainField fieldBetween(const CurveDomain& domain, double tolerance,
                         std::string_view method = kMeanValue) {
  return {domain,
          {},
          {.method = std::string(method), .tolerance = tolerance, .warn = failOnWarning},
          {}};
}

DomainField fieldBetween(const std::vector<DataCurve>& curves, double tolerance,
                         std::string_view method = kMeanValue) {
  return fieldBetween(CurveDomain(CurveSet(curves, 1)), tolerance, method);
}

/// The value on a curve, and the difference quotient out of the domain there.
Vec2 valueAndSlope(const DomainField& field, const CurvePoint& at, double step = 1e-6) {
  const Vec2 inside = at.position - at.normal * step;
  const Table values = field.evaluate(
      Table::fromCells(2, {at.position.x, at.position.y, inside.x, inside.y}), /*isSmooth=*/true);
  return {values(0, 0), (values(0, 0) - values(1, 0)) / step};
}

/// Dyken and Floater's formula by the midpoint rule, with nodes that crowd towards the corners.
class MidpointHermite {
 public:
  explicit MidpointHermite(const std::vector<DataCurve>& curves) {
    for (const DataCurve& curve : curves) {
      const int sides = std::max(1, int(curve.breaks.size())), count = 2400 / sides;
      for (int i = 0; i < sides * count; ++i) {
        const int side = i / count;
        const double u = (i % count + 0.5) / count, turn = 2 * std::numbers::pi * u;
        const double t = (side + u - std::sin(turn) / (2 * std::numbers::pi)) / sides;
        Node& node = nodes_.emplace_back();
        node.position = curve.position(t);
        node.step = curve.tangent(t) * ((1 - std::cos(turn)) / (sides * count));
        curve.data(placeOn(curve, t), {&node.value, 1});
        node.hasSlope = curve.slopes && curve.slopes(placeOn(curve, t), {&node.slope, 1});
      }
    }
    for (Node& node : nodes_) {
      if (!node.hasSlope) continue;
      node.excess = -2 * node.slope;
      for (const Node& other : nodes_) {
        if (&other != &node)
          node.excess -= other.weightAt(node.position) * (other.value - node.value);
      }
    }
  }

  double at(Vec2 point) const {
    double weight = 0, values = 0, excesses = 0;
    for (const Node& node : nodes_) {
      const double own = node.weightAt(point);
      weight += own;
      values += own * node.value;
      excesses += own * node.excess;
    }
    return (values + excesses / weight) / weight;
  }

  double distanceTo(Vec2 point) const {
    double least = HUGE_VAL;
    for (const Node& node : nodes_) least = std::min(least, length(node.position - point));
    return least;
  }

 private:
  struct Node {
    Vec2 position, step;
    double value = 0, slope = 0, excess = 0;
    bool hasSlope = false;

    double weightAt(Vec2 point) const {
      const double distance = length(position - point);
      return cross(position - point, step) / (distance * distance * distance);
    }
  };

  std::vector<Node> nodes_;
};

TEST(Slopes, AreMetBesideTheValues) {
  for (const auto& [name, curves] : slopedShapes()) {
    std::vector<DataCurve> bare = curves;
    for (DataCurve& curve : bare) curve.slopes = nullptr;
    const DomainField exact = fieldBetween(curves, 0), refined = fieldBetween(curves, 1e-5),
                      plain = fieldBetween(bare, 0);
    for (const DataCurve& curve : curves) {
      for (int i = 0; i < 17; ++i) {
        const CurvePoint at = placeOn(curve, (i + 0.37) / 17);
        double slope = valueAndSlope(plain, at).y;
        if (curve.slopes) curve.slopes(at, {&slope, 1});
        EXPECT_NEAR(valueAndSlope(exact, at).x, waves(at), 1e-8) << name;
        EXPECT_NEAR(valueAndSlope(exact, at).y, slope, 1e-3) << name << " at " << at.t;
        EXPECT_NEAR(valueAndSlope(refined, at, 1e-3).y, valueAndSlope(exact, at, 1e-3).y, 0.02);
        const Vec2 inside = at.position - at.normal * 1e-6;
        const Table gradient = exact.gradients(Table::fromCells(2, {inside.x, inside.y}));
        EXPECT_NEAR(dot(Vec2{gradient(0, 0), gradient(0, 1)}, at.normal), slope, 1e-3) << name;
      }
    }
  }
}

TEST(Slopes, KeepTheToleranceAgainstAnotherQuadrature) {
  for (const auto& [name, curves] : slopedShapes()) {
    const MidpointHermite reference(curves);
    const CurveDomain domain(CurveSet(curves, 1));
    Random random(3);
    // With so many points, the sums use their polynomials. Some of the points are checked.
    const Region& region = domain.cover();
    Table points(0, 2);
    while (points.rows() < 40'000) {
      const Vec2 p = {random.between(-3, 3), random.between(-2, 2)};
      if (region.contains(p)) points.append({p.x, p.y});
    }
    std::vector<std::pair<size_t, double>> expected;
    for (size_t i = 0; i < 600; ++i) {
      const Vec2 p = {points(i, 0), points(i, 1)};
      if (reference.distanceTo(p) > 0.03) expected.emplace_back(i, reference.at(p));
    }
    ASSERT_GT(expected.size(), 400);
    const auto [low, high] = std::ranges::minmax(expected, {}, &std::pair<size_t, double>::second);
    for (const double tolerance : {1e-2, 1e-3, 1e-4, 0.0}) {
      const Table values =
          fieldBetween(domain, tolerance)
              .evaluate(tolerance > 0 ? points
                                      : Table::fromCells(2, {&points(0, 0), &points(600, 0)}));
      double error = 0;
      for (const auto& [row, value] : expected)
        error = std::max(error, std::abs(values(row, 0) - value) / (high.second - low.second));
      EXPECT_LT(error, std::max(tolerance, 5e-6)) << name;
      std::cout << "  " << name << " at " << tolerance << ": " << error << '\n';
    }
  }
}

TEST(Slopes, OfLinearDataGiveALinearField) {
  for (auto [name, curves] : slopedShapes()) {
    for (DataCurve& curve : curves) {
      curve = withData(
          curve,
          [](const CurvePoint& at) {
            return 5 + dot(at.position, {2, -3});
          },
          [](const CurvePoint& at) {
            return dot(at.normal, {2, -3});
          });
    }
    Random random(1);
    const Table points = pointsInside(CurveSet(curves, 1).outline(), 40, random);
    for (const double tolerance : {1e-2, 0.0}) {
      const Table values = fieldBetween(curves, tolerance).evaluate(points);
      for (size_t i = 0; i < points.rows(); ++i)
        ASSERT_NEAR(values(i, 0), 5 + 2 * points(i, 0) - 3 * points(i, 1), 1e-8) << name;
    }
  }
}

TEST(Slopes, AreRefinedByUpdatesToTheSameBitsOnOneThread) {
  const std::vector<DataCurve> curves = slopedShapes()["holes"];
  const std::vector<double> points = {0, 0, 2.5, 0.3, -1, -1.5, 0.9, -0.2};
  const auto inSteps = [&] {
    const CurveDomain domain = CurveDomain(CurveSet(curves, 1)).withSlopes(1e-4);
    CurveRefiner refiner(domain.regions()[0].curves, points);
    for (int i = 0; i < 100; ++i) refiner.step(7);
    const CurveRefiner fresh(domain.regions()[0].curves, points, 0,
                             CurveRefiner::Start::kExactNearTheEnd, refiner.vertexCount());
    EXPECT_EQ(refiner.sums().recomputations(), 0);
    EXPECT_LT(largestDifference(refiner.values(), fresh.values()), 1e-12);
    EXPECT_FALSE(refiner.refineTo(1e-6, 100'000));  // The slopes were not made for that.
    return refiner.values();
  };
  Table alone;
  onCallingThread([&] { alone = inSteps(); });
  EXPECT_EQ(inSteps(), alone);
}

TEST(Slopes, GiveWayNextToAJumpInTheValues) {
  const DataCurve square = withData(
      straightSided({{0, 0}, {2, 0}, {2, 2}, {0, 2}}),
      [](const CurvePoint& at) { return at.normal.x > 0.5 ? 1 : 0; }, [](auto&) { return 0; });
  const DomainField field = fieldBetween({square}, 0);
  for (const double t : {0.05, 0.19, 0.31, 0.4})
    EXPECT_NEAR(valueAndSlope(field, placeOn(square, t)).y, 0, 1e-3);
  for (double gap = 1e-6; gap < 1; gap *= 3) {
    const Table near = field.evaluate(Table::fromCells(2, {2 - gap, gap / 4, 2 - gap / 4, gap}));
    EXPECT_TRUE(near(0, 0) > 0 && near(0, 0) < near(1, 0) && near(1, 0) < 1) << gap;
  }
}

TEST(Slopes, WidenTheLimitsOfABoundedField) {
  const DataCurve disc = withData(
      oval({}, {1, 1}), [](auto&) { return 1; }, [](auto&) { return -2; });
  const DomainField cushion = fieldBetween({disc}, 1e-4, kBoundedMeanValue);
  EXPECT_NEAR(cushion.evaluate(Table(1, 2))(0, 0), 1 + 2 / std::numbers::pi, 1e-4);
  EXPECT_NEAR(cushion.domain().range(0).y, 1 + 2 / std::numbers::pi, 0.01);

  // Slopes of 0 ask for no more room, though the field would take some.
  const std::vector<DataCurve> level = {withData(
      straightSided({{0, 0}, {2.1, 0}, {2.1, 3}, {1.1, 3}, {1.1, 1}, {1, 1}, {1, 3}, {0, 3}}),
      [](const CurvePoint& at) { return at.position.x > 1.05 ? at.position.y - 1 : 0; },
      [](auto&) { return 0; })};
  const CurveSet set(level, 1);
  Random random(2);
  const Table points = pointsInside(set.outline(), 3000, random);
  const auto excessBy = [&](std::string_view method) {
    const Table values = fieldBetween(level, 1e-3, method).evaluate(points);
    const auto [low, high] = std::ranges::minmax(values.cells());
    return std::max(set.range(0).x - low, high - set.range(0).y);
  };
  EXPECT_GT(excessBy(kMeanValue), 0.1);
  EXPECT_LE(excessBy(kBoundedMeanValue), 0);
}

TEST(Slopes, PassIntoPaintedRegions) {
  const DataCurve below = withData(oval({}, {2, 2}), waves),
                  above = withData(oval({2, 0}, {1, 1}), waves, ripples);
  const DomainField field = fieldBetween(paintShapes({{{below}}, {{above}}}, 1), 0);
  for (const double t : {0.1, 0.45, 0.6}) {
    CurvePoint at = placeOn(above, t);
    at.position = at.position - at.normal * 1e-4;  // The regions' outlines are less exact.
    EXPECT_NEAR(valueAndSlope(field, at).y, ripples(at), 0.03);
  }
}

TEST(Slopes, StayWithAShapeThatIsCutOff) {
  const DataCurve cushion = withData(
                      oval({}, {1, 1}), [](auto&) { return 0; }, [](auto&) { return -1; }),
                  lid = withData(oval({0.1, 0}, {0.4, 0.4}), [](auto&) { return 0.2; });
  const DomainField cut = fieldBetween(fillShapes({{{cushion}}, {{lid}}}, 1), 1e-7),
                    whole = fieldBetween({cushion}, 0);
  for (const double t : {0.1, 0.45, 0.8}) {
    CurvePoint at = placeOn(lid, t);
    at.normal = at.normal * -1;
    at.position = at.position - at.normal * 1e-4;  // The regions' outlines are less exact.
    EXPECT_LT(length(valueAndSlope(cut, at) - valueAndSlope(whole, at)), 2e-3);
  }
}

TEST(Slopes, GiveTheRangeOfTheFieldInRegionsWithCorners) {
  const auto cushionAt = [](Vec2 center) {
    return withData(
        oval(center, {1, 1}), [](auto&) { return 0; }, [](auto&) { return -1; });
  };
  const Vec2 range =
      fillShapes({{{cushionAt({})}}, {{cushionAt({1, 0})}}}, 1).withSlopes(1e-3).range(0);
  EXPECT_NEAR(range.x, 0, 0.01);
  EXPECT_NEAR(range.y, 1 / std::numbers::pi, 0.02);
}

TEST(Slopes, SumDistantPanelsTogetherToTheAccuracy) {
  Polygon corners(1000);
  for (size_t i = 0; i < corners.size(); ++i) {
    const double angle = 2 * std::numbers::pi * double(i) / double(corners.size());
    corners[i] = Vec2{std::cos(angle), std::sin(angle)} * (1 + 0.2 * std::sin(7 * angle));
  }
  const Panels panels(Survey(
      {withData(straightSided(corners), waves), withData(oval({}, {0.3, -0.5}), ripples)}, 1, {}));
  std::vector<uint32_t> all(panels.places.size());
  std::iota(all.begin(), all.end(), 0);
  for (const double accuracy : {2e-4, 2e-5, 2e-7, 4e-9}) {
    const DistantPanels distant(panels, all, accuracy);
    double error = 0;
    size_t near = 0, count = 0;
    for (size_t p = 0; p < all.size(); p += 3, ++count) {
      double direct = 0, shared = 0;
      panels.naturalSlopesAt(p, 0.1, all, std::array{0.0, 0.0}, {&direct, 1});
      panels.naturalSlopesAt(p, 0.1, distant.nearTo(p),
                             distant.sumsAt(p, panels.positionAt(p, 0.1)), {&shared, 1});
      error = std::max(error, std::abs(shared - direct));
      near += distant.nearTo(p).size();
    }
    // A slope moves the field by less than a third of it, in a domain of unit size.
    EXPECT_LT(error / 3, accuracy);
    EXPECT_LT(near / count, all.size() / 5);
    std::cout << "  at " << accuracy << ": " << error << " with " << near / count << " near\n";
  }
}

TEST(Slopes, InflateAShapeWithHoles) {
  const std::vector<DataCurve> curves = slopedShapes()["holes"];
  const DomainField field = fieldBetween(CurveDomain(CurveSet(curves, 1)).inflated(0.8), 0);
  for (const DataCurve& curve : curves) {
    for (const double t : {0.1, 0.45, 0.8}) {
      CurvePoint at = placeOn(curve, t);
      EXPECT_NEAR(valueAndSlope(field, at).x, 0, 1e-9);
      EXPECT_NEAR(valueAndSlope(field, at, 1e-5).y, -0.8, 1e-3);
      at.normal = at.normal * -1;
      EXPECT_NEAR(valueAndSlope(field, at, 0.01).y, 0, 1e-7);  // Outside, the ground is flat.
    }
  }
}

}  // namespace
}  // namespace cevian
