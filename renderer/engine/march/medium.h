#pragma once

#include <optional>
#include <vector>

#include "renderer/engine/march/marched_field.h"
#include "renderer/engine/march/transfer_table.h"

namespace cevian {

/// How a field's values turn into glow and shade. Lengths are in the units of the field's mesh.
struct Optics {
  /// Both are per unit of length at a density of 1. Emission is times the field's colour.
  Color absorption, emission;
  /// The share of the absorption that spares the field's own colour, as in stained glass.
  double tint = 0;
  /// Densities at rising values of the first channel. Without any, the density is 1.
  std::vector<Vec2> transfer = {};

  double densityAt(double value) const;
  bool absorbsEvenly() const { return transfer.empty() && tint == 0; }
};

/// A stretch of a ray over which a medium counts as uniform.
struct MediumLayer {
  Span span;
  Color absorption, emission;
};

/// A field that emits and absorbs light inside its mesh. It does not scatter any.
class Medium {
 public:
  /// Whether a medium with these optics depends on its field's values at all.
  static bool needsField(const Optics& optics);

  /// `field` is null unless it is needed.
  Medium(std::shared_ptr<const MarchedField> field, std::unique_ptr<const MarchRegion> region,
         Optics optics);

  bool glows() const { return maxComponent(optics_.emission) > 0; }
  /// Appends the ray's layers, up to where no light gets through. Without `withEmission`, their
  /// emission may be left out. The `weight` is the share of the ray's light that reaches the
  /// camera.
  void addLayers(const Ray& ray, bool withEmission, double weight,
                 std::vector<MediumLayer>& layers) const;

 private:
  class March;

  std::shared_ptr<const MarchedField> field_;
  std::unique_ptr<const MarchRegion> region_;
  Optics optics_;
  double mostAbsorption_;
  /// The channels that count, and what a normalized value of each means as a colour.
  size_t channels_ = 1;
  Color colorAtZero_, colorSlope_;
  /// By the first channel. Its colours count only with a colour map.
  std::optional<TransferTable> table_;
  bool hasColormap_ = false;
  /// Roughly, the most that the colour changes with a normalized value.
  double steepestColor_ = 0;
};

}  // namespace cevian
