#include "interp/geometry/solid/closed_mesh.h"

#include <algorithm>
#include <cassert>
#include <unordered_map>
#include <utility>

#include "interp/geometry/repair/mending.h"
#include "interp/geometry/solid/part_finder.h"

namespace cevian {

/// The faces of a solid while they are being collected.
struct ClosedMesh::Draft {
  std::vector<FaceRole> roles;
  std::vector<uint32_t> sizes, vertices, sources;

  void addFace(const FaceRole& role, uint32_t face, const PolygonFaces& given) {
    roles.push_back(role);
    sizes.push_back(given.cornerCount(face));
    for (uint32_t corner = given.firstCorner(face); corner < given.firstCorner(face + 1); ++corner)
      addCorner(corner, given);
  }
  void addCorner(uint32_t corner, const PolygonFaces& given) {
    sources.push_back(corner);
    vertices.push_back(given.cornerVertices()[corner]);
  }
};

namespace {

/// A shell whose caps have less than this share of its area merely has flaws.
constexpr double kLeastRankedCapShare = 0.02;

/// The part of each shell. Caps are a guess, so the parts that need the least of them come first,
/// and a bottle is not owned by its sleeve. Among closed ones, the smallest is first.
std::vector<uint32_t> numberParts(std::span<const Shell> shells, std::span<const ShellRole> roles) {
  std::vector<double> volumes(shells.size());
  std::vector<uint32_t> outers;
  for (uint32_t s = 0; s < shells.size(); ++s) {
    if (roles[s].isCopy) continue;
    volumes[roles[s].outer] += std::abs(shells[s].volume) * (roles[s].isCavity ? -1 : 1);
    if (!roles[s].isCavity) outers.push_back(s);
  }
  std::ranges::stable_sort(outers, {}, [&](uint32_t s) {
    // One that lies wholly within another would own nothing if it gave way.
    const bool givesWay = shells[s].capShare >= kLeastRankedCapShare && !roles[s].isWithinSolid;
    return std::pair(givesWay ? shells[s].capShare : 0, volumes[s]);
  });
  std::vector<uint32_t> parts(shells.size());
  for (uint32_t part = 0; part < outers.size(); ++part) parts[outers[part]] = part;
  for (uint32_t s = 0; s < shells.size(); ++s) parts[s] = parts[roles[s].outer];
  return parts;
}

/// Where the first copy of a two-sided face looks inwards, the second has the data of the outside.
/// Returns the pair of each face for which that holds, and null for the others.
template <class IsInward>
std::vector<const Twins::Pair*> pairsToSwap(const Mending& mending, const IsInward& isInward) {
  const std::vector<uint32_t>& shells = mending.shellOfFace;
  std::vector<const Twins::Pair*> pairs(shells.size());
  for (uint32_t face = 0; face < shells.size(); ++face) {
    const Twins::Pair* pair = mending.twins->pairOf(face);
    if (pair == nullptr || !pair->isReversed || pair->first[0] != face) continue;
    const bool swaps =
        shells[face] != Mending::kLeftOut && isInward(face) &&
        std::ranges::all_of(pair->first, [&](uint32_t f) { return shells[f] == shells[face]; }) &&
        std::ranges::all_of(pair->second,
                            [&](uint32_t f) { return shells[f] == Mending::kLeftOut; });
    for (const uint32_t first : pair->first) pairs[first] = swaps ? pair : nullptr;
  }
  return pairs;
}

}  // namespace

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, const std::vector<IndexTriangle>& triangles,
                       const SolidOptions& options)
    : options_(options), positions_(std::move(positions)), givenVertexCount_(positions_.size()) {
  checkTriangles(positions_, triangles);
  std::vector<uint32_t> corners;
  for (const IndexTriangle& triangle : triangles)
    corners.insert(corners.end(), triangle.begin(), triangle.end());
  givenFaces_ = std::make_shared<PolygonFaces>(positions_,
                                               std::vector<uint32_t>(triangles.size(), 3), corners);
  assemble();
}

ClosedMesh::ClosedMesh(std::vector<Vec3> positions, std::shared_ptr<const PolygonFaces> faces,
                       const SolidOptions& options)
    : options_(options),
      positions_(std::move(positions)),
      givenFaces_(std::move(faces)),
      givenVertexCount_(positions_.size()) {
  checkTriangles(positions_, givenFaces_->triangles());
  assemble();
}

void ClosedMesh::assemble() {
  const Mending mending = mend(positions_, *givenFaces_, options_, repairs_);
  Draft draft;
  addShells(mending, draft);
  if (options_.shells == Shells::kSeparate)
    addFillings(findFillings(positions_, *givenFaces_, mending), draft);
  if (draft.roles.empty()) {
    throw NoInsideError(
        repairs_.borderEdges == 0
            ? "the mesh encloses no volume"
            : "the mesh is not closed, and is too flat or too open for caps to give it an inside",
        0, repairs_);
  }
  repairs_.parts = partCount_;
  takeFaces(std::move(draft));
}

void ClosedMesh::addShells(const Mending& mending, Draft& draft) {
  const PolygonFaces& given = *givenFaces_;
  const std::vector<ShellRole>& roles = mending.roles;
  const std::vector<uint32_t> parts = numberParts(mending.shells, roles);
  partCount_ = 0;
  for (const ShellRole& role : roles) {
    if (role.isCopy) continue;
    ++repairs_.shells;
    ++(role.isCavity ? repairs_.cavities : partCount_);
    repairs_.overlappingShells += role.overlaps ? 1 : 0;
    groupCount_ = std::max<size_t>(groupCount_, role.group + 1);
  }
  const auto isInward = [&](uint32_t face) {
    return mending.isInsideOut(mending.shellOfFace[face]) != mending.isTurned[face];
  };
  const auto addGiven = [&](uint32_t face, uint32_t shell, bool looksInwards) {
    draft.addFace({face, parts[shell], roles[shell].group, false, looksInwards}, face, given);
    ++repairs_.keptFaces;
    repairs_.turnedFaces += looksInwards ? 1 : 0;
  };
  const std::vector<const Twins::Pair*> swaps = pairsToSwap(mending, isInward);
  for (uint32_t face = 0; face < given.faceCount(); ++face) {
    const uint32_t shell = mending.shellOfFace[face];
    if (shell == Mending::kLeftOut) continue;
    if (roles[shell].isCopy) {
      ++repairs_.duplicateFaces;
    } else if (swaps[face] == nullptr) {
      addGiven(face, shell, isInward(face));
    } else if (swaps[face]->first[0] == face) {
      for (const uint32_t back : swaps[face]->second) addGiven(back, shell, false);
    }
  }

  // A cap takes its data from the corners of the faces that were kept.
  std::unordered_map<uint32_t, uint32_t> backCorners;
  if (!mending.caps.empty()) {
    for (const auto& [back, front] : mending.twins->matchingCorners()) {
      if (swaps[given.faceOfCorner(front)] != nullptr) backCorners[front] = back;
    }
  }
  for (const Mending::Cap& cap : mending.caps) {
    if (roles[cap.shell].isCopy) continue;
    const Twins::Pair* pair = swaps[cap.faceBeside];
    draft.roles.push_back({pair != nullptr ? pair->second[0] : cap.faceBeside, parts[cap.shell],
                           roles[cap.shell].group, true, mending.isInsideOut(cap.shell)});
    draft.sizes.push_back(cap.corners.size());
    for (const uint32_t corner : cap.corners) {
      const auto back = backCorners.find(corner);
      draft.addCorner(back != backCorners.end() ? back->second : corner, given);
    }
  }
}

void ClosedMesh::addFillings(const std::vector<Filling>& fillings, Draft& draft) {
  std::vector<CornerSource> sources;
  for (const Filling& filling : fillings) {
    for (const Filling::Face& face : filling.faces) {
      draft.roles.push_back({face.sources[0].face, uint32_t(partCount_), 0, face.isCap, false});
      draft.sizes.push_back(3);
      for (int i = 0; i < 3; ++i) {
        draft.vertices.push_back(positions_.size() + face.vertices[i]);
        draft.sources.push_back(givenFaces_->cornerVertices().size() + sources.size());
        sources.push_back(face.sources[i]);
      }
    }
    positions_.insert(positions_.end(), filling.positions.begin(), filling.positions.end());
    repairs_.sheetFaces -= filling.sheetFaces;
    ++repairs_.fillings;
    ++partCount_;
  }
  fillingSources_ = std::make_shared<std::vector<CornerSource>>(std::move(sources));
}

void ClosedMesh::takeFaces(Draft draft) {
  assert(draft.roles.size() == draft.sizes.size() && draft.sources.size() == draft.vertices.size());
  roles_ = std::move(draft.roles);
  bounds_ = boundsOfUsed(positions_, draft.vertices);
  bool isAsGiven = wholeVertices_.empty() && draft.vertices == givenFaces_->cornerVertices();
  for (size_t corner = 0; isAsGiven && corner < draft.sources.size(); ++corner)
    isAsGiven = draft.sources[corner] == corner;
  faces_ = isAsGiven ? givenFaces_
                     : std::make_shared<PolygonFaces>(positions_, draft.sizes, draft.vertices);
  if (!isAsGiven) sources_ = std::move(draft.sources);
}

ClosedMesh::ClosedMesh(const ClosedMesh& whole, std::span<const uint32_t> faces,
                       bool keepsAllVertices)
    : options_(whole.options_),
      givenFaces_(whole.givenFaces_),
      givenVertexCount_(whole.givenVertexCount_),
      fillingSources_(whole.fillingSources_) {
  Draft draft;
  for (const uint32_t face : faces) {
    const FaceRole& role = whole.roles_[face];
    draft.addFace({role.givenFace, 0, 0, role.isCap, role.isInward}, face, whole.faces());
  }
  if (!whole.sources_.empty()) {
    for (uint32_t& source : draft.sources) source = whole.sources_[source];
  }
  if (keepsAllVertices) {
    positions_ = whole.positions_;
  } else {
    wholeVertices_ = draft.vertices;
    std::ranges::sort(wholeVertices_);
    wholeVertices_.erase(std::unique(wholeVertices_.begin(), wholeVertices_.end()),
                         wholeVertices_.end());
    for (const uint32_t vertex : wholeVertices_) positions_.push_back(whole.positions_[vertex]);
    for (uint32_t& vertex : draft.vertices)
      vertex = std::ranges::lower_bound(wholeVertices_, vertex) - wholeVertices_.begin();
  }
  takeFaces(std::move(draft));
}

std::vector<ClosedMesh> ClosedMesh::parts() const {
  std::vector<std::vector<uint32_t>> faces(partCount_);
  for (uint32_t face = 0; face < roles_.size(); ++face) faces[partOf(face)].push_back(face);
  std::vector<ClosedMesh> result;
  result.reserve(partCount_);
  for (const std::vector<uint32_t>& own : faces) result.push_back({*this, own, false});
  return result;
}

ClosedMesh ClosedMesh::group(size_t index) const {
  std::vector<uint32_t> faces;
  for (uint32_t face = 0; face < roles_.size(); ++face) {
    if (roles_[face].group == index) faces.push_back(face);
  }
  return {*this, faces, true};
}

const std::shared_ptr<const PartFinder>& ClosedMesh::finder() const {
  std::call_once(derived_->flag,
                 [&] { derived_->finder = std::make_shared<PartFinder>(*this, partCount_); });
  return derived_->finder;
}

ClosedMesh ClosedMesh::withFaces(const std::vector<bool>& isReplaced, const Filling& added) const {
  ClosedMesh result = *this;
  result.derived_ = std::make_shared<Derived>();
  result.wholeVertices_.clear();
  result.givenFaces_ = faces_;
  result.givenVertexCount_ = positions_.size();
  result.partCount_ = 0;  // The added faces make the one part.
  Draft draft;
  for (uint32_t face = 0; face < roles_.size(); ++face) {
    if (!isReplaced[face]) draft.addFace({face, 0, 0, false, isInward(face)}, face, *faces_);
  }
  result.addFillings({added}, draft);
  result.takeFaces(std::move(draft));
  return result;
}

uint32_t ClosedMesh::givenVertex(size_t vertex) const {
  const size_t inWhole = wholeVertices_.empty() ? vertex : wholeVertices_[vertex];
  return inWhole < givenVertexCount_ ? inWhole : kNotGiven;
}

CornerSource ClosedMesh::sourceOf(size_t face, size_t corner) const {
  const uint32_t source = sources_.empty() ? corner : sources_[corner];
  const size_t givenCorners = givenFaces_->cornerVertices().size();
  if (source >= givenCorners) return (*fillingSources_)[source - givenCorners];
  return {isCap(face) ? givenFaces_->faceOfCorner(source) : givenFace(face),
          {source, source, source}};
}

std::array<Vec3, 3> ClosedMesh::outwardPositions(size_t triangle) const {
  const IndexTriangle& vertices = triangles()[triangle];
  const auto [a, b, c] = outwardCorners(triangle);
  return {positions_[vertices[a]], positions_[vertices[b]], positions_[vertices[c]]};
}

std::vector<IndexTriangle> ClosedMesh::outwardTriangles() const {
  std::vector<IndexTriangle> result = triangles();
  for (size_t t = 0; t < result.size(); ++t) {
    if (isInward(faces_->faceOf(t))) std::swap(result[t][1], result[t][2]);
  }
  return result;
}

}  // namespace cevian
