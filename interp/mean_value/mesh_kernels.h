#pragma once

#include <span>

#include "interp/arrays/table.h"
#include "interp/domain/closed_mesh.h"
#include "interp/mean_value/triangle.h"

namespace cevian {

/// A row of weights per point, on the calling thread. `vertices` follows the soup's triangles.
void meshWeights(const TriangleSoup& soup, std::span<const IndexTriangle> vertices,
                 size_t vertexCount, std::span<const double> points, std::span<double> out);

/// A row of the exact interpolant per point, on the calling thread. `values` has three rows per
/// triangle of the soup.
void meshValues(const TriangleSoup& soup, const Table& values, std::span<const double> points,
                std::span<double> out);

}  // namespace cevian
