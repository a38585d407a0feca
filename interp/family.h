#pragma once

#include <memory>
#include <string_view>

#include "interp/coordinates.h"
#include "interp/field.h"

namespace cevian {

/// What a coordinate family provides; methods.cpp lists the families. Arguments arrive checked.
struct Family {
  std::string_view name;
  std::unique_ptr<Coordinates> (*polygonCoordinates)(const PolygonSet&);
  std::unique_ptr<Coordinates> (*meshCoordinates)(const ClosedMesh&);
  std::unique_ptr<Field> (*polygonField)(const PolygonSet&, const Table& vertexValues);
  /// `cornerValues` has three rows per triangle.
  std::unique_ptr<Field> (*meshField)(const ClosedMesh&, const Table& cornerValues,
                                      double tolerance);
};

Family meanValueFamily();

}  // namespace cevian
