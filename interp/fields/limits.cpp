#include "interp/fields/limits.h"

#include <algorithm>
#include <cassert>

#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/methods/adapters.h"

namespace cevian {
namespace {

/// Speed only.
constexpr size_t kLimitedInTask = 16384;

Limits emptyLimits(size_t parts, size_t channels) {
  return {std::vector(parts, Ranges(channels, {HUGE_VAL, -HUGE_VAL})), nullptr};
}

Limits emptyLimits(const ClosedMesh& solid, size_t channels) {
  Limits limits = emptyLimits(solid.partCount(), channels);
  limits.holderOf = [finder = solid.finder()](auto p) { return finder->holderOf(pointAt(p, 0)); };
  return limits;
}

void extend(Ranges& ranges, std::span<const double> row) {
  for (size_t c = 0; c < row.size(); ++c)
    ranges[c] = {std::min(ranges[c].x, row[c]), std::max(ranges[c].y, row[c])};
}

}  // namespace

void Limits::apply(std::span<const double> points, size_t dimension,
                   std::span<double> values) const {
  const size_t channels = parts[0].size(), count = points.size() / dimension;
  assert(values.size() == count * channels);
  const auto limit = [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      double* row = &values[i * channels];
      // Nearly all values are in range, and need no look at where their point is.
      bool isInRange = parts.size() == 1;
      for (size_t c = 0; c < channels; ++c)
        isInRange = isInRange && row[c] >= parts[0][c].x && row[c] <= parts[0][c].y;
      if (isInRange) continue;
      const std::optional<uint32_t> part = holderOf(points.subspan(i * dimension, dimension));
      for (size_t c = 0; part && c < channels; ++c)
        row[c] = std::clamp(row[c], parts[*part][c].x, parts[*part][c].y);
    }
  };
  count > kLimitedInTask ? forEachChunk(count, kLimitedInTask, limit) : limit(0, count);
}

Limits limitsOf(const PolygonSet& domain, const Table& vertexValues) {
  Limits limits = emptyLimits(1, vertexValues.columns());
  for (size_t v = 0; v < vertexValues.rows(); ++v) extend(limits.parts[0], vertexValues.row(v));
  limits.holderOf = [region = Region(domain)](auto p) {
    return region.contains({p[0], p[1]}) ? std::optional(0U) : std::nullopt;
  };
  return limits;
}

Limits limitsOf(const ClosedMesh& solid, const Table& cornerValues) {
  Limits limits = emptyLimits(solid, cornerValues.columns());
  const PolygonFaces& faces = solid.faces();
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    for (size_t corner = faces.firstCorner(face); corner < faces.firstCorner(face + 1); ++corner)
      extend(limits.parts[solid.partOf(face)], cornerValues.row(corner));
  }
  return limits;
}

Limits limitsOf(const ClosedMesh& solid, std::span<const Box3> colorsOfParts) {
  Limits limits = emptyLimits(solid, 3);
  for (size_t part = 0; const Box3& colors : colorsOfParts) {
    for (const Vec3 end : {colors.low, colors.high})
      extend(limits.parts[part], std::array{end.x, end.y, end.z});
    ++part;
  }
  return limits;
}

std::unique_ptr<Interpolant> limitedField(std::unique_ptr<Interpolant> field, Limits limits) {
  const auto shared = std::make_shared<const Limits>(std::move(limits));
  const size_t dimension = field->dimension(), channels = field->channels();
  const auto values = [=](auto points, auto /*given*/, auto out) {
    shared->apply(points, dimension, out);
  };
  const auto gradients = [=](auto points, auto given, auto out) {
    // Linear data reach their limit on the boundary, where rounding must not flatten them.
    constexpr double kRoundingShare = 1e-9;
    std::vector<double> limited(given.begin(), given.end());
    shared->apply(points, dimension, limited);
    for (size_t cell = 0; cell < limited.size(); ++cell) {
      const Vec2 range = shared->parts[0][cell % channels];
      if (std::abs(limited[cell] - given[cell]) > kRoundingShare * (range.y - range.x))
        std::fill_n(&out[cell * dimension], dimension, 0.0);
    }
  };
  return mappedField(std::move(field), {channels, values, gradients});
}

}  // namespace cevian
