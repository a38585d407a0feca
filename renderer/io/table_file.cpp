#include "renderer/io/table_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "interp/math/batch.h"
#include "renderer/io/bytes.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

struct Line {
  std::string_view text;
  int number;
  bool startsWithTab;

  /// A spreadsheet's errors start with # too, and their rows must not vanish.
  bool seemsComment() const {
    constexpr std::string_view kErrors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!", "#NAME?",
                                            "#NUM!", "#NULL!",  "#SPILL!", "#CALC!"};
    return text.starts_with('#') &&
           std::ranges::none_of(kErrors, [&](std::string_view e) { return text.starts_with(e); });
  }
};

/// The end of the row that starts there. A cell in quotes may hold line breaks.
size_t endOfRow(std::string_view text, size_t start) {
  size_t end = text.find('\n', start);
  if (trim(text.substr(start, end - start)).starts_with('#')) return end;
  for (size_t at = start; (at = text.substr(0, end).find('"', at)) != text.npos; ++at) {
    // A quote within a cell, as after a number of inches, is only a letter.
    if (at > start && std::string_view(",;\t ").find(text[at - 1]) == text.npos) continue;
    size_t closing = at;
    while ((closing = text.find('"', closing + 1)) != text.npos && text[closing + 1] == '"')
      ++closing;
    // Without a proper end it would swallow rows, so it is left to be refused on its own line.
    if (closing == text.npos || std::string_view(",;\t \n").find(text[closing + 1]) == text.npos)
      continue;
    end = text.find('\n', at = closing);
  }
  return end;
}

std::vector<Line> linesWithContent(std::string_view text) {
  std::vector<Line> lines;
  int number = 1;
  for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = endOfRow(text, start);
    const std::string_view whole = text.substr(start, end - start), line = trim(whole);
    if (line.find_first_not_of(",; \t\"") != line.npos)
      lines.push_back({line, number, line.data() > whole.data() && line.data()[-1] == '\t'});
    number += 1 + int(std::ranges::count(whole, '\n'));
  }
  return lines;
}

/// A space stands for any run of blanks.
char separatorOf(std::string_view row) {
  std::string unquoted;
  bool isQuoted = false;
  for (const char c : row) {
    // A quote after a digit stands for inches.
    if (c == '"' && (isQuoted || unquoted.empty() || std::isdigit(uint8_t(unquoted.back())) == 0))
      isQuoted = !isQuoted;
    if (!isQuoted) unquoted += c;
  }
  const auto has = [&](std::string_view part) { return unquoted.find(part) != unquoted.npos; };
  if (has(";")) return ';';
  if (has("\t") && !has(",\t") && !has("\t,")) return '\t';
  return has(",") ? ',' : ' ';
}

using Cells = std::vector<std::string_view>;

/// A cell in quotes may hold separators. Empty cells at the end are left out. The last argument
/// only lends its memory.
Cells cellsOf(std::string_view row, char separator, Cells cells = {}) {
  cells.clear();
  const auto add = [&](std::string_view cell) {
    cell = trim(cell);
    if (cell.empty() && separator == ' ') return;
    const bool isQuoted = cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"');
    cells.push_back(isQuoted ? trim(cell.substr(1, cell.size() - 2)) : cell);
  };
  size_t start = 0;
  bool isQuoted = false;
  for (size_t i = 0; i < row.size(); ++i) {
    // A quote within a cell, as after a number of inches, is only a letter.
    if (row[i] == '"' && (isQuoted || row[i > start ? i - 1 : i] == '"' ||
                          trim(row.substr(start, i - start)).empty()))
      isQuoted = !isQuoted;
    if (isQuoted || (row[i] != separator && (separator != ' ' || row[i] != '\t'))) continue;
    add(row.substr(start, i - start));
    start = i + 1;
  }
  add(row.substr(start));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> numberIn(std::string_view cell, char separator) {
  if (separator == ' ' || cell.find(',') == cell.npos) return parseNumber(cell);
  std::string withPoint(cell);
  std::ranges::replace(withPoint, ',', '.');
  return parseNumber(withPoint);
}

/// How pandas and R head the column of row labels, and what pandas calls it once read back.
bool isUnnamed(std::string_view name) {
  return name.empty() || lowerCase(name).starts_with("unnamed: ");
}

/// A data frame without names for its columns numbers them, as in ",0,1,2".
bool isNumberedHeading(const Cells& cells) {
  for (size_t i = 1; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - 1)) return false;
  }
  return cells.size() > 1 && cells[0].empty();
}

/// How statistics programs and databases write a number that is missing.
bool isMissing(std::string_view cell) {
  constexpr std::string_view kMarks[] = {"NA",   "N/A",  "n/a",     "<NA>", "null",
                                         "NULL", "None", "missing", "?",    "\\N"};
  return std::ranges::count(kMarks, cell) > 0;
}

/// How surely a heading names an axis: 3 for "x", 2 for "X (mm)" or "x_mm", 1 for "pos.x", or 0.
int signOfAxis(std::string_view heading, char axis) {
  std::string name = lowerCase(heading);
  const size_t bracket = std::min(name.find_first_of("([{/"), name.size());
  std::ranges::replace_if(
      name, [](uint8_t c) { return c < 128 && std::isalnum(c) == 0; }, ' ');
  std::vector<std::string_view> words;
  splitAtBlanks(std::string_view(name).substr(0, bracket), words);
  if (std::ranges::count(words, std::string_view(&axis, 1)) == 0) return 0;
  if (heading.size() == 1) return 3;
  // Without brackets, only a symbol such as "m" or "ft" is taken for a unit.
  const auto isShort = [](std::string_view word) { return word.size() <= 2; };
  return words[0][0] == axis && std::ranges::all_of(words, isShort) ? 2 : 1;
}

/// Where the cells name x, y and z, as far as they do. Empty unless that covers `dimension` axes.
std::vector<size_t> axisColumns(const Cells& cells, size_t dimension) {
  // Among further columns, a name such as "velocity_x" may be anything.
  const int leastSign = std::ranges::count(cells, false, isUnnamed) == long(dimension) ? 1 : 2;
  std::vector<size_t> columns;
  for (const char axis : {'x', 'y', 'z'}) {
    const auto sign = [&](std::string_view cell) { return signOfAxis(cell, axis); };
    const auto best = std::ranges::max_element(cells, {}, sign);
    if (best == cells.end() || sign(*best) < leastSign ||
        std::ranges::count(cells, sign(*best), sign) > 1)
      break;
    columns.push_back(best - cells.begin());
  }
  return dimension > 0 && columns.size() >= dimension ? columns : std::vector<size_t>();
}

class TableReader {
 public:
  /// `dimension` is 0 unless the rows are points.
  TableReader(const InputFile& file, size_t dimension) : file_(file), dimension_(dimension) {}

  Table read(std::vector<int>* lineNumbers) && {
    const std::string text = file_.readText();
    std::vector<Line> rows = takeHeadings(linesWithContent(text));
    if (rows.empty()) throw InputError(file_.at(), "the table has no rows of numbers");
    refuseDecimalCommas(rows);
    refuseThousands(rows);

    Table table(rows.size(), numbersIn(cellsOf(rows[0].text, separator_)));
    forEachChunkInOrderOfFaults(rows.size(), kRowsInTask, [&](size_t begin, size_t end) {
      Cells cells;
      for (size_t i = begin; i < end; ++i) {
        cells = cellsOf(rows[i].text, separator_, std::move(cells));
        readRow(cells, rows[i], table.row(i));
      }
    });
    if (endsInTotals(table, cellsOf(rows.back().text, separator_))) {
      rows.pop_back();
      table = Table::fromCells(
          table.columns(), {table.cells().begin(), table.cells().end() - long(table.columns())});
    }
    for (size_t i = 0; lineNumbers != nullptr && i < rows.size(); ++i)
      lineNumbers->push_back(rows[i].number);
    return table;
  }

 private:
  /// Speed only.
  static constexpr size_t kRowsInTask = 2048;

  bool hasNames() const { return !axes_.empty() || labelColumns_ > 0; }

  /// Returns the rows of data.
  std::vector<Line> takeHeadings(std::vector<Line> lines) {
    const auto plain = std::ranges::count(lines, false, &Line::seemsComment);
    if (plain == 0) throw InputError(file_.at(), "the table has no rows");
    // The middle row is neither a title nor a last line that was cut off.
    typical_ = std::ranges::find_if(lines, [seen = 0L, plain](const Line& line) mutable {
                 return !line.seemsComment() && seen++ == plain / 2;
               })->text;
    separator_ = separatorOf(typical_);
    typicalColumns_ = cellsOf(typical_, separator_).size();

    auto first = lines.begin();
    for (Cells commented; first != lines.end(); ++first) {
      if (isComment(*first)) {
        commented = cellsOf(first->text.substr(1), separator_);
      } else if (!takeHeading(cellsOf(first->text, separator_), *first)) {
        // NumPy writes the names of the columns as a comment.
        if (headingColumns_ != typicalColumns_ && commented.size() == typicalColumns_ &&
            axes_.empty()) {
          axes_ = axisColumns(commented, dimension_);
          if (!axes_.empty()) headingColumns_ = typicalColumns_;
        }
        break;
      }
    }
    lines.erase(lines.begin(), first);
    std::erase_if(lines, [this](const Line& line) { return isComment(line); });
    return lines;
  }

  /// Where the first column holds labels, one such as "#1" starts a row like any other.
  bool isComment(const Line& line) const {
    if (!line.seemsComment()) return false;
    const bool hasLabels =
        labelColumns_ > 0 || (!axes_.empty() && std::ranges::count(axes_, 0) == 0);
    const Cells cells = cellsOf(line.text, separator_);
    const auto isNumber = [&](std::string_view cell) {
      return numberIn(cell, separator_).has_value();
    };
    const size_t lastNeeded = axes_.empty() ? labelColumns_ : std::ranges::max(axes_);
    return !hasLabels || line.text.starts_with("# ") || cells.size() <= lastNeeded ||
           std::ranges::none_of(cells, isNumber);
  }

  /// Under one name, "1,5" may be one number or two.
  void refuseDecimalCommas(std::span<const Line> rows) const {
    const auto isInPairs = [&](const Line& line) {
      const Cells cells = cellsOf(line.text, ',');
      for (size_t i = 1; i < cells.size(); i += 2) {
        if (!parseInteger(cells[i - 1]) || cells[i].empty() ||
            std::isdigit(uint8_t(cells[i][0])) == 0 || cells[i].find('.') != std::string::npos)
          return false;
      }
      return cells.size() == 2 * headingColumns_ && line.text.find(", ") == std::string::npos;
    };
    if (separator_ != ',' || typicalColumns_ == dimension_ || !std::ranges::all_of(rows, isInPairs))
      return;
    throw InputError(file_.at(rows[0].number),
                     inQuotes(rows[0].text) +
                         " has twice as many cells as the header names; write decimals with a "
                         "point, or name each column");
  }

  /// "2,000" may be two or two thousand, unless another number shows that commas are decimal.
  void refuseThousands(std::span<const Line> rows) const {
    if (separator_ != ',' && separator_ != '\t') return;
    std::optional<std::pair<int, std::string_view>> first;
    for (const Line& line : rows) {
      if (line.text.find(separator_ == ',' ? '"' : ',') == std::string::npos) continue;
      for (const std::string_view cell : cellsOf(line.text, separator_)) {
        const size_t comma = cell.find(',');
        if (comma == cell.npos || !numberIn(cell, separator_)) continue;
        const long long whole = std::abs(parseInteger(cell.substr(0, comma)).value_or(0));
        if (whole == 0 || whole > 999 || cell.size() != comma + 4) return;
        if (!first) first = {line.number, cell};
      }
    }
    if (first)
      throw InputError(file_.at(first->first),
                       "the comma in " + inQuotes(first->second) +
                           " may mark decimals or thousands; write the numbers without commas");
  }

  /// A spreadsheet's last row, if it says that it holds the sums of the others and does.
  static bool endsInTotals(const Table& table, const Cells& last) {
    const std::string label = last.empty() ? "" : lowerCase(last[0]);
    if (table.rows() < 3 || (label.find("total") == label.npos && !label.starts_with("sum")))
      return false;
    for (size_t c = 0; c < table.columns(); ++c) {
      double sum = 0, size = 0;
      for (size_t row = 0; row + 1 < table.rows(); ++row) {
        sum += table(row, c);
        size += std::abs(table(row, c));
      }
      // The cells may have been rounded for display.
      if (std::abs(sum - table(table.rows() - 1, c)) > 0.01 * size) return false;
    }
    return true;
  }

  /// A row of data with a slip or a gap in it must not pass for a heading, and so be lost without a
  /// word.
  bool isHeading(const Cells& cells) const {
    const auto isText = [&](std::string_view cell) { return !numberIn(cell, separator_); };
    const bool startsAsNumber = !cells.empty() && cells[0].find_first_of("0123456789+-.#") == 0;
    if (2 * std::ranges::count_if(cells, isMissing) >= std::max<long>(std::ssize(cells), 1))
      return false;
    // Only a line of units may follow the names, and it has a cell under each axis.
    if (hasNames() && (hasUnits_ || (!axes_.empty() && cells.size() <= std::ranges::max(axes_))))
      return false;
    if (cells.size() == typicalColumns_ || hasNames())
      return std::ranges::all_of(cells, isText) && !(startsAsNumber && typicalColumns_ == 1);
    return !startsAsNumber && (cells.empty() || isText(cells[0]));
  }

  bool takeHeading(Cells cells, const Line& line) {
    // The empty cell above the row labels is trimmed away if a tab follows it, and R leaves it out.
    const bool isByR = line.text.starts_with('"') && line.text.ends_with('"') &&
                       typical_.starts_with('"') && !typical_.ends_with('"');
    if (cells.size() + 1 == typicalColumns_ && (line.startsWithTab || isByR))
      cells.insert(cells.begin(), "");
    const std::vector<size_t> axes = axisColumns(cells, dimension_);
    if (axes.empty() && !isNumberedHeading(cells) && !isHeading(cells)) return false;
    hasUnits_ = hasNames();
    if (hasUnits_) return true;
    axes_ = axes;
    headingColumns_ = cells.size();
    if (cells.size() == typicalColumns_)
      labelColumns_ = std::ranges::find_if_not(cells, isUnnamed) - cells.begin();
    return true;
  }

  size_t numbersIn(const Cells& cells) const {
    return axes_.empty() ? std::max(cells.size(), labelColumns_ + 1) - labelColumns_ : axes_.size();
  }

  void readRow(const Cells& cells, const Line& line, std::span<double> row) const {
    const auto fail = [&](const std::string& cause) {
      throw InputError(file_.at(line.number), cause);
    };
    if (!axes_.empty() && cells.size() > headingColumns_)
      fail(fmt::format("this row has {} cells, but the header names {}", cells.size(),
                       headingColumns_));
    const size_t count = numbersIn(cells);
    for (size_t i = 0; i < count; ++i) {
      const size_t column = axes_.empty() ? labelColumns_ + i : axes_[i];
      const std::string_view cell = column < cells.size() ? cells[column] : "";
      const std::optional<double> value = numberIn(cell, separator_);
      if (!value || !std::isfinite(*value))
        fail(fmt::format(
            "column {} {}", column + 1,
            cell.empty() ? "is empty" : "holds " + inQuotes(cell) + ", not a finite number"));
      if (i < row.size()) row[i] = value.value_or(0);
    }
    if (count != row.size())
      fail(fmt::format("this row has {} numbers, but the first has {}", count, row.size()));
  }

  const InputFile& file_;
  size_t dimension_;
  std::string_view typical_;
  char separator_ = ',';
  size_t typicalColumns_ = 0, headingColumns_ = 0, labelColumns_ = 0;
  std::vector<size_t> axes_;
  bool hasUnits_ = false;
};

}  // namespace

Table readTable(const InputFile& file) {
  return readPoints(file, 0);
}

Table readPoints(const InputFile& file, size_t dimension, std::vector<int>* lineNumbers) {
  return isNpyPath(file.path) ? readNpy(file) : TableReader(file, dimension).read(lineNumbers);
}

Table readVertexTable(const InputFile& file, size_t vertexCount, const std::string& owner) {
  Table table = readTable(file);
  if (table.rows() != vertexCount) {
    throw InputError(file.at(), fmt::format("the table has {} rows, but {} has {} vertices",
                                            table.rows(), owner, vertexCount));
  }
  return table;
}

void beginTable(size_t rows, size_t columns, OutputFile& file) {
  if (isNpyPath(file.path())) file.write(npyHeader(sizeof(double), {rows, columns}));
}

void writeRows(const Table& table, OutputFile& file) {
  if (isNpyPath(file.path())) return file.write(rawBytesOf(table.cells()));
  std::string text;
  for (size_t r = 0; r < table.rows(); ++r) {
    text.clear();
    for (const double value : table.row(r)) {
      char digits[32];
      // Adding 0 turns -0 into 0.
      const auto written =
          std::to_chars(digits, std::end(digits), value + 0.0, std::chars_format::general, 17);
      text.append(digits, written.ptr) += ',';
    }
    text.back() = '\n';
    file.write(text);
  }
}

}  // namespace cevian
