#include <map>
#include <numbers>

#include "interp/applications/cut/atlas.h"
#include "interp/math/batch.h"
#include "interp/math/box_tree.h"
#include "interp/math/disjoint_sets.h"

namespace cevian {
namespace {

/// The cosine of 20 degrees. A face that leans so far has texels that are 6% too long.
constexpr double kLeastCosine = 0.94;
/// The smallest rectangle is sought among so many turns, which miss it by about 2%.
constexpr int kTurns = 32;

/// Each grows from its first triangle.
std::vector<Chart> growPatches(std::span<const Vec3> positions,
                               std::span<const CutTriangle> triangles) {
  const size_t vertexCount = positions.size();
  const auto normalOf = [&](uint32_t t) { return flatOf(triangles[t], positions).normal; };
  std::vector<std::vector<uint32_t>> around(vertexCount);
  for (uint32_t t = 0; t < triangles.size(); ++t) {
    for (const uint32_t vertex : triangles[t].vertices) around[vertex].push_back(t);
  }
  std::vector<Chart> patches;
  std::vector<bool> isTaken(triangles.size());
  std::vector<uint32_t> lastVisitor(vertexCount, UINT32_MAX);
  for (uint32_t seed = 0; seed < triangles.size(); ++seed) {
    if (isTaken[seed]) continue;
    std::vector<uint32_t>& patch = patches.emplace_back().triangles = {seed};
    isTaken[seed] = true;
    for (size_t next = 0; next < patch.size(); ++next) {
      for (const uint32_t vertex : triangles[patch[next]].vertices) {
        if (std::exchange(lastVisitor[vertex], seed) == seed) continue;
        for (const uint32_t t : around[vertex]) {
          if (isTaken[t] || triangles[t].plane != triangles[seed].plane ||
              dot(normalOf(t), normalOf(seed)) < kLeastCosine)
            continue;
          isTaken[t] = true;
          patch.push_back(t);
        }
      }
    }
  }
  return patches;
}

/// A chart without triangles, which looks at this one.
Chart viewOf(const CutTriangle& triangle, std::span<const Vec3> positions, double angle) {
  const CutTriangle::Flat flat = flatOf(triangle, positions);
  const Frame frame = Frame::around(flat.normal);
  const Vec3 right = frame.fromLocal({std::cos(angle), std::sin(angle), 0});
  return {{}, flat.corners[0], right, cross(frame.normal, right), {}};
}

Box2 boundsOf(const Chart& chart, const Chart& view, std::span<const Vec3> positions,
              std::span<const CutTriangle> triangles) {
  Box2 bounds;
  for (const uint32_t t : chart.triangles) {
    const TriangleCorners corners = flatOf(triangles[t], positions).corners;
    for (const Vec3 corner : corners) bounds.extend(view.project(corner));
  }
  return bounds;
}

/// Joins the patches of one plane whose bounds overlap.
void mergePatches(std::vector<Chart>& patches, std::span<const Vec3> positions,
                  std::span<const CutTriangle> triangles) {
  std::map<uint64_t, std::vector<uint32_t>> byPlane;
  for (uint32_t p = 0; p < patches.size(); ++p)
    byPlane[triangles[patches[p].triangles[0]].plane].push_back(p);
  byPlane.erase(CutTriangle::kNoPlane);
  DisjointSets sets(patches.size());
  for (const auto& plane : byPlane) {
    const std::vector<uint32_t>& members = plane.second;
    const Chart view = viewOf(triangles[patches[members[0]].triangles[0]], positions, 0);
    std::vector<Box3> bounds(members.size());
    for (size_t i = 0; i < members.size(); ++i)
      bounds[i] = inSpace(boundsOf(patches[members[i]], view, positions, triangles));
    const BoxTree tree(bounds);
    for (size_t i = 0; i < members.size(); ++i)
      tree.findTouching(bounds[i], [&](uint32_t other) { sets.join(members[i], members[other]); });
  }
  for (uint32_t p = 0; p < patches.size(); ++p) {
    if (sets.rootOf(p) != p)
      std::ranges::copy(std::exchange(patches[p].triangles, {}),
                        std::back_inserter(patches[sets.rootOf(p)].triangles));
  }
  std::erase_if(patches, [](const Chart& patch) { return patch.triangles.empty(); });
}

void fitRectangle(Chart& chart, std::span<const Vec3> positions,
                  std::span<const CutTriangle> triangles) {
  chart.size = {HUGE_VAL, HUGE_VAL};
  for (int turn = 0; turn < kTurns; ++turn) {
    const Chart view =
        viewOf(triangles[chart.triangles[0]], positions, turn * std::numbers::pi / 2 / kTurns);
    const Box2 bounds = boundsOf(chart, view, positions, triangles);
    if (!(bounds.size().x * bounds.size().y < chart.size.x * chart.size.y)) continue;
    chart = {std::move(chart.triangles),
             view.origin + view.right * bounds.low.x + view.up * bounds.low.y, view.right, view.up,
             bounds.size()};
  }
  if (chart.size.x >= chart.size.y) return;
  std::swap(chart.right, chart.up);
  std::swap(chart.size.x, chart.size.y);
}

}  // namespace

std::vector<Chart> findCharts(std::span<const Vec3> positions,
                              std::span<const CutTriangle> triangles) {
  std::vector<Chart> charts = growPatches(positions, triangles);
  mergePatches(charts, positions, triangles);
  forEachChunk(charts.size(), 1, [&](size_t chart, size_t /*end*/) {
    fitRectangle(charts[chart], positions, triangles);
  });
  return charts;
}

}  // namespace cevian
