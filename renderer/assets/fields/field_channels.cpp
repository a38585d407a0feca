#include "renderer/assets/fields/field_channels.h"

namespace cevian {

std::vector<std::string> FieldChannels::names() const {
  std::vector<std::string> names = {"R", "G", "B", "A"};
  for (size_t c = 3; c < count_; ++c) names.push_back("C" + std::to_string(c + 1));
  if (view_) names.insert(names.end(), {"view.R", "view.G", "view.B"});
  return names;
}

std::vector<std::string> FieldChannels::viewNames() const {
  const std::string layer = view_ ? "view." : "";
  return {layer + "R", layer + "G", layer + "B", "A"};
}

void FieldChannels::store(std::span<const double> values, Image& image, int x, int y) const {
  const std::span<float> pixel = image.pixel(x, y);
  pixel[3] = 1;
  if (view_) image.setColor(x, y, view_->colorOf(values), std::max<size_t>(3, count_) + 1);
  if (palette_) return image.setColor(x, y, palette_->colorOf(values));
  if (count_ == 1) return image.setColor(x, y, grey(values[0]));
  for (size_t c = 0; c < count_; ++c) pixel[c < 3 ? c : c + 1] = static_cast<float>(values[c]);
}

}  // namespace cevian
