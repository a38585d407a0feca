// This folder holds the readers of curves files and SVG drawings.
#pragma once

#include "interp/curves/curve_set.h"
#include "interp/geometry/domain_error.h"
#include "renderer/io/blame.h"
#include "renderer/io/curves/curve_data.h"

namespace cevian {

/// A 2D domain as its file gives it, and the data on it if there are any. Faults throw InputError.
class CurvesFile {
 public:
  struct Entry {
    DataCurve curve;
    Location location;
    std::vector<double> vertices = {};  ///< Their t.
    std::optional<Polygon> polygon = {};
    CurveData data = {};
  };

  CurvesFile(std::vector<Entry> entries, Location location);

  const Location& location() const { return location_; }
  size_t channels() const { return entries_[0].data.channels; }
  void requireData() const;
  /// Replaces the data with a table that has a row for each vertex.
  void takeValues(const InputFile& table);

  bool hasOnlyPolygons() const { return polygons_.has_value(); }
  /// Throws unless hasOnlyPolygons().
  const PolygonSet& polygons() const;
  /// Returns the data if the curves are all polygons, with data on their vertices.
  std::optional<Table> vertexValues() const;

  /// Surveys the curves, which takes some milliseconds. Make only one: they share their functions.
  CurveSet makeCurveSet() const;

  /// Returns work(), and gives any DomainError from it the place of the curve at fault.
  template <class Work>
  auto located(const Work& work) const {
    try {
      return work();
    } catch (const DomainError& error) {
      const std::optional<size_t> curve = error.element();
      throw InputError(curve ? entries_[*curve].location : location_, error.what());
    } catch (const MethodError& error) {
      blame(location_, error);
    }
  }

 private:
  std::vector<Entry> entries_;
  Location location_;
  std::optional<PolygonSet> polygons_;
};

bool isCurvesPath(const std::filesystem::path& path);

/// Reads YAML, or SVG with the shapes' colours as data.
CurvesFile readCurves(const InputFile& file, const Warn& warn);
/// The node is a file's name, or a list of curves written in place.
CurvesFile readCurves(const YamlNode& node, const Warn& warn);

}  // namespace cevian
