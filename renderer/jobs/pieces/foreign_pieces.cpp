#include <fmt/format.h>

#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"
#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {
namespace {

// These three are shares of the diagonal of the original's bounds.

/// A point this near the surface lies on it. That allows for four decimals, or for 14 bits.
constexpr double kOnSurface = 2e-4;
/// Even exact pieces may be off by this much, as parts that touch are moved apart.
constexpr double kLeastSlack = 1e-5;
/// Pieces that reach further out were moved or scaled, or come from another model.
constexpr double kFarthestOutside = 0.01;

/// All of a thin plate is near its surface. There the skin lies within this share of the thickness.
constexpr double kSkinOfPlate = 0.05;
/// A sliver at the rim of a cut lies near the skin, but its normal differs by more than this
/// cosine.
constexpr double kLeastSkinCosine = 0.8;
/// A corner is looked up this share of the way to its triangle's middle, and so on its side of a
/// seam.
constexpr double kCornerInset = 1e-3;

/// The faces of the original, as they were given.
class Original {
 public:
  Original(const Model& model, const Mesh& pieces)
      : model_(model),
        search_(model.mesh().positions, model.faces().triangles()),
        slack_(kOnSurface * model.bounds().diagonal()),
        noise_(std::max(kLeastSlack * model.bounds().diagonal(), 2 * roundingOf(pieces))) {}

  bool holdsOnItsSurface(const TriangleCorners& corners) const {
    const Vec3 middle = (corners[0] + corners[1] + corners[2]) / 3;
    const Vec3 area = scaledNormal(corners);
    // Rounding leaves the thinnest triangles with any normal at all.
    const bool hasNormal = length(area) > 0.01 * slack_ * Box3::around(corners).diagonal();
    return std::ranges::all_of(
        std::array{middle, mix(middle, corners[0], 0.9), mix(middle, corners[1], 0.9),
                   mix(middle, corners[2], 0.9)},
        [&](Vec3 probe) {
          const auto [triangle, distance] = search_.nearest(probe);
          const uint32_t face = model_.faces().faceOf(triangle);
          const double bend = bendOf(face);
          const bool isParallel =
              std::abs(dot(normalized(area), model_.faces().normal(face))) > kLeastSkinCosine;
          if (distance > slack_ + bend) return false;
          if (probe != middle) return true;
          return (isParallel || !hasNormal) &&
                 (distance <= noise_ + bend || !liesWithinPlate(probe, triangle, distance));
        });
  }

  CornerSource placeOf(const TriangleCorners& corners, double inset, int corner) const {
    const uint32_t triangle =
        search_.nearest(mix(corners[corner], (corners[0] + corners[1] + corners[2]) / 3, inset))
            .index;
    const auto [a, b, c] = search_.corners(triangle);
    const TrianglePlace place = nearestOnTriangle(a, b, c, corners[corner]);
    return {model_.faces().faceOf(triangle), model_.faces().triangleCorners()[triangle], place.u,
            place.v};
  }

  /// How far a point lies outside the solid, or 0 if it is inside or on the surface.
  double excessOf(Vec3 point, const PartFinder& parts) const {
    if (parts.holderOf(point)) return 0;
    const auto [triangle, distance] = search_.nearest(point);
    const double excess = std::min(distance - bendOf(model_.faces().faceOf(triangle)),
                                   parts.search().nearest(point).cost);
    return excess > slack_ ? excess : 0;
  }

 private:
  /// How far the pieces reach out through the surface. No cut does that, so it tells how they were
  /// rounded.
  double roundingOf(const Mesh& pieces) const {
    const PartFinder& parts = *model_.solid().finder();
    std::vector<double> reaches(pieces.positions.size());
    forEachChunk(reaches.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
      for (size_t v = begin; v < end; ++v) {
        if (parts.holderOf(pieces.positions[v])) continue;
        const auto [triangle, distance] = search_.nearest(pieces.positions[v]);
        if (distance <= slack_) reaches[v] = distance - bendOf(model_.faces().faceOf(triangle));
      }
    });
    return std::ranges::max(reaches);
  }

  /// `triangle` is the nearest to the point, at this distance.
  bool liesWithinPlate(Vec3 point, uint32_t triangle, double distance) const {
    const Vec3 onwards = normalized(point - search_.nearestOn(triangle, point));
    return distance > kSkinOfPlate * (distance + search_.firstOnRay(point, onwards).cost);
  }

  /// Another program may have split a bent face along other diagonals, which moves it by this much.
  double bendOf(size_t face) const {
    const auto heightOf = [&](uint32_t vertex) {
      return dot(model_.mesh().positions[vertex] - model_.bounds().low,
                 model_.faces().normal(face));
    };
    const auto [lowest, highest] =
        std::ranges::minmax(model_.faces().verticesOf(face), {}, heightOf);
    return heightOf(highest) - heightOf(lowest);
  }

  const Model& model_;
  TriangleSearch search_;
  double slack_, noise_;
};

/// The objects of an OBJ file or else its groups, or the nodes of a glTF file, with their
/// triangles.
std::vector<std::pair<Mesh::Node, std::vector<uint32_t>>> objectsOf(const Model& model) {
  const Mesh& mesh = model.mesh();
  const bool hasObjects =
      std::ranges::any_of(mesh.labels,
                          [&](const Mesh::Label& label) {
                            return !label.object.empty() &&
                                   label.object != mesh.labels.back().object;
                          }) ||
      std::ranges::all_of(mesh.labels, &std::string::empty, &Mesh::Label::group);
  std::map<std::pair<std::string, size_t>, size_t> numbers;
  std::vector<std::pair<Mesh::Node, std::vector<uint32_t>>> objects;
  for (uint32_t t = 0; t < model.faces().triangles().size(); ++t) {
    const size_t face = model.faces().faceOf(t), label = mesh.faces[face].label;
    const size_t nodes =
        std::ranges::upper_bound(mesh.nodes, face, {}, &Mesh::Node::firstFace) - mesh.nodes.begin();
    const std::string name = nodes > 0        ? mesh.nodes[nodes - 1].name
                             : label == kNone ? ""
                             : hasObjects     ? mesh.labels[label].object
                                              : mesh.labels[label].group;
    const auto [entry, isNew] = numbers.try_emplace({name, nodes}, objects.size());
    if (isNew) {
      Mesh::Node node = nodes > 0 ? mesh.nodes[nodes - 1] : Mesh::Node{"", 0};
      node.name = name.empty() ? fmt::format("piece_{}", objects.size()) : name;
      objects.push_back({node, {}});
    }
    objects[entry->second].second.push_back(t);
  }
  return objects;
}

/// Puts a node that has no place of its own at the centre of mass of these triangles.
void weigh(Mesh::Node& node, const Model& pieces, std::span<const uint32_t> triangles) {
  Piece piece;
  for (const uint32_t t : triangles) {
    const auto first = uint32_t(piece.positions.size());
    for (const uint32_t vertex : pieces.faces().triangles()[t])
      piece.positions.push_back(pieces.mesh().positions[vertex]);
    piece.cuts.push_back({{first, first + 1, first + 2}, {}});
  }
  const CutModel model(pieces.mesh().positions, pieces.faces(), nullptr);
  Body body = bodyOf(piece, model);
  if (body.volume == 0) {  // It may be wound inwards.
    for (CutTriangle& triangle : piece.cuts) std::swap(triangle.vertices[1], triangle.vertices[2]);
    body = bodyOf(piece, model);
  }
  node.transform = {.origin = body.center};
  node.volume = body.volume;
}

void checkWithin(const PieceSet& set, const Original& original, const Model& whole,
                 const Location& file, const Warn& warn) {
  const PartFinder& parts = *whole.solid().finder();
  std::vector<double> excesses(set.cuts.size());
  forEachChunk(excesses.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      for (const uint32_t vertex : set.cuts[t].vertices)
        excesses[t] = std::max(excesses[t], original.excessOf(set.positions[vertex], parts));
    }
  });
  const size_t worst = std::ranges::max_element(excesses) - excesses.begin();
  const std::string& source = whole.mesh().source;
  if (excesses.empty())
    return warn(file.describe("all faces lie on the surface of " + source +
                              ", so there is nothing to paint"));
  if (excesses[worst] == 0) {
    if (set.skin.empty())
      warn(file.describe("no face lies on the surface of " + source +
                         "; the pieces may have been scaled"));
    return;
  }
  const double share = excesses[worst] / whole.bounds().diagonal();
  const std::string text = fmt::format(
      "{} lies up to {:.3g} outside {}, which is {:.2g}% of its size",
      inQuotes(
          std::ranges::upper_bound(set.members, worst, {}, &PieceSet::Member::cutsEnd)->node.name),
      excesses[worst], source, 100 * share);
  if (share > kFarthestOutside)
    throw InputError(
        file, text + "; the pieces must stand where they were cut, with the same units and axes");
  warn(file.describe(text));
}

}  // namespace

PieceSet findNewFaces(const Model& pieces, const SkinLook& original, const Warn& warn) {
  const Original surface(original.model(), pieces.mesh());
  const SkinLook own(pieces);
  const bool keepsOwnLook = own.hasDetail() || !pieces.mesh().unreadLooks.empty() ||
                            (!original.hasDetail() &&
                             (pieces.mesh().hasColors() || !original.model().mesh().hasColors()));
  const PolygonFaces& faces = pieces.faces();
  std::vector<std::optional<PieceSet::SkinTriangle>> skin(faces.triangles().size());
  forEachChunk(skin.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      const TriangleCorners corners = cornersAt(pieces.mesh().positions, faces.triangles()[t]);
      if (!surface.holdsOnItsSurface(corners)) continue;
      skin[t] = {{},
                 keepsOwnLook ? own.materialOf(faces.faceOf(t))
                              : original.materialOf(surface.placeOf(corners, 1, 0).face),
                 {}};
      for (int i = 0; i < 3; ++i) {
        const uint32_t corner = faces.triangleCorners()[t][i];
        skin[t]->looks[i] = keepsOwnLook ? own.atCorner(corner)
                                         : original.at(surface.placeOf(corners, kCornerInset, i));
      }
    }
  });

  PieceSet set(keepsOwnLook ? own : original);
  if (pieces.mesh().document) set.blank.document = pieces.mesh().document;
  set.blank.hasDocumentsNodes = pieces.mesh().hasDocumentsNodes;
  const std::vector<IndexTriangle> welded =
      weldTriangles(pieces.mesh().positions, faces.triangles());
  for (auto& [node, triangles] : objectsOf(pieces)) {
    if (!set.blank.hasDocumentsNodes) weigh(node, pieces, triangles);
    std::map<uint32_t, uint32_t> numbers;
    for (const uint32_t t : triangles) {
      IndexTriangle vertices = welded[t];
      for (uint32_t& vertex : vertices) {
        const auto [entry, isNew] = numbers.try_emplace(vertex, set.positions.size());
        if (isNew) set.positions.push_back(pieces.mesh().positions[vertex]);
        vertex = entry->second;
      }
      if (skin[t]) {
        set.skin.push_back({vertices, skin[t]->material, skin[t]->looks});
      } else {
        set.cuts.push_back({vertices, normalized(set.normalOf(vertices), {0, 0, 1})});
      }
    }
    set.members.push_back({node, set.skin.size(), set.cuts.size()});
  }
  checkWithin(set, surface, original.model(), {pieces.mesh().source}, warn);
  return set;
}

}  // namespace cevian
