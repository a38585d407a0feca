#include "renderer/io/output_file.h"

#include <cerrno>
#include <cstring>
#include <string>

namespace cevian {

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)),
      temporary_(Transaction::stage(path_)),
      stream_(temporary_, std::ios::binary) {}

OutputFile::~OutputFile() {
  if (!isFinished_) Transaction::discard(temporary_);
}

void OutputFile::write(std::string_view bytes) {
  if (!stream_.write(bytes.data(), std::ssize(bytes))) fail(std::strerror(errno));
}

void OutputFile::finish() {
  stream_.close();
  if (!stream_) fail(std::strerror(errno));
  Transaction::finish(temporary_);
  isFinished_ = true;
}

void OutputFile::requireRoomLeft() const {
  const uintmax_t size = std::filesystem::file_size(temporary_);
  if (!(std::ofstream(temporary_, std::ios::app) << std::string(4096, ' ') << std::flush))
    fail(std::strerror(errno));
  std::filesystem::resize_file(temporary_, size);
}

void writeText(std::string_view text, const std::filesystem::path& path) {
  OutputFile file(path);
  file.write(text);
  file.finish();
}

}  // namespace cevian
