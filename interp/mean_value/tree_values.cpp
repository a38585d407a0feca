// The hierarchical evaluator.
//
// The interpolant is a quotient of two sums over the surface. The batch is halved again and again
// into cells. What is far from a cell is smooth over it, so it is summed only at the cell's
// Chebyshev points, and handed down as a polynomial. Each point adds what is left.
//
// Errors count relative to the sum of weights W. Thresholds start from a rough W, and in the end
// each point's errors are held against its true W. Where they exceed the tolerance, as outside the
// mesh or beside a self-intersection, the point is summed again on its own, with ever lower
// thresholds, which at last open every node.

#include "interp/mean_value/tree_values.h"

#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <optional>

#include "interp/arrays/chebyshev_patch.h"
#include "interp/mean_value/separation.h"

namespace cevian {
namespace {

/// Sources are far from a cell beyond this many of its radii.
constexpr double kSeparation = 2.5;
/// From there, Chebyshev coefficients shrink by a factor of 4.8 or more from order to order.
constexpr double kDecay = 4;
/// Shares of the tolerance: a node's first threshold, and the most for all far nodes of a cell.
constexpr double kShareOfNode = 0.01, kShareOfCell = 0.2;
constexpr int kMostWalks = 4;
constexpr size_t kWidestPacket = 16, kLeastParallelCount = 1024;

struct Item {
  Vec3 place;  ///< In the batch's frame, at the soup's scale.
  size_t row;
};

/// The sums over the sources that a cell and its ancestors have taken.
struct FarSums {
  ChebyshevPatch patch;
  double error;
};

Box3 boundsOf(std::span<const Item> items) {
  Box3 box;
  for (const Item& item : items) box.extend(item.place);
  return box;
}

/// Reorders the items around a median of the longest axis that leaves whole packets.
size_t halve(std::span<Item> items, const Box3& box) {
  const size_t half = (items.size() + kWidestPacket - 1) / kWidestPacket / 2 * kWidestPacket;
  const Vec3 size = box.size();
  const auto axis = size.x == maxComponent(size)   ? &Vec3::x
                    : size.y == maxComponent(size) ? &Vec3::y
                                                   : &Vec3::z;
  std::ranges::nth_element(items, items.begin() + half, {},
                           [axis](const Item& item) { return item.place.*axis; });
  return half;
}

void sortIntoPackets(std::span<Item> items) {
  if (items.size() <= kWidestPacket) return;
  const size_t half = halve(items, boundsOf(items));
  sortIntoPackets(items.first(half));
  sortIntoPackets(items.subspan(half));
}

/// The normal of the points' plane, if they have one.
Vec3 likelyNormal(std::span<const Item> items) {
  const auto farthest = [&](const auto& measure) {
    return std::ranges::max(items, {},
                            [&](const Item& item) { return measure(item.place - items[0].place); })
               .place -
           items[0].place;
  };
  const Vec3 along = farthest([](Vec3 d) { return dot(d, d); });
  const Vec3 across = farthest([&](Vec3 d) { return dot(cross(d, along), cross(d, along)); });
  return normalized(cross(along, across), Frame::around(normalized(along, {1, 0, 0})).tangent);
}

/// For an error that is `excess` times too large. The sum of the nodes' errors falls more slowly
/// than the threshold, as more nodes share it.
double lowered(double threshold, double excess, int walks) {
  return walks + 1 == kMostWalks ? 0 : threshold * 0.5 / (excess * std::sqrt(excess));
}

class Evaluation {
 public:
  Evaluation(const MeshTree& mesh, double tolerance, std::span<const double> points,
             std::span<double> out, std::span<double> weightSums)
      : mesh_(mesh),
        tolerance_(tolerance),
        points_(points),
        out_(out),
        weightSums_(weightSums),
        channels_(mesh.values.columns()) {}

  void run() {
    std::vector<Item> items(points_.size() / 3);
    for (size_t row = 0; row < items.size(); ++row) {
      items[row] = {
          Vec3{points_[3 * row], points_[3 * row + 1], points_[3 * row + 2]} * mesh_.soup.scale -
              mesh_.soup.center,
          row};
    }
    chooseGrid(items);
    // Isolated, so that a waiting thread does not start another of the caller's own tasks.
    tbb::this_task_arena::isolate([&] { descend(items, kWholeSurface, nullptr); });
  }

 private:
  inline static const Sources kWholeSurface = {{0}, {}};

  /// Slices and caps are flat, and need far fewer Chebyshev points for it.
  void chooseGrid(std::span<Item> items) {
    const int order = std::max(4, int(std::ceil(1.4 - 1.5 * std::log10(tolerance_))));
    const Frame plane = Frame::around(likelyNormal(items));
    double blur = 0;
    for (const Item& item : items)
      blur = std::max(blur, std::abs(dot(item.place - items[0].place, plane.normal)));
    const bool isFlat = blur < 1e-5 * tolerance_ * boundsOf(items).diagonal();
    if (isFlat) frame_ = plane;
    for (Item& item : items) item.place = frame_.toLocal(item.place);
    orders_ = {order, order, isFlat ? 1 : order};
    // Points that are off the plane, or rounded, must be so by a negligible part of their cell.
    const double rounding = 0x1p-52 * (1 + length(mesh_.soup.center) + length(items[0].place));
    leastRadius_ = 100 * ((isFlat ? blur : 0) + rounding) / tolerance_;
  }

  void descend(std::span<Item> items, const Sources& sources, const FarSums* far) const {
    const Box3 box = boundsOf(items);
    const double radius = box.diagonal() / 2;
    ChebyshevGrid grid = {box, orders_};
    if (items.size() <= 2 * grid.size()) {
      sortIntoPackets(items);
      return finish(items, sources, far);
    }
    if (sources.empty() && items.size() < kLeastParallelCount) return finish(items, sources, far);

    Separated parts = {{}, sources};
    std::optional<FarSums> own;
    if (radius > leastRadius_) {
      parts =
          separate(mesh_, sources, frame_.fromLocal(box.center()), kSeparation * radius, radius);
      // No axis of the grid may be without extent.
      const Vec3 pad = Vec3{1, 1, 1} * (1e-6 * radius);
      grid.box = {box.low - pad, box.high + pad, false};
      if (!parts.far.empty())
        far = &own.emplace(sumOverCell(grid, parts.far, leastWeightSum(items, sources, far), far));
    }
    const size_t half = halve(items, box);
    const auto first = [&] { descend(items.first(half), parts.near, far); };
    const auto second = [&] { descend(items.subspan(half), parts.near, far); };
    if (items.size() >= kLeastParallelCount) return tbb::parallel_invoke(first, second);
    first();
    second();
  }

  Table pointsOf(std::span<const Item> items) const {
    Table points(items.size(), 3);
    for (size_t i = 0; i < items.size(); ++i)
      std::ranges::copy(points_.subspan(3 * items[i].row, 3), points.row(i).begin());
    return points;
  }

  Table farSumsAt(std::span<const Item> items, const FarSums* far) const {
    if (far == nullptr) return {items.size(), channels_ + 1};
    std::vector<Vec3> places(items.size());
    std::ranges::transform(items, places.begin(), &Item::place);
    return far->patch.evaluate(places);
  }

  std::vector<double> roughWeightSums(const Table& points, const Sources& sources,
                                      const Table& farSums) const {
    std::vector<double> sums(points.rows());
    for (size_t i = 0; i < sums.size(); ++i) sums[i] = farSums(i, 0);
    if (!sources.empty()) estimateWeightSums(mesh_, sources, points, sums);
    return sums;
  }

  /// Roughly, from a few of the points.
  double leastWeightSum(std::span<const Item> items, const Sources& sources,
                        const FarSums* far) const {
    std::array<Item, 8> few;
    for (size_t i = 0; i < few.size(); ++i)
      few[i] = items[(items.size() - 1) * i / (few.size() - 1)];
    return std::ranges::min(roughWeightSums(pointsOf(few), sources, farSumsAt(few, far)));
  }

  FarSums sumOverCell(const ChebyshevGrid& grid, const Sources& sources, double weightSum,
                      const FarSums* inherited) const {
    const std::vector<Vec3> places = grid.points();
    Table points(places.size(), 3);
    for (size_t i = 0; i < places.size(); ++i) {
      const Vec3 point = (frame_.fromLocal(places[i]) + mesh_.soup.center) / mesh_.soup.scale;
      for (int axis = 0; axis < 3; ++axis) points(i, axis) = point[axis];
    }
    const double allowed = tolerance_ * weightSum;
    const auto sumAt = [&](double threshold) {
      return sumSources(mesh_, sources, points, std::vector(places.size(), threshold));
    };
    SourceSums sums = sumAt(kShareOfNode * allowed);
    const double excess = std::ranges::max(sums.errors) / (kShareOfCell * allowed);
    if (excess > 1) sums = sumAt(lowered(kShareOfNode * allowed, excess, 0));

    FarSums far = {{grid, std::move(sums.rows)}, 0};
    for (size_t c = 0; c <= channels_; ++c)
      far.error = std::max(far.error, far.patch.error(c, kDecay) * (c == 0 ? 1 : 2));
    far.error += std::ranges::max(sums.errors);
    if (inherited != nullptr) {
      far.patch.add({grid, inherited->patch.evaluate(places)});
      far.error += inherited->error;
    }
    return far;
  }

  /// The largest error in the weights that keeps the quotients within the tolerance: an error e
  /// moves one by at most e × |datum - quotient| / (|W| - e).
  double allowedError(std::span<const double> sums) const {
    const double weight = std::abs(sums[0]);
    double largest = 0;
    for (size_t c = 1; c <= channels_; ++c) largest = std::max(largest, std::abs(sums[c]));
    return tolerance_ * weight / (0.5 + tolerance_ + largest / weight);
  }

  /// Adds the sources to the far sums at each point. `thresholds` is empty on the first walk.
  void finish(std::span<const Item> items, const Sources& sources, const FarSums* far,
              std::vector<double> thresholds = {}, int walks = 1) const {
    const Table points = pointsOf(items), farSums = farSumsAt(items, far);
    const double farError = far != nullptr ? far->error : 0;
    if (thresholds.empty()) {
      thresholds = roughWeightSums(points, sources, farSums);
      for (double& threshold : thresholds) threshold *= tolerance_ * kShareOfNode;
    }
    SourceSums sums = sumSources(mesh_, sources, points, thresholds);

    std::vector<Item> again, alone;
    std::vector<double> lowerThresholds;
    for (size_t i = 0; i < items.size(); ++i) {
      const std::span<double> row = sums.rows.row(i);
      for (size_t c = 0; c <= channels_; ++c) row[c] += farSums(i, c);
      const double allowed = allowedError(row);
      if (farError + sums.errors[i] <= allowed || (far == nullptr && walks == kMostWalks)) {
        weightSums_[items[i].row] = row[0];
        for (size_t c = 0; c < channels_; ++c)
          out_[items[i].row * channels_ + c] = row[c + 1] / row[0];
      } else if (far != nullptr && !(farError < 0.9 * allowed && walks < kMostWalks)) {
        alone.push_back(items[i]);
      } else {
        again.push_back(items[i]);
        const double excess = sums.errors[i] / (allowed - farError);
        lowerThresholds.push_back(lowered(thresholds[i], excess < 100 ? excess : 100, walks));
      }
    }
    if (!again.empty()) finish(again, sources, far, std::move(lowerThresholds), walks + 1);
    sortIntoPackets(alone);
    if (!alone.empty()) finish(alone, kWholeSurface, nullptr);
  }

  const MeshTree& mesh_;
  double tolerance_;
  std::span<const double> points_;
  std::span<double> out_, weightSums_;
  size_t channels_;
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
