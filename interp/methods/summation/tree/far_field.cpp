// The named numbers in this file affect only the speed: whatever they choose, each point's errors
// are held against the tolerance in the end.

#include "interp/methods/summation/tree/far_field.h"

#include "interp/geometry/solid/boundary.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

/// A cell of a larger radius, in a mesh of unit size, keeps Guards::largeCellSeparation.
constexpr double kLargeRadius = 1.0 / 32;
/// One cell's far sources may use up this share of the tolerance, and the terms that its
/// polynomials drop may use the second.
constexpr double kShareOfCell = 0.8, kShareOfTrim = 0.03;
/// At a cell's grid, a node's threshold is this share of a point's, as several cells' errors add
/// up.
constexpr double kShareAtGrid = 0.45;
/// The values in a cell may lie so much further from its guess than those of its samples.
constexpr double kUnseenValues = 0.05;
/// Speed only. A triangle is tested by its bounding ball, which is quicker but takes fewer as far,
/// if the reach is at least this many of its radii.
constexpr float kRadiiInReach = 4;

/// The points within `reach` of a box. Lengths are at the soup's scale.
struct Surroundings {
  Vec3 center;  ///< Relative to the soup's.
  Frame axes;
  Vec3 halfSize;
  double reach;
};

struct Separated {
  SourceList far, near;
};

bool isOutsideBall(const Triangle& triangle, Vec3 center, double radius) {
  const double height = dot(triangle.corners[0] - center, triangle.normal);
  if (height * height >= radius * radius * dot(triangle.normal, triangle.normal)) return true;
  const auto& [a, b, c] = triangle.corners;
  const Vec3 gap = nearestOnTriangle(a, b, c, center).position - center;
  return dot(gap, gap) >= radius * radius;
}

double squaredDistance(const Surroundings& around, Vec3 point) {
  const Vec3 offset = around.axes.toLocal(point - around.center);
  const Vec3 gap = max(max(offset, -offset) - around.halfSize, {});
  return dot(gap, gap);
}

bool isOutside(const MeshTree& mesh, uint32_t index, const Surroundings& around) {
  const NearTriangles& leaf = mesh.tree.leaves[index / kLeafSize];
  const size_t i = index % kLeafSize;
  const float radiusSquared = leaf.rows[NearTriangles::kRadiusSquared][i];
  if (kRadiiInReach * kRadiiInReach * radiusSquared > around.reach * around.reach) {
    return isOutsideBall(mesh.soup.triangles[index], around.center + mesh.soup.center,
                         around.reach + length(around.halfSize));
  }
  const Vec3 centroid =
      leaf.vectorOf(NearTriangles::kLeafCenter, i) + leaf.vectorOf(NearTriangles::kCentroid, i);
  const double least = around.reach + std::sqrt(radiusSquared);
  return squaredDistance(around, centroid) >= least * least;
}

/// Sorts sources into those wholly outside the surroundings and the rest. Nodes that lie across
/// their border are split until they are no larger than `detail`. With `keepsLeaves`, the rest are
/// whole subtrees.
Separated separate(const MeshTree& mesh, const SourceList& sources, const Surroundings& around,
                   double detail, bool keepsLeaves) {
  Separated result;
  result.far.nodes.reserve(128);
  result.near.nodes.reserve(128);
  const auto place = [&](uint32_t triangle) {
    (isOutside(mesh, triangle, around) ? result.far : result.near).triangles.push_back(triangle);
  };
  std::ranges::for_each(sources.triangles, place);
  for (const uint32_t root : sources.nodes) {
    for (uint32_t index = root; index < mesh.tree.nodes[root].next;) {
      const TriangleTree::Node& node = mesh.tree.nodes[index];
      const double squared = squaredDistance(around, fromFloats(node.center));
      const double outer = around.reach + node.radius, inner = around.reach - node.radius;
      const bool isFar = squared >= outer * outer;
      if (isFar || node.radius <= detail || squared <= inner * std::abs(inner)) {
        (isFar ? result.far : result.near).nodes.push_back(index);
        index = node.next;
      } else if (node.next == ++index) {
        const size_t farBefore = result.far.triangles.size();
        for (uint32_t triangle = node.begin; triangle < node.end; ++triangle) place(triangle);
        if (!keepsLeaves || result.near.triangles.empty()) continue;
        result.far.triangles.resize(farBefore);
        result.near.triangles.clear();
        result.near.nodes.push_back(index - 1);
      }
    }
  }
  return result;
}

/// Each error is the largest in its cell, and two of them do not peak in the same place.
double together(double first, double second) {
  return std::sqrt(first * first + second * second);
}

/// What a cell's samples say of its points.
struct Outlook {
  explicit Outlook(const Columns& rough)
      : leastWeight(*std::min_element(rough[0], rough[0] + rough.points())) {
    for (size_t c = 1; c < rough.columns(); ++c) {
      const auto [low, high] = std::minmax_element(rough[c], rough[c] + rough.points());
      guess.push_back((*low + *high) / 2);
      doubt = std::max(doubt, (*high - *low) / 2 + kUnseenValues);
    }
  }

  double leastWeight;
  std::vector<double> guess;
  double doubt = 0;
};

/// The errors leave out those of the inherited sums.
FarField sumOverCell(const MeshTree& mesh, const CellFrame& frame, const FarRequest& request,
                     const Sources& sources, const Outlook& outlook, double tolerance) {
  const size_t count = request.grid.size(), channels = outlook.guess.size();
  const Columns places = request.grid.points();
  const Columns points = Columns::ofPoints(count, [&](size_t i) {
    return frame.pointOf({places[0][i], places[1][i], places[2][i]});
  });
  Columns sums = request.inherited != nullptr ? request.inherited->patch.evaluate(places)
                                              : Columns(count, channels + 1);
  const double allowed = tolerance * outlook.leastWeight;
  Columns aims = Columns::unset(count, channels + 1);
  std::fill_n(aims[0], aims.stride(), kShareAtGrid * firstShareAt(tolerance) * allowed);
  for (size_t c = 0; c < channels; ++c) std::fill_n(aims[c + 1], aims.stride(), outlook.guess[c]);
  const Columns errors = addSources(mesh, sources, points, aims, float(outlook.doubt), sums);

  const auto inWeight = [](std::span<const float> term) { return std::abs(term[0]); };
  const auto inValues = [&](std::span<const float> term) {
    float largest = 0;
    for (size_t c = 0; c < channels; ++c)
      largest = std::max(largest, std::abs(term[c + 1] - float(outlook.guess[c]) * term[0]));
    return largest;
  };
  ChebyshevPatch patch(request.grid, sums);
  const auto errorIn = [&](size_t column, const ChebyshevPatch::Gauge& gauge) {
    const double share = request.grid.orders[2] == 1 ? kGuards.flatCellError : kGuards.cellError;
    return together(share * patch.tail(kGuards.cellDecay, gauge),
                    *std::max_element(errors[column], errors[column] + count));
  };
  const auto [mean, spread] = patch.meanAndSpread(0);
  const double weightError = errorIn(0, inWeight),
               valueError = errorIn(1, inValues) + 0x1p-23 * (std::abs(mean) + spread);
  const double dropped = patch.trim(kShareOfTrim * allowed, [&](std::span<const float> term) {
    return std::max(inValues(term), float(outlook.doubt) * inWeight(term));
  });
  return {std::move(patch),
          outlook.guess,
          weightError + dropped / outlook.doubt,
          valueError + dropped,
          request.grid.box.diagonal() / 2,
          outlook.leastWeight};
}

}  // namespace

/// Each further digit of the tolerance takes nearly two. A flat grid is cheap, and has one more.
int farOrderAt(double tolerance, bool isFlat) {
  return std::max(4, int(std::ceil(-1.9 - 1.8 * std::log10(tolerance)))) + int(isFlat);
}

/// At a lower tolerance there are more nodes, and the large ones, which on a regular mesh all err
/// alike, are no longer kept off by their radius.
double firstShareAt(double tolerance) {
  const double ratio = std::min(1.0, tolerance / 1e-3);
  return 0.06 * std::max(ratio, 0.3 * std::pow(ratio, 0.3));
}

Columns farSumsAt(const FarField* far, const CellFrame& frame, const Columns& points,
                  size_t channels) {
  if (far == nullptr) return {points.points(), channels + 1};
  const double *x = points[0], *y = points[1], *z = points[2];
  return far->patch.evaluate(Columns::ofPoints(points.points(), [&](size_t i) {
    return frame.placeOf({x[i], y[i], z[i]});
  }));
}

std::optional<std::pair<FarField, Sources>> takeFarSources(const MeshTree& mesh, double tolerance,
                                                           const CellFrame& frame,
                                                           const FarRequest& request) {
  const Box3& box = request.grid.box;
  const Vec3 halfSize = box.size() / 2;
  const double radius = length(halfSize);
  const Surroundings around = {
      frame.pointOf(box.center()) * mesh.soup.scale - mesh.soup.center, frame.axes, halfSize,
      (radius > kLargeRadius ? kGuards.largeCellSeparation : kGuards.cellSeparation) *
          maxComponent(halfSize)};
  Separated own = separate(mesh, request.sources.own, around, radius, request.keepsLeaves), grafted;
  if (!request.sources.grafted.empty())
    grafted = separate(*mesh.graft, request.sources.grafted, around, radius, request.keepsLeaves);
  const Sources taken = {std::move(own.far), std::move(grafted.far)};
  if (taken.empty()) return std::nullopt;

  const Outlook outlook(
      estimateSums(mesh, request.sources, request.samples,
                   farSumsAt(request.inherited, frame, request.samples, mesh.values.columns())));
  FarField far = sumOverCell(mesh, frame, request, taken, outlook, tolerance);
  if (!(far.valueError + outlook.doubt * far.weightError <=
        kShareOfCell * tolerance * outlook.leastWeight))
    return std::nullopt;
  if (request.inherited != nullptr) {
    far.valueError = together(far.valueError, request.inherited->errorAt(far.guess.data()));
    far.weightError = together(far.weightError, request.inherited->weightError);
  }
  return std::pair(std::move(far), Sources{std::move(own.near), std::move(grafted.near)});
}

}  // namespace cevian
