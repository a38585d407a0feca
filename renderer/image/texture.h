#pragma once

#include "renderer/files/input_file.h"
#include "renderer/image/image.h"

namespace cevian {

/// Linear colours over uv, repeating. As in OBJ, v runs upwards.
class Texture {
 public:
  explicit Texture(const InputFile& file);

  /// Bilinear.
  Color at(Vec2 uv) const;
  const Image& texels() const { return texels_; }

 private:
  Image texels_;
};

}  // namespace cevian
