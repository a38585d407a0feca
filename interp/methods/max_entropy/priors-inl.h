// The logarithms of the priors (Hormann and Sukumar 2008, sections 3 and 4), for a vector of
// points.
#if defined(CEVIAN_MAX_ENTROPY_PRIORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MAX_ENTROPY_PRIORS_INL_H
#undef CEVIAN_MAX_ENTROPY_PRIORS_INL_H
#else
#define CEVIAN_MAX_ENTROPY_PRIORS_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "interp/methods/max_entropy/problem.h"
#include "interp/methods/summation/polygon/ring-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// On an edge or a face ρ is 0, and any tiny number gives the limit.
constexpr double kLeastRho = 0x1p-200;

template <int N>
class LogPriors {
 public:
  using Point = const Jet<N> (&)[3];

  explicit LogPriors(const EntropyProblem& problem)
      : problem_(problem), logs_(problem.nodes.size()) {}

  /// `position` is at unit size.
  const JetArray<N>& at(const Vec3s& position) {
    const Jet<N> v[3] = {variable<N>(position.x, 0), variable<N>(position.y, 1),
                         variable<N>(position.z, 2)};
    logs_.clear();
    switch (problem_.prior) {
      case Prior::kUniform:
        break;
      case Prior::kGaussian:
        setGaussian(v);
        break;
      case Prior::kEdgeDistances:
      case Prior::kEdgeAngles:
        addEdges(v);
        break;
      case Prior::kFaceAreas:
        addFaces(v);
        break;
    }
    return logs_;
  }

  /// The areas of the triangles from the point to the sides, less the polygon's own. With h the
  /// height and t the foot's offset from a side, each side adds L (√(t² + h²) - t) / 2.
  static Jet<N> rhoOf(const EntropyProblem::Polygon& polygon, Point v) {
    Jet<N> sum = constant<N>(splat(kLeastRho));
    for (const EntropyProblem::Side& side : polygon.sides) {
      const Jet<N> height = along(polygon.normal, side.start, v), squared = height * height;
      const Jet<N> offset = along(side.outward, side.start, v);
      const Jet<N> distance = root(offset * offset + squared + kLeastRho * kLeastRho);
      sum =
          sum + choose(offset.value > splat(0), squared / (distance + offset), distance - offset) *
                    side.length;
    }
    return sum;
  }

 private:
  static HWY_INLINE Jet<N> logOfInverse(const Jet<N>& rho) {
    const Doubles value = hn::Max(rho.value, splat(kLeastRho));
    return chain(rho, hn::Neg(hn::Log(DoubleTag(), value)), splat(-1) / value);
  }

  static HWY_INLINE Jet<N> along(Vec3 direction, Vec3 to, Point from) {
    return (to.x - from[0]) * direction.x + (to.y - from[1]) * direction.y +
           (to.z - from[2]) * direction.z;
  }

  void setGaussian(Point v) {
    for (size_t i = 0; i < logs_.size(); ++i) {
      const Vec3 node = problem_.nodes[i];
      const Jet<N> x = node.x - v[0], y = node.y - v[1], z = node.z - v[2];
      logs_.set(i, (x * x + y * y + z * z) * -problem_.beta);
    }
  }

  /// MEC-2 has ρ = r r' + s·s', and MEC-1 has r + r' - L, which is twice that over r + r' + L. Near
  /// the edge the sum cancels, and (s × s')² / (r r' - s·s') takes over.
  void addEdges(Point v) {
    for (const auto& [i, j] : problem_.edges) {
      const Vec2 a = {problem_.nodes[i].x, problem_.nodes[i].y},
                 b = {problem_.nodes[j].x, problem_.nodes[j].y};
      const Spoke<Jet<N>> from = spokeTo(a, v[0], v[1]), to = spokeTo(b, v[0], v[1]);
      const auto [sine, cosine, product] = angleBetween(from, to, b - a);
      Jet<N> rho =
          choose(cosine.value < splat(0), sine * sine / (product - cosine), product + cosine);
      if (problem_.prior == Prior::kEdgeDistances)
        rho = rho / (from.length + to.length + (length(b - a) + kLeastRho));
      const Jet<N> term = logOfInverse(rho);
      logs_.add(i, term);
      logs_.add(j, term);
    }
  }

  /// The paper's ρ vanishes only on a convex polygon, so the pieces of other faces add up as 1 / ρ.
  void addFaces(Point v) {
    for (const EntropyProblem::Face& face : problem_.faces) {
      Jet<N> rho = rhoOf(face.pieces[0], v);
      for (size_t p = 1; p < face.pieces.size(); ++p) {
        const Jet<N> other = rhoOf(face.pieces[p], v);
        rho = rho * other / (rho + other);
      }
      const Jet<N> term = logOfInverse(rho * (1 / problem_.rhoUnit));
      for (const uint32_t node : face.nodes) logs_.add(node, term);
    }
  }

  const EntropyProblem& problem_;
  JetArray<N> logs_;
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
