#include <fmt/format.h>

#include <fstream>
#include <utility>

#include "renderer/io/bytes.h"
#include "renderer/io/image/open_image.h"
#include "renderer/io/image/page.h"

namespace cevian {
namespace {

double widened(const OIIO::TypeDesc& type, const char* bytes) {
  constexpr std::endian kOrder = std::endian::native;
  if (type == OIIO::TypeUInt32) return loadNumber<uint32_t>(bytes, kOrder) / double(UINT32_MAX);
  if (type == OIIO::TypeInt32) return loadNumber<int32_t>(bytes, kOrder) / double(INT32_MAX);
  if (type.basetype == OIIO::TypeDesc::DOUBLE) return loadNumber<double>(bytes, kOrder);
  alignas(8) char aligned[8];
  std::memcpy(aligned, bytes, type.size());
  float value = 0;
  OIIO::convert_pixel_values(type, aligned, OIIO::TypeFloat, &value);
  return value;
}

class ImagePages final : public PageReader {
 public:
  explicit ImagePages(const InputFile& file) : image_(file, OpenImage::Window::kData) {
    if (image_.isAnimatedPng())
      image_.fail("it is an animated PNG, of which only the first frame could be read");
    const std::string description = image_.spec().get_string_attribute("ImageDescription");
    if (description.starts_with("Cevian volume")) placement_ = description;
  }

  std::string placement() const override { return placement_; }

  std::optional<Page> next() override {
    if (std::exchange(hasBegun_, true) && !image_.seekNext()) return std::nullopt;
    const OIIO::ImageSpec& spec = image_.spec();
    const bool hasWindows = image_.formatName() == "openexr";
    const bool isEncoded = !spec.format.is_floating_point() && !hasWindows;
    Page page = {name(),
                 hasWindows ? spec.full_width : spec.width,
                 hasWindows ? spec.full_height : spec.height,
                 hasWindows ? int64_t{spec.x} - spec.full_x : 0,
                 hasWindows ? int64_t{spec.y} - spec.full_y : 0,
                 spec.width,
                 spec.height,
                 channelNamesOf(spec, isEncoded),
                 isEncoded,
                 isPremultiplied(spec, image_.formatName())};
    page.profile = image_.profile();
    const auto allAre = [&](std::initializer_list<OIIO::TypeDesc> types) {
      for (int c = 0; c < spec.nchannels; ++c) {
        if (std::ranges::count(types, spec.channelformat(c)) == 0) return false;
      }
      return true;
    };
    if (allAre({OIIO::TypeUInt8})) {
      page.samples = read<uint8_t>();
    } else if (allAre({OIIO::TypeUInt16})) {
      page.samples = read<uint16_t>();
    } else if (allAre({OIIO::TypeHalf, OIIO::TypeFloat})) {
      page.samples = read<float>();
    } else {
      page.samples = readWide();
    }
    return page;
  }

 private:
  std::string name() const {
    const std::string format = image_.formatName(),
                      own = image_.spec().get_string_attribute("name");
    std::string text = fmt::format("{} {}",
                                   format == "openexr" ? "part"
                                   : format == "tiff"  ? "page"
                                                       : "frame",
                                   image_.subimage() + 1);
    if (!own.empty()) text += " " + inQuotes(own);
    return image_.level() > 0 ? fmt::format("{}, mipmap level {}", text, image_.level()) : text;
  }

  template <class Sample>
  std::vector<Sample> read() {
    std::vector<Sample> samples(image_.spec().image_pixels() * image_.spec().nchannels);
    image_.read(OIIO::TypeDesc(OIIO::BaseTypeFromC<Sample>::value), samples.data());
    return samples;
  }

  /// The library converts by way of single precision, so wider samples are read as they are stored.
  std::vector<double> readWide() {
    const OIIO::ImageSpec& spec = image_.spec();
    std::vector<char> bytes(spec.image_bytes(/*native=*/true));
    image_.read(OIIO::TypeUnknown, bytes.data());
    std::vector<double> samples(spec.image_pixels() * spec.nchannels);
    const char* from = bytes.data();
    for (size_t i = 0; i < samples.size(); ++i) {
      const OIIO::TypeDesc type = spec.channelformat(int(i % spec.nchannels));
      samples[i] = widened(type, from);
      from += type.size();
    }
    return samples;
  }

  OpenImage image_;
  std::string placement_;
  bool hasBegun_ = false;
};

class OnePage final : public PageReader {
 public:
  explicit OnePage(Page page) : page_(std::move(page)) {}
  std::optional<Page> next() override { return std::exchange(page_, std::nullopt); }

 private:
  std::optional<Page> page_;
};

}  // namespace

std::unique_ptr<PageReader> readPages(const InputFile& file) {
  return std::make_unique<ImagePages>(file);
}

std::unique_ptr<PageReader> pagesOf(const Image& image) {
  Page page = Page::ofFloats("part 1", image.width(), image.height(), image.channelNames());
  page.isPremultiplied = true;
  std::ranges::copy(image.samples(), page.floats().begin());
  return std::make_unique<OnePage>(std::move(page));
}

bool seemsToBePicture(const std::filesystem::path& path) {
  std::string start(kSignatureBytes, '\0');
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  if (const std::string format = formatBySignature(start); !format.empty()) return format != "ktx2";
  const std::string extension = extensionOf(path);
  if (extension.empty()) return false;
  // The list has the form "tiff:tif,tiff;jpeg:jpg,jpeg".
  const std::string_view list = OIIO::get_string_attribute("extension_list");
  for (const std::string& format : OIIO::Strutil::splits(list, ";")) {
    const std::vector<std::string> known =
        OIIO::Strutil::splits(format.substr(format.find(':') + 1), ",");
    if (std::ranges::count(known, extension.substr(1)) > 0) return true;
  }
  return false;
}

}  // namespace cevian
