#include "renderer/io/image/image.h"

#include <OpenImageIO/imagebuf.h>
#include <OpenImageIO/imagebufalgo.h>

#include <filesystem>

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

bool drawText(Image& image, const std::string& text, Vec2 center, int size, Color color) {
  // Elsewhere than on Debian, the library looks for a font of its own choice.
  const std::string preferred = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
  const float ink[] = {float(color.x), float(color.y), float(color.z), 1};
  OIIO::ImageBuf buffer(OIIO::ImageSpec(image.width(), image.height(), 4, OIIO::TypeFloat),
                        image.samples().data());
  const bool isDrawn =
      OIIO::ImageBufAlgo::render_text(buffer, int(center.x), int(center.y + 0.35 * size), text,
                                      size, std::filesystem::exists(preferred) ? preferred : "",
                                      ink, OIIO::ImageBufAlgo::TextAlignX::Center);
  buffer.geterror();  // One that is left unread gets printed.
  return isDrawn;
}

VisibleDifference findVisibleDifference(const Image& a, const Image& b) {
  const OIIO::ImageSpec spec(a.width(), a.height(), 3, OIIO::TypeFloat);
  // The buffers only read the samples, in spite of the type of their argument.
  const OIIO::ImageBuf first(spec, const_cast<float*>(a.samples().data())),
      second(spec, const_cast<float*>(b.samples().data()));
  OIIO::ImageBufAlgo::CompareResults results = {};
  OIIO::ImageBufAlgo::compare_Yee(first, second, results);
  return {size_t(results.nfail), results.maxx, results.maxy};
}

}  // namespace cevian
