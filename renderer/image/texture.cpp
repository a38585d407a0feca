#include "renderer/image/texture.h"

#include "renderer/image/image_file.h"

namespace cevian {

Texture::Texture(const InputFile& file)
    : image_(std::make_shared<Image>(readImage(file).linearColors())),
      texels_{image_->width(), image_->height(), {image_, image_->samples().data()}} {
  if (!std::ranges::all_of(image_->samples(), [](float value) { return std::isfinite(value); })) {
    throw InputError(file.mention, "'" + file.path.string() + "' has pixels that are not finite");
  }
}

}  // namespace cevian
