#pragma once

#include <array>
#include <span>
#include <vector>

#include "renderer/jobs/compare/page_pair.h"

namespace cevian {

/// Layers such as the albedo come from one ray through each pixel's centre. Where an outline passes
/// through that centre, rounding decides which side the ray meets. This tells such pixels from a
/// real change, for one row of a pair of pages. It refers to the pair.
class OutlineTest {
 public:
  OutlineTest(const PagePair& pair, int y);

  /// Whether the difference at this pixel is that of a ray which has crossed an outline. `layer`
  /// lists the channels of one quantity, such as the three of the normal.
  bool explains(int x, std::span<const size_t> layer, bool isColor) const;

 private:
  const PagePair& pair_;
  /// The row and those beside it, in each of the two pages.
  std::vector<std::array<std::vector<double>, 2>> rows_;
  size_t ownRow_;
};

}  // namespace cevian
