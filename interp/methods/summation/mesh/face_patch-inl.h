// The weights of a polygon face for a vector of points; see face_patches.h.
#if defined(CEVIAN_MEAN_VALUE_FACE_PATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef CEVIAN_MEAN_VALUE_FACE_PATCH_INL_H
#undef CEVIAN_MEAN_VALUE_FACE_PATCH_INL_H
#else
#define CEVIAN_MEAN_VALUE_FACE_PATCH_INL_H
#endif

#include "interp/geometry/polygon.h"
#include "interp/methods/summation/mesh/face_patches.h"
#include "interp/methods/summation/mesh/triangle_jet-inl.h"
#include "interp/methods/summation/polygon/ring-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {

/// 1 up to `from`, 0 from `to` on and for NaN, and twice differentiable.
template <int N>
HWY_INLINE Jet<N> fade(const Jet<N>& x, double from, double to) {
  const Jet<N> t = (to - x) * (1 / (to - from));
  const Jet<N> step = t * t * t * ((t * 6 + -15) * t + 10);
  return choose(x.value < splat(to), choose(x.value > splat(from), step, constant<N>(splat(1))),
                constant<N>(splat(0)));
}

template <int N>
class PatchWeigher {
 public:
  explicit PatchWeigher(const FacePatches& patches) : patches_(patches) {}

  /// For each corner of the face: its whole weight, or only the excess over the far field's.
  const JetArray<N>& weigh(const FacePatches::Face& face, const PointVector& points, bool isWhole) {
    Moments m = momentsOf(face, points);
    if constexpr (N > 0) leavePlane(m, face.radius);
    const Jet<N> x = m.x / m.weight, y = m.y / m.weight;
    // Only a bent face, seen edge on, has its centre of weight beyond its layout.
    const Jet<N> nearness =
        nearnessOf(face, points) *
        fade(x * x + y * y, FacePatches::kFadeFromSquared, FacePatches::kFadeToSquared);
    const DoubleMask isNear = nearness.value > splat(0);
    const Jet<N> zero = constant<N>(splat(0));
    weights_.assign(face.cornerCount);
    Jet<N> factor = zero;
    if (!hn::AllFalse(DoubleTag(), isNear)) {
      setCoordinates(face, choose(isNear, x, zero), choose(isNear, y, zero));
      factor = nearness * m.weight;
    }
    const Jet<N> farShare = (isWhole ? 1 : 0) - nearness;
    for (size_t i = 0; i < face.cornerCount; ++i) {
      const Vec3 plane = patches_.planes[face.firstCorner + i];
      weights_.set(i, choose(isNear, weights_[i] * factor, zero) +
                          (m.x * plane.x + m.y * plane.y + m.weight * plane.z) * farShare);
    }
    return weights_;
  }

  /// Adds the excess of all faces in reach, times `cornerValues`, to `sums` from `first` on.
  void addNearFaces(const PointVector& points, const Table& cornerValues, JetArray<N>& sums,
                    size_t first) {
    for (size_t index = 0; index < patches_.nodes.size();) {
      const FacePatches::Node& node = patches_.nodes[index];
      const Vec3s offset = points.position - splat(node.center);
      if (all(dot(offset, offset) >= splat(node.reach * node.reach))) {
        index = node.next;
      } else if (node.next == ++index) {
        const FacePatches::Face& face = patches_.faces[node.firstFace];
        weigh(face, points, false);
        for (size_t c = 0; c < cornerValues.columns(); ++c) {
          for (size_t i = 0; i < face.cornerCount; ++i) {
            sums.add(first + c, weights_[i] * cornerValues(face.firstCorner + i, c));
          }
        }
      }
    }
  }

 private:
  /// The kernel's integral over the face, and its first moments in the layout.
  struct Moments {
    Jet<N> weight, x, y;
  };

  Moments momentsOf(const FacePatches::Face& face, const PointVector& points) const {
    const Jet<N> zero = constant<N>(splat(0));
    Moments m = {zero, zero, zero};
    for (size_t t = face.firstTriangle; t < face.endTriangle; ++t) {
      Jet<N> w[3];
      triangleJets(patches_.triangles[t], points, w);
      for (int i = 0; i < 3; ++i) {
        const Vec2 place = patches_.layout[patches_.triangleCorners[t][i]];
        m = {m.weight + w[i], m.x + w[i] * place.x, m.y + w[i] * place.y};
      }
    }
    return m;
  }

  /// In a flat face's plane the moments vanish, but their gradients still have a centre.
  static void leavePlane(Moments& m, double radius) {
    Doubles squared = splat(0);
    for (int k = 0; k < N; ++k) squared = hn::MulAdd(m.weight.slope[k], m.weight.slope[k], squared);
    const Doubles steepness = hn::Sqrt(squared), least = splat(0x1p-32 * radius);
    const Doubles step = hn::IfThenElseZero(hn::Abs(m.weight.value) < least * steepness,
                                            (least + least) / steepness);
    const Jet<N> direction = m.weight;
    for (Jet<N>* moment : {&m.weight, &m.x, &m.y}) {
      for (int k = 0; k < N; ++k)
        moment->value = hn::MulAdd(moment->slope[k], direction.slope[k] * step, moment->value);
    }
  }

  static Jet<N> nearnessOf(const FacePatches::Face& face, const PointVector& points) {
    const Vec3s offset = points.position - splat(face.center);
    const Jet<N> x = variable<N>(offset.x, 0), y = variable<N>(offset.y, 1),
                 z = variable<N>(offset.z, 2);
    const double reach = FacePatches::kReach * face.radius;
    return fade(x * x + y * y + z * z, reach * reach / 4, reach * reach);
  }

  void setCoordinates(const FacePatches::Face& face, const Jet<N>& x, const Jet<N>& y) {
    const auto layout = std::span(patches_.layout).subspan(face.firstCorner, face.cornerCount);
    const Jet<N> sum = addRingWeights(layout, 1, x, y, weights_, 0), inverse = inverseOfSum(sum);
    // On a doubled edge two large terms cancel, so the single weights are tested too.
    DoubleMask isRegular = hn::Abs(sum.value) < splat(0x1p48);
    for (size_t i = 0; i < layout.size(); ++i) {
      isRegular = hn::And(isRegular, hn::Abs(weights_[i].value) < splat(0x1p48));
      weights_.set(i, weights_[i] * inverse);
    }
    if (all(isRegular)) return;
    double xs[kLanes], ys[kLanes], regular[kLanes];
    store(x.value, xs);
    store(y.value, ys);
    store(hn::IfThenElseZero(isRegular, splat(1)), regular);
    for (size_t lane = 0; lane < kLanes; ++lane) {
      if (regular[lane] != 0) continue;
      const EdgePoint nearest = nearestEdgePoint(layout, {xs[lane], ys[lane]});
      for (size_t i = 0; i < layout.size(); ++i) weights_.value(i, lane) = 0;
      weights_.value(nearest.edge, lane) = 1 - nearest.along;
      weights_.value((nearest.edge + 1) % layout.size(), lane) = nearest.along;
    }
  }

  const FacePatches& patches_;
  JetArray<N> weights_{0};
};

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
