#pragma once

#include <memory>
#include <optional>

#include "interp/curves/curve_set.h"
#include "interp/fields/limits.h"
#include "interp/geometry/region.h"
#include "interp/math/box_tree.h"

namespace cevian {

/// The regions of a drawing, each a domain of its own, between which nothing is interpolated. A set
/// of nested curves is a single region.
class CurveDomain {
 public:
  struct Part {
    CurveSet curves;
    /// Polygons that follow the curves. Those of two regions agree exactly where they meet.
    PolygonSet outline;
    /// For a region of a drawing through which the page shows. Its data are then over white.
    std::function<double(Vec2)> opacity = {};
  };

  /// A batch of points, dealt out to the regions.
  struct Shares {
    std::vector<Table> points;
    std::vector<uint32_t> regions;  ///< For each point of the batch.

    /// Puts the rows that each region gives for its points back into the batch's order.
    Table gather(size_t columns, const std::function<Table(size_t region)>& rowsOf) const;
  };

  explicit CurveDomain(const CurveSet& curves) : CurveDomain({{curves, curves.outline()}}, {}) {}
  /// `slivers` are too thin to be regions. They count as inside, and take the nearest region's
  /// field.
  CurveDomain(std::vector<Part> regions, const std::vector<Polygon>& slivers);

  /// Takes in the curves' slopes, if they have any, well enough for a field of this tolerance.
  CurveDomain withSlopes(double tolerance) const;
  /// The same regions with one channel, which is 0 on their outlines and rises inwards with this
  /// slope. The result still needs withSlopes().
  CurveDomain inflated(double slope) const;
  bool givesSlopes() const;
  bool isInflated() const { return isInflated_; }
  /// Other fields go on outside, but cushions lie on flat ground, so their rows become 0 there.
  Table withFlatOutside(const Table& points, Table rows) const;

  const std::vector<Part>& regions() const { return regions_; }
  /// With these, the regions' outlines bound the cover.
  const std::vector<Region::Segment>& sliverEdges() const { return sliverEdges_; }
  size_t channels() const { return regions_[0].curves.channels(); }
  size_t curveCount() const;
  /// The least and the greatest value of a channel.
  Vec2 range(size_t channel) const;
  /// All that the regions cover.
  const Region& cover() const { return cover_; }

  /// Keeps a region's field within the range of that region's data, as far as its slopes allow. It
  /// refers to the domain.
  Limits limitsIn(size_t region) const;

  /// A point goes to the region that holds it, or else to the nearest.
  Shares deal(std::span<const double> points) const;

 private:
  CurveDomain resurveyed(const std::function<Survey(const Survey&)>& change, bool isForAll) const;
  uint32_t regionOf(Vec2 point) const;

  std::vector<Part> regions_;
  std::vector<Region::Segment> sliverEdges_;
  Region cover_;
  bool isInflated_ = false;
  // The rest is empty for a single region.
  std::vector<Region> insides_;
  std::vector<std::pair<Region::Segment, uint32_t>> edges_;  ///< Each with its region.
  BoxTree regionBoxes_{{}}, edgeBoxes_{{}};
};

}  // namespace cevian
