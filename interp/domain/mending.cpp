#include "interp/domain/mending.h"

#include <algorithm>
#include <map>
#include "interp/arrays/box.h"
#include "interp/domain/holes.h"
#include "interp/domain/surplus_faces.h"

namespace cevian {
namespace {

/// Of the mesh's size. It covers six printed digits.
constexpr double kWidestCrack = 4e-6;
/// A piece whose caps have more than this share of its own area is a sheet. A hemisphere's has
/// half.
constexpr double kLargestCapShare = 2.0 / 3;
/// Among polygons, a hole so small is most likely one missing face.
constexpr size_t kMostCornersOfWholeCap = 8;

using SidesAtEdge = std::span<const FaceSide>;

/// For each group whose sides at the edge do not cancel, as many of its sides as are left over.
std::vector<FaceSide> unmatchedSides(SidesAtEdge edge, const DisjointSets& groups,
                                     const std::vector<bool>& isTurned) {
  const auto rises = [&](const FaceSide& side) { return side.rising != isTurned[side.face]; };
  if (edge.size() == 2 && rises(edge[0]) != rises(edge[1])) return {};
  std::map<uint32_t, std::vector<FaceSide>> left;
  for (const FaceSide& side : edge) {
    std::vector<FaceSide>& own = left[groups.rootOf(side.face)];
    !own.empty() && rises(own.back()) != rises(side) ? own.pop_back() : own.push_back(side);
  }
  std::vector<FaceSide> all;
  for (const auto& [root, own] : left) all.insert(all.end(), own.begin(), own.end());
  return all;
}

/// Patches that meet at a junction belong together, unless they are closed there by themselves.
DisjointSets groupIntoShells(SidesAtEdge sides, size_t faceCount) {
  const DisjointSets patches = patchesOf(sides, faceCount);
  const std::vector<bool> isTurned = patches.minority();
  DisjointSets shells = patches;
  for (const bool takesPairs : {true, false}) {
    forEachEdge(sides, [&](SidesAtEdge edge) {
      if (edge.size() < 3) return;
      const std::vector<FaceSide> open = unmatchedSides(edge, patches, isTurned);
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
  Mender(std::span<Vec3> positions, const PolygonFaces& faces, Repairs& repairs)
      : positions_(positions), faces_(faces), repairs_(repairs) {}

  Mending run() && {
    std::vector<FaceSide> sides = sidesWithoutCracks();
    const std::vector<bool> isSurplus = findSurplusFaces(positions_, faces_, sides, repairs_);
    const DisjointSets groups = groupIntoShells(sides, faces_.faceCount());
    result_.isTurned = groups.minority();
    measureShells(groups, isSurplus);
    for (const std::vector<RimEdge>& loop : rimLoops(rimEdges(sides, groups))) addCap(loop);
    dropSheets();
    return std::move(result_);
  }

 private:
  std::vector<FaceSide> sidesWithoutCracks() {
    const std::vector<uint32_t> welded = weldVertices(positions_);
    std::vector<FaceSide> sides = sortedSides(faces_, welded);
    Box3 bounds;
    for (const uint32_t vertex : faces_.cornerVertices()) bounds.extend(positions_[vertex]);
    repairs_.crackVertices =
        closeCracks(positions_, welded, sides, kWidestCrack * bounds.diagonal());
    if (repairs_.crackVertices > 0) sides = sortedSides(faces_, weldVertices(positions_));
    return sides;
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

  std::vector<RimEdge> rimEdges(SidesAtEdge sides, const DisjointSets& groups) {
    std::vector<RimEdge> rim;
    std::vector<uint32_t> twisted;
    forEachEdge(sides, [&](SidesAtEdge edge) {
      const std::vector<FaceSide> open = unmatchedSides(edge, groups, result_.isTurned);
      if (edge.size() == 2 && !open.empty()) twisted.push_back(edge[0].face);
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
    shell.holes += area > kWidestCrack * size * size ? 1 : 0;
  }

  void dropSheets() {
    std::vector<uint32_t> numbers(shells_.size(), Mending::kLeftOut);
    for (size_t s = 0; s < shells_.size(); ++s) {
      const ShellMeasures& shell = shells_[s];
      if (shell.isSolid()) {
        numbers[s] = result_.volumes.size();
        result_.volumes.push_back(shell.volume);
        repairs_.holes += shell.holes;
      } else {
        (shell.area > 0 ? repairs_.sheetFaces : repairs_.degenerateFaces) += shell.faces;
      }
    }
    for (uint32_t& shell : result_.shellOfFace)
      shell = shell == Mending::kLeftOut ? shell : numbers[shell];
    for (Mending::Cap& cap : result_.caps) cap.shell = numbers[cap.shell];
    std::erase_if(result_.caps,
                  [](const Mending::Cap& cap) { return cap.shell == Mending::kLeftOut; });
    if (!result_.volumes.empty()) return;
    throw NoInsideError(
        repairs_.borderEdges == 0
            ? "the mesh encloses no volume"
            : "the mesh is not closed, and is too flat or too open for caps to give it an inside",
        0, repairs_);
  }

  std::span<Vec3> positions_;
  const PolygonFaces& faces_;
  Repairs& repairs_;
  std::vector<ShellMeasures> shells_;
  Mending result_;
};

}  // namespace

Mending mend(std::span<Vec3> positions, const PolygonFaces& faces, Repairs& repairs) {
  return Mender(positions, faces, repairs).run();
}

}  // namespace cevian
