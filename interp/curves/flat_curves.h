// The way from curves to polygons, and back from an arrangement of those to curves.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "interp/curves/curve.h"
#include "interp/geometry/arrangement.h"
#include "interp/geometry/polygon.h"
#include "interp/math/box_tree.h"

namespace cevian {

/// Outlines that come closer than this share of a drawing's size are meant to meet. It covers
/// coordinates that were rounded to four digits, and is a tenth of a pixel in a picture of 1,000.
inline constexpr double kWidestSeam = 1e-4;

/// Closed curves as polygons that remember their parameters.
class FlatCurves {
 public:
  /// A fifth of a seam, so that two copies of a curve are found to meet.
  static constexpr double kFine = kWidestSeam / 5;

  struct Place {
    uint32_t curve;
    double t;

    bool operator==(const Place&) const = default;
  };
  struct Contact {
    uint32_t first, second;  ///< Curves, with first < second.
    Vec2 position;
  };

  /// A polygon stays within the share `slack` of its curve's size, and has a vertex at each break.
  /// If a `size` is given, it stands for that of every curve. Throws DomainError, whose element is
  /// a curve, for one that is open or not finite.
  FlatCurves(std::span<const DataCurve> curves, double slack, std::optional<double> size = {});

  const std::vector<Polygon>& polygons() const { return polygons_; }
  const Box2& bounds() const { return bounds_; }
  double parameter(uint32_t curve, uint32_t edge, double along) const;
  bool startsAtBreak(uint32_t curve, uint32_t edge) const { return isBreak_[curve][edge]; }

  /// Finds a curve that `accepts`, and that runs beside the segment within `gap` of its middle.
  std::optional<Place> findBeside(Vec2 from, Vec2 to, double gap,
                                  const std::function<bool(uint32_t)>& accepts) const;
  /// Finds two curves that cross, or come within `gap` of each other.
  std::optional<Contact> findTouch(double gap) const;
  /// Finds two curves that have a straight stretch in common, and not just a point.
  std::optional<Contact> findSharedEdge() const;
  /// For curves that do not cross, returns the orientations that nesting gives them.
  std::vector<int> nestedOrientations() const;

 private:
  using Segment = std::array<Vec2, 2>;

  void flatten(const DataCurve& curve, double slack, std::optional<double> size);
  Segment segmentOf(uint32_t index) const;
  std::optional<Contact> findPair(
      double gap,
      const std::function<std::optional<Vec2>(const Segment&, const Segment&)>& meet) const;

  std::vector<Polygon> polygons_;
  std::vector<std::vector<double>> parameters_;  ///< For each vertex, and then a 1.
  std::vector<std::vector<bool>> isBreak_;
  Box2 bounds_;
  std::vector<std::array<uint32_t, 2>> edges_;  ///< The curve and the edge of each box in the tree.
  BoxTree tree_{{}};
};

/// Curves that several others are stitched from. Those may be used on different threads, so they
/// take turns at calling these.
struct SourceCurves {
  explicit SourceCurves(std::vector<DataCurve> all) : curves(std::move(all)) {}

  std::vector<DataCurve> curves;
  std::mutex mutex;
};

/// A stretch of one source curve, without a break in it.
struct CurvePiece {
  uint32_t curve;
  double fromT, toT;
  /// Where it has to start and end to meet its neighbours. The curve misses these by a little,
  /// since they were found on polygons.
  Vec2 from, to;
  bool followsOn;  ///< Whether the source has no break where the piece starts.
  /// If set, the data are those at this place of another curve.
  std::optional<FlatCurves::Place> data = {};
};

/// The piece that follows a step along one of its sources.
CurvePiece pieceAlong(const Arrangement::Step& step, const Arrangement::Source& source,
                      const FlatCurves& flat);

/// Joins pieces into a closed curve, which gives each a share of t by its length. The source's own
/// shape is kept, so the curve is as smooth as its sources are.
DataCurve stitch(const std::shared_ptr<SourceCurves>& sources, std::vector<CurvePiece> pieces);

}  // namespace cevian
