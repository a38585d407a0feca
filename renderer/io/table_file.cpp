#include "renderer/io/table_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "interp/math/batch.h"
#include "renderer/io/npy_file.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

struct Line {
  std::string_view text;
  int number;
  bool startsWithTab;
};

/// A spreadsheet's errors start with # too, and their rows must not vanish.
bool isComment(std::string_view line) {
  constexpr std::string_view kErrors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                          "#NAME?", "#NUM!",   "#NULL!"};
  return line.starts_with('#') &&
         std::ranges::none_of(kErrors, [&](std::string_view e) { return line.starts_with(e); });
}

std::vector<Line> linesWithContent(std::string_view text) {
  std::vector<Line> lines;
  int number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (line.find_first_not_of(",; \t\"") != line.npos && !isComment(line)) {
      lines.push_back({line, number, line.data() > text.data() && line.data()[-1] == '\t'});
    }
  }
  return lines;
}

/// A space stands for any run of blanks.
char separatorOf(std::string_view row) {
  std::string unquoted;
  bool isQuoted = false;
  for (const char c : row) {
    isQuoted = isQuoted != (c == '"');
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

/// Where the cells name x, y and z, as far as they do. Empty unless that covers `dimension` axes.
std::vector<size_t> axisColumns(const Cells& cells, size_t dimension) {
  std::vector<size_t> columns;
  for (const char* axis : {"x", "y", "z"}) {
    const auto found = std::ranges::find(cells, axis, lowerCase);
    if (found == cells.end() || std::ranges::count(cells, axis, lowerCase) > 1) break;
    columns.push_back(found - cells.begin());
  }
  return dimension > 0 && columns.size() >= dimension ? columns : std::vector<size_t>();
}

class TableReader {
 public:
  /// `dimension` is 0 unless the rows are points.
  TableReader(const InputFile& file, size_t dimension) : file_(file), dimension_(dimension) {}

  Table read() && {
    const std::string text = file_.readText();
    const std::vector<Line> lines = linesWithContent(text);
    if (lines.empty()) throw InputError(file_.at(), "the table has no rows");
    // The middle row is neither a title nor a last line that was cut off.
    typical_ = lines[lines.size() / 2].text;
    separator_ = separatorOf(typical_);
    typicalColumns_ = cellsOf(typical_, separator_).size();
    std::span<const Line> rows = lines;
    while (!rows.empty() && takeHeading(cellsOf(rows[0].text, separator_), rows[0]))
      rows = rows.subspan(1);
    if (rows.empty()) throw InputError(file_.at(), "the table has no rows of numbers");
    Table table(rows.size(), numbersIn(cellsOf(rows[0].text, separator_)));
    forEachChunkInOrderOfFaults(rows.size(), kRowsInTask, [&](size_t begin, size_t end) {
      Cells cells;
      for (size_t i = begin; i < end; ++i) {
        cells = cellsOf(rows[i].text, separator_, std::move(cells));
        readRow(cells, rows[i], table.row(i));
      }
    });
    return table;
  }

 private:
  /// Speed only.
  static constexpr size_t kRowsInTask = 2048;

  /// A row of data with a slip in it must not pass for a heading, and so be lost without a word.
  bool isHeading(const Cells& cells) const {
    const auto isText = [&](std::string_view cell) { return !numberIn(cell, separator_); };
    const bool startsAsNumber = !cells.empty() && cells[0].find_first_of("0123456789+-.#") == 0;
    if (cells.size() == typicalColumns_ || !axes_.empty() || labelColumns_ > 0)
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
    if (!axes_.empty() || labelColumns_ > 0) return true;  // A line of units may follow the names.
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
};

}  // namespace

Table readTable(const InputFile& file) {
  return readPoints(file, 0);
}

Table readPoints(const InputFile& file, size_t dimension) {
  return isNpyPath(file.path) ? readNpy(file) : TableReader(file, dimension).read();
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
  if (isNpyPath(file.path()))
    return file.write(
        {reinterpret_cast<const char*>(table.cells().data()), table.cells().size_bytes()});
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
