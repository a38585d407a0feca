// A sweep and a revolution read the photograph at the place that a point has in the part's stack of
// cross-sections. Either draws each pixel out into a line, so a cut that runs along those lines
// gets its finest grain from scattered patches.

#include "interp/fields/patterns/section.h"
#include "interp/fields/patterns/spine.h"

namespace cevian::patterns {
namespace {

/// The photograph's rim lines all of the part, also its ends. That holds fully down to kLinedDepth,
/// and not at all below kUnlinedDepth. Both are shares of the greatest depth.
constexpr double kLinedDepth = 0.08, kUnlinedDepth = 0.3;
/// Grain is what is finer than this share of the photograph's greatest depth.
constexpr double kGrainSize = 0.06;
/// Where a cut runs along the lines, they wander by this share of that depth.
constexpr double kWander = 0.025;
/// They also fray, by this share of it for each unit of the grain's tone.
constexpr double kFraying = 0.05;
/// Grain from a place whose tone is so unlike its layer would show as a stain, and is avoided.
constexpr double kStainTone = 0.15;
/// The two halves of a revolved photograph meet across this direction, along which no usual cut
/// runs. They blend within so many radians of it.
constexpr Vec2 kHalvesPart = {0.92, 0.39};
constexpr double kHalvesBlend = 0.15;

/// The frame in which `cevian slice` shows a cut across a sweep's axis, or along a revolution's.
Frame frameFor(PatternKind kind, Vec3 axis) {
  if (kind == PatternKind::kRevolve) {
    const Vec3 right = normalized(cross(axis, kAlongZ), kAlongX);
    return {right, cross(axis, right), axis};
  }
  if (axis == kAlongX) return {kAlongZ, kAlongY, axis};
  if (axis == kAlongY) return {kAlongX, kAlongZ, axis};
  const Vec3 right = normalized(cross(kAlongY, axis), kAlongX);
  return {right, cross(axis, right), axis};
}

class AxialPattern final : public Pattern {
 public:
  AxialPattern(Section given, const PatternOptions& chosen)
      : section(std::move(given)),
        options(chosen),
        grainLevel(section.picture.levelFor(kGrainSize * section.outline.greatest)) {
    measure();
  }

  std::unique_ptr<FittedPattern> fittedTo(const PartShape& part) const override;

  /// Where a point lies in a swept photograph. `depth` is the point's in its part, as a share of
  /// the greatest.
  Vec2 sweptPlace(const Spine::Place& place, double depth) const {
    const Vec2 spoke =
        Vec2{place.way.x * half_.x, -place.way.y * half_.y} * star_.radiusAt(place.ray);
    const double reachPerDepth = section.outline.greatest / length(spoke);
    const double lined = std::max(place.reach, 1 - depth * reachPerDepth * slantOf(spoke));
    const double reach = mix(lined, place.reach, smoothStep(kLinedDepth, kUnlinedDepth, depth));
    return center_ + spoke * std::min(reach, 1 - section.leastDepth() * reachPerDepth);
  }

  /// The same in the right or the left half of a revolved one.
  Vec2 revolvedPlace(const Spine::Place& place, double depth, bool isRight) const {
    const double y = mix(box_.high.y, box_.low.y, place.along);
    const Vec2 span = rows_.at({0, y});
    const double axis = std::clamp(center_.x, span.x, std::max(span.x, span.y));
    const Vec2 own = {mix(axis, isRight ? span.y : span.x, place.reach), y};
    const double found = section.outline.depths.at(own);
    const double wanted = std::max(mix(depth, std::max(found, std::min(depth, kUnlinedDepth)),
                                       smoothStep(kLinedDepth, kUnlinedDepth, depth)),
                                   section.leastDepth());
    return own + section.inwardsAt(own) * ((wanted - found) * section.outline.greatest);
  }

  /// Strong edges are the photograph's structure, and so do not count as grain.
  Vec3 grainAt(Vec2 place, Vec3 tone) const {
    const Vec3 fine = tone - section.picture.toneAt(place, grainLevel);
    const double excess = dot(fine, fine) / (mostGrain_ * mostGrain_);
    return fine / (1 + excess * excess);
  }

  Section section;
  PatternOptions options;
  size_t grainLevel;

 private:
  /// How much longer than its depth a short way along a spoke is, at the outline.
  double slantOf(Vec2 spoke) const {
    const double cosine = -dot(section.inwardsAt(center_ + spoke * 0.9), normalized(spoke));
    return 1 / std::max(cosine, 0.3);
  }

  /// Finds the subject's centre, its outline by rays and by rows, and the strength of its grain.
  void measure() {
    const Grid<double>& depths = section.outline.depths;
    const auto depthAt = [&](int x, int y) {
      const bool isBeyond = x < 0 || y < 0 || x >= depths.width || y >= depths.height;
      return isBeyond ? -std::abs(depths.near(x, y)) : depths(x, y);
    };
    rows_ = Grid<Vec2>(1, depths.height, {HUGE_VAL, -HUGE_VAL});
    std::vector<double> grains;
    for (int y = 0; y < depths.height; ++y) {
      for (int x = 0; x < depths.width; ++x) {
        const Vec2 place = {double(x), double(y)};
        if (depths(x, y) <= 0) continue;
        center_ += place;
        grains.push_back(
            length(section.picture.toneAt(place, 0) - section.picture.toneAt(place, grainLevel)));
        for (const auto& [dx, dy] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
          const double beside = depthAt(x + dx, y + dy);
          if (beside > 0) continue;
          const Vec2 edge =
              place + Vec2{double(dx), double(dy)} * (depths(x, y) / (depths(x, y) - beside));
          box_.extend(edge);
          rows_(0, y) = {std::min(rows_(0, y).x, edge.x), std::max(rows_(0, y).y, edge.x)};
        }
      }
    }
    center_ = center_ / double(grains.size());
    half_ = box_.size() / 2;
    for (Vec2& row : rows_.cells) {
      if (row.x > row.y) row = {center_.x, center_.x};
    }
    mostGrain_ = 4 * medianOf(std::move(grains)) + 1e-6;
    const auto edgeAlong = [&](int ray) {
      const Vec2 way = Star::wayOf(ray), spoke = {way.x * half_.x, -way.y * half_.y};
      const double step = 0.25 / length(spoke);
      double reach = 2;
      while (reach > step &&
             !(box_.contains(center_ + spoke * reach) && depths.at(center_ + spoke * reach) > 0))
        reach -= step;
      return way * (reach + step / 2);
    };
    for (int ray = 0; ray < Star::kRays; ++ray) star_.add(edgeAlong(ray), edgeAlong(ray + 1));
  }

  Box2 box_;
  Vec2 center_, half_;
  Star star_;        ///< With y upwards, and squeezed so that the box is round.
  Grid<Vec2> rows_;  ///< Where each begins and ends.
  double mostGrain_ = 0;
};

class FittedAxial final : public FittedPattern {
 public:
  FittedAxial(const AxialPattern& pattern, const PartShape& part, Spine spine)
      : pattern_(pattern),
        spine_(std::move(spine)),
        scattering_(pattern.section, part),
        greatest_(part.greatestDepth) {}

  double deepestNeeded() const override { return kUnlinedDepth * greatest_; }

  void paint(std::span<const double> points, std::span<const double> depths,
             const Footprint& footprint, std::span<double> colors) const override {
    const Section& section = pattern_.section;
    const bool isSwept = pattern_.options.kind == PatternKind::kSweep;
    const size_t level = scattering_.levelFor(footprint.width);
    const bool hasGrain = footprint.normal != Vec3{} && level < pattern_.grainLevel;
    Quilt quilt = scattering_.quiltFor(footprint.normal, false);
    for (size_t i = 0; i < depths.size(); ++i) {
      const Vec3 point = pointAt(points, i);
      const Spine::Place place = spine_.placeOf(point);
      const double depth = depths[i] / greatest_;
      // A cut stretches the photograph by one over this cosine.
      const double cosine = std::abs(dot(footprint.normal, isSwept ? place.axis : place.around));
      const double streaks = hasGrain ? 1 - smoothStep(0.2, 0.65, cosine) : 0;
      const auto toneAt = [&](Vec2 own) {
        if (streaks == 0) return section.picture.toneAt(own, level);
        const double there = section.outline.depths.at(own);
        const Section::Layer layer = {section.layerAt(there).tone, std::min(0.7 * there, 0.25),
                                      std::min(1.4 * there, 0.65)};
        const auto locate = [&](const QuiltPatch& patch) {
          Quilt::Fit fit = scattering_.locate(patch, point, layer);
          const Vec3 unlike = section.picture.toneAt(fit.place, pattern_.grainLevel) - layer.tone;
          const double stain = dot(unlike, unlike) / (kStainTone * kStainTone);
          fit.quality /= 1 + stain * stain * stain;
          return fit;
        };
        const Vec3 grain = quilt.blend(point, locate, [&](Vec2 at) {
          return pattern_.grainAt(at, section.picture.toneAt(at, level));
        });
        const Vec3 shift = wanderAt(point / greatest_) * kWander + grain * kFraying;
        own += Vec2{shift.x, shift.y} *
               (streaks * smoothStep(0, kUnlinedDepth, there) * section.outline.greatest);
        const Vec3 found = section.picture.toneAt(own, level);
        return found + (grain - pattern_.grainAt(own, found)) * streaks;
      };
      const double right =
          isSwept ? 0 : smoothStep(-kHalvesBlend, kHalvesBlend, dot(place.way, kHalvesPart));
      Vec3 tone;
      if (isSwept) tone = toneAt(pattern_.sweptPlace(place, depth));
      if (right > 0) tone += toneAt(pattern_.revolvedPlace(place, depth, true)) * right;
      if (!isSwept && right < 1)
        tone += toneAt(pattern_.revolvedPlace(place, depth, false)) * (1 - right);
      setPoint(colors, i, colorOfTone(tone));
    }
  }

 private:
  const AxialPattern& pattern_;
  Spine spine_;
  Scattering scattering_;
  double greatest_;
};

std::unique_ptr<FittedPattern> AxialPattern::fittedTo(const PartShape& part) const {
  const Spread spread(part.surface);
  // In a ball, the default slice across z then shows the photograph.
  const Vec3 axis = options.axis.value_or(
      spread.longest(options.kind == PatternKind::kSweep ? std::array{kAlongZ, kAlongY, kAlongX}
                                                         : std::array{kAlongY, kAlongZ, kAlongX}));
  return std::make_unique<FittedAxial>(*this, part,
                                       Spine(part.surface, spread, frameFor(options.kind, axis)));
}

}  // namespace

std::shared_ptr<const Pattern> axialPattern(Section section, const PatternOptions& options) {
  return std::make_shared<AxialPattern>(std::move(section), options);
}

}  // namespace cevian::patterns
