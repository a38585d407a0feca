#include "renderer/jobs/field_pictures.h"

#include <cstdint>
#include <numbers>
#include <utility>

#include "interp/math/batch.h"
#include "renderer/io/curves/drawing.h"
#include "renderer/jobs/pixel_shares.h"

namespace cevian {
namespace {

/// Speed only.
constexpr size_t kPixelsInTask = 4096;

void blend(Image& image, int x, int y, Color color, double coverage) {
  if (x < 0 || y < 0 || x >= image.width() || y >= image.height()) return;
  coverage = std::clamp(coverage, 0.0, 1.0);
  image.setColor(x, y, mix(image.color(x, y), color, coverage));
  image.pixel(x, y)[3] = float(mix<double>(image.pixel(x, y)[3], 1, coverage));
}

/// Returns white noise from -1 to 1.
double noiseAt(int x, int y) {
  uint64_t bits = (uint64_t(x) << 32 | uint32_t(y)) * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9;
  return double((bits ^ bits >> 29) >> 11) * 0x1p-52 - 1;
}

}  // namespace

FieldCanvas::FieldCanvas(const PixelGrid& grid, const Region& region)
    : grid_(grid), rows_(size_t(grid.width) * grid.height, -1) {
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      const Vec2 point = grid.center(x, y);
      if (!region.contains(point)) continue;
      rows_[size_t(y) * grid.width + x] = int(pixels_.size());
      pixels_.emplace_back(x, y);
      points_.append({point.x, point.y});
    }
  }
}

std::optional<size_t> FieldCanvas::rowAt(int x, int y) const {
  if (x < 0 || y < 0 || x >= grid_.width || y >= grid_.height) return std::nullopt;
  const int row = rows_[size_t(y) * grid_.width + x];
  return row < 0 ? std::nullopt : std::optional<size_t>(row);
}

void FieldCanvas::addEdges(const CurveDomain& domain) {
  for (const CurveDomain::Part& region : domain.regions()) {
    for (const PixelShare& share : sharesAlong(segmentsOf(region.outline), grid_)) {
      if (share.area < 0) continue;
      EdgePixel& pixel = edges_[{share.x, share.y}];
      pixel.rows.emplace_back(points_.rows(), share.area);
      pixel.area += share.area;
      points_.append({share.point.x, share.point.y});
    }
  }
  for (const PixelShare& share : sharesAlong(domain.sliverEdges(), grid_)) {
    if (const auto pixel = edges_.find({share.x, share.y}); pixel != edges_.end())
      pixel->second.sliverArea = share.area;
  }
  if (std::ranges::none_of(domain.regions(), translucentInkOf)) return;
  for (const uint32_t region : domain.deal(points_.cells()).regions) {
    const size_t row = inks_.size();
    std::optional<TranslucentInk>& own = inks_.emplace_back();
    if (const Ink* ink = translucentInkOf(domain.regions()[region])) {
      const CssColor color = ink->at({points_(row, 0), points_(row, 1)});
      own = TranslucentInk{srgbToLinear(color.encoded), color.alpha};
    }
  }
}

Image FieldCanvas::draw(const std::vector<std::string>& names, bool isSmooth,
                        const std::function<void(size_t, Image&, int, int)>& store) const {
  Image image(grid_.width, grid_.height, names);
  forEachChunk(pixels_.size(), kPixelsInTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) store(i, image, pixels_[i].first, pixels_[i].second);
  });
  if (!isSmooth) return image;
  for (const auto& [place, edge] : edges_) {
    const std::span<float> pixel = image.pixel(place.first, place.second);
    const double scale = std::clamp(edge.area + edge.sliverArea, 0.0, 1.0) / edge.area;
    std::vector<float> sum(pixel.size());
    for (const auto& [row, area] : edge.rows) {
      store(row, image, place.first, place.second);
      // What a picture cannot show must not shine through the region beside it.
      for (size_t c = 0; c < sum.size(); ++c)
        sum[c] += float(area * scale) * std::clamp(pixel[c], 0.0F, 1.0F);
    }
    std::ranges::copy(sum, pixel.begin());
  }
  return image;
}

Image FieldCanvas::paint(const Table& values, const FieldChannels& channels, bool isSmooth) const {
  return draw(channels.names(), isSmooth, [&](size_t row, Image& image, int x, int y) {
    const auto ink = isSmooth && !inks_.empty() ? inks_[row] : std::nullopt;
    if (!ink) return channels.store(values.row(row), image, x, y);
    channels.store(std::array{ink->color.x, ink->color.y, ink->color.z}, image, x, y);
    for (float& level : image.pixel(x, y)) level *= float(ink->alpha);
  });
}

void putOnWhitePage(Image& image) {
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const std::span<float> pixel = image.pixel(x, y);
      const double alpha = std::exchange(pixel[3], 1.0F);
      for (float& level : pixel.first(3)) {
        const double paint = alpha > 0 ? linearToSrgb(std::clamp(level / alpha, 0.0, 1.0)) : 1;
        level = float(srgbToLinear(1 - alpha * (1 - paint)));
      }
    }
  }
}

Image FieldCanvas::normalMap(const Table& gradients, double height, bool isSmooth) const {
  const auto encoded = [](Vec3 normal) { return (normalized(normal) + grey(1)) / 2; };
  Image map = draw({"R", "G", "B", "A"}, isSmooth, [&](size_t row, Image& image, int x, int y) {
    image.setColor(x, y, encoded({-height * gradients(row, 0), -height * gradients(row, 1), 1}));
    image.pixel(x, y)[3] = 1;
  });
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      const double inside = map.pixel(x, y)[3];
      map.setColor(x, y, encoded(map.color(x, y) * 2 - grey(inside) + Vec3{0, 0, 1 - inside}));
    }
  }
  return map.firstChannels(3);
}

void FieldCanvas::drawContours(const Table& values, Vec2 range, int count, Image& image) const {
  if (range.x == range.y) return;
  const auto levelOf = [&](size_t row) {
    return (values(row, 0) - range.x) / (range.y - range.x) * (count + 1);
  };
  for (size_t i = 0; i < pixels_.size(); ++i) {
    const int x = pixels_[i].first, y = pixels_[i].second;
    const auto slope = [&](int dx, int dy) {
      const auto ahead = rowAt(x + dx, y + dy), behind = rowAt(x - dx, y - dy);
      return (levelOf(ahead.value_or(i)) - levelOf(behind.value_or(i))) / (ahead && behind ? 2 : 1);
    };
    const double gap = std::abs(levelOf(i) - std::clamp<double>(std::round(levelOf(i)), 1, count));
    const double steepness = length(Vec2{slope(1, 0), slope(0, 1)});
    if (!(steepness > 1e-9)) continue;
    // A line leaves the alpha of a smoothed edge as it is.
    const double ink = std::clamp(0.85 * (1.2 - gap / steepness), 0.0, 1.0);
    image.setColor(x, y, mix(image.color(x, y), grey(0.01 * image.pixel(x, y)[3]), ink));
  }
}

void FieldCanvas::drawVertices(const std::vector<Polygon>& polygons, Image& image,
                               double magnification) const {
  const double size = magnification * std::max(1.0, std::max(grid_.width, grid_.height) / 400.0);
  const Box2 picture = {
      {-8 * size, -8 * size}, {grid_.width + 8 * size, grid_.height + 8 * size}, false};
  // All rims come first, so that crowded dots run together as one light line.
  for (const auto& [radius, color] : {std::pair(2 * size, grey(0)), {1.1 * size, grey(1)}}) {
    const int reach = int(radius) + 2;
    for (const Polygon& polygon : polygons) {
      for (const Vec2 vertex : polygon) {
        const Vec2 center = grid_.placeOf(vertex);
        if (!picture.contains(center)) continue;
        for (int y = int(center.y) - reach; y <= int(center.y) + reach; ++y) {
          for (int x = int(center.x) - reach; x <= int(center.x) + reach; ++x) {
            blend(image, x, y, color, radius + 0.5 - length(Vec2{x + 0.5, y + 0.5} - center));
          }
        }
      }
    }
  }
}

void FieldCanvas::drawOutline(const std::vector<Polygon>& polygons, Image& image) const {
  const double halfWidth = std::max(0.8, std::max(grid_.width, grid_.height) / 400.0);
  const Vec2 reach = {halfWidth + 1, halfWidth + 1},
             size = {double(grid_.width), double(grid_.height)};
  for (const Polygon& polygon : polygons) {
    for (size_t previous = polygon.size() - 1, i = 0; i < polygon.size(); previous = i++) {
      const Vec2 a = grid_.placeOf(polygon[previous]), b = grid_.placeOf(polygon[i]);
      const Vec2 low = min(max(min(a, b) - reach, {}), size),
                 high = min(max(max(a, b) + reach, {}), size);
      for (int y = int(low.y); y < high.y; ++y) {
        for (int x = int(low.x); x < high.x; ++x) {
          const double coverage =
              halfWidth + 0.5 - nearestOnSegment(a, b, {x + 0.5, y + 0.5}).distance;
          if (coverage > 0) blend(image, x, y, grey(0), coverage);
        }
      }
    }
  }
}

/// Averages noise along the streamline, scaled to a variance of about 1.
double FieldCanvas::smearedNoise(const Table& values, int x, int y) const {
  const int steps = std::clamp(std::max(grid_.width, grid_.height) / 20, 10, 60);
  const auto pixelOf = [](double coordinate) { return int(std::floor(coordinate)); };
  const auto directionAt = [&](Vec2 place) {
    const std::optional<size_t> row = rowAt(pixelOf(place.x), pixelOf(place.y));
    return row ? normalized(Vec2{values(*row, 0), -values(*row, 1)}) : Vec2{};
  };
  double sum = noiseAt(x, y), squares = 1;
  for (const double sense : {1.0, -1.0}) {
    Vec2 place = {x + 0.5, y + 0.5};
    for (int step = 1; step < steps; ++step) {
      const Vec2 first = directionAt(place) * sense;
      const Vec2 middle = directionAt(place + first * 0.5) * sense;
      if (dot(first, middle) < 0.5) break;
      place += middle;
      const double weight = 0.5 + 0.5 * std::cos(std::numbers::pi * step / steps);
      sum += weight * noiseAt(pixelOf(place.x), pixelOf(place.y));
      squares += weight * weight;
    }
  }
  return sum * std::sqrt(3 / squares);
}

Image FieldCanvas::streamlines(const Table& values, const Palette& palette, bool isSmooth) const {
  const auto lengthAt = [&](size_t row) { return length(Vec2{values(row, 0), values(row, 1)}); };
  Vec2 range = {0, 0};
  for (size_t i = 0; i < pixels_.size(); ++i) range.y = std::max(range.y, lengthAt(i));
  const Palette fitted = palette.fittedTo(1, range);
  return draw({"R", "G", "B", "A"}, isSmooth, [&](size_t row, Image& image, int x, int y) {
    const double shade =
        srgbToLinear(std::clamp(0.78 + 0.17 * smearedNoise(values, x, y), 0.3, 1.15));
    image.setColor(x, y, fitted.colorOf(std::array{lengthAt(row)}) * shade);
    image.pixel(x, y)[3] = 1;
  });
}

}  // namespace cevian
