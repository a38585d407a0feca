#pragma once

#include "renderer/io/curves/path.h"

namespace cevian {

struct Pen {
  enum class Cap { kButt, kRound, kSquare };
  enum class Join { kMiter, kRound, kBevel };

  double width = 1;
  Cap cap = Cap::kButt;
  Join join = Join::kMiter;
  double miterLimit = 4;
  std::vector<double> dashes = {};  ///< The lengths of dashes and of gaps, in turn.
  double dashOffset = 0;
};

/// Returns polygons that wind around all that the pen covers, and around nothing else. They may
/// cross, and keep within `slack` of the true outline.
std::vector<Path> strokeOf(const Subpath& subpath, const Pen& pen, double slack);

}  // namespace cevian
