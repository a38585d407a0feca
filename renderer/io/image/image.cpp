#include "renderer/io/image/image.h"

namespace cevian {

void requireImageSize(double width, double height, const Location& where) {
  if (std::max(width, height) > kLongestImageSide || width * height > kMostPixels) {
    throw InputError(where, "an image can have " + std::to_string(kLongestImageSide) +
                                " pixels a side, and " + std::to_string(kMostPixels) + " in all");
  }
}

void Image::paste(const Image& other, int left, int top) {
  for (int y = 0; y < other.height(); ++y) {
    std::copy_n(other.pixel(0, y).data(), other.width() * channels(), pixel(left, top + y).data());
  }
}

Image Image::withChannels(const std::vector<std::string>& names) const {
  Image result(width_, height_, names);
  for (size_t c = 0; c < names.size(); ++c) {
    const size_t from = findChannel(names[c]).value();
    for (size_t i = 0; i < size_t(width_) * height_; ++i) {
      result.samples_[i * names.size() + c] = samples_[i * channels() + from];
    }
  }
  return result;
}

Image Image::firstChannels(size_t count) const {
  return withChannels({names_.begin(), names_.begin() + long(count)});
}

}  // namespace cevian
