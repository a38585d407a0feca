#pragma once

#include <memory>
#include <mutex>

#include "interp/curves/flat_curves.h"
#include "interp/geometry/arrangement.h"

namespace cevian {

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
