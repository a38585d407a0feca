#pragma once

#include <optional>
#include <vector>

#include "renderer/engine/march/field_cache.h"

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
};

/// A stretch of a ray over which a medium counts as uniform.
struct MediumLayer {
  Span span;
  Color absorption, emission;
};

/// A field that emits and absorbs light inside its mesh. It does not scatter any.
class Medium {
 public:
  Medium(const InteriorField& field, std::unique_ptr<const MarchRegion> region, Optics optics,
         double tolerance, size_t mostCells);

  bool glows() const { return maxComponent(optics_.emission) > 0; }
  /// Appends the ray's layers, up to where no light gets through. Without `withEmission`, their
  /// emission may be left out.
  void addLayers(const Ray& ray, bool withEmission, std::vector<MediumLayer>& layers) const;

 private:
  using Values = std::array<float, 4>;

  bool absorbsEvenly() const { return optics_.transfer.empty() && optics_.tint == 0; }
  Color colorOf(std::span<const double> values) const;
  /// Adds the span's layers, from the values at its start, middle and end. Returns its optical
  /// depth.
  Color addPiece(const FieldCache& cache, Span span, const std::array<Values, 3>& values,
                 bool withEmission, std::vector<MediumLayer>& layers) const;

  std::unique_ptr<const MarchRegion> region_;
  Optics optics_;
  Palette palette_;
  std::optional<FieldCache> cache_;  ///< Unless the field makes no difference.
  /// The most that a normalized value may change over one layer.
  double valueStep_ = 1.0 / 24;
  double mostAbsorption_;
  /// A length over which the field bends too little to matter.
  double sliver_ = 0;
  std::vector<Color> colors_;  ///< The colour map as a table, which is faster.
};

}  // namespace cevian
