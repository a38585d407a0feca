#include "renderer/image/texture.h"

#include "renderer/image/image_file.h"

namespace cevian {

namespace {

Image tinted(Image colors, Color tint) {
  const std::span<float> samples = colors.samples();
  for (size_t i = 0; i < samples.size() && tint != grey(1); ++i)
    samples[i] *= float(tint[int(i % 3)]);
  return colors;
}

}  // namespace

Texture::Texture(const InputFile& file, Color tint)
    : image_(std::make_shared<Image>(tinted(readImage(file).linearColors(), tint))),
      texels_{image_->width(), image_->height(), {image_, image_->samples().data()}} {
  if (!std::ranges::all_of(image_->samples(), [](float value) { return std::isfinite(value); })) {
    throw InputError(file.mention, "'" + file.path.string() + "' has pixels that are not finite");
  }
}

}  // namespace cevian
