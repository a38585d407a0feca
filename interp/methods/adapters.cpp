#include "interp/methods/adapters.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "interp/math/monitor.h"

namespace cevian {
namespace {

class InsideField final : public Interpolant {
 public:
  /// Without `values`, the rows are weights.
  InsideField(Boundary boundary, Table values, InsideMethod method, const MethodOptions& options)
      : boundary_(std::move(boundary)),
        values_(std::move(values)),
        method_(std::move(method)),
        outside_(options, method_.region) {}

  size_t dimension() const override { return boundary_.dimension; }
  size_t channels() const override {
    return values_.columns() > 0 ? values_.columns() : boundary_.vertexCount;
  }
  bool hasGradients() const override { return method_.gradients != nullptr; }

 private:
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& /*footprint*/) const override {
    runInChunks(points, dimension(), out, workOfPoint(), [&](auto some, auto rows) {
      method_.values(some, rows);
      for (size_t i = 0; i < some.size() / dimension(); ++i) {
        const std::span<double> row = rows.subspan(i * channels(), channels());
        if (!std::isfinite(row[0]))
          fillFromBoundary(some.subspan(i * dimension(), dimension()), row);
      }
    });
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    runInChunks(points, dimension(), out, workOfPoint(), [&](auto some, auto rows) {
      runBesideBoundary(some, dimension(), rows, boundary_.scale, method_.gradients);
    });
  }

  /// These methods cost many times more for each vertex than mean value coordinates.
  size_t workOfPoint() const { return 16 * boundary_.vertexCount; }

  void fillFromBoundary(std::span<const double> point, std::span<double> row) const {
    std::vector<VertexShare> shares;
    const bool isOutside = boundary_.nearest(point, shares) > method_.snap + boundary_.rounding;
    std::ranges::fill(row, isOutside && !outside_.extends() ? NAN : 0.0);
    for (const auto& [vertex, weight] : shares) {
      if (values_.columns() == 0) row[vertex] += weight;
      for (size_t c = 0; c < values_.columns(); ++c) row[c] += weight * values_(vertex, c);
    }
  }

  Boundary boundary_;
  Table values_;
  InsideMethod method_;
  OutsideRule outside_;
};

class KernelField final : public Interpolant {
 public:
  KernelField(size_t dimension, size_t channels, RowKernel values, RowKernel gradients)
      : dimension_(dimension),
        channels_(channels),
        values_(std::move(values)),
        gradients_(std::move(gradients)) {}

  size_t dimension() const override { return dimension_; }
  size_t channels() const override { return channels_; }
  bool hasGradients() const override { return gradients_ != nullptr; }

 private:
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& /*footprint*/) const override {
    values_(points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    gradients_(points, out);
  }

  size_t dimension_, channels_;
  RowKernel values_, gradients_;
};

class MappedField final : public Interpolant {
 public:
  MappedField(std::unique_ptr<Interpolant> field, std::shared_ptr<const ValueMap> map)
      : field_(std::move(field)), map_(std::move(map)) {}

  size_t dimension() const override { return field_->dimension(); }
  size_t channels() const override { return map_->channels; }
  bool hasGradients() const override { return map_->gradients && field_->hasGradients(); }

  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    std::unique_ptr<Interpolant> narrowed = field_->narrowedTo(box);
    return narrowed ? std::make_unique<MappedField>(std::move(narrowed), map_) : nullptr;
  }
  size_t bytes() const override { return sizeof *this + field_->bytes(); }
  size_t work() const override { return field_->work(); }
  double detailIn(const Box3& box) const override { return field_->detailIn(box); }
  void weightSums(std::span<const double> points, std::span<double> out) const override {
    field_->weightSums(points, out);
  }

 private:
  std::vector<double> givenAt(std::span<const double> points,
                              const Footprint& footprint = {}) const {
    std::vector<double> given(points.size() / dimension() * field_->channels());
    field_->evaluate(points, given, footprint);
    return given;
  }

  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override {
    if (field_->channels() != channels())
      return map_->values(points, givenAt(points, footprint), out);
    field_->evaluate(points, out, footprint);
    map_->values(points, out, out);
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    field_->gradients(points, out);
    const ReportingScope silent(0.0);
    map_->gradients(points, givenAt(points), out);
  }

  std::unique_ptr<Interpolant> field_;
  std::shared_ptr<const ValueMap> map_;
};

/// `kernel` gives `width` numbers for each vertex, and the result as many for each channel.
RowKernel weighing(const std::shared_ptr<const Table>& byChannel, size_t dimension, size_t width,
                   const RowKernel& kernel) {
  return [=](std::span<const double> points, std::span<double> out) {
    const size_t channels = byChannel->rows(), vertices = byChannel->columns();
    runInChunks(points, dimension, out, 16 * vertices, [&](auto some, auto rows) {
      Table weights(some.size() / dimension, vertices * width);
      kernel(some, weights.cells());
      for (size_t i = 0, count = weights.rows(); i < count; ++i) {
        for (size_t c = 0; c < channels; ++c) {
          const auto size = long(vertices);
          const auto values = Eigen::VectorXd::Map(byChannel->row(c).data(), size);
          double* sums = &rows[(i * channels + c) * width];
          if (width == 1) *sums = Eigen::VectorXd::Map(&weights(i, 0), size).dot(values);
          for (size_t k = 0; k < width && width > 1; ++k) {
            const Eigen::InnerStride<> stride(static_cast<long>(width));
            sums[k] = Eigen::VectorXd::Map(&weights(i, k), size, stride).dot(values);
          }
        }
      }
    });
  };
}

}  // namespace

OutsideRule::OutsideRule(const MethodOptions& options, const std::string& region)
    : extends_(options.extendsOutside),
      warn_(options.warn),
      warning_(options.method + " is not defined outside " + region +
               ", so points there take the nearest data on the boundary") {}

bool OutsideRule::extends() const {
  if (extends_ && warn_) std::call_once(hasWarned_, warn_, warning_);
  return extends_;
}

std::unique_ptr<Interpolant> insideField(Boundary boundary, InsideMethod method,
                                         const MethodOptions& options, Table vertexValues) {
  return std::make_unique<InsideField>(std::move(boundary), std::move(vertexValues),
                                       std::move(method), options);
}

std::unique_ptr<Interpolant> kernelField(size_t dimension, size_t channels, RowKernel values,
                                         RowKernel gradients) {
  return std::make_unique<KernelField>(dimension, channels, std::move(values),
                                       std::move(gradients));
}

std::unique_ptr<Interpolant> mappedField(std::unique_ptr<Interpolant> field, ValueMap map) {
  return std::make_unique<MappedField>(std::move(field),
                                       std::make_shared<ValueMap>(std::move(map)));
}

std::unique_ptr<Interpolant> weightedField(std::unique_ptr<Interpolant> coordinates,
                                           const Table& vertexValues) {
  const auto byChannel = std::make_shared<Table>(vertexValues.columns(), vertexValues.rows());
  for (size_t v = 0; v < vertexValues.rows(); ++v) {
    for (size_t c = 0; c < vertexValues.columns(); ++c) (*byChannel)(c, v) = vertexValues(v, c);
  }
  const std::shared_ptr<const Interpolant> own = std::move(coordinates);
  const size_t dimension = own->dimension();
  const auto weights = [own](auto points, auto out) { own->evaluate(points, out); };
  const auto slopes = [own](auto points, auto out) { own->gradients(points, out); };
  return kernelField(
      dimension, byChannel->rows(), weighing(byChannel, dimension, 1, weights),
      own->hasGradients() ? weighing(byChannel, dimension, dimension, slopes) : nullptr);
}

}  // namespace cevian
