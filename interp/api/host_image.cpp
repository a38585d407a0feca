#include "interp/api/host_arrays.h"

#include "interp/api/boundary.h"
#include "interp/math/batch.h"

namespace cevian::api {

HostImage::HostImage(const cevian_image* image)
    : HostArray(&required(image, "the image").pixels, "the image") {
  using Sample = PixelFormat::Sample;
  constexpr size_t kLongestSide = 1 << 24, kMostChannels = 1024;
  const size_t channels = image->channels, colors = channels - (image->has_alpha != 0 ? 1 : 0);
  if (colors == 0 || channels == 0 || channels > kMostChannels || columns() % channels != 0)
    throw std::invalid_argument("the image: its channels do not fit its rows, or hold no colour");
  if (rows() == 0 || std::max(rows(), columns() / channels) > kLongestSide)
    throw std::invalid_argument("the image: it has no pixels, or too many");
  const bool isInteger = array_.type >= CEVIAN_UINT8;
  if (!isInteger && array_.type > CEVIAN_FLOAT)
    throw std::invalid_argument("the image: it must be floats, doubles, or 8 or 16 bits unsigned");
  const auto encoding = choiceOf(image->encoding, CEVIAN_ENCODING_LINEAR, "cevian_encoding");
  raster_ = {static_cast<const std::byte*>(array_.data),
             int(columns() / channels),
             int(rows()),
             {.sample = !isInteger       ? Sample::kFloat
                        : cellSize_ == 1 ? Sample::kByte
                                         : Sample::kShort,
              .channels = int(channels),
              .colors = int(std::min<size_t>(colors, 3)),
              .alpha = colors < channels ? std::optional(int(colors)) : std::nullopt,
              .isSrgb = encoding == CEVIAN_ENCODING_BY_TYPE ? isInteger
                                                            : encoding == CEVIAN_ENCODING_SRGB}};
  if (array_.type != CEVIAN_DOUBLE && isPacked(array_.type)) return;
  const double top = !isInteger ? 1 : cellSize_ == 1 ? UINT8_MAX : UINT16_MAX;
  copy_.reserve(rows() * columns());
  for (size_t row = 0; row < rows(); ++row) {
    for (size_t column = 0; column < columns(); ++column)
      copy_.push_back(float((*this)(row, column) / top));
  }
  raster_.bytes = reinterpret_cast<const std::byte*>(copy_.data());
  raster_.format.sample = Sample::kFloat;
}

Texels HostImage::texels() const {
  Raster opaque = raster_;
  opaque.format.alpha.reset();
  const int colors = opaque.format.colors;
  if (colors == 2)
    throw std::invalid_argument("a texture is grey or RGB, but this has two colours");
  const auto texels = std::make_shared<std::vector<float>>(3 * rows() * opaque.width);
  constexpr size_t kRowsInTask = 64;
  forEachChunk(rows(), kRowsInTask, [&](size_t begin, size_t end) {
    std::vector<float> pixel(opaque.format.channels);
    for (size_t i = begin * opaque.width; i < end * opaque.width; ++i) {
      opaque.format.decode(opaque.bytes + i * opaque.format.pixelBytes(), pixel.data());
      for (int c = 0; c < 3; ++c) {
        if (!std::isfinite((*texels)[3 * i + c] = pixel[c % colors]))
          throw std::invalid_argument("a texture holds a number that is not finite");
      }
    }
  });
  return {opaque.width, opaque.height, {texels, texels->data()}};
}

}  // namespace cevian::api
