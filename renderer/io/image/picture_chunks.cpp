#include "renderer/io/image/open_image.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "renderer/io/bytes.h"

namespace cevian {
namespace {

constexpr size_t kPngSignatureSize = 8;

struct PngChunk {
  std::string_view type, data;
  std::string_view whole;  ///< With its length and its checksum.
};

/// The chunks up to IEND, or as many as the bytes hold whole.
std::vector<PngChunk> pngChunksOf(std::string_view bytes) {
  constexpr size_t kFrame = 12;  // The length, the type and the checksum.
  std::vector<PngChunk> chunks;
  for (size_t at = kPngSignatureSize; at + kFrame <= bytes.size();) {
    const size_t size = loadNumber<uint32_t>(&bytes[at], std::endian::big);
    if (at + kFrame + size > bytes.size()) break;
    chunks.push_back(
        {bytes.substr(at + 4, 4), bytes.substr(at + 8, size), bytes.substr(at, kFrame + size)});
    if (chunks.back().type == "IEND") break;
    at += kFrame + size;
  }
  return chunks;
}

std::optional<std::string> pngWithoutTags(std::string_view bytes) {
  constexpr std::string_view kNeeded[] = {"IHDR", "PLTE", "tRNS", "IDAT", "IEND"};
  std::string kept(bytes.substr(0, kPngSignatureSize));
  for (const PngChunk& chunk : pngChunksOf(bytes)) {
    if (std::ranges::count(kNeeded, chunk.type) > 0) kept += chunk.whole;
    if (chunk.type == "IEND") return kept;
  }
  return std::nullopt;
}

/// Coded pixels run up to the next marker, other than an escaped 0xFF or a restart.
size_t endOfScan(std::string_view bytes, size_t at) {
  for (; (at = bytes.find('\xFF', at)) < bytes.size() - 1; ++at) {
    const uint8_t code = bytes[at + 1];
    if (code != 0 && (code < 0xD0 || code > 0xD7)) return at;
  }
  return bytes.size();
}

std::optional<std::string> jpegWithoutTags(std::string_view bytes) {
  constexpr uint8_t kEnd = 0xD9, kScan = 0xDA, kFirstApplication = 0xE0, kFill = 0xFF;
  std::string kept(bytes.substr(0, 2));
  for (size_t at = 2; at + 2 <= bytes.size() && bytes[at] == '\xFF';) {
    const uint8_t code = bytes[at + 1];
    if (code == kEnd) return kept.append(bytes.substr(at, 2));
    if (code == kFill || at + 4 > bytes.size()) {
      ++at;
      continue;
    }
    size_t end = at + 2 + loadNumber<uint16_t>(&bytes[at + 2], std::endian::big);
    if (code == kScan) end = endOfScan(bytes, end);
    // Of the applications' segments, these two say which colour model the channels are in.
    const std::string_view name = bytes.substr(at + 4, 5);
    if (code < kFirstApplication || name.starts_with("JFIF") || name == "Adobe")
      kept += bytes.substr(at, end - at);
    at = end;
  }
  return std::nullopt;
}

}  // namespace

std::string formatBySignature(std::string_view start) {
  using namespace std::string_view_literals;
  constexpr std::pair<std::string_view, const char*> kSignatures[] = {
      {"\x89PNG", "png"},    {"\xFF\xD8\xFF", "jpeg"}, {"v/1\x01", "openexr"},
      {"II*\0"sv, "tiff"},   {"MM\0*"sv, "tiff"},      {"GIF8", "gif"},
      {"#?RADIANCE", "hdr"}, {"\xABKTX 20", "ktx2"}};
  for (const auto& [signature, name] : kSignatures) {
    if (start.starts_with(signature)) return name;
  }
  return start.starts_with("RIFF") && start.find("WEBP") == 8 ? "webp" : "";
}

std::map<std::string_view, std::string_view> chunksOf(std::string_view bytes) {
  std::map<std::string_view, std::string_view> chunks;
  if (bytes.starts_with("RIFF")) {
    for (size_t at = 12; at + 8 <= bytes.size();) {
      const size_t size = loadNumber<uint32_t>(&bytes[at + 4]);
      chunks.emplace(bytes.substr(at, 4), bytes.substr(at + 8, size));
      at += 8 + size + size % 2;
    }
  } else {
    for (const PngChunk& chunk : pngChunksOf(bytes)) chunks.emplace(chunk.type, chunk.data);
  }
  return chunks;
}

std::optional<std::string> withoutTags(std::string_view bytes) {
  const std::string format = formatBySignature(bytes.substr(0, kSignatureBytes));
  return format == "png"    ? pngWithoutTags(bytes)
         : format == "jpeg" ? jpegWithoutTags(bytes)
                            : std::nullopt;
}

}  // namespace cevian
