#pragma once

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include "renderer/io/image/image.h"
#include "renderer/io/output_file.h"

namespace cevian {

/// How a format for data holds an image.
inline OIIO::ImageSpec floatSpecOf(const Image& image) {
  OIIO::ImageSpec spec(image.width(), image.height(), int(image.channels()), OIIO::TypeFloat);
  const std::optional<size_t> alpha = image.findChannel("A");
  spec.channelnames = image.channelNames();
  spec.alpha_channel = alpha ? int(*alpha) : -1;
  spec.attribute("compression", "zip:1");  // Floats gain little from more effort.
  // The library would stamp the time, and equal pictures should make equal files.
  spec.attribute("DateTime", "1970:01:01 00:00:00");
  return spec;
}

/// One of OpenImageIO's writers, for an OutputFile. It makes up for those that take a full disk
/// badly: some do not notice, and the one for JPEG ends the process.
class ImageSink {
 public:
  /// The path's extension picks the format.
  explicit ImageSink(const std::filesystem::path& path);

  OIIO::ImageOutput& writer() { return *writer_; }
  /// The name to give to writer().open(), which is that of a temporary file.
  std::string name() const { return file_.temporaryPath(); }
  /// Throws InputError with the writer's error.
  void require(bool success) const;
  void finish();

 private:
  OutputFile file_;
  OIIO::Filesystem::IOVecOutput memory_;
  std::unique_ptr<OIIO::ImageOutput> writer_;
};

/// Returns the bytes of a file with this extension. `write` opens the writer under the name that it
/// is given, and returns whether all went well.
std::string encodeInMemory(
    const std::string& extension,
    const std::function<bool(OIIO::ImageOutput&, const std::string&)>& write);

}  // namespace cevian
