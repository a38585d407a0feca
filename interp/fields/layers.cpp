#include "interp/fields/layers.h"

#include <algorithm>

#include "interp/geometry/distances.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A polynomial of low degree misses a crease by about this share of its change of slope, times
/// half the side of its box.
constexpr double kErrorAtCrease = 0.06;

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

/// The stops of a solid, the first of which is its own field at depth 0.
class Strata {
 public:
  /// A point lies so far on the way from one stop to the next.
  struct Place {
    size_t stop = 0;
    double share = 0;
  };

  Strata(const ClosedMesh& solid, std::span<const LayerStop> given)
      : finder_(solid.finder()), parts_(solid.partCount()), rounding_(solid.bounds().rounding()) {
    stops_.push_back({0});
    stops_.insert(stops_.end(), given.begin(), given.end());
    forEachChunk(parts_.size(), 1, [&](size_t part, size_t /*end*/) {
      Part& own = parts_[part];
      own.surface = std::make_unique<TriangleSearch>(finder_->positions(), skinOf(*finder_, part));
      const double greatest = std::ranges::any_of(stops_, &LayerStop::isShare)
                                  ? greatestDepth(*own.surface, finder_->insideOf(part))
                                  : 0;
      for (double depth = 0; const LayerStop& stop : stops_)
        own.depths.push_back(depth = std::max(depth, stop.depth * (stop.isShare ? greatest : 1)));
    });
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
      std::fill(isUsed.begin() + long(first),
                isUsed.begin() + long(std::min(last + 2, stops_.size())), true);
      for (size_t stop = first; stop <= last && stop + 1 < stops_.size(); ++stop) {
        if (isLevelBelow(stop)) continue;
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
    std::vector<double> depths;  ///< Of the stops.
  };

  bool isLevelBelow(size_t stop) const {
    return stop + 1 == stops_.size() || (stops_[stop].values == stops_[stop + 1].values &&
                                         stops_[stop].field == stops_[stop + 1].field);
  }

  std::vector<Place> placesIn(size_t index, std::span<const double> points) const {
    const Part& part = parts_[index];
    // The limit itself must lie beyond the last stop, which may be a step.
    DepthRequest request = {part.depths.back() * (1 + 1e-9) + 2 * rounding_,
                            [&](double low, double high) {
                              const size_t stop = part.stopAbove(low);
                              return stop == part.stopAbove(high) && isLevelBelow(stop);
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
      places[i] = {stop,
                   isLevelBelow(stop) ? 0 : (depths[i] - top) / (part.depths[stop + 1] - top)};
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

  /// `fields` has each stop's, or null for a stop with values. Stops with one field share it.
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

std::unique_ptr<Interpolant> layeredField(std::shared_ptr<const Interpolant> own,
                                          const ClosedMesh& solid,
                                          std::span<const LayerStop> stops) {
  checkDepths(stops);
  const size_t channels = own->channels();
  LayeredField::Fields fields = {std::move(own)};
  for (const LayerStop& stop : stops) {
    fields.push_back(!stop.values.empty() ? nullptr : stop.field ? stop.field : fields[0]);
    if ((fields.back() ? fields.back()->channels() : stop.values.size()) != channels)
      throw std::invalid_argument("a layer needs as many channels as its field: " +
                                  std::to_string(channels));
    if (!std::ranges::all_of(stop.values, [](double value) { return std::isfinite(value); }))
      throw std::invalid_argument("a layer holds a number that is not finite");
  }
  return std::make_unique<LayeredField>(std::make_shared<Strata>(solid, stops), std::move(fields));
}

}  // namespace cevian
