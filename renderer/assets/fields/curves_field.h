#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "interp/curves/domain_refiner.h"
#include "interp/methods/interpolant.h"
#include "renderer/io/curves/curves_file.h"

namespace cevian {

/// Below this, quadrature is faster than a polygon.
inline constexpr double kLeastRefinedTolerance = 1e-6;

/// The closest that a polygon follows the curves for methods other than mean_value, whose cost
/// grows quickly with its vertices.
inline constexpr double kLeastSampledTolerance = 1e-4;

/// The data of a curves file, interpolated to a tolerance at whatever points are asked for.
/// Evaluation is thread-safe. It warns once if the tolerance is out of reach.
class CurvesField {
 public:
  /// By default, the budget grows with the number of curves.
  CurvesField(CurvesFile file, MethodOptions options, std::optional<size_t> vertexBudget = {});

  const CurvesFile& file() const { return file_; }
  const CurveDomain& domain() const { return domain_; }
  size_t vertexBudget() const { return vertexBudget_; }
  size_t channels() const { return file_.channels(); }
  /// Whether evaluate() runs a refiner, as opposed to a field that is made in one go.
  bool isRefined() const { return !fixed_; }

  /// Returns a row per point. If `isSmooth`, the values of one batch come from one exact sum, which
  /// is slower, but lets differences be taken between them.
  Table evaluate(const Table& points, bool isSmooth = false) const;
  /// Gives all points the field of one region, also those on its outline. The values are smooth.
  Table evaluateIn(size_t region, const Table& points) const;
  /// Null if isRefined().
  const Interpolant* fixed() const { return fixed_.get(); }

  /// For a job that is repeated ever more accurately: multiplies the tolerance by `looseness`,
  /// until a last pass at 1. A batch with the same points as one in the pass before carries on from
  /// its sums. Not thread-safe.
  void beginPass(double looseness);
  size_t resumedBatches() const { return resumedBatches_; }

  /// Warns, once, that only this accuracy was reached.
  void warnOfShortfall(double reached) const;

 private:
  using Refiners = std::map<std::pair<std::vector<double>, bool>, DomainRefiner>;

  std::unique_ptr<Interpolant> fixedField(const CurveSet& curves) const;
  std::unique_ptr<Interpolant> sampledField(const CurveSet& curves) const;
  DomainRefiner refinerFor(const Refiners::key_type& batch) const;

  CurvesFile file_;
  MethodOptions options_;
  CurveDomain domain_;
  size_t vertexBudget_;
  std::vector<const Interpolant*> fixedParts_;  ///< Within `fixed_`, one for each region.
  std::unique_ptr<Interpolant> fixed_;

  double looseness_ = 1;
  mutable Refiners earlier_;
  mutable Refiners kept_;
  mutable size_t keptPoints_ = 0;
  mutable std::mutex keptMutex_;
  mutable std::atomic<size_t> resumedBatches_ = 0;
  mutable std::once_flag hasWarned_;
};

}  // namespace cevian
