#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string_view>
#include "renderer/io/interruption.h"

namespace cevian {

/// A file that appears whole or not at all: it is written under a temporary name, and commit()
/// renames it. Without that, the temporary file is removed. Faults throw InputError.
class OutputFile {
 public:
  /// Makes missing folders.
  explicit OutputFile(std::filesystem::path path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  const std::filesystem::path& path() const { return path_; }
  /// This is for libraries that open the file themselves.
  const std::filesystem::path& temporaryPath() const { return temporary_; }

  void write(std::string_view bytes);
  void commit();
  /// Throws if the disk is full, which a library that wrote the file may not have noticed.
  void requireRoomLeft() const;
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::filesystem::path path_, target_, temporary_;
  std::optional<RemovedOnSignal> removal_;
  std::ofstream stream_;
};

/// Throws InputError if an OutputFile could not be made at `path`. Leaves nothing behind.
void requireWritable(const std::filesystem::path& path);

void writeText(std::string_view text, const std::filesystem::path& path);

}  // namespace cevian
