#include "interp/curves/painting.h"

#include <algorithm>
#include <set>

#include "interp/curves/domain_field.h"
#include "interp/curves/flat_curves.h"
#include "interp/geometry/domain_error.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

using Label = Arrangement::Label;
using Loop = Arrangement::Loop;

/// A loop that a curve makes by crossing itself is left by rounding if its area is less than the
/// square of this share of the shape's size.
constexpr double kTinyLoop = 2e-3;
/// A loop that is narrower than this share of the size has no area but for the grid's rounding.
constexpr double kNoWidth = 1e-8;

constexpr const char* kOutlineOfRegion = "the outline of a region of ";

double perimeterOf(const Polygon& polygon) {
  double sum = 0;
  for (size_t i = 0; i < polygon.size(); ++i)
    sum += length(polygon[(i + 1) % polygon.size()] - polygon[i]);
  return sum;
}

double meanWidthOf(const Loop& loop) {
  const Polygon corners = cornersOf(loop);
  return 2 * std::abs(signedArea(corners)) / perimeterOf(corners);
}

double sizeOf(const std::vector<Arrangement::Patch>& patches) {
  Box2 bounds;
  for (const Arrangement::Patch& patch : patches)
    bounds.extend(Box2::around(cornersOf(patch.loops[0])));
  return bounds.diagonal();
}

/// Says which curve a loop follows all the way round, if it does.
std::optional<uint32_t> wholeCurveOf(const Loop& loop, const FlatCurves& flat) {
  const uint32_t curve = loop[0].sources[0].polygon;
  const Polygon& polygon = flat.polygons()[curve];
  const auto follows = [&](const Arrangement::Step& step) {
    return step.sources[0].polygon == curve;
  };
  const double perimeter = perimeterOf(cornersOf(loop)), missing = perimeterOf(polygon) - perimeter;
  const double rounding = kNoWidth * flat.bounds().diagonal() * double(polygon.size());
  return std::ranges::all_of(loop, follows) &&
                 std::abs(missing) <= std::min(rounding, 1e-6 * perimeter)
             ? std::optional(curve)
             : std::nullopt;
}

DataCurve curveAroundPage(const Box2& page) {
  const std::array<Vec2, 5> corners = {
      page.low, {page.high.x, page.low.y}, page.high, {page.low.x, page.high.y}, page.low};
  const auto sideAt = [](double t) { return std::min(3, int(4 * t)); };
  return {.position =
              [=](double t) {
                return mix(corners[sideAt(t)], corners[sideAt(t) + 1], 4 * t - sideAt(t));
              },
          .breaks = {0.25, 0.5, 0.75},
          .tangent = [=](double t) { return corners[sideAt(t) + 1] - corners[sideAt(t)]; },
          .name = "the page"};
}

/// Areas that lie over each other, as one arrangement of all their outlines. Each way of making
/// regions only says what to make of the stack of areas on a face.
class Overlay {
 public:
  using Stack = std::vector<uint32_t>;

  /// Faces off the `page`, if that is not empty, get no label. `size` is as for FlatCurves.
  Overlay(std::span<const Area> areas, const Box2& page, std::optional<double> size,
          const std::function<Label(const Stack&)>& labelOf)
      : sources_(std::make_shared<SourceCurves>(listCurves(areas, page))),
        flat_(sources_->curves, FlatCurves::kFine, size) {
    Stack stack;
    patches_ = Arrangement(flat_.polygons()).patches([&](const Arrangement::Windings& windings) {
      stack.clear();
      for (auto at = windings.begin(); at != windings.end();) {
        const uint32_t area = areaOf_[at->first];
        int sum = 0;
        for (; at != windings.end() && areaOf_[at->first] == area; ++at) sum += at->second;
        if ((area < areas.size() && areas[area].isEvenOdd ? sum % 2 : sum) != 0)
          stack.push_back(area);
      }
      if (!page.empty && (stack.empty() || stack.back() != areas.size())) return Label();
      if (!page.empty) stack.pop_back();
      return stack.empty() ? Label() : labelOf(stack);
    });
    size_ = sizeOf(patches_);
  }

  const std::vector<Arrangement::Patch>& patches() const { return patches_; }
  const std::shared_ptr<SourceCurves>& sources() const { return sources_; }
  const FlatCurves& flat() const { return flat_; }
  /// The page counts as one more area.
  uint32_t areaOf(uint32_t curve) const { return areaOf_[curve]; }
  /// The diagonal of all that has a label.
  double size() const { return size_; }

  DataCurve curveAlong(const Loop& loop) const {
    std::vector<CurvePiece> pieces;
    pieces.reserve(loop.size());
    for (const Arrangement::Step& step : loop)
      pieces.push_back(pieceAlong(step, step.sources[0], flat_));
    return stitch(sources_, std::move(pieces));
  }

  /// Makes a region of each patch that is no sliver. The functions are given its label.
  CurveDomain regions(
      size_t channels, const std::function<DataCurve(const Loop&, uint32_t)>& curveAround,
      const std::function<decltype(RegionPaint::opacity)(uint32_t)>& opacityOf) const {
    size_t loops = 0;
    for (const Arrangement::Patch& patch : patches_) loops += patch.loops.size();
    const double seam = kWidestSeam * size_;

    std::vector<CurveDomain::Part> regions;
    std::vector<Polygon> slivers;
    for (const Arrangement::Patch& patch : patches_) {
      std::vector<DataCurve> curves;
      std::vector<Polygon> polygons;
      const bool isSliver = meanWidthOf(patch.loops[0]) < seam;
      for (const Loop& loop : patch.loops) {
        const bool isThin = isSliver || meanWidthOf(loop) < seam;
        (isThin ? slivers : polygons).push_back(cornersOf(loop));
        if (!isThin) curves.push_back(curveAround(loop, patch.label));
      }
      if (isSliver) continue;
      CurveSetOptions options = {.orientations = std::vector(curves.size(), 1)};
      options.surveySamples = options.surveySamples * curves.size() / loops;
      regions.push_back({CurveSet(std::move(curves), channels, options),
                         PolygonSet::unchecked(std::move(polygons), options.orientations),
                         opacityOf ? opacityOf(patch.label) : nullptr});
    }
    if (regions.empty()) throw DomainError("the shapes cover no area that can be seen");
    return {std::move(regions), slivers};
  }

 private:
  std::vector<DataCurve> listCurves(std::span<const Area> areas, const Box2& page) {
    std::vector<DataCurve> curves;
    for (uint32_t area = 0; area < areas.size(); ++area) {
      curves.insert(curves.end(), areas[area].curves.begin(), areas[area].curves.end());
      areaOf_.resize(curves.size(), area);
    }
    if (!page.empty) curves.push_back(curveAroundPage(page));
    areaOf_.resize(curves.size(), areas.size());
    return curves;
  }

  std::vector<uint32_t> areaOf_;
  std::shared_ptr<SourceCurves> sources_;
  FlatCurves flat_;
  std::vector<Arrangement::Patch> patches_;
  double size_ = 0;
};

/// Makes the regions of shapes that have their data on their outlines.
class Painter {
 public:
  /// If the data `spread`, an outline gives them to the regions on both of its sides.
  Painter(const std::vector<PaintedShape>& shapes, size_t channels, const Box2& page, bool spread)
      : shapes_(shapes),
        channels_(channels),
        spread_(spread),
        fillsAll_(std::ranges::none_of(shapes, &PaintedShape::isFilled)),
        overlay_(listAreas(), page, {}, [&](const auto& stack) { return labelOf(stack); }) {}

  CurveDomain run() {
    return overlay_.regions(
        channels_, [&](const Loop& loop, uint32_t label) { return curveAround(loop, label); }, {});
  }

 private:
  std::vector<Area> listAreas() {
    std::vector<Area> areas;
    areas.reserve(shapes_.size());
    for (const PaintedShape& shape : shapes_) {
      areas.push_back({shape.curves, true});
      firstCurves_.push_back(firstCurves_.back() + shape.curves.size());
    }
    return areas;
  }

  /// A label stands for the shapes that give a face its data, the one that shows there first.
  Label labelOf(Overlay::Stack stack) {
    const auto top = std::find_if(stack.rbegin(), stack.rend(), [&](uint32_t shape) {
      return shapes_[shape].isFilled || (fillsAll_ && !spread_);
    });
    if (top == stack.rend() && !fillsAll_) return std::nullopt;
    if (top != stack.rend()) stack.erase(stack.begin(), top.base() - 1);
    if (!spread_) stack.resize(1);
    const auto [entry, isNew] = labels_.try_emplace(stack, stacks_.size());
    if (isNew) stacks_.push_back(stack);
    return entry->second;
  }

  /// Returns a source whose data and slopes at any point are those of the field that a shape has by
  /// itself.
  uint32_t fieldOf(uint32_t shape) {
    std::vector<DataCurve>& sources = overlay_.sources()->curves;
    const auto [entry, isNew] = fields_.try_emplace(shape, sources.size());
    if (!isNew) return entry->second;
    const auto field = std::make_shared<const DomainField>(
        paintShapes({shapes_[shape]}, channels_), std::nullopt,
        MethodOptions{.method = std::string(kBoundedMeanValue)}, std::nullopt);
    DataCurve& source = sources.emplace_back();
    source.data = [field](const CurvePoint& point, std::span<double> values) {
      // The caller holds a lock, which another of its tasks would wait for.
      inIsolation([&] {
        const Table row =
            field->evaluate(Table::fromCells(2, {point.position.x, point.position.y}));
        std::ranges::copy(row.cells(), values.begin());
      });
    };
    if (!field->domain().givesSlopes()) return entry->second;
    source.slopes = [field](const CurvePoint& point, std::span<double> slopes) {
      inIsolation([&] {
        const Table row =
            field->gradients(Table::fromCells(2, {point.position.x, point.position.y}));
        for (size_t c = 0; c < slopes.size(); ++c)
          slopes[c] = dot(Vec2{row(0, 2 * c), row(0, 2 * c + 1)}, point.normal);
      });
      // Right on the shape's own outline, there may be no gradient.
      return std::ranges::all_of(slopes, [](double slope) { return std::isfinite(slope); });
    };
    return entry->second;
  }

  CurvePiece pieceFor(const Arrangement::Step& step, uint32_t label) {
    const uint32_t owner = stacks_[label][0];
    // A region's own outline comes first, then the topmost shape's, and the page's edge last.
    const auto rankOf = [&](const Arrangement::Source& source) {
      const uint32_t shape = overlay_.areaOf(source.polygon);
      return std::tuple(shape == owner,
                        shape < shapes_.size() && shape > owner && step.beyond &&
                            std::ranges::count(stacks_[*step.beyond], shape) > 0,
                        shape < shapes_.size() && std::ranges::count(stacks_[label], shape) > 0,
                        shape);
    };
    const Arrangement::Source source = std::ranges::max(step.sources, {}, rankOf);
    CurvePiece piece = pieceAlong(step, source, overlay_.flat());
    if (overlay_.areaOf(source.polygon) == owner) return piece;
    if (!spread_) {
      if (channels_ > 0) piece.data = {fieldOf(owner), 0};
      return piece;
    }
    piece.data =
        overlay_.flat().findBeside(step.from, step.to, kWidestSeam * overlay_.size(),
                                   [&](uint32_t curve) { return overlay_.areaOf(curve) == owner; });
    // Where the page cuts a shape off, the shape has no outline, and so no t.
    if (!piece.data && overlay_.areaOf(source.polygon) == shapes_.size())
      piece.data = {firstCurves_[owner], 0};
    return piece;
  }

  DataCurve curveAround(const Loop& loop, uint32_t label) {
    std::vector<CurvePiece> pieces;
    pieces.reserve(loop.size());
    for (const Arrangement::Step& step : loop) pieces.push_back(pieceFor(step, label));
    DataCurve curve = stitch(overlay_.sources(), std::move(pieces));
    curve.name = kOutlineOfRegion + shapes_[stacks_[label][0]].curves[0].name;
    return curve;
  }

  const std::vector<PaintedShape>& shapes_;
  size_t channels_;
  bool spread_, fillsAll_;
  std::vector<uint32_t> firstCurves_ = {0};
  std::map<Overlay::Stack, uint32_t> labels_;
  std::vector<Overlay::Stack> stacks_;
  std::map<uint32_t, uint32_t> fields_;
  Overlay overlay_;
};

/// The curves of regions are not the caller's, so their numbers would only mislead.
CurveDomain withoutElement(const std::function<CurveDomain()>& make) {
  try {
    return make();
  } catch (const DomainError& error) {
    throw DomainError(error.what());
  }
}

}  // namespace

Outlines outlinesOf(const Area& area, const std::vector<std::vector<Area>>& clips) {
  // The area itself is the first of the unions that a face has to be in.
  std::vector<Area> members = {area};
  std::vector<size_t> unionOf = {0};
  for (size_t i = 0; i < clips.size(); ++i) {
    members.insert(members.end(), clips[i].begin(), clips[i].end());
    unionOf.resize(members.size(), i + 1);
  }
  const Overlay overlay(members, {}, {}, [&](const Overlay::Stack& stack) {
    std::set<size_t> unions;
    for (const uint32_t member : stack) unions.insert(unionOf[member]);
    return unions.size() == clips.size() + 1 ? Label(0) : Label();
  });
  const std::vector<Arrangement::Patch>& patches = overlay.patches();
  const FlatCurves& flat = overlay.flat();

  // Whole curves keep their order, and so the results that they had before anything was clipped.
  std::multimap<uint32_t, DataCurve> found;
  Outlines result;
  for (const Arrangement::Patch& patch : patches) {
    for (const Loop& loop : patch.loops) {
      if (meanWidthOf(loop) < kNoWidth * flat.bounds().diagonal()) continue;
      if (const std::optional<uint32_t> whole = wholeCurveOf(loop, flat)) {
        found.emplace(*whole, overlay.sources()->curves[*whole]);
        continue;
      }
      if (std::abs(signedArea(cornersOf(loop))) < std::pow(kTinyLoop * overlay.size(), 2) &&
          patches.size() + patch.loops.size() > 2)
        continue;
      found.emplace(loop[0].sources[0].polygon, overlay.curveAlong(loop));
      result.areJoined = true;
    }
  }
  for (auto& [first, curve] : found) result.curves.push_back(std::move(curve));
  return result;
}

CurveDomain paintShapes(const std::vector<PaintedShape>& shapes, size_t channels,
                        const Box2& page) {
  return withoutElement([&] { return Painter(shapes, channels, page, true).run(); });
}

CurveDomain fillShapes(const std::vector<PaintedShape>& shapes, size_t channels, const Box2& page) {
  return withoutElement([&] { return Painter(shapes, channels, page, false).run(); });
}

CurveDomain fillAreas(std::span<const Area> areas, size_t channels, const Box2& page,
                      const std::function<const RegionPaint*(std::span<const uint32_t>)>& paintOf) {
  std::vector<const RegionPaint*> paints;
  std::map<const RegionPaint*, uint32_t> labels;
  const auto labelOf = [&](const Overlay::Stack& stack) {
    const RegionPaint* paint = paintOf(stack);
    if (paint == nullptr) return Label();
    const auto [entry, isNew] = labels.try_emplace(paint, paints.size());
    if (isNew) paints.push_back(paint);
    return Label(entry->second);
  };
  return withoutElement([&] {
    // The thousands of small shapes in a coat of arms need be no more exact than its page.
    const Overlay overlay(areas, page, page.empty ? std::nullopt : std::optional(page.diagonal()),
                          labelOf);
    const auto curveAround = [&](const Loop& loop, uint32_t label) {
      DataCurve curve = overlay.curveAlong(loop);
      curve.data = paints[label]->data;
      curve.name = kOutlineOfRegion + paints[label]->name;
      return curve;
    };
    return overlay.regions(channels, curveAround,
                           [&](uint32_t label) { return paints[label]->opacity; });
  });
}

}  // namespace cevian
