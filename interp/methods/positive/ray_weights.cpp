// Each hit weighs 1 / distance. The hits of two opposite rays then average to the point itself, so
// linear precision holds however few rays there are, and no weight turns negative for it.

#include "interp/methods/positive/positive.h"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "interp/math/data_scale.h"
#include "interp/math/point_cells.h"
#include "interp/methods/guards.h"
#include "interp/methods/method.h"

namespace cevian {
namespace {

constexpr double kLeastRays = 256, kMostRays = 1 << 16;
/// Measured: over N rays, the error in a weight stays below this times N^(-3/4).
constexpr double kRayError = 0.7;
/// Speed only. This is the widest packet that a caster is likely to have.
constexpr size_t kRaysInPacket = 16;
/// The monomials in two variables, up to squares.
constexpr size_t kSmoothTerms = 6;
/// So near the surface, a caster in single precision may start on its wrong side.
constexpr double kRaySnap = 0x1p-20;

using Packet = std::array<double, kRaysInPacket>;

double dotOf(const Packet& a, const Packet& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

size_t inWholePackets(double rays) {
  return 2 * kRaysInPacket * size_t(std::ceil(rays / (2 * kRaysInPacket)));
}

struct Directions {
  /// A Fibonacci spiral over one half of the sphere, then the opposite of each. The frame keeps the
  /// equator, where the two meet, off the planes that a model is likely to have.
  explicit Directions(size_t count) : all(count) {
    const Frame frame = Frame::around(normalized(Vec3{0.43, 0.59, 0.68}));
    std::vector<Vec3> spiral(pairs());
    std::vector<SortedPoint> order(pairs());
    for (uint32_t i = 0; i < pairs(); ++i) {
      const double z = (i + 0.5) / double(pairs()), radius = std::sqrt(1 - z * z);
      const double angle = 2 * std::numbers::pi * std::numbers::phi * i;
      spiral[i] = {radius * std::cos(angle), radius * std::sin(angle), z};
      order[i] = SortedPoint::at(spiral[i], i);
    }
    // A caster is faster when the rays of each packet run alike.
    PointCell(order).sortIntoPackets(kRaysInPacket);
    for (size_t i = 0; i < pairs(); ++i) {
      all[i] = frame.fromLocal(spiral[order[i].row]);
      all[pairs() + i] = -all[i];
    }
    for (size_t first = 0; first < pairs(); first += kRaysInPacket) addSmoothBasis(&all[first]);
  }

  size_t pairs() const { return all.size() / 2; }

  void addSmoothBasis(const Vec3* packet) {
    const Frame frame = Frame::around(normalized(std::reduce(packet, packet + kRaysInPacket)));
    std::array<Packet, kSmoothTerms>& basis = smoothBases.emplace_back();
    for (size_t k = 0; k < kSmoothTerms; ++k) {
      for (size_t i = 0; i < kRaysInPacket; ++i) {
        const auto [x, y] = frame.project(packet[i]);
        basis[k][i] = std::array{1.0, x, y, x * x, x * y, y * y}[k];
      }
      for (size_t lower = 0; lower < k; ++lower) {
        const double share = dotOf(basis[k], basis[lower]);
        for (size_t i = 0; i < kRaysInPacket; ++i) basis[k][i] -= share * basis[lower][i];
      }
      const double norm = std::sqrt(dotOf(basis[k], basis[k]));
      for (double& entry : basis[k]) entry /= norm;
    }
  }

  std::vector<Vec3> all;
  /// For each packet of the first half, orthonormal vectors that span its quadratic functions.
  std::vector<std::array<Packet, kSmoothTerms>> smoothBases;
};

std::unique_ptr<RayCaster> checkedCaster(const ClosedMesh& mesh, const MethodOptions& options) {
  if (!options.makeRayCaster)
    throw MethodError("positive_mean_value needs a ray caster in a concave mesh");
  const double leastError = kRayError / std::pow(kMostRays, 0.75);
  if (options.tolerance > 0 && options.tolerance < leastError && options.warn) {
    options.warn(
        "positive_mean_value casts rays in a concave mesh, and is accurate to about 2e-4 only");
  }
  return options.makeRayCaster(mesh);
}

class RayHits {
 public:
  RayHits(const ClosedMesh& mesh, const MethodOptions& options)
      : surface_(mesh), caster_(checkedCaster(surface_.mesh(), options)) {
    for (size_t t = 0; t < mesh.triangles().size(); ++t) {
      const auto [a, b, c] = cornersAt(mesh.positions(), mesh.triangles()[t]);
      const Vec3 ab = b - a, ac = c - a;
      const Vec3 normal = cross(ab, ac), dual = normal / dot(normal, normal);
      targets_.push_back({a, mesh.outwardCorners(t)[1] == 1 ? normal : -normal, cross(ac, dual),
                          cross(dual, ab), mesh.triangles()[t],
                          mesh.faces().cornerCount(mesh.faces().faceOf(t)) > 3});
    }
  }

  /// Calls `add(pair, vertex, weight)` for the hits of each sound pair of rays. Returns false if
  /// they are so few that the point must be outside.
  template <class Add>
  bool cast(Vec3 point, const Directions& directions, const Add& add) const {
    std::vector<uint32_t> triangles(directions.all.size());
    std::vector<VertexShare> shares;
    caster_->cast(point, directions.all, triangles);
    size_t sound = 0;
    const size_t pairs = directions.pairs();
    for (size_t pair = 0; pair < pairs; ++pair) {
      const Hit hits[] = {hitOf(point, directions.all[pair], triangles[pair]),
                          hitOf(point, -directions.all[pair], triangles[pairs + pair])};
      if (!hits[0].isSound() || !hits[1].isSound()) continue;
      ++sound;
      for (const auto& [triangle, u, v, nearness] : hits) {
        if (targets_[triangle].isOfPolygon) {
          surface_.at(triangle, u, v, shares);
          for (const auto& [vertex, weight] : shares) add(pair, vertex, weight * nearness);
          continue;
        }
        const auto [a, b, c] = targets_[triangle].vertices;
        add(pair, a, std::max(0.0, 1 - u - v) * nearness);
        add(pair, b, u * nearness);
        add(pair, c, v * nearness);
      }
    }
    return sound > pairs / 10;
  }

 private:
  struct Target {
    Vec3 corner, outward, perU, perV;
    IndexTriangle vertices;
    bool isOfPolygon;
  };
  struct Hit {
    uint32_t triangle;
    double u = 0, v = 0, nearness = 0;
    bool isSound() const {
      return nearness > 0 && nearness < HUGE_VAL && u >= 0 && v >= 0 && u + v <= 1;
    }
  };

  /// Finds the caster's hit again in double precision. Only a hit from the inside is sound.
  Hit hitOf(Vec3 point, Vec3 direction, uint32_t triangle) const {
    if (triangle >= targets_.size()) return {triangle};
    const Target& target = targets_[triangle];
    const Vec3 offset = point - target.corner;
    const double facing = dot(target.outward, direction), depth = -dot(target.outward, offset);
    if (!(facing > 0)) return {triangle};
    const Vec3 place = offset + direction * (depth / facing);
    return {triangle, dot(place, target.perU), dot(place, target.perV), facing / depth};
  }

  SurfaceWeights surface_;
  std::unique_ptr<RayCaster> caster_;
  std::vector<Target> targets_;
};

/// A few rays come first. How far what they see strays from smooth functions of the direction tells
/// their error, and so how many are needed.
class RayValues {
 public:
  RayValues(const ClosedMesh& mesh, Table values, const MethodOptions& options)
      : hits_(mesh, options),
        scale_(values),
        values_(scale_.normalize(std::move(values))),
        tolerance_(options.tolerance) {
    double steepest = 0;
    for (const auto& [a, b, c] : mesh.triangles()) {
      for (size_t k = 0; k < values_.columns(); ++k) {
        const auto [low, high] = std::minmax({values_(a, k), values_(b, k), values_(c, k)});
        steepest = std::max(steepest, high - low);
      }
    }
    // Data that change quickly may have a spot that a few rays would miss altogether.
    const double least = std::max(kLeastRays, kGuards.raysForSpot * steepest / tolerance_);
    auto rays = double(raysFor(tolerance_));
    do {
      ladder_.emplace(ladder_.begin(), inWholePackets(rays));
      rays /= kLadderStep;
    } while (tolerance_ > 0 && rays >= least);
  }

  void evaluate(Vec3 point, std::span<double> row) const {
    for (size_t level = 0;;) {
      const double error = sum(point, ladder_[level], row);
      if (!(error > tolerance_) || level + 1 == ladder_.size()) break;
      const double needed =
          double(ladder_[level].all.size()) * std::pow(error / tolerance_, 4.0 / 3);
      while (level + 1 < ladder_.size() && double(ladder_[level].all.size()) < needed) ++level;
    }
    for (size_t c = 0; c < row.size(); ++c) row[c] = scale_.restore(row[c], c);
  }

 private:
  /// Speed only. Each set of directions has so many times the rays of the one before.
  static constexpr double kLadderStep = 1.7;

  /// Returns the estimated error. It and the row are NaN outside.
  double sum(Vec3 point, const Directions& directions, std::span<double> row) const {
    const size_t width = row.size();
    Table sums(directions.pairs(), width + 1);
    const bool isInside =
        hits_.cast(point, directions, [&](size_t pair, size_t vertex, double weight) {
          sums(pair, width) += weight;
          for (size_t c = 0; c < width; ++c) sums(pair, c) += weight * values_(vertex, c);
        });
    const auto totalOf = [&](size_t column) {
      double total = 0;
      for (size_t pair = 0; pair < directions.pairs(); ++pair) total += sums(pair, column);
      return total;
    };
    const double inverse = isInside ? 1 / totalOf(width) : NAN;
    double largest = 0;
    for (size_t c = 0; c < width; ++c) {
      row[c] = totalOf(c) * inverse;
      double squares = 0;
      for (size_t p = 0; p < directions.smoothBases.size(); ++p) {
        Packet shifts;
        for (size_t i = 0, pair = p * kRaysInPacket; i < kRaysInPacket; ++i, ++pair)
          shifts[i] = (sums(pair, c) - row[c] * sums(pair, width)) * inverse;
        squares += dotOf(shifts, shifts);
        for (const Packet& term : directions.smoothBases[p])
          squares -= std::pow(dotOf(shifts, term), 2);
      }
      largest = std::max(largest, squares);
    }
    return kGuards.rayNoise * std::sqrt(largest);
  }

  RayHits hits_;
  DataScale scale_;
  Table values_;
  double tolerance_;
  std::vector<Directions> ladder_;
};

/// Runs `work(point, row)` for each point.
template <class Work>
InsideMethod byPoint(Work work) {
  const auto kernel = [work](std::span<const double> points, std::span<double> out) {
    for (size_t i = 0, count = points.size() / 3; i < count; ++i)
      work(pointAt(points, i), out.subspan(i * (out.size() / count), out.size() / count));
  };
  return {.values = kernel, .snap = kRaySnap};
}

}  // namespace

size_t raysFor(double tolerance) {
  return inWholePackets(
      std::clamp(std::pow(kRayError / tolerance, 4.0 / 3), kLeastRays, kMostRays));
}

InsideMethod weightsByRays(const ClosedMesh& mesh, const MethodOptions& options) {
  const auto hits = std::make_shared<const RayHits>(mesh, options);
  const auto directions = std::make_shared<const Directions>(raysFor(options.tolerance));
  return byPoint([hits, directions](Vec3 point, std::span<double> row) {
    std::ranges::fill(row, 0.0);
    const bool isInside =
        hits->cast(point, *directions,
                   [&](size_t /*pair*/, size_t vertex, double weight) { row[vertex] += weight; });
    const double inverse = isInside ? 1 / std::accumulate(row.begin(), row.end(), 0.0) : NAN;
    for (double& weight : row) weight *= inverse;
  });
}

InsideMethod valuesByRays(const ClosedMesh& mesh, const Table& values,
                          const MethodOptions& options) {
  const auto field = std::make_shared<const RayValues>(mesh, values, options);
  return byPoint([field](Vec3 point, std::span<double> row) { field->evaluate(point, row); });
}

}  // namespace cevian
