// This folder holds files and text in general, tables and YAML. Each other kind of file has a
// folder below.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <memory>
#include "renderer/io/input_error.h"

namespace cevian {

/// A file to read, and where the user named it.
struct InputFile {
  std::filesystem::path path;
  Location mention = {};
  /// If set, these are its bytes, and `path` is only a name: as for a picture within a GLB file.
  std::shared_ptr<const std::string> contents = nullptr;

  /// The file that `name` means when it is written at `mention`, perhaps on Windows: with
  /// backslashes, in another case, or by the full path that it had there.
  static InputFile namedIn(const std::filesystem::path& folder, std::string name, Location mention);

  /// Throws InputError, with a similar name from the same folder if there is one.
  void requireReadable() const;
  std::string readBytes() const;
  /// Reads UTF-8, UTF-16 or Windows-1252, and returns UTF-8 with "\n" after every line.
  std::string readText() const;
  Location at(int line = 0, int column = 0) const { return {path.string(), line, column}; }
};

/// What readText() makes of these bytes of the file.
std::string decodeText(std::string bytes, const InputFile& file);

std::string lowerCase(std::string_view text);
/// Returns the extension in lower case, with its dot.
std::string extensionOf(const std::filesystem::path& path);

}  // namespace cevian
