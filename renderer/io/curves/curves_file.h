// This folder holds the readers of curves files and SVG drawings.
#pragma once

#include <functional>

#include "interp/curves/curve.h"
#include "interp/curves/curve_domain.h"
#include "interp/fields/description.h"
#include "interp/geometry/domain_error.h"
#include "interp/math/table.h"
#include "renderer/io/input_error.h"
#include "renderer/io/yaml_node.h"

namespace cevian {

struct Drawing;

/// Not thread-safe.
using Expression = std::function<double(const CurvePoint&)>;

enum class Variables { kOnlyT, kWholePoint };

/// Throws InputError unless the node is one valid formula.
Expression readExpression(const YamlNode& node, Variables variables);

struct CurveData {
  size_t channels = 0;
  decltype(DataCurve::data) function = {};
  std::vector<double> breaks = {};
  /// This is set if the data were given as a row for each vertex.
  std::optional<Table> vertexValues = {};
  bool isColor = false;
};

/// Linear between the stops, and from the last round to the first. Two at one t make a jump.
CurveData dataThroughStops(std::vector<double> stops, Table rows);

/// From a curve's "values" or "stops", with no channels if it has neither. `vertices` has the t of
/// each vertex, if it has any. `earlierChannels` is that of the curves before it, or 0.
CurveData readCurveData(const YamlNode& curve, const std::vector<double>& vertices,
                        size_t earlierChannels);

/// From a curve's "slopes", in any of those forms, with no channels if it has none.
CurveData readCurveSlopes(const YamlNode& curve, const std::vector<double>& vertices,
                          size_t channels);

inline const Names<Regions> kRegionsNames = {
    {"nested", Regions::kNested}, {"painted", Regions::kPainted}, {"filled", Regions::kFilled}};

/// A 2D domain as its file gives it, and the data on it if there are any. Faults throw InputError.
class CurvesFile {
 public:
  struct Entry {
    DataCurve curve;
    Location location;
    std::vector<double> vertices = {};  ///< Their t.
    std::optional<Polygon> polygon = {};
    CurveData data = {};
    /// Whether it bounds the same shape as the entry before it.
    bool continuesShape = false;
    bool isFilled = true;
    /// Whether it was joined from pieces of a drawing's outlines, and so may cross itself by a
    /// hair.
    bool isJoined = false;
    /// With one channel, they hold for all.
    CurveData slopes = {};
  };

  /// Without `regions`, the curves are nested unless they cross or touch. Other regions end at
  /// the `page`, if that is not empty.
  CurvesFile(std::vector<Entry> entries, Location location, std::optional<Regions> regions,
             const Box2& page = {});
  /// For the regions that a browser shows of a drawing.
  explicit CurvesFile(const std::shared_ptr<const Drawing>& drawing);

  /// Says why the curves are painted, if nobody asked for that. Otherwise it is empty.
  const std::string& note() const { return note_; }

  const Location& location() const { return location_; }
  size_t channels() const { return entries_[0].data.channels; }
  /// Whether any of the data were written as colours.
  bool hasColors() const {
    return std::ranges::any_of(entries_, [](const Entry& entry) { return entry.data.isColor; });
  }
  void requireData() const;
  /// Replaces the data with a table that has a row for each vertex.
  void takeValues(const InputFile& table);

  /// Throws unless the curves are all polygons, and nested.
  const PolygonSet& polygons() const;
  /// Returns the data if the curves are all polygons, with data on their vertices and no slopes.
  std::optional<Table> vertexValues() const;

  /// Surveys the curves, which takes some milliseconds. Make only one: they share their functions.
  CurveDomain makeDomain() const;

  /// Returns work(), and gives any DomainError from it the place of the curve at fault.
  template <class Work>
  auto located(const Work& work) const {
    try {
      return work();
    } catch (const DomainError& error) {
      const std::optional<size_t> curve = error.element();
      throw InputError(curve && isNested() ? entries_[*curve].location : location_, error.what());
    } catch (const MethodError& error) {
      blame(location_, error);
    }
  }

 private:
  bool isNested() const { return regions_ == Regions::kNested; }
  std::vector<DataCurve> curves() const;
  void chooseRegions();
  void requireNoSharedEdge() const;
  CurveSet makeNested() const;

  std::vector<Entry> entries_;
  Location location_;
  Box2 page_;
  Regions regions_;
  std::shared_ptr<const Drawing> drawing_;  ///< If it is set, one entry stands for all of it.
  std::string note_;
  std::optional<PolygonSet> polygons_;
};

bool isCurvesPath(const std::filesystem::path& path);

/// Reads YAML, or SVG with the shapes' colours as data. `regions` overrides what the file says.
CurvesFile readCurves(const InputFile& file, const Warn& warn, std::optional<Regions> regions = {});
/// Reads a map's "regions" and "curves", which is a file's name or a list written in place.
/// `regions` overrides the map's own. The file's note() is given as a warning.
CurvesFile readCurvesIn(const YamlNode& map, const Warn& warn, std::optional<Regions> regions);

}  // namespace cevian
