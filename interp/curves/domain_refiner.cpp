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
    refiners_[r] = std::make_unique<CurveRefiner>(region.curves, shares_.points[r].cells(),
                                                  tolerance, start, share);
  });
}

void DomainRefiner::step(size_t count) {
  // With one region, max_element asks for no estimate, which would visit every point.
  const auto& worst = *std::ranges::max_element(
      refiners_, {}, [](const auto& refiner) { return refiner ? refiner->errorEstimate() : -1; });
  if (worst) worst->step(count);
}

bool DomainRefiner::refineTo(double tolerance, size_t vertexBudget) {
  std::vector<CurveRefiner*> open;
  for (const auto& refiner : refiners_) {
    if (refiner) open.push_back(refiner.get());
  }
  while (!open.empty()) {
    const size_t left = vertexBudget - std::min(vertexBudget, vertexCount());
    double sharing = 0;
    for (const CurveRefiner* refiner : open) sharing += double(refiner->vertexCount());
    forEachChunk(open.size(), 1, [&](size_t i, size_t /*end*/) {
      const size_t own = open[i]->vertexCount();
      if (open[i]->refineTo(tolerance,
                            own + size_t(std::ceil(double(left) * (double(own) / sharing)))))
        open[i] = nullptr;
    });
    std::erase(open, nullptr);
    if (left == 0) break;
  }
  return open.empty();
}

double DomainRefiner::errorEstimate() const {
  double error = 0;
  for (const auto& refiner : refiners_)
    error = std::max(error, refiner ? refiner->errorEstimate() : 0);
  return error;
}

Table DomainRefiner::values() const {
  return shares_.gather(domain_->channels(), [&](size_t region) {
    Table rows = refiners_[region]->values();
    if (isBounded_)
      domain_->limitsIn(region).apply(shares_.points[region].cells(), 2, rows.cells());
    return rows;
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
