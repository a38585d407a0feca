#include "interp/curves/natural_slopes.h"

#include "interp/curves/distant_panels.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// Towards a jump in the values, the natural slope grows without bound, and no field can cancel it.
/// So it is faded out within this distance, for a domain of unit size.
constexpr double kJumpReach = 1.0 / 16;
/// A smaller step between two pieces, as a share of the range, is left by rounding.
constexpr double kLeastJump = 1e-4;
/// A shorter stretch does not move the field, and rounding would drown its slopes.
constexpr double kShortestFit = 0x1p-22;
/// Beyond one for each panel, there are no more fits than this.
constexpr size_t kMostFits = 20'000;

/// The part of a panel from one u to another.
struct PanelPart {
  size_t panel;
  double from = 0, to = 1;
};

/// For each channel, the places where its values jump.
std::vector<std::vector<Vec2>> jumpsOf(const Survey& survey) {
  std::vector<std::vector<Vec2>> jumps(survey.channels());
  const std::vector<Survey::Piece>& pieces = survey.pieces();
  for (size_t first = 0, p = 0; p < pieces.size(); ++p) {
    const bool isLast = p + 1 == pieces.size() || pieces[p + 1].curve != pieces[p].curve;
    const std::span<const double> end = survey.samples().row(pieces[p].last),
                                  next = survey.samples().row(pieces[isLast ? first : p + 1].first);
    for (size_t c = 0; c < jumps.size(); ++c) {
      if (std::abs(end[2 + c] - next[2 + c]) > kLeastJump) jumps[c].push_back(positionIn(end));
    }
    if (isLast) first = p + 1;
  }
  return jumps;
}

/// It is 0 at a jump, and joins 1 with two continuous derivatives.
double fadeAt(Vec2 point, std::span<const Vec2> jumps) {
  double fade = 1;
  for (const Vec2 jump : jumps) {
    const double share = dot(point - jump, point - jump) / (kJumpReach * kJumpReach);
    if (share < 1) fade *= 1 - (1 - share) * (1 - share) * (1 - share);
  }
  return fade;
}

}  // namespace

NaturalSlopes::NaturalSlopes(const Survey& survey, double accuracy) {
  if (survey.isConstant()) return;
  Panels panels(survey);
  shortfall_ = panels.shortfall;
  planes_.resize(survey.channels());
  for (size_t c = 0; c < planes_.size(); ++c) {
    planes_[c] = panels.meanGradient(c);
    panels.subtractPlane(c, planes_[c]);
  }
  std::vector<uint32_t> targets;
  for (uint32_t p = 0; p < panels.places.size(); ++p) {
    if (survey.givesSlopes(survey.pieces()[panels.places[p].piece].curve)) targets.push_back(p);
  }
  const DistantPanels distant(panels, targets, accuracy);
  const std::vector<std::vector<Vec2>> jumps = jumpsOf(survey);
  const auto lengthOf = [&](const PanelPart& part) {
    return panels.places[part.panel].length * (part.to - part.from);
  };
  const auto fitOf = [&](const PanelPart& part) {
    const Panels::Place& place = panels.places[part.panel];
    Fit fit = {place.piece, mix(place.from, place.to, part.from),
               mix(place.from, place.to, part.to),
               std::vector<double>(survey.channels() * kPanelOrder)};
    std::vector<double> slopes(survey.channels());
    for (size_t i = 0; i < kPanelOrder && lengthOf(part) >= kShortestFit; ++i) {
      const double u = mix(part.from, part.to, panelNode(i));
      const Vec2 point = panels.positionAt(part.panel, u), normal = panels.normalAt(part.panel, u);
      panels.naturalSlopesAt(part.panel, u, distant.nearTo(part.panel),
                             distant.sumsAt(part.panel, point), slopes);
      // The plane's own slope fades with the rest.
      for (size_t c = 0; c < slopes.size(); ++c)
        fit.slopes[c * kPanelOrder + i] =
            mix(dot(planes_[c], normal), slopes[c], fadeAt(point, jumps[c]));
    }
    return fit;
  };

  std::vector<PanelPart> open;
  open.reserve(targets.size());
  for (const uint32_t p : targets) open.push_back({p});
  while (!open.empty()) {
    const std::vector<PanelPart> parts = std::exchange(open, {});
    std::vector<Fit> fits(parts.size());
    forEachChunk(parts.size(), 1, [&](size_t i, size_t /*end*/) { fits[i] = fitOf(parts[i]); });
    const bool mayHalve = fits_.size() + 2 * parts.size() <= panels.places.size() + kMostFits;
    for (size_t i = 0; i < parts.size(); ++i) {
      const auto [panel, from, to] = parts[i];
      double error = 0;
      for (size_t c = 0; c < survey.channels(); ++c)
        error = std::max(error, legendreTail(&fits[i].slopes[c * kPanelOrder]));
      error *= kWavingShare * lengthOf(parts[i]);
      if (error > accuracy && mayHalve && lengthOf(parts[i]) >= 2 * kShortestFit) {
        open.insert(open.end(), {{panel, from, (from + to) / 2}, {panel, (from + to) / 2, to}});
        continue;
      }
      if (error > accuracy && !mayHalve) shortfall_ = std::max(shortfall_, error);
      fits_.push_back(std::move(fits[i]));
    }
  }
  std::ranges::sort(fits_, {}, [](const Fit& fit) { return std::pair(fit.piece, fit.from); });
}

double NaturalSlopes::at(size_t piece, const CurvePoint& point, size_t channel) const {
  if (fits_.empty()) return 0;
  const double t = point.t;
  const auto next = std::ranges::upper_bound(fits_, std::pair(piece, t), {}, [](const Fit& fit) {
    return std::pair(fit.piece, fit.from);
  });
  assert(next != fits_.begin() && next[-1].piece == piece);
  const Fit& fit = next[-1];
  const double u = fit.to > fit.from ? (t - fit.from) / (fit.to - fit.from) : 0;
  return weigh(lagrangeAt(u), &fit.slopes[channel * kPanelOrder]) -
         dot(planes_[channel], point.normal);
}

}  // namespace cevian
