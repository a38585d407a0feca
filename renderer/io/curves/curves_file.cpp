#include "renderer/io/curves/curves_file.h"

#include <fmt/format.h>

#include "interp/curves/flat_curves.h"
#include "interp/curves/painting.h"
#include "renderer/io/curves/drawing.h"
#include "renderer/io/table_file.h"

namespace cevian {
namespace {

constexpr std::string_view kPaintedHint =
    "; 'regions: painted' or --regions painted allows that, and so does 'filled'";

/// Throws DomainError for a contact, in which one curve `does` something to another.
void requireNone(const std::optional<FlatCurves::Contact>& contact, std::string_view does,
                 const std::vector<CurvesFile::Entry>& entries) {
  if (!contact) return;
  throw DomainError(fmt::format("{} {} {} at ({:g}, {:g}){}", entries[contact->second].curve.name,
                                does, entries[contact->first].curve.name, contact->position.x,
                                contact->position.y, kPaintedHint),
                    contact->second);
}

/// Returns work(), and adds the way out to a complaint about a crossing.
template <class Work>
auto withHint(const Work& work) {
  try {
    return work();
  } catch (const CrossingError& error) {
    throw DomainError(error.what() + std::string(kPaintedHint), error.element());
  }
}

}  // namespace

CurvesFile::CurvesFile(std::vector<Entry> entries, Location location,
                       std::optional<Regions> regions, const Box2& page)
    : entries_(std::move(entries)),
      location_(std::move(location)),
      page_(page),
      regions_(regions.value_or(Regions::kNested)) {
  if (entries_.empty()) throw InputError(location_, "there are no curves");
  std::vector<Polygon> polygons;
  for (const Entry& entry : entries_) {
    const size_t own = entry.data.channels;
    if (own != channels()) {
      if (own == 0 || channels() == 0)
        throw InputError(entry.location, "either all curves have 'values', or none");
      throw InputError(entry.location,
                       fmt::format("{} has {} channels of data, but {} has {}", entry.curve.name,
                                   own, entries_[0].curve.name, channels()));
    }
    if (entry.polygon) polygons.push_back(*entry.polygon);
  }
  if (!regions) chooseRegions();
  if (!isNested() || polygons.size() != entries_.size()) return;
  located([&] {
    polygons_ = withHint([&] { return PolygonSet(polygons); });
    requireNoSharedEdge();
  });
}

CurvesFile::CurvesFile(const std::shared_ptr<const Drawing>& drawing)
    : CurvesFile({{.curve = {.position = {}, .name = "a drawing"},
                   .location = drawing->location,
                   .data = {.channels = 3, .isColor = true}}},
                 drawing->location, Regions::kFilled) {
  drawing_ = drawing;
}

void CurvesFile::requireData() const {
  if (channels() == 0) throw InputError(location_, "the curves have no 'values' to interpolate");
  for (const Entry& entry : entries_) {
    if (entry.slopes.channels <= 1 || entry.slopes.channels == channels()) continue;
    throw InputError(entry.location,
                     fmt::format("{} has 'slopes' for {} channels, but values for {}",
                                 entry.curve.name, entry.slopes.channels, channels()));
  }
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
  if (!isNested())
    throw InputError(location_,
                     "separate regions have no weight for each vertex; that needs nested polygons");
  const Entry& curved = *std::ranges::find_if(entries_, [](const Entry& e) { return !e.polygon; });
  throw InputError(
      curved.location,
      curved.curve.name + " is not a 'polygon', and only polygons have a weight for each vertex");
}

std::optional<Table> CurvesFile::vertexValues() const {
  if (!polygons_) return std::nullopt;
  Table all(0, channels());
  for (const Entry& entry : entries_) {
    const std::optional<Table>& rows = entry.data.vertexValues;
    if (!rows || entry.slopes.channels > 0) return std::nullopt;
    for (size_t i = 0; i < rows->rows(); ++i) all.append(rows->row(i));
  }
  return all;
}

std::vector<DataCurve> CurvesFile::curves() const {
  std::vector<DataCurve> curves;
  for (const Entry& entry : entries_) {
    DataCurve& curve = curves.emplace_back(entry.curve);
    curve.data = entry.data.function;
    curve.breaks.insert(curve.breaks.end(), entry.data.breaks.begin(), entry.data.breaks.end());
    if (entry.slopes.channels == 0) continue;
    curve.breaks.insert(curve.breaks.end(), entry.slopes.breaks.begin(), entry.slopes.breaks.end());
    curve.slopes = [own = entry.slopes](const CurvePoint& point, std::span<double> slopes) {
      own.function(point, slopes.first(own.channels));
      std::ranges::fill(slopes.subspan(own.channels), slopes[0]);
      return true;
    };
  }
  return curves;
}

void CurvesFile::chooseRegions() {
  const FlatCurves flat = located([&] { return FlatCurves(curves(), FlatCurves::kFine); });
  const std::optional<FlatCurves::Contact> contact =
      flat.findTouch(kWidestSeam * flat.bounds().diagonal());
  if (!contact) return;
  regions_ = Regions::kPainted;
  note_ = Location{location_.file}.describe(
      fmt::format("{} meets {}, so the drawing is taken as painted regions",
                  entries_[contact->second].curve.name, entries_[contact->first].curve.name));
}

void CurvesFile::requireNoSharedEdge() const {
  // Straight stretches are exact however coarse the polygons are.
  constexpr double kCoarse = 0.01;
  if (entries_.size() == 1) return;
  requireNone(FlatCurves(curves(), kCoarse).findSharedEdge(), "shares an edge with", entries_);
}

CurveSet CurvesFile::makeNested() const {
  CurveSetOptions options;
  if (std::ranges::any_of(entries_, &Entry::isJoined)) {
    const FlatCurves flat(curves(), FlatCurves::kFine);
    requireNone(flat.findTouch(0), "meets", entries_);
    options.orientations = flat.nestedOrientations();
  }
  CurveSet set = withHint([&] { return CurveSet(curves(), channels(), options); });
  if (!polygons_) requireNoSharedEdge();
  return set;
}

CurveDomain CurvesFile::makeDomain() const {
  if (drawing_) return located([&] { return fillRegions(*drawing_); });
  if (isNested()) return located([&] { return CurveDomain(makeNested()); });
  std::vector<PaintedShape> shapes;
  std::vector<DataCurve> all = curves();
  for (size_t i = 0; i < all.size(); ++i) {
    if (!entries_[i].continuesShape) shapes.push_back({{}, entries_[i].isFilled});
    shapes.back().curves.push_back(std::move(all[i]));
  }
  const auto regionsOf = regions_ == Regions::kFilled ? fillShapes : paintShapes;
  return located([&] { return regionsOf(shapes, channels(), page_); });
}

}  // namespace cevian
