#pragma once

#include "interp/curves/curve_domain.h"
#include "interp/curves/refiner.h"

namespace cevian {

/// A CurveRefiner for each region that has any of the points. The functions mean what that class's
/// do.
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
  const CurveDomain* domain_;
  bool isBounded_;
  CurveDomain::Shares shares_;
  std::vector<std::unique_ptr<CurveRefiner>> refiners_;  ///< Null for a region without points.
};

}  // namespace cevian
