#include "renderer/engine/march/marched_field.h"

#include "interp/fields/make_field.h"

namespace cevian {
namespace {

/// Filling a cell costs about this many evaluations, counting those of the cells above it.
constexpr size_t kPointsPerCell = 150;
/// Each further level leaves about this share of the error at a crease.
constexpr double kErrorAfterSplit = 0.4;

/// A texture's colour at the uv that another field gives.
class ColorAtUv final : public Interpolant {
 public:
  ColorAtUv(std::unique_ptr<Interpolant> uv, const Texels& texels)
      : uv_(std::move(uv)), texels_(texels) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return 3; }
  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    std::unique_ptr<Interpolant> narrowed = uv_->narrowedTo(box);
    return narrowed ? std::make_unique<ColorAtUv>(std::move(narrowed), texels_) : nullptr;
  }
  size_t bytes() const override { return sizeof *this + uv_->bytes(); }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    Table uvs(points.size() / 3, 2);
    uv_->evaluate(points, uvs.cells());
    std::ranges::copy(colorsAtUvs(texels_, uvs).cells(), out.begin());
  }

  std::unique_ptr<Interpolant> uv_;
  const Texels& texels_;
};

std::unique_ptr<FieldCache> makeCache(const SurfaceData& data, const MethodOptions& options,
                                      const Box3& reach) {
  const ClosedMesh& solid = data.model().solid();
  if (!data.isTextured()) return makeCachedField(solid, data.corners(), options, reach);
  if (!data.isByUv()) return makeCachedField(solid, data.textured(), options, reach);
  const Table colors = valuesByCorner(solid, cornerColors(solid.givenFaces(), data.textured()));
  return std::make_unique<FieldCache>(
      std::make_shared<ColorAtUv>(
          makeField(solid, data.corners(), optionsUnderCache(optionsForData(data, options))),
          data.textured().textures[0]),
      CachedData{solid, colors, DataScale(Table::fromCells(3, {0, 0, 0, 1, 1, 1}))}, options,
      reach);
}

}  // namespace

MarchedField::MarchedField(std::shared_ptr<const SurfaceData> data, MethodOptions options,
                           const Box3& reach, int cells)
    : data_(std::move(data)),
      watch_(std::make_unique<RangeWatch>(*data_, options.warn)),
      // A cube has six faces, and each level has four times the cells on each.
      levelOfCells_(int(std::log2(cells / 6.0) / 2)) {
  options.expectedPoints = kPointsPerCell * cells;
  data_->model().located([&] { cache_ = makeCache(*data_, options, reach); });
  if (data_->isByUv()) return;
  cache_->watchSamples(
      [this](const Table& points, const Table& values) { watch_->check(points, values); });
}

MarchedField::Step MarchedField::stepAfter(const Cell& cell, double excess, int lastLevel) const {
  // The level from which a cell is split only if that is likely to end its error.
  constexpr int kFineLevel = 6;
  if (!cache_->fitter().isContinuous()) {
    // A peak at one vertex is worth two more levels, as it is small.
    constexpr double kErrorOfPeak = 0.05;
    const int last = levelOfCells_ + (cell.error > kErrorOfPeak && cell.isNearSurface ? 2 : 0);
    return cell.level < last ? Step::kSplit : Step::kUsePolynomial;
  }
  // Away from the surface, only a pole or a texture that is carried by uv is so rough.
  if (!cell.isNearSurface && cell.level >= kFineLevel - int(data_->isByUv()))
    return Step::kUsePolynomial;
  if (cell.level < kFineLevel) return Step::kSplit;
  for (int level = cell.level; level < lastLevel; ++level) excess *= kErrorAfterSplit;
  return excess <= 1 ? Step::kSplit : Step::kUseField;
}

void MarchedField::sampleField(const Cell& cell, const Ray& ray, Span span, size_t firstChannel,
                               std::span<Run> out) const {
  Table points(kSteps, 3);
  for (size_t i = 0; i < kSteps; ++i) {
    const Vec3 point = ray.at(span.from + span.length() * double(i + 1) / kSteps);
    for (int axis = 0; axis < 3; ++axis) points(i, axis) = point[axis];
  }
  const Table values = cell.field->evaluate(points);
  for (size_t c = firstChannel; c < firstChannel + out.size(); ++c) {
    for (size_t i = 0; i < kSteps; ++i) {
      const auto value = float(scale().normalize(values(i, c), c));
      out[c - firstChannel][i] = std::isfinite(value) ? value : 0;
    }
  }
}

}  // namespace cevian
