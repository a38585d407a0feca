#include "renderer/io/output_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <climits>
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

std::filesystem::path numberedPath(const std::filesystem::path& pattern, int number, int count) {
  std::string name = pattern.filename();
  for (size_t start = name.find('%'); start != std::string::npos;
       start = name.find('%', start + 1)) {
    const size_t end = name.find_first_not_of("0123456789", start + 1);
    if (end == std::string::npos || name[end] != 'd' || end - start > 3) continue;
    const int width = std::stoi("0" + name.substr(start + 1, end - start - 1));
    return pattern.parent_path() /
           name.replace(start, end + 1 - start, fmt::format("{:0{}}", number, width));
  }
  const size_t width = std::max<size_t>(3, std::to_string(count - 1).size());
  return pattern.parent_path() / fmt::format("{}_{:0{}}{}", pattern.stem().string(), number, width,
                                             pattern.extension().string());
}

bool hasNumberPattern(const std::filesystem::path& path) {
  return numberedPath(path, 0, 1) == numberedPath(path, 0, INT_MAX);
}

}  // namespace cevian
