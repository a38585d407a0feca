#include "interp/fields/layers.h"

#include <algorithm>
#include <map>

#include "interp/geometry/distances.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A polynomial of low degree misses a crease by about this share of its change of slope, times
/// half the side of its box.
constexpr double kErrorAtCrease = 0.06;
/// Over a pattern, the skin shows down to the first share of the greatest depth, and is gone at the
/// second. That hides a photograph's outermost pixels, and is still thinner than any rind.
constexpr double kSkinDepth = 0.005, kRimDepth = 0.025;
/// Speed only.
constexpr size_t kPatternPointsInTask = 2048;

/// Where a part passes through itself, the faces within it are no skin.
std::vector<IndexTriangle> skinOf(const PartFinder& parts, size_t part) {
  const std::vector<IndexTriangle>& all = parts.trianglesOf(part);
  std::vector<uint8_t> isBuried(all.size());
  forEachChunk(all.size(), kFacesInTask, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      const auto at = [&](int i) { return parts.positions()[all[t][i]]; };
      isBuried[t] = uint8_t(parts.buries({at(0), at(1), at(2)}, (at(0) + at(1) + at(2)) / 3, part));
    }
  });
  std::vector<IndexTriangle> skin;
  for (size_t t = 0; t < all.size(); ++t) {
    if (isBuried[t] == 0) skin.push_back(all[t]);
  }
  return skin.empty() ? all : skin;
}

/// For each part, the index of the layers whose faces make most of its surface. It is their number
/// where the faces that none of them has do.
std::vector<size_t> layersOfParts(const ClosedMesh& solid, std::span<const PartLayers> ofParts) {
  std::vector<size_t> chosen(solid.partCount());
  if (ofParts.empty()) return chosen;
  std::vector<size_t> ofFaces(solid.givenFaces().faceCount(), ofParts.size());
  for (size_t index = 0; index < ofParts.size(); ++index) {
    for (const uint32_t face : ofParts[index].faces) {
      if (face >= ofFaces.size())
        throw std::invalid_argument(ofParts[index].name + " has a face that is out of range");
      ofFaces[face] = index;
    }
  }
  std::vector<std::map<size_t, double>> areas(chosen.size());
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const size_t face = solid.faces().faceOf(t);
    areas[solid.partOf(face)][ofFaces[solid.givenFace(face)]] +=
        solid.isCap(face) ? 0 : length(scaledNormal(solid.outwardPositions(t)));
  }
  for (size_t part = 0; part < chosen.size(); ++part)
    chosen[part] =
        std::ranges::max_element(areas[part], {}, [](auto own) { return own.second; })->first;
  return chosen;
}

/// The stops of a solid. Each part has a run of them, which starts with the solid's own field at
/// depth 0.
class Strata {
 public:
  /// A point lies so far on the way from one stop to the next.
  struct Place {
    uint32_t part = 0, stop = 0;
    double share = 0, depth = 0;
  };

  /// Each part takes the one of the `lists` that `chosen` names.
  Strata(const ClosedMesh& solid, const std::vector<std::span<const LayerStop>>& lists,
         const std::vector<size_t>& chosen)
      : finder_(solid.finder()), parts_(solid.partCount()), rounding_(solid.bounds().rounding()) {
    std::vector<size_t> firsts;
    for (const std::span<const LayerStop> list : lists) {
      firsts.push_back(stops_.size());
      stops_.push_back({0});
      stops_.insert(stops_.end(), list.begin(), list.end());
    }
    forEachChunk(parts_.size(), 1, [&](size_t part, size_t /*end*/) {
      Part& own = parts_[part];
      own.first = firsts[chosen[part]];
      own.surface = std::make_unique<TriangleSearch>(finder_->positions(), skinOf(*finder_, part));
      const auto run = std::span(stops_).subspan(own.first, lists[chosen[part]].size() + 1);
      const bool needsGreatest = std::ranges::any_of(
          run, [](const LayerStop& stop) { return stop.isShare || stop.pattern; });
      const double greatest =
          needsGreatest ? greatestDepth(*own.surface, finder_->insideOf(part)) : 0;
      const PartShape shape = {*own.surface, finder_->insideOf(part), std::max(greatest, rounding_),
                               solid.bounds().diagonal()};
      for (double depth = 0; const LayerStop& stop : run) {
        own.depths.push_back(depth = std::max(depth, stop.depth * (stop.isShare ? greatest : 1)));
        own.patterns.push_back(stop.pattern ? stop.pattern->fittedTo(shape) : nullptr);
        if (stop.pattern)
          own.patternDepth = std::max(own.patternDepth, own.patterns.back()->deepestNeeded());
      }
    });
  }

  /// Null for a stop without a pattern.
  const FittedPattern* patternOf(size_t part, size_t stop) const {
    return stops_[stop].pattern ? parts_[part].patterns[stop - parts_[part].first].get() : nullptr;
  }

  const std::vector<LayerStop>& stops() const { return stops_; }

  std::vector<Place> placesOf(std::span<const double> points) const {
    if (parts_.size() == 1) return placesIn(0, points);
    std::vector<Place> places(points.size() / 3);
    std::vector<std::pair<uint32_t, size_t>> holders;
    for (size_t i = 0; i < places.size(); ++i) {
      if (const auto holder = finder_->holderOf(pointAt(points, i)))
        holders.emplace_back(*holder, i);
    }
    std::ranges::sort(holders);
    std::vector<double> own;
    for (size_t first = 0, end = 0; first < holders.size(); first = end) {
      for (own.clear(); end < holders.size() && holders[end].first == holders[first].first; ++end)
        own.insert(own.end(), &points[3 * holders[end].second],
                   &points[3 * holders[end].second] + 3);
      for (size_t i = first; const Place& place : placesIn(holders[first].first, own))
        places[holders[i++].second] = place;
    }
    return places;
  }

  /// How far the layers within the box may be from any smooth function, as a share of their range.
  /// `isUsed` gets the stops that may show there.
  double detailIn(const Box3& box, std::vector<bool>& isUsed) const {
    double detail = 0;
    bool isWithinAPart = false;
    isUsed.assign(stops_.size(), false);
    for (const uint32_t index : finder_->partsNear(box)) {
      const Part& part = parts_[index];
      const auto [least, most, turning] = surveyDepths(*part.surface, box, part.depths.back());
      if (least > 0 && !finder_->insideOf(index).contains(box.center())) continue;
      isWithinAPart = isWithinAPart || least > 0;
      const size_t first = part.stopAbove(least), last = part.stopAbove(most);
      for (size_t stop = first; stop < std::min(last + 2, part.depths.size()); ++stop) {
        isUsed[part.first + stop] = true;
        if (part.patterns[stop]) detail = 1;
        if (stop > last || isLevelBelow(part, stop)) continue;
        const double thickness = part.depths[stop + 1] - part.depths[stop];
        const double crease = std::max(turning, first < last ? 2.0 : 0);
        const double error = kErrorAtCrease * crease * maxComponent(box.size()) / 2;
        detail = std::max(detail, error < thickness ? error / thickness : 1);
      }
    }
    isUsed[0] = isUsed[0] || !isWithinAPart;
    return detail;
  }

 private:
  struct Part {
    /// The last stop that is less deep, or else the first.
    size_t stopAbove(double depth) const {
      return std::max<size_t>(std::ranges::lower_bound(depths, depth) - depths.begin(), 1) - 1;
    }

    std::unique_ptr<TriangleSearch> surface;
    size_t first = 0;  ///< Its first stop among all. The others here are counted from that.
    std::vector<double> depths;
    std::vector<std::unique_ptr<FittedPattern>> patterns;
    double patternDepth = 0;  ///< The patterns tell no greater depths apart.
  };

  bool isLevelBelow(const Part& part, size_t stop) const {
    if (stop + 1 == part.depths.size()) return true;
    const LayerStop &upper = stops_[part.first + stop], &lower = stops_[part.first + stop + 1];
    return upper.values == lower.values && upper.field == lower.field &&
           upper.pattern == lower.pattern;
  }

  std::vector<Place> placesIn(size_t index, std::span<const double> points) const {
    const Part& part = parts_[index];
    // The limit itself must lie beyond the last stop, which may be a step.
    DepthRequest request = {
        std::max(part.depths.back(), part.patternDepth) * (1 + 1e-9) + 2 * rounding_,
        [&](double low, double high) {
          const size_t stop = part.stopAbove(low);
          return stop == part.stopAbove(high) && isLevelBelow(part, stop) &&
                 (!part.patterns[stop] || low >= part.patternDepth);
        },
        nullptr};
    if (parts_.size() == 1)
      request.isInside = [&](Vec3 point) { return finder_->insideOf(0).contains(point); };
    std::vector<double> depths(points.size() / 3);
    findDepths(*part.surface, request, points, depths);
    std::vector<Place> places(depths.size());
    for (size_t i = 0; i < depths.size(); ++i) {
      if (depths[i] <= rounding_) continue;
      const size_t stop = part.stopAbove(depths[i]);
      const double top = part.depths[stop];
      places[i] = {uint32_t(index), uint32_t(part.first + stop),
                   isLevelBelow(part, stop) ? 0 : (depths[i] - top) / (part.depths[stop + 1] - top),
                   std::min(depths[i], part.patternDepth)};
    }
    return places;
  }

  std::vector<LayerStop> stops_;
  std::shared_ptr<const PartFinder> finder_;
  std::vector<Part> parts_;
  double rounding_;
};

class LayeredField final : public Interpolant {
 public:
  using Fields = std::vector<std::shared_ptr<const Interpolant>>;

  /// `fields` has each stop's, or null for one with values or a pattern. Stops with one field share
  /// it.
  LayeredField(std::shared_ptr<const Strata> strata, Fields fields)
      : strata_(std::move(strata)), fields_(std::move(fields)) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return fields_[0]->channels(); }

  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    std::vector<bool> isUsed;
    strata_->detailIn(box, isUsed);
    auto result = std::make_unique<LayeredField>(strata_, fields_);
    forEachField(isUsed, [&](const std::shared_ptr<const Interpolant>& field) {
      const std::shared_ptr<const Interpolant> narrowed = field->narrowedTo(box);
      if (narrowed) std::ranges::replace(result->fields_, field, narrowed);
      result->bytes_ += narrowed ? narrowed->bytes() : 0;
      result->work_ += (narrowed ? narrowed : field)->work();
    });
    return result;
  }

  size_t bytes() const override {
    return sizeof *this + sizeof fields_[0] * fields_.size() + bytes_;
  }
  size_t work() const override { return work_; }

  double detailIn(const Box3& box) const override {
    std::vector<bool> isUsed;
    double detail = strata_->detailIn(box, isUsed);
    // Another field's surface may run anywhere through the box.
    forEachField(isUsed, [&](const std::shared_ptr<const Interpolant>& field) {
      detail = std::max(detail, field == fields_[0] ? field->detailIn(box) : 1);
    });
    return detail;
  }

  void weightSums(std::span<const double> points, std::span<double> out) const override {
    std::vector<bool> isUsed;
    Box3 box;
    for (size_t i = 0; i < points.size() / 3; ++i) box.extend(pointAt(points, i));
    strata_->detailIn(box, isUsed);
    forEachField(isUsed, [&](const std::shared_ptr<const Interpolant>& field) {
      if (field == fields_[0]) field->weightSums(points, out);
    });
  }

 private:
  /// Visits each field once that one of these stops has.
  template <class Visit>
  void forEachField(const std::vector<bool>& isUsed, const Visit& visit) const {
    Fields seen = {nullptr};
    for (size_t stop = 0; stop < fields_.size(); ++stop) {
      if (isUsed[stop] && std::ranges::count(seen, fields_[stop]) == 0)
        visit(seen.emplace_back(fields_[stop]));
    }
  }

  /// Adds those of the stop above each point, or with a `side` of 1 those of the stop below it.
  void addPatterns(std::span<const Strata::Place> places, uint32_t side,
                   std::span<const double> points, const Footprint& footprint,
                   std::span<double> out) const {
    const auto weightOf = [&](size_t i) {
      return side == 0 ? 1 - places[i].share : places[i].share;
    };
    const auto patternOf = [&](size_t i) {
      return weightOf(i) > 0 ? strata_->patternOf(places[i].part, places[i].stop + side) : nullptr;
    };
    std::vector<double> depths, colors;
    for (size_t first = 0, end = 0; first < places.size(); first = end) {
      const FittedPattern* pattern = patternOf(first);
      while (end < places.size() && patternOf(end) == pattern) ++end;
      if (pattern == nullptr) continue;
      depths.clear();
      for (size_t i = first; i < end; ++i) depths.push_back(places[i].depth);
      colors.resize(3 * depths.size());
      pattern->paint(points.subspan(3 * first, colors.size()), depths, footprint, colors);
      for (size_t i = first; i < end; ++i)
        setPoint(out, i, pointAt(out, i) + pointAt(colors, i - first) * weightOf(i));
    }
  }

  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override {
    const std::vector<Strata::Place> places = strata_->placesOf(points);
    const size_t width = channels();
    std::vector<bool> isUsed(fields_.size());
    std::ranges::fill(out, 0.0);
    const auto forEachStop = [&](size_t i, const auto& visit) {
      visit(places[i].stop, 1 - places[i].share);
      if (places[i].share > 0) visit(places[i].stop + 1, places[i].share);
    };
    for (size_t i = 0; i < places.size(); ++i) {
      forEachStop(i, [&](size_t stop, double weight) {
        const std::vector<double>& values = strata_->stops()[stop].values;
        for (size_t c = 0; c < values.size(); ++c) out[i * width + c] += weight * values[c];
        isUsed[stop] = true;
      });
    }
    if (std::ranges::any_of(strata_->stops(),
                            [](const auto& stop) { return bool(stop.pattern); })) {
      forEachChunk(places.size(), kPatternPointsInTask, [&](size_t begin, size_t end) {
        for (const uint32_t side : {0, 1}) {
          addPatterns(std::span(places).subspan(begin, end - begin), side,
                      points.subspan(3 * begin), footprint, out.subspan(3 * begin));
        }
      });
    }
    // A field is evaluated only where it shows, which is often just a rind.
    forEachField(isUsed, [&](const std::shared_ptr<const Interpolant>& field) {
      std::vector<std::pair<size_t, double>> weights;
      std::vector<double> some;
      for (size_t i = 0; i < places.size(); ++i) {
        forEachStop(i, [&](size_t stop, double weight) {
          if (fields_[stop] != field) return;
          weights.emplace_back(i, weight);
          some.insert(some.end(), &points[3 * i], &points[3 * i] + 3);
        });
      }
      Table values(weights.size(), width);
      field->evaluate(some, values.cells(), footprint);
      for (size_t k = 0; k < weights.size(); ++k) {
        for (size_t c = 0; c < width; ++c)
          out[weights[k].first * width + c] += weights[k].second * values(k, c);
      }
    });
  }

  std::shared_ptr<const Strata> strata_;
  Fields fields_;
  size_t bytes_ = 0, work_ = 0;
};

}  // namespace

void checkDepths(std::span<const LayerStop> stops) {
  double least[2] = {};
  for (const LayerStop& stop : stops) {
    double& before = least[stop.isShare ? 1 : 0];
    if (!(stop.depth >= 0 && stop.depth < 1e100))
      throw std::invalid_argument("a layer's depth must be 0 or more");
    if (stop.depth < before)
      throw std::invalid_argument("the layers must come in order, from the surface inwards");
    before = stop.depth;
  }
}

void fillUnder(std::vector<LayerStop>& stops, std::shared_ptr<const Pattern> pattern) {
  const bool isBare = stops.empty();
  if (isBare) stops.push_back({kSkinDepth, true});
  stops.push_back(
      {isBare ? kRimDepth : stops.back().depth, stops.back().isShare, {}, {}, std::move(pattern)});
}

std::unique_ptr<Interpolant> layeredField(const std::shared_ptr<const Interpolant>& own,
                                          const ClosedMesh& solid, std::span<const LayerStop> stops,
                                          std::span<const PartLayers> ofParts,
                                          const std::function<void(const std::string&)>& warn) {
  const size_t channels = own->channels();
  std::vector<std::span<const LayerStop>> lists;
  for (const PartLayers& layers : ofParts) lists.emplace_back(layers.stops);
  lists.push_back(stops);
  LayeredField::Fields fields;
  for (const std::span<const LayerStop> list : lists) {
    checkDepths(list);
    fields.push_back(own);
    for (const LayerStop& stop : list) {
      if (stop.pattern && channels != 3)
        throw std::invalid_argument("a section or a swatch needs a field of red, green and blue");
      fields.push_back(!stop.values.empty() || stop.pattern ? nullptr
                       : stop.field                         ? stop.field
                                                            : own);
      if (!stop.pattern &&
          (fields.back() ? fields.back()->channels() : stop.values.size()) != channels)
        throw std::invalid_argument("a layer needs as many channels as its field: " +
                                    std::to_string(channels));
      if (!std::ranges::all_of(stop.values, [](double value) { return std::isfinite(value); }))
        throw std::invalid_argument("a layer holds a number that is not finite");
    }
  }
  const std::vector<size_t> chosen = layersOfParts(solid, ofParts);
  for (size_t index = 0; index < ofParts.size(); ++index) {
    if (warn && std::ranges::count(chosen, index) == 0)
      warn(ofParts[index].name + " is not the most of any part's surface, so it fills nothing");
  }
  return std::make_unique<LayeredField>(std::make_shared<Strata>(solid, lists, chosen),
                                        std::move(fields));
}

}  // namespace cevian
