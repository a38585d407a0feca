#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace cevian {

inline double srgbToLinear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

inline double linearToSrgb(double linear) {
  return linear <= 0.0031308 ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

/// Tabulates both conversions between 0 and 1, for whole pictures. Levels of 8 and 16 bits survive
/// a round trip.
class SrgbTable {
 public:
  static const SrgbTable& get() {
    static const SrgbTable table;
    return table;
  }

  float decode(float encoded) const { return linear_[(int(2 * kTop * clamped(encoded)) + 1) / 2]; }

  float encode(float linear) const {
    const float place = std::sqrt(clamped(linear)) * kSteps;
    const int step = int(place);
    return encoded_[step] + (place - float(step)) * (encoded_[step + 1] - encoded_[step]);
  }

 private:
  static constexpr int kTop = 65535, kSteps = 4096;

  static float clamped(float value) { return value > 0 ? std::min(value, 1.0F) : 0; }

  SrgbTable() : linear_(kTop + 1), encoded_(kSteps + 2) {
    for (int level = 0; level <= kTop; ++level)
      linear_[level] = float(srgbToLinear(double(level) / kTop));
    for (int step = 0; step <= kSteps + 1; ++step)
      encoded_[step] = float(linearToSrgb(double(step * step) / (kSteps * kSteps)));
  }

  std::vector<float> linear_, encoded_;
};

}  // namespace cevian
