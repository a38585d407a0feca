#include "renderer/io/input_file.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

#include "renderer/io/digest.h"
#include "renderer/io/transaction.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

std::string contentsOf(const InputFile& file) {
  if (file.contents) return *file.contents;
  file.requireReadable();
  std::ifstream stream(file.path, std::ios::binary);
  std::string bytes;
  std::error_code notRegular;
  if (const uintmax_t size = fs::file_size(file.path, notRegular); !notRegular)
    bytes.reserve(size + 1);
  for (char block[1 << 16]; stream.read(block, sizeof block) || stream.gcount() > 0;)
    bytes.append(block, stream.gcount());
  if (stream.bad())
    throw InputError(file.at(), std::string("reading failed: ") + std::strerror(errno));
  return bytes;
}

/// The existing path that differs at most in case.
std::optional<fs::path> inAnyCase(fs::path found, const fs::path& rest) {
  std::error_code ignored;
  for (const fs::path& step : rest) {
    std::vector<fs::path> matches = {found / step};
    if (!fs::exists(matches[0], ignored)) {
      matches.clear();
      for (const auto& entry : fs::directory_iterator(found.empty() ? "." : found, ignored)) {
        if (lowerCase(entry.path().filename().string()) == lowerCase(step.string()))
          matches.push_back(found / entry.path().filename());
      }
    }
    if (matches.size() != 1) return std::nullopt;
    found = matches[0];
  }
  return found;
}

fs::path pathMeantBy(const fs::path& folder, std::string name) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return folder / name;
  std::ranges::replace(name, '\\', '/');
  std::optional<fs::path> found = inAnyCase(folder, name);
  if (name.find(":/") == 1) {
    for (size_t slash = 2; !found && slash != name.npos; slash = name.find('/', slash + 1))
      found = inAnyCase(folder, name.substr(slash + 1));
  }
  return found.value_or(folder / name);
}

std::string similarFileHint(const fs::path& path) {
  std::vector<std::string> stems;
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator(path.has_parent_path() ? path.parent_path() : ".", ignored)) {
    if (entry.path().extension() == path.extension()) stems.push_back(entry.path().stem());
  }
  std::ranges::sort(stems);
  const std::string close = closeName(path.stem().string(), stems);
  return close.empty() ? ""
                       : "; the nearest name there is '" + close + path.extension().string() + "'";
}

}  // namespace

InputFile InputFile::namedIn(const fs::path& folder, std::string name, Location mention) {
  InputFile file = {pathMeantBy(folder, std::move(name)), std::move(mention)};
  Transaction::noteInput(file.path);
  return file;
}

void InputFile::requireReadable() const {
  if (contents) return;
  if (!isEarlierOutput) Transaction::noteInput(path);
  const std::string start = "cannot read '" + path.string() + "': ";
  if (access(path.c_str(), R_OK) != 0) {
    const int error = errno;
    throw InputError(mention, start + (error == ENOENT ? "no such file" + similarFileHint(path)
                                                       : std::strerror(error)));
  }
  if (fs::is_directory(path)) throw InputError(mention, start + "it is a folder");
  // A file may not name a device, such as /dev/zero, which has no end.
  if (!mention.file.empty() && fs::is_other(path))
    throw InputError(mention, start + "it is not a plain file");
}

std::string InputFile::readBytes() const {
  std::string bytes = contentsOf(*this);
  InputDigest::note(std::as_bytes(std::span(bytes)));
  return bytes;
}

std::string InputFile::readText() const {
  std::string text = decodeText(contentsOf(*this), at());
  InputDigest::note(std::as_bytes(std::span(text)));
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string extensionOf(const fs::path& path) {
  return lowerCase(path.extension().string());
}

}  // namespace cevian
