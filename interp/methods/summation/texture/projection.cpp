// Between four texels the colour is a polynomial, so the triangle is clipped to each such cell and
// integrated there by quadrature. The lanes of a vector hold the points of the rule.

#include "interp/methods/summation/texture/patch_tree.h"

#include <vector>

#include "interp/math/quadrature.h"
#include "interp/methods/summation/texture/texel_cells.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/texture/projection.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "interp/math/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

constexpr int kMomentDegree = 4, kMoments = 15;
constexpr float kThird = 1.0F / 3;
using Corner = TexelPolygon::Corner;
using Lanes = std::array<float, kRulePoints>;
using MomentMap = std::array<std::array<double, kRulePoints>, kMoments>;

/// From moments, in powers of u and v about the centroid, to Projection::residuals. The monomials
/// are made orthonormal, and each step is repeated on the moments that stand for them.
MomentMap makeMomentMap() {
  MomentMap values = {}, map = {};
  double mixes[kMoments][kMoments] = {};
  const auto product = [&](int a, int b) {
    double sum = 0;
    for (size_t q = 0; q < kRulePoints; ++q)
      sum += values[a][q] * values[b][q] * kTriangleRule.weights[q];
    return sum;
  };
  const auto add = [&](int to, int from, double factor) {
    for (size_t q = 0; q < kRulePoints; ++q) values[to][q] += factor * values[from][q];
    for (int k = 0; k < kMoments; ++k) mixes[to][k] += factor * mixes[from][k];
  };
  for (int i = 0, term = 0; i <= kMomentDegree; ++i) {
    for (int j = 0; i + j <= kMomentDegree; ++j, ++term) {
      for (size_t q = 0; q < kRulePoints; ++q) {
        values[term][q] = std::pow(double{kTriangleRule.u[q]} - kThird, i) *
                          std::pow(double{kTriangleRule.v[q]} - kThird, j);
      }
      mixes[term][term] = 1;
      for (int earlier = 0; earlier < term; ++earlier) add(term, earlier, -product(term, earlier));
      add(term, term, 1 / std::sqrt(product(term, term)) - 1);
      for (int k = 0; k <= term; ++k) {
        for (size_t q = 0; q < kRulePoints; ++q) {
          map[k][q] += mixes[term][k] * values[term][q] * kTriangleRule.weights[q];
        }
      }
    }
  }
  return map;
}

AreaRule makeSquareRule() {
  const std::vector<GaussPoint> line = gaussRule(4);
  AreaRule rule = {};
  for (size_t q = 0; q < kRulePoints; ++q) {
    rule.u[q] = float(line[q % 4].position);
    rule.v[q] = float(line[q / 4].position);
    rule.weights[q] = float(line[q % 4].weight * line[q / 4].weight);
  }
  return rule;
}

class Integrator {
 public:
  explicit Integrator(const TexturePiece& piece)
      : texels_(*piece.texels), places_(piece.straightPlaces()) {
    for (int i = 0; i < 3; ++i) {
      result_.cornerColors[i] = texels_.atPlace(piece.places[i]) * piece.tints[i];
      bends_[i] = {float(piece.bends[i].x), float(piece.bends[i].y)};
    }
    // Rounding alone bends a parallelogram's uv by less.
    mendsBend_ = piece.bend() > 0x1p-30 && piece.bend() <= kMostMendedBend;
    for (int c = 0; c < 3; ++c) {
      const auto slopesOf = [&](const std::array<Vec3, 3>& at) {
        return std::array{float(at[0][c]), float(at[1][c] - at[0][c]), float(at[2][c] - at[0][c])};
      };
      linear_[c] = slopesOf(result_.cornerColors);
      tints_[c] = slopesOf(piece.tints);
      squares_[c] = worst_[c] = floats(0);
      for (Floats& sum : sums_[c]) sum = floats(0);
    }
  }

  Projection run(double tolerance) {
    const Vec2 first = places_[1] - places_[0], second = places_[2] - places_[0];
    const double twiceArea = cross(first, second);
    // One sample in the middle of a cell is off by the squared ratio of a texel to the triangle.
    areCellsSmall_ = std::abs(twiceArea) * tolerance > 2 && !mendsBend_;
    cellShare_ = 2 / std::abs(twiceArea);
    perColumn_ = Vec2{second.y, -first.y} / twiceArea;
    perRow_ = Vec2{-second.x, first.x} / twiceArea;
    TexelPolygon whole = {{{{{0, 0}, places_[0]}, {{1, 0}, places_[1]}, {{0, 1}, places_[2]}}}, 3};
    whole.forEachStrip(&Vec2::y, [&](TexelPolygon& strip, double y) { addRow(strip, y); });
    return finish();
  }

 private:
  void addRow(TexelPolygon& strip, double y) {
    top_ = texels_.row(y);
    bottom_ = texels_.row(y + texels_.reach());
    const auto addPart = [&](const TexelPolygon& part, double x) {
      for (int i = 2; i < part.count; ++i) {
        const Corner& origin = part.corners[0];
        const auto from = [&](const Corner& to) {
          return Corner{to.within - origin.within, to.place - origin.place};
        };
        const Corner first = from(part.corners[i - 1]), second = from(part.corners[i]);
        const double share = cross(first.within, second.within);
        if (areCellsSmall_) {
          addSample(
              origin.within + (first.within + second.within) * kThird, share,
              toFloats(texels_.atPlace(origin.place + (first.place + second.place) * kThird)));
        } else {
          addPatch(kTriangleRule, {origin.within, origin.place - Vec2{x, y}}, first, second, share,
                   x);
        }
      }
    };
    const Vec2 upper = strip.extent(&Vec2::x, [&](Vec2 place) { return place.y == y; });
    const Vec2 lower = strip.extent(&Vec2::x, [&](Vec2 place) { return place.y == y + 1; });
    const double begin = std::ceil(std::max(upper.x, lower.x));
    const double end = std::floor(std::min(upper.y, lower.y));
    if (begin < end) {
      strip.takeBelow(&Vec2::x, begin).forEachStrip(&Vec2::x, addPart);
      strip.takeBelow(&Vec2::x, end);
      addWholeCells({begin, y}, int(end - begin));
    }
    strip.forEachStrip(&Vec2::x, addPart);
  }

  void addWholeCells(Vec2 start, int count) {
    static const AreaRule square = makeSquareRule();
    Vec2 within = perColumn_ * (start.x - places_[0].x) + perRow_ * (start.y - places_[0].y);
    if (areCellsSmall_) return addSmallCells(start, count, within + (perColumn_ + perRow_) * 0.5);
    for (int i = 0; i < count; ++i, within += perColumn_)
      addPatch(square, {within, {}}, {perColumn_, {1, 0}}, {perRow_, {0, 1}}, cellShare_,
               start.x + i);
  }

  /// Each lane holds a cell's mean. `within` is at the middle of the first cell.
  void addSmallCells(Vec2 start, size_t count, Vec2 within) {
    thread_local std::vector<float> spares[2];
    const size_t reach = texels_.reach();
    const float *top = texels_.run(start.x, start.y, count + reach, spares[0]),
                *bottom = texels_.run(start.x, start.y + double(reach), count + reach, spares[1]);
    for (size_t first = 0; first < count; first += kFloatLanes) {
      const size_t used = std::min(kFloatLanes, count - first);
      float sums[3 * kFloatLanes] = {};
      for (size_t i = 0, at = 3 * first; i < 3 * used; ++i, ++at)
        sums[i] = (top[at] + top[at + 3 * reach] + bottom[at] + bottom[at + 3 * reach]) * 0.25F;
      Floats colors[3];
      hn::LoadInterleaved3(FloatTag(), sums, colors[0], colors[1], colors[2]);
      const Floats steps = hn::Iota(FloatTag(), float(first));
      addLanes(hn::MulAdd(steps, floats(float(perColumn_.x)), floats(float(within.x))),
               hn::MulAdd(steps, floats(float(perColumn_.y)), floats(float(within.y))),
               hn::IfThenElseZero(hn::FirstN(FloatTag(), used), floats(float(cellShare_))), colors);
    }
  }

  /// The origin's place is relative to its cell, and `share` is of the triangle's area.
  void addPatch(const AreaRule& rule, const Corner& origin, const Corner& first,
                const Corner& second, double share, double column) {
    const int left = 3 * texels_.columnOf(column),
              right = 3 * texels_.columnOf(column + texels_.reach());
    for (size_t q = 0; q < kRulePoints; q += kFloatLanes) {
      const Floats s = loadFloats(&rule.u[q]), t = loadFloats(&rule.v[q]);
      const auto at = [&](double start, double alongFirst, double alongSecond) HWY_ATTR {
        return hn::MulAdd(s, floats(float(alongFirst)),
                          hn::MulAdd(t, floats(float(alongSecond)), floats(float(start))));
      };
      const Floats u = at(origin.within.x, first.within.x, second.within.x);
      const Floats v = at(origin.within.y, first.within.y, second.within.y);
      Floats x = at(origin.place.x, first.place.x, second.place.x);
      Floats y = at(origin.place.y, first.place.y, second.place.y);
      if (mendsBend_) {
        // The cell's polynomial is read where the uv really lie, even if that is just outside it.
        const Floats rest = floats(1) - u - v, products[] = {rest * u, u * v, v * rest};
        for (int i = 0; i < 3; ++i) {
          const Floats parabola = hn::MulAdd(products[i], floats(4), floats(-kThird));
          x = hn::MulAdd(parabola, floats(bends_[i][0]), x);
          y = hn::MulAdd(parabola, floats(bends_[i][1]), y);
        }
      }
      Floats colors[3];
      for (int c = 0; c < 3; ++c) {
        const auto along = [&](const float* row) HWY_ATTR {
          return hn::MulAdd(x, floats(row[right + c] - row[left + c]), floats(row[left + c]));
        };
        colors[c] = hn::MulAdd(y, along(bottom_) - along(top_), along(top_));
      }
      addLanes(u, v, loadFloats(&rule.weights[q]) * floats(float(share)), colors);
    }
  }

  void addSample(Vec2 within, double share, const std::array<float, 3>& color) {
    waiting_.u[waitingCount_] = float(within.x);
    waiting_.v[waitingCount_] = float(within.y);
    waiting_.weights[waitingCount_] = float(share);
    for (int c = 0; c < 3; ++c) waitingColors_[c][waitingCount_] = color[c];
    if (++waitingCount_ == kRulePoints) addWaitingSamples();
  }

  void addWaitingSamples() {
    std::fill(waiting_.weights.begin() + waitingCount_, waiting_.weights.end(), 0.0F);
    for (size_t q = 0; q < waitingCount_; q += kFloatLanes) {
      const Floats colors[3] = {loadFloats(&waitingColors_[0][q]),
                                loadFloats(&waitingColors_[1][q]),
                                loadFloats(&waitingColors_[2][q])};
      addLanes(loadFloats(&waiting_.u[q]), loadFloats(&waiting_.v[q]),
               loadFloats(&waiting_.weights[q]), colors);
    }
    waitingCount_ = 0;
  }

  HWY_INLINE void addLanes(Floats u, Floats v, Floats weights, const Floats (&colors)[3]) {
    Floats weighted[3];
    for (int c = 0; c < 3; ++c) {
      const auto& [start, byU, byV] = linear_[c];
      const Floats tint = hn::MulAdd(u, floats(tints_[c][1]),
                                     hn::MulAdd(v, floats(tints_[c][2]), floats(tints_[c][0])));
      const Floats residual = hn::NegMulAdd(
          u, floats(byU), hn::NegMulAdd(v, floats(byV), colors[c] * tint - floats(start)));
      weighted[c] = residual * weights;
      squares_[c] = hn::MulAdd(weighted[c], residual, squares_[c]);
      worst_[c] = hn::Max(worst_[c], hn::IfThenElseZero(weights > floats(0), hn::Abs(residual)));
    }
    Floats inU = floats(1);
    int term = 0;
#pragma GCC unroll 5
    for (int i = 0; i <= kMomentDegree; ++i, inU = inU * (u - floats(kThird))) {
      Floats monomial = inU;
#pragma GCC unroll 5
      for (int j = 0; i + j <= kMomentDegree;
           ++j, ++term, monomial = monomial * (v - floats(kThird))) {
        for (int c = 0; c < 3; ++c)
          sums_[c][term] = hn::MulAdd(weighted[c], monomial, sums_[c][term]);
      }
    }
    // Long sums in single precision would gather too much rounding.
    if (++additions_ % 256 == 0) flushSums();
  }

  HWY_NOINLINE void flushSums() {
    for (int c = 0; c < 3; ++c) {
      for (int term = 0; term < kMoments; ++term) {
        moments_[c][term] += sumOfLanes(sums_[c][term]);
        sums_[c][term] = floats(0);
      }
    }
  }

  Projection finish() {
    static const MomentMap map = makeMomentMap();
    addWaitingSamples();
    flushSums();
    double typical[3], worst[3];
    for (int c = 0; c < 3; ++c) {
      for (size_t q = 0; q < kRulePoints; q += kLanes) {
        Doubles sum = splat(0);
        for (int k = 0; k < kMoments; ++k)
          sum = hn::MulAdd(splat(moments_[c][k]), load(&map[k][q]), sum);
        double lanes[kLanes];
        store(sum, lanes);
        std::copy_n(lanes, kLanes, &result_.residuals[c][q]);
      }
      typical[c] = std::sqrt(std::abs(sumOfLanes(squares_[c])));
      worst[c] = hn::GetLane(hn::MaxOfLanes(FloatTag(), worst_[c]));
    }
    result_.typical = {typical[0], typical[1], typical[2]};
    result_.worst = {worst[0], worst[1], worst[2]};
    return result_;
  }

  Floats sums_[3][kMoments], squares_[3], worst_[3];
  const Texels& texels_;
  std::array<Vec2, 3> places_;
  const float *top_ = nullptr, *bottom_ = nullptr;
  Vec2 perColumn_, perRow_;
  double cellShare_ = 0, moments_[3][kMoments] = {};
  size_t waitingCount_ = 0, additions_ = 0;
  Projection result_ = {};
  std::array<float, 3> linear_[3], tints_[3];  ///< A value, and its slopes in u and v.
  AreaRule waiting_ = {};
  Lanes waitingColors_[3] = {};
  std::array<float, 2> bends_[3];
  bool areCellsSmall_ = false, mendsBend_;
};

}  // namespace

Projection projectKernel(const TexturePiece& piece, double tolerance) {
  return Integrator(piece).run(tolerance);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(projectKernel);

Projection project(const TexturePiece& piece, double tolerance) {
  return HWY_DYNAMIC_DISPATCH(projectKernel)(piece, tolerance);
}

}  // namespace cevian
#endif
