#pragma once

#include <cstdint>
#include <span>

#include "interp/math/vec.h"

namespace cevian {

/// A host's ray tracer, over the triangles() of a ClosedMesh.
class RayCaster {
 public:
  static constexpr uint32_t kMiss = UINT32_MAX;

  virtual ~RayCaster() = default;

  /// Writes the first triangle that each ray meets, from either side, or kMiss. Single precision is
  /// enough. It is called from many threads.
  virtual void cast(Vec3 origin, std::span<const Vec3> directions,
                    std::span<uint32_t> triangles) const = 0;
};

}  // namespace cevian
