#include "renderer/io/image/image_file.h"

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <cmath>

#include "interp/math/batch.h"
#include "renderer/io/digest.h"
#include "renderer/io/image/image_sink.h"
#include "renderer/io/image/open_image.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

struct Format {
  std::string extension, writer;
  bool holdsData, holdsAlpha;
};

const Format& formatFor(const fs::path& path) {
  static const std::vector<Format> formats = {
      {".png", "png", false, true},   {".exr", "openexr", true, true},
      {".jpg", "jpeg", false, false}, {".jpeg", "jpeg", false, false},
      {".tif", "tiff", true, true},   {".tiff", "tiff", true, true}};
  const auto found = std::ranges::find(formats, extensionOf(path), &Format::extension);
  if (found == formats.end()) failToWrite(path, "end the name in .png, .exr, .jpg or .tif");
  return *found;
}

void divideColorsByAlpha(Image& image) {
  const std::optional<size_t> alpha = image.findChannel("A");
  if (!alpha) return;
  for (size_t first = 0; first < image.samples().size(); first += image.channels()) {
    float* pixel = &image.samples()[first];
    for (size_t c = 0; c < std::min<size_t>(*alpha, 3) && pixel[*alpha] > 0; ++c)
      pixel[c] = std::min(1.0F, pixel[c] / pixel[*alpha]);
  }
}

unsigned char toByte(double value) {
  return static_cast<unsigned char>(value > 0 ? std::min(value, 1.0) * 255 + 0.5 : 0);
}

std::vector<unsigned char> encodeForViewing(const Image& image,
                                            std::optional<size_t> alphaChannel) {
  const size_t rowSize = size_t(image.width()) * (alphaChannel ? 4 : 3);
  std::vector<unsigned char> bytes(rowSize * image.height());
  forEachChunk(image.height(), 1, [&](size_t y, size_t /*end*/) {
    unsigned char* next = &bytes[y * rowSize];
    for (int x = 0; x < image.width(); ++x) {
      const double alpha = alphaChannel ? image.pixel(x, int(y))[*alphaChannel] : 1;
      const Color color = alpha > 0 ? image.color(x, int(y)) / alpha : Color{};
      for (int c = 0; c < 3; ++c) *next++ = toByte(linearToSrgb(color[c]));
      if (alphaChannel) *next++ = toByte(alpha);
    }
  });
  return bytes;
}

bool write(const Image& image, const Format& format, OIIO::ImageOutput& output,
           const std::string& path) {
  const std::optional<size_t> alpha = format.holdsAlpha ? image.findChannel("A") : std::nullopt;
  OIIO::ImageSpec spec(image.width(), image.height(), alpha ? 4 : 3, OIIO::TypeDesc::UINT8);
  std::vector<unsigned char> bytes;
  const void* samples = image.samples().data();
  if (format.holdsData) {
    spec = floatSpecOf(image);
  } else {
    bytes = encodeForViewing(image, alpha);
    samples = bytes.data();
    spec.attribute("oiio:ColorSpace", "sRGB");
    spec.attribute("oiio:UnassociatedAlpha", 1);
    if (format.writer == "jpeg") {
      spec.attribute("compression", "jpeg:93");
      spec.attribute("jpeg:subsampling", "4:4:4");
    }
  }
  return output.open(path, spec) && output.write_image(spec.format, samples);
}

}  // namespace

Image StoredImage::linearColors() && {
  const auto channel = [&](const char* name, size_t index) {
    return image.findChannel(name).value_or(image.channels() >= 3 ? index : 0);
  };
  const size_t red = channel("R", 0), green = channel("G", 1), blue = channel("B", 2);
  const std::optional<size_t> alpha = image.findChannel("A");
  const SrgbTable& srgb = SrgbTable::get();
  // Most of the time for a large picture goes to fresh memory, so its own is used if that fits.
  const std::vector<std::string> names = {"R", "G", "B"};
  std::optional<Image> other;
  Image& colors =
      image.channelNames() == names ? image : other.emplace(image.width(), image.height(), names);
  forEachChunk(image.height(), 1, [&](size_t row, size_t /*end*/) {
    const int y = int(row);
    for (int x = 0; x < image.width(); ++x) {
      const std::span<const float> pixel = image.pixel(x, y);
      const float cover = isPremultiplied && alpha && pixel[*alpha] > 0 ? pixel[*alpha] : 1;
      const auto linear = [&](size_t c) {
        return isEncoded && !profile ? srgb.decode(std::min(1.0F, pixel[c])) : pixel[c] / cover;
      };
      colors.setColor(x, y, {linear(red), linear(green), linear(blue)});
    }
    if (!profile) return;
    const std::span samples(colors.pixel(0, y).data(), size_t{3} * image.width());
    profile->toLinear(samples);
    // What lies outside the gamut of sRGB is clipped, as a screen would.
    for (float& sample : samples) sample = std::clamp(sample, 0.0F, isEncoded ? 1 : HUGE_VALF);
  });
  return std::move(colors);
}

StoredImage readImage(const InputFile& file) {
  OpenImage input(file);
  const OIIO::ImageSpec& spec = input.spec();
  const bool isEncoded = !spec.format.is_floating_point();
  requireMemory(double(spec.image_pixels()) * (spec.nchannels + 3) * sizeof(float), "its pixels",
                file.at());
  Image image(spec.width, spec.height, channelNamesOf(spec, isEncoded));
  input.read(OIIO::TypeFloat, image.samples().data());
  InputDigest::note(std::as_bytes(image.samples()));
  if (input.profile()) InputDigest::note(std::as_bytes(std::span(input.profile()->icc())));
  const bool isMultiplied = isPremultiplied(spec, input.formatName());
  if (isEncoded && isMultiplied) divideColorsByAlpha(image);
  return {std::move(image), isEncoded, isMultiplied && !isEncoded, input.profile()};
}

bool holdsData(const fs::path& path) {
  return formatFor(path).holdsData;
}

void planImage(const fs::path& path) {
  formatFor(path);
  Transaction::planOutput(path);
}

void writeImage(const Image& image, const fs::path& path) {
  const Format& format = formatFor(path);
  ImageSink sink(path);
  sink.require(write(image, format, sink.writer(), sink.name()));
  sink.finish();
}

std::string encodePng(const Image& image) {
  return encodeInMemory("png", [&](OIIO::ImageOutput& output, const std::string& name) {
    return write(image, formatFor(name), output, name);
  });
}

}  // namespace cevian
