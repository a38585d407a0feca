#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "interp/curves/curve_domain.h"
#include "interp/curves/curve_set.h"
#include "interp/curves/refiner.h"
#include "interp/methods/family.h"
#include "interp/methods/interpolant.h"

namespace cevian {

struct Panels;

/// The limit of a CurveRefiner, to about 1e-9, by quadrature of the boundary integral. For a
/// tolerance below about 1e-6, this is faster than any polygon.
class LimitField final : public Interpolant {
 public:
  explicit LimitField(CurveSet curves);

  size_t dimension() const override { return 2; }
  size_t channels() const override { return curves_.channels(); }
  bool hasGradients() const override { return true; }
  /// 0, unless the curves or their data were too rough to follow: then the largest error left.
  double shortfall() const;

 private:
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override;

  void computeGradients(std::span<const double> points, std::span<double> out) const override;

  CurveSet curves_;
  std::shared_ptr<const Panels> panels_;
};

/// A CurveRefiner for each region that has any of the points. The functions mean what that class's
/// do. A region whose field is constant is never refined.
class DomainRefiner {
 public:
  /// It refers to the domain. If it `isBounded`, its values keep to CurveDomain::limitsIn().
  DomainRefiner(const CurveDomain& domain, std::span<const double> points, double tolerance,
                CurveRefiner::Start start, size_t vertexBudget, bool isBounded);

  /// Splits edges in the region with the largest error.
  void step(size_t count);

  /// The regions that still fall short share what is left of the budget, by their vertices.
  bool refineTo(double tolerance, size_t vertexBudget);

  double errorEstimate() const;
  Table values() const;
  size_t vertexCount() const;
  std::vector<Polygon> polygons() const;

 private:
  std::vector<CurveRefiner*> openRefiners() const;

  const CurveDomain* domain_;
  bool isBounded_;
  CurveDomain::Shares shares_;
  std::vector<std::unique_ptr<CurveRefiner>> refiners_;  ///< Null for a region without points.
};

/// The data on a domain's curves, interpolated to a tolerance at whatever points are asked for. It
/// refines a polygon, integrates, or hands a fine polygon to the method, whichever suits them.
/// Evaluation is thread-safe. It warns once if the tolerance is out of reach.
class DomainField {
 public:
  /// Polygons with a row of data for each vertex.
  using VertexTable = std::pair<PolygonSet, Table>;

  /// `vertices` are the domain itself, if it has that form. By default, the budget grows with the
  /// number of curves. Throws MethodError for slopes, unless the method is a mean value one.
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
  /// Returns d/dx and d/dy of each channel. Those of a refined field are less accurate than its
  /// values, most of all within an edge's length of the curves.
  Table gradients(const Table& points) const;
  Table gradientsIn(size_t region, const Table& points) const;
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
