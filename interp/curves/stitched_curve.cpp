#include <algorithm>

#include "interp/curves/flat_curves.h"

namespace cevian {
namespace {

bool continues(const CurvePiece& last, const CurvePiece& next) {
  return next.followsOn && next.curve == last.curve && next.fromT == last.toT &&
         (next.toT > next.fromT) == (last.toT > last.fromT) && next.data == last.data;
}

class StitchedCurve {
 public:
  StitchedCurve(std::shared_ptr<SourceCurves> sources, std::vector<CurvePiece> steps)
      : sources_(std::move(sources)) {
    // Starting at a break saves one.
    std::rotate(steps.begin(), std::ranges::find(steps, false, &CurvePiece::followsOn),
                steps.end());
    for (const CurvePiece& step : steps) {
      if (pieces_.empty() || !continues(pieces_.back(), step)) {
        pieces_.push_back(step);
        starts_.push_back(starts_.back());
      }
      pieces_.back().toT = step.toT;
      pieces_.back().to = step.to;
      starts_.back() += length(step.to - step.from);
    }
    const double total = starts_.back();
    for (double& start : starts_) start /= total;
    for (const CurvePiece& piece : pieces_) {
      const DataCurve& curve = sources_->curves[piece.curve];
      shifts_.push_back(
          {piece.from - curve.position(piece.fromT), piece.to - curve.position(piece.toT)});
    }
  }

  std::vector<double> breaks() const { return {starts_.begin(), starts_.end() - 1}; }

  Vec2 position(double t) const {
    const auto [i, along] = pieceAt(starts_, t);
    const CurvePiece& piece = pieces_[i];
    if (along == 0 || along == 1) return along == 0 ? piece.from : piece.to;
    const std::lock_guard lock(sources_->mutex);
    return sources_->curves[piece.curve].position(mix(piece.fromT, piece.toT, along)) +
           mix(shifts_[i][0], shifts_[i][1], along);
  }

  /// Only for sources that all have one.
  Vec2 tangent(double t) const {
    const auto [i, along] = pieceAt(starts_, t);
    const CurvePiece& piece = pieces_[i];
    const std::lock_guard lock(sources_->mutex);
    return sources_->curves[piece.curve].tangent(innerParameter(piece, along)) *
           (piece.toT < piece.fromT ? -1 : 1);
  }

  void data(CurvePoint point, std::span<double> values) const {
    const std::lock_guard lock(sources_->mutex);
    const DataCurve& source = moveToSource(point);
    source.data(point, values);
  }

  bool slopes(CurvePoint point, std::span<double> row) const {
    const std::lock_guard lock(sources_->mutex);
    const DataCurve& source = moveToSource(point);
    return source.slopes && source.slopes(point, row);
  }

 private:
  /// Returns the curve that has the point's data, and gives the point its t on that.
  const DataCurve& moveToSource(CurvePoint& point) const {
    const auto [i, along] = pieceAt(starts_, point.t);
    const CurvePiece& piece = pieces_[i];
    point.t = piece.data ? piece.data->t : innerParameter(piece, along);
    return sources_->curves[piece.data ? piece.data->curve : piece.curve];
  }

  /// The source's t, kept off the piece's ends, where its data may jump.
  static double innerParameter(const CurvePiece& piece, double along) {
    const double low = std::min(piece.fromT, piece.toT), high = std::max(piece.fromT, piece.toT);
    return std::min(std::max(mix(piece.fromT, piece.toT, along), std::nextafter(low, high)),
                    std::nextafter(high, low));
  }

  std::shared_ptr<SourceCurves> sources_;
  std::vector<CurvePiece> pieces_;
  std::vector<double> starts_ = {0};  ///< Each piece's first t, and then 1.
  std::vector<std::array<Vec2, 2>> shifts_;
};

}  // namespace

CurvePiece pieceAlong(const Arrangement::Step& step, const Arrangement::Source& source,
                      const FlatCurves& flat) {
  const auto corners = uint32_t(flat.polygons()[source.polygon].size());
  const bool isAtBreak =
      (source.from == 0 && flat.startsAtBreak(source.polygon, source.edge)) ||
      (source.from == 1 && flat.startsAtBreak(source.polygon, (source.edge + 1) % corners));
  return {source.polygon,
          flat.parameter(source.polygon, source.edge, source.from),
          flat.parameter(source.polygon, source.edge, source.to),
          step.from,
          step.to,
          !isAtBreak};
}

DataCurve stitch(const std::shared_ptr<SourceCurves>& sources, std::vector<CurvePiece> pieces) {
  const bool hasTangents = std::ranges::all_of(
      pieces, [&](const CurvePiece& piece) { return bool(sources->curves[piece.curve].tangent); });
  const bool hasSlopes = std::ranges::any_of(pieces, [&](const CurvePiece& piece) {
    return bool(sources->curves[piece.data ? piece.data->curve : piece.curve].slopes);
  });
  const auto own = std::make_shared<const StitchedCurve>(sources, std::move(pieces));
  DataCurve curve = {
      [own](double t) { return own->position(t); },
      [own](const CurvePoint& point, std::span<double> values) { own->data(point, values); },
      own->breaks()};
  if (hasTangents) curve.tangent = [own](double t) { return own->tangent(t); };
  if (hasSlopes) curve.slopes = std::bind_front(&StitchedCurve::slopes, own);
  return curve;
}

}  // namespace cevian
