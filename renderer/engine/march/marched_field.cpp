#include "renderer/engine/march/marched_field.h"

namespace cevian {
namespace {

/// Filling a cell costs about this many evaluations, counting those of the cells above it.
constexpr size_t kPointsPerCell = 150;
/// Each further level leaves about this share of the error at a crease.
constexpr double kErrorAfterSplit = 0.4;
/// A cell of a filtered texture has five samples a side, and is split until it spans no more than
/// so many pixels. For a camera that all but touches it, that ends at the second number's level.
constexpr double kPixelsInCell = 12;
constexpr int kLastFilteredLevel = 9;

}  // namespace

MarchedField::MarchedField(std::shared_ptr<const SurfaceData> data, MethodOptions options,
                           const Box3& reach, int cells)
    : data_(std::move(data)),
      // A cube has six faces, and each level has four times the cells on each.
      levelOfCells_(int(std::log2(cells / 6.0) / 2)) {
  options.expectedPoints = kPointsPerCell * cells;
  const Layering layering = data_->layering();
  const Model& model = data_->model();
  cache_ = model.located(
      [&] { return makeCache(model.solid(), data_->carried(), options, layering, reach); });
}

MarchedField::Step MarchedField::stepAfter(const Cell& cell, double excess, int lastLevel,
                                           bool mayBlur) const {
  // The level from which a cell is split only if that is likely to end its error.
  constexpr int kFineLevel = 6;
  if (!cache_->fitter().isContinuous()) {
    // A peak at one vertex is worth two more levels, as it is small.
    constexpr double kErrorOfPeak = 0.05;
    const int last = levelOfCells_ + (cell.error > kErrorOfPeak && cell.isNearSurface ? 2 : 0);
    return cell.level < last ? Step::kSplit : Step::kUsePolynomial;
  }
  // Away from the surface and from layers, only a pole or a texture that is carried by uv errs so.
  if (!cell.isRough && cell.level >= kFineLevel - int(data_->carried().isByUv))
    return Step::kUsePolynomial;
  if (isFiltered() && mayBlur) {
    const bool isFine =
        2 * cell.half <= kPixelsInCell * pixelWidth_ || cell.level >= kLastFilteredLevel;
    return isFine ? Step::kUsePolynomial : Step::kSplit;
  }
  if (cell.level < kFineLevel) return Step::kSplit;
  for (int level = cell.level; level < lastLevel; ++level) excess *= kErrorAfterSplit;
  return excess <= 1 ? Step::kSplit : Step::kUseField;
}

void MarchedField::sampleField(const Cell& cell, const Ray& ray, Span span, size_t firstChannel,
                               std::span<Run> out) const {
  Table points(kSteps, 3);
  for (size_t i = 0; i < kSteps; ++i)
    setPoint(points.cells(), i, ray.at(span.from + span.length() * double(i + 1) / kSteps));
  const Table values = cell.field->evaluate(points);
  for (size_t c = firstChannel; c < firstChannel + out.size(); ++c) {
    for (size_t i = 0; i < kSteps; ++i) {
      const auto value = float(scale().normalize(values(i, c), c));
      out[c - firstChannel][i] = std::isfinite(value) ? value : 0;
    }
  }
}

}  // namespace cevian
