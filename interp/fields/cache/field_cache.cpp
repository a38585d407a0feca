#include "interp/fields/cache/field_cache.h"

#include "interp/math/batch.h"
#include "interp/math/monitor.h"
#include "interp/math/point_cells.h"
#include "interp/methods/family.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

// These affect only the speed, and the last digits.

/// A cell whose polynomial errs too much uses its field, if that costs no more than this many
/// triangles. More levels would make the calls quicker, but filling dearer, so deep cells may cost
/// more.
double mostWorkAt(int level) {
  return level < 5 ? -1 : 160 * std::pow(3.0, std::max(0, level - 6));
}

/// A batch is sorted into runs of neighbours, each of which is a task.
constexpr size_t kPointsInTask = 256;

}  // namespace

MethodOptions optionsUnderCache(MethodOptions options) {
  if (findFamily(options.method).hasCheapTolerance)
    options.tolerance = std::max(options.tolerance, kLeastCacheTolerance) * kGuards.shareUnderCache;
  options.cacheMegabytes = 0;
  return options;
}

FieldCache::FieldCache(std::shared_ptr<const Interpolant> field, const CachedData& data,
                       const MethodOptions& options, const std::optional<Box3>& reachOfRays)
    : field_(std::move(field)),
      fitter_(data, std::max(options.tolerance, kLeastCacheTolerance),
              findFamily(options.method).reach == Family::Reach::kEverywhere),
      center_(data.solid.bounds().center()),
      rootHalf_(maxComponent(data.solid.bounds().size())),
      isForRays_(reachOfRays.has_value()),
      tree_(size_t(std::min(1e6 * options.cacheMegabytes, 1e18)),
            [this](const Cell* parent, int octant) {
              std::unique_ptr<Cell> cell;
              onCallingThread([&] { cell = fill(parent, octant); });
              return cell;
            }) {
  const Box3 reach = reachOfRays.value_or(Box3());
  while (!reach.empty && maxComponent(max(reach.high - center_, center_ - reach.low)) > rootHalf_) {
    rootHalf_ *= 2;
    --rootLevel_;
  }
}

std::unique_ptr<Cell> FieldCache::fill(const Cell* parent, int octant) const {
  auto cell = std::make_unique<Cell>();
  cell->center =
      parent != nullptr ? mix(parent->center, corner(parent->box(), octant), 0.5) : center_;
  cell->half = parent != nullptr ? parent->half / 2 : rootHalf_;
  cell->perHalf = 1 / cell->half;
  cell->level = int16_t(parent != nullptr ? parent->level + 1 : rootLevel_);
  const Interpolant* inherited = parent != nullptr ? parent->field : field_.get();
  if (!fitter_.isFiltered()) cell->ownField = inherited->narrowedTo(cell->box());
  cell->field = cell->ownField ? cell->ownField.get() : inherited;
  if ((isForRays_ || fitter_.mayFit(*cell)) && fitter_.fit(*cell)) {
    cell->use = Cell::Use::kPolynomial;
    cell->field = inherited;
    cell->ownField.reset();
  } else if (double(cell->field->work()) <= mostWorkAt(cell->level)) {
    cell->use = Cell::Use::kField;
  }
  return cell;
}

void FieldCache::evaluateAt(std::span<const double> point, std::span<double> out) const {
  const Vec3 p = {point[0], point[1], point[2]};
  if (maxComponent(max(p - center_, center_ - p)) > rootHalf_) return field_->evaluate(point, out);
  CellTree::Reader reader(tree_);
  const Cell* cell = &reader.root();
  while (cell->use == Cell::Use::kChildren) cell = &reader.child(*cell, cell->octantOf(p));
  if (cell->use == Cell::Use::kField) return cell->field->evaluate(point, out);
  cell->polynomial.fetchSoon();
  cell->polynomial.evaluate(toFloats(cell->placeOf(p)), out);
  for (size_t c = 0; c < out.size(); ++c) out[c] = fitter_.scale().restore(out[c], c);
}

void FieldCache::computeValues(std::span<const double> points, std::span<double> out,
                               const Footprint& /*footprint*/) const {
  if (points.size() == 3) return evaluateAt(points, out);
  // Neighbours follow each other, so that even a small budget holds their cells.
  std::vector<SortedPoint> sorted(points.size() / 3);
  for (size_t i = 0; i < sorted.size(); ++i) {
    const Vec3 point = pointAt(points, i);
    sorted[i] = SortedPoint::at((point - center_) / rootHalf_, uint32_t(i));
  }
  PointCell(sorted).sortIntoPackets(kPointsInTask);
  const size_t width = channels();
  forEachChunk(sorted.size(), kPointsInTask, [&](size_t begin, size_t end) {
    countingPoints(end - begin, [&] {
      for (const SortedPoint& item : std::span(sorted).subspan(begin, end - begin))
        evaluateAt(points.subspan(size_t{3} * item.row, 3), out.subspan(item.row * width, width));
    });
  });
}

}  // namespace cevian
