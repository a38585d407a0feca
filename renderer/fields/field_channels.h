#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "renderer/fields/palette.h"
#include "renderer/image/image.h"

namespace cevian {

/// How a field's values fill the channels of an image.
class FieldChannels {
 public:
  /// With a palette the image shows colours; without one it holds the values themselves.
  FieldChannels(size_t fieldChannels, std::optional<Palette> palette)
      : count_(fieldChannels), palette_(std::move(palette)) {}

  /// R, G, B and A, then "C4", "C5" and so on for values beyond the third.
  std::vector<std::string> names() const;
  /// For a pixel inside the domain.
  void store(std::span<const double> values, Image& image, int x, int y) const;

 private:
  size_t count_;
  std::optional<Palette> palette_;
};

}  // namespace cevian
