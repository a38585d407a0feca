#include "interp/fields/shell_groups.h"

#include <algorithm>
#include <cmath>
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/monitor.h"
#include "interp/methods/mean_value/mesh_field.h"

namespace cevian {
namespace {

template <class Result>
class GroupBlend {
 public:
  using Evaluate = void (Result::*)(std::span<const double>, std::span<double>) const;

  GroupBlend(const ClosedMesh& mesh, MethodOptions options, const ShellMaker<Result>& make,
             Evaluate evaluate)
      : evaluate_(evaluate),
        step_(1e-6 * mesh.bounds().diagonal()),
        isExact_(options.tolerance == 0) {
    options.tolerance /= 2;
    for (size_t index = 0; index < mesh.groupCount(); ++index) {
      const ClosedMesh group = mesh.group(index);
      groups_.push_back(make(group, options));
      weightSums_.push_back(meanValueWeightSums(group, options.tolerance / 2));
    }
  }

  const Result& first() const { return *groups_[0]; }
  const std::vector<std::unique_ptr<Result>>& groups() const { return groups_; }
  bool hasGradients() const { return isExact_ && first().hasGradients(); }

  /// A group has no say where its method is not defined.
  void values(std::span<const double> points, std::span<double> out) const {
    const size_t count = points.size() / 3, columns = out.size() / std::max<size_t>(count, 1);
    std::vector<double> own(out.size()), sums(count), totals(count);
    std::ranges::fill(out, 0.0);
    const ReportingScope eachPass(0.5 / double(groups_.size()));
    for (size_t group = 0; group < groups_.size(); ++group) {
      (*groups_[group].*evaluate_)(points, own);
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
  void gradients(std::span<const double> points, std::span<double> out) const {
    std::vector<double> ahead(out.size() / 3), behind(ahead.size());
    const ReportingScope eachPass(1.0 / 6);
    for (size_t axis = 0; axis < 3; ++axis) {
      for (const double step : {step_, -step_}) {
        std::vector<double> moved(points.begin(), points.end());
        for (size_t i = axis; i < moved.size(); i += 3) moved[i] += step;
        values(moved, step > 0 ? ahead : behind);
      }
      for (size_t cell = 0; cell < ahead.size(); ++cell)
        out[3 * cell + axis] = (ahead[cell] - behind[cell]) / (2 * step_);
    }
  }

 private:
  Evaluate evaluate_;
  double step_;
  bool isExact_;
  std::vector<std::unique_ptr<Result>> groups_;
  std::vector<RowKernel> weightSums_;
};

class GroupedField final : public Interpolant {
 public:
  explicit GroupedField(GroupBlend<Interpolant> blend) : blend_(std::move(blend)) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return blend_.first().channels(); }
  bool hasGradients() const override { return blend_.hasGradients(); }

  double detailIn(const Box3& box) const override {
    double largest = 0;
    for (const auto& group : blend_.groups()) largest = std::max(largest, group->detailIn(box));
    return largest;
  }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    blend_.values(points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    blend_.gradients(points, out);
  }

  GroupBlend<Interpolant> blend_;
};

class GroupedCoordinates final : public Coordinates {
 public:
  explicit GroupedCoordinates(GroupBlend<Coordinates> blend) : blend_(std::move(blend)) {}

  size_t dimension() const override { return 3; }
  size_t vertexCount() const override { return blend_.first().vertexCount(); }
  bool hasGradients() const override { return blend_.hasGradients(); }

 private:
  void computeWeights(std::span<const double> points, std::span<double> out) const override {
    blend_.values(points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    blend_.gradients(points, out);
  }

  GroupBlend<Coordinates> blend_;
};

}  // namespace

std::unique_ptr<Interpolant> fieldByGroups(const ClosedMesh& mesh, const MethodOptions& options,
                                           const ShellMaker<Interpolant>& make) {
  return std::make_unique<GroupedField>(
      GroupBlend<Interpolant>(mesh, options, make, &Interpolant::evaluate));
}

std::unique_ptr<Coordinates> coordinatesByGroups(const ClosedMesh& mesh,
                                                 const MethodOptions& options,
                                                 const ShellMaker<Coordinates>& make) {
  return std::make_unique<GroupedCoordinates>(
      GroupBlend<Coordinates>(mesh, options, make, &Coordinates::weights));
}

}  // namespace cevian
