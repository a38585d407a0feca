#include "renderer/image/image_file.h"

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <cmath>

#include "renderer/files/digest.h"
#include "renderer/files/output_file.h"
#include "renderer/image/float_spec.h"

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
  if (found == formats.end()) {
    throw InputError("cannot write '" + path.string() +
                     "': end the name in .png, .exr, .jpg or .tif");
  }
  return *found;
}

/// Formats name their plain channels differently, or not at all.
std::vector<std::string> channelNamesOf(const OIIO::ImageSpec& spec, bool isEncoded) {
  const std::vector<std::vector<std::string>> plain = {
      {"Y"}, {"Y", "A"}, {"R", "G", "B"}, {"R", "G", "B", "A"}};
  return isEncoded && spec.nchannels <= 4 ? plain[spec.nchannels - 1] : spec.channelnames;
}

/// By a table, which has every level of 8 or 16 bits.
float decoded(float encoded) {
  constexpr int kTop = 65535;
  static const std::vector<float> levels = [] {
    std::vector<float> all(kTop + 1);
    for (int level = 0; level <= kTop; ++level)
      all[level] = float(srgbToLinear(double(level) / kTop));
    return all;
  }();
  const float level = std::clamp(encoded, 0.0F, 1.0F) * kTop;
  return levels[(int(2 * level) + 1) / 2];
}

unsigned char toByte(double value) {
  return static_cast<unsigned char>(value > 0 ? std::min(value, 1.0) * 255 + 0.5 : 0);
}

std::vector<unsigned char> encodeForViewing(const Image& image,
                                            std::optional<size_t> alphaChannel) {
  std::vector<unsigned char> bytes;
  bytes.reserve(size_t{4} * image.width() * image.height());
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const double alpha = alphaChannel ? image.pixel(x, y)[*alphaChannel] : 1;
      const Color color = alpha > 0 ? image.color(x, y) / alpha : Color{};
      for (int c = 0; c < 3; ++c) bytes.push_back(toByte(linearToSrgb(color[c])));
      if (alphaChannel) bytes.push_back(toByte(alpha));
    }
  }
  return bytes;
}

/// Returns the cause of a failure, or nothing.
std::optional<std::string> write(const Image& image, const Format& format, const std::string& path,
                                 OIIO::Filesystem::IOProxy* proxy) {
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
  const auto output = OIIO::ImageOutput::create(format.writer);
  if (!output) return OIIO::geterror();
  if (proxy != nullptr) output->set_ioproxy(proxy);
  if (output->open(path, spec) && output->write_image(spec.format, samples) && output->close()) {
    return std::nullopt;
  }
  return output->geterror();
}

}  // namespace

Image StoredImage::linearColors() const {
  const auto channel = [&](const char* name, size_t index) {
    return image.findChannel(name).value_or(image.channels() >= 3 ? index : 0);
  };
  const size_t red = channel("R", 0), green = channel("G", 1), blue = channel("B", 2);
  Image colors(image.width(), image.height(), {"R", "G", "B"});
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const std::span<const float> pixel = image.pixel(x, y);
      const auto linear = [&](size_t c) { return isEncoded ? decoded(pixel[c]) : pixel[c]; };
      colors.setColor(x, y, {linear(red), linear(green), linear(blue)});
    }
  }
  return colors;
}

StoredImage readImage(const InputFile& file) {
  file.requireReadable();
  const auto failure = [&](const std::string& cause) {
    return InputError(file.mention, "cannot read '" + file.path.string() +
                                        "' as an image: " + cause.substr(0, cause.find('\n')));
  };
  OIIO::ImageSpec wishes;
  wishes.attribute("oiio:UnassociatedAlpha", 1);
  const auto input = OIIO::ImageInput::open(file.path.string(), &wishes);
  if (!input) throw failure(OIIO::geterror());
  const OIIO::ImageSpec spec = input->spec();
  if (std::min({spec.width, spec.height, spec.nchannels}) < 1 || spec.depth > 1 || spec.deep) {
    throw failure("it is not a flat picture");
  }
  requireImageSize(spec.width, spec.height, file.at());
  const bool isEncoded = !spec.format.is_floating_point();
  Image image(spec.width, spec.height, channelNamesOf(spec, isEncoded));
  if (!input->read_image(0, 0, 0, spec.nchannels, OIIO::TypeFloat, image.samples().data()) ||
      input->has_error()) {
    throw failure(input->geterror());
  }
  InputDigest::note(std::as_bytes(image.samples()));
  return {std::move(image), isEncoded};
}

bool isImagePath(const fs::path& path) {
  static const std::vector<std::string> extensions = {".png", ".exr",  ".jpg", ".jpeg",
                                                      ".tif", ".tiff", ".hdr", ".tga",
                                                      ".bmp", ".ppm",  ".pfm", ".webp"};
  return std::ranges::count(extensions, extensionOf(path)) > 0;
}

bool holdsData(const fs::path& path) {
  return formatFor(path).holdsData;
}

void requireImageWritable(const fs::path& path) {
  formatFor(path);
  requireWritable(path);
}

void writeImage(const Image& image, const fs::path& path) {
  const Format& format = formatFor(path);
  OutputFile file(path);
  if (const auto cause = write(image, format, file.temporaryPath(), nullptr)) file.fail(*cause);
  file.commit();
}

std::string encodePng(const Image& image) {
  std::vector<unsigned char> bytes;
  OIIO::Filesystem::IOVecOutput memory(bytes);
  if (const auto cause = write(image, formatFor("memory.png"), "memory.png", &memory)) {
    throw std::runtime_error(*cause);
  }
  return {bytes.begin(), bytes.end()};
}

}  // namespace cevian
