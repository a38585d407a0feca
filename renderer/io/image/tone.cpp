#include "renderer/io/image/tone.h"

namespace cevian {
namespace {

/// It takes away the glare that the coat of every surface adds, so that the surface shows its own
/// colour. Highlights are then pressed under 1, and fade to white without a change of hue.
Color neutralToneOf(Color light) {
  // The constants of the specification.
  constexpr double kGlare = 0.04, kKnee = 0.8 - kGlare, kFading = 0.15;
  const double least = -maxComponent(-light);
  light = light - grey(least < 2 * kGlare ? least - least * least / (4 * kGlare) : kGlare);
  const double peak = maxComponent(light);
  if (peak <= kKnee) return light;
  const double pressed = 1 - (1 - kKnee) * (1 - kKnee) / (peak + 1 - 2 * kKnee);
  return mix(grey(pressed), light * (pressed / peak), 1 / (kFading * (peak - pressed) + 1));
}

}  // namespace

Image Tone::appliedTo(Image image) const {
  if (exposure == 0 && !isNeutral) return image;
  const std::optional<size_t> alpha = image.findChannel("A");
  const double gain = std::exp2(exposure);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Color light = max(image.color(x, y) * gain, {});
      const double cover = alpha ? image.pixel(x, y)[*alpha] : 1;
      image.setColor(x, y, isNeutral && cover > 0 ? neutralToneOf(light / cover) * cover : light);
    }
  }
  return image;
}

}  // namespace cevian
