#include "interp/methods/summation/mesh/triangle.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

using Weights = std::array<double, 3>;

/// Gauss-Legendre on [0, 1] with six points: position, weight.
constexpr std::pair<double, double> kGauss[] = {
    {0.033765242898423986, 0.085662246189585173}, {0.16939530676686774, 0.18038078652406930},
    {0.38069040695840155, 0.23395696728634552},   {0.61930959304159845, 0.23395696728634552},
    {0.83060469323313226, 0.18038078652406930},   {0.96623475710157601, 0.085662246189585173}};

/// The triangle as seen from the point, whose foot on the plane is the origin. Edge i lies opposite
/// corner i.
struct View {
  View(const Triangle& triangle, Vec3 point) : twiceArea(length(triangle.normal)) {
    const Vec3 normal = triangle.normal / twiceArea;
    for (int i = 0; i < 3; ++i) {
      spokes[i] = triangle.corners[i] - point;
      spokeLengths[i] = length(spokes[i]);
    }
    // Each distance is measured from the nearest corner that defines it, which rounds least.
    height = dot(normal, spokes[std::ranges::min_element(spokeLengths) - spokeLengths.begin()]);
    for (int i = 0; i < 3; ++i) {
      const int from = (i + 1) % 3, to = (i + 2) % 3;
      const Vec3 edge = triangle.corners[to] - triangle.corners[from];
      Edge& e = edges[i];
      e.length = length(edge);
      const Vec3 direction = edge / e.length;
      e.outward = cross(direction, normal);
      e.offset = dot(e.outward, spokes[spokeLengths[from] < spokeLengths[to] ? from : to]);
      e.start = dot(direction, spokes[from]);
      e.end = dot(direction, spokes[to]);
    }
  }

  struct Edge {
    Vec3 outward;
    double length;
    double offset;      ///< Of its line from the foot; positive with the foot on the inner side.
    double start, end;  ///< Along its line.

    /// The parameter, from 0 to 1, and the squared distance of the point nearest to the foot.
    std::pair<double, double> nearest() const {
      const double along = std::clamp(0.0, start, std::max(start, end));
      return {std::clamp(-start / length, 0.0, 1.0), along * along + offset * offset};
    }
  };

  double footCoordinate(int i) const { return edges[i].offset * edges[i].length / twiceArea; }

  double twiceArea, height;
  std::array<Vec3, 3> spokes;
  std::array<double, 3> spokeLengths;
  std::array<Edge, 3> edges;
};

/// The closed form in the triangle's own frame. With h the height, and t, d and θ an edge's offset,
/// distance and angle, the kernel integrates to Σ θ t / (2 h d), and its first moment about the
/// foot to -h/2 Σ outward θ / d. The first sum cancels as h → 0, so each term is taken relative to
/// its value at h = 0; those values add up to 2π for a foot inside, and else to 0. With the foot on
/// a corner they are not defined, but nothing cancels there, so the plain sum serves.
Weights closedForm(const View& view, bool footInside) {
  const double h = view.height, hh = h * h;
  constexpr double kOverCorner = 1 + 1e-8;  // The foot is then about 1e-4 heights from it.
  const bool isOverCorner = std::ranges::min(view.spokeLengths) <= kOverCorner * std::abs(h);
  double angles = footInside && !isOverCorner ? 2 * std::numbers::pi : 0;
  Vec3 moment;
  for (const View::Edge& e : view.edges) {
    const double t = std::abs(e.offset), d = std::sqrt(t * t + hh);
    const double flatCosine = e.start * e.end + t * t, cosine = flatCosine + hh;
    const double angle = std::atan2(e.length * d, cosine);
    const double growth = hh / (d + t);  // d - t
    const double angleGrowth = std::atan2(e.length * (flatCosine * growth - t * hh),
                                          cosine * flatCosine + e.length * e.length * d * t);
    angles += (e.offset >= 0 ? 1 : -1) *
              (isOverCorner ? angle * t / d : angleGrowth - angle * growth / d);
    moment += e.outward * (-0.5 * h * angle / d);
  }
  Weights weights;
  for (int i = 0; i < 3; ++i) {
    const View::Edge& e = view.edges[i];
    weights[i] = view.footCoordinate(i) * angles / (2 * h) -
                 dot(e.outward, moment) * e.length / view.twiceArea;
  }
  return weights;
}

/// Quadrature for a triangle that is narrow compared with its distance. It is cut at the foot of
/// its shortest altitude, and each half is swept by segments parallel to that altitude.
class Quadrature {
 public:
  explicit Quadrature(const View& view) : view_(view) {}

  Weights run() {
    const auto& edges = view_.edges;
    apex_ = std::ranges::max_element(edges, {}, &View::Edge::length) - edges.begin();
    const int from = (apex_ + 1) % 3, to = (apex_ + 2) % 3;
    const Vec3 base = view_.spokes[to] - view_.spokes[from];
    const double cut = dot(view_.spokes[apex_] - view_.spokes[from], base) / dot(base, base);
    foot_[from] = 1 - cut;
    foot_[to] = cut;
    sweep(from, cut, 0, 1);
    sweep(to, 1 - cut, 0, 1);
    return weights_;
  }

 private:
  /// A panel is halved while it is longer than this share of its distance from the point. The Gauss
  /// rule is then exact to rounding, so this guards the exact evaluator's digits.
  static constexpr double kLongestPanel = 0.25;
  /// A needle as thin as rounding has no true plane, so a point on it may seem to be far away. The
  /// halving would then never end. No point that is truly off a triangle needs so short a panel.
  static constexpr double kShortestPanel = 0x1p-46;

  Weights coordinates(int tip, double along, double across) const {
    Weights b;
    for (int i = 0; i < 3; ++i) b[i] = along * (1 - across) * foot_[i];
    b[tip] += 1 - along;
    b[apex_] += along * across;
    return b;
  }
  Vec3 spokeTo(const Weights& b) const {
    return view_.spokes[0] * b[0] + view_.spokes[1] * b[1] + view_.spokes[2] * b[2];
  }

  void sweep(int tip, double areaShare, double begin, double end) {
    if (end - begin < kShortestPanel) return;
    const double middle = (begin + end) / 2;
    const double panel = (end - begin) * areaShare * view_.edges[apex_].length;
    if (panel > kLongestPanel * length(spokeTo(coordinates(tip, middle, 0.5)))) {
      sweep(tip, areaShare, begin, middle);
      sweep(tip, areaShare, middle, end);
      return;
    }
    const double factor = view_.height * view_.twiceArea * areaShare * (end - begin);
    for (const auto& [x, xWeight] : kGauss) {
      const double along = mix(begin, end, x);
      for (const auto& [across, acrossWeight] : kGauss) {
        const Weights b = coordinates(tip, along, across);
        const Vec3 spoke = spokeTo(b);
        const double squared = dot(spoke, spoke);
        const double kernel = factor * along * xWeight * acrossWeight / (squared * squared);
        for (int i = 0; i < 3; ++i) weights_[i] += kernel * b[i];
      }
    }
  }

  const View& view_;
  int apex_ = 0;
  Weights foot_ = {}, weights_ = {};
};

}  // namespace

std::optional<Triangle> triangleWithArea(const std::array<Vec3, 3>& corners) {
  const Vec3 a = corners[1] - corners[0], b = corners[2] - corners[0], c = corners[2] - corners[1];
  const Triangle triangle{corners, cross(a, b), std::max({dot(a, a), dot(b, b), dot(c, c)})};
  if (length(triangle.normal) <= 0x1p-48 * triangle.longestEdgeSquared) return std::nullopt;
  return triangle;
}

TriangleSoup::TriangleSoup(const ClosedMesh& mesh) : TriangleSoup(mesh.bounds()) {
  triangles.resize(mesh.triangles().size());
  meshCorners.resize(triangles.size());
  forEachChunk(triangles.size(), kFacesInTask, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      triangles[t] = scaled(mesh.outwardPositions(t)).value_or(Triangle{});
      const IndexTriangle order = mesh.outwardCorners(t),
                          corners = mesh.faces().triangleCorners()[t];
      meshCorners[t] = {corners[order[0]], corners[order[1]], corners[order[2]]};
    }
  });
  size_t kept = 0;
  for (size_t t = 0; t < triangles.size(); ++t) {
    if (triangles[t].longestEdgeSquared == 0 || kept++ == t) continue;
    triangles[kept - 1] = triangles[t];
    meshCorners[kept - 1] = meshCorners[t];
  }
  triangles.resize(kept);
  meshCorners.resize(kept);
}

std::array<double, 3> carefulWeights(const Triangle& triangle, Vec3 point) {
  const View view(triangle, point);
  const double size = std::sqrt(triangle.longestEdgeSquared), width = view.twiceArea / size;

  const bool footInside = std::ranges::all_of(view.edges, [](auto& e) { return e.offset >= 0; });
  Weights nearest = {view.footCoordinate(0), view.footCoordinate(1), view.footCoordinate(2)};
  double sideways = footInside ? 0 : HUGE_VAL;
  for (int i = 0; i < 3; ++i) {
    const auto [along, squared] = view.edges[i].nearest();
    if (squared >= sideways) continue;
    sideways = squared;
    nearest[i] = 0;
    nearest[(i + 1) % 3] = 1 - along;
    nearest[(i + 2) % 3] = along;
  }
  const double distance = std::sqrt(sideways + view.height * view.height);

  if (distance <= 0x1p-47 * size) {
    for (double& weight : nearest) weight *= kOnSurfaceWeight;
    return nearest;
  }
  if (view.height == 0) return {};
  // The closed form divides by the area, so it loses log(distance / width) digits.
  if (distance > 4096 * width || distance > 16 * size) return Quadrature(view).run();
  return closedForm(view, footInside);
}

}  // namespace cevian
