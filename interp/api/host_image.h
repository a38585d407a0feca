#pragma once

#include "interp/api/host_arrays.h"
#include "interp/applications/warp/raster.h"
#include "interp/methods/summation/texture/texels.h"

namespace cevian::api {

/// A host's picture, checked.
class HostImage : HostArray {
 public:
  explicit HostImage(const cevian_image* image);
  HostImage(const HostImage&) = delete;
  HostImage& operator=(const HostImage&) = delete;

  /// It refers to the host's pixels, if they are laid out as a Raster's are.
  const Raster& raster() const { return raster_; }
  /// A copy in linear light.
  Texels texels() const;

 private:
  std::vector<float> copy_;
  Raster raster_;
};

}  // namespace cevian::api
