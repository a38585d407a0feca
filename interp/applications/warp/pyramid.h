#pragma once

#include <array>
#include <mutex>
#include <vector>
#include "interp/applications/warp/raster.h"
#include "interp/math/vec.h"

namespace cevian {

/// Averages a picture over any ellipse, so that shrinking it does not alias. Thread-safe.
class Pyramid {
 public:
  explicit Pyramid(const Raster& picture) { levels_[0].raster = picture; }

  /// The decoded value for a pixel that is centred at `place`, and whose sides are `across` and
  /// `down`. Where nothing shrinks, this is bilinear interpolation. `scratch` holds one pixel.
  void average(Vec2 place, Vec2 across, Vec2 down, std::span<float> pixel,
               std::span<float> scratch) const;

 private:
  /// Each is a quarter as wide as the last, and is made only when it is needed.
  struct Level {
    Raster raster = {};
    std::vector<float> samples;
    std::once_flag isMade;
  };

  const Raster& level(size_t index) const;

  mutable std::array<Level, 9> levels_;
};

}  // namespace cevian
