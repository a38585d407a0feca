#include "renderer/files/input_file.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>

#include "renderer/files/digest.h"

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
  if (std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) return bytes;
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
  if (!fs::exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');
  return {folder / name, std::move(mention)};
}

void InputFile::requireReadable() const {
  const std::string start = "cannot read '" + path.string() + "': ";
  if (access(path.c_str(), R_OK) != 0) {
    const int error = errno;
    throw InputError(mention, start + (error == ENOENT ? "no such file" + similarFileHint(path)
                                                       : std::strerror(error)));
  }
  if (fs::is_directory(path)) throw InputError(mention, start + "it is a folder");
}

std::string InputFile::readText() const {
  requireReadable();
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  std::optional<std::string> text = decode(std::move(bytes).str());
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(at(), "this is not a text file, or it is damaged");
  }
  if (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
  unifyLineEnds(*text);
  InputDigest::note(std::as_bytes(std::span(*text)));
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
