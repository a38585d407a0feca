#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "renderer/io/yaml_node.h"

namespace cevian {

/// One argument of a command. A name without dashes makes it positional.
struct Argument {
  /// kRepeated takes one value each time that it is given, and kList all up to the next option.
  enum class Use { kOptional, kRequired, kRepeated, kList };

  std::string name;
  std::string placeholder;  ///< Empty for a flag, which takes no value.
  std::string help;
  /// Checks and stores a value; throws InputError with the cause.
  std::function<void(const std::string&)> take;
  Use use = Use::kOptional;

  Argument listed() && {
    use = Use::kList;
    return std::move(*this);
  }
  Argument required() && {
    use = Use::kRequired;
    return std::move(*this);
  }
};

/// A word of the command line, which the accessors for YAML can then check.
YamlNode asNode(std::string_view word);

Argument indexChoice(std::string name, std::string help, const std::vector<std::string>& names,
                     std::function<void(size_t)> take);

// Each of these stores into `target`, which has to outlive the parsing.
Argument flag(std::string name, std::string help, bool& target);
Argument text(std::string name, std::string placeholder, std::string help, std::string& target);
Argument texts(std::string name, std::string placeholder, std::string help,
               std::vector<std::string>& target);
Argument choice(std::string name, std::string help, const std::vector<std::string>& names,
                std::optional<std::string>& target);
template <class Value>
Argument choice(std::string name, std::string help, const Names<Value>& names,
                std::optional<Value>& target) {
  return indexChoice(std::move(name), std::move(help), wordsOf(names),
                     [names, &target](size_t index) { target = names[index].second; });
}
Argument number(std::string name, std::string placeholder, std::string help, Range range,
                std::optional<double>& target);
Argument integer(std::string name, std::string help, int least, int most,
                 std::optional<int>& target);
/// As many numbers, between commas, as `placeholder` shows.
Argument numbers(std::string name, const std::string& placeholder, std::string help,
                 std::vector<double>& target);

}  // namespace cevian
