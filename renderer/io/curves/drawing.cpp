#include "renderer/io/curves/drawing.h"

#include <fmt/format.h>

#include "interp/curves/painting.h"
#include "interp/geometry/domain_error.h"

namespace cevian {
namespace {

/// A mask that is within this of passing all, or nothing, does so. White's luminance is rounded.
constexpr double kMaskRounding = 1e-9;

Area areaOf(const Layer& layer) {
  Area area = {{}, layer.isEvenOdd};
  for (const Path& path : layer.paths) area.curves.emplace_back(curveAlong(path)).name = layer.name;
  return area;
}

CssColor over(const CssColor& upper, const CssColor& lower) {
  const double through = lower.alpha * (1 - upper.alpha), alpha = upper.alpha + through;
  if (through == 0) return upper;
  return {mix(upper.encoded, lower.encoded, through / alpha), lower.alpha == 1 ? 1 : alpha};
}

/// What a layer puts on one face of the arrangement.
struct Coat {
  Ink ink;
  std::vector<uint32_t>
      areas;  ///< Those that affect it, the topmost first. Equal lists look alike.
};

/// Blends coats, of which the topmost comes first.
Coat stacked(std::vector<Coat> coats) {
  if (coats.size() == 1) return std::move(coats[0]);
  Coat whole = {{{{}, 0}}, {}};
  std::vector<Ink> inks;
  for (Coat& coat : coats) {
    whole.areas.insert(whole.areas.end(), coat.areas.begin(), coat.areas.end());
    whole.ink.plain = over(whole.ink.plain, coat.ink.plain);
    inks.push_back(std::move(coat.ink));
  }
  if (std::ranges::none_of(inks, [](const Ink& ink) { return bool(ink.varying); })) return whole;
  whole.ink.varying = [inks = std::move(inks)](Vec2 place) {
    CssColor color = {{}, 0};
    for (const Ink& ink : inks) color = over(color, ink.at(place));
    return color;
  };
  return whole;
}

/// Lets the share of an ink through that a mask's ink says. Returns false if that is all of it.
bool applyMask(const Ink& mask, Layer::Mask kind, Ink& ink) {
  const auto shareOf = [kind](const CssColor& color) {
    const double share = color.alpha * (kind == Layer::Mask::kAlpha ? 1 : luminance(color.encoded));
    return share < kMaskRounding ? 0 : share;
  };
  if (!mask.varying && shareOf(mask.plain) > 1 - kMaskRounding) return false;
  if (mask.varying || ink.varying) {
    ink.varying = [shareOf, mask, whole = ink](Vec2 place) {
      CssColor color = whole.at(place);
      color.alpha *= shareOf(mask.at(place));
      return color;
    };
  }
  ink.plain.alpha *= mask.varying ? Ink::kSomeAlpha : shareOf(mask.plain);
  return true;
}

/// The layers of a drawing, with its shapes numbered so that each layer's are consecutive. A face
/// then costs only as much as the shapes that hold it.
class LayerIndex {
 public:
  /// Adds the shapes of the layer and of its masks to `areas`.
  LayerIndex(const Layer& layer, std::vector<Area>& areas, std::vector<const Layer*>& shapes)
      : layer_(&layer), first_(areas.size()) {
    if (layer.ink) {
      areas.push_back(areaOf(layer));
      shapes.push_back(&layer);
    }
    for (const Layer& child : layer.children) children_.emplace_back(child, areas, shapes);
    firstOfMasks_ = areas.size();
    for (const Layer& mask : layer.masks) masks_.emplace_back(mask, areas, shapes);
    end_ = areas.size();
  }

  /// `holders` are the sorted areas that hold a face. Returns nothing if no paint gets there.
  std::optional<Coat> coatFor(std::span<const uint32_t> holders) const {
    std::vector<Coat> coats;
    const auto isCovered = [&] { return !coats.empty() && coats.back().ink.isOpaque(); };
    for (auto next = std::ranges::lower_bound(holders, firstOfMasks_);
         next != holders.begin() && next[-1] >= first_ && !isCovered();) {
      if (layer_->ink && next[-1] == first_) {
        coats.push_back({*layer_->ink, {first_}});
        break;
      }
      const auto child = std::ranges::upper_bound(children_, next[-1], {}, &LayerIndex::end_);
      if (std::optional<Coat> coat = child->coatFor(holders)) coats.push_back(std::move(*coat));
      next = std::ranges::lower_bound(holders, child->first_);
    }
    if (coats.empty()) return std::nullopt;
    Coat coat = stacked(std::move(coats));
    applyMask({{{}, layer_->opacity}}, Layer::Mask::kAlpha, coat.ink);
    for (const LayerIndex& mask : masks_) {
      const std::optional<Coat> own = mask.coatFor(holders);
      if (!own) return std::nullopt;
      if (applyMask(own->ink, mask.layer_->asMask, coat.ink))
        coat.areas.insert(coat.areas.end(), own->areas.begin(), own->areas.end());
    }
    return coat.ink.plain.alpha > 0 ? std::optional(std::move(coat)) : std::nullopt;
  }

 private:
  const Layer* layer_;
  uint32_t first_, firstOfMasks_ = 0, end_ = 0;
  std::vector<LayerIndex> children_, masks_;
};

/// A region's opacity. It has a type of its own, so that translucentInkOf() finds the ink again.
struct InkOpacity {
  double operator()(Vec2 place) const { return ink.at(place).alpha; }

  Ink ink;
};

/// Data have no alpha, so they hold what a browser shows on its white page.
RegionPaint paintOf(const Ink& ink, const std::string& name) {
  const auto shown = [](const CssColor& color) {
    return srgbToLinear(over(color, {grey(1)}).encoded);
  };
  RegionPaint paint = {
      [ink, shown, plain = shown(ink.plain)](const CurvePoint& point, std::span<double> values) {
        const Color color = ink.varying ? shown(ink.varying(point.position)) : plain;
        for (int c = 0; c < 3; ++c) values[c] = color[c];
      },
      name};
  if (!ink.isOpaque()) paint.opacity = InkOpacity{ink};
  return paint;
}

void addOutlines(const Layer& layer, const std::string& file, std::vector<std::vector<Area>>& clips,
                 std::vector<OutlinedShape>& shapes) {
  for (const Layer& mask : layer.masks) {
    std::vector<std::vector<Area>> inner;
    std::vector<OutlinedShape> members;
    addOutlines(mask, file, inner, members);
    clips.emplace_back();
    for (OutlinedShape& member : members) clips.back().push_back({std::move(member.curves), true});
  }
  try {
    Outlines outlines = layer.ink ? outlinesOf(areaOf(layer), clips) : Outlines{};
    std::vector<DataCurve>& curves = outlines.curves;
    for (size_t i = 0; i < curves.size(); ++i)
      curves[i].name =
          curves.size() > 1 ? fmt::format("part {} of {}", i + 1, layer.name) : layer.name;
    if (!curves.empty()) shapes.push_back({&layer, std::move(curves), outlines.areJoined});
  } catch (const DomainError& error) {
    throw InputError({file, layer.line}, error.what());
  }
  for (const Layer& child : layer.children) addOutlines(child, file, clips, shapes);
  clips.resize(clips.size() - layer.masks.size());
}

}  // namespace

CurveDomain fillRegions(const Drawing& drawing) {
  std::vector<Area> areas;
  std::vector<const Layer*> shapes;
  const LayerIndex index(drawing.root, areas, shapes);
  std::map<std::vector<uint32_t>, RegionPaint> paints;
  return fillAreas(areas, 3, drawing.page, [&](std::span<const uint32_t> holders) {
    const std::optional<Coat> coat = index.coatFor(holders);
    if (!coat) return static_cast<RegionPaint*>(nullptr);
    const auto [entry, isNew] = paints.try_emplace(coat->areas);
    if (isNew) entry->second = paintOf(coat->ink, shapes[coat->areas[0]]->name);
    return &entry->second;
  });
}

const Ink* translucentInkOf(const CurveDomain::Part& region) {
  const auto* opacity = region.opacity.target<InkOpacity>();
  return opacity != nullptr ? &opacity->ink : nullptr;
}

std::vector<OutlinedShape> outlineShapes(const Drawing& drawing) {
  std::vector<std::vector<Area>> clips;
  std::vector<OutlinedShape> shapes;
  addOutlines(drawing.root, drawing.location.file, clips, shapes);
  return shapes;
}

}  // namespace cevian
