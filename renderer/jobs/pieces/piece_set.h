// This folder turns pieces of a model into a mesh whose new faces show the field.
#pragma once

#include "interp/applications/cut/cut.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/core/job.h"
#include "renderer/jobs/pieces/skin_look.h"

namespace cevian {

/// Pieces whose skin has its look, and whose new faces are still bare.
struct PieceSet {
  struct SkinTriangle {
    IndexTriangle vertices;
    uint32_t material;
    std::array<CornerLook, 3> looks;
  };
  struct Member {
    Mesh::Node node;
    size_t skinEnd, cutsEnd;
  };

  /// Pieces of the look's model. Caps that close its holes count as new faces.
  static PieceSet of(std::span<const Piece> pieces, const SkinLook& look);

  explicit PieceSet(const SkinLook& look);

  /// It is zero for a triangle without area.
  Vec3 normalOf(const IndexTriangle& vertices) const;

  Mesh blank;  ///< It has the skin's materials, attributes and document, but no faces yet.
  bool hasColors;
  std::vector<Vec3> positions;  ///< No two pieces share one.
  std::vector<SkinTriangle> skin;
  std::vector<CutTriangle> cuts;
  std::vector<Member> members;
};

using NodeTriangles = std::pair<Mesh::Node, std::vector<uint32_t>>;

/// The objects of an OBJ file or else its groups, or the nodes of a glTF file, with their
/// triangles. A node may have no name.
std::vector<NodeTriangles> nodesOf(const Model& model);

/// Sorts the faces of pieces that were cut elsewhere into skin and new faces. The skin keeps its
/// own look, unless the cutting lost that. Throws InputError if the pieces lie well outside the
/// original.
PieceSet findNewFaces(const Model& pieces, const SkinLook& original, const Warn& warn);

/// The memory that painting takes for each texel of the atlas: floats for its colour, and the two
/// lists that spread the rims.
inline constexpr double kBytesForTexel = 20;

/// The material of the new faces.
struct CapLook {
  int atlasSide;
  std::optional<double> roughness = {}, metallic = {};
  double relief = 0;  ///< The height of white above black, in the mesh's units.
};

/// Each piece has a label and a node. If there are new faces, the last material holds their atlas;
/// otherwise `field` may be null.
Mesh paintPieces(const PieceSet& pieces, const InteriorField* field, const CapLook& caps,
                 const Progress& progress);

/// Bakes what OBJ cannot say of glTF's materials into new textures: tints, mirrored repeats, clamps
/// along one axis, and square texels. The faces are triangles.
void bakeLooksForObj(Mesh& mesh, const Warn& warn);

}  // namespace cevian
