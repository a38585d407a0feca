#pragma once

#include <functional>

#include "interp/arrays/table.h"
#include "tools/cevian/command.h"

namespace cevian {

/// What `coords` and `eval` share: a domain, a table of points in, and a row for each out.
struct PointJob {
  std::string domain, points, output;

  Argument domainArgument();
  Argument pointsArgument();
  Argument outputArgument();

  /// Works through the points in blocks, so that the output need not fit in memory.
  void run(size_t dimension, size_t columns, const std::function<Table(const Table&)>& rowsFor,
           const Console& console) const;
};

}  // namespace cevian
