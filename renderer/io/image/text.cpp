#include "renderer/io/image/text.h"

#include <OpenImageIO/imagebuf.h>
#include <OpenImageIO/imagebufalgo.h>

#include <filesystem>

namespace cevian {

bool drawText(Image& image, const std::string& text, Vec2 center, int size, Color color) {
  // Elsewhere than on Debian, the library looks for a font of its own choice.
  const std::string preferred = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
  const float ink[] = {float(color.x), float(color.y), float(color.z), 1};
  OIIO::ImageBuf buffer(OIIO::ImageSpec(image.width(), image.height(), 4, OIIO::TypeFloat),
                        image.samples().data());
  const bool isDrawn =
      OIIO::ImageBufAlgo::render_text(buffer, int(center.x), int(center.y + 0.35 * size), text,
                                      size, std::filesystem::exists(preferred) ? preferred : "",
                                      ink, OIIO::ImageBufAlgo::TextAlignX::Center);
  buffer.geterror();  // One that is left unread gets printed.
  return isDrawn;
}

}  // namespace cevian
