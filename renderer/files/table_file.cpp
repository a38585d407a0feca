#include "renderer/files/table_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "renderer/files/words.h"

namespace cevian {
namespace {

struct Line {
  std::string_view text;
  int number;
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
      lines.push_back({line, number});
    }
  }
  return lines;
}

/// A space stands for any run of blanks.
char separatorOf(std::string_view row) {
  const auto has = [&](std::string_view part) { return row.find(part) != row.npos; };
  if (has(";")) return ';';
  if (has("\t") && !has(",\t") && !has("\t,")) return '\t';
  return has(",") ? ',' : ' ';
}

std::vector<std::string_view> cellsOf(std::string_view row, char separator) {
  std::vector<std::string_view> cells;
  if (separator == ' ') {
    splitAtBlanks(row, cells);
  } else {
    cells = split(row, separator);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  for (std::string_view& cell : cells) {
    if (cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"')) {
      cell = trim(cell.substr(1, cell.size() - 2));
    }
  }
  return cells;
}

std::optional<double> numberIn(std::string_view cell, char separator) {
  if (separator == ' ' || cell.find(',') == cell.npos) return parseNumber(cell);
  std::string withPoint(cell);
  std::ranges::replace(withPoint, ',', '.');
  return parseNumber(withPoint);
}

/// A row of data with a slip in it must not pass for a header, and so be lost without a word.
bool isHeading(const std::vector<std::string_view>& cells, char separator, size_t columns) {
  const auto isText = [&](std::string_view cell) { return !numberIn(cell, separator); };
  const bool startsAsNumber = !cells.empty() && cells[0].find_first_of("0123456789+-.#") == 0;
  if (cells.size() == columns)
    return std::ranges::all_of(cells, isText) && !(startsAsNumber && columns == 1);
  return !startsAsNumber && (cells.empty() || isText(cells[0]));
}

/// `header` gets the cells of the last heading, in lower case.
Table readRows(const InputFile& file, std::vector<std::string>& header) {
  const std::string text = file.readText();
  const std::vector<Line> lines = linesWithContent(text);
  if (lines.empty()) throw InputError(file.at(), "the table has no rows");
  // The middle row is neither a title nor a last line that was cut off.
  const std::string_view typical = lines[lines.size() / 2].text;
  const char separator = separatorOf(typical);
  const size_t typicalColumns = cellsOf(typical, separator).size();

  Table table;
  std::vector<double> row;
  for (const Line& line : lines) {
    const std::vector<std::string_view> cells = cellsOf(line.text, separator);
    if (table.rows() == 0) {
      if (isHeading(cells, separator, typicalColumns)) {
        header.resize(cells.size());
        std::ranges::transform(cells, header.begin(), lowerCase);
        continue;
      }
      table = Table(0, cells.size());
    }
    row.clear();
    for (const std::string_view cell : cells) {
      const std::optional<double> value = numberIn(cell, separator);
      if (!value || !std::isfinite(*value)) {
        throw InputError(file.at(line.number),
                         "column " + std::to_string(row.size() + 1) +
                             (cell.empty() ? " is empty"
                                           : " holds " + inQuotes(cell) + ", not a finite number"));
      }
      row.push_back(*value);
    }
    if (row.size() != table.columns()) {
      throw InputError(file.at(line.number), "this row has " + std::to_string(row.size()) +
                                                 " numbers, but the first has " +
                                                 std::to_string(table.columns()));
    }
    table.append(row);
  }
  if (table.rows() == 0) throw InputError(file.at(), "the table has no rows of numbers");
  return table;
}

}  // namespace

Table readTable(const InputFile& file) {
  std::vector<std::string> header;
  return readRows(file, header);
}

Table readPoints(const InputFile& file) {
  std::vector<std::string> header, axes = {"x", "y", "z"};
  Table table = readRows(file, header);
  axes.resize(table.columns());
  if (!std::ranges::is_permutation(header, axes)) return table;
  Table points = table;
  for (size_t column = 0; column < header.size(); ++column) {
    const size_t axis = std::ranges::find(axes, header[column]) - axes.begin();
    for (size_t row = 0; row < table.rows(); ++row) points(row, axis) = table(row, column);
  }
  return points;
}

Table readVertexTable(const InputFile& file, size_t vertexCount, const std::string& owner) {
  Table table = readTable(file);
  if (table.rows() != vertexCount) {
    throw InputError(file.at(), fmt::format("the table has {} rows, but {} has {} vertices",
                                            table.rows(), owner, vertexCount));
  }
  return table;
}

void writeRows(const Table& table, OutputFile& file) {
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
