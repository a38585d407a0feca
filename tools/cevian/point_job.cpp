#include "tools/cevian/point_job.h"

#include <fmt/core.h>

#include "renderer/files/table_file.h"

namespace cevian {

Argument PointJob::domainArgument() {
  return text("domain", "DOMAIN", "A closed mesh, or a curves file (.yaml or .svg)", domain)
      .required();
}

Argument PointJob::pointsArgument() {
  return text("--points", "P.csv", "A row of x,y or x,y,z per point", points).required();
}

Argument PointJob::outputArgument() {
  return text("-o,--output", "OUT.csv", "The table to write, a row per point", output).required();
}

void PointJob::run(size_t dimension, size_t columns,
                   const std::function<Table(const Table&)>& rowsFor,
                   const Console& console) const {
  const Table all = readPoints({points});
  if (all.columns() != dimension) {
    throw InputError({points}, fmt::format("the points have {} columns, but {} is {}D",
                                           all.columns(), domain, dimension));
  }
  OutputFile file(output);
  const size_t block = std::clamp<size_t>((1 << 22) / columns, 64, 1 << 14);
  std::optional<ProgressBar> bar(console);
  for (size_t first = 0; first < all.rows(); first += block) {
    const size_t count = std::min(block, all.rows() - first);
    const auto cells = all.cells().subspan(first * dimension, count * dimension);
    const Table rows = rowsFor(Table::fromCells(dimension, {cells.begin(), cells.end()}));
    const auto bad =
        std::ranges::find_if(rows.cells(), [](double value) { return !std::isfinite(value); });
    if (bad != rows.cells().end()) {
      throw InputError({points}, fmt::format("the coordinates are not defined at point {}",
                                             first + (bad - rows.cells().begin()) / columns + 1));
    }
    writeRows(rows, file);
    bar->part()(double(count) / double(all.rows()));
  }
  bar.reset();
  file.commit();
  console.note("Wrote " + output);
}

}  // namespace cevian
