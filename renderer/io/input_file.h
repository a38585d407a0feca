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
  /// A job may look at its own earlier output, which it may then replace.
  bool isEarlierOutput = false;
  /// glTF says that its pictures mean their stored pixels, whatever tags they have.
  bool ignoresTags = false;

  /// The file that `name` means when it is written at `mention`, perhaps on Windows: with
  /// backslashes, in another case, or by the full path that it had there. It counts as an input of
  /// the job, even if the job does not read it.
  static InputFile namedIn(const std::filesystem::path& folder, std::string name, Location mention);

  /// Notes the file as an input of the job. Throws InputError if it cannot be read, with a similar
  /// name from the same folder if there is one.
  void requireReadable() const;
  std::string readBytes() const;
  /// Reads UTF-8, UTF-16 or Windows-1252, and returns UTF-8 with "\n" after every line.
  std::string readText() const;
  Location at(int line = 0, int column = 0) const { return {path.string(), line, column}; }
};

/// Turns a file's bytes into UTF-8, with "\n" after every line. Throws InputError if they are not
/// text.
std::string decodeText(std::string bytes, const Location& file);

std::string lowerCase(std::string_view text);
/// Returns the extension in lower case, with its dot.
std::string extensionOf(const std::filesystem::path& path);

}  // namespace cevian
