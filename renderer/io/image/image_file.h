#pragma once

#include <filesystem>
#include <string>

#include "renderer/io/image/color_profile.h"
#include "renderer/io/image/image.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// A file's samples as they are stored but upright, with integers scaled to [0, 1].
struct StoredImage {
  Image image;
  /// Whether the file holds integers, whose colours are sRGB.
  bool isEncoded;
  /// Only floats stay premultiplied. The colours of other files have been divided by alpha.
  bool isPremultiplied = false;
  ColorProfile::Pointer profile = nullptr;

  /// Linear R, G and B, from colour or grey, and not multiplied by alpha.
  Image linearColors() const;
};

StoredImage readImage(const InputFile& file);

/// Whether the format keeps any channels as linear floats, unlike the formats for viewing.
bool holdsData(const std::filesystem::path& path);
/// Throws InputError for an unknown format or a place that cannot be written.
void planImage(const std::filesystem::path& path);

/// `image` starts with R, G and B. Formats for viewing get these and "A", as 8-bit sRGB.
void writeImage(const Image& image, const std::filesystem::path& path);
/// The bytes that writeImage() would put in a PNG file.
std::string encodePng(const Image& image);

}  // namespace cevian
