#include "renderer/image/image.h"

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

Image Image::firstChannels(size_t count) const {
  Image result(width_, height_, {names_.begin(), names_.begin() + long(count)});
  for (size_t i = 0; i < size_t(width_) * height_; ++i) {
    std::copy_n(&samples_[i * channels()], count, &result.samples_[i * count]);
  }
  return result;
}

}  // namespace cevian
