#include "renderer/jobs/field_pictures.h"

#include <fmt/format.h>

#include <algorithm>

#include "interp/fields/make_field.h"
#include "renderer/io/image/palette.h"

namespace cevian {
namespace {

/// Less than this below zero is rounding, or the error of harmonic's elements.
constexpr double kLeastNegative = 1e-4;

struct Panel {
  size_t row, column;
  const FieldCanvas& canvas;
  Table values;  ///< One column; NaN where the method has no value.
};

void forEachPanel(const CoordinatePlot& plot, const PolygonSet& domain, const Progress& progress,
                  const std::function<void(const Panel&)>& visit) {
  const Vec2 low = plot.grid.bounds.low, high = plot.grid.bounds.high;
  const FieldCanvas canvas(
      plot.grid, Region(plot.showsOutside ? PolygonSet(std::vector<Polygon>{Polygon{
                                                low, {high.x, low.y}, high, {low.x, high.y}}})
                                          : domain));
  Table data(domain.vertexCount(), plot.vertices.size());
  for (size_t row = 0; row < plot.vertices.size(); ++row) data(plot.vertices[row], row) = 1;

  // Any method may refuse, and should before the others' work.
  std::vector<std::unique_ptr<Interpolant>> fields;
  for (MethodOptions options : plot.methods) {
    options.extendsOutside = false;
    options.expectedPoints = canvas.points().rows();
    fields.push_back(makeField(domain, data, options));
  }
  for (size_t column = 0; column < fields.size(); ++column) {
    const Table all = fields[column]->evaluate(canvas.points());
    for (size_t row = 0; row < all.columns(); ++row) {
      Table values(all.rows(), 1);
      for (size_t i = 0; i < all.rows(); ++i) values(i, 0) = all(i, row);
      visit({row, column, canvas, std::move(values)});
    }
    progress(1 / double(fields.size()));
  }
}

Color colorOf(double weight) {
  static const Colormap positive(
      {{0.88, 0.92, 0.95}, {0.27, 0.58, 0.74}, {0.03, 0.2, 0.52}, {0.01, 0.03, 0.2}});
  static const Colormap negative({{0.98, 0.55, 0.4}, {0.85, 0.12, 0.06}, {0.35, 0.01, 0.02}});
  return weight < -kLeastNegative ? negative.at(std::sqrt(-2 * weight))
                                  : positive.at(std::pow(std::max(weight, 0.0), 0.75));
}

Vec2 vertexOf(const PolygonSet& domain, size_t index) {
  auto polygon = domain.polygons().begin();
  for (; index >= polygon->size(); ++polygon) index -= polygon->size();
  return (*polygon)[index];
}

Image whiteImage(int width, int height) {
  Image image(width, height, {"R", "G", "B", "A"});
  std::ranges::fill(image.samples(), 1.0F);
  return image;
}

}  // namespace

Image CoordinatePlot::draw(const PolygonSet& domain, const Progress& progress,
                           const Warn& warn) const {
  const int textSize = std::max(8, std::max(grid.width, grid.height) / 20), caption = 3 * textSize;
  const int width = std::max(grid.width, 14 * textSize), height = grid.height + caption;
  requireImageSize(double(width) * double(methods.size()), double(height) * double(vertices.size()),
                   {"--size"});
  Image sheet = whiteImage(width * int(methods.size()), height * int(vertices.size()));
  bool hasFont = true;
  forEachPanel(*this, domain, progress, [&](const Panel& panel) {
    Image image = whiteImage(grid.width, grid.height);
    for (size_t i = 0; i < panel.values.rows(); ++i) {
      const auto [x, y] = panel.canvas.pixels()[i];
      if (std::isfinite(panel.values(i, 0))) image.setColor(x, y, colorOf(panel.values(i, 0)));
    }
    if (contours > 0) panel.canvas.drawContours(panel.values, {0, 1}, contours, image);
    panel.canvas.drawOutline(domain.polygons(), image);
    panel.canvas.drawVertices({Polygon{vertexOf(domain, vertices[panel.row])}}, image, 2.5);
    const int left = int(panel.column) * width, top = int(panel.row) * height;
    sheet.paste(image, left + (width - grid.width) / 2, top);

    double least = 0;
    for (const double value : panel.values.cells()) least = std::min(least, value);
    const bool isNegative = least < -kLeastNegative;
    const Vec2 line = {left + width / 2.0, top + grid.height + 0.6 * textSize};
    hasFont = drawText(sheet, methods[panel.column].method, line, textSize, grey(0)) &&
              drawText(sheet,
                       fmt::format("vertex {}", vertices[panel.row] + 1) +
                           (isNegative ? fmt::format(", down to {:.2g}", least) : ""),
                       line + Vec2{0, 1.3 * textSize}, textSize * 5 / 6,
                       isNegative ? Color{0.5, 0.01, 0.01} : grey(0.1));
  });
  if (!hasFont) warn("the plot has no captions, for want of a font such as DejaVu Sans");
  return sheet;
}

Image CoordinatePlot::values(const PolygonSet& domain, const Progress& progress) const {
  requireImageSize(double(grid.width) * double(methods.size()),
                   double(grid.height) * double(vertices.size()), {"--size"});
  const FieldChannels channels(1, std::nullopt);
  Image sheet(grid.width * int(methods.size()), grid.height * int(vertices.size()),
              channels.names());
  forEachPanel(*this, domain, progress, [&](const Panel& panel) {
    for (size_t i = 0; i < panel.values.rows(); ++i) {
      const auto [x, y] = panel.canvas.pixels()[i];
      if (!std::isfinite(panel.values(i, 0))) continue;
      channels.store(panel.values.row(i), sheet, x + int(panel.column) * grid.width,
                     y + int(panel.row) * grid.height);
    }
  });
  return sheet;
}

}  // namespace cevian
