#pragma once

#include "interp/methods/summation/texture/texels.h"
#include "renderer/io/image/image.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// A picture's linear colours over uv.
class Texture {
 public:
  /// `tint` multiplies its colours.
  Texture(const InputFile& file, Color tint);
  /// The picture's alpha in each channel; 1 if it has none.
  static Texture alphaOf(const InputFile& file);

  Color at(Vec2 uv) const { return texels_.at(uv); }
  const Image& image() const { return *image_; }
  const Texels& texels() const { return texels_; }

 private:
  Texture(Image colors, const InputFile& file);

  std::shared_ptr<const Image> image_;
  Texels texels_;
};

}  // namespace cevian
