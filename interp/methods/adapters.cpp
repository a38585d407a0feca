#include "interp/methods/adapters.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace cevian {
namespace {

class BoundedRows {
 public:
  /// Without `values`, the rows are weights.
  BoundedRows(Boundary boundary, Table values, BoundedMethod method, const MethodOptions& options)
      : boundary_(std::move(boundary)),
        values_(std::move(values)),
        method_(std::move(method)),
        outside_(options, method_.region) {}

  size_t dimension() const { return boundary_.dimension; }
  size_t columns() const {
    return values_.columns() > 0 ? values_.columns() : boundary_.vertexCount;
  }
  bool hasGradients() const { return method_.gradients != nullptr; }

  void values(std::span<const double> points, std::span<double> out) const {
    runInChunks(points, dimension(), out, work(), [&](auto some, auto rows) {
      method_.values(some, rows);
      for (size_t i = 0; i < some.size() / dimension(); ++i) {
        const std::span<double> row = rows.subspan(i * columns(), columns());
        if (!std::isfinite(row[0]))
          fillFromBoundary(some.subspan(i * dimension(), dimension()), row);
      }
    });
  }

  void gradients(std::span<const double> points, std::span<double> out) const {
    runInChunks(points, dimension(), out, work(), [&](auto some, auto rows) {
      runBesideBoundary(some, dimension(), rows, boundary_.scale, method_.gradients);
    });
  }

 private:
  /// These methods cost many times more for each vertex than mean value coordinates.
  size_t work() const { return 16 * boundary_.vertexCount; }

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
  BoundedMethod method_;
  OutsideRule outside_;
};

class BoundedCoordinates final : public Coordinates {
 public:
  BoundedCoordinates(Boundary boundary, BoundedMethod method, const MethodOptions& options)
      : rows_(std::move(boundary), {}, std::move(method), options) {}

  size_t dimension() const override { return rows_.dimension(); }
  size_t vertexCount() const override { return rows_.columns(); }
  bool hasGradients() const override { return rows_.hasGradients(); }

 private:
  void computeWeights(std::span<const double> points, std::span<double> out) const override {
    rows_.values(points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    rows_.gradients(points, out);
  }

  BoundedRows rows_;
};

class BoundedField final : public Interpolant {
 public:
  BoundedField(Boundary boundary, Table values, BoundedMethod method, const MethodOptions& options)
      : rows_(std::move(boundary), std::move(values), std::move(method), options) {}

  size_t dimension() const override { return rows_.dimension(); }
  size_t channels() const override { return rows_.columns(); }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    rows_.values(points, out);
  }

  BoundedRows rows_;
};

class WeightedField final : public Interpolant {
 public:
  WeightedField(std::unique_ptr<Coordinates> coordinates, const Table& values)
      : coordinates_(std::move(coordinates)), byChannel_(values.columns(), values.rows()) {
    for (size_t v = 0; v < values.rows(); ++v) {
      for (size_t c = 0; c < values.columns(); ++c) byChannel_(c, v) = values(v, c);
    }
  }

  size_t dimension() const override { return coordinates_->dimension(); }
  size_t channels() const override { return byChannel_.rows(); }
  bool hasGradients() const override { return coordinates_->hasGradients(); }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    weigh(points, out, 1, [&](auto some, auto rows) { coordinates_->weights(some, rows); });
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    weigh(points, out, dimension(),
          [&](auto some, auto rows) { coordinates_->gradients(some, rows); });
  }

  /// The kernel gives `width` numbers for each vertex.
  void weigh(std::span<const double> points, std::span<double> out, size_t width,
             const RowKernel& kernel) const {
    const size_t vertices = byChannel_.columns();
    runInChunks(points, dimension(), out, 16 * vertices, [&](auto some, auto rows) {
      Table weights(some.size() / dimension(), vertices * width);
      kernel(some, weights.cells());
      for (size_t i = 0, count = weights.rows(); i < count; ++i) {
        for (size_t c = 0; c < channels(); ++c) {
          const auto size = long(vertices);
          const auto values = Eigen::VectorXd::Map(byChannel_.row(c).data(), size);
          double* sums = &rows[(i * channels() + c) * width];
          if (width == 1) *sums = Eigen::VectorXd::Map(&weights(i, 0), size).dot(values);
          for (size_t k = 0; k < width && width > 1; ++k) {
            const Eigen::InnerStride<> stride(static_cast<long>(width));
            sums[k] = Eigen::VectorXd::Map(&weights(i, k), size, stride).dot(values);
          }
        }
      }
    });
  }

  std::unique_ptr<Coordinates> coordinates_;
  Table byChannel_;
};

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

std::unique_ptr<Coordinates> boundedCoordinates(Boundary boundary, BoundedMethod method,
                                                const MethodOptions& options) {
  return std::make_unique<BoundedCoordinates>(std::move(boundary), std::move(method), options);
}

std::unique_ptr<Interpolant> boundedField(Boundary boundary, Table vertexValues,
                                          BoundedMethod method, const MethodOptions& options) {
  return std::make_unique<BoundedField>(std::move(boundary), std::move(vertexValues),
                                        std::move(method), options);
}

std::unique_ptr<Interpolant> weightedField(std::unique_ptr<Coordinates> coordinates,
                                           const Table& vertexValues) {
  return std::make_unique<WeightedField>(std::move(coordinates), vertexValues);
}

}  // namespace cevian
