#pragma once

#include <memory>
#include <optional>

#include "renderer/io/image/image.h"

namespace cevian {

/// What two images have to meet to count as the same.
struct Criteria {
  enum class Test { kThreshold, kPerceptual, kWithinNoise };

  Test test = Test::kThreshold;
  /// No test counts a difference of this much or less. It alone judges the channels to which
  /// another test does not apply.
  double threshold = 0;
  /// No pixel may differ by more, whatever the test and the allowance.
  std::optional<double> hardThreshold = {};
  /// So many pixels may fail, and this share of them besides.
  size_t allowedPixels = 0;
  double allowedShare = 0;
  /// Linear colours. Pixels where they are black are not compared.
  std::shared_ptr<const Image> mask = nullptr;
  /// Whether colours under an alpha of 0 are left out.
  bool ignoresHidden = false;
  /// Whether the layers that a render takes from one ray a pixel may differ by its rounding, as
  /// they always may within noise.
  bool allowsRayRounding = false;
  std::vector<std::string> leftOut = {};  ///< Channels that are not compared.
};

}  // namespace cevian
