#include "renderer/io/image/image_file.h"

#include "renderer/io/image/image_sink.h"
#include "renderer/io/image/open_image.h"

namespace cevian {
namespace {

/// R, G, B and any A, with the colours as sRGB or linear. Alpha multiplies only linear colours,
/// since an opaque material shows the colour of clear texels too.
Image pixelsOf(StoredImage stored, PortablePicture::Content content, bool isLinear) {
  const bool isColor = content == PortablePicture::Content::kColors;
  if (!isColor) stored = {std::move(stored.image), false, stored.isPremultiplied};
  const Image colors = stored.linearColors();
  const std::optional<size_t> alpha = stored.image.findChannel("A");
  std::vector<std::string> names = {"R", "G", "B", "A"};
  names.resize(alpha ? 4 : 3);
  Image pixels(colors.width(), colors.height(), names);
  for (int y = 0; y < pixels.height(); ++y) {
    for (int x = 0; x < pixels.width(); ++x) {
      const std::span<float> pixel = pixels.pixel(x, y);
      if (alpha) pixel[3] = stored.image.pixel(x, y)[*alpha];
      const float cover = isLinear && alpha && pixel[3] > 0 ? pixel[3] : 1;
      for (int c = 0; c < 3; ++c) {
        const float value = colors.pixel(x, y)[c];
        pixel[c] = isColor && !isLinear ? SrgbTable::get().encode(value) : value * cover;
      }
    }
  }
  return pixels;
}

/// Floats go into an OpenEXR, and integers into a PNG.
std::string storedAs(const Image& pixels, const OIIO::TypeDesc& type) {
  const bool holdsFloats = type.is_floating_point();
  OIIO::ImageSpec spec(pixels.width(), pixels.height(), int(pixels.channels()), type);
  spec.attribute("oiio:UnassociatedAlpha", int{!holdsFloats});
  spec.attribute("DateTime", "1970:01:01 00:00:00");
  const std::string bytes = encodeInMemory(
      holdsFloats ? "exr" : "png", [&](OIIO::ImageOutput& output, const std::string& name) {
        return output.open(name, spec) &&
               output.write_image(OIIO::TypeFloat, pixels.samples().data());
      });
  return holdsFloats ? bytes : withoutTags(bytes).value();
}

}  // namespace

std::string encodeDataPng(const Image& image, int bits) {
  return storedAs(image, bits > 8 ? OIIO::TypeUInt16 : OIIO::TypeUInt8);
}

PortablePicture::PortablePicture(const InputFile& file, Content content, bool mayHoldFloats) {
  const OpenImage input(file);
  // Where the stored pixels will do, they are not compressed again.
  if (!input.isTurned() && (!input.profile() || content == Content::kData)) {
    if (std::optional<std::string> bare = withoutTags(file.readBytes())) {
      bytes = std::move(*bare);
      extension = input.formatName() == "png" ? "png" : "jpg";
      return;
    }
  }
  const OIIO::TypeDesc own = input.spec().format;
  const bool holdsFloats = mayHoldFloats && own.is_floating_point();
  bytes =
      storedAs(pixelsOf(readImage(file), content, holdsFloats), holdsFloats      ? OIIO::TypeFloat
                                                                : own.size() > 1 ? OIIO::TypeUInt16
                                                                                 : OIIO::TypeUInt8);
  extension = holdsFloats ? "exr" : "png";
}

}  // namespace cevian
