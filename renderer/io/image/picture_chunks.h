// The outer structure of picture files, which OpenImageIO does not show.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace cevian {

/// Enough of a file's start to tell its format by.
inline constexpr size_t kSignatureBytes = 16;

/// OpenImageIO's name for the format of a file that starts so, or "ktx2". It is empty for the rarer
/// formats, and for what is no picture.
std::string formatBySignature(std::string_view start);

/// The data of a PNG's or a WebP's chunks, by their type.
std::map<std::string_view, std::string_view> chunksOf(std::string_view bytes);

/// A PNG or a JPEG with only what its pixels are decoded from: no EXIF, text, thumbnail or colour
/// profile, and nothing after its end. Returns nothing for another format, or a damaged file.
std::optional<std::string> withoutTags(std::string_view bytes);

}  // namespace cevian
