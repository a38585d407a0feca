#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "interp/curves/domain_refiner.h"
#include "interp/methods/family.h"

namespace cevian {

/// The data on a domain's curves, interpolated to a tolerance at whatever points are asked for. It
/// refines a polygon, integrates, or hands a fine polygon to the method, whichever suits them.
/// Evaluation is thread-safe. It warns once if the tolerance is out of reach.
class DomainField {
 public:
  /// Polygons with a row of data for each vertex.
  using VertexTable = std::pair<PolygonSet, Table>;

  /// `vertices` are the domain itself, if it has that form. By default, the budget grows with the
  /// number of curves.
  DomainField(CurveDomain domain, const std::optional<VertexTable>& vertices, MethodOptions options,
              std::optional<size_t> vertexBudget);

  const CurveDomain& domain() const { return domain_; }
  const MethodOptions& options() const { return options_; }
  size_t vertexBudget() const { return vertexBudget_; }
  size_t channels() const { return domain_.channels(); }
  /// Whether evaluate() runs a refiner, as opposed to a field that is made in one go.
  bool isRefined() const { return fixed_.empty(); }

  /// Returns a row per point. If `isSmooth`, the values of one batch come from one exact sum, which
  /// is slower, but lets differences be taken between them.
  Table evaluate(const Table& points, bool isSmooth = false) const;
  /// Gives all points the field of one region, also those on its outline. The values are smooth.
  Table evaluateIn(size_t region, const Table& points) const;
  /// Needs a field that is not refined.
  Table gradients(const Table& points) const;
  /// For those who watch the refinement step by step.
  DomainRefiner refinerAt(std::span<const double> points, double tolerance,
                          CurveRefiner::Start start) const;

  /// For a job that is repeated ever more accurately: multiplies the tolerance by `looseness`,
  /// until a last pass at 1. A batch with the same points as one in the pass before carries on from
  /// its sums. Not thread-safe.
  void beginPass(double looseness);
  size_t resumedBatches() const { return resumedBatches_; }

  /// Warns, once, that only this accuracy was reached.
  void warnOfShortfall(double reached) const;

 private:
  using Refiners = std::map<std::pair<std::vector<double>, bool>, DomainRefiner>;

  std::unique_ptr<Interpolant> fixedField(size_t region) const;
  std::unique_ptr<Interpolant> sampledField(const CurveSet& curves) const;
  DomainRefiner refinerFor(const Refiners::key_type& batch) const;

  MethodOptions options_;
  const Family& family_;
  CurveDomain domain_;
  size_t vertexBudget_;
  std::vector<std::unique_ptr<Interpolant>> fixed_;  ///< One for each region, or none.
  double looseness_ = 1;
  mutable Refiners earlier_;
  mutable Refiners kept_;
  mutable size_t keptPoints_ = 0;
  mutable std::mutex keptMutex_;
  mutable std::atomic<size_t> resumedBatches_ = 0;
  mutable std::once_flag hasWarned_;
};

}  // namespace cevian
