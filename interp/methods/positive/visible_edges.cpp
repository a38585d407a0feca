// A ray sweeps once around the point. Between the directions of two vertices, the nearest edge
// stays the same, since edges do not cross.
#include "interp/methods/positive/positive.h"

#include <algorithm>
#include <numeric>

#include "interp/geometry/polygon.h"

namespace cevian {
namespace {

/// Rises with the angle, from 0 to 4, and needs no arc tangent.
double turnOf(Vec2 d) {
  const double share = d.x / (std::abs(d.x) + std::abs(d.y));
  return d.y >= 0 ? 1 - share : 3 + share;
}

Vec2 directionOf(double turn) {
  const double x = turn < 2 ? 1 - turn : turn - 3;
  return {x, turn < 2 ? 1 - std::abs(x) : std::abs(x) - 1};
}

class Sweep {
 public:
  explicit Sweep(const Outline& outline) : outline_(outline) {}

  void weigh(Vec2 point, std::span<double> weights) {
    std::ranges::fill(weights, 0.0);
    if (findArcs(point)) sweep(weights);
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= sum;
  }

 private:
  /// An edge that faces the point, or its part on one side of the sweep's start.
  struct Arc {
    double begin, end;
    Outline::Edge edge;
    double area;  ///< Twice that of the edge and the point.
  };

  /// Returns whether the point is strictly inside.
  bool findArcs(Vec2 point) {
    spokes_.clear();
    turns_.clear();
    arcs_.clear();
    for (const Vec2 vertex : outline_.vertices)
      turns_.push_back(turnOf(spokes_.emplace_back(vertex - point)));
    int winding = 0;
    for (const Outline::Edge& edge : outline_.edges) {
      const Vec2 from = spokes_[edge.from], to = spokes_[edge.to], side = sideOf(edge);
      const double area = cross(dot(from, from) < dot(to, to) ? from : to, side);
      if (dot(from, to) <= 0 && area * area <= 0x1p-96 * dot(side, side)) return false;
      winding += windingStep(from, to, {});
      const double begin = turns_[edge.from], end = turns_[edge.to];
      if (area <= 0) continue;
      if (begin < end) {
        arcs_.push_back({begin, end, edge, area});
      } else if (begin - end > 1) {  // Else it is seen end on, and rounding has swapped its ends.
        arcs_.push_back({begin, 4, edge, area});
        arcs_.push_back({0, end, edge, area});
      }
    }
    return winding != 0;
  }

  void sweep(std::span<double> weights) {
    std::ranges::sort(arcs_, {}, &Arc::begin);
    open_.clear();
    const Arc* seen = nullptr;
    double seenFrom = 0;
    auto next = arcs_.begin();
    for (double turn = 0, until = 0; turn < 4; turn = until) {
      for (; next != arcs_.end() && next->begin <= turn; ++next) open_.push_back(&*next);
      std::erase_if(open_, [&](const Arc* arc) { return arc->end <= turn; });
      until = next != arcs_.end() ? next->begin : 4;
      for (const Arc* arc : open_) until = std::min(until, arc->end);
      const Vec2 ray = directionOf((turn + until) / 2);
      const auto nearness = [&](const Arc* arc) {
        return cross(ray, sideOf(arc->edge)) / arc->area;
      };
      const Arc* nearest = open_.empty() ? nullptr : std::ranges::max(open_, {}, nearness);
      if (nearest == seen) continue;
      if (seen != nullptr) addPart(*seen, seenFrom, turn, weights);
      seen = nearest;
      seenFrom = turn;
    }
    if (seen != nullptr) addPart(*seen, seenFrom, 4, weights);
  }

  Vec2 sideOf(Outline::Edge edge) const {
    return outline_.vertices[edge.to] - outline_.vertices[edge.from];
  }

  /// The part's two ends get mean value weights, and pass them on to the edge's ends.
  void addPart(const Arc& arc, double begin, double end, std::span<double> weights) const {
    const Vec2 from = spokes_[arc.edge.from], to = spokes_[arc.edge.to], side = sideOf(arc.edge);
    const auto placeOf = [&](double turn) {
      if (turn == turns_[arc.edge.from]) return 0.0;
      if (turn == turns_[arc.edge.to]) return 1.0;
      const Vec2 ray = directionOf(turn);
      return std::clamp(cross(from, ray) / cross(ray, side), 0.0, 1.0);
    };
    const double s = placeOf(begin), t = placeOf(end);
    if (!(t > s)) return;
    // Along the rays, since the ends of a part may be much nearer than the edge's own.
    const auto spokeAt = [&](double place, double turn) {
      if (place == 0 || place == 1) return place == 0 ? from : to;
      return directionOf(turn) * (arc.area / cross(directionOf(turn), side));
    };
    const Vec2 a = spokeAt(s, begin), b = spokeAt(t, end);
    const double ra = length(a), rb = length(b), cosine = dot(a, b), sine = arc.area * (t - s);
    const double tangent =
        cosine > 0 ? std::max(0.0, cross(a, b)) / (ra * rb + cosine) : (ra * rb - cosine) / sine;
    weights[arc.edge.from] += tangent * ((1 - s) / ra + (1 - t) / rb);
    weights[arc.edge.to] += tangent * (s / ra + t / rb);
  }

  const Outline& outline_;
  std::vector<Vec2> spokes_;
  std::vector<double> turns_;
  std::vector<Arc> arcs_;
  std::vector<const Arc*> open_;
};

}  // namespace

void visibleEdgeWeights(const Outline& outline, std::span<const double> points,
                        std::span<double> out) {
  Sweep sweep(outline);
  const size_t vertices = outline.vertices.size();
  for (size_t i = 0; i < points.size() / 2; ++i) {
    sweep.weigh(Vec2{points[2 * i], points[2 * i + 1]} * outline.scale,
                out.subspan(i * vertices, vertices));
  }
}

}  // namespace cevian
