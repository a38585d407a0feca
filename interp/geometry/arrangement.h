#pragma once

#include <functional>
#include <map>
#include <optional>

#include "interp/geometry/polygon.h"
#include "interp/geometry/snap_rounding.h"
#include "interp/math/box.h"

namespace cevian {

/// The faces into which closed polygons cut the plane, however they cross, touch or overlap.
/// Positions are rounded to about 2^-28 of the polygons' extent, and all tests on them are exact.
class Arrangement {
 public:
  /// How often each polygon winds around a face. Those that do not are left out.
  using Windings = std::map<uint32_t, int>;
  /// What a caller makes of a face. Faces without a label belong to no patch.
  using Label = std::optional<uint32_t>;

  /// A stretch of one edge of a polygon.
  struct Source {
    uint32_t polygon, edge;
    double from, to;  ///< From 0 to 1 along that edge.
    bool isForwards;  ///< Rounding may leave the two equal.
  };
  /// One edge of a patch's outline, with the patch on its left.
  struct Step {
    Vec2 from, to;
    Label beyond;
    std::vector<Source> sources;  ///< All that run here, each in the step's direction.
  };
  using Loop = std::vector<Step>;
  /// Faces of one label that hang together across edges.
  struct Patch {
    uint32_t label;
    std::vector<Loop> loops;  ///< Its outline, and then those of its holes.
  };

  /// Throws DomainError if the polygons cross too often.
  explicit Arrangement(std::span<const Polygon> polygons);

  std::vector<Patch> patches(const std::function<Label(const Windings&)>& labelOf) const;

 private:
  // The half-edges 2e and 2e + 1 run along edge e, from its lower vertex and back.
  struct Edge {
    std::array<uint32_t, 2> ends;
    std::vector<Source> sources;
  };

  Vec2 positionOf(GridPoint point) const;
  uint32_t startOf(uint32_t half) const { return edges_[half / 2].ends[half % 2]; }
  void linkHalfEdges();
  /// Changes the windings from those left of a half-edge to those on its right.
  void cross(uint32_t half, Windings& windings) const;
  /// Returns the label of the face on the left of each half-edge.
  std::vector<Label> labelFaces(const std::function<Label(const Windings&)>& labelOf) const;
  Loop traceLoop(uint32_t first, const std::vector<Label>& labels,
                 std::vector<bool>& isTraced) const;

  Vec2 origin_;
  double scale_ = 1;
  std::vector<GridPoint> vertices_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> next_;  ///< For each half-edge, the next around the face on its left.
  /// For each vertex, the first edge that leaves it anticlockwise from straight down.
  std::vector<uint32_t> firstOut_;
};

/// The starts of a loop's steps.
Polygon cornersOf(const Arrangement::Loop& loop);

}  // namespace cevian
