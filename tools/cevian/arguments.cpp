#include "tools/cevian/arguments.h"

#include "renderer/io/words.h"

namespace cevian {

YamlNode asNode(std::string_view word) {
  YamlNode node;
  node.kind = YamlNode::Kind::kScalar;
  node.scalar = word;
  return node;
}

Argument flag(std::string name, std::string help, bool& target) {
  return {std::move(name), "", std::move(help), [&target](const std::string&) { target = true; }};
}

Argument text(std::string name, std::string placeholder, std::string help, std::string& target) {
  return {std::move(name), std::move(placeholder), std::move(help),
          [&target](const std::string& word) {
            if (word.empty()) throw InputError("the value is empty");
            target = word;
          }};
}

Argument texts(std::string name, std::string placeholder, std::string help,
               std::vector<std::string>& target) {
  return {std::move(name), std::move(placeholder), std::move(help),
          [&target](const std::string& word) { target.push_back(word); }, Argument::Use::kRepeated};
}

Argument indexChoice(std::string name, std::string help, const std::vector<std::string>& names,
                     std::function<void(size_t)> take) {
  for (size_t i = 0; i < names.size(); ++i) help += (i == 0 ? ": " : ", ") + names[i];
  return {std::move(name), "NAME", std::move(help),
          [names, take = std::move(take)](const std::string& word) {
            take(asNode(word).indexIn(names));
          }};
}

Argument choice(std::string name, std::string help, const std::vector<std::string>& names,
                std::optional<std::string>& target) {
  return indexChoice(std::move(name), std::move(help), names,
                     [names, &target](size_t index) { target = names[index]; });
}

Argument number(std::string name, std::string placeholder, std::string help, Range range,
                std::optional<double>& target) {
  return {std::move(name), std::move(placeholder), std::move(help),
          [range, &target](const std::string& word) { target = asNode(word).number(range); }};
}

Argument integer(std::string name, std::string help, int least, int most,
                 std::optional<int>& target) {
  return {std::move(name), "N", std::move(help), [least, most, &target](const std::string& word) {
            target = asNode(word).integer(least, most);
          }};
}

Argument numbers(std::string name, const std::string& placeholder, std::string help,
                 std::vector<double>& target) {
  return {std::move(name), placeholder, std::move(help),
          [placeholder, &target](const std::string& word) {
            const std::vector<std::string_view> parts = split(word, ',');
            if (parts.size() != split(placeholder, ',').size())
              asNode(word).failExpecting(placeholder);
            target.clear();
            for (const std::string_view part : parts) target.push_back(asNode(part).number());
          }};
}

}  // namespace cevian
