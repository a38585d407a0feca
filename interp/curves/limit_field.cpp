// The curves are cut into panels, on which shape and data are polynomials through Gauss points. The
// field is the quotient of ∮ f K and ∮ K, with K = (x - v) × dx / |x - v|³.

#include "interp/curves/domain_field.h"

#include <array>
#include <deque>

#include "interp/math/batch.h"
#include "interp/math/quadrature.h"

namespace cevian {
namespace {

/// This guards the accuracy. A panel is halved for a point whose squared distance is less than this
/// times the square of the panel's speed, as its Gauss rule would then lose digits.
constexpr double kLeastDistanceSquared = 1.5;

constexpr size_t kOrder = 12, kMostPanels = 20'000;
constexpr double kShapeAccuracy = 1e-12, kDataAccuracy = 3e-10;
/// The quantities of a panel.
enum : size_t { kPanelX, kPanelY, kPanelDx, kPanelDy, kPanelData };

using Nodal = std::array<double, kOrder>;

double weigh(const Nodal& weights, const double* values) {
  double sum = 0;
  for (size_t i = 0; i < kOrder; ++i) sum += weights[i] * values[i];
  return sum;
}

struct Basis {
  Basis() {
    for (size_t i = 0; i < kOrder; ++i) {
      barycentric[i] = 1;
      for (size_t j = 0; j < kOrder; ++j) {
        if (j != i) barycentric[i] /= rule[i].position - rule[j].position;
      }
    }
    for (size_t i = 0; i < kOrder; ++i) {
      for (size_t half = 0; half < 2; ++half) halves[half][i] = at((rule[i].position + half) / 2);
      for (size_t j = 0; j < kOrder; ++j) {
        if (j == i) continue;
        slopes[i][j] = barycentric[j] / barycentric[i] / (rule[i].position - rule[j].position);
        slopes[i][i] -= slopes[i][j];
      }
    }
  }

  /// Lagrange's polynomials.
  Nodal at(double u) const {
    Nodal values = barycentric;
    for (size_t i = 0; i < kOrder; ++i) {
      for (size_t j = 0; j < kOrder; ++j) values[i] *= j == i ? 1 : u - rule[j].position;
    }
    return values;
  }

  std::vector<GaussPoint> rule = gaussRule(kOrder);
  Nodal barycentric = {};
  std::array<Nodal, kOrder> slopes = {}, halves[2] = {};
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

/// Makes a panel through the curve itself, or else along the stretch's chord.
std::vector<double> makePanel(const Survey& survey, const Stretch& stretch, bool isChord) {
  std::vector<double> panel((kPanelData + survey.channels()) * kOrder), sample = stretch.first;
  for (size_t i = 0; i < kOrder; ++i) {
    const double u = basis().rule[i].position;
    if (!isChord) survey.sample(*stretch.piece, mix(stretch.from, stretch.to, u), sample);
    for (size_t c = 0; c < sample.size(); ++c) {
      panel[quantityOf(c) * kOrder + i] =
          isChord ? mix(stretch.first[c], stretch.last[c], u) : sample[c];
    }
  }
  const double orientation = survey.outline().orientation(stretch.piece->curve);
  for (const size_t axis : {kPanelX, kPanelY}) {
    Nodal offsets;
    for (size_t i = 0; i < kOrder; ++i) offsets[i] = panel[axis * kOrder + i] - stretch.first[axis];
    for (size_t i = 0; i < kOrder; ++i) {
      panel[(kPanelDx + axis) * kOrder + i] =
          orientation * weigh(basis().slopes[i], offsets.data());
    }
  }
  return panel;
}

/// The largest error that is beyond the accuracy sought, or 0.
double misfit(const Survey& survey, const Stretch& stretch, const std::vector<double>& panel) {
  const double slope =
      Chord{*stretch.piece, stretch.from, stretch.to, stretch.first, stretch.last}.slope();
  double worst = 0;
  const auto compare = [&](double t, std::span<const double> sample) {
    const Nodal weights = basis().at((t - stretch.from) / (stretch.to - stretch.from));
    for (size_t c = 0; c < sample.size(); ++c) {
      const double error = std::abs(weigh(weights, &panel[quantityOf(c) * kOrder]) - sample[c]);
      const double noise = survey.noise(c) + (c < 2 ? 0 : std::min(slope, 1e3) * survey.noise(0));
      if (error > (c < 2 ? kShapeAccuracy : kDataAccuracy) + 8 * noise) {
        worst = std::max(worst, error);
      }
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

/// The two integrals at one point.
class Integrals {
 public:
  Integrals(const Table& panels, Vec2 point, bool withSlopes)
      : sums_(panels.columns() / kOrder - kPanelData), slopes_(withSlopes ? sums_.size() : 0) {
    for (size_t p = 0, count = panels.rows(); p < count; ++p) add(panels.row(p).data(), point);
  }

  double value(size_t channel) const { return sums_[channel] / weight_; }

  /// The gradient is NaN so near the curve that it would keep few digits.
  Vec2 gradient(size_t channel) const {
    return (slopes_[channel] - weightSlope_ * value(channel)) /
           (std::abs(weight_) < 0x1p29 ? weight_ : NAN);
  }

 private:
  /// `point` is in the panel's coordinates.
  void add(const double* panel, Vec2 point) {
    const auto at = [&](size_t quantity, size_t i) {
      return Vec2{panel[quantity * kOrder + i], panel[(quantity + 1) * kOrder + i]};
    };
    double speedSquared = 0;
    for (const size_t i : {size_t{0}, kOrder / 2, kOrder - 1}) {
      speedSquared = std::max(speedSquared, dot(at(kPanelDx, i), at(kPanelDx, i)));
    }
    const Vec2 offset = at(kPanelX, kOrder / 2) - point;
    if (dot(offset, offset) < kLeastDistanceSquared * speedSquared) {
      if (speedSquared > 0x1p-96) return addHalves(panel, point);
      constexpr double kDrowning = 0x1p200;  // The point touches the panel.
      weight_ += kDrowning;
      for (size_t c = 0; c < sums_.size(); ++c)
        sums_[c] += kDrowning * panel[(kPanelData + c) * kOrder + kOrder / 2];
      return;
    }
    Nodal weights;
    for (size_t i = 0; i < kOrder; ++i) {
      const Vec2 spoke = at(kPanelX, i) - point;
      const double squared = dot(spoke, spoke) + 0x1p-300;
      weights[i] =
          basis_.rule[i].weight * cross(spoke, at(kPanelDx, i)) / (squared * std::sqrt(squared));
    }
    if (!slopes_.empty()) addSlopes(panel, point, weights);
    for (const double weight : weights) weight_ += weight;
    for (size_t c = 0; c < sums_.size(); ++c) {
      sums_[c] += weigh(weights, &panel[(kPanelData + c) * kOrder]);
    }
  }

  void addSlopes(const double* panel, Vec2 point, const Nodal& weights) {
    for (size_t i = 0; i < kOrder; ++i) {
      const Vec2 spoke = Vec2{panel[kPanelX * kOrder + i], panel[kPanelY * kOrder + i]} - point;
      const Vec2 inward = {-panel[kPanelDy * kOrder + i], panel[kPanelDx * kOrder + i]};
      const Vec2 slope =
          (inward * (basis_.rule[i].weight / length(spoke)) + spoke * (3 * weights[i])) /
          dot(spoke, spoke);
      weightSlope_ += slope;
      for (size_t c = 0; c < slopes_.size(); ++c)
        slopes_[c] += slope * panel[(kPanelData + c) * kOrder + i];
    }
  }

  /// The halves are relative to the point, so that they keep their digits however near it is.
  void addHalves(const double* panel, Vec2 point) {
    std::vector<double> whole(panel, panel + (kPanelData + sums_.size()) * kOrder), half = whole;
    for (size_t i = 0; i < kOrder; ++i) {
      whole[kPanelX * kOrder + i] -= point.x;
      whole[kPanelY * kOrder + i] -= point.y;
    }
    for (const auto& matrix : basis_.halves) {
      for (size_t quantity = 0; quantity < kPanelData + sums_.size(); ++quantity) {
        const double factor = quantity == kPanelDx || quantity == kPanelDy ? 0.5 : 1;
        for (size_t i = 0; i < kOrder; ++i) {
          half[quantity * kOrder + i] = factor * weigh(matrix[i], &whole[quantity * kOrder]);
        }
      }
      add(half.data(), {});
    }
  }

  const Basis& basis_ = basis();
  double weight_ = 0;
  Vec2 weightSlope_;
  std::vector<double> sums_;
  std::vector<Vec2> slopes_;
};

}  // namespace

LimitField::LimitField(CurveSet curves)
    : curves_(std::move(curves)), panels_(0, (kPanelData + channels()) * kOrder) {
  const Survey& survey = curves_.survey();
  const auto sampleOf = [&](size_t index) {
    return std::vector(survey.samples().row(index).begin(), survey.samples().row(index).end());
  };
  // Breadth first, so that a hopeless spot cannot starve the rest.
  std::deque<Stretch> open;
  for (const Survey::Piece& piece : survey.pieces()) {
    open.push_back({&piece, survey.parameter(piece.first), survey.parameter(piece.last),
                    sampleOf(piece.first), sampleOf(piece.last)});
  }
  const CurveSet::LockedPlan turn = curves_.plan();  // Sampling calls the curves' functions.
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
    const double error = isChord ? 0 : misfit(survey, stretch, panel);
    if (error > 0 && panels_.rows() + open.size() < kMostPanels + survey.pieces().size()) {
      open.push_back({stretch.piece, stretch.from, t, stretch.first, middle});
      open.push_back({stretch.piece, t, stretch.to, middle, stretch.last});
    } else {
      panels_.append(panel);
      shortfall_ = std::max(shortfall_, error);
    }
  }
}

void LimitField::computeValues(std::span<const double> points, std::span<double> out,
                               const Footprint& /*footprint*/) const {
  const Survey& survey = curves_.survey();
  forEachChunk(points.size() / 2, 64, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const Integrals integrals(panels_, Vec2{points[2 * i], points[2 * i + 1]} * survey.scale(),
                                false);
      for (size_t c = 0; c < channels(); ++c) {
        out[i * channels() + c] = survey.restore(integrals.value(c), c);
      }
    }
  });
}

void LimitField::computeGradients(std::span<const double> points, std::span<double> out) const {
  const Survey& survey = curves_.survey();
  const auto kernel = [&](std::span<const double> some, std::span<double> rows) {
    for (size_t i = 0; i < some.size() / 2; ++i) {
      const Integrals integrals(panels_, Vec2{some[2 * i], some[2 * i + 1]} * survey.scale(), true);
      for (size_t c = 0; c < channels(); ++c) {
        const Vec2 gradient = integrals.gradient(c) *
                              (survey.scale() * (survey.restore(1, c) - survey.restore(0, c)));
        rows[2 * (i * channels() + c)] = gradient.x;
        rows[2 * (i * channels() + c) + 1] = gradient.y;
      }
    }
  };
  runInChunks(points, 2, out, kOrder * panels_.rows(), [&](auto some, auto rows) {
    runBesideBoundary(some, 2, rows, survey.scale(), kernel);
  });
}

}  // namespace cevian
