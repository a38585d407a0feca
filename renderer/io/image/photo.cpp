#include "renderer/io/image/photo.h"

#include <fmt/format.h>
#include <set>

#include "renderer/io/image/image_file.h"
#include "renderer/io/image/image_sink.h"
#include "renderer/io/image/open_image.h"

namespace cevian {

struct Photo::Tags {
  OIIO::ImageSpec spec;
  std::string formatName;
  ColorProfile::Pointer profile;
};

namespace {

using OIIO::TypeDesc;

PixelFormat pixelFormatOf(const OIIO::ImageSpec& spec, const std::string& formatName) {
  PixelFormat format = {.channels = spec.nchannels, .colors = spec.nchannels < 3 ? 1 : 3};
  if (spec.format == TypeDesc::UINT8) format.sample = PixelFormat::Sample::kByte;
  if (spec.format == TypeDesc::UINT16) format.sample = PixelFormat::Sample::kShort;
  if (spec.alpha_channel > 0) {
    format.alpha = spec.alpha_channel;
    format.colors = std::min(format.colors, spec.alpha_channel);
  }
  format.isSrgb = !spec.format.is_floating_point();
  format.isPremultiplied = isPremultiplied(spec, formatName);
  return format;
}

TypeDesc nearestDepth(const TypeDesc& own, const std::string& formatName) {
  if (formatName == "tiff") return own;
  if (formatName == "openexr") return own == TypeDesc::HALF ? own : TypeDesc(TypeDesc::FLOAT);
  if (formatName == "hdr") return TypeDesc::FLOAT;
  return (formatName == "png" || formatName == "pnm") && own.size() > 1 ? TypeDesc::UINT16
                                                                        : TypeDesc::UINT8;
}

/// The library's patterns are basic regular expressions, which have no "|".
void eraseTags(OIIO::ImageSpec& spec, std::initializer_list<const char*> patterns) {
  for (const char* pattern : patterns) spec.erase_attribute(pattern);
}

/// Drops the tags that tell of the old file's storage, and not of the picture.
OIIO::ImageSpec specFor(const OIIO::ImageOutput& output, OIIO::ImageSpec spec,
                        const std::string& oldFormat) {
  const std::string name = output.format_name();
  const bool wasFloat = spec.format.is_floating_point();
  spec.tile_width = spec.tile_height = 0;
  eraseTags(spec, {"thumbnail.*", "openexr:lineOrder", "openexr:.*mode", "openexr:chunkCount",
                   "oiio:subimages", "tiff:.*", "planarconfig", "targa:alpha_type"});
  if (name != oldFormat || spec.get_int_attribute("oiio:BitsPerSample", 8) < 8)
    eraseTags(spec, {"compression", "oiio:BitsPerSample"});
  if (name != oldFormat) {
    spec.set_format(nearestDepth(spec.format, name));
    if (spec.format.is_floating_point() != wasFloat)
      eraseTags(spec, {"ICCProfile.*", "oiio:ColorSpace", "oiio:Gamma"});
    if (name != "openexr") spec.x = spec.y = 0;
  }
  if (name != oldFormat || name == "targa")
    spec.attribute("oiio:UnassociatedAlpha", spec.format.is_floating_point() ? 0 : 1);
  if (name == "jpeg") {
    spec.attribute("compression", "jpeg:95");
    spec.attribute("jpeg:subsampling", "4:4:4");
  }
  if (spec.find_attribute("DateTime") == nullptr && name != "jpeg")
    spec.attribute("DateTime", "1970:01:01 00:00:00");
  if (output.supports("nchannels") == 0 || name == "png") {
    const int colors = spec.nchannels < 3 ? 1 : 3;
    const bool keepsAlpha = spec.alpha_channel == colors && output.supports("alpha") != 0;
    spec.nchannels = colors + (keepsAlpha ? 1 : 0);
    spec.channelnames.resize(spec.nchannels);
    spec.alpha_channel = keepsAlpha ? colors : -1;
  }
  return spec;
}

/// Puts the profile among the new file's tags. Returns it if the format cannot hold it.
const ColorProfile* passOn(const ColorProfile* profile, const OIIO::ImageSpec& old,
                           const std::string& format, OIIO::ImageSpec& spec) {
  if (profile == nullptr) return nullptr;
  eraseTags(spec, {"ICCProfile.*", "oiio:ColorSpace", "oiio:Gamma"});
  if ((format != "png" && format != "jpeg" && format != "tiff") ||
      spec.format.is_floating_point() != old.format.is_floating_point())
    return profile;
  spec.attribute("ICCProfile", TypeDesc(TypeDesc::UINT8, int(profile->icc().size())),
                 profile->icc().data());
  return nullptr;
}

/// The pixels come in the profile's numbers, and not multiplied by alpha.
void applyProfile(const ColorProfile& profile, const PixelFormat& from, const PixelFormat& to,
                  std::span<float> samples) {
  for (size_t first = 0; first < samples.size(); first += from.channels) {
    float* pixel = &samples[first];
    std::array<float, 3> color = {};
    for (int c = 0; c < 3; ++c) color[c] = pixel[std::min(c, from.colors - 1)];
    profile.toLinear(color);
    for (int c = 0; c < from.colors; ++c)
      pixel[c] = color[c] * (from.alpha ? pixel[*from.alpha] : 1);
    to.encode(pixel);
  }
}

}  // namespace

Photo::Photo(const InputFile& file) {
  OpenImage input(file);
  tags_ = std::make_unique<Tags>(Tags{input.spec(), input.formatName(), input.profile()});
  const OIIO::ImageSpec& spec = tags_->spec;
  const PixelFormat format = pixelFormatOf(spec, tags_->formatName);

  bytes_ = std::make_unique_for_overwrite<std::byte[]>(format.pixelBytes() * spec.image_pixels());
  const auto pixelStep = OIIO::stride_t(format.pixelBytes());
  input.read(format.sample == PixelFormat::Sample::kFloat ? TypeDesc(TypeDesc::FLOAT) : spec.format,
             bytes_.get(), pixelStep, pixelStep * spec.width);
  raster_ = {bytes_.get(), spec.width, spec.height, format};
}

Photo::~Photo() = default;

void Photo::writeAlike(const std::filesystem::path& path, const RowMaker& makeRows,
                       const Warn& warn) const {
  ImageSink sink(path);
  OIIO::ImageOutput& output = sink.writer();
  OIIO::ImageSpec spec = specFor(output, tags_->spec, tags_->formatName);
  const ColorProfile* lostProfile =
      passOn(tags_->profile.get(), tags_->spec, output.format_name(), spec);
  // The library would take such colours through 8 bits of linear light.
  if (spec.alpha_channel > 0 && output.format_name() == std::string("webp"))
    throw InputError("cannot write '" + path.string() + "' with alpha; use .png or .tif");
  if (spec.nchannels < raster_.format.channels) {
    warn(fmt::format("{} holds only {} of the {} channels; .tif and .exr hold all", path.string(),
                     spec.nchannels, raster_.format.channels));
  }
  sink.require(output.open(sink.name(), spec));
  const PixelFormat encoding = pixelFormatOf(spec, output.format_name());
  PixelFormat asStored = raster_.format;
  asStored.isPremultiplied = false;
  std::vector<float> converted;
  makeRows(lostProfile != nullptr ? asStored : encoding, [&](int firstRow, int rows,
                                                             std::span<const float> samples) {
    if (lostProfile != nullptr) {
      converted.assign(samples.begin(), samples.end());
      applyProfile(*lostProfile, asStored, encoding, converted);
      samples = converted;
    }
    const auto step = OIIO::stride_t(sizeof(float)) * raster_.format.channels;
    sink.require(output.write_scanlines(spec.y + firstRow, spec.y + firstRow + rows, 0,
                                        OIIO::TypeFloat, samples.data(), step, step * spec.width));
  });
  sink.finish();
}

void planPhoto(const std::filesystem::path& path) {
  static const std::set<std::string> further = {".hdr", ".tga", ".bmp", ".ppm", ".webp"};
  further.contains(extensionOf(path)) ? Transaction::planOutput(path) : planImage(path);
}

}  // namespace cevian
