#include "interp/applications/warp/warp.h"

#include <mutex>
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// The map at the centres of some rows' pixels, and of those around them.
Table mapBand(const PolygonMap& map, size_t width, int firstRow, int rows) {
  Table centers((width + 2) * (rows + 2), 2);
  for (size_t i = 0; i < centers.rows(); ++i) {
    const size_t row = i / (width + 2);
    centers(i, 0) = double(i % (width + 2)) - 0.5;
    centers(i, 1) = double(row) + firstRow - 0.5;
  }
  return map(centers);
}

/// The part of a pixel, `extent` wide around `place`, that is between 0 and `size`.
double coverage(double place, double extent, int size) {
  const double half = std::max(extent / 2, 1e-6);
  return std::max(0.0, std::min(place + half, double(size)) - std::max(place - half, 0.0)) /
         (2 * half);
}

}  // namespace

std::string Folds::warning() const {
  if (pixels == 0) return "";
  const auto pixel = [](Vec2 place) {
    return '(' + std::to_string(int(place.x)) + ", " + std::to_string(int(place.y)) + ")";
  };
  return "the map folds over: " + std::to_string(pixels) + " pixels between " + pixel(bounds.low) +
         " and " + pixel(bounds.high) + " show the picture mirrored";
}

Folds warpImage(const Raster& source, const PolygonMap& backwards, const WarpOptions& options,
                const BandSink& sink) {
  const Pyramid pyramid(source);
  const PixelFormat encoding = options.encoding.value_or(source.format);
  const size_t channels = source.format.channels, width = source.width;
  const int bandRows = std::clamp((1 << 18) / source.width, 16, 256);
  std::vector<float> samples;
  std::array<Folds, 2> sides;  // Upright and mirrored.
  std::mutex sidesMutex;
  for (int firstRow = 0; firstRow < source.height; firstRow += bandRows) {
    const int rows = std::min(bandRows, source.height - firstRow);
    const Table band = mapBand(backwards, width, firstRow, rows);
    const auto at = [&](int x, int row) {
      const size_t index = (row + 1) * (width + 2) + x + 1;
      return Vec2{band(index, 0), band(index, 1)};
    };
    samples.assign(channels * width * rows, 0);
    forEachChunk(width * rows, 4096, [&](size_t begin, size_t end) {
      std::vector<float> scratch(channels);
      std::array<Folds, 2> seen;
      for (size_t i = begin; i < end; ++i) {
        const int x = int(i % width), row = int(i / width);
        const Vec2 place = at(x, row);
        const Vec2 across = (at(x + 1, row) - at(x - 1, row)) / 2,
                   down = (at(x, row + 1) - at(x, row - 1)) / 2;
        if (!isFinite(place + across + down)) continue;
        const double covered = coverage(place.x, std::hypot(across.x, down.x), source.width) *
                               coverage(place.y, std::hypot(across.y, down.y), source.height);
        if (const double area = cross(across, down); covered > 0 && std::abs(area) > 1e-9) {
          Folds& side = seen[area < 0 ? 1 : 0];
          ++side.pixels;
          side.bounds.extend(Vec2{double(x), double(firstRow + row)});
        }
        if (covered == 0 && !options.continuesEdge) continue;
        const std::span<float> pixel(&samples[i * channels], channels);
        pyramid.average(place, across, down, pixel, scratch);
        if (!options.continuesEdge) {
          for (float& value : pixel) value *= float(covered);
        }
        encoding.encode(pixel.data());
      }
      const std::lock_guard lock(sidesMutex);
      for (int side = 0; side < 2; ++side) {
        sides[side].pixels += seen[side].pixels;
        sides[side].bounds.extend(seen[side].bounds);
      }
    });
    sink(firstRow, rows, samples);
  }
  return std::ranges::min(sides, {}, &Folds::pixels);
}

}  // namespace cevian
