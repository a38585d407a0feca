#include "interp/applications/sampling/voxel_cover.h"

#include <optional>

#include "interp/geometry/polygon.h"
#include "interp/geometry/solid/boundary.h"

namespace cevian {
namespace {

/// Every point has a voxel's centre within this distance.
constexpr double kHalfDiagonal = 0.87;
/// A surface is buried if the solid goes on this far outside it, in voxels. So a gap between two
/// parts that is too narrow to show counts as filled.
constexpr double kBurialProbe = 1.0 / 16;

/// The whole numbers from `low` to `high` that are also from `first` up to `end`.
struct Run {
  Run(double low, double high, int first, int end)
      : begin(int(std::ceil(std::clamp<double>(low, first, end)))),
        end(int(std::floor(std::clamp<double>(high, first - 1, end - 1))) + 1) {}

  int begin, end;
};

}  // namespace

VoxelCover::VoxelCover(const ClosedMesh& solid, const VoxelGrid& grid, int first, int end,
                       int margin)
    : grid_(grid),
      first_(std::max(0, first - margin)),
      end_(std::min(grid.counts[2], end + margin)),
      closeness_(indexOf(0, 0, end_)),
      states_(closeness_.size()) {
  std::vector<int8_t> windingSteps(states_.size());
  const PartFinder* others = solid.partCount() > 1 ? solid.finder().get() : nullptr;
  const double bottom = grid.center(0, 0, first_ - 1).z, top = grid.center(0, 0, end_).z;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    Corners corners = solid.outwardPositions(t);
    const Box3 box = Box3::around(corners);
    if (box.high.z < bottom || box.low.z > top) continue;
    for (Vec3& corner : corners) corner = grid.placeOf(corner);
    addCrossings(corners, windingSteps);
    addDistances(corners, others);
  }
  for (int k = first_; k < end_; ++k) {
    for (int j = 0; j < grid.counts[1]; ++j) {
      const size_t row = indexOf(0, j, k);
      for (int i = 0, winding = 0, width = grid.counts[0]; i < width; ++i) {
        winding += windingSteps[row + i];
        if (winding != 0) states_[row + i] |= kInside;
        if (closeness_[row + i] == 0) continue;
        const double distance = 1 - double(closeness_[row + i]) / kDistanceSteps;
        // From the inside, the voxels next to this one reach further.
        markBall(i, j, k, winding != 0 && distance > 0.25 ? 0 : std::max(0.0, margin - distance));
      }
    }
  }
}

bool VoxelCover::findNext(VoxelRun& run, int limit) const {
  const uint8_t* row = &states_[indexOf(0, run.j, run.k)];
  const uint8_t* begin =
      std::find_if(row + run.end, row + limit, [](uint8_t state) { return state != 0; });
  run.begin = int(begin - row);
  run.end = int(std::find(begin, row + limit, 0) - row);
  return run.begin < limit;
}

/// Each row of voxels is a ray along x.
void VoxelCover::addCrossings(const Corners& triangle, std::vector<int8_t>& windingSteps) const {
  const auto& [a, b, c] = triangle;
  const Box3 box = Box3::around(triangle);
  const Vec3 normal = cross(b - a, c - a);
  const Run layers(box.low.z, box.high.z, first_, end_),
      rows(box.low.y, box.high.y, 0, grid_.counts[1]);
  for (int k = layers.begin; k < layers.end; ++k) {
    for (int j = rows.begin; j < rows.end; ++j) {
      const auto step = [&](Vec3 from, Vec3 to) {
        // Upwards, so that the two triangles at an edge round alike.
        const Vec2 start = {from.y, from.z}, end = {to.y, to.z}, row = {double(j), double(k)};
        return from.z < to.z ? windingStep(start, end, row) : -windingStep(end, start, row);
      };
      const int winding = step(a, b) + step(b, c) + step(c, a);
      if (winding == 0) continue;
      const double x =
          normal.x == 0 ? a.x : a.x - (normal.y * (j - a.y) + normal.z * (k - a.z)) / normal.x;
      const int i = std::max(0, int(std::ceil(std::clamp(x, box.low.x, box.high.x))));
      if (i < grid_.counts[0]) windingSteps[indexOf(i, j, k)] -= int8_t(winding);
    }
  }
}

void VoxelCover::addDistances(const Corners& triangle, const PartFinder* others) {
  const auto& [a, b, c] = triangle;
  const Box3 box = Box3::around(triangle).grown({kHalfDiagonal, kHalfDiagonal, kHalfDiagonal});
  const Vec3 normal = normalized(cross(b - a, c - a));
  const Vec3 sides[] = {b - a, c - b, a - c};
  Vec3 outwards[3];
  double perSquare[3];
  for (int i = 0; i < 3; ++i) {
    outwards[i] = normalized(cross(sides[i], normal));
    perSquare[i] = 1 / dot(sides[i], sides[i]);
  }
  const double perHeight = 1 / (std::abs(normal.x) > 1e-12 ? normal.x : 1e-12);
  const Run layers(box.low.z, box.high.z, first_, end_),
      rows(box.low.y, box.high.y, 0, grid_.counts[1]);
  for (int k = layers.begin; k < layers.end; ++k) {
    for (int j = rows.begin; j < rows.end; ++j) {
      // Only where the row is close to the triangle's plane.
      const double height = normal.y * (j - a.y) + normal.z * (k - a.z);
      const double middle = a.x - height * perHeight, half = kHalfDiagonal * std::abs(perHeight);
      const Run run(std::max(box.low.x, middle - half), std::min(box.high.x, middle + half), 0,
                    grid_.counts[0]);
      for (int i = run.begin; i < run.end; ++i) {
        const Vec3 center = {double(i), double(j), double(k)};
        uint8_t& closeness = closeness_[indexOf(i, j, k)];
        const double best = std::min(kHalfDiagonal, 1 - double(closeness) / kDistanceSteps);
        // The distance is at least that to the plane, and that to any edge's line within it.
        const double above = height + normal.x * (i - a.x);
        const double gaps[] = {dot(center - a, outwards[0]), dot(center - b, outwards[1]),
                               dot(center - c, outwards[2])};
        const double beside = std::max({0.0, gaps[0], gaps[1], gaps[2]});
        if (above * above + beside * beside > best * best) continue;
        const bool isOverFace = beside == 0 && normal != Vec3{};
        // Beside the triangle, the nearest place is on the edge whose line is furthest.
        const int edge = int(gaps[0] < beside) * (1 + int(gaps[1] < beside));
        const double along = dot(center - triangle[edge], sides[edge]) * perSquare[edge];
        const Vec3 nearest = isOverFace ? center - normal * above
                             : beside > 0
                                 ? triangle[edge] + sides[edge] * std::clamp(along, 0.0, 1.0)
                                 : nearestOnTriangle(a, b, c, center).position;
        const double distance = isOverFace ? std::abs(above) : length(nearest - center);
        if (!(distance <= kHalfDiagonal)) continue;
        if (others != nullptr && others->contains(grid_.pointAt(nearest + normal * kBurialProbe))) {
          if (isOverFace && distance < kBurialProbe) states_[indexOf(i, j, k)] |= kInside;
          continue;
        }
        closeness =
            std::max(closeness, uint8_t(kDistanceSteps - 1 - int(distance * kDistanceSteps)));
      }
    }
  }
}

void VoxelCover::markBall(int i, int j, int k, double radius) {
  const int reach = int(radius);
  for (int z = std::max(first_, k - reach); z <= std::min(end_ - 1, k + reach); ++z) {
    for (int y = std::max(0, j - reach); y <= std::min(grid_.counts[1] - 1, j + reach); ++y) {
      const double rest = radius * radius - (z - k) * (z - k) - (y - j) * (y - j);
      if (rest < 0) continue;
      const int half = int(std::sqrt(rest)), last = std::min(grid_.counts[0] - 1, i + half);
      uint8_t* row = &states_[indexOf(0, y, z)];
      for (int x = std::max(0, i - half); x <= last; ++x) row[x] |= kNear;
    }
  }
}

}  // namespace cevian
