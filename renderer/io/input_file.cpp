#include "renderer/io/input_file.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <numeric>
#include <optional>

#include "renderer/io/digest.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

std::optional<std::string> toUtf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char *from = bytes.data(), *to = text.data();
  size_t fromLeft = bytes.size(), toLeft = text.size();
  const bool converted = iconv(converter, &from, &fromLeft, &to, &toLeft) != size_t(-1);
  iconv_close(converter);
  text.resize(text.size() - toLeft);
  return converted ? std::optional(std::move(text)) : std::nullopt;
}

std::optional<std::string> decode(std::string bytes) {
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
    return toUtf8(std::move(bytes), "UTF-16LE");
  }
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) {
    return toUtf8(std::move(bytes), "UTF-16BE");
  }
  // Without an early exit, the compiler tests many bytes at once.
  if (std::accumulate(bytes.begin(), bytes.end(), uint8_t{0}, std::bit_or<uint8_t>()) < 0x80)
    return bytes;
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto text = toUtf8(bytes, encoding)) return text;
  }
  return std::nullopt;
}

void unifyLineEnds(std::string& text) {
  if (text.find('\r') != std::string::npos) {
    size_t kept = 0;
    for (size_t i = 0; i < text.size(); ++i) {
      if (text[i] == '\r' && text[i + 1] == '\n') continue;
      text[kept++] = text[i] == '\r' ? '\n' : text[i];
    }
    text.resize(kept);
  }
  if (!text.ends_with('\n')) text += '\n';
}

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

std::string similarFileHint(const fs::path& path) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator(path.has_parent_path() ? path.parent_path() : ".", ignored)) {
    if (extensionOf(entry.path()) == extensionOf(path)) names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  const std::string nearest = nearestName(path.filename().string(), names);
  return nearest.empty() ? "" : "; the nearest name there is '" + nearest + "'";
}

}  // namespace

InputFile InputFile::namedIn(const fs::path& folder, std::string name, Location mention) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return {folder / name, std::move(mention)};
  std::ranges::replace(name, '\\', '/');
  std::optional<fs::path> found = inAnyCase(folder, name);
  if (name.find(":/") == 1) {
    for (size_t slash = 2; !found && slash != name.npos; slash = name.find('/', slash + 1))
      found = inAnyCase(folder, name.substr(slash + 1));
  }
  return {found.value_or(folder / name), std::move(mention)};
}

void InputFile::requireReadable() const {
  if (contents) return;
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
  std::string text = decodeText(contentsOf(*this), *this);
  InputDigest::note(std::as_bytes(std::span(text)));
  return text;
}

std::string decodeText(std::string bytes, const InputFile& file) {
  std::optional<std::string> text = decode(std::move(bytes));
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(file.at(), "this is not a text file, or it is damaged");
  }
  if (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
  unifyLineEnds(*text);
  return std::move(*text);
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
