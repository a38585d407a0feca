#include "interp/fields/limits.h"

#include <algorithm>
#include <cassert>
#include <map>

#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/methods/adapters.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {
namespace {

/// Speed only.
constexpr size_t kLimitedInTask = 16384;
/// Faces that cover a texture more than so many times over count as showing all of it. Besides
/// that, each triangle may visit the second number of texels.
constexpr double kMostCoverings = 4, kTexelsForTriangle = 64;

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

/// Around the texels that show within a triangle, whose corners are places in the texture.
Box3 colorsIn(const Texels& texels, const std::array<Vec2, 3>& corners) {
  const Box2 box = Box2::around(corners);
  const int reach = texels.reach();
  Vec3 low = texels.atPlace(corners[0]), high = low;
  const auto lastOf = [&](double end) {
    return int64_t(reach > 0 ? std::ceil(end) : std::floor(end));
  };
  for (auto y = int64_t(std::floor(box.low.y)); y <= lastOf(box.high.y); ++y) {
    const Vec2 span = spanBetween(corners, double(y - reach), double(y + 1));
    if (span.x > span.y) continue;
    const float* row = texels.row(double(y));
    for (auto x = int64_t(std::floor(span.x)), last = lastOf(span.y); x <= last; ++x) {
      const float* texel = row + 3 * texels.columnOf(double(x));
      low = min(low, {texel[0], texel[1], texel[2]});
      high = max(high, {texel[0], texel[1], texel[2]});
    }
  }
  return {low, high, false};
}

/// Finds the colours that triangles show of one texture, at a cost that does not grow with its
/// repeats.
class TextureSurvey {
 public:
  Box3 colorsOn(const Texels& texels, const std::array<Vec2, 3>& corners) {
    const Box2 box = Box2::around(corners);
    spent_ += std::abs(signedArea(corners)) + box.size().x + box.size().y - kTexelsForTriangle;
    if (spent_ < kMostCoverings * texels.width * texels.height && box.rounding() < 1)
      return colorsIn(texels, corners);
    for (int y = whole_.empty ? 0 : texels.height; y < texels.height; ++y)
      whole_.extend(
          colorsIn(texels, {{{0, double(y)}, {texels.width - 1.0, double(y)}, {0, double(y)}}}));
    return whole_;
  }

 private:
  double spent_ = 0;
  Box3 whole_;
};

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

Limits limitsOf(const ClosedMesh& solid, const TextureData& data) {
  Limits limits = emptyLimits(solid, 3);
  std::map<uint32_t, TextureSurvey> surveys;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const uint32_t face = solid.faces().faceOf(t);
    const auto [a, b, c] = solid.faces().triangleCorners()[t];
    Box3 colors = {data.faces[face].color, data.faces[face].color, false};
    if (const std::optional<uint32_t> texture = data.faces[face].texture) {
      const Texels& texels = data.textures[*texture];
      const auto at = [&](uint32_t corner) { return texels.placeOf(data.cornerUvs[corner]); };
      colors = surveys[*texture].colorsOn(texels, {at(a), at(b), at(c)});
    }
    for (const uint32_t corner : {a, b, c}) {
      for (const Vec3 end : {colors.low, colors.high}) {
        const Vec3 color = end * data.cornerTints[corner];
        extend(limits.parts[solid.partOf(face)], std::array{color.x, color.y, color.z});
      }
    }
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
