#include "renderer/io/table_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "renderer/io/bytes.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

double loadHalf(const char* bytes, std::endian order) {
  const auto bits = loadNumber<uint16_t>(bytes, order);
  const int exponent = bits >> 10 & 31, fraction = bits & 1023;
  const double size =
      exponent == 31 ? NAN
                     : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

/// The header is a Python dictionary with three keys.
class NpyHeader {
 public:
  NpyHeader(const InputFile& file, std::string_view bytes) : file_(file) {
    if (bytes.starts_with("PK"))
      fail("this is an archive of arrays; save one array with numpy.save");
    if (!bytes.starts_with(kNpyMagic) || bytes.size() < 12)
      fail("this is not a NumPy array, or it is damaged");
    const int version = uint8_t(bytes[6]);
    if (version < 1 || version > 3)
      fail(fmt::format("the array is of version {}, and Cevian reads up to 3", version));
    const size_t start = version == 1 ? 10 : 12;
    const size_t size =
        version == 1 ? loadNumber<uint16_t>(&bytes[8]) : loadNumber<uint32_t>(&bytes[8]);
    if (size > bytes.size() - start) fail("the file ends within its header");
    text_ = bytes.substr(start, size);
    numbers = bytes.substr(start + size);
  }

  /// What follows the key and its colon.
  std::string_view valueOf(std::string_view key) const {
    const size_t colon = text_.find(':', text_.find(key));
    if (colon == text_.npos) fail("its header has no " + inQuotes(key));
    return trim(text_.substr(colon + 1));
  }

  std::vector<size_t> shape() const {
    const std::string_view value = valueOf("shape");
    if (!value.starts_with('(') || value.find(')') == value.npos) fail("its shape is damaged");
    std::vector<size_t> sizes;
    for (const std::string_view word : split(value.substr(1, value.find(')') - 1), ',')) {
      if (word.empty()) continue;
      const long long size = parseInteger(word).value_or(-1);
      if (size < 0) fail("its shape is damaged");
      sizes.push_back(size);
    }
    return sizes;
  }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(file_.at(), cause); }

  std::string_view numbers;

 private:
  const InputFile& file_;
  std::string_view text_;
};

}  // namespace

Table readNpy(const InputFile& file) {
  static const std::pair<std::string_view, NumberType> kTypes[] = {
      {"f8", numberType<double>()},   {"f4", numberType<float>()},
      {"f2", {2, 1, loadHalf}},       {"i8", numberType<int64_t>()},
      {"i4", numberType<int32_t>()},  {"i2", numberType<int16_t>()},
      {"i1", numberType<int8_t>()},   {"u8", numberType<uint64_t>()},
      {"u4", numberType<uint32_t>()}, {"u2", numberType<uint16_t>()},
      {"u1", numberType<uint8_t>()},  {"b1", numberType<uint8_t>()}};
  const std::string bytes = file.readBytes();
  const NpyHeader header(file, bytes);
  // Such as '<f8', with its quotes.
  const std::string_view type = header.valueOf("descr").substr(0, 5);
  const auto* known = std::ranges::find_if(kTypes, [&](const auto& entry) {
    return type.size() == 5 && type[0] == type[4] && type.substr(2, 2) == entry.first;
  });
  if (known == std::end(kTypes))
    header.fail("the array must hold plain real numbers, not records, text or objects");
  const size_t numberSize = known->second.size;
  const std::endian order = type[1] == '>' ? std::endian::big : std::endian::little;

  const std::vector<size_t> shape = header.shape();
  double count = 1;
  for (const size_t size : shape) count *= double(size);
  if (shape.empty() || !(count > 0)) header.fail("the array has no rows");
  if (count * double(numberSize) != double(header.numbers.size()))
    header.fail(fmt::format("an array of the shape ({}) takes {} bytes, but the file has {} for it",
                            fmt::join(shape, ", "), count * double(numberSize),
                            header.numbers.size()));

  const size_t columns = shape.size() > 1 ? shape.back() : 1;
  Table table(size_t(count) / columns, columns);
  const bool isFirstAxisFastest = header.valueOf("fortran_order").starts_with("True");
  for (size_t cell = 0; cell < table.cells().size(); ++cell) {
    size_t stored = isFirstAxisFastest ? 0 : cell;
    for (size_t axis = shape.size(), rest = cell; isFirstAxisFastest && axis-- > 0;
         rest /= shape[axis])
      stored = stored * shape[axis] + rest % shape[axis];
    if (!std::isfinite(table.cells()[cell] =
                           known->second.load(&header.numbers[stored * numberSize], order)))
      header.fail(fmt::format("row {}, column {} is not a finite number", cell / columns + 1,
                              cell % columns + 1));
  }
  return table;
}

std::string npyHeader(size_t numberSize, const std::vector<size_t>& shape) {
  static_assert(std::endian::native == std::endian::little);
  // The numbers start at a multiple of 64 bytes.
  constexpr size_t kBeforeText = 10, kAlignment = 64;
  std::string text = fmt::format("{{'descr': '<f{}', 'fortran_order': False, 'shape': ({},), }}",
                                 numberSize, fmt::join(shape, ", "));
  text += std::string(kAlignment - 1 - (kBeforeText + text.size()) % kAlignment, ' ') + "\n";
  return std::string(kNpyMagic) +
         std::string{1, 0, char(text.size() & 255), char(text.size() >> 8)} + text;
}

}  // namespace cevian
