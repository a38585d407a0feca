#include "interp/curves/panels.h"

#include <deque>

#include "interp/curves/edge_error.h"
#include "interp/math/quadrature.h"

namespace cevian {
namespace {

/// This guards the accuracy. A panel is halved for a point whose squared distance is less than this
/// times the square of the panel's speed, as its Gauss rule would then lose digits.
constexpr double kLeastDistanceSquared = 1.5;
/// So does this. A panel that starts at the point is halved while its velocity changes by more than
/// this share.
constexpr double kMostBending = 0.4;
/// A panel with less than this square of its speed is too short to halve.
constexpr double kLeastSpeedSquared = 0x1p-96;
/// The weight of a panel that the point touches.
constexpr double kDrowning = 0x1p200;

constexpr size_t kMostPanels = 20'000;
constexpr double kShapeAccuracy = 1e-12, kDataAccuracy = 3e-10;
/// The quantities of a panel.
enum : size_t { kPanelX, kPanelY, kPanelDx, kPanelDy, kPanelData };

struct Basis {
  Basis() {
    for (size_t i = 0; i < kPanelOrder; ++i) {
      nodes[i] = rule[i].position;
      barycentric[i] = 1;
      for (size_t j = 0; j < kPanelOrder; ++j) {
        if (j != i) barycentric[i] /= rule[i].position - rule[j].position;
      }
    }
    for (size_t i = 0; i < kPanelOrder; ++i) {
      for (size_t half = 0; half < 2; ++half) halves[half][i] = at((rule[i].position + half) / 2);
      for (size_t j = 0; j < kPanelOrder; ++j) {
        if (j == i) continue;
        slopes[i][j] = barycentric[j] / barycentric[i] / (rule[i].position - rule[j].position);
        slopes[i][i] -= slopes[i][j];
      }
      // Bonnet's recursion, after which the last two of Legendre's polynomials are left.
      const double x = 2 * rule[i].position - 1;
      double before = 1, last = x;
      for (int n = 2; n < int(kPanelOrder); ++n)
        before = std::exchange(last, ((2 * n - 1) * x * last - (n - 1) * before) / n);
      tails[0][i] = (2 * kPanelOrder - 3) * rule[i].weight * before;
      tails[1][i] = (2 * kPanelOrder - 1) * rule[i].weight * last;
    }
  }

  Nodal at(double u) const {
    Nodal values;
    writeLagrange(nodes, barycentric, u, values.data());
    return values;
  }

  std::vector<GaussPoint> rule = gaussRule(kPanelOrder);
  Nodal nodes = {}, barycentric = {}, tails[2] = {};
  std::array<Nodal, kPanelOrder> slopes = {}, halves[2] = {};
};

const Basis& basis() {
  static const Basis one;
  return one;
}

struct Stretch {
  const Survey::Piece* piece;
  double from, to;
  std::vector<double> first, last;  ///< Samples.
};

size_t quantityOf(size_t column) {
  return column < 2 ? column : column + 2;
}

Vec2 pairAt(const double* panel, size_t quantity, size_t node) {
  return {panel[quantity * kPanelOrder + node], panel[(quantity + 1) * kPanelOrder + node]};
}

double speedSquaredOf(const double* panel) {
  double most = 0;
  for (const size_t i : {size_t{0}, kPanelOrder / 2, kPanelOrder - 1})
    most = std::max(most, dot(pairAt(panel, kPanelDx, i), pairAt(panel, kPanelDx, i)));
  return most;
}

/// Writes the part of a panel whose Gauss points have the rows of `matrix` as their weights, and
/// which is this share of it.
void writePart(std::span<const double> whole, const std::array<Nodal, kPanelOrder>& matrix,
               double share, double* part) {
  for (size_t quantity = 0; quantity < whole.size() / kPanelOrder; ++quantity) {
    const double factor = quantity == kPanelDx || quantity == kPanelDy ? share : 1;
    for (size_t i = 0; i < kPanelOrder; ++i)
      part[quantity * kPanelOrder + i] = factor * weigh(matrix[i], &whole[quantity * kPanelOrder]);
  }
}

void moveOrigin(std::span<double> panel, Vec2 origin) {
  for (size_t i = 0; i < kPanelOrder; ++i) {
    panel[kPanelX * kPanelOrder + i] -= origin.x;
    panel[kPanelY * kPanelOrder + i] -= origin.y;
  }
}

/// Makes a panel through the curve itself, or else along the stretch's chord.
std::vector<double> makePanel(const Survey& survey, const Stretch& stretch, bool isChord) {
  std::vector<double> panel((kPanelData + survey.dataCount()) * kPanelOrder),
      sample = stretch.first;
  for (size_t i = 0; i < kPanelOrder; ++i) {
    const double u = panelNode(i);
    if (!isChord) survey.sample(*stretch.piece, mix(stretch.from, stretch.to, u), sample);
    for (size_t c = 0; c < sample.size(); ++c) {
      panel[quantityOf(c) * kPanelOrder + i] =
          isChord ? mix(stretch.first[c], stretch.last[c], u) : sample[c];
    }
  }
  const double orientation = survey.outline().orientation(stretch.piece->curve);
  for (const size_t axis : {kPanelX, kPanelY}) {
    Nodal offsets;
    for (size_t i = 0; i < kPanelOrder; ++i)
      offsets[i] = panel[axis * kPanelOrder + i] - stretch.first[axis];
    for (size_t i = 0; i < kPanelOrder; ++i) {
      panel[(kPanelDx + axis) * kPanelOrder + i] =
          orientation * weigh(basis().slopes[i], offsets.data());
    }
  }
  return panel;
}

/// The largest error that is beyond the accuracy sought, or 0.
double misfit(const Survey& survey, const Stretch& stretch, double extent,
              const std::vector<double>& panel) {
  const double slope =
      Chord{*stretch.piece, stretch.from, stretch.to, stretch.first, stretch.last}.slope(survey);
  double worst = 0;
  const auto compare = [&](double t, std::span<const double> sample) {
    const Nodal weights = lagrangeAt((t - stretch.from) / (stretch.to - stretch.from));
    for (size_t c = 0; c < sample.size(); ++c) {
      double error = std::abs(weigh(weights, &panel[quantityOf(c) * kPanelOrder]) - sample[c]);
      const double noise = survey.noise(c) + (c < 2 ? 0 : std::min(slope, 1e3) * survey.noise(0));
      double allowed = (c < 2 ? kShapeAccuracy : kDataAccuracy) + 8 * noise;
      if (c >= 2 + survey.channels()) {
        error *= std::min(1.0, kWavingShare * extent / survey.reach());
        allowed += 2 * survey.slopeError();
      }
      if (error > allowed) worst = std::max(worst, error);
    }
  };
  compare(stretch.from, stretch.first);
  compare(stretch.to, stretch.last);
  const auto [begin, end] = survey.samplesBetween(*stretch.piece, stretch.from, stretch.to);
  for (size_t i = begin; i < end && worst == 0; ++i) {
    compare(survey.parameter(i), survey.samples().row(i));
  }
  return worst;
}

}  // namespace

double panelNode(size_t i) {
  return basis().rule[i].position;
}

Nodal lagrangeAt(double u) {
  return basis().at(u);
}

double legendreTail(const double* values) {
  return std::abs(weigh(basis().tails[0], values)) + std::abs(weigh(basis().tails[1], values));
}

Panels::Panels(const Survey& survey) : rows(0, (kPanelData + survey.dataCount()) * kPanelOrder) {
  const auto sampleOf = [&](size_t index) {
    return std::vector(survey.samples().row(index).begin(), survey.samples().row(index).end());
  };
  // Breadth first, so that a hopeless spot cannot starve the rest.
  std::deque<Stretch> open;
  for (const Survey::Piece& piece : survey.pieces()) {
    open.push_back({&piece, survey.parameter(piece.first), survey.parameter(piece.last),
                    sampleOf(piece.first), sampleOf(piece.last)});
  }
  for (; !open.empty(); open.pop_front()) {
    const Stretch& stretch = open.front();
    const double t = (stretch.from + stretch.to) / 2;
    std::vector<double> middle = stretch.first;
    survey.sample(*stretch.piece, t, middle);
    const double extent = length(positionIn(middle) - positionIn(stretch.first)) +
                          length(positionIn(middle) - positionIn(stretch.last));
    const bool isChord = survey.isUnresolvable(extent, stretch.to - stretch.from) &&
                         stretch.to - stretch.from < 0x1p-14;
    const std::vector<double> panel = makePanel(survey, stretch, isChord);
    const double error = isChord ? 0 : misfit(survey, stretch, extent, panel);
    if (error > 0 && rows.rows() + open.size() < kMostPanels + survey.pieces().size()) {
      open.push_back({stretch.piece, stretch.from, t, stretch.first, middle});
      open.push_back({stretch.piece, t, stretch.to, middle, stretch.last});
    } else {
      rows.append(panel);
      places.push_back(
          {size_t(stretch.piece - survey.pieces().data()), stretch.from, stretch.to, extent});
      shortfall = std::max(shortfall, error);
    }
  }
}

size_t Panels::dataCount() const {
  return rows.columns() / kPanelOrder - kPanelData;
}

Vec2 Panels::positionAt(size_t panel, double u) const {
  const Nodal weights = lagrangeAt(u);
  const double* row = rows.row(panel).data();
  return {weigh(weights, row + kPanelX * kPanelOrder), weigh(weights, row + kPanelY * kPanelOrder)};
}

Vec2 Panels::normalAt(size_t panel, double u) const {
  const Nodal weights = lagrangeAt(u);
  const double* row = rows.row(panel).data();
  return normalized(Vec2{weigh(weights, row + kPanelDy * kPanelOrder),
                         -weigh(weights, row + kPanelDx * kPanelOrder)});
}

// By the divergence theorem, both the gradient's integral and the area are integrals over the
// curves.
Vec2 Panels::meanGradient(size_t datum) const {
  const Vec2 origin = positionAt(0, 0);
  Vec2 sum;
  double area = 0;
  for (size_t p = 0; p < places.size(); ++p) {
    const double* panel = rows.row(p).data();
    for (size_t i = 0; i < kPanelOrder; ++i) {
      const Vec2 step = pairAt(panel, kPanelDx, i) * basis().rule[i].weight;
      sum += Vec2{step.y, -step.x} * panel[(kPanelData + datum) * kPanelOrder + i];
      area += cross(pairAt(panel, kPanelX, i) - origin, step) / 2;
    }
  }
  return area > 0 ? sum / area : Vec2{};
}

void Panels::subtractPlane(size_t datum, Vec2 gradient) {
  const Vec2 origin = positionAt(0, 0);
  for (size_t p = 0; p < places.size(); ++p) {
    double* panel = rows.row(p).data();
    for (size_t i = 0; i < kPanelOrder; ++i)
      panel[(kPanelData + datum) * kPanelOrder + i] -=
          dot(pairAt(panel, kPanelX, i) - origin, gradient);
  }
}

// The slope is half the integral of the kernel times the data's difference from those at the point
// (Dyken and Floater 2009). That is smooth on either side of the point, so its panel is cut there.
void Panels::naturalSlopesAt(size_t panel, double u, std::span<const uint32_t> near,
                             std::span<const double> farSums, std::span<double> slopes) const {
  const Vec2 point = positionAt(panel, u);
  PanelIntegrals integrals(*this, false);
  integrals.addSums(farSums);
  for (const uint32_t p : near) {
    if (p != panel) integrals.add(rows.row(p).data(), point);
  }
  std::vector<double> whole(rows.row(panel).begin(), rows.row(panel).end()), part = whole;
  moveOrigin(whole, point);
  for (const auto& [from, to] : {std::pair(0.0, u), std::pair(u, 1.0)}) {
    std::array<Nodal, kPanelOrder> matrix;
    for (size_t i = 0; i < kPanelOrder; ++i) matrix[i] = lagrangeAt(mix(from, to, panelNode(i)));
    writePart(whole, matrix, to - from, part.data());
    integrals.addFromOrigin(part.data(), from == u);
  }
  // Where two curves touch, there is no room for a slope.
  const bool touches = !(std::abs(integrals.weight()) < kDrowning / 2);
  const Nodal weights = lagrangeAt(u);
  for (size_t c = 0; c < slopes.size(); ++c) {
    const double own = weigh(weights, &whole[(kPanelData + c) * kPanelOrder]);
    slopes[c] = touches ? 0 : (integrals.sum(c) - own * integrals.weight()) / 2;
  }
}

PanelIntegrals::PanelIntegrals(const Panels& panels, bool withGradients)
    : sums_(panels.dataCount()), gradients_(withGradients ? sums_.size() : 0) {}

void PanelIntegrals::add(const double* panel, Vec2 point) {
  const double speedSquared = speedSquaredOf(panel);
  const Vec2 offset = pairAt(panel, kPanelX, kPanelOrder / 2) - point;
  if (!(dot(offset, offset) < kLeastDistanceSquared * speedSquared)) return addByRule(panel, point);
  if (speedSquared > kLeastSpeedSquared) {
    const std::vector<double> halves = halvesOf(panel, point);
    for (const size_t half : {0, 1}) add(&halves[half * halves.size() / 3], {});
    return;
  }
  weight_ += kDrowning;
  for (size_t c = 0; c < sums_.size(); ++c)
    sums_[c] += kDrowning * panel[(kPanelData + c) * kPanelOrder + kPanelOrder / 2];
}

void PanelIntegrals::addFromOrigin(const double* panel, bool startsThere) {
  const double speedSquared = speedSquaredOf(panel);
  const Vec2 middle = pairAt(panel, kPanelDx, kPanelOrder / 2);
  const double change = length(pairAt(panel, kPanelDx, 0) - middle) +
                        length(pairAt(panel, kPanelDx, kPanelOrder - 1) - middle);
  if (change <= kMostBending * std::sqrt(speedSquared) || speedSquared <= kLeastSpeedSquared)
    return addByRule(panel, {});
  const std::vector<double> halves = halvesOf(panel, {});
  const double *first = halves.data(), *second = &halves[halves.size() / 3];
  addFromOrigin(startsThere ? first : second, startsThere);
  add(startsThere ? second : first, {});
}

void PanelIntegrals::addSums(std::span<const double> sums) {
  for (size_t c = 0; c < sums_.size(); ++c) sums_[c] += sums[c];
  weight_ += sums.back();
}

void PanelIntegrals::addByRule(const double* panel, Vec2 point) {
  const std::vector<GaussPoint>& rule = basis().rule;
  Nodal weights;
  for (size_t i = 0; i < kPanelOrder; ++i) {
    const Vec2 spoke = pairAt(panel, kPanelX, i) - point;
    const double squared = dot(spoke, spoke) + 0x1p-300;
    weights[i] =
        rule[i].weight * cross(spoke, pairAt(panel, kPanelDx, i)) / (squared * std::sqrt(squared));
  }
  if (!gradients_.empty()) addGradients(panel, point, weights);
  for (const double weight : weights) weight_ += weight;
  for (size_t c = 0; c < sums_.size(); ++c)
    sums_[c] += weigh(weights, &panel[(kPanelData + c) * kPanelOrder]);
}

void PanelIntegrals::addGradients(const double* panel, Vec2 point, const Nodal& weights) {
  const std::vector<GaussPoint>& rule = basis().rule;
  for (size_t i = 0; i < kPanelOrder; ++i) {
    const Vec2 spoke = pairAt(panel, kPanelX, i) - point, along = pairAt(panel, kPanelDx, i);
    const Vec2 gradient =
        (Vec2{-along.y, along.x} * (rule[i].weight / length(spoke)) + spoke * (3 * weights[i])) /
        dot(spoke, spoke);
    weightGradient_ += gradient;
    for (size_t c = 0; c < gradients_.size(); ++c)
      gradients_[c] += gradient * panel[(kPanelData + c) * kPanelOrder + i];
  }
}

/// Returns the two halves and then the whole. They are relative to the point, so that they keep
/// their digits however near it is.
std::vector<double> PanelIntegrals::halvesOf(const double* panel, Vec2 point) const {
  const size_t size = (kPanelData + sums_.size()) * kPanelOrder;
  std::vector<double> all(3 * size);
  const std::span whole = std::span(all).last(size);
  std::copy_n(panel, size, whole.begin());
  moveOrigin(whole, point);
  for (const size_t half : {0, 1}) writePart(whole, basis().halves[half], 0.5, &all[half * size]);
  return all;
}

}  // namespace cevian
