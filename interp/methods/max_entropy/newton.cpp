// The weights are b_i = m_i exp(-λ·s_i) / Z for the spokes s_i, where λ minimizes log Z (Hormann
// and Sukumar 2008, section 5). Each lane of a vector runs Newton's method for one point.
//
// Near the boundary the Hessian is almost singular, and a line search along Newton's direction
// would stall. So the steps are damped as by Levenberg and Marquardt, in proportion to the
// residual.
#include "interp/methods/max_entropy/problem.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/max_entropy/newton.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/max_entropy/priors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

constexpr int kMostSteps = 300;

/// Solves (H + damping) x = b in place, for a positive semidefinite H.
template <int D>
HWY_INLINE void solve(const Doubles (&hessian)[D][D], Doubles damping, Doubles (&b)[D]) {
  Doubles a[D][D], inverses[D];
  for (int i = 0; i < D; ++i) {
    for (int j = i; j < D; ++j) a[i][j] = i == j ? hessian[i][i] + damping : hessian[i][j];
  }
  for (int i = 0; i < D; ++i) {
    inverses[i] = splat(1) / hn::Max(a[i][i], damping);
    for (int j = i + 1; j < D; ++j) {
      const Doubles factor = a[i][j] * inverses[i];
      for (int k = j; k < D; ++k) a[j][k] = hn::NegMulAdd(factor, a[i][k], a[j][k]);
      b[j] = hn::NegMulAdd(factor, b[i], b[j]);
    }
  }
  for (int i = D - 1; i >= 0; --i) {
    for (int j = i + 1; j < D; ++j) b[i] = hn::NegMulAdd(a[i][j], b[j], b[i]);
    b[i] = b[i] * inverses[i];
  }
}

template <int D>
class Newton {
 public:
  explicit Newton(const EntropyProblem& problem)
      : problem_(problem),
        exponents_(problem.nodes.size()),
        trialExponents_(exponents_),
        weights_(exponents_) {}

  /// Returns the steps that each lane took.
  template <int N>
  Doubles run(const Vec3s& position, const JetArray<N>& logPriors) {
    position_ = position;
    for (size_t i = 0; i < exponents_.size(); ++i)
      exponents_.set(i, constant<0>(logPriors[i].value));
    Doubles step[D], lambda[D], steps = splat(0), caution = splat(kFirstCaution);
    for (int k = 0; k < D; ++k) step[k] = lambda[k] = splat(0);
    state_ = tryStep(step);
    keepTrial(hn::FirstN(DoubleTag(), kLanes));
    DoubleMask isOpen = state_.residual > splat(problem_.residual);
    for (int round = 0; round < kMostSteps && !hn::AllFalse(DoubleTag(), isOpen); ++round) {
      for (int k = 0; k < D; ++k) step[k] = state_.mean[k];
      solve<D>(state_.hessian, caution * state_.residual + splat(0x1p-300), step);
      const State trial = tryStep(step);
      // In the end log Z falls by less than its rounding, and only the residual shows progress.
      const DoubleMask isBetter =
          hn::And(isOpen, hn::Or(trial.logSum < splat(-0x1p-40),
                                 hn::And(trial.logSum < splat(0x1p-40),
                                         trial.residual < state_.residual * splat(1.01))));
      steps = steps + hn::IfThenElseZero(isOpen, splat(1));
      caution = caution * hn::IfThenElse(isBetter, splat(kCautionIfBetter), splat(kCautionIfWorse));
      keep(isBetter, trial);
      for (int k = 0; k < D; ++k) lambda[k] = lambda[k] + hn::IfThenElseZero(isBetter, step[k]);
      isOpen = hn::And(isOpen, state_.residual > splat(problem_.residual));
      if (round % 8 == 7) isOpen = hn::AndNot(separates(lambda), isOpen);
    }
    // Rounding may leave a point on the hull just outside it.
    const DoubleMask isSolved = state_.residual <= splat(std::max(problem_.residual, 0x1p-40));
    for (size_t i = 0; i < weights_.size(); ++i) {
      weights_.set(i, constant<0>(hn::IfThenElse(
                          isSolved, hn::Exp(DoubleTag(), exponents_[i].value), splat(NAN))));
    }
    return steps;
  }

  Doubles weight(size_t node) const { return weights_[node].value; }

  /// With A = Σ b_j s_j ⊗ ∇log m_j, the constraints give ∇λ = H⁻¹ (A - 1). Then ∇log b_i is
  /// ∇log m_i - s_i·∇λ, less its mean.
  void setGradients(const JetArray<D>& logPriors, JetArray<D>& out) const {
    Doubles growth[D][D], means[D], steepness = splat(0);
    for (int k = 0; k < D; ++k) {
      means[k] = splat(0);
      for (size_t i = 0; i < weights_.size(); ++i)
        means[k] = hn::MulAdd(weight(i), logPriors[i].slope[k], means[k]);
      for (int j = 0; j < D; ++j) {
        growth[k][j] = splat(j == k ? -1 : 0);
        for (size_t i = 0; i < weights_.size(); ++i) {
          growth[k][j] =
              hn::MulAdd(weight(i) * spoke(i, j), logPriors[i].slope[k] - means[k], growth[k][j]);
        }
      }
      solve<D>(state_.hessian, splat(0x1p-300), growth[k]);
      steepness = hn::Max(steepness, hn::Abs(means[k]));
      for (int j = 0; j < D; ++j) steepness = hn::Max(steepness, hn::Abs(growth[k][j]));
    }
    const Doubles poison = hn::IfThenZeroElse(steepness < splat(0x1p30), splat(NAN));
    for (size_t i = 0; i < weights_.size(); ++i) {
      Jet<D> result = logPriors[i];
      for (int k = 0; k < D; ++k) {
        Doubles slope = result.slope[k] - means[k];
        for (int j = 0; j < D; ++j)
          slope = hn::NegMulAdd(spoke(i, j) - state_.mean[j], growth[k][j], slope);
        result.slope[k] = hn::MulAdd(slope, weight(i), poison);
      }
      out.set(problem_.vertices[i], result);
    }
  }

 private:
  struct State {
    Doubles logSum, residual, mean[D], hessian[D][D];
  };

  HWY_INLINE Doubles spoke(size_t node, int axis) const {
    return splat(problem_.nodes[node][axis]) - (axis == 0   ? position_.x
                                                : axis == 1 ? position_.y
                                                            : position_.z);
  }

  HWY_INLINE Doubles along(size_t node, const Doubles (&direction)[D]) const {
    Doubles sum = spoke(node, 0) * direction[0];
    for (int k = 1; k < D; ++k) sum = hn::MulAdd(spoke(node, k), direction[k], sum);
    return sum;
  }

  /// The exponents are updated, not formed anew from λ, which keeps their digits as λ grows.
  State tryStep(const Doubles (&step)[D]) {
    Doubles largest = splat(-HUGE_VAL), sum = splat(0);
    for (size_t i = 0; i < exponents_.size(); ++i) {
      const Doubles exponent = exponents_[i].value - along(i, step);
      trialExponents_.set(i, constant<0>(exponent));
      largest = hn::Max(largest, exponent);
    }
    State s;
    for (int j = 0; j < D; ++j) {
      s.mean[j] = splat(0);
      for (int k = 0; k < D; ++k) s.hessian[j][k] = splat(0);
    }
    for (size_t i = 0; i < exponents_.size(); ++i) {
      const Doubles exponent = trialExponents_[i].value - largest;
      trialExponents_.set(i, constant<0>(exponent));
      const Doubles term = hn::Exp(DoubleTag(), hn::Max(exponent, splat(-100)));
      sum = sum + term;
      for (int j = 0; j < D; ++j) {
        const Doubles moment = term * spoke(i, j);
        s.mean[j] = s.mean[j] + moment;
        for (int k = j; k < D; ++k)
          s.hessian[j][k] = hn::MulAdd(moment, spoke(i, k), s.hessian[j][k]);
      }
    }
    const Doubles inverse = splat(1) / sum;
    Doubles squared = splat(0);
    for (int j = D - 1; j >= 0; --j) {
      s.mean[j] = s.mean[j] * inverse;
      squared = hn::MulAdd(s.mean[j], s.mean[j], squared);
      for (int k = j; k < D; ++k)
        s.hessian[j][k] = hn::NegMulAdd(s.mean[j], s.mean[k], s.hessian[j][k] * inverse);
    }
    trialShift_ = hn::Log(DoubleTag(), sum);
    s.logSum = largest + trialShift_;
    s.residual = quickSqrt(squared);
    return s;
  }

  /// The kept exponents have Z = 1.
  void keepTrial(DoubleMask lanes) {
    for (size_t i = 0; i < exponents_.size(); ++i) {
      exponents_.set(
          i, choose(lanes, constant<0>(trialExponents_[i].value - trialShift_), exponents_[i]));
    }
  }

  void keep(DoubleMask lanes, const State& trial) {
    keepTrial(lanes);
    state_.residual = hn::IfThenElse(lanes, trial.residual, state_.residual);
    for (int j = 0; j < D; ++j) {
      state_.mean[j] = hn::IfThenElse(lanes, trial.mean[j], state_.mean[j]);
      for (int k = j; k < D; ++k)
        state_.hessian[j][k] = hn::IfThenElse(lanes, trial.hessian[j][k], state_.hessian[j][k]);
    }
  }

  /// Whether all nodes lie to one side of the point, which is then outside their hull.
  DoubleMask separates(const Doubles (&lambda)[D]) const {
    Doubles least = splat(HUGE_VAL), size = splat(0);
    for (size_t i = 0; i < exponents_.size(); ++i) least = hn::Min(least, along(i, lambda));
    for (int k = 0; k < D; ++k) size = size + hn::Abs(lambda[k]);
    return least > size * splat(0x1p-48);
  }

  State state_;
  Vec3s position_;
  Doubles trialShift_;
  const EntropyProblem& problem_;
  JetArray<0> exponents_, trialExponents_, weights_;
};

/// N is 0 for weights, and D for their gradients.
template <int D, int N>
size_t solveAll(const EntropyProblem& problem, std::span<const double> points,
                std::span<double> out) {
  const size_t count = points.size() / D, columns = problem.vertexCount * std::max(N, 1);
  LogPriors<N> priors(problem);
  Newton<D> newton(problem);
  JetArray<N> results(problem.vertexCount);
  size_t total = 0;
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const double* start = &points[D * first];
    const Doubles scale = splat(problem.scale);
    const Vec3s position = {loadColumn(start, D, used) * scale,
                            loadColumn(start + 1, D, used) * scale,
                            D == 3 ? loadColumn(start + 2, D, used) * scale : splat(0)};
    const JetArray<N>& logPriors = priors.at(position);
    double steps[kLanes];
    store(newton.run(position, logPriors), steps);
    for (size_t lane = 0; lane < used; ++lane) total += size_t(steps[lane]);
    // The first vertex has to show a failure, even if no face uses it.
    results.set(0, constant<N>(newton.weight(0) * splat(0)));
    if constexpr (N > 0) {
      newton.setGradients(logPriors, results);
    } else {
      for (size_t i = 0; i < problem.nodes.size(); ++i)
        results.set(problem.vertices[i], constant<0>(newton.weight(i)));
    }
    results.writeRows(0, used, problem.scale, &out[first * columns]);
  }
  return total;
}

}  // namespace

size_t maxEntropyWeightsKernel(const EntropyProblem& problem, std::span<const double> points,
                               std::span<double> out) {
  return problem.dimension == 2 ? solveAll<2, 0>(problem, points, out)
                                : solveAll<3, 0>(problem, points, out);
}

size_t maxEntropyGradientsKernel(const EntropyProblem& problem, std::span<const double> points,
                                 std::span<double> out) {
  return problem.dimension == 2 ? solveAll<2, 2>(problem, points, out)
                                : solveAll<3, 3>(problem, points, out);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(maxEntropyWeightsKernel);
HWY_EXPORT(maxEntropyGradientsKernel);

size_t maxEntropyWeights(const EntropyProblem& problem, std::span<const double> points,
                         std::span<double> out) {
  return HWY_DYNAMIC_DISPATCH(maxEntropyWeightsKernel)(problem, points, out);
}

void maxEntropyGradients(const EntropyProblem& problem, std::span<const double> points,
                         std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(maxEntropyGradientsKernel)(problem, points, out);
}

}  // namespace cevian
#endif
