#include "renderer/engine/march/iso_surface.h"

namespace cevian {
namespace {

/// A search takes steps of at most the first number of cell sizes, and of the second where a ray
/// grazes a surface.
constexpr double kLongestStep = 0.6, kShortestStep = 1.0 / 128;

double valueAt(const FieldCache::Cell& cell, Vec3 point) {
  return cell.patch.at(point)[0];
}

}  // namespace

IsoSurface::IsoSurface(const InteriorField& field, std::unique_ptr<const MarchRegion> region,
                       const FieldCache::Request& request)
    : region_(std::move(region)), cache_(field, *region_, request) {
  for (const double level : request.levels) levels_.push_back(cache_.scale().normalize(level, 0));
}

Box3 IsoSurface::bounds() const {
  Box3 box;
  for (const FieldCache::Cell& cell : cache_.cells()) box.extend(cell.patch.box());
  return box;
}

bool IsoSurface::isCrossedBy(const Ray& ray) const {
  return firstBracket(ray).has_value();
}

std::optional<IsoSurface::Crossing> IsoSurface::firstCrossing(const Ray& ray) const {
  const std::optional<Bracket> bracket = firstBracket(ray);
  if (!bracket) return std::nullopt;
  const FieldCache::Cell& cell = *bracket->cell;
  const double level = levels_[bracket->level];
  Sample near = bracket->near, far = bracket->far;
  const auto secant = [&] {
    return std::lerp(near.distance, far.distance, (level - near.value) / (far.value - near.value));
  };
  // Bisection takes turns with the secant, which alone can creep along one end.
  for (int step = 0; step < 32 && far.distance - near.distance > 1e-3 * cell.size; ++step) {
    const double distance = step % 2 == 0 ? secant() : (near.distance + far.distance) / 2;
    const Sample sample = {distance, valueAt(cell, ray.at(distance))};
    ((sample.value > level) == (near.value > level) ? near : far) = sample;
  }

  const Vec3 point = ray.at(secant()), steps = cell.patch.box().size() / 128;
  const auto slope = [&](Vec3 step) {
    return (valueAt(cell, point + step) - valueAt(cell, point - step)) / (2 * length(step));
  };
  const Vec3 gradient = {slope({steps.x, 0, 0}), slope({0, steps.y, 0}), slope({0, 0, steps.z})};
  const double blur = (2 * cell.error + 1e-6) / length(gradient);
  return Crossing{secant(), bracket->level, normalized(-gradient, -ray.direction),
                  std::clamp(blur, 1e-4 * cell.size, 0.25 * cell.size)};
}

std::optional<IsoSurface::Bracket> IsoSurface::firstBracket(const Ray& ray) const {
  std::optional<Bracket> found;
  Sample last = {-1, 0};
  const auto searchCell = [&](const FieldCache::Cell& cell, Span span) {
    const Sample first = {span.from, valueAt(cell, ray.at(span.from))};
    // Neighbours differ a little, and a level can slip between them.
    if (last.distance == first.distance) found = between(cell, last, first);
    last = {span.to, valueAt(cell, ray.at(span.to))};
    if (!found) found = search(cell, ray, first, last);
    return found.has_value();
  };
  for (const Span span : region_->spans(ray)) {
    if (cache_.walk(ray, span, searchCell)) break;
  }
  return found;
}

std::optional<IsoSurface::Bracket> IsoSurface::between(const FieldCache::Cell& cell, Sample near,
                                                       Sample far) const {
  std::optional<Bracket> first;
  for (size_t i = 0; i < levels_.size(); ++i) {
    if ((near.value > levels_[i]) == (far.value > levels_[i])) continue;
    if (!first || std::abs(levels_[i] - near.value) < std::abs(levels_[first->level] - near.value))
      first = {&cell, near, far, i};
  }
  return first;
}

std::optional<IsoSurface::Bracket> IsoSurface::search(const FieldCache::Cell& cell, const Ray& ray,
                                                      Sample near, Sample far) const {
  const double length = (far.distance - near.distance) / cell.size;
  if (length < kShortestStep) return between(cell, near, far);
  const double distance = (near.distance + far.distance) / 2;
  const Sample middle = {distance, valueAt(cell, ray.at(distance))};
  if (length < kLongestStep) {
    const double bend = std::abs(near.value - 2 * middle.value + far.value);
    const auto [low, high] = std::minmax({near.value, middle.value, far.value});
    const auto isInReach = [&, low = low, high = high](double level) {
      return level >= low - bend && level <= high + bend;
    };
    if (std::ranges::none_of(levels_, isInReach)) return std::nullopt;
    const bool isMonotonic = 4 * bend < std::abs(far.value - near.value);
    if (isMonotonic) return between(cell, near, far);
  }
  const std::optional<Bracket> first = search(cell, ray, near, middle);
  return first ? first : search(cell, ray, middle, far);
}

}  // namespace cevian
