#include "renderer/io/image/image_file.h"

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
    : Texture(tinted(readImage(file).linearColors(), tint), file) {}

Texture Texture::alphaOf(const InputFile& file) {
  const Image image = readImage(file).image;
  if (image.findChannel("A")) return {image.withChannels({"A", "A", "A"}), file};
  Image opaque(1, 1, {"R", "G", "B"});
  opaque.setColor(0, 0, grey(1));
  return {std::move(opaque), file};
}

Texture Texture::numbersOf(const InputFile& file) {
  return {StoredImage{readImage(file).image, false}.linearColors(), file};
}

Texture::Texture(Image colors, const InputFile& file)
    : image_(std::make_shared<Image>(std::move(colors))),
      texels_{image_->width(), image_->height(), {image_, image_->samples().data()}} {
  if (!std::ranges::all_of(image_->samples(), [](float value) { return std::isfinite(value); })) {
    throw InputError(file.mention, "'" + file.path.string() + "' has pixels that are not finite");
  }
}

}  // namespace cevian
