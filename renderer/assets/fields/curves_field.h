#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "interp/curves/refiner.h"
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
  CurvesField(CurvesFile file, MethodOptions options, size_t vertexBudget = kDefaultVertexBudget);

  const CurvesFile& file() const { return file_; }
  const CurveSet& curves() const { return curves_; }
  size_t channels() const { return file_.channels(); }
  /// Whether evaluate() runs a CurveRefiner, as opposed to a field that is made in one go.
  bool isRefined() const { return !fixed_; }

  /// A row per point.
  Table evaluate(const Table& points) const;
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
  using Refiners = std::map<std::vector<double>, CurveRefiner>;

  std::unique_ptr<Interpolant> sampledField() const;
  CurveRefiner refinerFor(const Table& points) const;

  CurvesFile file_;
  MethodOptions options_;
  size_t vertexBudget_;
  CurveSet curves_;
  std::unique_ptr<Interpolant> fixed_;

  double looseness_ = 1;
  Refiners earlier_;
  mutable Refiners kept_;
  mutable size_t keptPoints_ = 0;
  mutable std::mutex keptMutex_;
  mutable std::atomic<size_t> resumedBatches_ = 0;
  mutable std::once_flag hasWarned_;
};

}  // namespace cevian
