#include "interp/geometry/repair/mending.h"

#include <algorithm>
#include <map>
#include <set>

#include "interp/geometry/repair/steps.h"
#include "interp/math/box.h"

namespace cevian {
namespace {

/// Six printed digits can leave a gap, or an edge, of this share of the mesh's size.
constexpr double kPrintedRounding = 4e-6;
/// Among polygons, a hole so small is most likely one missing face.
constexpr size_t kMostCornersOfWholeCap = 8;

using SidesAtEdge = std::span<const FaceSide>;
using Loops = std::vector<std::vector<RimEdge>>;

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

PieceKind kindByShape(const CappedPiece& piece) {
  return std::abs(piece.volume) > 0x1p-50 * std::pow(piece.bounds.diagonal(), 3) &&
                 piece.capArea <= kLargestCapShare * piece.area
             ? PieceKind::kSolid
             : PieceKind::kSheet;
}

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
    closeAllCracks();
    // The next step drops the sides of walls and fins, which separate parts need again later.
    const std::vector<FaceSide> allSides =
        options_.shells == Shells::kSeparate && hasJunctions(sides_) ? sides_
                                                                     : std::vector<FaceSide>();
    const std::vector<bool> isSurplus =
        findSurplusFaces(positions_, faces_, twins(), sides_, repairs_);
    stitches_ = stitchJunctions(positions_, sides_, options_.weld * size_);
    const DisjointSets groups = groupIntoShells(sides_, faces_.faceCount());
    closeShells({groups, groups.minority(), isSurplus});
    if (!twins().empty()) restoreWalls(isSurplus, allSides);
    collectFins(allSides);
    if (options_.shells == Shells::kSeparate && !shells_.empty()) {
      judgeBySight(positions_, shells_, options_.nested);
      partFurniture();
    }
    keepSolids();
    result_.roles = arrangeShells(positions_, result_.shells, options_, options_.weld * size_);
    return std::move(result_);
  }

  Mending runAsWound() && {
    trustsWinding_ = true;
    weld();
    closeAllCracks();
    std::vector<bool> isSurplus(faces_.faceCount());
    for (const FaceSide& side : sides_) {
      if (side.low == side.high || twins().isRepeat(side.face) || twins().isTwoSided(side.face))
        isSurplus[side.face] = true;
    }
    std::erase_if(sides_, [&](const FaceSide& side) { return isSurplus[side.face]; });
    stitches_ = stitchJunctions(positions_, sides_, options_.weld * size_);
    DisjointSets groups(faces_.faceCount());
    forEachEdge(sides_, [&](SidesAtEdge edge) {
      for (const FaceSide& side : edge) groups.join(edge[0].face, side.face);
    });
    closeShells({groups, groups.minority(), isSurplus});
    keepSolids();
    return std::move(result_);
  }

 private:
  const Twins& twins() const { return *result_.twins; }

  /// Joins the vertices that share a position and a number in `pieces_`, and lists the sides anew.
  void weld() {
    welded_ = weldVertices(positions_, pieces_);
    sides_ = sortedSides(faces_, welded_);
    result_.twins.emplace(faces_, sides_);
  }

  void closeAllCracks() {
    closeCracksOf(std::min(options_.weld, kPrintedRounding), true);
    if (options_.weld > kPrintedRounding) closeCracksOf(options_.weld, false);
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

  /// Makes a piece of each group, with caps over its holes, in place of any earlier pieces.
  void closeShells(const Grouping& grouping) {
    shells_.clear();
    result_.caps.clear();
    result_.isTurned = grouping.isTurned;
    result_.shellOfFace.assign(faces_.faceCount(), Mending::kLeftOut);
    addShells(grouping.groups, grouping.isSurplus);
    Loops loops = rimLoops(rimEdges());
    if (options_.shells == Shells::kSeparate) joinSheets(loops);
    capShells(0, loops);
  }

  /// Gives a new number to each group that is not skipped.
  void addShells(const DisjointSets& groups, const std::vector<bool>& isSkipped) {
    std::vector<uint32_t> numbers(faces_.faceCount(), Mending::kLeftOut);
    for (uint32_t face = 0; face < faces_.faceCount(); ++face) {
      if (isSkipped[face]) continue;
      uint32_t& number = numbers[groups.rootOf(face)];
      if (number == Mending::kLeftOut) {
        number = shells_.size();
        shells_.emplace_back();
      }
      addFace(face, number);
    }
  }

  void addFace(uint32_t face, uint32_t number) {
    CappedPiece& shell = shells_[result_.shellOfFace[face] = number];
    ++shell.faces;
    shell.isTwoSided = shell.isTwoSided && twins().isTwoSided(face);
    for (size_t t = faces_.firstTriangle(face); t < faces_.firstTriangle(face + 1); ++t) {
      IndexTriangle triangle = faces_.triangles()[t];
      if (result_.isTurned[face]) std::swap(triangle[1], triangle[2]);
      shell.area += addTriangle(shell, triangle);
      ++shell.ownTriangles;
    }
  }

  /// Returns the area.
  double addTriangle(CappedPiece& shell, const IndexTriangle& triangle) const {
    shell.triangles.push_back(triangle);
    const TriangleCorners corners = cornersAt(positions_, triangle);
    for (const Vec3 corner : corners) shell.bounds.extend(corner);
    const Vec3 normal = scaledNormal(corners);
    shell.volume += dot(corners[0] - positions_[shell.triangles[0][0]], normal) / 6;
    return length(normal) / 2;
  }

  /// Pieces that are too open to be solids by themselves may be the panels of one.
  void joinSheets(Loops& loops) {
    std::vector<double> leastCapAreas(shells_.size());
    for (const std::vector<RimEdge>& loop : loops) {
      Vec3 sum;
      for (const RimEdge& edge : loop)
        sum += scaledNormal(cornersAt(positions_, {loop[0].from, edge.from, edge.to}));
      leastCapAreas[loop[0].shell] += length(sum) / 2;
    }
    const auto first = std::stable_partition(loops.begin(), loops.end(), [&](const auto& loop) {
      return leastCapAreas[loop[0].shell] <= kLargestCapShare * shells_[loop[0].shell].area;
    });
    const std::span<const std::vector<RimEdge>> ofSheets(first, loops.end());
    if (ofSheets.size() < 2) return;
    DisjointSets pieces(shells_.size());
    const Loops joined = joinAtSeams(positions_, ofSheets, pieces);
    if (joined.size() == ofSheets.size()) return;
    loops.erase(first, loops.end());
    loops.insert(loops.end(), joined.begin(), joined.end());
    std::ranges::fill(shells_, CappedPiece());
    for (uint32_t face = 0; face < faces_.faceCount(); ++face) {
      const uint32_t shell = result_.shellOfFace[face];
      if (shell != Mending::kLeftOut) addFace(face, pieces.rootOf(shell));
    }
  }

  /// Closes the shells from number `first` on.
  void capShells(uint32_t first, const Loops& loops) {
    for (const Stitch& stitch : stitches_) {
      auto [a, b, c] = stitch.corners;
      if (result_.isTurned[stitch.face]) std::swap(b, c);
      const uint32_t shell = result_.shellOfFace[stitch.face];
      if (shell >= first) addCap({shell, stitch.face, {a, b, c}});
    }
    for (const std::vector<RimEdge>& loop : loops) {
      if (loop[0].shell >= first) capHole(loop);
    }
    for (size_t s = first; s < shells_.size(); ++s) shells_[s].kind = kindByShape(shells_[s]);
  }

  /// The faces that were left out of all pieces, as fins and inner walls, become sheets.
  void collectFins(std::vector<FaceSide> sides) {
    std::erase_if(sides, [&](const FaceSide& side) {
      return side.low == side.high || result_.shellOfFace[side.face] != Mending::kLeftOut ||
             twins().isRepeat(side.face);
    });
    if (sides.empty()) return;
    const DisjointSets patches = patchesOf(sides, faces_.faceCount());
    const std::vector<bool> isTurned = patches.minority();
    std::map<uint32_t, std::set<uint32_t>> fins;
    for (const FaceSide& side : sides) {
      fins[patches.rootOf(side.face)].insert(side.face);
      result_.isTurned[side.face] = isTurned[side.face];
    }
    for (const auto& [root, faces] : fins)
      result_.sheets.push_back({{faces.begin(), faces.end()}, false});
  }

  /// What stands in a room becomes a piece of its own, even if it is welded to the floor.
  void partFurniture() {
    std::vector<bool> stays(faces_.faceCount(), true);
    std::vector<size_t> passed(shells_.size());
    for (uint32_t face = 0; face < faces_.faceCount(); ++face) {
      const uint32_t shell = result_.shellOfFace[face];
      if (shell == Mending::kLeftOut || shells_[shell].kind != PieceKind::kRoom) continue;
      for (size_t t = faces_.firstTriangle(face); t < faces_.firstTriangle(face + 1); ++t) {
        if (shells_[shell].isInRecess[passed[shell]++]) stays[face] = false;
      }
      if (!stays[face]) --shells_[shell].faces;
    }
    if (std::ranges::all_of(stays, std::identity())) return;
    DisjointSets groups(faces_.faceCount());
    forEachEdge(sides_, [&](SidesAtEdge edge) {
      if (joinsOneGroup(edge, result_.shellOfFace) && !stays[edge[0].face] && !stays[edge[1].face])
        groups.join(edge[0].face, edge[1].face);
    });
    const size_t first = shells_.size(), borderOfFile = repairs_.borderEdges;
    addShells(groups, stays);
    capShells(first, rimLoops(rimEdges()));
    repairs_.borderEdges = borderOfFile;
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
    if (!trustsWinding_ && twisted.size() > faces_.faceCount() / 1000)
      throw NoInsideError("the faces cannot be wound consistently, so the mesh has no inside",
                          twisted[0], repairs_);
    return rim;
  }

  /// Returns the area.
  double addCap(Mending::Cap cap) {
    double area = 0;
    for (const IndexTriangle& triangle : cap.triangles(positions_, faces_))
      area += addTriangle(shells_[cap.shell], triangle);
    result_.caps.push_back(std::move(cap));
    return area;
  }

  void capHole(const std::vector<RimEdge>& loop) {
    std::vector<Vec3> places(loop.size());
    std::vector<uint32_t> corners(loop.size());
    bool staysWhole = loop.size() >= 3 && loop.size() <= kMostCornersOfWholeCap &&
                      faces_.triangles().size() > faces_.faceCount();
    for (size_t i = 0; i < loop.size(); ++i) {
      places[i] = positions_[loop[i].from];
      corners[i] = loop[i].corner;
      staysWhole = staysWhole && loop[i].shell == loop[0].shell;  // A seam is no face.
    }
    const uint32_t number = result_.shellOfFace[loop[0].face];
    const size_t firstCap = result_.caps.size();
    double area = 0;
    if (staysWhole) {
      area = addCap({number, loop[0].face, corners});
    } else {
      for (const auto& [a, b, c] : capTriangles(places))
        area += addCap({number, loop[a].face, {corners[a], corners[b], corners[c]}});
    }
    shells_[number].capArea += area;
    // The slit at a T-junction is no hole.
    const double size = Box3::around(places).diagonal();
    if (area <= kPrintedRounding * size * size) return;
    ++shells_[number].holes;
    for (size_t i = firstCap; i < result_.caps.size(); ++i) result_.caps[i].closesHole = true;
  }

  /// Hands the solid pieces over as shells, and the sheets and rooms as sheets. Skies are dropped.
  void keepSolids() {
    std::vector<uint32_t> numbers(shells_.size(), Mending::kLeftOut);
    for (size_t s = 0; s < shells_.size(); ++s) {
      CappedPiece& shell = shells_[s];
      if (shell.kind == PieceKind::kSolid) {
        numbers[s] = result_.shells.size();
        result_.shells.push_back(
            {std::move(shell.triangles), shell.volume, shell.capArea / shell.area});
        repairs_.holes += shell.holes;
      } else {
        (shell.area > 0 ? repairs_.sheetFaces : repairs_.degenerateFaces) += shell.faces;
      }
    }
    std::map<uint32_t, std::vector<uint32_t>> sheets;
    for (uint32_t face = 0; face < faces_.faceCount(); ++face) {
      uint32_t& shell = result_.shellOfFace[face];
      if (shell == Mending::kLeftOut) continue;
      const PieceKind kind = shells_[shell].kind;
      if ((kind == PieceKind::kSheet || kind == PieceKind::kRoom) && shells_[shell].area > 0)
        sheets[shell].push_back(face);
      shell = numbers[shell];
    }
    for (auto& [shell, faces] : sheets)
      result_.sheets.push_back({std::move(faces), shells_[shell].kind == PieceKind::kSheet});
    for (Mending::Cap& cap : result_.caps) cap.shell = numbers[cap.shell];
    std::erase_if(result_.caps,
                  [](const Mending::Cap& cap) { return cap.shell == Mending::kLeftOut; });
  }

  std::span<Vec3> positions_;
  const PolygonFaces& faces_;
  SolidOptions options_;
  Repairs& repairs_;
  double size_;
  bool trustsWinding_ = false;
  std::vector<uint32_t> pieces_, welded_;
  std::vector<FaceSide> sides_;
  std::vector<Stitch> stitches_;
  std::vector<CappedPiece> shells_;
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

Mending mendAsWound(std::span<Vec3> positions, const PolygonFaces& faces) {
  Repairs repairs;
  return Mender(positions, faces, {.shells = Shells::kSeparate}, repairs).runAsWound();
}

}  // namespace cevian
