#include "interp/curves/painting.h"

#include <algorithm>
#include <set>

#include "interp/curves/flat_curves.h"
#include "interp/geometry/domain_error.h"

namespace cevian {
namespace {

using Label = Arrangement::Label;
using Loop = Arrangement::Loop;

/// A loop that a curve makes by crossing itself is left by rounding if its area is less than the
/// square of this share of the shape's size.
constexpr double kTinyLoop = 2e-3;
/// A loop that is narrower than this share of the size has no area but for the grid's rounding.
constexpr double kNoWidth = 1e-8;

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

class Painter {
 public:
  Painter(const std::vector<PaintedShape>& shapes, const Box2& page)
      : shapes_(shapes),
        sources_(std::make_shared<SourceCurves>(listCurves(page))),
        flat_(sources_->curves, FlatCurves::kFine),
        hasPage_(!page.empty),
        fillsAll_(std::ranges::none_of(shapes, &PaintedShape::isFilled)) {}

  CurveDomain run(size_t channels) {
    const std::vector<Arrangement::Patch> patches =
        Arrangement(flat_.polygons()).patches([&](const Arrangement::Windings& windings) {
          return labelOf(windings);
        });
    size_t loops = 0;
    for (const Arrangement::Patch& patch : patches) loops += patch.loops.size();
    seam_ = kWidestSeam * sizeOf(patches);

    std::vector<CurveDomain::Part> regions;
    std::vector<Polygon> slivers;
    for (const Arrangement::Patch& patch : patches) {
      std::vector<DataCurve> curves;
      std::vector<Polygon> polygons;
      const bool isSliver = meanWidthOf(patch.loops[0]) < seam_;
      for (const Loop& loop : patch.loops) {
        const bool isThin = isSliver || meanWidthOf(loop) < seam_;
        (isThin ? slivers : polygons).push_back(cornersOf(loop));
        if (!isThin) curves.push_back(curveAround(loop, patch.label));
      }
      if (isSliver) continue;
      CurveSetOptions options = {.orientations = std::vector(curves.size(), 1)};
      options.surveySamples = options.surveySamples * curves.size() / loops;
      regions.push_back({CurveSet(std::move(curves), channels, options),
                         PolygonSet::unchecked(std::move(polygons), options.orientations)});
    }
    if (regions.empty()) throw DomainError("the shapes cover no area that can be seen");
    return {std::move(regions), slivers};
  }

 private:
  std::vector<DataCurve> listCurves(const Box2& page) {
    std::vector<DataCurve> curves;
    for (uint32_t shape = 0; shape < shapes_.size(); ++shape) {
      firstCurves_.push_back(curves.size());
      curves.insert(curves.end(), shapes_[shape].curves.begin(), shapes_[shape].curves.end());
      shapeOf_.resize(curves.size(), shape);
    }
    if (page.empty) return curves;
    const std::array<Vec2, 5> corners = {
        page.low, {page.high.x, page.low.y}, page.high, {page.low.x, page.high.y}, page.low};
    const auto sideAt = [](double t) { return std::min(3, int(4 * t)); };
    curves.push_back(
        {.position =
             [=](double t) {
               return mix(corners[sideAt(t)], corners[sideAt(t) + 1], 4 * t - sideAt(t));
             },
         .breaks = {0.25, 0.5, 0.75},
         .tangent = [=](double t) { return corners[sideAt(t) + 1] - corners[sideAt(t)]; },
         .name = "the page"});
    shapeOf_.push_back(shapes_.size());
    return curves;
  }

  /// A label stands for the shapes that hold a face, from the topmost filled one upwards.
  Label labelOf(const Arrangement::Windings& windings) {
    std::vector<uint32_t> stack;
    for (const auto& [curve, winding] : windings) {
      if (winding % 2 == 0) continue;
      !stack.empty() && stack.back() == shapeOf_[curve] ? stack.pop_back()
                                                        : stack.push_back(shapeOf_[curve]);
    }
    if (hasPage_ && (stack.empty() || stack.back() != shapes_.size())) return std::nullopt;
    if (hasPage_) stack.pop_back();
    const auto top =
        std::find_if(stack.rbegin(), stack.rend(), [&](uint32_t s) { return shapes_[s].isFilled; });
    if (stack.empty() || (top == stack.rend() && !fillsAll_)) return std::nullopt;
    if (top != stack.rend()) stack.erase(stack.begin(), top.base() - 1);
    const auto [entry, isNew] = labels_.try_emplace(stack, stacks_.size());
    if (isNew) stacks_.push_back(stack);
    return entry->second;
  }

  CurvePiece pieceFor(const Arrangement::Step& step, uint32_t label) const {
    const uint32_t owner = stacks_[label][0];
    // A region's own outline comes first, then the topmost shape's, and the page's edge last.
    const auto rankOf = [&](const Arrangement::Source& source) {
      const uint32_t shape = shapeOf_[source.polygon];
      return std::tuple(shape == owner,
                        shape < shapes_.size() && shape > owner && step.beyond &&
                            std::ranges::count(stacks_[*step.beyond], shape) > 0,
                        shape < shapes_.size() && std::ranges::count(stacks_[label], shape) > 0,
                        shape);
    };
    const Arrangement::Source source = std::ranges::max(step.sources, {}, rankOf);
    CurvePiece piece = pieceAlong(step, source, flat_);
    if (shapeOf_[source.polygon] == owner) return piece;
    piece.data = flat_.findBeside(step.from, step.to, seam_,
                                  [&](uint32_t curve) { return shapeOf_[curve] == owner; });
    // Where the page cuts a shape off, the shape has no outline, and so no t.
    if (!piece.data && shapeOf_[source.polygon] == shapes_.size())
      piece.data = {firstCurves_[owner], 0};
    return piece;
  }

  DataCurve curveAround(const Loop& loop, uint32_t label) const {
    std::vector<CurvePiece> pieces;
    pieces.reserve(loop.size());
    for (const Arrangement::Step& step : loop) pieces.push_back(pieceFor(step, label));
    DataCurve curve = stitch(sources_, std::move(pieces));
    curve.name =
        "the outline of a region of " + sources_->curves[firstCurves_[stacks_[label][0]]].name;
    return curve;
  }

  const std::vector<PaintedShape>& shapes_;
  std::vector<uint32_t> shapeOf_, firstCurves_;  ///< The page counts as one more shape.
  std::shared_ptr<SourceCurves> sources_;
  FlatCurves flat_;
  bool hasPage_, fillsAll_;
  double seam_ = 0;
  std::map<std::vector<uint32_t>, uint32_t> labels_;
  std::vector<std::vector<uint32_t>> stacks_;
};

}  // namespace

Outlines outlinesOf(const Area& area, const std::vector<std::vector<Area>>& clips) {
  // The area itself is the first of the unions that a face has to be in.
  std::vector<std::pair<size_t, bool>> members;  // Each area's union, and whether it is even-odd.
  std::vector<uint32_t> memberOf;
  std::vector<DataCurve> curves;
  for (size_t group = 0; group <= clips.size(); ++group) {
    for (const Area& own : group == 0 ? std::span(&area, 1) : std::span(clips[group - 1])) {
      curves.insert(curves.end(), own.curves.begin(), own.curves.end());
      memberOf.resize(curves.size(), members.size());
      members.emplace_back(group, own.isEvenOdd);
    }
  }
  const auto sources = std::make_shared<SourceCurves>(std::move(curves));
  const FlatCurves flat(sources->curves, FlatCurves::kFine);
  const auto labelOf = [&](const Arrangement::Windings& windings) {
    std::map<uint32_t, int> sums;
    for (const auto& [curve, winding] : windings) sums[memberOf[curve]] += winding;
    std::set<size_t> groups;
    for (const auto& [member, sum] : sums) {
      const auto [group, isEvenOdd] = members[member];
      if ((isEvenOdd ? sum % 2 : sum) != 0) groups.insert(group);
    }
    return groups.size() == clips.size() + 1 ? Label(0) : Label();
  };
  const std::vector<Arrangement::Patch> patches = Arrangement(flat.polygons()).patches(labelOf);
  const double size = sizeOf(patches);

  // Whole curves keep their order, and so the results that they had before anything was clipped.
  std::multimap<uint32_t, DataCurve> found;
  Outlines result;
  for (const Arrangement::Patch& patch : patches) {
    for (const Loop& loop : patch.loops) {
      if (meanWidthOf(loop) < kNoWidth * flat.bounds().diagonal()) continue;
      if (const std::optional<uint32_t> whole = wholeCurveOf(loop, flat)) {
        found.emplace(*whole, sources->curves[*whole]);
        continue;
      }
      if (std::abs(signedArea(cornersOf(loop))) < std::pow(kTinyLoop * size, 2) &&
          patches.size() + patch.loops.size() > 2)
        continue;
      std::vector<CurvePiece> pieces;
      for (const Arrangement::Step& step : loop)
        pieces.push_back(pieceAlong(step, step.sources[0], flat));
      const uint32_t first = pieces[0].curve;
      found.emplace(first, stitch(sources, std::move(pieces)));
      result.areJoined = true;
    }
  }
  for (auto& [first, curve] : found) result.curves.push_back(std::move(curve));
  return result;
}

CurveDomain paintShapes(const std::vector<PaintedShape>& shapes, size_t channels,
                        const Box2& page) {
  try {
    return Painter(shapes, page).run(channels);
  } catch (const DomainError& error) {
    throw DomainError(error.what());
  }
}

}  // namespace cevian
