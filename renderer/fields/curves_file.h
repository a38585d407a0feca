#pragma once

#include <optional>

#include "interp/arrays/table.h"
#include "interp/domain/polygon_set.h"
#include "renderer/files/input_file.h"

namespace cevian {

/// A 2D domain, and the data on it if the file has any.
struct CurvesFile {
  PolygonSet polygons;
  std::optional<Table> values;
};

bool isCurvesPath(const std::filesystem::path& path);

CurvesFile readCurves(const InputFile& file);

}  // namespace cevian
