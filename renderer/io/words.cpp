#include "renderer/io/words.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace cevian {
namespace {

bool isBlank(char c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\f' || c == '\v';
}

template <class Number>
std::optional<Number> parseWhole(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

}  // namespace

std::optional<double> parseNumber(std::string_view word) {
  return parseWhole<double>(word);
}
std::optional<long long> parseInteger(std::string_view word) {
  return parseWhole<long long>(word);
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (size_t end = 0; end != text.npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    pieces.push_back(trim(text.substr(0, end)));
  }
  return pieces;
}

void splitAtBlanks(std::string_view text, std::vector<std::string_view>& words) {
  for (auto begin = text.begin();
       (begin = std::find_if_not(begin, text.end(), isBlank)) != text.end();) {
    const auto end = std::find_if(begin, text.end(), isBlank);
    words.emplace_back(begin, end);
    begin = end;
  }
}

bool StatementReader::next() {
  words_.clear();
  for (bool continued = false; (words_.empty() || continued) && position_ < text_.size();) {
    const size_t end = text_.find('\n', position_), known = words_.size();
    std::string_view text = trim(std::string_view(text_).substr(position_, end - position_));
    position_ = end + 1;
    ++linesRead_;
    if (known == 0) line_ = linesRead_;
    if (onComment_ && text.starts_with('#')) onComment_(text.substr(1));
    continued = text.ends_with('\\');
    text.remove_suffix(continued ? 1 : 0);
    splitAtBlanks(text, words_);
    // Names may hold a "#", as in "usemtl Material #25".
    const bool isName = !words_.empty() && (keyword().ends_with("mtl") || keyword() == "o");
    for (size_t i = known; i < words_.size(); ++i) {
      if (words_[i][0] != '#' || (i > 0 && isName && words_[i].size() > 1)) continue;
      words_.resize(i);
      continued = false;
    }
  }
  return !words_.empty();
}

double StatementReader::number(size_t index) const {
  const double value = anyNumber(index);
  return std::isfinite(value) ? value : numberIn(argument(index));
}

double StatementReader::anyNumberIn(std::string_view word) const {
  if (const std::optional<double> value = parseNumber(word)) return *value;
  // Older versions of Visual C++ print "-1.#IND00", "1.#QNAN" and "1.#INF".
  return word.starts_with("1.#") || word.starts_with("-1.#") ? NAN : numberIn(word);
}

double StatementReader::anyNumber(size_t index) const {
  if (index >= argumentCount()) {
    fail(inQuotes(keyword()) + " needs more than " + std::to_string(argumentCount()) + " numbers");
  }
  return anyNumberIn(argument(index));
}

double StatementReader::numberIn(std::string_view word) const {
  const std::optional<double> value = parseNumber(word);
  if (!value || !std::isfinite(*value)) fail(inQuotes(word) + " is not a finite number");
  return *value;
}

std::string StatementReader::name(size_t first) const {
  if (first >= argumentCount()) return "";
  return {argument(first).begin(), words_.back().end()};
}

InputFile StatementReader::fileNamed(std::string name) const {
  if (name.size() > 2 && name.starts_with('"') && name.ends_with('"')) {
    name = name.substr(1, name.size() - 2);
  }
  return InputFile::namedIn(file_.path.parent_path(), std::move(name), location());
}

}  // namespace cevian
