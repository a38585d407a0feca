#pragma once

#include "renderer/io/image/image.h"

namespace cevian {

/// How light is brought into the range of a screen.
struct Tone {
  /// Past this, a picture of floats has nothing left to show.
  static constexpr double kMostStops = 100;

  double exposure = 0;     ///< In stops.
  bool isNeutral = false;  ///< Whether Khronos's PBR Neutral curve follows.

  Image appliedTo(Image image) const;
};

}  // namespace cevian
