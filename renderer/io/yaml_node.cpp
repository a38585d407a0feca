#include "renderer/io/yaml_node.h"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "renderer/core/color.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

std::string describe(const Range& range) {
  if (std::isinf(range.low)) return "a number";
  if (std::isinf(range.high)) {
    return fmt::format(fmt::runtime(range.open ? "a number above {}" : "a number of at least {}"),
                       range.low);
  }
  return fmt::format(
      fmt::runtime(range.open ? "a number between {} and {}" : "a number from {} to {}"), range.low,
      range.high);
}

}  // namespace

void YamlNode::failExpecting(std::string_view expected) const {
  const std::string found = isScalar() ? inQuotes(scalar)
                            : isList() ? fmt::format("a list of {}", children.size())
                            : isMap()  ? "a map"
                                       : "nothing";
  fail(fmt::format("expected {}{}, but found {}", expected,
                   key.empty() ? "" : " for " + inQuotes(key), found));
}

const std::string& YamlNode::text() const {
  if (!isScalar()) failExpecting("a name");
  return scalar;
}

double YamlNode::number(Range range) const {
  const double value = parseNumber(scalar).value_or(NAN);
  const bool inside = value > range.low && value < range.high;
  const bool atEnd = !range.open && (value == range.low || value == range.high);
  if (!std::isfinite(value) || !(inside || atEnd)) failExpecting(describe(range));
  return value;
}

int YamlNode::integer(int least, int most) const {
  const double value = parseNumber(scalar).value_or(NAN);
  if (!(value >= least && value <= most && value == std::floor(value))) {
    failExpecting(fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<int>(value);
}

bool YamlNode::boolean() const {
  const std::string word = lowerCase(scalar);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  failExpecting("true or false");
}

std::vector<double> YamlNode::numbers(std::optional<size_t> count) const {
  if (!isList() || children.empty() || children.size() != count.value_or(children.size())) {
    failExpecting(count ? fmt::format("a list of {} numbers", *count) : "a list of numbers");
  }
  std::vector<double> values;
  values.reserve(children.size());
  for (const YamlNode& child : children) values.push_back(child.number());
  return values;
}

Vec2 YamlNode::vec2() const {
  const std::vector<double> v = numbers(2);
  return {v[0], v[1]};
}

Vec3 YamlNode::vec3() const {
  const std::vector<double> v = numbers(3);
  return {v[0], v[1], v[2]};
}

Vec3 YamlNode::direction() const {
  const Vec3 unit = normalized(vec3());
  if (unit == Vec3{}) fail(inQuotes(key) + " is a direction, so it cannot be zero");
  return unit;
}

Vec3 YamlNode::color() const {
  if (isList() && children.size() == 3) {
    return {children[0].number(kNotNegative), children[1].number(kNotNegative),
            children[2].number(kNotNegative)};
  }
  if (parseNumber(scalar)) return grey(number(kNotNegative));
  if (const std::optional<Color> hex = parseHexColor(scalar)) return *hex;
  if (kind == Kind::kNull) {
    fail("the colour is missing; put \"#rrggbb\" in quotes, since # starts a comment in YAML");
  }
  failExpecting("a colour such as [0.8, 0.2, 0.1] or \"#e77c59\"");
}

InputFile YamlNode::file() const {
  if (!isScalar() || scalar.empty()) failExpecting("a file name");
  InputFile named = InputFile::namedIn(folder, scalar, location);
  named.requireReadable();
  return named;
}

size_t YamlNode::indexIn(const std::vector<std::string>& words) const {
  const auto found = std::ranges::find(words, text());
  if (found == words.end()) fail(unknownName(key.empty() ? "name" : key, scalar, words));
  return found - words.begin();
}

const std::vector<YamlNode>& YamlNode::list() const {
  if (!isList()) failExpecting("a list");
  return children;
}

const std::vector<YamlNode>& YamlNode::entries() const {
  if (!isMap()) failExpecting("a map of keys and values");
  return children;
}

void YamlNode::allowKeys(const std::vector<std::string>& keys) const {
  for (const YamlNode& entry : entries()) {
    if (std::ranges::find(keys, entry.key) != keys.end()) continue;
    std::vector<std::string> valid = keys;
    std::ranges::sort(valid);
    valid.erase(std::unique(valid.begin(), valid.end()), valid.end());
    throw InputError(entry.keyLocation, unknownName("key", entry.key, valid));
  }
}

const YamlNode* YamlNode::find(std::string_view name) const {
  const auto found = std::ranges::find(entries(), name, &YamlNode::key);
  return found == children.end() ? nullptr : &*found;
}

const YamlNode& YamlNode::require(std::string_view name) const {
  const YamlNode* found = find(name);
  if (found == nullptr) fail("the key " + inQuotes(name) + " is missing here");
  return *found;
}

const YamlNode& YamlNode::mapOrEmpty(std::string_view name) const {
  static const YamlNode empty = {Kind::kMap};
  const YamlNode* found = find(name);
  return found != nullptr ? *found : empty;
}

const YamlNode* YamlNode::findOneOf(const std::vector<std::string>& names) const {
  const YamlNode* found = nullptr;
  for (const YamlNode& entry : entries()) {
    if (std::ranges::find(names, entry.key) == names.end()) continue;
    if (found != nullptr) {
      throw InputError(entry.keyLocation,
                       fmt::format("give '{}' or '{}', not both", found->key, entry.key));
    }
    found = &entry;
  }
  return found;
}

double YamlNode::numberOr(std::string_view name, double fallback, Range range) const {
  const YamlNode* found = find(name);
  return found != nullptr ? found->number(range) : fallback;
}

int YamlNode::integerOr(std::string_view name, int fallback, int least, int most) const {
  const YamlNode* found = find(name);
  return found != nullptr ? found->integer(least, most) : fallback;
}

Vec3 YamlNode::colorOr(std::string_view name, Vec3 fallback) const {
  const YamlNode* found = find(name);
  return found != nullptr ? found->color() : fallback;
}

void checkVersion(const YamlNode& root, int newest) {
  const int version = root.integerOr("version", 1, 1, INT_MAX);
  if (version > newest) {
    root.require("version").fail(fmt::format(
        "the file is of version {}, and this Cevian reads up to version {}", version, newest));
  }
}

}  // namespace cevian
