#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "renderer/io/image/image.h"
#include "renderer/io/image/palette.h"

namespace cevian {

/// How a field's values fill the channels of an image.
class FieldChannels {
 public:
  /// With a palette the image shows colours; without one it holds the values themselves.
  FieldChannels(size_t fieldChannels, std::optional<Palette> palette)
      : count_(palette ? 3 : fieldChannels), palette_(std::move(palette)) {}

  /// Keeps colours beside the values, for an image whose final format is not yet known.
  void addView(const Palette& palette) { view_ = palette; }
  /// The channels with the colours, and "A".
  std::vector<std::string> viewNames() const;

  /// R, G, B and A, then "C4", "C5" and so on for values beyond the third, then any view.
  std::vector<std::string> names() const;
  /// For a pixel inside the domain.
  void store(std::span<const double> values, Image& image, int x, int y) const;

 private:
  size_t count_;
  std::optional<Palette> palette_, view_;
};

}  // namespace cevian
