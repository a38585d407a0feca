// This folder holds mean value coordinates in the plane.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "interp/geometry/polygon.h"
#include "interp/math/columns.h"
#include "interp/math/table.h"

namespace cevian {

/// A polygon set at unit size.
struct ScaledPolygons {
  std::vector<Polygon> polygons;
  std::vector<double> orientations;
  size_t vertexCount = 0;
  double scale = 1;
};

/// A row of weights per point, on the calling thread.
void polygonWeights(const ScaledPolygons& domain, std::span<const double> points,
                    std::span<double> out);

/// A row of interpolated `values` per point, on the calling thread.
void polygonValues(const ScaledPolygons& domain, const Table& values,
                   std::span<const double> points, std::span<double> out);

/// The gradients of either: of the weights if `values` is null. NaN on the boundary.
void polygonGradients(const ScaledPolygons& domain, const Table* values,
                      std::span<const double> points, std::span<double> out);

struct PolygonEdge {
  Vec2 from, to;
  uint32_t fromRow, toRow;
  double orientation;
};

/// Adds to `sums` the edges' weights, then their weighted values in each channel. `places` are at
/// the edges' scale, from `origin`.
void addEdges(std::span<const PolygonEdge> edges, const Table& values, Vec2 origin,
              const Columns& places, Columns& sums);

/// Speed only. Below this many vertices or points, or this tolerance, the exact sums are quicker.
inline constexpr size_t kLeastVerticesForCells = 100, kLeastPointsForCells = 256;
inline constexpr double kLeastCellTolerance = 1e-5;

/// The interpolant within `tolerance`, on all threads. `values` are between -1/2 and 1/2.
void polygonValuesByCells(const ScaledPolygons& domain, const Table& values, double tolerance,
                          std::span<const double> points, std::span<double> out);

}  // namespace cevian
