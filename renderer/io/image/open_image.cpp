#include "renderer/io/image/open_image.h"

#include <OpenImageIO/tiffutils.h>

#include <cstring>
#include <fstream>
#include <map>
#include "renderer/io/bytes.h"
#include "renderer/io/image/image.h"

namespace cevian {
namespace {

/// Exif's orientations 5 to 8 exchange rows and columns.
constexpr int kFirstTransposed = 5;

}  // namespace

std::vector<std::string> channelNamesOf(const OIIO::ImageSpec& spec, bool isEncoded) {
  const bool hasAlpha = spec.alpha_channel > 0;
  const std::vector<std::vector<std::string>> plain = {
      {"Y"}, {"Y", hasAlpha ? "A" : "C2"}, {"R", "G", "B"}, {"R", "G", "B", hasAlpha ? "A" : "C4"}};
  return isEncoded && spec.nchannels <= 4 ? plain[spec.nchannels - 1] : spec.channelnames;
}

OpenImage::OpenImage(InputFile file, Window window) : file_(std::move(file)), window_(window) {
  file_.requireReadable();
  open();
  takeSpec();
}

bool OpenImage::seekNext() {
  // Seeking can leave an error behind even where the file has simply ended.
  const auto seek = [&](int subimage, int level) {
    const bool isThere = input_->seek_subimage(subimage, level) &&
                         input_->current_subimage() == subimage &&
                         input_->current_miplevel() == level;
    input_->geterror();
    if (isThere) std::tie(subimage_, level_) = std::pair(subimage, level);
    return isThere;
  };
  if (!seek(subimage_, level_ + 1) && !seek(subimage_ + 1, 0)) return false;
  takeSpec();
  return true;
}

void OpenImage::takeSpec() {
  spec_ = input_->spec();
  requireWithinLimits();
  mendChannels();
  if (spec_.image_pixels() * spec_.nchannels > 1 << 26) requireLastRow();
  if (formatName() != "openexr") return takeTags();
  if (window_ == Window::kData) return;
  spec_.set_roi(spec_.roi_full());
  requireWithinLimits();
}

void OpenImage::takeTags() {
  if (file_.ignoresTags) return;
  const OIIO::ParamValue* icc = spec_.find_attribute("ICCProfile");
  profile_ = icc == nullptr ? nullptr
                            : ColorProfile::ofIcc(
                                  {static_cast<const char*>(icc->data()), size_t(icc->datasize())},
                                  spec_.nchannels < 3, !spec_.format.is_floating_point());
  if (formatName() == "png" || formatName() == "webp") takeChunks();
  // HEIF's decoder has turned the picture already.
  const int tag = formatName() == "heif" ? 1 : spec_.get_int_attribute("Orientation", 1);
  orientation_ = tag >= 1 && tag <= 8 ? tag : 1;
  if (spec_.find_attribute("Orientation") != nullptr) spec_.attribute("Orientation", 1);
  if (orientation_ < kFirstTransposed) return;
  std::swap(spec_.width, spec_.height);
  std::swap(spec_.full_width, spec_.full_height);
  spec_.erase_attribute("Exif:Pixel[XY]Dimension");
}

/// The library passes over these tags, or gives only some of them.
void OpenImage::takeChunks() {
  const std::string bytes = file_.readBytes();
  std::map<std::string_view, std::string_view> tags = chunksOf(bytes);
  isAnimatedPng_ = tags.contains("acTL");
  for (const std::string_view exif : {tags["eXIf"], tags["EXIF"]}) {
    if (exif.size() > sizeof(TIFFHeader)) OIIO::decode_exif(exif, spec_);
  }
  if (tags.contains("ICCP")) profile_ = ColorProfile::ofIcc(std::string(tags["ICCP"]), false, true);
  if (profile_ || spec_.find_attribute("ICCProfile") != nullptr || tags.contains("sRGB")) return;
  const auto number = [&](std::string_view tag, size_t index) {
    return loadNumber<uint32_t>(&tags[tag][4 * index], std::endian::big) / 1e5;
  };
  std::optional<std::array<double, 8>> chromaticities;
  if (tags["cHRM"].size() == 32) {
    chromaticities.emplace();
    for (size_t i = 0; i < 8; ++i) (*chromaticities)[i] = number("cHRM", i);
  }
  profile_ = ColorProfile::ofPng(
      tags["gAMA"].size() == 4 ? std::optional(number("gAMA", 0)) : std::nullopt, chromaticities,
      spec_.nchannels < 3);
}

void OpenImage::requireWithinLimits() const {
  if (spec_.deep) fail("it is a deep image, which Cevian can neither read nor compare");
  if (std::min({spec_.width, spec_.height, spec_.nchannels}) < 1 || spec_.depth > 1)
    fail("it is not a flat picture");
  if (spec_.format.basetype < OIIO::TypeDesc::UINT8 ||
      spec_.format.basetype > OIIO::TypeDesc::DOUBLE || spec_.format.basevalues() != 1)
    fail("its samples are not numbers");
  constexpr int kFarthestOrigin = 1 << 30;  // So that the far edge still fits an int.
  if (std::min(spec_.x, spec_.y) < -kFarthestOrigin ||
      std::max(spec_.x, spec_.y) > kFarthestOrigin ||
      std::min(spec_.tile_width, spec_.tile_height) < 0)
    fail("its header gives an impossible place or tile size");
  requireImageSize(spec_.width, spec_.height, file_.at());
  const double samples = double(spec_.image_pixels()) * spec_.nchannels;
  requireAtMost(samples, kMostImageSamples, "samples in all channels", file_.at());
}

/// Decoders do not all describe their channels truly: the one for GIF puts alpha past the last.
void OpenImage::mendChannels() {
  const auto count = size_t(spec_.nchannels);
  if (spec_.channelnames.size() != count) spec_.default_channel_names();
  if (spec_.channelformats.size() != count) spec_.channelformats.clear();
  if (spec_.alpha_channel < -1 || spec_.alpha_channel >= spec_.nchannels)
    spec_.alpha_channel = spec_.channelindex("A");
  if (spec_.z_channel < -1 || spec_.z_channel >= spec_.nchannels) spec_.z_channel = -1;
}

void OpenImage::open() {
  open(true);
  // Only some versions of the library can leave a WebP's colours without alpha in them.
  if (formatName() == "webp") open(false);
}

void OpenImage::open(bool keepsAlphaApart) {
  OIIO::ImageSpec wishes;
  wishes.attribute("oiio:UnassociatedAlpha", int{keepsAlphaApart});
  std::string start(kSignatureBytes, '\0');
  if (file_.contents) {
    file_.contents->copy(start.data(), start.size());
  } else {
    std::ifstream(file_.path, std::ios::binary).read(start.data(), std::ssize(start));
  }
  const std::string format = formatBySignature(start);
  if (format == "ktx2") fail("Cevian has no decoder for KTX2; export the textures as PNG or JPEG");
  input_.reset();
  if (!file_.contents) {
    input_ = OIIO::ImageInput::open(file_.path.string(), &wishes);
    if (!input_) fail(OIIO::geterror());
    return;
  }
  // The proxy only reads the bytes, in spite of the type of its argument.
  memory_ = std::make_unique<OIIO::Filesystem::IOMemReader>(
      const_cast<char*>(file_.contents->data()), file_.contents->size());
  if (format.empty()) fail("it is not a PNG, a JPEG or a WebP");
  input_ = OIIO::ImageInput::create(format);
  if (!input_) fail(OIIO::geterror());
  if (!input_->set_ioproxy(memory_.get()) || !input_->open(file_.path.string(), spec_, wishes))
    fail(input_->geterror());
}

/// Reads the last row first, so that a header which claims more than the file holds costs no
/// memory.
void OpenImage::requireLastRow() {
  const int height = std::max(spec_.tile_height, 1),
            top = spec_.y + (spec_.height - 1) / height * height;
  requireAtMost(double(spec_.tile_bytes()), 1 << 30, "bytes in a tile", file_.at());
  std::vector<char> bytes(std::max(spec_.tile_bytes(), spec_.scanline_bytes()));
  const bool isThere = spec_.tile_width > 0
                           ? input_->read_tile(spec_.x, top, 0, spec_.format, bytes.data())
                           : input_->read_scanline(top, 0, spec_.format, bytes.data());
  if (!isThere || input_->has_error()) fail("the file ends before all that its header announces");
  open();
  input_->seek_subimage(subimage_, level_);
}

void OpenImage::read(const OIIO::TypeDesc& type, void* first, OIIO::stride_t pixelStep,
                     OIIO::stride_t rowStep) {
  const OIIO::ROI shown = spec_.roi(), stored = input_->spec().roi();
  if (stored.nchannels() != shown.nchannels())
    fail("its number of channels changes while it is read");
  const size_t size =
      type == OIIO::TypeUnknown ? spec_.pixel_bytes(true) : type.size() * spec_.nchannels;
  if (shown == stored && !isTurned()) return readStored(type, first, pixelStep, rowStep);
  if (pixelStep == OIIO::AutoStride) pixelStep = OIIO::stride_t(size);
  if (rowStep == OIIO::AutoStride) rowStep = pixelStep * spec_.width;
  if (isTurned()) {
    // The stored rows are laid down from another corner, and perhaps as columns.
    auto* corner = static_cast<char*>(first);
    if (orientation_ % 4 >= 2) {
      corner += pixelStep * (spec_.width - 1);
      pixelStep = -pixelStep;
    }
    if ((orientation_ - 1) % 4 >= 2) {
      corner += rowStep * (spec_.height - 1);
      rowStep = -rowStep;
    }
    if (orientation_ >= kFirstTransposed) std::swap(pixelStep, rowStep);
    return readStored(type, corner, pixelStep, rowStep);
  }

  std::vector<char> pixels(stored.npixels() * size);
  readStored(type, pixels.data(), OIIO::AutoStride, OIIO::AutoStride);
  for (int y = shown.ybegin; y < shown.yend; ++y) {
    char* to = static_cast<char*>(first) + (y - shown.ybegin) * rowStep;
    for (int x = shown.xbegin; x < shown.xend; ++x, to += pixelStep) {
      if (stored.contains(x, y)) {
        const size_t index = size_t(y - stored.ybegin) * stored.width() + (x - stored.xbegin);
        std::memcpy(to, &pixels[index * size], size);
      } else {
        std::memset(to, 0, size);
      }
    }
  }
}

void OpenImage::readStored(const OIIO::TypeDesc& type, void* first, OIIO::stride_t pixelStep,
                           OIIO::stride_t rowStep) {
  const auto require = [&](bool isRead) {
    if (!isRead || input_->has_error()) fail(input_->geterror());
  };
  const OIIO::ImageSpec stored = input_->spec_dimensions(subimage_, level_);
  if (stored.format != OIIO::TypeHalf || stored.tile_width > 0 || stored.depth > 1 ||
      rowStep == OIIO::AutoStride) {
    return require(
        input_->read_image(subimage_, level_, 0, spec_.nchannels, type, first, pixelStep, rowStep));
  }
  // The library would widen halves through a buffer of 64 MB. No block of OpenEXR has more rows.
  constexpr int kRowsAtOnce = 256;
  for (int row = 0; row < stored.height; row += kRowsAtOnce) {
    const int end = std::min(row + kRowsAtOnce, stored.height);
    require(input_->read_scanlines(subimage_, level_, stored.y + row, stored.y + end, stored.z, 0,
                                   spec_.nchannels, type, static_cast<char*>(first) + row * rowStep,
                                   pixelStep, rowStep));
  }
}

void OpenImage::fail(const std::string& cause) const {
  throw InputError(file_.mention, "cannot read '" + file_.path.string() +
                                      "' as an image: " + cause.substr(0, cause.find('\n')));
}

}  // namespace cevian
