#include "renderer/io/input_error.h"

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <numeric>

namespace cevian {
namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours, ignoring case.
size_t editDistance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) {
    return std::tolower(uint8_t(a[i])) == std::tolower(uint8_t(b[j]));
  };
  std::vector<size_t> row(b.size() + 1), above = row, twoAbove = row;
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 0; i < a.size(); ++i) {
    twoAbove.swap(above);
    above.swap(row);
    row[0] = i + 1;
    for (size_t j = 0; j < b.size(); ++j) {
      row[j + 1] = std::min({above[j] + (same(i, j) ? 0 : 1), row[j] + 1, above[j + 1] + 1});
      if (i > 0 && j > 0 && same(i, j - 1) && same(i - 1, j))
        row[j + 1] = std::min(row[j + 1], twoAbove[j - 1] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string Location::describe(std::string_view message) const {
  std::string text = file;
  if (line > 0) text += ":" + std::to_string(line);
  if (column > 0) text += ":" + std::to_string(column);
  if (!text.empty()) text += ": ";
  return text.append(message);
}

std::string closeName(std::string_view given, const std::vector<std::string>& names) {
  // The share of the letters that differ. It counts for less where one name holds the other, so
  // that "crease" finds "crease_angle".
  const auto cost = [&](std::string_view name) {
    const bool holds = name.find(given) != name.npos || given.find(name) != name.npos;
    const double share =
        double(editDistance(given, name)) / double(std::max(given.size(), name.size()));
    return holds && std::min(given.size(), name.size()) > 2 ? share / 2 : share;
  };
  // One slip in three letters is still close.
  constexpr double kLargestCost = 0.34;
  const auto nearest = std::ranges::min_element(names, {}, cost);
  return nearest != names.end() && cost(*nearest) <= kLargestCost ? *nearest : "";
}

std::string unknownName(std::string_view kind, std::string_view given,
                        const std::vector<std::string>& names) {
  std::string text = "unknown " + std::string(kind) + " " + inQuotes(given);
  if (names.empty()) return text + "; there are none";
  const std::string close = closeName(given, names);
  if (!close.empty()) text += "; did you mean '" + close + "'?";
  if (!close.empty() && names.size() == 1) return text;
  for (size_t i = 0; i < names.size(); ++i) text += (i == 0 ? " (valid: " : ", ") + names[i];
  return text + ")";
}

std::string inQuotes(std::string_view text) {
  constexpr size_t kLongest = 60;
  size_t end = std::min(text.size(), kLongest);
  while (end < text.size() && (text[end] & 0xC0) == 0x80) ++end;  // Finish a UTF-8 sequence.
  std::string shown(text.substr(0, end));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return "'" + shown + (end < text.size() ? "...'" : "'");
}

}  // namespace cevian
