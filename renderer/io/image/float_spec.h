#pragma once

#include <OpenImageIO/imageio.h>

#include "renderer/io/image/image.h"

namespace cevian {

/// How a format for data holds an image.
inline OIIO::ImageSpec floatSpecOf(const Image& image) {
  OIIO::ImageSpec spec(image.width(), image.height(), int(image.channels()), OIIO::TypeFloat);
  const std::optional<size_t> alpha = image.findChannel("A");
  spec.channelnames = image.channelNames();
  spec.alpha_channel = alpha ? int(*alpha) : -1;
  spec.attribute("compression", "zip:1");  // Floats gain little from more effort.
  // The library would stamp the time, and equal pictures should make equal files.
  spec.attribute("DateTime", "1970:01:01 00:00:00");
  return spec;
}

}  // namespace cevian
