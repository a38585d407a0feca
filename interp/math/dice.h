#pragma once

#include <cstdint>

namespace cevian {

/// Random numbers by SplitMix64 (Steele et al. 2014). Unlike those of the standard distributions,
/// they are the same on every platform, and a seed costs nothing.
class Dice {
 public:
  explicit Dice(uint64_t seed = 0) : state_(seed) {}

  uint64_t bits() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
  }
  /// From 0 up to 1.
  double share() { return double(bits() >> 11) * 0x1p-53; }

 private:
  uint64_t state_;
};

}  // namespace cevian
