#pragma once

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "renderer/io/image/color_profile.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// Enough of a file's start to tell its format by.
inline constexpr size_t kSignatureBytes = 16;

/// OpenImageIO's name for the format of a file that starts so, or "ktx2". It is empty for the rarer
/// formats, and for what is no picture.
std::string formatBySignature(std::string_view start);

/// The data of a PNG's or a WebP's chunks, by their type.
std::map<std::string_view, std::string_view> chunksOf(std::string_view bytes);

/// A PNG or a JPEG with only what its pixels are decoded from: no EXIF, text, thumbnail or colour
/// profile, and nothing after its end. Returns nothing for another format, or a damaged file.
std::optional<std::string> withoutTags(std::string_view bytes);

/// OpenEXR's colours always are, a TIFF or a Targa says so, and the library multiplies WebP's. We
/// ask for the other formats' as they are.
inline bool isPremultiplied(const OIIO::ImageSpec& spec, const std::string& formatName) {
  return formatName == "openexr" || formatName == "webp" ||
         (formatName == "targa" && spec.get_int_attribute("targa:alpha_type") == 4) ||
         (formatName == "tiff" && spec.get_int_attribute("oiio:UnassociatedAlpha") == 0);
}

/// Formats name their plain channels differently, or not at all. This gives them our names.
std::vector<std::string> channelNamesOf(const OIIO::ImageSpec& spec, bool isEncoded);

/// A picture that is open for reading, whatever its name says of its format. It is turned upright
/// as its orientation tag says, and its colours are as they are stored. Faults throw InputError.
class OpenImage {
 public:
  /// Which of its two rectangles an OpenEXR picture is taken to be.
  enum class Window { kDisplay, kData };

  explicit OpenImage(InputFile file, Window window = Window::kDisplay);

  /// Moves on to the next mipmap level, or else the next subimage. Returns false at the end.
  bool seekNext();
  int subimage() const { return subimage_; }
  int level() const { return level_; }

  const OIIO::ImageSpec& spec() const { return spec_; }
  std::string formatName() const { return input_->format_name(); }
  /// It is null where the colours mean what we assume.
  const ColorProfile::Pointer& profile() const { return profile_; }
  bool isTurned() const { return orientation_ > 1; }
  /// The library reads only the first frame of an animated PNG, and does not say that there are
  /// more.
  bool isAnimatedPng() const { return isAnimatedPng_; }

  /// Reads all channels. The steps are in bytes.
  void read(const OIIO::TypeDesc& type, void* first, OIIO::stride_t pixelStep = OIIO::AutoStride,
            OIIO::stride_t rowStep = OIIO::AutoStride);
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  void open();
  void open(bool keepsAlphaApart);
  void takeSpec();
  void takeTags();
  void takeChunks();
  void requireWithinLimits() const;
  void mendChannels();
  void requireLastRow();
  void readStored(const OIIO::TypeDesc& type, void* first, OIIO::stride_t pixelStep,
                  OIIO::stride_t rowStep);

  InputFile file_;
  Window window_;
  int subimage_ = 0, level_ = 0;
  std::unique_ptr<OIIO::Filesystem::IOMemReader> memory_;
  std::unique_ptr<OIIO::ImageInput> input_;
  OIIO::ImageSpec spec_;
  ColorProfile::Pointer profile_;
  int orientation_ = 1;  ///< Exif's number for how the stored pixels are to be turned.
  bool isAnimatedPng_ = false;
};

}  // namespace cevian
