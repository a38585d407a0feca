#pragma once

#include <memory>
#include <span>

#include "interp/math/chebyshev/chebyshev_patch.h"
#include "interp/math/prefetch.h"

namespace cevian {

/// A trimmed ChebyshevPatch in the form that is smallest and quickest for a few points at a time.
/// Places run from -1 to 1 across its box.
class CellPolynomial {
 public:
  static constexpr int kMostDegree = 7;
  /// The points that are evaluated together along a line.
  static constexpr size_t kRun = 8;
  using Run = std::array<float, kRun>;

  CellPolynomial() = default;
  explicit CellPolynomial(const ChebyshevPatch& patch);

  void evaluate(const std::array<float, 3>& place, std::span<double> out) const;
  /// Some columns at start + step, start + 2 step, and so on.
  void evaluate(const std::array<float, 3>& start, const std::array<float, 3>& step,
                size_t firstColumn, std::span<Run> out) const;
  Vec3 gradient(Vec3 place, size_t column) const;

  void fetchSoon() const { prefetch(coefficients_.get(), size_); }
  size_t bytes() const { return sizeof(float) * size_; }

 private:
  /// The columns that lie side by side in each term.
  size_t lanes() const { return columns_ == 1 ? 1 : 4; }
  const float* firstOf(size_t column) const;

  std::unique_ptr<float[]>
      coefficients_;  ///< Group by group of columns, and in each, term by term.
  uint32_t size_ = 0, columns_ = 0;
  int degree_ = 0;
};

}  // namespace cevian
