#include "renderer/io/curves/curves_file.h"

#include "renderer/io/table_file.h"

namespace cevian {

CurvesFile::CurvesFile(std::vector<Entry> entries, Location location)
    : entries_(std::move(entries)), location_(std::move(location)) {
  if (entries_.empty()) throw InputError(location_, "there are no curves");
  std::vector<Polygon> polygons;
  for (const Entry& entry : entries_) {
    const size_t own = entry.data.channels;
    if (own != channels()) {
      throw InputError(entry.location, own == 0 || channels() == 0
                                           ? "either all curves have 'values', or none"
                                           : entry.curve.name + " has " + std::to_string(own) +
                                                 " channels of data, but " +
                                                 entries_[0].curve.name + " has " +
                                                 std::to_string(channels()));
    }
    if (entry.polygon) polygons.push_back(*entry.polygon);
  }
  if (polygons.size() == entries_.size()) polygons_ = located([&] { return PolygonSet(polygons); });
}

void CurvesFile::requireData() const {
  if (channels() == 0) throw InputError(location_, "the curves have no 'values' to interpolate");
}

void CurvesFile::takeValues(const InputFile& table) {
  size_t count = 0;
  for (const Entry& entry : entries_) {
    if (entry.vertices.empty())
      throw InputError(entry.location, entry.curve.name + " has no vertices for a table's rows");
    count += entry.vertices.size();
  }
  const Table all = readVertexTable(table, count, location_.file);
  size_t next = 0;
  for (Entry& entry : entries_) {
    Table rows(0, all.columns());
    while (rows.rows() < entry.vertices.size()) rows.append(all.row(next++));
    entry.data = dataThroughStops(entry.vertices, rows);
    entry.data.vertexValues = std::move(rows);
  }
}

const PolygonSet& CurvesFile::polygons() const {
  if (polygons_) return *polygons_;
  const Entry& curved = *std::ranges::find_if(entries_, [](const Entry& e) { return !e.polygon; });
  throw InputError(
      curved.location,
      curved.curve.name + " is not a 'polygon', and only polygons have a weight for each vertex");
}

std::optional<Table> CurvesFile::vertexValues() const {
  Table all(0, channels());
  for (const Entry& entry : entries_) {
    const std::optional<Table>& rows = entry.data.vertexValues;
    if (!entry.polygon || !rows) return std::nullopt;
    for (size_t i = 0; i < rows->rows(); ++i) all.append(rows->row(i));
  }
  return all;
}

CurveSet CurvesFile::makeCurveSet() const {
  std::vector<DataCurve> curves;
  for (const Entry& entry : entries_) {
    DataCurve& curve = curves.emplace_back(entry.curve);
    curve.data = entry.data.function;
    curve.breaks.insert(curve.breaks.end(), entry.data.breaks.begin(), entry.data.breaks.end());
  }
  return located([&] { return CurveSet(curves, channels()); });
}

}  // namespace cevian
