#include "renderer/engine/march/iso_surface.h"

namespace cevian {
namespace {

/// Where a ray grazes a surface, its steps are divided so many times over.
constexpr int kMostDivisions = 2;
/// Finer cells cost more to fill than their rays would save.
constexpr int kLastIsoLevel = 8;
/// Up to this level, cells are split further where the field is nearly level. Below it, the noise
/// of their samples would keep them from ever being good enough.
constexpr int kLastLevelForSlope = 5;
/// The bounds are made of cells about so many times smaller than the region.
constexpr double kCellsAcrossBounds = 8;

}  // namespace

IsoSurface::IsoSurface(std::shared_ptr<const MarchedField> field,
                       std::unique_ptr<const MarchRegion> region, size_t channel,
                       std::vector<double> levels)
    : field_(std::move(field)),
      region_(std::move(region)),
      channel_(channel),
      levels_(std::move(levels)) {
  for (double& level : levels_) level = field_->scale().normalize(level, channel);
}

bool IsoSurface::hasLevelIn(double low, double high) const {
  int count = 0;
  for (const double level : levels_) count += int(level >= low) & int(level <= high);
  return count > 0;
}

inline MarchedField::Step IsoSurface::stepFor(const Cell& cell) const {
  const auto [middle, spread] = cell.rangeOf(channel_);
  const double reach = spread + 3 * cell.error + field_->tolerance();
  return hasLevelIn(middle - reach, middle + reach) ? stepWithLevel(cell)
                                                    : MarchedField::Step::kSkip;
}

inline MarchedField::Step IsoSurface::stepWithLevel(const Cell& cell) const {
  const double tolerance = field_->tolerance(), spread = cell.rangeOf(channel_)[1];
  // Where a field is nearly level, a small error moves and tilts an iso-surface much.
  const double most = tolerance / 2;
  const double allowed =
      cell.level < kLastLevelForSlope ? std::clamp(4 * tolerance * spread, most / 8, most) : most;
  if (cell.error <= allowed) return MarchedField::Step::kUsePolynomial;
  return field_->stepAfter(cell, cell.error / allowed, kLastIsoLevel, !cell.hasWall);
}

Color IsoSurface::colorAt(Vec3 point) const {
  CellTree::Reader reader(field_->tree());
  const Cell* cell = &reader.root();
  while (stepWithLevel(*cell) == MarchedField::Step::kSplit)
    cell = &reader.child(*cell, cell->octantOf(point));
  thread_local std::vector<double> values;
  values.resize(field_->scale().channels());
  if (stepWithLevel(*cell) == MarchedField::Step::kUseField) {
    cell->field->evaluate(std::array{point.x, point.y, point.z}, values);
  } else {
    cell->polynomial.evaluate(toFloats(cell->placeOf(point)), values);
    for (size_t c = 0; c < values.size(); ++c) values[c] = field_->scale().restore(values[c], c);
  }
  return field_->data().palette().colorOf(values);
}

/// One ray's way through the cells, up to its first crossing.
class IsoSurface::Search {
 public:
  using Step = MarchedField::Step;

  Search(const IsoSurface& surface, const Ray& ray)
      : surface_(surface), field_(*surface.field_), ray_(ray), reader_(field_.tree()) {}

  bool run(std::span<const Span> spans) { return CellWalk(reader_, ray_, *this).through(spans); }

  Step stepFor(const Cell& cell) const { return surface_.stepFor(cell); }

  bool visit(const Cell& cell, Step step, Span span) {
    if (step == Step::kSkip) {
      // All of its values are on the same side of each level.
      last_ = {span.to, cell.rangeOf(surface_.channel_)[0]};
      wasSkipped_ = true;
      return false;
    }
    cell_ = &cell;
    step_ = step;
    if (std::exchange(wasSkipped_, false) || last_.distance != span.from) {
      const Sample before = std::exchange(last_, {span.from, samplesIn({span.from, span.from})[0]});
      // Neighbours differ a little, and a level can slip between them.
      if (before.distance == span.from && takeBracket(before, last_)) return true;
    }
    return search(span.to, 0);
  }

  /// After run() has found one.
  Crossing crossing() {
    const double level = surface_.levels_[level_];
    const Span span = {near_.distance, far_.distance};
    const double wholeRise = far_.value - near_.value;
    const MarchedField::Run values = samplesIn(span);
    for (size_t i = 0; i + 1 < kSteps; ++i) {
      const Sample sample = {span.from + span.length() * double(i + 1) / kSteps, values[i]};
      if ((sample.value > level) != (near_.value > level)) {
        far_ = sample;
        break;
      }
      near_ = sample;
    }
    // A rise that did not shrink with the step is a jump, as at a wall between two parts. The hit
    // then stays on the viewer's side, or it would take the colour of either part, in speckles.
    const double rise = far_.value - near_.value;
    const bool isJump = step_ == Step::kUseField && std::abs(rise) > std::abs(wholeRise) / 2;
    const double distance =
        std::lerp(near_.distance, far_.distance, isJump ? 0 : (level - near_.value) / rise);
    const Vec3 gradient = gradientAt(ray_.at(distance));
    const double error = step_ == Step::kUseField ? field_.tolerance() / 2 : cell_->error;
    const double blur = (2 * error + 1e-6) / length(gradient), side = 2 * cell_->half;
    return {distance, level_, normalized(-gradient, -ray_.direction),
            std::clamp(blur, 1e-4 * side, 0.25 * side)};
  }

 private:
  static constexpr size_t kSteps = MarchedField::kSteps;
  struct Sample {
    double distance, value;
  };

  MarchedField::Run samplesIn(Span span) const {
    MarchedField::Run values;
    field_.sample(*cell_, step_, ray_, span, surface_.channel_, {&values, 1});
    return values;
  }

  /// Goes on from the last sample up to `end`.
  bool search(double end, int divisions) {
    const Span span = {last_.distance, end};
    const MarchedField::Run run = samplesIn(span);
    float values[kSteps + 1] = {float(last_.value)}, bend = 0, low = values[0], high = low;
    std::ranges::copy(run, values + 1);
    for (size_t i = 1; i <= kSteps; ++i) {
      low = std::min(low, values[i]);
      high = std::max(high, values[i]);
      if (i < kSteps)
        bend = std::max(bend, std::abs(values[i - 1] - 2 * values[i] + values[i + 1]));
    }
    // Between two samples, a parabola strays by an eighth of the bend.
    const double reach = bend / 4;
    const size_t steps = surface_.hasLevelIn(low - reach, high + reach) ? kSteps : 0;
    for (size_t i = 1; i <= steps; ++i) {
      const Sample next = {span.from + span.length() * double(i) / kSteps, values[i]};
      const auto [least, most] = std::minmax(values[i - 1], values[i]);
      if (surface_.hasLevelIn(least - reach, most + reach)) {
        const bool isMonotonic = most - least > bend;
        if (isMonotonic || divisions == kMostDivisions ? takeBracket(last_, next)
                                                       : search(next.distance, divisions + 1))
          return true;
      }
      last_ = next;
    }
    last_ = {end, run.back()};
    return false;
  }

  /// Takes the first level between the two samples, if there is one.
  bool takeBracket(Sample near, Sample far) {
    const std::vector<double>& levels = surface_.levels_;
    double least = HUGE_VAL;
    for (size_t i = 0; i < levels.size(); ++i) {
      const double gap = std::abs(levels[i] - near.value);
      if ((near.value > levels[i]) == (far.value > levels[i]) || gap >= least) continue;
      least = gap;
      level_ = i;
    }
    near_ = near;
    far_ = far;
    return least < HUGE_VAL;
  }

  Vec3 gradientAt(Vec3 point) const {
    const size_t channel = surface_.channel_;
    const Vec3 smooth = cell_->polynomial.gradient(cell_->placeOf(point), channel) * cell_->perHalf;
    if (step_ != Step::kUseField) return smooth;
    const double step = cell_->half / 16;
    Table points(6, 3);
    for (size_t i = 0; i < 6; ++i) {
      for (size_t axis = 0; axis < 3; ++axis)
        points(i, axis) = point[int(axis)] + (i / 2 != axis ? 0 : i % 2 == 0 ? step : -step);
    }
    const Table values = cell_->field->evaluate(points);
    const auto rise = [&](size_t i) { return values(i, channel) - values(i + 1, channel); };
    const Vec3 rises = Vec3{rise(0), rise(2), rise(4)} / field_.scale().range(channel);
    // Across a jump, as at a wall between two parts, only the polynomial has a direction.
    return length(rises) < cell_->error ? rises / (2 * step) : smooth;
  }

  const IsoSurface& surface_;
  const MarchedField& field_;
  const Ray& ray_;
  CellTree::Reader reader_;
  const Cell* cell_ = nullptr;
  Step step_ = Step::kSkip;
  Sample last_ = {-1, 0};
  bool wasSkipped_ = false;
  /// Two samples in the cell, with that level between their values.
  Sample near_ = {}, far_ = {};
  size_t level_ = 0;
};

bool IsoSurface::isCrossedBy(const Ray& ray) const {
  const std::span<const Span> spans = region_->spans(ray);
  return !spans.empty() && Search(*this, ray).run(spans);
}

std::optional<IsoSurface::Crossing> IsoSurface::firstCrossing(const Ray& ray) const {
  const std::span<const Span> spans = region_->spans(ray);
  if (spans.empty()) return std::nullopt;
  Search search(*this, ray);
  return search.run(spans) ? std::optional(search.crossing()) : std::nullopt;
}

Box3 IsoSurface::bounds() const {
  CellTree::Reader reader(field_->tree());
  Box3 box;
  extendBounds(reader, reader.root(), box);
  return box;
}

void IsoSurface::extendBounds(CellTree::Reader& reader, const Cell& cell, Box3& bounds) const {
  const Box3& region = region_->bounds();
  const MarchedField::Step step = stepFor(cell);
  if (step == MarchedField::Step::kSkip ||
      (!cell.isNearSurface && !region_->isOnItsSide(cell.center)))
    return;
  const auto partOf = [&](const Box3& box) {
    return Box3{max(box.low, region.low), min(box.high, region.high), false};
  };
  if (2 * cell.half * kCellsAcrossBounds <= 1.5 * maxComponent(region.size()))
    return bounds.extend(partOf(cell.box()));
  for (int octant = 0; octant < 8; ++octant) {
    const Box3 part = partOf(Box3::around(std::array{cell.center, corner(cell.box(), octant)}));
    if (maxComponent(-part.size()) < 0 &&
        !(bounds.contains(part.low) && bounds.contains(part.high)))
      extendBounds(reader, reader.child(cell, octant), bounds);
  }
}

}  // namespace cevian
