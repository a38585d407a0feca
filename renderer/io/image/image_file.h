#pragma once

#include <filesystem>
#include <string>

#include "interp/methods/summation/texture/texels.h"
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
  Image linearColors() &&;
  Image linearColors() const& { return StoredImage(*this).linearColors(); }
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
/// A PNG of 8 or 16 bits for numbers from 0 to 1 that are no colours, and so are stored as they
/// are.
std::string encodeDataPng(const Image& image, int bits);

/// A picture to go with a model that we write. It is upright, its colours are sRGB, and it holds
/// nothing but its pixels, so every program shows it alike and no private tag travels with it.
struct PortablePicture {
  enum class Content { kColors, kData };  ///< The numbers of data, such as normals, never change.

  /// Throws InputError if the file is no picture that we can read. The result is a PNG or a JPEG,
  /// unless it may be an OpenEXR to keep a file's floats.
  PortablePicture(const InputFile& file, Content content, bool mayHoldFloats);

  std::string bytes;
  std::string extension;  ///< Without the dot.
};

/// A picture's linear colours over uv.
class Texture {
 public:
  /// `tint` multiplies its colours.
  Texture(const InputFile& file, Color tint);
  /// The picture's alpha in each channel; 1 if it has none.
  static Texture alphaOf(const InputFile& file);
  /// The numbers of a picture that holds no colours, such as a normal map.
  static Texture numbersOf(const InputFile& file);

  Color at(Vec2 uv) const { return texels_.at(uv); }
  const Image& image() const { return *image_; }
  const Texels& texels() const { return texels_; }

 private:
  Texture(Image colors, const InputFile& file);

  std::shared_ptr<const Image> image_;
  Texels texels_;
};

}  // namespace cevian
