#include "renderer/io/mesh/ply_file.h"

#include <fmt/format.h>
#include <cmath>
#include "renderer/io/words.h"

namespace cevian {
namespace {

std::optional<NumberType> plyTypeNamed(std::string_view name) {
  if (name == "char" || name == "int8") return numberType<int8_t>();
  if (name == "uchar" || name == "uint8") return numberType<uint8_t>();
  if (name == "short" || name == "int16") return numberType<int16_t>();
  if (name == "ushort" || name == "uint16") return numberType<uint16_t>();
  if (name == "int" || name == "int32") return numberType<int32_t>();
  if (name == "uint" || name == "uint32") return numberType<uint32_t>();
  if (name == "float" || name == "float32") return numberType<float>();
  if (name == "double" || name == "float64") return numberType<double>();
  return std::nullopt;
}

}  // namespace

std::optional<size_t> PlyFile::Element::find(std::initializer_list<std::string_view> names) const {
  for (const std::string_view wanted : names) {
    for (size_t i = 0; i < properties.size(); ++i) {
      if (lowerCase(properties[i].name) == wanted) return i;
    }
  }
  return std::nullopt;
}

PlyFile::PlyFile(InputFile file) : file_(std::move(file)), bytes_(file_.readBytes()) {
  const std::string_view header = std::string_view(bytes_).substr(0, bytes_.find("end_header"));
  if (header.find("binary_little_endian") == header.npos &&
      header.find("binary_big_endian") == header.npos)
    bytes_ = decodeText(std::move(bytes_), file_.at());
  readHeader();
  requireRoomForRows();
}

std::string_view PlyFile::nextLine() {
  const size_t end = std::min(bytes_.find('\n', position_), bytes_.size());
  std::string_view text = std::string_view(bytes_).substr(position_, end - position_);
  position_ = std::min(end + 1, bytes_.size());
  ++line_;
  if (text.ends_with('\r')) text.remove_suffix(1);
  return text;
}

void PlyFile::readHeader() {
  if (lowerCase(trim(nextLine())) != "ply") fail("a PLY file starts with 'ply'");
  std::string format;
  for (std::vector<std::string_view> words; words.empty() || words[0] != "end_header";) {
    if (position_ == bytes_.size()) fail("the header has no 'end_header'");
    words.clear();
    splitAtBlanks(nextLine(), words);
    if (words.size() < 2) continue;
    if (words[0] == "format") format = words[1];
    if (words[0] == "element" || words[0] == "property") readDeclaration(words);
    if (words[0] == "comment" && lowerCase(words[1]) == "texturefile" && words.size() > 2) {
      textures_.push_back(InputFile::namedIn(
          file_.path.parent_path(), {words[2].begin(), words.back().end()}, file_.at(line_)));
    } else if (words[0] == "comment" || words[0] == "obj_info") {
      comments_.emplace_back(words[1].begin(), words.back().end());
    }
  }
  if (format == "binary_little_endian") order_ = std::endian::little;
  if (format == "binary_big_endian") order_ = std::endian::big;
  if (!order_ && format != "ascii")
    fail(unknownName("format", format, {"ascii", "binary_little_endian", "binary_big_endian"}));
}

void PlyFile::readDeclaration(const std::vector<std::string_view>& words) {
  if (words[0] == "element") {
    const std::optional<long long> count = parseInteger(words.back());
    if (words.size() != 3 || !count || *count < 0) fail("expected 'element NAME COUNT'");
    elements_.push_back({lowerCase(words[1]), size_t(*count)});
    return;
  }
  const bool isList = words[1] == "list";
  if (elements_.empty()) fail("a property comes before any element");
  if (words.size() < (isList ? 5 : 3))
    fail("expected 'property TYPE NAME' or 'property list TYPE TYPE NAME'");
  const auto typeAt = [&](size_t index) {
    const std::optional<NumberType> type = plyTypeNamed(words[index]);
    if (!type) fail(inQuotes(words[index]) + " is not a type of PLY");
    return *type;
  };
  elements_.back().properties.push_back({{words[isList ? 4 : 2].begin(), words.back().end()},
                                         typeAt(isList ? 3 : 1),
                                         isList ? std::optional(typeAt(2)) : std::nullopt});
}

void PlyFile::requireRoomForRows() const {
  auto room = double(bytes_.size() - position_);
  for (const Element& element : elements_) {
    for (const Property& property : element.properties)
      room -= double(element.count) *
              double(order_ ? property.countType.value_or(property.type).size : 2);
    if (room < 0) {
      throw InputError(
          file_.at(),
          fmt::format("the header announces {} of {}, but the file is too short for them",
                      element.count, inQuotes(element.name)));
    }
  }
}

double PlyFile::next(const NumberType& type) {
  if (!order_) {
    if (words_.empty()) fail("the line has fewer numbers than the header announces");
    const std::optional<double> value = parseNumber(words_.back());
    if (!value) fail(inQuotes(words_.back()) + " is not a number");
    words_.pop_back();
    return *value;
  }
  const char* at = bytes_.data() + position_;
  position_ += type.size;
  if (position_ > bytes_.size()) fail("the file ends before all that its header announces");
  return type.load(at, *order_);
}

void PlyFile::readRow(const Element& element, Row& row) {
  while (!order_ && words_.empty()) {
    if (position_ == bytes_.size()) fail("the file ends before all that its header announces");
    splitAtBlanks(nextLine(), words_);
    std::ranges::reverse(words_);
  }
  row.resize(element.properties.size());
  for (size_t i = 0; i < row.size(); ++i) {
    const Property& property = element.properties[i];
    const double count = property.countType ? next(*property.countType) : 1;
    if (!(count >= 0 && count <= double(bytes_.size())) || count != std::floor(count))
      fail(fmt::format("a list cannot have {} entries here", count));
    row[i].clear();
    while (row[i].size() < size_t(count)) row[i].push_back(next(property.type));
  }
  if (!words_.empty()) fail("the line has more numbers than the header announces");
}

void PlyFile::requireEnd() {
  if (bytes_.find_first_not_of(std::string_view(" \t\r\n\0", 5), position_) == bytes_.npos) return;
  ++line_;
  fail("the file goes on after all that its header announces");
}

}  // namespace cevian
