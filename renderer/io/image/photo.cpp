#include "renderer/io/image/photo.h"

#include <fmt/format.h>
#include "renderer/io/image/image_file.h"
#include "renderer/io/image/image_sink.h"
#include "renderer/io/image/open_image.h"

namespace cevian {

struct Photo::Tags {
  OIIO::ImageSpec spec;
  std::string formatName;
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

}  // namespace

Photo::Photo(const InputFile& file) {
  OpenImage input(file);
  tags_ = std::make_unique<Tags>(Tags{input.spec(), input.formatName()});
  OIIO::ImageSpec& spec = tags_->spec;
  const PixelFormat format = pixelFormatOf(spec, tags_->formatName);

  // Exif's orientations 5 to 8 exchange rows and columns.
  const int orientation = std::clamp(spec.get_int_attribute("Orientation", 1), 0, 9) % 9;
  const bool isTransposed = orientation >= 5;
  if (isTransposed) {
    std::swap(spec.width, spec.height);
    std::swap(spec.full_width, spec.full_height);
  }
  if (orientation > 1) {
    spec.attribute("Orientation", 1);
    spec.erase_attribute("Exif:Pixel[XY]Dimension");
  }
  auto right = OIIO::stride_t(format.pixelBytes()), down = right * spec.width;
  bytes_ = std::make_unique_for_overwrite<std::byte[]>(down * spec.height);
  std::byte* first = bytes_.get();
  if (orientation % 4 >= 2) {
    first += right * (spec.width - 1);
    right = -right;
  }
  if (orientation > 0 && (orientation - 1) % 4 >= 2) {
    first += down * (spec.height - 1);
    down = -down;
  }
  if (isTransposed) std::swap(right, down);
  input.read(format.sample == PixelFormat::Sample::kFloat ? TypeDesc(TypeDesc::FLOAT) : spec.format,
             first, right, down);
  raster_ = {bytes_.get(), spec.width, spec.height, format};
}

Photo::~Photo() = default;

void Photo::writeAlike(const std::filesystem::path& path, const RowMaker& makeRows,
                       const Warn& warn) const {
  ImageSink sink(path);
  OIIO::ImageOutput& output = sink.writer();
  const OIIO::ImageSpec spec = specFor(output, tags_->spec, tags_->formatName);
  // The library would take such colours through 8 bits of linear light.
  if (spec.alpha_channel > 0 && output.format_name() == std::string("webp"))
    throw InputError("cannot write '" + path.string() + "' with alpha; use .png or .tif");
  if (spec.nchannels < raster_.format.channels) {
    warn(fmt::format("{} holds only {} of the {} channels; .tif and .exr hold all", path.string(),
                     spec.nchannels, raster_.format.channels));
  }
  sink.require(output.open(sink.name(), spec));
  makeRows(pixelFormatOf(spec, output.format_name()), [&](int firstRow, int rows,
                                                          std::span<const float> samples) {
    const auto step = OIIO::stride_t(sizeof(float)) * raster_.format.channels;
    sink.require(output.write_scanlines(spec.y + firstRow, spec.y + firstRow + rows, 0,
                                        OIIO::TypeFloat, samples.data(), step, step * spec.width));
  });
  sink.commit();
}

void requirePhotoWritable(const std::filesystem::path& path) {
  isImagePath(path) && extensionOf(path) != ".pfm" ? requireWritable(path)
                                                   : requireImageWritable(path);
}

}  // namespace cevian
