#include "interp/methods/summation/field_gradients.h"

#include "interp/methods/guards.h"
#include "interp/methods/summation/tree/expansion.h"
#include "interp/methods/summation/tree/tree_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/field_gradients.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/mesh/face_patch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// The derivative of the first term that an expansion leaves out has its exponent as a factor.
double gradientErrorFactor() {
  return float(kGuards.gradientError) * kGuards.nodeError * (kDegree + 3);
}

/// Speed only. A node's first threshold is this share of the tolerance, and falls by the second
/// number with each further walk. After the last, the sum is exact.
constexpr double kFirstShare = 0.005, kLowering = 0.03;
constexpr int kMostWalks = 3;

class GradientSums {
 public:
  explicit GradientSums(const FieldParts& field)
      : field_(field), width_(field.values.columns() + 1), sums_(width_), patches_(field.patches) {}

  /// `weightSums` are rough, and only for the tree.
  void run(const double* points, size_t count, double tolerance, const double* weightSums,
           double* rows) {
    const PointVector lanes = loadPoints(field_.soup, points, count);
    if (field_.tree == nullptr || !sumTree(lanes, tolerance, loadColumn(weightSums, 1, count))) {
      sums_.clear();
      addExactly(lanes, 0, field_.soup.triangles.size());
      takeWindings();
    }
    patches_.addNearFaces(lanes, field_.cornerValues, sums_, 1);
    const Jet<3> inverse = inverseOfSum(sums_[0]);
    for (size_t c = 1; c < width_; ++c) sums_.set(c, sums_[c] * inverse);
    sums_.writeRows(1, count, field_.soup.scale, rows);
  }

 private:
  void takeWindings() {
    for (size_t lane = 0; lane < kLanes && field_.soup.isDoubleLayer(); ++lane)
      takeWinding(sums_.value(0, lane));
  }

  /// Returns whether the tolerance is met.
  bool sumTree(const PointVector& lanes, double tolerance, Doubles weightSums) {
    Doubles thresholds = weightSums * splat(kFirstShare * tolerance);
    for (int walks = 0; walks < kMostWalks; ++walks, thresholds = thresholds * splat(kLowering)) {
      sums_.clear();
      const Doubles errors = walk(lanes, thresholds);
      takeWindings();
      if (hn::AllFalse(DoubleTag(), errors > hn::Abs(sums_[0].value) * splat(tolerance)))
        return true;
    }
    return false;
  }

  /// Sums the tree, and returns the estimated errors in the sums of weights.
  Doubles walk(const PointVector& lanes, Doubles thresholds) {
    static_assert(kDegree == 5);
    const Doubles stretch = hn::Sqrt(hn::Sqrt(splat(gradientErrorFactor()) / thresholds));
    const Vec3s position = lanes.position - splat(field_.soup.center);
    Doubles bounds = splat(0);
    for (size_t index = 0; index < field_.tree->nodes.size();) {
      const TriangleTree::Node& node = field_.tree->nodes[index];
      const Vec3s d = splat(fromFloats(node.center)) - position;
      const Doubles squared = dot(d, d), reach = splat(node.reachSquared);
      const Doubles least = splat(kGuards.nodeDistanceSquared * node.radius * node.radius);
      if (!all(squared >= hn::Max(reach * stretch, least))) {
        if (node.next == ++index) addExactly(lanes, node.begin, node.end);
        continue;
      }
      addFarField(index, position);
      const Doubles ratio = reach / squared, ratioSquared = ratio * ratio;
      bounds = hn::MulAdd(ratioSquared, ratioSquared, bounds);
      index = node.next;
    }
    return bounds * splat(gradientErrorFactor());
  }

  void addFarField(size_t index, const Vec3s& position) {
    const TriangleTree::Node& node = field_.tree->nodes[index];
    const Jet<3> d[3] = {node.center[0] - variable<3>(position.x, 0),
                         node.center[1] - variable<3>(position.y, 1),
                         node.center[2] - variable<3>(position.z, 2)};
    const Jet<3> zero = constant<3>(splat(0));
    const Jet<3> inverse = (zero + 1) / (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]),
                 scale = inverse * node.radius;
    const Jet<3> u[3] = {d[0] * scale, d[1] * scale, d[2] * scale};
    const Jet<3> falloff = field_.soup.isDoubleLayer() ? root(inverse) : inverse;
    const float* coefficients =
        &field_.tree->polynomials[field_.tree->slotOf(index) * width_ * kTerms];
    for (size_t column = 0; column < width_; ++column, coefficients += kTerms) {
      Jet<3> inX = zero;
      for (int a = kDegree; a >= 0; --a) {
        Jet<3> inY = zero;
        for (int b = kDegree - a; b >= 0; --b) {
          Jet<3> inZ = zero + coefficients[termOf(a, b, kDegree - a - b)];
          for (int c = kDegree - a - b; c-- > 0;) inZ = inZ * u[2] + coefficients[termOf(a, b, c)];
          inY = inY * u[1] + inZ;
        }
        inX = inX * u[0] + inY;
      }
      sums_.add(column, inX * falloff);
    }
  }

  void addExactly(const PointVector& lanes, size_t begin, size_t end) {
    const Table& values = field_.values;
    for (size_t t = begin; t < end; ++t) {
      Jet<3> w[3];
      if (field_.soup.isDoubleLayer()) {
        doubleLayerJets(field_.soup.triangles[t], lanes.position, w);
      } else {
        triangleJets(field_.soup.triangles[t], lanes, w);
      }
      sums_.add(0, w[0] + w[1] + w[2]);
      for (size_t c = 0; c < values.columns(); ++c) {
        sums_.add(c + 1, w[0] * values(3 * t, c) + w[1] * values(3 * t + 1, c) +
                             w[2] * values(3 * t + 2, c));
      }
    }
  }

  const FieldParts& field_;
  size_t width_;
  JetArray<3> sums_;
  PatchWeigher<3> patches_;
};

}  // namespace

void meshFieldGradientsKernel(const FieldParts& field, double tolerance,
                              std::span<const double> points, std::span<double> out) {
  const size_t count = points.size() / 3, columns = 3 * field.values.columns();
  Columns weightSums(count, 1);
  if (field.tree != nullptr) {
    const Columns places = Columns::ofPoints(count, [&](size_t i) { return pointAt(points, i); });
    weightSums = estimateSums({field.soup, field.values, *field.tree}, kWholeSurface, places,
                              Columns(count, field.values.columns() + 1));
  }
  GradientSums sums(field);
  for (size_t first = 0; first < count; first += kLanes) {
    sums.run(&points[3 * first], std::min(kLanes, count - first), tolerance, weightSums[0] + first,
             &out[first * columns]);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(meshFieldGradientsKernel);

void meshFieldGradients(const FieldParts& field, double tolerance, std::span<const double> points,
                        std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(meshFieldGradientsKernel)(field, tolerance, points, out);
}

}  // namespace cevian
#endif
