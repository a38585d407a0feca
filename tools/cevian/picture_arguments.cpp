#include "tools/cevian/picture_arguments.h"

#include "interp/applications/sampling/slice.h"

namespace cevian {

Argument PictureArguments::sizeArgument() {
  return integer("--size", "Pixels along the longer side (default: 512)", 1, kLongestImageSide,
                 size_);
}

Argument PictureArguments::boundsArgument() {
  return numbers("--bounds", "X0,Y0,X1,Y1",
                 "The picture's left, bottom, right and top (default: the whole domain)", bounds_);
}

PixelGrid PictureArguments::gridFor(const Box2& domain) const {
  const int size = size_.value_or(kDefaultSliceSize);
  PixelGrid grid = PixelGrid::around(domain, size);
  if (!bounds_.empty()) {
    const Box2 box = {{bounds_[0], bounds_[1]}, {bounds_[2], bounds_[3]}, false};
    if (!(box.size().x > 0 && box.size().y > 0 && std::isfinite(box.diagonal()))) {
      throw InputError("--bounds: X1 must be above X0, and Y1 above Y0");
    }
    grid = PixelGrid::over(box, size);
  }
  requireImageSize(grid.width, grid.height, {"--size"});
  return grid;
}

}  // namespace cevian
