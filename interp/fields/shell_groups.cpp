#include "interp/fields/make_field.h"

#include <algorithm>
#include <cmath>
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/monitor.h"
#include "interp/methods/mean_value/mesh_field.h"

namespace cevian {
namespace {

std::unique_ptr<Interpolant> blamingGivenFaces(const ClosedMesh& shells,
                                               const MethodOptions& options,
                                               const ShellMaker& make) {
  try {
    return make(shells, options);
  } catch (const DomainError& error) {
    const std::optional<size_t> face = error.element();
    if (face && *face < shells.faces().faceCount())
      throw DomainError(error.what(), shells.givenFace(*face));
    throw;
  }
}

class GroupedField final : public Interpolant {
 public:
  GroupedField(const ClosedMesh& mesh, MethodOptions options, const ShellMaker& make)
      : step_(1e-6 * mesh.bounds().diagonal()), isExact_(options.tolerance == 0) {
    options.tolerance /= 2;
    for (size_t index = 0; index < mesh.groupCount(); ++index) {
      const ClosedMesh group = mesh.group(index);
      groups_.push_back(blamingGivenFaces(group, options, make));
      weightSums_.push_back(meanValueWeightSums(group, options.tolerance / 2));
    }
  }

  size_t dimension() const override { return 3; }
  size_t channels() const override { return groups_[0]->channels(); }
  bool hasGradients() const override { return isExact_ && groups_[0]->hasGradients(); }
  double detailIn(const Box3& box) const override {
    double largest = 0;
    for (const auto& group : groups_) largest = std::max(largest, group->detailIn(box));
    return largest;
  }

 private:
  /// A group has no say where its method is not defined.
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override {
    const size_t count = points.size() / 3, columns = channels();
    std::vector<double> own(out.size()), sums(count), totals(count);
    std::ranges::fill(out, 0.0);
    const ReportingScope eachPass(0.5 / double(groups_.size()));
    for (size_t group = 0; group < groups_.size(); ++group) {
      groups_[group]->evaluate(points, own, footprint);
      weightSums_[group](points, sums);
      for (size_t i = 0; i < count; ++i) {
        if (std::isnan(own[i * columns])) continue;
        totals[i] += std::abs(sums[i]);
        for (size_t cell = i * columns; cell < (i + 1) * columns; ++cell)
          out[cell] += own[cell] * std::abs(sums[i]);
      }
    }
    for (size_t cell = 0; cell < out.size(); ++cell) out[cell] /= totals[cell / columns];
  }

  /// The blend has no analytic gradient, so this takes central differences.
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    std::vector<double> ahead(out.size() / 3), behind(ahead.size());
    const ReportingScope eachPass(1.0 / 6);
    for (size_t axis = 0; axis < 3; ++axis) {
      for (const double step : {step_, -step_}) {
        std::vector<double> moved(points.begin(), points.end());
        for (size_t i = axis; i < moved.size(); i += 3) moved[i] += step;
        computeValues(moved, step > 0 ? ahead : behind, {});
      }
      for (size_t cell = 0; cell < ahead.size(); ++cell)
        out[3 * cell + axis] = (ahead[cell] - behind[cell]) / (2 * step_);
    }
  }

  double step_;
  bool isExact_;
  std::vector<std::unique_ptr<Interpolant>> groups_;
  std::vector<RowKernel> weightSums_;
};

}  // namespace

std::unique_ptr<Interpolant> fieldByGroups(const ClosedMesh& mesh, const MethodOptions& options,
                                           const ShellMaker& make) {
  if (mesh.groupCount() == 1) return blamingGivenFaces(mesh, options, make);
  return std::make_unique<GroupedField>(mesh, options, make);
}

}  // namespace cevian
