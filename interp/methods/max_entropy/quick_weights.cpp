// The method of newton.cpp, with twice the points in a vector and none of the care for the last
// digits. It stops by Newton's decrement, which bounds what a further step would change in any
// interpolated value, as a share of its range.

#include "interp/methods/max_entropy/quick_weights.h"

#include <hwy/aligned_allocator.h>

#include <numbers>

#include "interp/math/table.h"
#include "interp/methods/guards.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/max_entropy/quick_weights.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/max_entropy/priors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// Speed only. After so many steps, a point is left to double precision.
constexpr int kMostQuickSteps = 40;

/// The terms are relative to the last sum. They are kept within e to this power of it, and a step
/// must leave at least e to minus the second, so that the least terms count for nothing.
constexpr float kMostExponent = 40, kMostFall = 15;

/// To 4e-6, for exponents within kMostExponent.
HWY_INLINE Floats roughExp(Floats x) {
  constexpr float kSeries[] = {1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1, 1};
  const hn::RebindToSigned<FloatTag> tag;
  // Adding so much rounds to a whole number, and leaves a power of two's biased exponent in the
  // lowest bits.
  const Floats shift = floats(0x1.8p23F + 127);
  const Floats shifted = hn::MulAdd(x, floats(std::numbers::log2e_v<float>), shift);
  const Floats rest = hn::NegMulAdd(shifted - shift, floats(std::numbers::ln2_v<float>), x);
  Floats sum = floats(kSeries[0]);
#pragma GCC unroll 5
  for (int k = 1; k < 6; ++k) sum = hn::MulAdd(sum, rest, floats(kSeries[k]));
  return sum * hn::BitCast(FloatTag(), hn::ShiftLeft<23>(hn::BitCast(tag, shifted)));
}

/// To a few units of rounding, without the slow divider where the processor has a good first guess.
HWY_INLINE Floats roughSqrt(Floats x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const Floats guess = hn::ApproximateReciprocalSqrt(x + floats(1e-30F)), root = x * guess;
  return hn::MulAdd(hn::NegMulAdd(root, guess, floats(1)), root * floats(0.5F), root);
#else
  return hn::Sqrt(x);
#endif
}

class QuickSolver {
 public:
  explicit QuickSolver(const QuickEntropy& own)
      : own_(own),
        problem_(*own.problem),
        cells_(own.nodes.size() * kFloatLanes),
        logPriors_(hwy::AllocateAligned<float>(cells_)),
        terms_(hwy::AllocateAligned<float>(cells_)) {
    if (!logPriors_ || !terms_) throw std::bad_alloc();
  }

  /// For up to a vector of points. The first cell of a row is NaN if it failed.
  void run(const double* points, size_t count, double* rows) {
    float places[3][kFloatLanes];
    for (size_t lane = 0; lane < kFloatLanes; ++lane) {
      for (int axis = 0; axis < 3; ++axis) {
        exact_[axis][lane] = points[3 * std::min(lane, count - 1) + axis] * problem_.scale;
        // A point that is further off lies outside the hull in any case.
        places[axis][lane] = float(std::clamp(exact_[axis][lane] - own_.center[axis], -2.0, 2.0));
      }
    }
    position_ = {loadFloats(places[0]), loadFloats(places[1]), loadFloats(places[2])};
    setPriors();
    float factors[kFloatLanes];
    storeFloats(solve(), factors);
    const size_t columns = problem_.vertexCount;
    if (columns > own_.nodes.size()) std::fill_n(rows, count * columns, 0.0);
    for (size_t i = 0; i < own_.nodes.size(); ++i) {
      double* column = rows + problem_.vertices[i];
      for (size_t lane = 0; lane < count; ++lane)
        column[lane * columns] = terms_[i * kFloatLanes + lane] * factors[lane];
    }
    for (size_t lane = 0; lane < count; ++lane) {
      if (std::isnan(factors[lane])) rows[lane * columns] = NAN;
    }
  }

 private:
  struct State {
    Floats logSum, inverseSum;
    Vec3f mean, hessian[3];
  };

  static HWY_INLINE Vec3f times(const Vec3f& a, Floats b) { return {a.x * b, a.y * b, a.z * b}; }
  static HWY_INLINE Vec3f pick(hn::Mask<FloatTag> mask, const Vec3f& yes, const Vec3f& no) {
    return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y),
            hn::IfThenElse(mask, yes.z, no.z)};
  }

  HWY_NOINLINE Floats exactRho(const EntropyProblem::Polygon& piece) const {
    double wide[kFloatLanes];
    for (size_t i = 0; i < kFloatLanes; i += kLanes) {
      const Jet<0> point[3] = {constant<0>(load(exact_[0] + i)), constant<0>(load(exact_[1] + i)),
                               constant<0>(load(exact_[2] + i))};
      store(LogPriors<0>::rhoOf(piece, point).value, wide + i);
    }
    float lanes[kFloatLanes];
    for (size_t i = 0; i < kFloatLanes; ++i) lanes[i] = float(std::max(wide[i], 1e-30));
    return loadFloats(lanes);
  }

  HWY_NOINLINE void setPriors() {
    std::fill_n(logPriors_.get(), cells_, 0.0F);
    const auto leastShare = float(kGuards.quickRhoRounding / own_.tolerance);
    const auto perUnit = float(1 / problem_.rhoUnit);
    const Vec3f position = position_;
    const auto depthUnder = [&](const QuickEntropy::Plane& plane) HWY_ATTR {
      return floats(plane.offset) - dot(floats(plane.normal), position);
    };
    const QuickEntropy::Piece* pieces = own_.pieces.data();
    const QuickEntropy::Side* sides = own_.sides.data();
    const uint32_t* nodes = own_.faceNodes.data();
    float* priors = logPriors_.get();
    size_t face = 0, p = 0, side = 0, corner = 0;
    for (const auto [endOfPieces, endOfNodes] : own_.faces) {
      Floats whole = floats(0);
      for (const size_t first = p; p < endOfPieces; ++p) {
        const Floats height = depthUnder(pieces[p].plane), squared = height * height;
        Floats rho = floats(-pieces[p].twiceArea);
        for (; side < pieces[p].endOfSides; ++side) {
          const Floats offset = depthUnder(sides[side].plane);
          rho = hn::MulAdd(roughSqrt(hn::MulAdd(offset, offset, squared)),
                           floats(sides[side].length), rho);
        }
        // Near the piece, the difference has lost its digits.
        if (HWY_UNLIKELY(!hn::AllTrue(FloatTag(), rho > floats(leastShare * pieces[p].perimeter))))
          rho = exactRho(problem_.faces[face].pieces[p - first]);
        whole = p == first ? rho : whole * (rho / (whole + rho));
      }
      const Floats term = hn::Log(FloatTag(), whole * floats(perUnit));
      for (; corner < endOfNodes; ++corner) {
        float* sum = priors + nodes[corner] * kFloatLanes;
        storeFloats(loadFloats(sum) - term, sum);
      }
      ++face;
    }
  }

  /// It leaves the weights, times a factor, in terms_. `level` is a guess at log Z.
  HWY_NOINLINE State stateAt(const Vec3f& given, Floats level) {
    const Vec3f position = position_, lambda = given;
    const size_t count = own_.nodes.size();
    const std::array<float, 3>* nodes = own_.nodes.data();
    const float* priors = logPriors_.get();
    float* terms = terms_.get();
    const Floats zero = floats(0);
    Floats sum = zero, xx = zero, xy = zero, xz = zero, yy = zero, yz = zero, zz = zero;
    Vec3f first = {zero, zero, zero};
    for (size_t i = 0; i < count; ++i) {
      const Vec3f spoke = floats(nodes[i]) - position;
      const Floats exponent = loadFloats(priors + i * kFloatLanes) - level - dot(spoke, lambda);
      const Floats term =
          roughExp(hn::Min(hn::Max(exponent, floats(-kMostExponent)), floats(kMostExponent)));
      storeFloats(term, terms + i * kFloatLanes);
      const Vec3f moment = times(spoke, term);
      sum = sum + term;
      first = first + moment;
      xx = hn::MulAdd(moment.x, spoke.x, xx);
      xy = hn::MulAdd(moment.x, spoke.y, xy);
      xz = hn::MulAdd(moment.x, spoke.z, xz);
      yy = hn::MulAdd(moment.y, spoke.y, yy);
      yz = hn::MulAdd(moment.y, spoke.z, yz);
      zz = hn::MulAdd(moment.z, spoke.z, zz);
    }
    const Floats inverse = floats(1) / sum;
    const Vec3f mean = times(first, inverse);
    return {level + hn::Log(FloatTag(), sum),
            inverse,
            mean,
            {times({xx, xy, xz}, inverse) - times(mean, mean.x),
             times({xy, yy, yz}, inverse) - times(mean, mean.y),
             times({xz, yz, zz}, inverse) - times(mean, mean.z)}};
  }

  /// By Cramer's rule, on a Hessian that is scaled to keep its determinant within single precision.
  static HWY_INLINE Vec3f stepFrom(const State& state, Floats damping) {
    const Floats trace = state.hessian[0].x + state.hessian[1].y + state.hessian[2].z;
    const Floats scale = floats(1) / (trace + damping);
    const Floats ridge = hn::MulAdd(damping, scale, floats(1e-6F));
    Vec3f a = times(state.hessian[0], scale), b = times(state.hessian[1], scale),
          c = times(state.hessian[2], scale);
    a.x = a.x + ridge;
    b.y = b.y + ridge;
    c.z = c.z + ridge;
    const Vec3f bc = cross(b, c);
    return times({dot(bc, state.mean), dot(cross(c, a), state.mean), dot(cross(a, b), state.mean)},
                 scale / dot(a, bc));
  }

  /// Returns the factors for terms_, which are NaN where the method has not converged.
  Floats solve() {
    const auto decrement = float(kGuards.shareOfDecrement * own_.tolerance);
    const Floats zero = floats(0);
    Vec3f lambda = {zero, zero, zero};
    Floats largest = floats(-1e30F);
    for (size_t i = 0; i < cells_; i += kFloatLanes)
      largest = hn::Max(largest, loadFloats(&logPriors_[i]));
    State state = stateAt(lambda, largest);
    Floats caution = floats(float(kFirstCaution));
    const auto hasConverged = [&]() HWY_ATTR {
      return hn::Abs(dot(stepFrom(state, zero), state.mean)) <= floats(decrement * decrement);
    };
    auto isSolved = hasConverged();
    for (int round = 0; round < kMostQuickSteps && !hn::AllTrue(FloatTag(), isSolved); ++round) {
      const Vec3f step = stepFrom(state, caution * hn::Sqrt(dot(state.mean, state.mean)));
      const Vec3f next = pick(isSolved, lambda, lambda + step);
      const State trial = stateAt(next, state.logSum);
      // In the end log Z falls by less than its rounding.
      const auto isBetter =
          hn::And(trial.logSum<state.logSum + floats(1e-4F), trial.logSum> state.logSum -
                  floats(kMostFall));
      caution = caution * hn::IfThenElse(isBetter, floats(float(kCautionIfBetter)),
                                         floats(float(kCautionIfWorse)));
      lambda = pick(isBetter, next, lambda);
      state.logSum = hn::IfThenElse(isBetter, trial.logSum, state.logSum);
      state.inverseSum = trial.inverseSum;
      state.mean = pick(isBetter, trial.mean, state.mean);
      for (int i = 0; i < 3; ++i)
        state.hessian[i] = pick(isBetter, trial.hessian[i], state.hessian[i]);
      isSolved = hasConverged();
    }
    const auto steepest = float(kGuards.quickSteepness * own_.tolerance);
    const auto isSound = hn::And(isSolved, dot(lambda, lambda) < floats(steepest * steepest));
    return hn::IfThenElse(isSound, state.inverseSum, floats(NAN));
  }

  Vec3f position_;
  double exact_[3][kFloatLanes];  ///< The points at the problem's scale.
  const QuickEntropy& own_;
  const EntropyProblem& problem_;
  size_t cells_;
  hwy::AlignedFreeUniquePtr<float[]> logPriors_, terms_;
};

}  // namespace

void quickWeightsKernel(const QuickEntropy& own, std::span<const double> points,
                        std::span<double> out) {
  QuickSolver solver(own);
  for (size_t first = 0, count = points.size() / 3; first < count; first += kFloatLanes) {
    solver.run(&points[3 * first], std::min(kFloatLanes, count - first),
               &out[first * own.problem->vertexCount]);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(quickWeightsKernel);

QuickEntropy::QuickEntropy(std::shared_ptr<const EntropyProblem> given, double allowed)
    : problem(std::move(given)), tolerance(allowed), center(Box3::around(problem->nodes).center()) {
  for (const Vec3 node : problem->nodes) nodes.push_back(toFloats(node - center));
  const auto planeThrough = [&](Vec3 point, Vec3 normal) {
    return Plane{toFloats(normal), float(dot(normal, point - center))};
  };
  for (const EntropyProblem::Face& face : problem->faces) {
    for (const EntropyProblem::Polygon& piece : face.pieces) {
      const Vec3 corner = piece.sides[0].start;
      double twiceArea = 0, perimeter = 0;
      for (const EntropyProblem::Side& side : piece.sides) {
        sides.push_back({planeThrough(side.start, side.outward), float(side.length)});
        twiceArea += side.length * dot(side.outward, side.start - corner);
        perimeter += side.length;
      }
      pieces.push_back({planeThrough(corner, piece.normal), float(twiceArea), float(perimeter),
                        uint32_t(sides.size())});
    }
    faceNodes.insert(faceNodes.end(), face.nodes.begin(), face.nodes.end());
    faces.push_back({uint32_t(pieces.size()), uint32_t(faceNodes.size())});
  }
}

void QuickEntropy::weigh(std::span<const double> points, std::span<double> out) const {
  HWY_DYNAMIC_DISPATCH(quickWeightsKernel)(*this, points, out);
  const size_t columns = problem->vertexCount;
  Table left(0, 3);
  std::vector<size_t> rows;
  for (size_t row = 0; row < points.size() / 3; ++row) {
    if (!std::isnan(out[row * columns])) continue;
    left.append(points.subspan(3 * row, 3));
    rows.push_back(row);
  }
  if (rows.empty()) return;
  Table weights(rows.size(), columns);
  maxEntropyWeights(*problem, left.cells(), weights.cells());
  for (size_t i = 0; i < rows.size(); ++i)
    std::ranges::copy(weights.row(i), &out[rows[i] * columns]);
}

}  // namespace cevian
#endif
