#pragma once

#include <string>

#include "renderer/io/input_file.h"

namespace cevian {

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

}  // namespace cevian
