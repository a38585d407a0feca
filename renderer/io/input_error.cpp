#include "renderer/io/input_error.h"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace cevian {
namespace {

/// Levenshtein's distance, ignoring case.
size_t editDistance(std::string_view a, std::string_view b) {
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const size_t replaced = diagonal + (lower(letter) == lower(b[j]) ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, row[j + 1] + 1});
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

std::string nearestName(std::string_view given, const std::vector<std::string>& names) {
  // Less the difference in length where one holds the other, so that "crease" finds "crease_angle".
  const auto cost = [&](std::string_view name) {
    const bool holds = name.find(given) != name.npos || given.find(name) != name.npos;
    const auto distance = static_cast<double>(editDistance(given, name));
    return holds && std::min(given.size(), name.size()) > 2 ? distance / 4 : distance;
  };
  return names.empty() ? "" : *std::ranges::min_element(names, {}, cost);
}

std::string unknownName(std::string_view kind, std::string_view given,
                        const std::vector<std::string>& names) {
  std::string text = "unknown " + std::string(kind) + " " + inQuotes(given);
  if (names.empty()) return text + "; there are none";
  text += "; did you mean '" + nearestName(given, names) + "'?";
  if (names.size() == 1) return text;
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
