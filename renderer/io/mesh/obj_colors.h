#pragma once

#include "renderer/io/mesh/mesh.h"
#include "renderer/io/mesh/vertex_colors.h"

namespace cevian {

/// Gathers the vertex colours of an OBJ file.
class ObjColors {
 public:
  explicit ObjColors(VertexColors asked) : rule_(asked) {}

  /// Takes the numbers that follow a vertex's position as its colour.
  void add(size_t vertex, Color numbers);
  /// Takes any comment. ZBrush keeps its colours in some, and those in the header may name the
  /// program that wrote the file. Returns false for colours that are cut short.
  bool readComment(std::string_view text, bool isInHeader);
  /// Gives the colours to a mesh that already has its faces and materials.
  void giveTo(Mesh& mesh) &&;

 private:
  ColorRule rule_;

  std::vector<std::optional<Color>> numbers_;
  std::vector<Color> polypaint_;
};

}  // namespace cevian
