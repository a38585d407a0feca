#include "interp/families/layers.h"

#include <algorithm>
#include <cmath>
#include "interp/domain/closed_mesh.h"
#include "interp/mean_value/mesh_field.h"

namespace cevian {
namespace {

template <class Result>
std::unique_ptr<Result> makeForLayer(const ClosedMesh& layer, const MethodOptions& options,
                                     const LayerMaker<Result>& make) {
  try {
    return make(layer, options);
  } catch (const DomainError& error) {
    const std::optional<size_t> face = error.element();
    if (face && *face < layer.faces().faceCount())
      throw DomainError(error.what(), layer.givenFace(*face));
    throw;
  }
}

template <class Result>
class LayerBlend {
 public:
  using Evaluate = void (Result::*)(std::span<const double>, std::span<double>) const;

  LayerBlend(const ClosedMesh& mesh, MethodOptions options, const LayerMaker<Result>& make,
             Evaluate evaluate)
      : evaluate_(evaluate),
        step_(1e-6 * mesh.bounds().diagonal()),
        isExact_(options.tolerance == 0) {
    options.tolerance /= 2;
    for (size_t index = 0; index < mesh.layerCount(); ++index) {
      const ClosedMesh layer = mesh.layer(index);
      layers_.push_back(makeForLayer(layer, options, make));
      weightSums_.push_back(meanValueWeightSums(layer, options.tolerance / 2));
    }
  }

  const Result& first() const { return *layers_[0]; }
  bool hasGradients() const { return isExact_ && first().hasGradients(); }

  /// A layer has no say where its method is not defined.
  void values(std::span<const double> points, std::span<double> out) const {
    const size_t count = points.size() / 3, columns = out.size() / std::max<size_t>(count, 1);
    std::vector<double> own(out.size()), sums(count), totals(count);
    std::ranges::fill(out, 0.0);
    for (size_t layer = 0; layer < layers_.size(); ++layer) {
      (*layers_[layer].*evaluate_)(points, own);
      weightSums_[layer](points, sums);
      for (size_t i = 0; i < count; ++i) {
        if (std::isnan(own[i * columns])) continue;
        totals[i] += std::abs(sums[i]);
        for (size_t cell = i * columns; cell < (i + 1) * columns; ++cell)
          out[cell] += own[cell] * std::abs(sums[i]);
      }
    }
    for (size_t cell = 0; cell < out.size(); ++cell) out[cell] /= totals[cell / columns];
  }

  /// By central differences.
  void gradients(std::span<const double> points, std::span<double> out) const {
    std::vector<double> ahead(out.size() / 3), behind(ahead.size());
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
  std::vector<std::unique_ptr<Result>> layers_;
  std::vector<RowKernel> weightSums_;
};

class LayeredField final : public Field {
 public:
  explicit LayeredField(LayerBlend<Field> blend) : blend_(std::move(blend)) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return blend_.first().channels(); }
  bool hasGradients() const override { return blend_.hasGradients(); }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    blend_.values(points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    blend_.gradients(points, out);
  }

  LayerBlend<Field> blend_;
};

class LayeredCoordinates final : public Coordinates {
 public:
  explicit LayeredCoordinates(LayerBlend<Coordinates> blend) : blend_(std::move(blend)) {}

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

  LayerBlend<Coordinates> blend_;
};

}  // namespace

std::unique_ptr<Field> fieldByLayers(const ClosedMesh& mesh, const MethodOptions& options,
                                     const LayerMaker<Field>& make) {
  if (mesh.layerCount() == 1) return makeForLayer(mesh, options, make);
  return std::make_unique<LayeredField>(LayerBlend<Field>(mesh, options, make, &Field::evaluate));
}

std::unique_ptr<Coordinates> coordinatesByLayers(const ClosedMesh& mesh,
                                                 const MethodOptions& options,
                                                 const LayerMaker<Coordinates>& make) {
  if (mesh.layerCount() == 1) return makeForLayer(mesh, options, make);
  return std::make_unique<LayeredCoordinates>(
      LayerBlend<Coordinates>(mesh, options, make, &Coordinates::weights));
}

}  // namespace cevian
