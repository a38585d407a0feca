// The hierarchical evaluator.
//
// The interpolant is a quotient of two sums over the surface. The points of a dense batch share
// their far field through CellDescent, and each adds the nodes and triangles that are left.
//
// Errors count relative to the sum of weights W. Thresholds start from a rough W, and in the end
// each point's errors are held against its true W. Where they exceed the tolerance, as outside the
// mesh or beside a self-intersection, the point is summed again on its own, with ever lower
// thresholds, which at last open every node.

#include "interp/methods/summation/tree/tree_values.h"

#include <Eigen/Core>
#include <optional>

#include "interp/math/chebyshev/cell_descent.h"
#include "interp/methods/summation/tree/tree_kernels.h"

namespace cevian {
namespace {

// The numbers in this file affect only the speed, unless their comment says otherwise: whatever
// they choose, each point's errors are held against the tolerance in the end.

/// A point whose cells have used up this share of its tolerance starts again without them.
constexpr double kMostShareOfCells = 0.9;
/// A cell takes far sources if it has this many points for each point of its grid.
constexpr double kLeastPointsInGrids = 1.5;
/// A cell is not halved once it has no more than this many points for each point of its grid.
constexpr double kLastCellInFlatGrids = 8, kLastCellInSolidGrids = 6;
/// A point that misses its tolerance walks the tree again, and opens more nodes. The last of so
/// many walks opens them all, and so is exact.
constexpr int kMostWalks = 4;
/// The next walk is stricter by how many times the error was too large, but that counts as at most
/// this. A wild estimate would otherwise open the whole tree at once.
constexpr double kMostExcess = 100;
/// A first guess at a value is usually no further off than this.
constexpr float kDoubt = 0.04F;
/// So few points are quicker one by one than in a packet, unless they are close together.
constexpr size_t kMostLonePoints = 4;
constexpr size_t kWidestPacket = 16;
/// About so many points decide the batch's plane, and what a cell expects of its points. The first
/// is a prime, so that the sample does not fall in step with the rows of a picture.
constexpr size_t kPlaneSamples = 251, kCellSamples = 16;
/// A batch counts as flat if its points miss a plane by less than this share of its size times the
/// tolerance.
constexpr double kFlatness = 1e-5;
/// This one guards the tolerance, by a wide margin: a cell's radius is at least this many times
/// what rounding or the distance from the plane moves its points, and that over the tolerance.
constexpr double kRadiusInBlurs = 100;

using Points = std::span<const SortedPoint>;

/// How far rounding moves a place.
double roundingIn(const CellFrame& frame) {
  return 0x1p-52 * (1 + length(frame.origin) * frame.scale);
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

/// The next threshold, after an error that is `excess` times too large. The sum of the nodes'
/// errors falls more slowly than the threshold, as more nodes share it.
double lowered(double threshold, double excess, int walks) {
  excess = excess < kMostExcess ? excess : kMostExcess;
  return walks + 1 == kMostWalks ? 0 : threshold * 0.5 / (excess * std::sqrt(excess));
}

/// Finishes points that share a cell.
struct Finisher {
  using Block = Eigen::Array<double, Columns::kBlock, 1>;

  Columns pointsOf(Points items) const {
    return Columns::ofPoints(items.size(), [&](size_t i) { return pointAt(batch, items[i].row); });
  }

  /// Adds the sources to the far sums at each point. `shares` of the tolerance are the points'
  /// thresholds; they are empty on the first walk.
  void finish(Points items, const Sources& sources, const FarField* far,
              std::span<const double> shares = {}, int walks = 1) const {
    const Columns points = pointsOf(items);
    Columns sums = farSumsAt(far, frame, points, channels);
    const auto shareOf = [&](size_t i) {
      return shares.empty() ? firstShare : shares[std::min(i, shares.size() - 1)];
    };
    Columns nearErrors(items.size(), 1), farErrors(items.size(), 1);
    if (sources.empty()) {
      divide(items, sums);
    } else {
      Columns aims = estimateSums(mesh, sources, points, sums);
      for (size_t i = 0; i < aims.stride(); ++i) aims[0][i] *= tolerance * shareOf(i);
      for (size_t i = 0; walks > 1 && i < aims.stride(); ++i)
        takeLastValues(items[std::min(i, items.size() - 1)].row, aims, i);
      const Columns errors = addSources(mesh, sources, points, aims, kDoubt, sums);
      divide(items, sums);
      combine(
          sums, nearErrors, [&](size_t c, size_t first) { return blockAt(aims[c], first); },
          [&](size_t c, size_t first) { return blockAt(errors[c], first); });
    }
    if (far != nullptr) {
      combine(
          sums, farErrors, [&](size_t c, size_t) { return far->guess[c - 1]; },
          [&](size_t c, size_t) { return c == 0 ? far->weightError : far->valueError; });
    }
    store(items, sums);

    std::vector<SortedPoint> again, alone;
    std::vector<double> lowerShares;
    for (size_t i = 0; i < items.size(); ++i) {
      const double allowed = tolerance * std::abs(sums[0][i]), farError = farErrors[0][i];
      if (farError + nearErrors[0][i] <= allowed) continue;
      if (far != nullptr && !(farError < kMostShareOfCells * allowed && walks < kMostWalks)) {
        alone.push_back(items[i]);
      } else if (walks < kMostWalks) {
        again.push_back(items[i]);
        lowerShares.push_back(lowered(shareOf(i), nearErrors[0][i] / (allowed - farError), walks));
      }
    }
    if (!again.empty()) finish(again, sources, far, lowerShares, walks + 1);
    PointCell(alone).sortIntoPackets(kWidestPacket);
    if (!alone.empty()) finish(alone, whole, nullptr);
  }

  static Eigen::Map<const Block> blockAt(const double* column, size_t first) {
    return Block::Map(column + first);
  }

  /// After a walk, its values are the best guesses.
  void takeLastValues(size_t row, Columns& aims, size_t i) const {
    for (size_t c = 0; c < channels; ++c)
      aims[c + 1][i] = std::min(0.5, std::max(-0.5, out[row * channels + c]));
  }

  /// Divides the weighted values by the weights, and stores the sums of those.
  void divide(Points items, Columns& sums) const {
    const bool isDoubleLayer = mesh.soup.isDoubleLayer();
    for (size_t i = 0; i < items.size(); ++i)
      weightSums[items[i].row] = isDoubleLayer ? takeWinding(sums[0][i]) : sums[0][i];
    for (size_t first = 0; first < sums.stride(); first += Columns::kBlock) {
      const Block inverse = blockAt(sums[0], first).inverse();
      for (size_t c = 1; c <= channels; ++c) Block::Map(sums[c] + first) *= inverse;
    }
  }

  /// Finds the errors in the values, times the sums of weights. As far as a guess is off, the error
  /// in the weights counts too.
  template <class GuessAt, class ErrorAt>
  void combine(const Columns& quotients, Columns& result, const GuessAt& guessAt,
               const ErrorAt& errorAt) const {
    for (size_t first = 0; first < quotients.stride(); first += Columns::kBlock) {
      Block off = Block::Zero();
      for (size_t c = 1; c <= channels; ++c)
        off = off.max((blockAt(quotients[c], first) - guessAt(c, first)).abs());
      Block::Map(result[0] + first) = (off + tolerance) * errorAt(0, first) + errorAt(1, first);
    }
  }

  void store(Points items, const Columns& quotients) const {
    for (size_t c = 0; c < channels; ++c) {
      const double* column = quotients[c + 1];
      for (const SortedPoint& item : items) out[item.row * channels + c] = *column++;
    }
  }

  const MeshTree& mesh;
  double tolerance;
  const CellFrame& frame;
  std::span<const double> batch;
  std::span<double> out, weightSums;
  const Sources& whole = kWholeSurface;
  double firstShare = firstShareAt(tolerance);
  size_t channels = mesh.values.columns();
};

/// Divides a batch into cells.
class Evaluation {
 public:
  Evaluation(const MeshTree& mesh, double tolerance, std::span<const double> points,
             std::span<double> out, std::span<double> weightSums, const Sources& whole)
      : mesh_(mesh),
        tolerance_(tolerance),
        points_(points),
        finisher_(Finisher{mesh, tolerance, frame_, points, out, weightSums, whole}) {}

  void run() {
    chooseGrid();
    std::vector<SortedPoint> sorted(points_.size() / 3);
    for (uint32_t row = 0; row < sorted.size(); ++row)
      sorted[row] = SortedPoint::at(frame_.placeOf(pointAt(points_, row)), row);
    const auto gridSize = double(orders_[0] * orders_[1] * orders_[2]);
    const double lastCell = isFlat() ? kLastCellInFlatGrids : kLastCellInSolidGrids;
    Descent{*this, kLeastPointsInGrids * gridSize, lastCell * gridSize}.run(sorted,
                                                                            finisher_.whole);
  }

 private:
  using Descent = CellDescent<Evaluation, Sources, FarField>;
  friend Descent;

  bool isFlat() const { return orders_[2] == 1; }

  /// Slices and caps are flat, and need far fewer Chebyshev points for it.
  void chooseGrid() {
    const size_t count = points_.size() / 3;
    std::vector<Vec3> some;
    for (size_t row = 0; row < count; row += 1 + count / kPlaneSamples)
      some.push_back(pointAt(points_, row));
    const Box3 box = Box3::around(some);
    const Frame plane = Frame::around(likelyNormal(some));
    const double mostBlur = kFlatness * tolerance_ * box.diagonal();
    double blur = 0;
    for (size_t row = count; row-- > 0 && blur < mostBlur;)
      blur = std::max(blur, std::abs(dot(pointAt(points_, row) - some[0], plane.normal)));
    const int order = farOrderAt(tolerance_, blur < mostBlur);
    orders_ = {order, order, blur < mostBlur ? 1 : order};
    const double scale = mesh_.soup.scale;
    frame_ = {min(max(mesh_.soup.center / scale, box.low), box.high), scale};
    if (isFlat()) frame_ = {frame_.origin, scale, plane, true};
    // Points that are off the plane, or rounded, must be so by a negligible part of their cell.
    leastRadius_ =
        kRadiusInBlurs * ((isFlat() ? blur * scale : 0) + roundingIn(frame_)) / tolerance_;
  }

  void finishCell(const PointCell& cell, const Sources& sources, const FarField* far) const {
    if (!sources.empty()) cell.sortIntoPackets(kWidestPacket);
    finisher_.finish(cell.points, sources, far);
  }

  Descent::Taken takeFarSources(const PointCell& cell, const Sources& sources,
                                const FarField* inherited) const {
    // The cell's box is that of rounded places, and no axis of the grid may be without extent.
    const double pad = 0x1p-22 * maxComponent(max(cell.box.high, -cell.box.low));
    const double radius = cell.box.diagonal() / 2;
    if (!(radius > leastRadius_ + kRadiusInBlurs * pad && pad < 1e10)) return std::nullopt;
    ChebyshevGrid grid = {cell.box.grown({pad, pad, pad}), orders_};
    // A flat grid lies in the points' own plane, not the rounded one.
    if (isFlat())
      grid.box.low.z = grid.box.high.z = frame_.placeOf(pointAt(points_, cell.points[0].row)).z;
    std::array<SortedPoint, kCellSamples> few;
    for (size_t i = 0; i < few.size(); ++i)
      few[i] = cell.points[(cell.points.size() - 1) * i / (few.size() - 1)];
    return cevian::takeFarSources(mesh_, tolerance_, frame_,
                                  {grid, finisher_.pointsOf(few), sources, inherited});
  }

  const MeshTree& mesh_;
  double tolerance_;
  std::span<const double> points_;
  CellFrame frame_ = {};
  Finisher finisher_;
  std::array<int, 3> orders_ = {};
  double leastRadius_ = 0;
};

}  // namespace

void treeValues(const MeshTree& mesh, double tolerance, std::span<const double> points,
                std::span<double> out, std::span<double> weightSums, const Sources& whole) {
  if (weightSums.size() > kMostLonePoints || !whole.grafted.empty())
    return Evaluation(mesh, tolerance, points, out, weightSums, whole).run();
  const TreeCell space(mesh, tolerance);
  const size_t channels = mesh.values.columns();
  for (size_t row = 0; row < weightSums.size(); ++row)
    weightSums[row] = space.evaluate(pointAt(points, row), out.subspan(row * channels, channels));
}

TreeCell::TreeCell(const MeshTree& mesh, double tolerance)
    : mesh_(mesh), tolerance_(tolerance), firstShare_(firstShareAt(tolerance)) {}

std::optional<TreeCell> TreeCell::narrowedTo(const Box3& box) const {
  const CellFrame own = frame();
  // A lasting cell is worth a finer grid, which fails less often.
  const int order = farOrderAt(tolerance_) + 1;
  const ChebyshevGrid grid = {{own.placeOf(box.low), own.placeOf(box.high), false},
                              {order, order, order}};
  if (near_.empty() || !(grid.box.diagonal() / 2 > kRadiusInBlurs * roundingIn(own) / tolerance_))
    return std::nullopt;
  // The corners of the box, and those of one a third as large.
  const Columns samples = Columns::ofPoints(kCellSamples, [&](size_t i) {
    return mix(box.center(), corner(box, int(i % 8)), i < 8 ? 1 : 1.0 / 3);
  });
  auto taken =
      takeFarSources(mesh_, tolerance_, own, {grid, samples, near_, far_ ? &*far_ : nullptr, true});
  if (!taken) return std::nullopt;
  TreeCell cell(mesh_, tolerance_);
  cell.far_ = std::move(taken->first);
  cell.near_.own.nodes = taken->second.own.nodes;
  return cell;
}

void TreeCell::evaluate(std::span<const double> points, std::span<double> out,
                        std::span<double> weightSums) const {
  // Detail changes only the values.
  MeshTree mesh = mesh_;
  std::vector<double> unused(out.empty() ? weightSums.size() * mesh.values.columns() : 0);
  if (out.empty()) mesh.detail = nullptr;
  const CellFrame own = frame();
  std::vector<SortedPoint> sorted(weightSums.size());
  for (uint32_t row = 0; row < sorted.size(); ++row)
    sorted[row] = SortedPoint::at(own.placeOf(pointAt(points, row)), row);
  if (!near_.empty()) PointCell(sorted).sortIntoPackets(kWidestPacket / 2);
  const Finisher finisher = {mesh, tolerance_, own, points, out.empty() ? unused : out, weightSums};
  finisher.finish(sorted, near_, far_ ? &*far_ : nullptr);
}

double TreeCell::evaluate(Vec3 point, std::span<double> out) const {
  const size_t width = out.size() + 1;
  thread_local std::vector<double> scratch;
  scratch.assign(2 * width, 0);
  const std::span<double> farSums(scratch.data(), width), sums(&scratch[width], width);
  if (far_) {
    far_->patch.fetchSoon();
    prefetch(far_->guess.data(), 1);
    for (const uint32_t root : near_.own.nodes) prefetch(&mesh_.tree.nodes[root], 2);
    far_->patch.evaluate(frame().placeOf(point), farSums);
  }
  double threshold =
      firstShare_ * tolerance_ *
      (far_ ? far_->leastWeight : estimateWeightSum(mesh_, near_.own.nodes, point, 0));
  for (int walks = 1;; ++walks) {
    std::ranges::copy(farSums, sums.begin());
    // One point gains too little from knowing the data, so it counts on their whole range.
    double error = addSubtrees(mesh_, near_.own.nodes, point, threshold, sums), largest = 0;
    const double weightSum = mesh_.soup.isDoubleLayer() ? takeWinding(sums[0]) : sums[0];
    const double inverse = 1 / sums[0], allowed = tolerance_ * std::abs(sums[0]);
    for (size_t c = 0; c < out.size(); ++c)
      largest = std::max(largest, std::abs(out[c] = sums[c + 1] * inverse));
    error *= largest + 0.5 + tolerance_;
    const double farError = far_ ? far_->errorAt(out.data()) : 0;
    if (farError + error <= allowed || (!far_ && walks == kMostWalks)) return weightSum;
    if (far_ && !(farError < kMostShareOfCells * allowed && walks < kMostWalks))
      return TreeCell(mesh_, tolerance_).evaluate(point, out);
    threshold = lowered(threshold, error / (allowed - farError), walks);
  }
}

size_t TreeCell::work() const {
  size_t count = 0;
  for (const uint32_t index : near_.own.nodes)
    count += mesh_.tree.nodes[index].end - mesh_.tree.nodes[index].begin;
  return count;
}

double TreeCell::detailIn(const Box3& box) const {
  if (mesh_.detail == nullptr) return 0;
  const Box3 scaled = {box.low * mesh_.soup.scale, box.high * mesh_.soup.scale, false};
  double largest = 0;
  for (const uint32_t root : near_.own.nodes) {
    for (uint32_t index = root; index < mesh_.tree.nodes[root].next;) {
      const TriangleTree::Node& node = mesh_.tree.nodes[index];
      const Vec3 center = mesh_.soup.center + fromFloats(node.center);
      const Vec3 gap = scaled.gapTo({center, center, false});
      if (dot(gap, gap) > node.radius * node.radius) {
        index = node.next;
        continue;
      }
      const bool isLeaf = node.next == ++index;
      for (uint32_t t = node.begin; isLeaf && t < node.end; ++t) {
        if (mesh_.detail->sizeOn(t) > largest && mayTouch(scaled, mesh_.soup.triangles[t].corners))
          largest = mesh_.detail->sizeOn(t);
      }
    }
  }
  return largest;
}

size_t TreeCell::bytes() const {
  return sizeof(uint32_t) * near_.own.nodes.capacity() +
         (far_ ? far_->patch.bytes() + sizeof(double) * far_->guess.capacity() : 0);
}

}  // namespace cevian
