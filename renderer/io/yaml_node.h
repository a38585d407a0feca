#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "interp/math/vec.h"
#include "renderer/core/names.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// The numbers that a key accepts.
struct Range {
  double low = -HUGE_VAL, high = HUGE_VAL;
  bool open = false;  ///< Without its ends.
};
inline constexpr Range kPositive = {0, HUGE_VAL, true};
inline constexpr Range kNotNegative = {0};
inline constexpr Range kFraction = {0, 1};

/// A value in a YAML file. The accessors check its type, and throw InputError with its place.
struct YamlNode {
  enum class Kind { kNull, kScalar, kList, kMap };

  Kind kind = Kind::kNull;
  std::string scalar = {};
  bool isQuoted = false;
  std::vector<YamlNode> children = {};
  std::string key = {};  ///< In the parent, if that is a map.
  Location location = {}, keyLocation = {};
  std::filesystem::path folder = {};  ///< What a path in this value is relative to.

  bool isScalar() const { return kind == Kind::kScalar; }
  bool isList() const { return kind == Kind::kList; }
  bool isMap() const { return kind == Kind::kMap; }

  const std::string& text() const;
  double number(Range range = {}) const;
  int integer(int least, int most) const;
  bool boolean() const;
  /// A list of numbers: `count` of them, or any number but none.
  std::vector<double> numbers(std::optional<size_t> count = {}) const;
  Vec2 vec2() const;
  Vec3 vec3() const;
  /// A unit vector, from one of any length but 0.
  Vec3 direction() const;
  /// Linear RGB from a number, three numbers, or "#rrggbb" in sRGB.
  Vec3 color() const;
  /// Checked to be readable.
  InputFile file() const;
  /// The position of this word among `words`. For any other word, the error suggests the nearest.
  size_t indexIn(const std::vector<std::string>& words) const;
  /// This word, checked to be among `words`.
  std::string oneOf(const std::vector<std::string>& words) const { return words[indexIn(words)]; }
  /// The value that this word names.
  template <class Value>
  Value choice(const Names<Value>& names) const {
    return names[indexIn(wordsOf(names))].second;
  }
  const std::vector<YamlNode>& list() const;
  const std::vector<YamlNode>& entries() const;

  void allowKeys(const std::vector<std::string>& keys) const;
  /// Null if the key is absent.
  const YamlNode* find(std::string_view name) const;
  const YamlNode& require(std::string_view name) const;
  /// The key's value, or a map without keys if it is absent.
  const YamlNode& mapOrEmpty(std::string_view name) const;
  /// The one of these keys that is present, or null. Two of them are an error.
  const YamlNode* findOneOf(const std::vector<std::string>& names) const;
  double numberOr(std::string_view name, double fallback, Range range = {}) const;
  int integerOr(std::string_view name, int fallback, int least, int most) const;
  Vec3 colorOr(std::string_view name, Vec3 fallback) const;
  template <class Value>
  Value choiceOr(std::string_view name, Value fallback, const Names<Value>& names) const {
    const YamlNode* word = find(name);
    return word != nullptr ? word->choice(names) : fallback;
  }

  /// The row of `types` whose `name` this map's "type" key gives; the first row by default.
  template <class Type>
  const Type& typeFrom(const std::vector<Type>& types) const {
    std::vector<std::string> names, allKeys = {"type"};
    for (const Type& type : types) {
      names.emplace_back(type.name);
      allKeys.insert(allKeys.end(), type.keys.begin(), type.keys.end());
    }
    const YamlNode* word = find("type");
    if (word == nullptr) allowKeys(allKeys);  // "type" itself may be the misspelt key.
    return types[word != nullptr ? word->indexIn(names) : 0];
  }

  [[noreturn]] void fail(std::string_view cause) const { throw InputError(location, cause); }
  [[noreturn]] void failExpecting(std::string_view expected) const;
};

/// Checks the "version" key of a file's root; a file without one is of version 1.
void checkVersion(const YamlNode& root, int newest);

/// Reads the file, and resolves its anchors and merge keys. A repeated key is an error.
YamlNode readYaml(const InputFile& file);

/// Applies "dotted.key=value", in which a number picks from a list and the value is YAML. Faults in
/// the value are reported at `where`.
void applySetting(YamlNode& root, const std::string& setting, const Location& where);

}  // namespace cevian
