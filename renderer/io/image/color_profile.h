#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace cevian {

/// What a picture's numbers mean, where that is not what we assume without one: sRGB for integers,
/// and linear light with the primaries of sRGB for floats.
class ColorProfile {
 public:
  using Pointer = std::shared_ptr<const ColorProfile>;

  /// Returns null if the ICC profile changes nothing. So it does for one that is damaged or does
  /// not suit the picture, which viewers pass over too.
  static Pointer ofIcc(std::string icc, bool isGrey, bool isEncoded);
  /// The same for a PNG's gamma, and its x and y of white, red, green and blue.
  static Pointer ofPng(std::optional<double> gamma,
                       const std::optional<std::array<double, 8>>& chromaticities, bool isGrey);

  const std::string& icc() const { return icc_; }
  /// Converts red, green and blue in place, pixel after pixel, to linear light with the primaries
  /// of sRGB. Colours outside that gamut get numbers below 0 or above 1. It is thread-safe.
  void toLinear(std::span<float> colors) const;

 private:
  std::string icc_;
  std::shared_ptr<void> transform_;
};

}  // namespace cevian
