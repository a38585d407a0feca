#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cevian {

/// The words that users write for the values of an enumeration, in the order that help lists them.
template <class Value>
using Names = std::vector<std::pair<std::string, Value>>;

template <class Value>
std::vector<std::string> wordsOf(const Names<Value>& names) {
  std::vector<std::string> words;
  for (const auto& [word, value] : names) words.push_back(word);
  return words;
}

template <class Value>
std::optional<Value> valueOf(std::string_view word, const Names<Value>& names) {
  for (const auto& [known, value] : names) {
    if (known == word) return value;
  }
  return std::nullopt;
}

/// `value` has to be among the names.
template <class Value>
const std::string& wordFor(Value value, const Names<Value>& names) {
  return std::ranges::find(names, value, &std::pair<std::string, Value>::second)->first;
}

}  // namespace cevian
