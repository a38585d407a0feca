#include "interp/geometry/repair/mending.h"

#include <algorithm>
#include <map>
#include "interp/geometry/repair/steps.h"
#include "interp/math/box.h"

namespace cevian {
namespace {

/// Six printed digits can leave a gap, or an edge, of this share of the mesh's size.
constexpr double kPrintedRounding = 4e-6;
/// A piece whose caps have more than this share of its own area is a sheet. A hemisphere's has
/// half.
constexpr double kLargestCapShare = 2.0 / 3;
/// Among polygons, a hole so small is most likely one missing face.
constexpr size_t kMostCornersOfWholeCap = 8;

using SidesAtEdge = std::span<const FaceSide>;

/// `groups` has a number for each face.
bool joinsOneGroup(SidesAtEdge edge, std::span<const uint32_t> groups) {
  return edge.size() == 2 && groups[edge[0].face] == groups[edge[1].face];
}

/// For each group whose sides at the edge do not cancel, as many of its sides as are left over.
std::vector<FaceSide> unmatchedSides(SidesAtEdge edge, std::span<const uint32_t> groups,
                                     const std::vector<bool>& isTurned) {
  const auto rises = [&](const FaceSide& side) { return side.rising != isTurned[side.face]; };
  if (joinsOneGroup(edge, groups) && rises(edge[0]) != rises(edge[1])) return {};
  std::map<uint32_t, std::vector<FaceSide>> left;
  for (const FaceSide& side : edge) {
    std::vector<FaceSide>& own = left[groups[side.face]];
    !own.empty() && rises(own.back()) != rises(side) ? own.pop_back() : own.push_back(side);
  }
  std::vector<FaceSide> all;
  for (const auto& [root, own] : left) all.insert(all.end(), own.begin(), own.end());
  return all;
}

bool hasJunctions(SidesAtEdge sides) {
  bool isFound = false;
  forEachEdge(sides, [&](SidesAtEdge edge) { isFound = isFound || edge.size() > 2; });
  return isFound;
}

/// Patches that meet at a junction belong together, unless they are closed there by themselves.
DisjointSets groupIntoShells(SidesAtEdge sides, size_t faceCount) {
  DisjointSets patches = patchesOf(sides, faceCount);
  if (!hasJunctions(sides)) return patches;
  const std::vector<bool> isTurned = patches.minority();
  std::vector<uint32_t> roots(faceCount);
  for (uint32_t face = 0; face < faceCount; ++face) roots[face] = patches.rootOf(face);
  DisjointSets shells = patches;
  for (const bool takesPairs : {true, false}) {
    forEachEdge(sides, [&](SidesAtEdge edge) {
      if (edge.size() < 3) return;
      const std::vector<FaceSide> open = unmatchedSides(edge, roots, isTurned);
      if ((open.size() == 2) != takesPairs) return;
      // Among more than two, only the file's own winding can tell which go together.
      for (const FaceSide& side : open)
        shells.join(open[0].face, side.face,
                    takesPairs ? open[0].rising == side.rising
                               : isTurned[open[0].face] != isTurned[side.face]);
    });
  }
  return shells;
}

struct ShellMeasures {
  Box3 bounds;
  Vec3 origin;
  double area = 0, capArea = 0, volume = 0;
  size_t faces = 0, holes = 0;

  /// Returns the area.
  double add(Vec3 a, Vec3 b, Vec3 c) {
    if (bounds.empty) origin = a;
    for (const Vec3 p : {a, b, c}) bounds.extend(p);
    const Vec3 normal = cross(b - a, c - a);
    volume += dot(a - origin, normal) / 6;
    return length(normal) / 2;
  }
  bool isSolid() const {
    return std::abs(volume) > 0x1p-50 * std::pow(bounds.diagonal(), 3) &&
           capArea <= kLargestCapShare * area;
  }
};

class Mender {
 public:
  Mender(std::span<Vec3> positions, const PolygonFaces& faces, const SolidOptions& options,
         Repairs& repairs)
      : positions_(positions), faces_(faces), options_(options), repairs_(repairs) {
    size_ = boundsOfUsed(positions_, faces_.cornerVertices()).diagonal();
  }

  Mending run() && {
    weld();
    if (options_.shells == Shells::kSeparate && hasJunctions(sides_)) {
      pieces_ = piecesOfVertices(positions_, faces_, sides_, twins());
      weld();
    }
    closeCracksOf(std::min(options_.weld, kPrintedRounding), true);
    if (options_.weld > kPrintedRounding) closeCracksOf(options_.weld, false);
    const bool mayDivide = options_.shells == Shells::kSeparate && !twins().empty();
    std::vector<FaceSide> allSides = mayDivide ? sides_ : std::vector<FaceSide>();
    const std::vector<bool> isSurplus =
        findSurplusFaces(positions_, faces_, twins(), sides_, repairs_);
    stitches_ = stitchJunctions(positions_, sides_, options_.weld * size_);
    const DisjointSets groups = groupIntoShells(sides_, faces_.faceCount());
    closeShells({groups, groups.minority(), isSurplus});
    if (mayDivide) restoreWalls(isSurplus, std::move(allSides));
    dropSheets();
    collectTriangles();
    result_.roles = arrangeShells(positions_, result_.shells, options_, options_.weld * size_);
    return std::move(result_);
  }

 private:
  const Twins& twins() const { return *result_.twins; }

  void weld() {
    welded_ = weldVertices(positions_, pieces_);
    sides_ = sortedSides(faces_, welded_);
    result_.twins.emplace(faces_, sides_);
  }

  void closeCracksOf(double width, bool mayCollapse) {
    // The back of a two-sided face would hide its border.
    std::vector<FaceSide> fronts;
    if (!twins().empty()) {
      std::ranges::copy_if(sides_, std::back_inserter(fronts),
                           [&](const FaceSide& side) { return !twins().isRepeat(side.face); });
    }
    const size_t moved =
        closeCracks(positions_, welded_, borderOf(twins().empty() ? sides_ : fronts), width * size_,
                    mayCollapse);
    repairs_.crackVertices += moved;
    if (moved > 0) weld();
  }

  void closeShells(const Grouping& grouping) {
    shells_.clear();
    result_.caps.clear();
    result_.isTurned = grouping.isTurned;
    measureShells(grouping.groups, grouping.isSurplus);
    for (const Stitch& stitch : stitches_) addStitch(stitch);
    for (const std::vector<RimEdge>& loop : rimLoops(rimEdges())) addCap(loop);
  }

  /// A wall that the mesh has twice lies between two parts, which each get a copy back.
  void restoreWalls(const std::vector<bool>& isSurplus, std::vector<FaceSide> allSides) {
    std::erase_if(allSides, [&](const FaceSide& side) {
      return side.low == side.high || !isSurplus[side.face];
    });
    std::vector<FaceSide> walls;
    std::ranges::copy_if(allSides, std::back_inserter(walls), [&](const FaceSide& side) {
      return twins().pairOf(side.face) != nullptr;
    });
    if (walls.empty()) return;
    std::vector<bool> isInward = result_.isTurned;
    for (size_t face = 0; face < isInward.size(); ++face) {
      if (!isSurplus[face] && shells_[result_.shellOfFace[face]].volume < 0) isInward[face].flip();
    }
    const Grouping divided = divideAtWalls(positions_, faces_, twins(), sides_, isInward, walls);
    std::ranges::copy_if(allSides, std::back_inserter(sides_),
                         [&](const FaceSide& side) { return !divided.isSurplus[side.face]; });
    sortSides(sides_, positions_.size());
    for (size_t face = 0; face < isSurplus.size(); ++face) {
      size_t& count = twins().isRepeat(face) ? repairs_.duplicateFaces : repairs_.innerFaces;
      if (isSurplus[face] && !divided.isSurplus[face] && count > 0) --count;
    }
    closeShells(divided);
  }

  void addStitch(const Stitch& stitch) {
    auto [a, b, c] = stitch.corners;
    if (result_.isTurned[stitch.face]) std::swap(b, c);
    const auto at = [&](uint32_t corner) { return positions_[faces_.cornerVertices()[corner]]; };
    const uint32_t shell = result_.shellOfFace[stitch.face];
    shells_[shell].add(at(a), at(b), at(c));
    result_.caps.push_back({shell, stitch.face, {a, b, c}});
  }

  void measureShells(const DisjointSets& groups, const std::vector<bool>& isSurplus) {
    result_.shellOfFace.assign(faces_.faceCount(), Mending::kLeftOut);
    for (uint32_t face = 0; face < faces_.faceCount(); ++face) {
      if (isSurplus[face]) continue;
      uint32_t& number = result_.shellOfFace[groups.rootOf(face)];
      if (number == Mending::kLeftOut) {
        number = shells_.size();
        shells_.emplace_back();
      }
      ShellMeasures& shell = shells_[result_.shellOfFace[face] = number];
      ++shell.faces;
      for (size_t t = faces_.firstTriangle(face); t < faces_.firstTriangle(face + 1); ++t) {
        auto [a, b, c] = faces_.triangles()[t];
        if (result_.isTurned[face]) std::swap(b, c);
        shell.area += shell.add(positions_[a], positions_[b], positions_[c]);
      }
    }
  }

  std::vector<RimEdge> rimEdges() {
    std::vector<RimEdge> rim;
    std::vector<uint32_t> twisted;
    forEachEdge(sides_, [&](SidesAtEdge edge) {
      const std::vector<FaceSide> open =
          unmatchedSides(edge, result_.shellOfFace, result_.isTurned);
      if (!open.empty() && joinsOneGroup(edge, result_.shellOfFace))
        twisted.push_back(edge[0].face);
      for (const FaceSide& side : open) {
        const uint32_t shell = result_.shellOfFace[side.face];
        rim.push_back(side.rising != result_.isTurned[side.face]
                          ? RimEdge{shell, side.high, side.low, side.highCorner, side.face}
                          : RimEdge{shell, side.low, side.high, side.lowCorner, side.face});
      }
    });
    repairs_.borderEdges = rim.size();
    // A scan may have a few tangles, which get caps like holes.
    if (twisted.size() > faces_.faceCount() / 1000)
      throw NoInsideError("the faces cannot be wound consistently, so the mesh has no inside",
                          twisted[0], repairs_);
    return rim;
  }

  void addCap(const std::vector<RimEdge>& loop) {
    std::vector<Vec3> places(loop.size());
    Mending::Cap whole = {loop[0].shell, loop[0].face, std::vector<uint32_t>(loop.size())};
    for (size_t i = 0; i < loop.size(); ++i) {
      places[i] = positions_[loop[i].from];
      whole.corners[i] = loop[i].corner;
    }
    const bool staysWhole = loop.size() >= 3 && loop.size() <= kMostCornersOfWholeCap &&
                            faces_.triangles().size() > faces_.faceCount();
    ShellMeasures& shell = shells_[whole.shell];
    const size_t firstCap = result_.caps.size();
    double area = 0;
    for (const auto& [a, b, c] : capTriangles(places)) {
      area += shell.add(places[a], places[b], places[c]);
      if (!staysWhole)
        result_.caps.push_back(
            {whole.shell, loop[a].face, {loop[a].corner, loop[b].corner, loop[c].corner}});
    }
    if (staysWhole) result_.caps.push_back(std::move(whole));
    shell.capArea += area;
    // The slit at a T-junction is no hole.
    const double size = Box3::around(places).diagonal();
    if (area <= kPrintedRounding * size * size) return;
    ++shell.holes;
    for (size_t i = firstCap; i < result_.caps.size(); ++i) result_.caps[i].closesHole = true;
  }

  void dropSheets() {
    std::vector<uint32_t> numbers(shells_.size(), Mending::kLeftOut);
    for (size_t s = 0; s < shells_.size(); ++s) {
      const ShellMeasures& shell = shells_[s];
      if (shell.isSolid()) {
        numbers[s] = result_.shells.size();
        result_.shells.push_back({{}, shell.volume});
        repairs_.holes += shell.holes;
      } else {
        (shell.area > 0 ? repairs_.sheetFaces : repairs_.degenerateFaces) += shell.faces;
      }
    }
    std::vector<std::vector<uint32_t>> sheets(shells_.size());
    for (uint32_t face = 0; face < faces_.faceCount(); ++face) {
      uint32_t& shell = result_.shellOfFace[face];
      if (shell == Mending::kLeftOut) continue;
      if (numbers[shell] == Mending::kLeftOut && shells_[shell].area > 0)
        sheets[shell].push_back(face);
      shell = numbers[shell];
    }
    std::erase_if(sheets, [](const std::vector<uint32_t>& sheet) { return sheet.empty(); });
    result_.sheets = std::move(sheets);
    for (Mending::Cap& cap : result_.caps) cap.shell = numbers[cap.shell];
    std::erase_if(result_.caps,
                  [](const Mending::Cap& cap) { return cap.shell == Mending::kLeftOut; });
  }

  void collectTriangles() {
    for (size_t t = 0; t < faces_.triangles().size(); ++t) {
      const uint32_t face = faces_.faceOf(t), shell = result_.shellOfFace[face];
      if (shell == Mending::kLeftOut) continue;
      IndexTriangle& triangle = result_.shells[shell].triangles.emplace_back(faces_.triangles()[t]);
      if (result_.isTurned[face]) std::swap(triangle[1], triangle[2]);
    }
    for (const Mending::Cap& cap : result_.caps) {
      for (const IndexTriangle& triangle : cap.triangles(positions_, faces_))
        result_.shells[cap.shell].triangles.push_back(triangle);
    }
  }

  std::span<Vec3> positions_;
  const PolygonFaces& faces_;
  SolidOptions options_;
  Repairs& repairs_;
  double size_;
  std::vector<uint32_t> pieces_, welded_;
  std::vector<FaceSide> sides_;
  std::vector<Stitch> stitches_;
  std::vector<ShellMeasures> shells_;
  Mending result_;
};

}  // namespace

std::vector<IndexTriangle> Mending::Cap::triangles(std::span<const Vec3> positions,
                                                   const PolygonFaces& faces) const {
  std::vector<uint32_t> vertices = corners;
  for (uint32_t& index : vertices) index = faces.cornerVertices()[index];
  if (vertices.size() == 3) return {{vertices[0], vertices[1], vertices[2]}};
  return PolygonFaces(positions, std::array{uint32_t(vertices.size())}, vertices).triangles();
}

Mending mend(std::span<Vec3> positions, const PolygonFaces& faces, const SolidOptions& options,
             Repairs& repairs) {
  return Mender(positions, faces, options, repairs).run();
}

}  // namespace cevian
