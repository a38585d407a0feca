#include "interp/methods/mean_value/tree/expansion.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace cevian {
namespace {

using Exponents = std::array<int, 3>;
template <int Degree>
using MonomialsTo = Eigen::Matrix<double, (Degree + 1) * (Degree + 2) * (Degree + 3) / 6, 1>;
/// The moments are of derivatives, which are a degree lower.
using Monomials = MonomialsTo<kDegree - 1>;
constexpr int kLowerTerms = Monomials::RowsAtCompileTime;
/// The columns are summed a group at a time, and so are padded to whole groups.
using ColumnGroup = Eigen::Array<double, Moments::kGroup, 1>;

int degreeOf(const Exponents& e) {
  return e[0] + e[1] + e[2];
}

Exponents raised(Exponents e, int axis, int by) {
  e[axis] += by;
  return e;
}

template <int Degree = kDegree - 1>
MonomialsTo<Degree> monomialsOf(Vec3 v) {
  std::array<Vec3, Degree + 1> powers = {Vec3{1, 1, 1}};
  for (int k = 1; k <= Degree; ++k) powers[k] = powers[k - 1] * v;
  MonomialsTo<Degree> values;
  size_t term = 0;
#pragma GCC unroll 6
  for (int a = Degree; a >= 0; --a) {
#pragma GCC unroll 6
    for (int b = Degree - a; b >= 0; --b) {
      const double product = powers[a].x * powers[b].y;
#pragma GCC unroll 6
      for (int c = Degree - a - b; c >= 0; --c) values[term++] = product * powers[c].z;
    }
  }
  return values;
}

/// One entry of a sparse linear map between lists of terms.
struct Entry {
  size_t to, from;
  double factor;
  size_t detail;  ///< A monomial or an axis; see the lists below.
};

struct Algebra {
  Algebra() {
    for (int a = kDegree; a >= 0; --a) {
      for (int b = kDegree - a; b >= 0; --b) {
        for (int c = kDegree - a - b; c >= 0; --c) {
          if (a + b + c < kDegree) lowerIndex.emplace(Exponents{a, b, c}, lowerIndex.size());
          index[{a, b, c}] = terms.size();
          terms.push_back({a, b, c});
        }
      }
    }
    for (const Exponents& term : terms) {
      listDerivatives(term);
      listShifts(term);
    }
    listKernel();
    std::ranges::stable_sort(kernel, {}, &Entry::to);
  }

  void listDerivatives(const Exponents& term) {
    for (int axis = 0; axis < 3; ++axis) {
      if (term[axis] == 0) continue;
      derivatives.push_back(
          {index[term], lowerIndex[raised(term, axis, -1)], double(term[axis]), size_t(axis)});
    }
  }

  void listShifts(const Exponents& term) {
    for (const Exponents& part : terms) {
      const Exponents rest = {term[0] - part[0], term[1] - part[1], term[2] - part[2]};
      if (degreeOf(part) == 0 || !index.contains(rest)) continue;
      double binomial = 1;
      for (int axis = 0; axis < 3; ++axis) {
        for (int k = 1; k <= part[axis]; ++k) binomial = binomial * (rest[axis] + k) / k;
      }
      shifts.push_back({index[term], index[part], binomial, index[rest]});
    }
  }

  /// By the recurrence Q_k = -2 (u·y) Q_{k-1} - |u|² |y|² Q_{k-2}.
  void listKernel() {
    using Polynomial = std::map<std::pair<Exponents, Exponents>, double>;
    Polynomial older, old = {{{}, 1.0}};
    for (int k = 1; k <= kDegree; ++k) {
      Polynomial next;
      for (int i = 0; i < 3; ++i) {
        for (const auto& [e, factor] : old) {
          next[{raised(e.first, i, 1), raised(e.second, i, 1)}] -= 2 * factor;
        }
        for (int j = 0; j < 3; ++j) {
          for (const auto& [e, factor] : older) {
            next[{raised(e.first, i, 2), raised(e.second, j, 2)}] -= factor;
          }
        }
      }
      for (const auto& [e, factor] : next) {
        kernel.push_back({index[e.first], index[e.second], -factor / 2, size_t(k)});
      }
      older = std::exchange(old, next);
    }
  }

  std::vector<Exponents> terms;
  std::map<Exponents, size_t> index, lowerIndex;
  std::vector<Entry> derivatives;  ///< ∂ y^to / ∂ y_detail = factor × y^from.
  std::vector<Entry> shifts;       ///< (y + t)^to holds factor × y^from t^detail.
  std::vector<Entry> kernel;       ///< -Q_detail / 2 holds factor × u^to y^from.
};

const Algebra& algebra() {
  static const Algebra instance;
  return instance;
}

/// Calls `take(to, first column, sum)` for each `to` of the entries, which are sorted by it.
template <class Take>
void applyMap(std::span<const Entry> entries, const double* details, std::span<const double> from,
              const Take& take) {
  const size_t stride = from.size() / kTerms;
  for (size_t column = 0; column < stride; column += Moments::kGroup) {
    for (auto entry = entries.begin(); entry != entries.end();) {
      const size_t to = entry->to;
      ColumnGroup sum = ColumnGroup::Zero();
      for (; entry != entries.end() && entry->to == to; ++entry)
        sum += entry->factor * details[entry->detail] *
               ColumnGroup::Map(&from[entry->from * stride + column]);
      take(to, column, sum);
    }
  }
}

/// Three barycentric coordinates and a weight.
constexpr double kA = kRadonA.place, kAWeight = kRadonA.weight;
constexpr double kB = kRadonB.place, kBWeight = kRadonB.weight;
constexpr std::array<double, 4> kRule[] = {{1.0 / 3, 1.0 / 3, 1.0 / 3, kRadonCenterWeight},
                                           {kA, kA, 1 - 2 * kA, kAWeight},
                                           {kA, 1 - 2 * kA, kA, kAWeight},
                                           {1 - 2 * kA, kA, kA, kAWeight},
                                           {kB, kB, 1 - 2 * kB, kBWeight},
                                           {kB, 1 - 2 * kB, kB, kBWeight},
                                           {1 - 2 * kB, kB, kB, kBWeight}};
static_assert(kDegree <= 5, "the moments' integrands need a rule of their degree");

}  // namespace

void Moments::addTriangles(const TriangleSoup& soup, const Table& values,
                           const Residuals& residuals, size_t begin, size_t end, Vec3 center) {
  const size_t width = columns_, stride = moments_.size() / kTerms;
  Eigen::Matrix<double, kLowerTerms, Eigen::Dynamic> integrals(kLowerTerms,
                                                               3 * width);  // ∫ f y^α n dA
  integrals.setZero();
  for (size_t t = begin; t < end; ++t) {
    const Triangle& triangle = soup.triangles[t];
    std::array<Monomials, 3> hats = {Monomials::Zero(), Monomials::Zero(), Monomials::Zero()};
    for (const std::array<double, 4>& b : kRule) {
      Vec3 y;
      for (int i = 0; i < 3; ++i) y += (triangle.corners[i] - soup.center - center) * b[i];
      const Monomials monomials = monomialsOf(y);
      for (int i = 0; i < 3; ++i) hats[i] += b[i] * b[3] / 2 * monomials;
    }
    Eigen::Matrix<double, kLowerTerms, kRulePoints> atRule;
    if (residuals && residuals(t, 0) != nullptr) {
      const auto& [a, b, c] = triangle.corners;
      for (size_t q = 0; q < kRulePoints; ++q) {
        atRule.col(q) = monomialsOf(a - soup.center - center + (b - a) * kTriangleRule.u[q] +
                                    (c - a) * kTriangleRule.v[q]);
      }
    }
    for (size_t c = 0; c < width; ++c) {
      const auto f = [&](int i) { return c == 0 ? 1 : values(3 * t + i, c - 1); };
      Monomials mean = f(0) * hats[0] + f(1) * hats[1] + f(2) * hats[2];
      if (const auto* residual = residuals && c > 0 ? residuals(t, c - 1) : nullptr) {
        for (size_t q = 0; q < kRulePoints; ++q) mean += 0.5 * (*residual)[q] * atRule.col(q);
      }
      for (int axis = 0; axis < 3; ++axis) {
        integrals.col(3 * c + axis) += triangle.normal[axis] * mean;
      }
    }
  }
  for (const Entry& d : algebra().derivatives) {
    for (size_t c = 0; c < width; ++c) {
      moments_[d.to * stride + c] += d.factor * integrals(d.from, 3 * c + d.detail);
    }
  }
}

void Moments::addShifted(const Moments& other, Vec3 offset) {
  const MonomialsTo<kDegree> powers = monomialsOf<kDegree>(offset);
  applyMap(algebra().shifts, powers.data(), other.moments_,
           [&](size_t term, size_t column, const ColumnGroup& sum) {
             ColumnGroup::Map(&moments_[term * (moments_.size() / kTerms) + column]) += sum;
           });
}

void Moments::writePolynomials(double radius, std::span<float> coefficients) const {
  std::array<double, kDegree + 1> scales = {1};
  for (int k = 1; k <= kDegree; ++k) scales[k] = scales[k - 1] / radius;
  applyMap(algebra().kernel, scales.data(), moments_,
           [&](size_t term, size_t first, const ColumnGroup& sum) {
             for (size_t c = first; c < std::min(columns_, first + kGroup); ++c)
               coefficients[c * kTerms + term] = float(sum[long(c - first)]);
           });
}

}  // namespace cevian
