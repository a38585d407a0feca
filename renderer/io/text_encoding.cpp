#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <span>

#include "renderer/io/input_file.h"
#include "renderer/io/limits.h"

namespace cevian {
namespace {

/// Speed only. ICU is far slower than our readers, so it sees only so many bytes.
constexpr size_t kBytesToDetect = 1 << 16;
/// ICU gives a form of Unicode up to this confidence when it has seen no sign of it.
constexpr int kConfidenceWithoutSigns = 15;

/// Only Unicode is taken from ICU's answers. It tells the older encodings apart by the words of
/// their languages, which a file of numbers lacks.
std::string encodingOf(std::string_view sample) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), sample.data(), int(sample.size()), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* match : std::span(matches, count)) {
    std::string name = ucsdet_getName(match, &status);
    if (name.starts_with("UTF") && ucsdet_getConfidence(match, &status) > kConfidenceWithoutSigns)
      return name;
  }
  return "windows-1252";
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

}  // namespace

std::string decodeText(std::string bytes, const Location& file) {
  // ASCII says nothing of the encoding, so the sample starts at the first pair of bytes with more.
  const size_t plain =
      std::ranges::find_if(bytes, [](char c) { return int8_t(c) <= 0; }) - bytes.begin();
  const std::string encoding =
      plain < bytes.size() ? encodingOf(bytes.substr(plain / 2 * 2, kBytesToDetect)) : "UTF-8";
  if (encoding != "UTF-8") {
    requireAtMost(double(bytes.size()), kMostBytesToConvert, "bytes of text that is not UTF-8",
                  file);
    const icu::UnicodeString text(bytes.data(), int(bytes.size()), encoding.c_str());
    bytes.clear();
    text.toUTF8String(bytes);
  }
  if (bytes.find('\0') != std::string::npos)
    throw InputError(file, "this is not a text file, or it is damaged");
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  unifyLineEnds(bytes);
  return bytes;
}

}  // namespace cevian
