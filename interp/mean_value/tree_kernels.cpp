// The hierarchical evaluator.
//
// A packet of points walks the tree together. A node's far field stands in for its triangles when
// its error bound is below a threshold at every point; leaves that are too near are summed exactly.
// The interpolant is a quotient, so errors count relative to the sum of weights W: the threshold
// starts from a rough W, and afterwards the bounds are held against the true W. Where they exceed
// the tolerance, as outside the mesh or beside a self-intersection, the packet walks again with a
// lower threshold, which in the end opens every node.

#include "interp/mean_value/tree_kernels.h"

#include <algorithm>
#include <vector>

#include "interp/mean_value/expansion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/mean_value/tree_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/mean_value/triangle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

using FloatTag = hn::ScalableTag<float>;
using Floats = hn::Vec<FloatTag>;
constexpr size_t kPacket = hn::MaxLanes(FloatTag());

/// A node's error is taken as this times (reach / r)^8. The worst case, with all of a node's area
/// in line with the point, is 21; docs/accuracy.md says how this value was checked.
constexpr float kErrorFactor = 1.5F;
/// In units of a node's squared radius. Closer in, the series converges too slowly for its first
/// missing term to stand for the rest.
constexpr float kLeastDistanceSquared = 2.5F;
/// The share of the tolerance that a packet's first walk aims to use.
constexpr double kTargetExcess = 0.6;

HWY_INLINE Floats floats(float value) {
  return hn::Set(FloatTag(), value);
}
HWY_INLINE Floats loadFloats(const float* from) {
  return hn::LoadU(FloatTag(), from);
}
HWY_INLINE void storeFloats(Floats value, float* to) {
  hn::StoreU(value, FloatTag(), to);
}
HWY_INLINE bool allAtLeast(Floats a, Floats b) {
  return hn::AllTrue(FloatTag(), a >= b);
}

/// A polynomial of `Degree` in the last `Variables` of u, from coefficients in Horner's order.
template <int Variables, int Degree, int Step = 0>
HWY_INLINE Floats horner(const float*& coefficient, const Floats (&u)[3], Floats sum) {
  if constexpr (Variables == 0) {
    return floats(*coefficient++);
  } else {
    const Floats inner = horner<Variables - 1, Step>(coefficient, u, sum);
    const Floats total = Step == 0 ? inner : hn::MulAdd(sum, u[3 - Variables], inner);
    if constexpr (Step == Degree) {
      return total;
    } else {
      return horner<Variables, Degree, Step + 1>(coefficient, u, total);
    }
  }
}

class PacketWalker {
 public:
  PacketWalker(const TriangleSoup& soup, const Table& values, const TriangleTree& tree,
               double tolerance)
      : soup_(soup),
        values_(values),
        tree_(tree),
        tolerance_(tolerance),
        width_(values.columns() + 1),
        sums_(width_ * kPacket),
        farSums_(width_ * kPacket) {}

  void evaluate(const double* points, size_t count, double* out) {
    loadPacket(points, count);
    estimateWeightSums();
    for (size_t lane = 0; lane < kPacket; ++lane) {
      thresholds_[lane] = tolerance_ * thresholds_[lane] * nodeShare_;
    }
    walk();
    double excess = tighten();
    // Neighbouring packets need about as many nodes, so this one tunes the next one's threshold.
    nodeShare_ =
        std::clamp(nodeShare_ * std::clamp(std::sqrt(kTargetExcess / excess), 0.5, 2.0), 1e-3, 0.1);
    for (int walks = 1; excess > 1 && walks <= kMostWalks; ++walks) {
      if (walks == kMostWalks) std::ranges::fill(thresholds_, 0.0F);
      walk();
      excess = tighten();
    }
    for (size_t lane = 0; lane < count; ++lane) {
      const double inverse = 1 / sums_[lane];
      for (size_t c = 1; c < width_; ++c) *out++ = sums_[c * kPacket + lane] * inverse;
    }
  }

 private:
  static constexpr int kMostWalks = 4;
  static constexpr size_t kVectors = kPacket / kLanes;

  void loadPacket(const double* points, size_t count) {
    vectorsUsed_ = (count + kLanes - 1) / kLanes;
    for (size_t v = 0; v < vectorsUsed_; ++v) {
      vectors_[v] = loadPoints(soup_, points + 3 * v * kLanes, count - v * kLanes);
    }
    count_ = count;
    for (int axis = 0; axis < 3; ++axis) {
      float high[kPacket], low[kPacket];
      for (size_t lane = 0; lane < kPacket; ++lane) {
        const double x = points[3 * std::min(lane, count - 1) + axis] * soup_.scale;
        high[lane] = static_cast<float>(x - soup_.center[axis]);
        low[lane] = static_cast<float>(x - soup_.center[axis] - high[lane]);
      }
      high_[axis] = loadFloats(high);
      low_[axis] = loadFloats(low);
    }
  }

  /// Sets the thresholds to a rough |W|, from the leading term of large nodes.
  void estimateWeightSums() {
    Floats sum = floats(0), nearby = floats(0);
    for (size_t index = 0; index < tree_.nodes.size();) {
      const TriangleTree::Node& node = tree_.nodes[index];
      Floats squared = floats(0), flux = floats(0);
      for (int axis = 0; axis < 3; ++axis) {
        const Floats d = floats(node.center[axis]) - high_[axis];
        squared = hn::MulAdd(d, d, squared);
        flux = hn::MulAdd(d, floats(node.areaVector[axis]), flux);
      }
      const Floats least = floats(2 * node.radius * node.radius);
      if (!allAtLeast(squared, least)) {
        if (node.next != ++index) continue;
        nearby = hn::Max(nearby, hn::IfThenElseZero(squared < least, floats(2 / node.radius)));
        squared = hn::Max(squared, least);
      }
      sum = sum + flux / (squared * squared);
      index = node.next;
    }
    storeFloats(hn::Max(hn::Abs(sum), nearby), thresholds_);
  }

  void walk() {
    std::ranges::fill(sums_, 0.0);
    static_assert(kDegree == 5);
    // (reach / r)^8 <= threshold where r² >= reach² × stretch.
    const Floats stretch = floats(1) / hn::Sqrt(hn::Sqrt(loadFloats(thresholds_)));
    Floats bounds = floats(0), magnitudes = floats(0);
    size_t farNodes = 0;
    for (size_t index = 0; index < tree_.nodes.size();) {
      const TriangleTree::Node& node = tree_.nodes[index];
      Floats d[3];
      for (int axis = 0; axis < 3; ++axis) {
        d[axis] = floats(node.center[axis]) - high_[axis] - low_[axis];
      }
      const Floats squared = hn::MulAdd(d[0], d[0], hn::MulAdd(d[1], d[1], d[2] * d[2]));
      const Floats reach = floats(node.reachSquared);
      if (!allAtLeast(squared, hn::Max(reach * stretch, floats(kLeastDistanceSquared * node.radius *
                                                               node.radius)))) {
        if (node.next == ++index) addLeaf(node);
        continue;
      }
      const Floats inverse = floats(1) / squared, scale = inverse * floats(node.radius);
      const Floats u[3] = {d[0] * scale, d[1] * scale, d[2] * scale};
      const float* coefficient = &tree_.polynomials[index * width_ * kTerms];
      for (size_t c = 0; c < width_; ++c) {
        float* sum = &farSums_[c * kPacket];
        const Floats value = horner<3, kDegree>(coefficient, u, inverse);
        storeFloats(hn::MulAdd(value, inverse, loadFloats(sum)), sum);
        if (c == 0) magnitudes = hn::MulAdd(hn::Abs(value), inverse, magnitudes);
      }
      const Floats ratio = reach * inverse, ratioSquared = ratio * ratio;
      bounds = hn::MulAdd(ratioSquared, ratioSquared, bounds);
      if (++farNodes % 32 == 0) flushFarSums();
      index = node.next;
    }
    flushFarSums();
    storeFloats(hn::MulAdd(bounds, floats(kErrorFactor), magnitudes * floats(0x1p-22F)), errors_);
  }

  HWY_NOINLINE void addLeaf(const TriangleTree::Node& node) {
    for (size_t v = 0; v < vectorsUsed_; ++v) {
      addTriangles(soup_, values_, node.begin, node.end, vectors_[v], &sums_[v * kLanes], kPacket);
    }
  }

  /// Long sums in single precision would gather too much rounding.
  void flushFarSums() {
    for (size_t i = 0; i < sums_.size(); ++i) {
      sums_[i] += farSums_[i];
      farSums_[i] = 0;
    }
  }

  /// Lowers the thresholds of points that miss the tolerance. Returns the largest ratio of a
  /// point's error to what it may have.
  double tighten() {
    double worst = 1e-9;
    for (size_t lane = 0; lane < count_; ++lane) {
      const double weight = std::abs(sums_[lane]);
      double largest = 0;
      for (size_t c = 1; c < width_; ++c) {
        largest = std::max(largest, std::abs(sums_[c * kPacket + lane]));
      }
      // An error e in a weight moves the quotient by e × |datum - quotient| / |W|.
      const double error = errors_[lane] * (0.5 * weight + largest);
      const double allowed = tolerance_ * weight * (weight - errors_[lane]);
      const double excess = allowed > 0 ? error / allowed : 100;
      worst = std::max(worst, excess);
      // The summed bounds fall more slowly than the threshold, as more nodes share them.
      if (excess > 0.8) thresholds_[lane] *= static_cast<float>(0.5 / (excess * std::sqrt(excess)));
    }
    return worst;
  }

  PointVector vectors_[kVectors];
  /// The points as two floats each, so that their distance to a small node keeps its digits.
  Floats high_[3], low_[3];
  float thresholds_[kPacket], errors_[kPacket];
  const TriangleSoup& soup_;
  const Table& values_;
  const TriangleTree& tree_;
  double tolerance_;
  double nodeShare_ = 0.01;  ///< Of the tolerance, for each far node.
  size_t width_, count_ = 0, vectorsUsed_ = 0;
  std::vector<double> sums_;
  std::vector<float> farSums_;
};

}  // namespace

void treeValuesKernel(const TriangleSoup& soup, const Table& values, const TriangleTree& tree,
                      double tolerance, std::span<const double> points, std::span<double> out) {
  PacketWalker walker(soup, values, tree, tolerance);
  const size_t count = points.size() / 3;
  for (size_t first = 0; first < count; first += kPacket) {
    walker.evaluate(&points[3 * first], std::min(kPacket, count - first),
                    &out[first * values.columns()]);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(treeValuesKernel);

void treeValues(const TriangleSoup& soup, const Table& values, const TriangleTree& tree,
                double tolerance, std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(treeValuesKernel)(soup, values, tree, tolerance, points, out);
}

}  // namespace cevian
#endif
