#pragma once

#include <optional>
#include <vector>

#include "renderer/engine/march/marched_field.h"

namespace cevian {

/// The surfaces on which one channel of a field has given values.
class IsoSurface {
 public:
  struct Crossing {
    double distance;
    size_t level;  ///< An index into the given ones.
    Vec3 normal;   ///< Against the gradient: higher values count as inside.
    /// How far off the surface a ray has to start, so as not to meet it again at a cell's border.
    double clearance;
  };

  IsoSurface(std::shared_ptr<const MarchedField> field, std::unique_ptr<const MarchRegion> region,
             size_t channel, std::vector<double> levels);

  std::optional<Crossing> firstCrossing(const Ray& ray) const;
  bool isCrossedBy(const Ray& ray) const;
  /// Returns a box around the surfaces, which is empty if the field reaches no level.
  Box3 bounds() const;
  /// The field's colour at a point of a surface, from the cell that gave that point.
  Color colorAt(Vec3 point) const;

 private:
  class Search;

  MarchedField::Step stepFor(const Cell& cell) const;
  MarchedField::Step stepWithLevel(const Cell& cell) const;
  bool hasLevelIn(double low, double high) const;
  void extendBounds(CellTree::Reader& reader, const Cell& cell, Box3& bounds) const;

  std::shared_ptr<const MarchedField> field_;
  std::unique_ptr<const MarchRegion> region_;
  size_t channel_;
  std::vector<double> levels_;  ///< Normalized.
};

}  // namespace cevian
