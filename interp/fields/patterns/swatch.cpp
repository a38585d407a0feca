// A swatch without a grain gives patches that are turned at random. One with a grain is laid as
// wood grows, in rings around a line along the axis, so that a cut shows straight lines along the
// part and arcs across it.

#include <stdexcept>

#include "interp/fields/patterns/section.h"
#include "interp/fields/patterns/spine.h"
#include "interp/geometry/inside_test.h"

namespace cevian::patterns {
namespace {

/// A swatch is studied on a grid with so many cells along its longer side.
constexpr int kSwatchSide = 128;
/// As shares of the swatch's shorter side: how far apart its patches lie, and the radius of a chip.
constexpr double kSwatchSpacing = 0.36, kChipRadius = 0.025;
/// A swatch has a grain if its slopes agree so well on a direction, from 0 to 1.
constexpr double kLeastCoherence = 0.25;
/// Patches are then so many times as long as they are wide.
constexpr double kGrainStretch = 5;
/// Rings wander by this share of the swatch's width.
constexpr double kRingWander = 0.012;

/// The unit vector across the grain, if there is one. It comes from the structure tensor, at the
/// one of several scales that shows it best.
std::optional<Vec2> acrossGrain(const Grid<Vec3>& tones) {
  Grid<double> light = tones.mapped([&](int x, int y) { return dot(tones(x, y), {1, 1, 1}); });
  std::optional<Vec2> across;
  double best = kLeastCoherence;
  for (const int radius : {0, 1, 2}) {
    light = light.blurred(radius);
    Vec2 doubled;
    double total = 0;
    for (int y = 1; y + 1 < light.height; ++y) {
      for (int x = 1; x + 1 < light.width; ++x) {
        const Vec2 slope = slopeAt(light, x, y);
        doubled += Vec2{slope.x * slope.x - slope.y * slope.y, 2 * slope.x * slope.y};
        total += dot(slope, slope);
      }
    }
    if (!(length(doubled) > best * total)) continue;
    best = length(doubled) / total;
    const double angle = std::atan2(doubled.y, doubled.x) / 2;
    across = {std::cos(angle), std::sin(angle)};
  }
  return across;
}

struct Swatch final : Pattern {
  Swatch(const Texels& colors, const PatternOptions& chosen) : picture(colors), options(chosen) {
    picture.narrowTo(picture.bounds(), kSwatchSide);
    const Grid<Vec3> tones = picture.tones();
    size = picture.bounds().size();
    for (const Vec3 tone : tones.cells) mean += tone / double(tones.cells.size());
    across = acrossGrain(tones);
    if (options.axis && !across) across = {1, 0};
    // The lines of a grain have no centres, and have to blend.
    if (across) return;
    features = Features(tones.mapped([&](int x, int y) { return tones(x, y) - mean; }),
                        kChipRadius * std::min(size.x, size.y));
  }

  std::unique_ptr<FittedPattern> fittedTo(const PartShape& part) const override;

  template <class Locate>
  Vec3 colorOf(Quilt& quilt, Vec3 point, const Locate& locate, size_t level) const {
    const auto detailAt = [&](Vec2 place) { return picture.toneAt(place, level) - mean; };
    return colorOfTone(mean + quilt.blend(point, locate, detailAt));
  }

  double spacing() const { return kSwatchSpacing * std::min(size.x, size.y); }

  Picture picture;
  PatternOptions options;
  Vec2 size;
  Vec3 mean;
  std::optional<Vec2> across;
  Features features;
};

class FittedStone final : public FittedPattern {
 public:
  FittedStone(const Swatch& swatch, double cellsPerUnit, Vec3 origin)
      : swatch_(swatch),
        cellsPerUnit_(cellsPerUnit),
        forCuts_(origin, swatch.spacing() / cellsPerUnit),
        forSolid_(origin, kFinerInSolid * swatch.spacing() / cellsPerUnit) {}

  double deepestNeeded() const override { return 0; }

  void paint(std::span<const double> points, std::span<const double> /*depths*/,
             const Footprint& footprint, std::span<double> colors) const override {
    const Vec2 size = swatch_.size;
    Quilt quilt(footprint.normal == Vec3{} ? forSolid_ : forCuts_, &swatch_.features,
                [&](Vec3 position, Dice& dice) {
                  const Vec3 towards = randomDirection(dice);
                  QuiltPatch patch =
                      patchFacing(footprint.normal, position, towards, cellsPerUnit_, dice);
                  patch.center = {size.x * dice.share() - 0.5, size.y * dice.share() - 0.5};
                  return patch;
                });
    const size_t level = swatch_.picture.levelFor(footprint.width * cellsPerUnit_);
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 point = pointAt(points, i);
      const auto locate = [&](const QuiltPatch& patch) {
        const Vec2 place = patch.placeOf(point);
        return Quilt::Fit{
            {folded(place.x, -0.5, size.x - 0.5), folded(place.y, -0.5, size.y - 0.5)}};
      };
      setPoint(colors, i, swatch_.colorOf(quilt, point, locate, level));
    }
  }

 private:
  const Swatch& swatch_;
  double cellsPerUnit_;
  Lattice forCuts_, forSolid_;
};

/// Its patches lie in a plane, with x across the rings and y along them, both in cells.
class FittedWood final : public FittedPattern {
 public:
  FittedWood(const Swatch& swatch, Vec2 across, double cellsPerUnit, const Spread& spread)
      : swatch_(swatch),
        across_(across),
        cellsPerUnit_(cellsPerUnit),
        center_(spread.center),
        axis_(swatch.options.axis.value_or(spread.longest({kAlongY, kAlongZ, kAlongX}))),
        lattice_({}, swatch.spacing(), kAlongY, kGrainStretch) {
    // A board is sawn from well beside the pith, where the rings are too tight.
    const Vec3 wide = spread.longest({kAlongX, kAlongZ, kAlongY}, axis_);
    fromPith_ = (wide * 1.8 + cross(axis_, wide) * 3.2) * std::sqrt(spread.along(wide));
    // Mirrors at the swatch's own edges would turn a slanting grain, so they stand on a rectangle
    // along the grain that fits within it.
    const Vec2 half = swatch.size / 2;
    const auto turned = [c = std::abs(across.x), s = std::abs(across.y)](Vec2 own) {
      return Vec2{c * own.x + s * own.y, s * own.x + c * own.y};
    };
    const Vec2 around = turned(turned(half));
    half_ = turned(half) * std::min(half.x / around.x, half.y / around.y);
  }

  double deepestNeeded() const override { return 0; }

  void paint(std::span<const double> points, std::span<const double> /*depths*/,
             const Footprint& footprint, std::span<double> colors) const override {
    const Vec3 normal = footprint.normal, outwards = normalized(fromPith_),
               around = cross(axis_, outwards), sideways = cross(axis_, normal);
    // A cut that grazes the rings would blur them into wide bands, so there they lean to cross it.
    const double crossing = dot(normalized(sideways), outwards),
                 lengthwise = dot(sideways, sideways);
    const Vec3 lean =
        sideways * std::copysign(lengthwise * std::max(0.0, 0.95 - std::abs(crossing)), crossing);
    // On a cut across the axis, the pores run around the rings.
    const double tilt = dot(normal, axis_) * dot(normal, around);
    const Vec3 along =
        axis_ + around * (normal == Vec3{} ? 0.2 : (1 - lengthwise) * (tilt > 1e-3 ? -1 : 1));
    Quilt quilt(lattice_, nullptr, [&](Vec3 position, Dice& dice) {
      return QuiltPatch{position,
                        kAlongX,
                        kAlongY,
                        {half_.x * (2 * dice.share() - 1), half_.y * 4 * dice.share()},
                        {1, 0}};
    });
    const auto locate = [&](Vec2 own) {
      const double x = folded(own.x, -half_.x, half_.x), y = folded(own.y, -half_.y, half_.y);
      return Quilt::Fit{swatch_.size / 2 - Vec2{0.5, 0.5} + across_ * x +
                        Vec2{-across_.y, across_.x} * y};
    };
    const size_t level = swatch_.picture.levelFor(footprint.width * cellsPerUnit_);
    const double width = swatch_.size.x / cellsPerUnit_;
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 offset = pointAt(points, i) - center_, height = axis_ * dot(offset, axis_);
      const double ring = length(offset - height + fromPith_) + dot(offset, lean) +
                          kRingWander * width * wanderAt((offset - height * 0.75) / width).x;
      const Vec3 flat = Vec3{ring, dot(offset, along), 0} * cellsPerUnit_;
      setPoint(colors, i,
               swatch_.colorOf(
                   quilt, flat,
                   [&](const QuiltPatch& patch) { return locate(patch.placeOf(flat)); }, level));
    }
  }

 private:
  const Swatch& swatch_;
  Vec2 across_, half_;
  double cellsPerUnit_;
  Vec3 center_, axis_, fromPith_;
  Lattice lattice_;
};

std::unique_ptr<FittedPattern> Swatch::fittedTo(const PartShape& part) const {
  const double cellsPerUnit = size.x / (options.width * (options.isShare ? part.meshDiagonal : 1));
  if (!across) return std::make_unique<FittedStone>(*this, cellsPerUnit, part.inside.bounds().low);
  return std::make_unique<FittedWood>(*this, *across, cellsPerUnit, Spread(part.surface));
}

}  // namespace

std::shared_ptr<const Pattern> swatchPattern(const Texels& colors, const PatternOptions& options) {
  if (!(options.width > 1e-100 && options.width < 1e100))
    throw std::invalid_argument("a swatch's size must be above 0");
  return std::make_shared<Swatch>(colors, options);
}

}  // namespace cevian::patterns
