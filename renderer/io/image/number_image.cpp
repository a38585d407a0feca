#include "renderer/io/image/number_image.h"

#include "renderer/io/image/image_file.h"
#include "renderer/io/image/image_sink.h"

namespace cevian {

void writeNumbers(const Image& image, const std::filesystem::path& path) {
  if (holdsData(path)) return writeImage(image, path);
  // The writer for JPEG falls back on 8 bits, and must keep each channel at its full resolution.
  OIIO::ImageSpec spec(image.width(), image.height(), 3, OIIO::TypeUInt16);
  if (extensionOf(path) != ".png") spec.attribute("jpeg:subsampling", "4:4:4");
  ImageSink sink(path);
  sink.require(sink.writer().open(sink.name(), spec) &&
               sink.writer().write_image(OIIO::TypeFloat, image.samples().data()));
  sink.finish();
}

}  // namespace cevian
