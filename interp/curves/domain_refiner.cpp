#include "interp/curves/domain_field.h"

#include "interp/math/batch.h"

namespace cevian {

DomainRefiner::DomainRefiner(const CurveDomain& domain, std::span<const double> points,
                             double tolerance, CurveRefiner::Start start, size_t vertexBudget,
                             bool isBounded)
    : domain_(&domain),
      isBounded_(isBounded),
      shares_(domain.deal(points)),
      refiners_(domain.regions().size()) {
  const auto curves = double(domain.curveCount());
  forEachChunk(refiners_.size(), 1, [&](size_t r, size_t /*end*/) {
    if (shares_.points[r].rows() == 0 && refiners_.size() > 1) return;
    const CurveDomain::Part& region = domain.regions()[r];
    const auto share =
        size_t(double(vertexBudget) * (double(region.outline.polygons().size()) / curves));
    refiners_[r] = region.curves.survey().isConstant()
                       ? std::make_unique<CurveRefiner>(region.curves, std::span<const double>())
                       : std::make_unique<CurveRefiner>(region.curves, shares_.points[r].cells(),
                                                        tolerance, start, share);
  });
}

std::vector<CurveRefiner*> DomainRefiner::openRefiners() const {
  std::vector<CurveRefiner*> open;
  for (size_t r = 0; r < refiners_.size(); ++r) {
    if (refiners_[r] && !domain_->regions()[r].curves.survey().isConstant())
      open.push_back(refiners_[r].get());
  }
  return open;
}

void DomainRefiner::step(size_t count) {
  // With one region, max_element asks for no estimate, which would visit every point.
  const std::vector<CurveRefiner*> open = openRefiners();
  if (!open.empty())
    (*std::ranges::max_element(open, {}, &CurveRefiner::errorEstimate))->step(count);
}

bool DomainRefiner::refineTo(double tolerance, size_t vertexBudget) {
  std::vector<CurveRefiner*> open = openRefiners();
  while (!open.empty()) {
    const size_t before = vertexCount(), left = vertexBudget - std::min(vertexBudget, before);
    double sharing = 0;
    for (const CurveRefiner* refiner : open) sharing += double(refiner->vertexCount());
    forEachChunk(open.size(), 1, [&](size_t i, size_t /*end*/) {
      const size_t own = open[i]->vertexCount();
      if (open[i]->refineTo(tolerance,
                            own + size_t(std::ceil(double(left) * (double(own) / sharing)))))
        open[i] = nullptr;
    });
    std::erase(open, nullptr);
    if (vertexCount() == before) break;
  }
  return open.empty();
}

double DomainRefiner::errorEstimate() const {
  double error = 0;
  for (const CurveRefiner* refiner : openRefiners())
    error = std::max(error, refiner->errorEstimate());
  return error;
}

Table DomainRefiner::values() const {
  return shares_.gather(domain_->channels(), [&](size_t region) {
    const CurveSet& curves = domain_->regions()[region].curves;
    if (curves.survey().isConstant()) return curves.constantRows(shares_.points[region].rows());
    Table rows = refiners_[region]->values();
    if (isBounded_)
      domain_->limitsIn(region).apply(shares_.points[region].cells(), 2, rows.cells());
    return domain_->withFlatOutside(shares_.points[region], std::move(rows));
  });
}

size_t DomainRefiner::vertexCount() const {
  size_t count = 0;
  for (const auto& refiner : refiners_) count += refiner ? refiner->vertexCount() : 0;
  return count;
}

std::vector<Polygon> DomainRefiner::polygons() const {
  std::vector<Polygon> all;
  for (const auto& refiner : refiners_) {
    for (Polygon& polygon : refiner ? refiner->polygons() : std::vector<Polygon>())
      all.push_back(std::move(polygon));
  }
  return all;
}

}  // namespace cevian
