#include "interp/applications/cage.h"

#include "interp/math/batch.h"

namespace cevian {
namespace {

/// Calls `work(first, points)` for runs of points whose weights fit in a few megabytes.
template <class Work>
void forEachRun(const Interpolant& cage, std::span<const Vec3> points, const Work& work) {
  if (cage.dimension() != 3) throw std::invalid_argument("a cage is a closed mesh");
  const size_t run = std::max<size_t>((1 << 20) / cage.channels(), 1024);
  for (size_t first = 0; first < points.size(); first += run) {
    Table rows(0, 3);
    for (const Vec3 p : points.subspan(first, std::min(run, points.size() - first)))
      rows.append({p.x, p.y, p.z});
    work(first, rows);
  }
}

}  // namespace

Table bindToCage(const Interpolant& cage, std::span<const Vec3> points) {
  const size_t columns = cage.channels();
  Table weights(points.size(), columns);
  forEachRun(cage, points, [&](size_t first, const Table& run) {
    cage.evaluate(run.cells(), weights.cells().subspan(first * columns, run.rows() * columns));
  });
  return weights;
}

std::vector<Vec3> applyPose(const Table& weights, std::span<const Vec3> points,
                            std::span<const Vec3> atRest, std::span<const Vec3> posed) {
  if (weights.rows() != points.size() || weights.columns() != atRest.size() ||
      posed.size() != atRest.size()) {
    throw std::invalid_argument("the weights, the points and the poses do not belong together");
  }
  std::vector<Vec3> moves(posed.size()), result(points.size());
  std::ranges::transform(posed, atRest, moves.begin(), std::minus());
  forEachChunk(points.size(), 4096, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      Vec3 move;
      for (size_t j = 0; j < moves.size(); ++j) move += moves[j] * weights(i, j);
      result[i] = points[i] + move;
    }
  });
  return result;
}

std::vector<Vec3> deformByCage(const Interpolant& cage, std::span<const Vec3> points,
                               std::span<const Vec3> atRest, std::span<const Vec3> posed) {
  std::vector<Vec3> result(points.size());
  forEachRun(cage, points, [&](size_t first, const Table& run) {
    std::ranges::copy(
        applyPose(cage.evaluate(run), points.subspan(first, run.rows()), atRest, posed),
        &result[first]);
  });
  return result;
}

Vec3 carryNormal(Vec3 normal, const std::array<Vec3, 3>& before, const std::array<Vec3, 3>& after) {
  const Vec3 a = before[1] - before[0], b = before[2] - before[0], area = cross(a, b);
  const Vec3 p = after[1] - after[0], q = after[2] - after[0], newArea = cross(p, q);
  if (area == Vec3{} || newArea == Vec3{}) return {};
  // The inverse transpose of the map that takes the edges along, and grows across the triangle by
  // as much as it does within it.
  const Vec3 up = area / std::sqrt(length(area)), newUp = newArea / std::sqrt(length(newArea));
  return normalized(cross(q, newUp) * dot(normal, a) + cross(newUp, p) * dot(normal, b) +
                    newArea * dot(normal, up));
}

}  // namespace cevian
