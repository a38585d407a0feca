// This folder holds images in memory and in files.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "renderer/core/color.h"
#include "renderer/io/input_error.h"
#include "renderer/io/limits.h"

namespace cevian {

/// Throws InputError for an image past these limits.
void requireImageSize(double width, double height, const Location& where);

/// Pixels with named channels, row by row from the top. Unless the code that made it says
/// otherwise, colours are linear and already multiplied by "A".
class Image {
 public:
  Image(int width, int height, std::vector<std::string> channelNames)
      : width_(width),
        height_(height),
        names_(std::move(channelNames)),
        samples_(size_t(width) * height * names_.size()) {}

  int width() const { return width_; }
  int height() const { return height_; }
  size_t channels() const { return names_.size(); }
  const std::vector<std::string>& channelNames() const { return names_; }
  std::optional<size_t> findChannel(std::string_view name) const {
    const auto found = std::ranges::find(names_, name);
    return found == names_.end() ? std::nullopt : std::optional<size_t>(found - names_.begin());
  }

  std::span<float> pixel(int x, int y) { return {&samples_[offset(x, y)], channels()}; }
  std::span<const float> pixel(int x, int y) const { return {&samples_[offset(x, y)], channels()}; }
  std::span<float> samples() { return samples_; }
  std::span<const float> samples() const { return samples_; }

  /// Three channels, from `first` on.
  Color color(int x, int y, size_t first = 0) const {
    const float* from = &samples_[offset(x, y) + first];
    return {from[0], from[1], from[2]};
  }
  void setColor(int x, int y, Color color, size_t first = 0) {
    for (int c = 0; c < 3; ++c) samples_[offset(x, y) + first + c] = static_cast<float>(color[c]);
  }

  /// Copies in an image with the same channels.
  void paste(const Image& other, int left, int top);
  /// Picks these channels, in the order given. Throws if one is missing.
  Image withChannels(const std::vector<std::string>& names) const;
  Image firstChannels(size_t count) const;

  friend bool operator==(const Image&, const Image&) = default;

 private:
  size_t offset(int x, int y) const { return (size_t(y) * width_ + x) * names_.size(); }

  int width_, height_;
  std::vector<std::string> names_;
  std::vector<float> samples_;
};

/// Writes one line onto an image of R, G, B and A, around a point in pixels. Returns false if the
/// system has no font for it.
bool drawText(Image& image, const std::string& text, Vec2 center, int size, Color color);

struct VisibleDifference {
  size_t pixels = 0;
  int x = 0, y = 0;  ///< Where it is easiest to see.
};

/// Finds the pixels that a person could tell apart, by OpenImageIO's version of Yee's metric. Both
/// images have one size, and linear R, G and B.
VisibleDifference findVisibleDifference(const Image& a, const Image& b);

}  // namespace cevian
