// A point gets the photograph's usual tone at its own depth, plus the detail of the patches around
// it. A patch is laid without stretching, with its way inwards along the part's.

#include <atomic>

#include "interp/fields/patterns/section.h"
#include "interp/geometry/distances.h"

namespace cevian::patterns {
namespace {

/// Patches lie so far apart, as a share of the greatest depth. Larger ones keep more of the
/// photograph's arrangement, but follow the part's shape less well.
constexpr double kPatchSpacing = 0.52;
/// Mere grain comes from no deeper than this, so that it brings no ghost of the core along.
constexpr double kDeepestGrain = 0.4;
/// A patch that has to be moved by this much depth to fit has half of its weight.
constexpr double kHalvingMove = 0.04;

class FittedScatter final : public FittedPattern {
 public:
  FittedScatter(const Section& section, const PartShape& part)
      : section_(section), scattering_(section, part), greatest_(part.greatestDepth) {}

  double deepestNeeded() const override { return greatest_; }

  void paint(std::span<const double> points, std::span<const double> depths,
             const Footprint& footprint, std::span<double> colors) const override {
    Quilt quilt = scattering_.quiltFor(footprint.normal, true);
    const size_t level = scattering_.levelFor(footprint.width);
    for (size_t i = 0; i < depths.size(); ++i) {
      const Vec3 point = pointAt(points, i);
      const Section::Layer layer = section_.layerAt(depths[i] / greatest_);
      const Vec3 detail = quilt.blend(
          point, [&](const QuiltPatch& patch) { return scattering_.locate(patch, point, layer); },
          [&](Vec2 place) {
            return section_.picture.toneAt(place, level) -
                   section_.layerAt(section_.outline.depths.at(place)).tone;
          });
      setPoint(colors, i, colorOfTone(layer.tone + detail));
    }
  }

 private:
  const Section& section_;
  Scattering scattering_;
  double greatest_;
};

class ScatterPattern final : public Pattern {
 public:
  explicit ScatterPattern(Section section) : section_(std::move(section)) {}

  std::unique_ptr<FittedPattern> fittedTo(const PartShape& part) const override {
    return std::make_unique<FittedScatter>(section_, part);
  }

 private:
  Section section_;
};

}  // namespace

Scattering::Scattering(const Section& section, const PartShape& part)
    : section_(section),
      part_(part),
      cellsPerUnit_(section.outline.greatest / part.greatestDepth),
      forCuts_(part.inside.bounds().low, kPatchSpacing * part.greatestDepth),
      forSolid_(part.inside.bounds().low, kFinerInSolid * kPatchSpacing * part.greatestDepth) {
  static std::atomic<uint64_t> made = 0;
  serial_ = ++made;
}

Scattering::Sounding Scattering::soundingAt(Vec3 position, uint64_t hash) const {
  // Speed only. Single points would otherwise search the surface again for each of their nodes.
  struct Known {
    uint64_t serial = 0;
    Vec3 position;
    Sounding sounding = {};
  };
  thread_local std::vector<Known> known(1 << 13);
  Known& slot = known[(hash + serial_) % known.size()];
  if (slot.serial == serial_ && slot.position == position) return slot.sounding;
  const auto [triangle, distance] = part_.surface.nearestWithin(position, HUGE_VAL);
  const double sign = part_.inside.contains(position) ? 1 : -1;
  const Vec3 away = normalized(position - part_.surface.nearestOn(triangle, position), {1, 0, 0});
  slot = {serial_, position, {sign * distance / part_.greatestDepth, away * sign}};
  return slot.sounding;
}

Quilt Scattering::quiltFor(Vec3 normal, bool showsFeatures) const {
  const auto layPatch = [this, normal, showsFeatures](Vec3 position, Dice& dice) {
    const auto [own, inwards] = soundingAt(position, dice.bits());
    const double depth = showsFeatures ? own : std::min(own, kDeepestGrain);
    QuiltPatch patch = patchFacing(normal, position, inwards, cellsPerUnit_, dice);
    patch.center = section_.placeAt(depth, dice);
    patch.way = normalized(section_.inwardsAt(patch.center), {1, 0});
    patch.depth = depth;
    patch.inwards = inwards / part_.greatestDepth;
    // A node outside the part has its place outside the outline.
    patch.center += patch.way * ((depth - section_.outline.depths.at(patch.center)) *
                                 section_.outline.greatest);
    return patch;
  };
  return {normal == Vec3{} ? forSolid_ : forCuts_, showsFeatures ? &section_.features : nullptr,
          layPatch};
}

Quilt::Fit Scattering::locate(const QuiltPatch& patch, Vec3 point,
                              const Section::Layer& layer) const {
  const double cells = section_.outline.greatest;
  // The cut passes the node at some distance, and so at another depth.
  const Vec3 offset = point - patch.origin, normal = cross(patch.first, patch.second);
  const double rise = dot(offset, normal) * dot(patch.inwards, normal) / dot(normal, normal);
  Vec2 place = patch.placeOf(point) + patch.way * (rise * cells);
  // The place may be beyond the picture, where its depth is not known.
  const double expected = patch.depth + dot(place - patch.center, patch.way) / cells;
  if (expected < 0) place += patch.way * (-expected * cells);
  const double depth = section_.outline.depths.at(place), own = depth + std::min(expected, 0.0);
  const double wanted = folded(own, layer.shallowest, layer.deepest);
  if (wanted == depth) return {place};
  const double misfit = std::max({layer.shallowest - own, own - layer.deepest, 0.0}) / kHalvingMove;
  // Around the photograph's very middle, any move would pinch it into a star.
  const double move = (wanted - depth) * (1 - smoothStep(0.55, 0.85, std::max(depth, wanted)));
  return {place + section_.inwardsAt(place) * (move * cells), 1 / (1 + misfit * misfit * misfit)};
}

std::shared_ptr<const Pattern> scatterPattern(Section section) {
  return std::make_shared<ScatterPattern>(std::move(section));
}

}  // namespace cevian::patterns
