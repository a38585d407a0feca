#include "renderer/io/yaml_node.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "renderer/io/limits.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

using Kind = YamlNode::Kind;

/// A long text counts as several values.
size_t nodeCount(const YamlNode& node) {
  size_t count = 1 + (node.scalar.size() + node.key.size()) / 256;
  for (const YamlNode& child : node.children) count += nodeCount(child);
  return count;
}

size_t depthOf(const YamlNode& node) {
  size_t depth = 0;
  for (const YamlNode& child : node.children) depth = std::max(depth, 1 + depthOf(child));
  return depth;
}

using KeyLines = std::map<std::string, int>;

void mergeInto(YamlNode& map, KeyLines& known, const YamlNode& source) {
  if (source.isList()) {
    for (const YamlNode& item : source.children) mergeInto(map, known, item);
    return;
  }
  for (const YamlNode& entry : source.entries()) {
    if (known.emplace(entry.key, 0).second) map.children.push_back(entry);
  }
}

/// Turns the parser's alternating keys and values into entries.
void pairUp(YamlNode& map) {
  std::vector<YamlNode> items = std::exchange(map.children, {}), merged;
  KeyLines known;
  for (size_t i = 0; i + 1 < items.size(); i += 2) {
    YamlNode& value = items[i + 1];
    value.key = items[i].text();
    value.keyLocation = items[i].location;
    // The parser places an empty value at whatever comes next.
    if (value.kind == Kind::kNull) value.location = value.keyLocation;
    const auto [first, isNew] = known.emplace(value.key, value.keyLocation.line);
    if (!isNew && value.key != "<<") {
      items[i].fail("the key " + inQuotes(value.key) + " is given twice; first on line " +
                    std::to_string(first->second));
    }
    (value.key == "<<" ? merged : map.children).push_back(std::move(value));
  }
  for (const YamlNode& source : merged) mergeInto(map, known, source);
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(std::string source, std::filesystem::path folder, bool hasLines)
      : source_(std::move(source)), folder_(std::move(folder)), hasLines_(hasLines) {
    root_.location = locate(YAML::Mark());
  }

  YamlNode parse(const std::string& text) {
    requireShallowBrackets(text);
    text_ = text;
    std::istringstream stream(text);
    try {
      YAML::Parser parser(stream);
      while (parser.HandleNextDocument(*this)) {
      }
    } catch (const YAML::Exception& error) {
      throw InputError(locate(error.mark),
                       "this is not valid YAML: " + error.msg + hint(text, error.mark));
    }
    return std::move(root_);
  }

 private:
  using Mark = YAML::Mark;
  using Anchor = YAML::anchor_t;
  using Style = YAML::EmitterStyle::value;

  void OnDocumentStart(const Mark& mark) override {
    // On some faults, such as a stray comma, the parser yields empty documents without end.
    if (++documents_ > 8) throw InputError(locate(mark), "this is not valid YAML");
  }
  void OnDocumentEnd() override {}
  void OnNull(const Mark& mark, Anchor anchor) override { add(make(Kind::kNull, mark), anchor); }
  void OnScalar(const Mark& mark, const std::string& tag, Anchor anchor,
                const std::string& value) override {
    YamlNode node = make(Kind::kScalar, mark);
    node.scalar = value;
    node.isQuoted = tag == "!";
    if (node.isQuoted) requireClosingQuote(mark);
    add(std::move(node), anchor);
  }
  void OnAlias(const Mark& mark, Anchor anchor) override {
    if (!anchors_.contains(anchor)) throw InputError(locate(mark), "an alias is inside its anchor");
    requireDepth(depthOf(anchors_[anchor]), mark);
    countCopy(anchors_[anchor], locate(mark));
    add(anchors_[anchor], YAML::NullAnchor);
  }
  void OnSequenceStart(const Mark& mark, const std::string&, Anchor anchor, Style) override {
    requireDepth(1, mark);
    open_.emplace_back(make(Kind::kList, mark), anchor);
  }
  void OnMapStart(const Mark& mark, const std::string&, Anchor anchor, Style) override {
    requireDepth(1, mark);
    open_.emplace_back(make(Kind::kMap, mark), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override {
    pairUp(open_.back().first);
    close();
  }

  /// The parser reads a whole run of brackets before it reports the first.
  void requireShallowBrackets(std::string_view text) const {
    Mark mark;
    size_t depth = 0;
    for (const char c : text) {
      mark.line += c == '\n' ? 1 : 0;
      if ((c == ']' || c == '}') && depth > 0) --depth;
      // Brackets in comments and strings count here too, hence the margin.
      if ((c == '[' || c == '{') && ++depth > 100 * kDeepestNesting) requireDepth(depth, mark);
    }
  }

  /// The parser lets a string run to the end of the file.
  void requireClosingQuote(const Mark& mark) const {
    const std::string_view rest = text_.substr(std::min<size_t>(mark.pos, text_.size()));
    if ((rest.starts_with('"') || rest.starts_with('\'')) && rest.find(rest[0], 1) == rest.npos)
      throw InputError(locate(mark), "this quote is never closed");
  }

  static std::string hint(const std::string& text, const Mark& mark) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const size_t lineStart = text.rfind('\n', std::max(mark.pos, 1) - 1) + 1;
    if (text.find('\t', lineStart) < text.find_first_not_of(" \t", lineStart))
      return "; indent with spaces, not tabs";
    for (int i = std::min<int>(mark.line, std::ssize(lines) - 1); i >= 0; --i) {
      const size_t hash = lines[i].find(": #");
      if (hash != std::string::npos && lines[i].find('{') < hash) {
        return "; on line " + std::to_string(i + 1) +
               ", # starts a comment: put a colour in quotes";
      }
    }
    return "";
  }

  void requireDepth(size_t further, const Mark& mark) const {
    requireAtMost(double(open_.size() + further), kDeepestNesting, "levels of nesting",
                  locate(mark));
  }

  void countCopy(const YamlNode& node, const Location& where) {
    copiedNodes_ += nodeCount(node);
    requireAtMost(double(copiedNodes_), kMostAliasedValues, "values in anchors and aliases", where);
  }

  Location locate(const Mark& mark) const {
    return hasLines_ ? Location{source_, mark.line + 1, mark.column + 1} : Location{source_};
  }
  YamlNode make(Kind kind, const Mark& mark) const {
    YamlNode node = {.kind = kind, .location = locate(mark)};
    if (kind == Kind::kScalar) node.folder = folder_;
    return node;
  }
  void close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    add(std::move(node), anchor);
  }
  void add(YamlNode node, Anchor anchor) {
    if (anchor != YAML::NullAnchor) {
      countCopy(node, node.location);
      anchors_[anchor] = node;
    }
    if (!open_.empty()) return open_.back().first.children.push_back(std::move(node));
    if (node.kind == Kind::kNull) return;
    if (root_.kind != Kind::kNull) node.fail("a second YAML document starts here; keep to one");
    root_ = std::move(node);
  }

  std::string source_;
  std::filesystem::path folder_;
  bool hasLines_;
  std::string_view text_;
  YamlNode root_;
  std::vector<std::pair<YamlNode, Anchor>> open_;
  std::map<Anchor, YamlNode> anchors_;
  size_t copiedNodes_ = 0, documents_ = 0;
};

/// Makes the child if it is missing. An index just past the end of a list appends.
YamlNode& childAt(YamlNode& parent, std::string_view step, const Location& where) {
  const std::optional<long long> index = parseInteger(step);
  if (parent.kind == Kind::kNull) parent.kind = index ? Kind::kList : Kind::kMap;
  if (parent.isList()) {
    if (!index || *index < 0 || *index > std::ssize(parent.children)) {
      throw InputError(where, inQuotes(parent.key) + " is a list of " +
                                  std::to_string(parent.children.size()) +
                                  ", numbered from 0, with no " + inQuotes(step));
    }
    if (*index < std::ssize(parent.children)) return parent.children[*index];
  } else if (parent.isMap()) {
    const auto found = std::ranges::find(parent.children, step, &YamlNode::key);
    if (found != parent.children.end()) return *found;
  } else {
    throw InputError(where, inQuotes(parent.key) + " is a single value, with no " + inQuotes(step));
  }
  YamlNode& child = parent.children.emplace_back();
  if (parent.isMap()) child.key = step;
  child.location = child.keyLocation = where;
  return child;
}

}  // namespace

YamlNode readYaml(const InputFile& file) {
  return TreeBuilder(file.path.string(), file.path.parent_path(), true).parse(file.readText());
}

void applySetting(YamlNode& root, const std::string& setting, const Location& where) {
  const size_t equals = setting.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw InputError(where, "expected dotted.key=value, such as image.width=400");
  }
  std::string path = setting.substr(0, equals), text = setting.substr(equals + 1);
  std::erase(path, ']');
  std::ranges::replace(path, '[', '.');
  YamlNode* node = &root;
  for (const std::string_view step : split(path, '.')) node = &childAt(*node, step, where);

  if (text.starts_with('#')) text = '"' + text + '"';
  const std::filesystem::path folder = std::filesystem::path(root.location.file).parent_path();
  YamlNode value = TreeBuilder(where.file, folder, false).parse(text);
  value.key = node->key;
  value.keyLocation = node->keyLocation;
  *node = std::move(value);
}

}  // namespace cevian
