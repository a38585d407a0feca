#include "interp/curves/survey.h"

#include <numbers>
#include <sstream>

#include "interp/geometry/domain_error.h"

namespace cevian {
namespace {

constexpr size_t kMostSamplesPerCurve = 1 << 14, kLeastSamplesPerCurve = 1 << 8;
/// The ends of a curve may miss each other by this share of its size, as with 3.14159 for pi.
constexpr double kWidestGap = 1e-4;
constexpr double kRounding = 0x1p-50;

template <class... Parts>
[[noreturn]] void fail(size_t curve, const Parts&... parts) {
  std::ostringstream cause;
  (cause << ... << parts);
  throw DomainError(cause.str(), curve);
}

/// Uneven steps, so that no frequency vanishes at all samples.
double jitter(size_t index) {
  return 0.6 * (std::fmod(double(index) * double(index) * std::numbers::phi, 1.0) - 0.5);
}

}  // namespace

Survey::Survey(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options)
    : curves_(std::move(curves)), channels_(channels), gaps_(curves_.size()) {
  std::vector<Vec2> positions;
  std::vector<Polygon> polygons;
  std::vector<std::string> names;
  for (size_t c = 0; c < curves_.size(); ++c) {
    DataCurve& curve = curves_[c];
    if (curve.name.empty()) curve.name = "curve " + std::to_string(c + 1);
    if (!curve.position || (channels > 0 && !curve.data)) fail(c, curve.name, " lacks a function");
    closeGap(c);
    const size_t firstPiece = pieces_.size();
    sampleShape(c,
                std::clamp(options.surveySamples / curves_.size(), kLeastSamplesPerCurve,
                           kMostSamplesPerCurve),
                positions);
    polygons.push_back(outlineOf(std::span(pieces_).subspan(firstPiece), positions));
    names.push_back(curve.name);
  }
  outline_ = options.orientations.empty()
                 ? PolygonSet(std::move(polygons), std::move(names))
                 : PolygonSet::unchecked(std::move(polygons), options.orientations);
  const Box2& bounds = outline_.bounds();
  scale_ = bounds.unitScale();
  noise_.assign(2, kRounding * scale_ * std::max(length(bounds.low), length(bounds.high)));

  samples_ = Table(positions.size(), 2 + channels);
  for (Piece& piece : pieces_) {
    for (size_t i = piece.first; i <= piece.last; ++i) {
      samples_(i, 0) = positions[i].x * scale_;
      samples_(i, 1) = positions[i].y * scale_;
      if (channels > 0)
        dataAt(pointAt(piece, parameters_[i], positions[i]), piece, samples_.row(i).subspan(2));
      if (i > piece.first) piece.length += length(positions[i] - positions[i - 1]) * scale_;
    }
  }
  normalizeData();
}

void Survey::closeGap(size_t curve) {
  const Vec2 start = positionAt(curve, 0), end = positionAt(curve, 1);
  Box2 box;
  for (int i = 0; i < 16; ++i) box.extend(positionAt(curve, (i + 0.5 + jitter(i)) / 16));
  if (length(end - start) > kWidestGap * box.diagonal() + kRounding * length(start)) {
    fail(curve, curves_[curve].name, " is open: it starts at (", start.x, ", ", start.y,
         ") and ends at (", end.x, ", ", end.y, ")");
  }
  gaps_[curve] = end - start;
}

void Survey::sampleShape(size_t curve, size_t count, std::vector<Vec2>& positions) {
  std::vector<double> breaks = {0, 1};
  for (const double t : curves_[curve].breaks) {
    if (!(t >= 0 && t <= 1)) fail(curve, curves_[curve].name, " has a break outside 0 to 1");
    breaks.push_back(t);
  }
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  for (size_t b = 1; b < breaks.size(); ++b) {
    const size_t steps = std::max<size_t>(4, std::lround((breaks[b] - breaks[b - 1]) * count));
    pieces_.push_back({curve, positions.size(), positions.size() + steps});
    for (size_t i = 0; i <= steps; ++i) {
      const double step = double(i) + (i % steps == 0 ? 0 : jitter(i));
      const double t = mix(breaks[b - 1], breaks[b], step / double(steps));
      parameters_.push_back(std::clamp(t, breaks[b - 1], breaks[b]));
      positions.push_back(positionAt(curve, t < 1 ? parameters_.back() : 0));
    }
  }
}

Polygon Survey::outlineOf(std::span<const Piece> pieces, const std::vector<Vec2>& positions) const {
  Polygon polygon;
  for (const Piece& piece : pieces) {
    const Vec2 from = positions[piece.first], to = positions[piece.last];
    const double slack = 4 * kRounding * std::max(length(from), length(to));
    const auto points = std::span(positions).subspan(piece.first, piece.last - piece.first);
    const bool isStraight = std::ranges::all_of(
        points, [&](Vec2 point) { return nearestOnSegment(from, to, point).distance <= slack; });
    polygon.insert(polygon.end(), points.begin(), isStraight ? points.begin() + 1 : points.end());
  }
  return polygon;
}

double Survey::spreadOf(Vec2 range) {
  const double magnitude = std::max(-range.x, range.y);
  const bool isRounding = range.y - range.x <= 0x1p-44 * magnitude;
  return !isRounding ? range.y - range.x : magnitude > 0 ? magnitude : 1;
}

void Survey::normalizeData() {
  ranges_.clear();
  middles_.clear();
  spreads_.clear();
  noise_.resize(2);
  for (size_t column = 2; column < samples_.columns(); ++column) {
    Vec2 range = {HUGE_VAL, -HUGE_VAL};
    for (size_t i = 0; i < samples_.rows(); ++i) {
      range = {std::min(range.x, samples_(i, column)), std::max(range.y, samples_(i, column))};
    }
    const double magnitude = std::max(-range.x, range.y), spread = spreadOf(range);
    ranges_.push_back(range);
    middles_.push_back(range.x / 2 + range.y / 2);
    spreads_.push_back(spread);
    noise_.push_back(4 * kRounding * magnitude / spread);
    for (size_t i = 0; i < samples_.rows(); ++i) {
      samples_(i, column) = (samples_(i, column) - middles_.back()) / spread;
    }
  }
  limits_ = ranges_;
}

Vec2 Survey::positionAt(size_t curve, double t) const {
  const Vec2 position = curves_[curve].position(t);
  if (!isFinite(position)) {
    fail(curve, "the position on ", curves_[curve].name, " is not a finite number at t = ", t);
  }
  return position - gaps_[curve] * t;
}

Vec2 Survey::tangentAt(const Piece& piece, double t) const {
  if (curves_[piece.curve].tangent) return curves_[piece.curve].tangent(t);
  // The slope of a quartic through five points, which keep within the piece.
  const double from = parameters_[piece.first], to = parameters_[piece.last];
  const double step = std::min(0x1p-15, (to - from) / 4);
  const double start = std::max(from, std::min(t - 2 * step, to - 4 * step));
  Vec2 differences[5];
  for (int i = 0; i < 5; ++i) differences[i] = positionAt(piece.curve, start + i * step);
  for (int order = 1; order < 5; ++order) {
    for (int i = 4; i >= order; --i) differences[i] = (differences[i] - differences[i - 1]) / order;
  }
  Vec2 value = differences[4], slope;
  for (int i = 3; i >= 0; --i) {
    slope = slope * ((t - start) / step - i) + value;
    value = value * ((t - start) / step - i) + differences[i];
  }
  return slope;
}

CurvePoint Survey::pointAt(const Piece& piece, double t, Vec2 position) const {
  const double from = parameters_[piece.first], to = parameters_[piece.last];
  // The sample is taken just inside the piece, which so picks its own side of a jump.
  const double within = t <= from ? std::nextafter(from, to)
                        : t >= to ? std::nextafter(to, from)
                                  : t;
  const Vec2 along = normalized(tangentAt(piece, within)) * outline().orientation(piece.curve);
  return {within, position, {along.y, -along.x}};
}

void Survey::requireFinite(const CurvePoint& point, const Piece& piece, const char* kind,
                           std::span<const double> numbers) const {
  for (size_t c = 0; c < numbers.size(); ++c) {
    if (std::isfinite(numbers[c])) continue;
    // The ends of a curve are sampled a hair inside it.
    fail(piece.curve, kind, " ", c + 1, " of ", curves_[piece.curve].name, " is ",
         std::isnan(numbers[c]) ? "NaN" : "infinite", " at t = ", point.t < kRounding ? 0 : point.t,
         ", the point (", point.position.x, ", ", point.position.y, ")");
  }
}

void Survey::dataAt(const CurvePoint& point, const Piece& piece, std::span<double> values) const {
  curves_[piece.curve].data(point, values);
  requireFinite(point, piece, "value", values);
}

bool Survey::slopesAt(const CurvePoint& point, const Piece& piece, std::span<double> slopes) const {
  if (!givesSlopes(piece.curve) || !curves_[piece.curve].slopes(point, slopes)) return false;
  requireFinite(point, piece, "slope", slopes);
  return true;
}

std::pair<size_t, size_t> Survey::samplesBetween(const Piece& piece, double from, double to) const {
  const double *all = parameters_.data(), *begin = all + piece.first, *end = all + piece.last + 1;
  return {std::upper_bound(begin, end, from) - all, std::lower_bound(begin, end, to) - all};
}

void Survey::sample(const Piece& piece, double t, std::span<double> row) const {
  const Vec2 position = positionAt(piece.curve, t);
  row[0] = position.x * scale_;
  row[1] = position.y * scale_;
  if (channels_ == 0) return;
  const CurvePoint point = pointAt(piece, t, position);
  dataAt(point, piece, row.subspan(2, channels_));
  for (size_t c = 0; c < channels_; ++c) row[2 + c] = (row[2 + c] - middles_[c]) / spreads_[c];
  const std::span<double> excesses = row.subspan(2 + channels_);
  const bool isGiven = hasSlopes() && slopesAt(point, piece, excesses);
  for (size_t c = 0; c < excesses.size(); ++c)
    excesses[c] = isGiven ? excessOf(excesses[c], point, piece, c) : 0;
}

}  // namespace cevian
