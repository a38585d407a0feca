#include "renderer/jobs/pieces/piece_set.h"

#include <fmt/format.h>

#include <map>

#include "interp/geometry/polygon_faces.h"

namespace cevian {
namespace {

PieceSet::SkinTriangle dressed(const Piece::SkinTriangle& triangle, const CutModel& model,
                               const SkinLook& look) {
  const SkinOrigin origin = model.originOf(triangle.source);
  std::array corners = {look.at(origin.corners[0]), look.at(origin.corners[1]),
                        look.at(origin.corners[2])};
  // A face that was wound inwards may have its normals that way too.
  if (origin.mayBeTurned &&
      dot(corners[0].normal + corners[1].normal + corners[2].normal, origin.normal) < 0) {
    for (CornerLook& corner : corners) corner.turnOver(look.attributes());
  }
  const auto at = [&](int i) { return CornerLook::between(corners, triangle.places[i]); };
  return {triangle.vertices, look.materialOf(origin.face), {at(0), at(1), at(2)}};
}

/// The nodes of the model's document that a piece has skin from, by rising area.
std::vector<uint32_t> sourceNodesOf(const Piece& piece, const CutModel& model, const Mesh& mesh) {
  if (!mesh.hasDocumentsNodes) return {};
  if (mesh.nodes.size() == 1) return mesh.nodes[0].sources;
  std::map<uint32_t, double> areas;
  for (const Piece::SkinTriangle& triangle : piece.skin) {
    const auto after = std::ranges::upper_bound(
        mesh.nodes, size_t{model.givenFaceOf(triangle.source)}, {}, &Mesh::Node::firstFace);
    areas[std::prev(after)->sources.at(0)] +=
        length(scaledNormal(cornersAt(piece.positions, triangle.vertices)));
  }
  std::vector<uint32_t> sources;
  sources.reserve(areas.size());
  for (const auto& [source, area] : areas) sources.push_back(source);
  std::ranges::stable_sort(sources, {}, [&](uint32_t source) { return areas[source]; });
  return sources;
}

}  // namespace

std::vector<NodeTriangles> nodesOf(const Model& model) {
  const Mesh& mesh = model.mesh();
  const bool hasObjects =
      std::ranges::any_of(mesh.labels,
                          [&](const Mesh::Label& label) {
                            return !label.object.empty() &&
                                   label.object != mesh.labels.back().object;
                          }) ||
      std::ranges::all_of(mesh.labels, &std::string::empty, &Mesh::Label::group);
  std::map<std::pair<std::string, size_t>, size_t> numbers;
  std::vector<NodeTriangles> objects;
  for (uint32_t t = 0; t < model.faces().triangles().size(); ++t) {
    const size_t face = model.faces().faceOf(t), label = mesh.faces[face].label;
    const size_t nodes =
        std::ranges::upper_bound(mesh.nodes, face, {}, &Mesh::Node::firstFace) - mesh.nodes.begin();
    const std::string name = nodes > 0        ? mesh.nodes[nodes - 1].name
                             : label == kNone ? ""
                             : hasObjects     ? mesh.labels[label].object
                                              : mesh.labels[label].group;
    const auto [entry, isNew] = numbers.try_emplace({name, nodes}, objects.size());
    if (isNew) objects.push_back({nodes > 0 ? mesh.nodes[nodes - 1] : Mesh::Node{name, 0}, {}});
    objects[entry->second].second.push_back(t);
  }
  return objects;
}

PieceSet::PieceSet(const SkinLook& look) : hasColors(look.hasColors()) {
  blank.source = look.model().mesh().source;
  blank.document = look.model().mesh().document;
  blank.materials = look.materials();
  blank.attributes = look.attributes();
  blank.attributeValues = Table(0, look.model().mesh().attributeValues.columns());
  blank.colorsAreTints = look.colorsAreTints();
}

Vec3 PieceSet::normalOf(const IndexTriangle& vertices) const {
  return normalized(scaledNormal(cornersAt(positions, vertices)));
}

PieceSet PieceSet::of(std::span<const Piece> pieces, const SkinLook& look) {
  const Model& whole = look.model();
  const CutModel model(whole.mesh().positions, whole.faces(), whole.solidIfAny());
  JoinedPieces joined(pieces, model);
  PieceSet set(look);
  set.positions = std::move(joined.positions);
  set.cuts = std::move(joined.cuts);
  for (const Piece::SkinTriangle& triangle : joined.skin)
    set.skin.push_back(dressed(triangle, model, look));
  for (size_t i = 0; i < pieces.size(); ++i) {
    const Mesh::Node node = {
        fmt::format("piece_{:0{}}", i, std::to_string(pieces.size() - 1).size()),
        0,
        sourceNodesOf(pieces[i], model, whole.mesh()),
        {.origin = joined.bodies[i].center},
        joined.bodies[i].volume};
    set.members.push_back({node, joined.ends[i].first, joined.ends[i].second});
  }
  return set;
}

}  // namespace cevian
