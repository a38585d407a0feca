#include "interp/applications/cut/relief.h"

#include <cassert>

#include "interp/math/batch.h"
#include "interp/math/srgb.h"
#include "interp/math/vec.h"

namespace cevian {

std::vector<float> reliefNormals(std::span<const float> colors, int side, double height) {
  const auto across = size_t(side);
  assert(colors.size() == 3 * across * across);
  // Brightness is taken as the eye sees it, so that dark materials get as much relief as light.
  std::vector<float> levels(across * across), normals(colors.size());
  const SrgbTable& srgb = SrgbTable::get();
  for (size_t i = 0; i < levels.size(); ++i)
    levels[i] = srgb.encode(0.2126F * colors[3 * i] + 0.7152F * colors[3 * i + 1] +
                            0.0722F * colors[3 * i + 2]);
  const auto slopeAt = [&](size_t texel, size_t place, size_t stride) {
    const size_t back = place > 0 ? 1 : 0, on = place + 1 < across ? 1 : 0;
    return height * (levels[texel + on * stride] - levels[texel - back * stride]) /
           double(std::max<size_t>(1, back + on));
  };
  forEachChunk(across, 1, [&](size_t y, size_t /*end*/) {
    for (size_t x = 0, texel = y * across; x < across; ++x, ++texel) {
      const Vec3 normal = normalized(Vec3{-slopeAt(texel, x, 1), slopeAt(texel, y, across), 1});
      for (int c = 0; c < 3; ++c) normals[3 * texel + c] = float(normal[c]);
    }
  });
  return normals;
}

}  // namespace cevian
