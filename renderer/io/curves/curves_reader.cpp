#include <fmt/format.h>

#include "renderer/io/curves/curves_file.h"
#include "renderer/io/curves/path.h"
#include "renderer/io/curves/svg_file.h"
#include "renderer/io/yaml_node.h"

namespace cevian {
namespace {

constexpr int kCurvesVersion = 1;

using Entry = CurvesFile::Entry;

Entry entryThroughVertices(Path path, const Location& where) {
  Entry entry = {curveAlong(std::move(path)), where};
  entry.vertices = entry.curve.breaks;
  return entry;
}

Polygon readVertices(const YamlNode& node, const std::string& name) {
  Polygon points;
  for (const YamlNode& point : node.list()) points.push_back(point.vec2());
  if (points.size() < 3) node.fail(name + " has fewer than three vertices");
  return points;
}

Path readSpline(const YamlNode& node, const std::string& name) {
  const Polygon points = readVertices(node, name);
  for (size_t i = 1; i <= points.size(); ++i) {
    if (points[i - 1] != points[i % points.size()]) continue;
    node.list()[std::min(i, points.size() - 1)].fail(
        "this point repeats its neighbour; a spline closes by itself");
  }
  return splinePath(points);
}

Path readEllipse(const YamlNode& node) {
  const bool isCircle = node.key == "circle";
  isCircle ? node.allowKeys({"center", "radius"}) : node.allowKeys({"center", "radii", "rotate"});
  const Vec2 center = node.find("center") != nullptr ? node.require("center").vec2() : Vec2{};
  if (isCircle) return ellipsePath(center, Vec2{1, 1} * node.require("radius").number(kPositive));
  const Vec2 radii = node.require("radii").vec2();
  if (!(radii.x > 0 && radii.y > 0)) node.require("radii").fail("the radii must be above 0");
  return ellipsePath(center, radii, node.numberOr("rotate", 0));
}

DataCurve readParametric(const YamlNode& node) {
  node.allowKeys({"x", "y"});
  return {[x = readExpression(node.require("x"), Variables::kOnlyT),
           y = readExpression(node.require("y"), Variables::kOnlyT)](double t) {
    return Vec2{x({t, {}, {}}), y({t, {}, {}})};
  }};
}

std::vector<Entry> readPath(const YamlNode& node, const std::string& name) {
  if (!node.isScalar()) node.failExpecting("SVG path data");
  std::vector<Subpath> parts = parsePathData(node.scalar, node.location);
  if (parts.empty()) node.fail(name + " draws nothing");
  std::vector<Entry> entries;
  for (Subpath& part : parts) {
    DataCurve& curve =
        entries.emplace_back(entryThroughVertices(std::move(part.path), node.location)).curve;
    curve.name = parts.size() > 1 ? fmt::format("part {} of {}", entries.size(), name) : name;
    entries.back().continuesShape = entries.size() > 1;
    if (!part.openness.empty()) node.fail(curve.name + " " + part.openness);
  }
  return entries;
}

CurveData dataOf(const Ink& ink) {
  return {.channels = 3,
          .function =
              [ink](const CurvePoint& point, std::span<double> values) {
                const Color color = srgbToLinear(ink.at(point.position).encoded);
                for (int c = 0; c < 3; ++c) values[c] = color[c];
              },
          .isColor = true};
}

std::vector<Entry> entriesOf(const Drawing& drawing, bool takesColors) {
  std::vector<Entry> entries;
  for (const OutlinedShape& shape : outlineShapes(drawing)) {
    const Layer& layer = *shape.layer;
    for (const DataCurve& curve : shape.curves) {
      entries.push_back({.curve = curve,
                         .location = {drawing.location.file, layer.line},
                         .data = takesColors && layer.ink ? dataOf(*layer.ink) : CurveData{},
                         .continuesShape = &curve != shape.curves.data(),
                         .isFilled = layer.isFilled,
                         .isJoined = shape.areJoined});
    }
  }
  return entries;
}

/// Reads a drawing that stands alone, with its own colours. Unless it is filled or `regions` are
/// given, it has the `usual` ones.
CurvesFile readDrawing(const InputFile& file, const Warn& warn, std::optional<Regions> regions,
                       std::optional<SvgPaint> paint, std::optional<Regions> usual) {
  using Filled = SvgRequest::Filled;
  const Filled filled = regions == Regions::kFilled             ? Filled::kYes
                        : regions || paint == SvgPaint::kStroke ? Filled::kNo
                                                                : Filled::kByDefault;
  const auto drawing = std::make_shared<const Drawing>(readSvg(file, {filled, paint}, warn));
  if (drawing->isFilled) return CurvesFile(drawing);
  return {entriesOf(*drawing, true), file.at(), regions ? regions : usual, drawing->page};
}

std::optional<SvgPaint> paintIn(const YamlNode& curve) {
  const YamlNode* word = curve.find("color");
  if (word == nullptr) return std::nullopt;
  return word->choice(Names<SvgPaint>{{"stroke", SvgPaint::kStroke}, {"fill", SvgPaint::kFill}});
}

/// A drawing adds its own page to `page`.
std::vector<Entry> readShapes(const YamlNode& curve, const std::string& name, const Warn& warn,
                              std::optional<Regions> regions, Box2& page) {
  std::vector<std::string> keys = {"polygon", "circle", "ellipse", "parametric",
                                   "spline",  "path",   "svg"};
  const YamlNode* shape = curve.findOneOf(keys);
  keys.insert(keys.end(), {"values", "stops", "slopes"});
  if (curve.find("svg") != nullptr) keys.emplace_back("color");
  curve.allowKeys(keys);
  if (shape == nullptr) {
    curve.fail(name +
               " needs a 'polygon', 'circle', 'ellipse', 'parametric', 'spline', 'path' or 'svg'");
  }
  if (shape->key == "path") return readPath(*shape, name);
  if (shape->key == "svg") {
    const YamlNode* data = curve.findOneOf({"values", "stops", "color"});
    const SvgPaint paint =
        paintIn(curve).value_or(regions == Regions::kFilled ? SvgPaint::kFill : SvgPaint::kStroke);
    const Drawing drawing = readSvg(shape->file(), {SvgRequest::Filled::kNo, paint}, warn);
    page.extend(drawing.page);
    return entriesOf(drawing, data == nullptr || data->key == "color");
  }
  Entry entry = {{}, curve.location};
  if (shape->key == "polygon") {
    const Polygon polygon = readVertices(*shape, name);
    entry = entryThroughVertices(polygonPath(polygon), curve.location);
    entry.polygon = polygon;
  } else if (shape->key == "spline") {
    entry = entryThroughVertices(readSpline(*shape, name), curve.location);
  } else {
    entry.curve =
        shape->key == "parametric" ? readParametric(*shape) : curveAlong(readEllipse(*shape));
  }
  entry.curve.name = name;
  return {entry};
}

/// Whether an entry of the list is a drawing with no other data than its colours.
bool isPlainDrawing(const YamlNode& curve) {
  return curve.isMap() && curve.find("svg") != nullptr &&
         curve.children.size() == (curve.find("color") != nullptr ? 2U : 1U);
}

CurvesFile readList(const YamlNode& list, const Warn& warn, std::optional<Regions> regions) {
  if (list.list().size() == 1 && isPlainDrawing(list.list()[0])) {
    const YamlNode& curve = list.list()[0];
    return readDrawing(curve.require("svg").file(), warn, regions, paintIn(curve),
                       Regions::kNested);
  }
  Box2 page;
  std::vector<Entry> entries;
  for (size_t i = 0; i < list.list().size(); ++i) {
    const YamlNode& curve = list.list()[i];
    for (Entry& entry : readShapes(curve, fmt::format("curve {}", i + 1), warn, regions, page)) {
      const size_t earlier = entries.empty() ? 0 : entries[0].data.channels;
      if (entry.data.channels == 0) entry.data = readCurveData(curve, entry.vertices, earlier);
      entry.slopes = readCurveSlopes(curve, entry.vertices, entry.data.channels);
      entries.push_back(std::move(entry));
    }
  }
  // A drawing's page would also cut off the curves beside it.
  return {std::move(entries), list.location, regions.value_or(Regions::kNested),
          list.list().size() == 1 ? page : Box2{}};
}

/// A map's "regions", unless others are `given`.
std::optional<Regions> regionsIn(const YamlNode& map, std::optional<Regions> given) {
  const YamlNode* word = map.find("regions");
  return word != nullptr ? given.value_or(word->choice(kRegionsNames)) : given;
}

}  // namespace

bool isCurvesPath(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  return extension == ".yaml" || extension == ".yml" || extension == ".svg";
}

CurvesFile readCurves(const InputFile& file, const Warn& warn, std::optional<Regions> regions) {
  if (extensionOf(file.path) == ".svg") return readDrawing(file, warn, regions, {}, {});
  const YamlNode root = readYaml(file);
  checkVersion(root, kCurvesVersion);
  root.allowKeys({"version", "regions", "curves"});
  return readList(root.require("curves"), warn, regionsIn(root, regions));
}

CurvesFile readCurvesIn(const YamlNode& map, const Warn& warn, std::optional<Regions> regions) {
  regions = regionsIn(map, regions);
  const YamlNode& node = map.require("curves");
  CurvesFile file =
      node.isList() ? readList(node, warn, regions) : readCurves(node.file(), warn, regions);
  if (!file.note().empty()) warn(file.note() + "; say 'regions: painted' if that is meant");
  return file;
}

}  // namespace cevian
