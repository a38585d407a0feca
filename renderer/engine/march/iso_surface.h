#pragma once

#include <optional>
#include <vector>

#include "renderer/engine/march/field_cache.h"

namespace cevian {

/// The surfaces on which one channel of a field has given values.
class IsoSurface {
 public:
  struct Crossing {
    double distance;
    size_t level;  ///< An index into the request's.
    Vec3 normal;   ///< Against the gradient: higher values count as inside.
    /// How far off the surface a ray has to start, so as not to meet it again at a cell's border.
    double clearance;
  };

  /// The request is for one channel, and has levels.
  IsoSurface(const InteriorField& field, std::unique_ptr<const MarchRegion> region,
             const FieldCache::Request& request);

  std::optional<Crossing> firstCrossing(const Ray& ray) const;
  bool isCrossedBy(const Ray& ray) const;
  /// Returns a box around the surfaces, which is empty if the field reaches no level.
  Box3 bounds() const;

 private:
  struct Sample {
    double distance, value;
  };
  /// Two samples in a cell, with a level between their values.
  struct Bracket {
    const FieldCache::Cell* cell;
    Sample near, far;
    size_t level;
  };

  std::optional<Bracket> firstBracket(const Ray& ray) const;
  std::optional<Bracket> between(const FieldCache::Cell& cell, Sample near, Sample far) const;
  std::optional<Bracket> search(const FieldCache::Cell& cell, const Ray& ray, Sample near,
                                Sample far) const;

  std::unique_ptr<const MarchRegion> region_;
  FieldCache cache_;
  std::vector<double> levels_;  ///< Normalized.
};

}  // namespace cevian
