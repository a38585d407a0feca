#pragma once

#include <filesystem>
#include <fstream>
#include <string_view>

#include "renderer/io/transaction.h"

namespace cevian {

/// One file of the job's Transaction. It is written under a temporary name, and is removed again
/// unless finish() is called. Faults throw InputError.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  const std::filesystem::path& path() const { return path_; }
  /// This is for libraries that open the file themselves.
  const std::filesystem::path& temporaryPath() const { return temporary_; }

  void write(std::string_view bytes);
  void finish();
  /// Throws if the disk is full, which a library that wrote the file may not have noticed.
  void requireRoomLeft() const;
  [[noreturn]] void fail(std::string_view cause) const { failToWrite(path_, cause); }

 private:
  std::filesystem::path path_, temporary_;
  std::ofstream stream_;
  bool isFinished_ = false;
};

void writeText(std::string_view text, const std::filesystem::path& path);

/// Puts the number where the file's name has "%d" or "%03d"; any other "%" is plain text. A name
/// with neither gets "_000" before its extension, as wide as `count` needs.
std::filesystem::path numberedPath(const std::filesystem::path& pattern, int number, int count);

/// Whether the file's name has a place for a number.
bool hasNumberPattern(const std::filesystem::path& path);

}  // namespace cevian
