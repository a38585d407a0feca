#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <span>
#include "renderer/io/input_file.h"

namespace cevian {

/// A decimal number in any locale. "nan" and "inf" parse too, so that callers can refuse them
/// as numbers instead of passing over them as text.
std::optional<double> parseNumber(std::string_view word);
std::optional<long long> parseInteger(std::string_view word);

std::string_view trim(std::string_view text);
/// Trimmed pieces; empty ones are kept.
std::vector<std::string_view> split(std::string_view text, char separator);
void splitAtBlanks(std::string_view text, std::vector<std::string_view>& words);

/// Reads a file of statements, as OBJ and MTL are: a keyword and its arguments on each line,
/// comments from "#", and lines continued by a final backslash.
class StatementReader {
 public:
  explicit StatementReader(const InputFile& file) : StatementReader(file, file.readText()) {}
  /// `text` is as from readText().
  StatementReader(InputFile file, std::string text)
      : file_(std::move(file)), text_(std::move(text)) {}

  /// `listener` gets each line that is only a comment, without its "#", as next() passes it.
  void onComment(std::function<void(std::string_view)> listener) {
    onComment_ = std::move(listener);
  }
  /// Moves to the next statement; false at the end.
  bool next();

  size_t bytesLeft() const { return text_.size() - position_; }
  /// The keyword and the arguments.
  std::span<const std::string_view> words() const { return words_; }
  std::string_view keyword() const { return words_[0]; }
  size_t argumentCount() const { return words_.size() - 1; }
  std::string_view argument(size_t index) const { return words_[index + 1]; }
  /// Throws unless the argument is a finite number.
  double number(size_t index) const;
  double numberIn(std::string_view word) const;
  /// The next functions also take NaN and infinity, in any system's spelling.
  double anyNumber(size_t index) const;
  double anyNumberIn(std::string_view word) const;
  /// The arguments from `first` on as one name, which may hold spaces.
  std::string name(size_t first = 0) const;
  InputFile fileNamed(std::string name) const;

  int line() const { return line_; }
  Location location() const { return file_.at(line_); }
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(location(), cause); }

 private:
  InputFile file_;
  std::string text_;
  std::function<void(std::string_view)> onComment_;
  std::vector<std::string_view> words_;
  size_t position_ = 0;
  int line_ = 0, linesRead_ = 0;
};

}  // namespace cevian
