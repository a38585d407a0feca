// The hierarchical evaluator.
//
// The interpolant is a quotient of two sums over the surface. The points of a dense batch share
// their far field through CellDescent, and each adds the nodes and triangles that are left.
//
// Errors count relative to the sum of weights W. Thresholds start from a rough W, and in the end
// each point's errors are held against its true W. Where they exceed the tolerance, as outside the
// mesh or beside a self-intersection, the point is summed again on its own, with ever lower
// thresholds, which at last open every node.

#include "interp/methods/mean_value/tree/tree_values.h"

#include <Eigen/Core>
#include <optional>

#include "interp/math/chebyshev/cell_descent.h"
#include "interp/methods/guards.h"
#include "interp/methods/mean_value/tree/separation.h"

namespace cevian {
namespace {

// The numbers in this file affect only the speed, unless their comment says otherwise: whatever
// they choose, each point's errors are held against the tolerance in the end.

/// A cell of a larger radius, in a mesh of unit size, keeps Guards::largeCellSeparation.
constexpr double kLargeRadius = 1.0 / 32;
/// One cell's far sources may use up this share of the tolerance, and the terms that its
/// polynomials drop may use the second.
constexpr double kShareOfCell = 0.5, kShareOfTrim = 0.03;
/// At a cell's grid, a node's threshold is this share of a point's, as several cells' errors add
/// up.
constexpr double kShareAtGrid = 0.45;
/// A point whose cells have used up this share of its tolerance starts again without them.
constexpr double kMostShareOfCells = 0.9;
/// A cell takes far sources if it has this many points for each point of its grid.
constexpr double kLeastPointsInGrids = 1.5;
/// A cell is not halved once it has no more than this many points for each point of its grid.
constexpr double kLastCellInFlatGrids = 8, kLastCellInSolidGrids = 4.2;
/// The last of so many walks opens every node. No walk aims lower than for the second number times
/// the allowed error.
constexpr int kMostWalks = 4;
constexpr double kMostExcess = 100;
/// So few points are quicker one by one than in a packet, unless they are close together.
constexpr size_t kMostLonePoints = 4;
constexpr size_t kWidestPacket = 16;
/// About so many points decide the batch's plane, and a cell's least sum of weights. The first is a
/// prime, so that the sample does not fall in step with the rows of a picture.
constexpr size_t kPlaneSamples = 251, kWeightSamples = 16;
/// A batch counts as flat if its points miss a plane by less than this share of its size times the
/// tolerance.
constexpr double kFlatness = 1e-5;
/// This one guards the tolerance, by a wide margin: a cell's radius is at least this many times
/// what rounding or the distance from the plane moves its points, and that over the tolerance.
constexpr double kRadiusInBlurs = 100;

using Points = std::span<const SortedPoint>;

/// The Chebyshev points along each axis. Each further digit of the tolerance takes one and a half.
int orderAt(double tolerance) {
  return std::max(4, int(std::ceil(0.4 - 1.5 * std::log10(tolerance))));
}

/// The normal of the points' plane, if they have one.
Vec3 likelyNormal(std::span<const Vec3> points) {
  const auto farthest = [&](const auto& measure) {
    return std::ranges::max(points, {}, [&](Vec3 point) { return measure(point - points[0]); }) -
           points[0];
  };
  const Vec3 along = normalized(farthest([](Vec3 d) { return dot(d, d); }), {1, 0, 0});
  const Vec3 across = farthest([&](Vec3 d) { return dot(cross(d, along), cross(d, along)); });
  return normalized(cross(along, across), Frame::around(along).tangent);
}

/// A node's first threshold, as a share of the tolerance. At a lower one there are more nodes, and
/// the large ones, which on a regular mesh all err alike, are no longer kept off by their radius.
double firstShareAt(double tolerance) {
  const double ratio = std::min(1.0, tolerance / 1e-3);
  return 0.06 * std::max(ratio, 0.3 * std::pow(ratio, 0.3));
}

/// The next threshold, after an error that is `excess` times too large. The sum of the nodes'
/// errors falls more slowly than the threshold, as more nodes share it.
double lowered(double threshold, double excess, int walks) {
  return walks + 1 == kMostWalks ? 0 : threshold * 0.5 / (excess * std::sqrt(excess));
}

class Evaluation {
 public:
  Evaluation(const MeshTree& mesh, double tolerance, std::span<const double> points,
             std::span<double> out, std::span<double> weightSums)
      : mesh_(mesh),
        tolerance_(tolerance),
        firstShare_(firstShareAt(tolerance)),
        points_(points),
        out_(out),
        weightSums_(weightSums),
        channels_(mesh.values.columns()) {}

  void run() {
    if (points_.size() <= 3 * kMostLonePoints) {
      for (uint32_t row = 0; 3 * row < points_.size(); ++row)
        finish(std::array{SortedPoint{{}, row}}, kWholeSurface, nullptr);
      return;
    }
    chooseGrid();
    std::vector<SortedPoint> sorted(points_.size() / 3);
    for (uint32_t row = 0; row < sorted.size(); ++row)
      sorted[row] = SortedPoint::at(placeOf(pointAt(row)), row);
    const auto gridSize = double(orders_[0] * orders_[1] * orders_[2]);
    const double lastCell = isFlat() ? kLastCellInFlatGrids : kLastCellInSolidGrids;
    Descent{*this, kLeastPointsInGrids * gridSize, lastCell * gridSize}.run(sorted, kWholeSurface);
  }

 private:
  using Descent = CellDescent<Evaluation, Sources>;
  friend Descent;

  inline static const Sources kWholeSurface = {{0}, {}};

  Vec3 pointAt(size_t row) const {
    return {points_[3 * row], points_[3 * row + 1], points_[3 * row + 2]};
  }
  /// A place is a point in the batch's frame, at the soup's scale.
  Vec3 placeOf(Vec3 point) const {
    const Vec3 offset = (point - origin_) * mesh_.soup.scale;
    return isFlat() ? frame_.toLocal(offset) : offset;
  }
  Vec3 pointOf(Vec3 place) const {
    return origin_ + frame_.fromLocal(place) * (1 / mesh_.soup.scale);
  }
  bool isFlat() const { return orders_[2] == 1; }

  /// Slices and caps are flat, and need far fewer Chebyshev points for it.
  void chooseGrid() {
    const size_t count = points_.size() / 3;
    std::vector<Vec3> some;
    for (size_t row = 0; row < count; row += 1 + count / kPlaneSamples)
      some.push_back(pointAt(row));
    const Box3 box = Box3::around(some);
    const Frame plane = Frame::around(likelyNormal(some));
    const double mostBlur = kFlatness * tolerance_ * box.diagonal();
    double blur = 0;
    for (size_t row = count; row-- > 0 && blur < mostBlur;)
      blur = std::max(blur, std::abs(dot(pointAt(row) - some[0], plane.normal)));
    const int order = orderAt(tolerance_);
    orders_ = {order, order, blur < mostBlur ? 1 : order};
    if (isFlat()) frame_ = plane;
    origin_ = min(max(mesh_.soup.center / mesh_.soup.scale, box.low), box.high);
    // Points that are off the plane, or rounded, must be so by a negligible part of their cell.
    const double rounding = 0x1p-52 * (1 + length(origin_) * mesh_.soup.scale);
    leastRadius_ =
        kRadiusInBlurs * ((isFlat() ? blur * mesh_.soup.scale : 0) + rounding) / tolerance_;
  }

  void finishCell(const PointCell& cell, const Sources& sources, const FarSums* far) const {
    if (!sources.empty()) cell.sortIntoPackets(kWidestPacket);
    finish(cell.points, sources, far);
  }

  Descent::Taken takeFarSources(const PointCell& cell, const Sources& sources,
                                const FarSums* inherited) const {
    // The cell's box is that of rounded places, and no axis of the grid may be without extent.
    const double pad = 0x1p-22 * maxComponent(max(cell.box.high, -cell.box.low));
    const double radius = cell.box.diagonal() / 2;
    if (!(radius > leastRadius_ + kRadiusInBlurs * pad && pad < 1e10)) return std::nullopt;
    ChebyshevGrid grid = {
        {cell.box.low - Vec3{pad, pad, pad}, cell.box.high + Vec3{pad, pad, pad}, false}, orders_};
    // A flat grid lies in the points' own plane, not the rounded one.
    if (isFlat()) grid.box.low.z = grid.box.high.z = placeOf(pointAt(cell.points[0].row)).z;
    const Vec3 halfSize = grid.box.size() / 2;
    const Surroundings around = {
        pointOf(grid.box.center()) * mesh_.soup.scale - mesh_.soup.center, frame_, halfSize,
        (radius > kLargeRadius ? kGuards.largeCellSeparation : kGuards.cellSeparation) *
            maxComponent(halfSize)};
    Separated parts = separate(mesh_, sources, around, radius);
    if (parts.far.empty()) return std::nullopt;

    const double allowed = tolerance_ * leastWeightSum(cell.points, sources, inherited);
    FarSums far = sumOverCell(grid, parts.far, allowed, inherited);
    if (!(far.error <= kShareOfCell * allowed)) return std::nullopt;
    if (inherited != nullptr) far.error += inherited->error;
    far.error += far.patch.trim(kShareOfTrim * allowed);
    return std::pair(std::move(far), std::move(parts.near));
  }

  Columns pointsOf(Points items) const {
    return Columns::ofPoints(items.size(), [&](size_t i) { return pointAt(items[i].row); });
  }

  Columns farSumsAt(const Columns& points, const FarSums* far) const {
    if (far == nullptr) return {points.points(), channels_ + 1};
    const double *x = points[0], *y = points[1], *z = points[2];
    return far->patch.evaluate(Columns::ofPoints(points.points(), [&](size_t i) {
      return placeOf({x[i], y[i], z[i]});
    }));
  }

  /// Estimates the least sum of weights in a cell from a few of its points.
  double leastWeightSum(Points items, const Sources& sources, const FarSums* far) const {
    std::array<SortedPoint, kWeightSamples> few;
    for (size_t i = 0; i < few.size(); ++i)
      few[i] = items[(items.size() - 1) * i / (few.size() - 1)];
    const Columns points = pointsOf(few);
    const Columns sums = estimateWeightSums(mesh_, sources, points, farSumsAt(points, far));
    return *std::min_element(sums[0], sums[0] + few.size());
  }

  /// The error leaves out that of the inherited sums.
  FarSums sumOverCell(const ChebyshevGrid& grid, const Sources& sources, double allowed,
                      const FarSums* inherited) const {
    const Columns places = grid.points();
    const Columns points = Columns::ofPoints(grid.size(), [&](size_t i) {
      return pointOf({places[0][i], places[1][i], places[2][i]});
    });
    Columns sums = inherited != nullptr ? inherited->patch.evaluate(places)
                                        : Columns(grid.size(), channels_ + 1);
    Columns thresholds = Columns::unset(grid.size(), 1);
    std::fill_n(thresholds[0], thresholds.stride(), kShareAtGrid * firstShare_ * allowed);
    const Columns errors = addSources(mesh_, sources, points, thresholds, sums);
    ChebyshevPatch patch(grid, sums);
    const double error = kGuards.cellError * patch.error(kGuards.cellDecay) +
                         *std::max_element(errors[0], errors[0] + grid.size());
    return {std::move(patch), error, grid.box.diagonal() / 2};
  }

  /// Divides the weighted values by the weights. Returns the errors in the weights that the
  /// tolerance allows: an error e moves a value by at most e × |datum - value| / (|W| - e).
  Columns divide(Columns& sums) const {
    Columns result = Columns::unset(sums.points(), 1);
    const double* weights = sums[0];
    const double tolerance = tolerance_;
    for (size_t first = 0; first < sums.stride(); first += Columns::kBlock) {
      using Block = Eigen::Array<double, Columns::kBlock, 1>;
      const Block weight = Block::Map(weights + first), inverse = weight.inverse();
      Block largest = Block::Zero();
      for (size_t c = 1; c <= channels_; ++c)
        largest = largest.max((Block::Map(sums[c] + first) *= inverse).abs());
      Block::Map(result[0] + first) = tolerance * weight.abs() / (largest + (0.5 + tolerance));
    }
    return result;
  }

  void store(Points items, const Columns& quotients) const {
    for (size_t i = 0; i < items.size(); ++i) weightSums_[items[i].row] = quotients[0][i];
    for (size_t c = 0; c < channels_; ++c) {
      const double* column = quotients[c + 1];
      for (const SortedPoint& item : items) out_[item.row * channels_ + c] = *column++;
    }
  }

  /// Adds the sources to the far sums at each point. `shares` of the tolerance are the points'
  /// thresholds; they are empty on the first walk.
  void finish(Points items, const Sources& sources, const FarSums* far,
              std::span<const double> shares = {}, int walks = 1) const {
    const Columns points = pointsOf(items);
    Columns sums = farSumsAt(points, far), errors(items.size(), 1);
    const auto shareOf = [&](size_t i) {
      return shares.empty() ? firstShare_ : shares[std::min(i, shares.size() - 1)];
    };
    if (!sources.empty()) {
      Columns thresholds = estimateWeightSums(mesh_, sources, points, sums);
      for (size_t i = 0; i < thresholds.stride(); ++i) thresholds[0][i] *= tolerance_ * shareOf(i);
      errors = addSources(mesh_, sources, points, thresholds, sums);
    }

    const double farError = far != nullptr ? far->error : 0;
    std::vector<SortedPoint> again, alone;
    std::vector<double> lowerShares;
    const Columns allowances = divide(sums);
    store(items, sums);
    for (size_t i = 0; i < items.size(); ++i) {
      if (farError + errors[0][i] <= allowances[0][i]) continue;
      const double allowed = allowances[0][i];
      if (far != nullptr && !(farError < kMostShareOfCells * allowed && walks < kMostWalks)) {
        alone.push_back(items[i]);
      } else if (walks < kMostWalks) {
        again.push_back(items[i]);
        const double excess = errors[0][i] / (allowed - farError);
        lowerShares.push_back(
            lowered(shareOf(i), excess < kMostExcess ? excess : kMostExcess, walks));
      }
    }
    if (!again.empty()) finish(again, sources, far, lowerShares, walks + 1);
    PointCell(alone).sortIntoPackets(kWidestPacket);
    if (!alone.empty()) finish(alone, kWholeSurface, nullptr);
  }

  const MeshTree& mesh_;
  double tolerance_;
  double firstShare_;
  std::span<const double> points_;
  std::span<double> out_, weightSums_;
  size_t channels_;
  Vec3 origin_;
  Frame frame_ = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  std::array<int, 3> orders_ = {};
  double leastRadius_ = 0;
};

}  // namespace

void treeValues(const MeshTree& mesh, double tolerance, std::span<const double> points,
                std::span<double> out, std::span<double> weightSums) {
  if (!points.empty()) Evaluation(mesh, tolerance, points, out, weightSums).run();
}

}  // namespace cevian
