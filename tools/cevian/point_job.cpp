#include "tools/cevian/point_job.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "interp/methods/family.h"
#include "renderer/io/curves/curves_file.h"
#include "renderer/io/table_file.h"

namespace cevian {
namespace {

std::string whyUndefined(const std::string& method) {
  const Family::Reach reach = findFamily(method).reach;
  if (reach == Family::Reach::kEverywhere) return "";
  return std::string(", which is outside the domain") +
         (reach == Family::Reach::kConvexHull ? "'s convex hull" : "") +
         "; mean_value is defined everywhere";
}

}  // namespace

std::vector<Argument> PointJob::arguments() {
  return {
      text("domain", "DOMAIN", "A closed mesh, or a curves file (.yaml or .svg)", domain)
          .required(),
      text("--points", "P.csv", "A row of x,y or x,y,z per point, as text or .npy", pointsPath)
          .required(),
      text("-o,--output", "OUT.csv", "The table to write, a row per point, as text or .npy", output)
          .required(),
      flag("--gradient", "Write each column's derivatives by x, y and z in its place",
           wantsGradients)};
}

bool PointJob::isInPlane() const {
  return isCurvesPath(domain) && !isScene;
}

Purpose PointJob::prepare(const Console& console) {
  Transaction::planOutput(output);
  points = readPoints({pointsPath}, isInPlane() ? 2 : 3, &lines);
  return {Purpose::kTable, double(points.rows()), console.warner()};
}

void PointJob::write(size_t columns, const std::string& method,
                     const std::function<Table(const Table&)>& rowsFor,
                     const Console& console) const {
  const size_t dimension = isInPlane() ? 2 : 3;
  if (points.columns() != dimension) {
    throw InputError({pointsPath}, fmt::format("the points have {} columns, but {} is {}D",
                                               points.columns(), domain, dimension));
  }
  if (wantsGradients) columns *= dimension;
  OutputFile file(output);
  beginTable(points.rows(), columns, file);
  const size_t block = std::clamp<size_t>((1 << 22) / columns, 64, 1 << 14);
  ProgressBar bar(console);
  for (size_t first = 0; first < points.rows(); first += block) {
    const size_t count = std::min(block, points.rows() - first);
    const auto cells = points.cells().subspan(first * dimension, count * dimension);
    const Table rows = rowsFor(Table::fromCells(dimension, {cells.begin(), cells.end()}));
    const auto bad =
        std::ranges::find_if(rows.cells(), [](double value) { return !std::isfinite(value); });
    if (bad != rows.cells().end()) {
      const size_t row = first + (bad - rows.cells().begin()) / columns;
      throw InputError({pointsPath, lines.empty() ? 0 : lines[row]},
                       fmt::format("{} is not defined at point {} ({}){}", method, row + 1,
                                   fmt::join(points.row(row), ", "), whyUndefined(method)));
    }
    writeRows(rows, file);
    bar.part()(double(count) / double(points.rows()));
  }
  file.finish();
  console.noteAtEnd("Wrote " + output);
}

}  // namespace cevian
