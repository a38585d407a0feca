#pragma once

#include "interp/fields/patterns/pattern.h"
#include "interp/fields/patterns/quilt.h"

namespace cevian::patterns {

/// A photograph of a cross-section, by depth under its outline. Depths are shares of the greatest.
class Section {
 public:
  /// What the photograph is like at one depth.
  struct Layer {
    Vec3 tone;  ///< The median, which seeds do not tint.
    /// The depths between these look alike, so their detail can stand in for this one's.
    double shallowest = 0, deepest = 0;
  };

  /// Only a section that is to be scattered has its features found, and its rind made even.
  Section(const Texels& colors, const Texels& alpha, bool isScattered);

  Layer layerAt(double depth) const;
  /// A random place at about this depth, which is rather a usual one.
  Vec2 placeAt(double depth, Dice& dice) const;
  /// The step that adds a cell's worth of depth, or a shorter one on a ridge.
  Vec2 inwardsAt(Vec2 place) const { return inwards_.at(place); }
  /// The outermost pixels have the background in them, so nothing above this depth is read.
  double leastDepth() const { return 1 / outline.greatest; }

  Picture picture;
  Silhouette outline;
  Features features;

 private:
  void findLayers(const Grid<Vec3>& tones);
  void evenRind(const Grid<Vec3>& tones);

  Grid<Vec2> inwards_;
  Grid<Vec3> tints_ = {1, 1};  ///< How whole regions differ from their layers.
  std::vector<Layer> layers_;
  std::vector<std::vector<Vec2>> places_;  ///< For each layer.
};

/// Lays patches of a section through a part, each from the depth at which it lies.
class Scattering {
 public:
  Scattering(const Section& section, const PartShape& part);

  /// For a cut with this normal. Without `showsFeatures`, the quilt only supplies fine grain to a
  /// sweep or a revolution.
  Quilt quiltFor(Vec3 normal, bool showsFeatures) const;
  /// Where a patch has a point that lies in this layer.
  Quilt::Fit locate(const QuiltPatch& patch, Vec3 point, const Section::Layer& layer) const;
  /// The level of the picture for samples that are so wide in space.
  size_t levelFor(double width) const { return section_.picture.levelFor(width * cellsPerUnit_); }

 private:
  /// A place's depth in the part, which is negative outside, and the way in which that grows.
  struct Sounding {
    double depth;
    Vec3 inwards;
  };

  Sounding soundingAt(Vec3 position, uint64_t hash) const;

  const Section& section_;
  PartShape part_;
  double cellsPerUnit_;
  Lattice forCuts_, forSolid_;
  /// It marks this object's soundings in a thread's table, where an address might be used again.
  uint64_t serial_;
};

std::shared_ptr<const Pattern> scatterPattern(Section section);
std::shared_ptr<const Pattern> axialPattern(Section section, const PatternOptions& options);
std::shared_ptr<const Pattern> swatchPattern(const Texels& colors, const PatternOptions& options);

/// The linear colour of a blend of tones, which may have overshot.
inline Vec3 colorOfTone(Vec3 tone) {
  const Vec3 own = min(max(tone, {}), {1, 1, 1});
  return own * own;
}

}  // namespace cevian::patterns
