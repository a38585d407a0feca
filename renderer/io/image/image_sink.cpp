#include "renderer/io/image/image_sink.h"

#include "renderer/io/input_file.h"

namespace cevian {

ImageSink::ImageSink(const std::filesystem::path& path)
    : file_(path), writer_(OIIO::ImageOutput::create(extensionOf(path).substr(1))) {
  if (!writer_) file_.fail(OIIO::geterror());
  if (writer_->format_name() == std::string("jpeg")) require(writer_->set_ioproxy(&memory_));
}

void ImageSink::require(bool success) const {
  if (!success) file_.fail(writer_->geterror());
}

void ImageSink::finish() {
  require(writer_->close());
  file_.requireRoomLeft();
  file_.write({reinterpret_cast<const char*>(memory_.buffer().data()), memory_.buffer().size()});
  file_.finish();
}

std::string encodeInMemory(
    const std::string& extension,
    const std::function<bool(OIIO::ImageOutput&, const std::string&)>& write) {
  std::vector<unsigned char> bytes;
  OIIO::Filesystem::IOVecOutput memory(bytes);
  const auto output = OIIO::ImageOutput::create(extension);
  if (!output || !output->set_ioproxy(&memory) || !write(*output, "memory." + extension) ||
      !output->close())
    throw std::runtime_error(output ? output->geterror() : OIIO::geterror());
  return {bytes.begin(), bytes.end()};
}

}  // namespace cevian
