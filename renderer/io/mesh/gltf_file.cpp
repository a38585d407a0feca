#include "renderer/io/mesh/gltf_file.h"

#include <fmt/format.h>
#include <charconv>
#include "renderer/io/bytes.h"
#include "renderer/io/limits.h"

namespace cevian {
namespace {

std::optional<std::string> fromBase64(std::string_view text) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  uint32_t bits = 0, count = 0;
  for (const char c : text.substr(0, text.find('='))) {
    const size_t digit = kDigits.find(c);
    if (digit == kDigits.npos) return std::nullopt;
    bits = bits << 6 | digit;
    if ((count += 6) >= 8) bytes += char(bits >> (count -= 8));
  }
  return bytes;
}

std::string withoutPercents(std::string_view uri) {
  std::string text;
  for (size_t i = 0; i < uri.size(); ++i) {
    uint8_t code = 0;
    const char* digits = uri.data() + i + 1;
    const bool isEscape = uri[i] == '%' && i + 2 < uri.size() &&
                          std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    text += isEscape ? char(code) : uri[i];
    i += isEscape ? 2 : 0;
  }
  return text;
}

/// glTF lets an integer be written as 3.0 or 1e2.
void markWholeNumbers(Json& value) {
  if (value.is_structured()) {
    for (Json& part : value) markWholeNumbers(part);
  } else if (value.is_number_float()) {
    const double number = value;
    if (number >= 0 && number < 0x1p53 && number == std::floor(number)) value = uint64_t(number);
  }
}

double asFraction(double value, const NumberType& type) {
  return std::max(value / type.largest, -1.0);
}

const NumberType& typeOf(size_t code) {
  static const std::map<size_t, NumberType> types = {
      {5120, numberType<int8_t>()},   {5121, numberType<uint8_t>()},  {5122, numberType<int16_t>()},
      {5123, numberType<uint16_t>()}, {5125, numberType<uint32_t>()}, {5126, numberType<float>()}};
  if (!types.contains(code)) throw std::invalid_argument("its 'componentType' is none of glTF's");
  return types.at(code);
}

}  // namespace

GltfFile::GltfFile(InputFile file) : file_(std::move(file)) {
  std::string bytes = file_.readBytes();
  parse(
      decodeText(bytes.starts_with("glTF") ? splitContainer(bytes) : std::move(bytes), file_.at()));
  // Naming all side files keeps the job from writing over those that it does not read.
  for (const char* list : {"buffers", "images"}) {
    if (!root_.contains(list)) continue;
    for (const Json& entry : root_[list]) {
      const std::string* uri =
          entry.contains("uri") ? entry["uri"].get_ptr<const std::string*>() : nullptr;
      if (uri != nullptr && !uri->starts_with("data:")) fileAt(*uri);
    }
  }
}

/// Returns the JSON chunk.
std::string GltfFile::splitContainer(const std::string& bytes) {
  const auto word = [&](size_t at) {
    return at + 4 <= bytes.size() ? size_t{loadNumber<uint32_t>(&bytes[at])} : SIZE_MAX / 2;
  };
  if (word(8) > bytes.size()) fail("the header announces more bytes than the file holds");
  if (word(4) != 2) fail("only version 2 of glTF is read");
  std::string text;
  for (size_t at = 12; at + 8 <= word(8); at += 8 + word(at)) {
    if (at + 8 + word(at) > word(8)) fail("a chunk announces more bytes than the file holds");
    if (at == 12) text = bytes.substr(at + 8, word(at));
    if (!binaryChunk_ && bytes.compare(at + 4, 3, "BIN") == 0)
      binaryChunk_ = bytes.substr(at + 8, word(at));
  }
  return text.substr(0, text.find('\0'));
}

void GltfFile::parse(const std::string& text) {
  try {
    // With a callback the library takes quadratic time on long lists, so nesting is counted here.
    size_t depth = 0;
    bool isInString = false;
    for (size_t i = 0; i < text.size(); i += text[i] == '\\' ? 2 : 1) {
      isInString = isInString != (text[i] == '"');
      if (!isInString && (text[i] == ']' || text[i] == '}') && depth > 0) --depth;
      if (!isInString && (text[i] == '[' || text[i] == '{') && ++depth > kDeepestNesting)
        requireAtMost(double(depth), kDeepestNesting, "levels of nesting", file_.at());
    }
    root_ = Json::parse(text);
    markWholeNumbers(root_);
    if (!root_.at("asset").at("version").get<std::string>().starts_with("2."))
      fail("only version 2 of glTF is read");
  } catch (const Json::exception& error) {
    fail(error.what());
  }
}

void GltfFile::fail(std::string_view cause) const {
  if (cause.starts_with("[json.")) cause.remove_prefix(cause.find(' ') + 1);
  throw InputError(file_.at(), place_ + std::string(cause.substr(0, 200)));
}

size_t GltfFile::count(const Json& owner, const char* key) const {
  const Json value = owner.value(key, Json(0U));
  if (!value.is_number_unsigned() || value.get<size_t>() > size_t{1} << 40)
    fail(inQuotes(key) + " must be a whole number, and not negative");
  return value;
}

const Json& GltfFile::item(const std::string& list, const Json& index) {
  if (!index.is_number_unsigned() || !root_.contains(list) ||
      index.get<size_t>() >= root_[list].size())
    fail(fmt::format("{} is not the index of one of the {}", inQuotes(index.dump()), list));
  place_ = fmt::format("{}[{}]: ", list, index.get<size_t>());
  return root_[list].at(index.get<size_t>());
}

InputFile GltfFile::fileAt(const std::string& uri) const {
  if (!uri.starts_with("data:"))
    return InputFile::namedIn(file_.path.parent_path(), withoutPercents(uri), file_.at());
  const size_t mark = uri.find(";base64,");
  std::optional<std::string> bytes =
      mark == uri.npos ? std::nullopt : fromBase64(std::string_view(uri).substr(mark + 8));
  if (!bytes) fail("its data are not in base64");
  return {file_.path, file_.at(), std::make_shared<std::string>(std::move(*bytes))};
}

std::string_view GltfFile::view(const Json& index) {
  const std::string place = place_;
  const Json& range = item("bufferViews", index);
  Json packed = extensionIn(range, "EXT_meshopt_compression");
  if (packed.is_null()) packed = extensionIn(range, "KHR_meshopt_compression");
  std::string_view bytes;
  // A file may hold the plain bytes too, for readers that lack the extension.
  if (packed.is_null() || item("buffers", range.at("buffer")).contains("uri")) {
    bytes = bytesOf(range);
  } else {
    const auto [decoded, isNew] = decodedViews_.try_emplace(index.get<size_t>());
    if (isNew) {
      const std::string_view source = bytesOf(packed);
      item("bufferViews", index);
      decoded->second =
          decodeMeshopt(source, {packed.at("mode"), packed.value("filter", "NONE"),
                                 count(packed, "count"), count(packed, "byteStride")});
    }
    bytes = decoded->second;
  }
  place_ = place;
  return bytes;
}

std::optional<DracoMesh> GltfFile::dracoOf(const Json& primitive) {
  const Json packed = extensionIn(primitive, "KHR_draco_mesh_compression");
  if (packed.is_null() ||
      item("accessors", primitive.at("attributes").at("POSITION")).contains("bufferView"))
    return std::nullopt;
  item("bufferViews", packed.at("bufferView"));
  return decodeDraco(view(packed["bufferView"]));
}

std::string_view GltfFile::bytesOf(const Json& range) {
  const size_t offset = count(range, "byteOffset"), length = count(range, "byteLength");
  const Json& buffer = item("buffers", range.at("buffer"));
  const auto [entry, isNew] = buffers_.try_emplace(range["buffer"].get<size_t>());
  if (isNew && !buffer.contains("uri") && binaryChunk_) {
    entry->second = std::move(*binaryChunk_);
    binaryChunk_.reset();
  } else if (isNew) {
    entry->second = fileAt(buffer.at("uri")).readBytes();
  }
  if (std::max(offset + length, count(buffer, "byteLength")) > entry->second.size())
    fail("the file announces more bytes than this buffer holds");
  return std::string_view(entry->second).substr(offset, length);
}

Table GltfFile::readNumbers(const Json& source, size_t type, bool isNormalized, size_t rows,
                            size_t columns) {
  const NumberType& component = typeOf(type);
  const size_t size = component.size;
  const std::string_view bytes = view(source.at("bufferView"));
  const size_t offset = count(source, "byteOffset");
  const size_t stride =
      std::max(size * columns,
               count(root_["bufferViews"][source["bufferView"].get<size_t>()], "byteStride"));
  if (stride > 252 || (rows > 0 && offset + (rows - 1) * stride + size * columns > bytes.size()))
    fail("it announces more elements than its buffer view holds");
  Table table(rows, columns);
  for (size_t row = 0; row < rows; ++row) {
    for (size_t c = 0; c < columns; ++c) {
      const double value =
          component.load(&bytes[offset + row * stride + c * size], std::endian::little);
      table(row, c) = isNormalized ? asFraction(value, component) : value;
    }
  }
  return table;
}

Table GltfFile::rows(const Json& accessorIndex, size_t leastColumns, const Table* decoded) {
  const Json& accessor = item("accessors", accessorIndex);
  const std::vector<Json> shapes = {"SCALAR", "VEC2", "VEC3", "VEC4"};
  const size_t columns =
      accessor.at("type") == "MAT4"
          ? 16
          : 1 + (std::ranges::find(shapes, accessor.at("type")) - shapes.begin());
  if (columns < leastColumns || columns > (leastColumns == 3 ? 4 : leastColumns))
    fail("its 'type' does not suit its use");
  const size_t length = count(accessor, "count"), type = count(accessor, "componentType");
  const bool isNormalized = accessor.value("normalized", false),
             hasView = accessor.contains("bufferView");
  if (decoded != nullptr) {
    if (decoded->columns() != columns) fail("its 'type' differs from that of the Draco data");
    Table table = *decoded;
    for (double& value : table.cells())
      value = isNormalized ? asFraction(value, typeOf(type)) : value;
    return table;
  }
  // Without a view it starts as zeros, for which the file needs no room.
  requireAtMost(double(length), hasView ? kMostVertices : 1 << 22, "elements in an accessor",
                file_.at());
  Table table =
      hasView ? readNumbers(accessor, type, isNormalized, length, columns) : Table(length, columns);
  if (!accessor.contains("sparse")) return table;
  const Json& sparse = accessor["sparse"];
  const Table places = readNumbers(sparse.at("indices"), count(sparse["indices"], "componentType"),
                                   false, count(sparse, "count"), 1);
  const Table values = readNumbers(sparse.at("values"), type, isNormalized, places.rows(), columns);
  for (size_t i = 0; i < places.rows(); ++i) {
    if (!(places(i, 0) >= 0 && places(i, 0) < double(length)))
      fail("a sparse index is out of range");
    std::ranges::copy(values.row(i), table.row(size_t(places(i, 0))).begin());
  }
  return table;
}

InputFile GltfFile::image(const Json& index) {
  const Json& entry = item("images", index);
  const auto [known, isNew] = images_.try_emplace(index.get<size_t>());
  InputFile& file = known->second;
  if (!isNew) return file;
  file =
      entry.contains("uri")
          ? fileAt(entry["uri"])
          : InputFile{{}, file_.at(), std::make_shared<std::string>(view(entry.at("bufferView")))};
  file.ignoresTags = true;
  if (file.contents) file.path = fmt::format("{}#image{}", file_.path.string(), known->first);
  return file;
}

}  // namespace cevian
