#pragma once

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <memory>
#include "renderer/io/input_file.h"

namespace cevian {

/// OpenEXR's colours always are, a TIFF or a Targa says so, and the library multiplies WebP's. We
/// ask for the other formats' as they are.
inline bool isPremultiplied(const OIIO::ImageSpec& spec, const std::string& formatName) {
  return formatName == "openexr" || formatName == "webp" ||
         (formatName == "targa" && spec.get_int_attribute("targa:alpha_type") == 4) ||
         (formatName == "tiff" && spec.get_int_attribute("oiio:UnassociatedAlpha") == 0);
}

/// A picture that is open for reading, with its colours as they are stored. An OpenEXR picture is
/// its display window. Faults throw InputError.
class OpenImage {
 public:
  explicit OpenImage(InputFile file);

  const OIIO::ImageSpec& spec() const { return spec_; }
  std::string formatName() const { return input_->format_name(); }
  /// Reads all channels. The steps are in bytes.
  void read(const OIIO::TypeDesc& type, void* first, OIIO::stride_t pixelStep = OIIO::AutoStride,
            OIIO::stride_t rowStep = OIIO::AutoStride);

 private:
  void open();
  void requireWithinLimits() const;
  void mendChannels();
  void requireLastRow();
  void readStored(const OIIO::TypeDesc& type, void* first, OIIO::stride_t pixelStep,
                  OIIO::stride_t rowStep);
  [[noreturn]] void fail(const std::string& cause) const;

  InputFile file_;
  std::unique_ptr<OIIO::Filesystem::IOMemReader> memory_;
  std::unique_ptr<OIIO::ImageInput> input_;
  OIIO::ImageSpec spec_;
};

}  // namespace cevian
