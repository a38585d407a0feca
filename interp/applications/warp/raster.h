#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <vector>
#include "interp/math/srgb.h"
#include "interp/math/vec.h"

namespace cevian {

/// How a picture's numbers are stored, and what they mean.
struct PixelFormat {
  enum class Sample { kByte, kShort, kFloat };  ///< Integers are unsigned, and span 0 to 1.

  Sample sample = Sample::kFloat;
  int channels = 3;
  int colors = 3;  ///< The first channels. Only these are sRGB, and weighed by alpha.
  std::optional<int> alpha = {};
  bool isSrgb = false, isPremultiplied = false;

  size_t pixelBytes() const { return size_t(channels) << int(sample); }

  /// Converts a pixel to linear light times alpha, in which pixels can be averaged.
  void decode(const std::byte* stored, float* pixel) const {
    const SrgbTable& srgb = SrgbTable::get();
    for (int c = 0; c < channels; ++c) {
      pixel[c] = sample == Sample::kByte ? float(stored[c]) * (1.0F / 255)
                 : sample == Sample::kShort
                     ? reinterpret_cast<const uint16_t*>(stored)[c] * (1.0F / 65535)
                     : reinterpret_cast<const float*>(stored)[c];
    }
    if (isPremultiplied && !isSrgb) return;
    // Alpha is never quite 0, so that clear areas keep their colours.
    const float opacity = alpha ? pixel[*alpha] = std::max(pixel[*alpha], 1e-12F) : 1;
    // A premultiplied colour may exceed its alpha, and is linear from there on.
    for (int c = 0; c < colors; ++c) {
      const float color = isPremultiplied ? pixel[c] / opacity : pixel[c];
      pixel[c] = (isSrgb && color < 1 ? srgb.decode(color) : color) * opacity;
    }
  }

  /// Undoes decode(), in place.
  void encode(float* pixel) const {
    if (isPremultiplied && !isSrgb) return;
    const SrgbTable& srgb = SrgbTable::get();
    const float opacity = alpha ? pixel[*alpha] : 1;
    for (int c = 0; c < colors; ++c) {
      const float color = opacity > 0 ? pixel[c] / opacity : 0;
      pixel[c] =
          (isSrgb && color < 1 ? srgb.encode(color) : color) * (isPremultiplied ? opacity : 1);
    }
  }
};

/// Somebody else's pixels, row by row from the top.
struct Raster {
  const std::byte* bytes;
  int width, height;
  PixelFormat format;

  /// Reads a decoded pixel. Beyond the picture, its edge is repeated.
  void read(int x, int y, float* pixel) const {
    const size_t index = size_t(std::clamp(y, 0, height - 1)) * width + std::clamp(x, 0, width - 1);
    format.decode(bytes + index * format.pixelBytes(), pixel);
  }
};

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
