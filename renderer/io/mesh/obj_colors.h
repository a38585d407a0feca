#pragma once

#include "renderer/io/mesh/mesh_file.h"

namespace cevian {

/// The comment by which our own files say how their vertex colours are encoded.
inline constexpr std::string_view kSrgbComment = "vertex colors: sRGB";

/// Gathers the vertex colours of an OBJ file, a format that does not say what their numbers mean.
class ObjColors {
 public:
  /// Takes the numbers that follow a vertex's position as its colour.
  void add(size_t vertex, Color numbers);
  /// Takes any comment. ZBrush keeps its colours in some, and those in the header may name the
  /// program that wrote the file. Returns false for colours that are cut short.
  bool readComment(std::string_view text, bool isInHeader);
  /// Gives the colours to a mesh that already has its faces and materials.
  void giveTo(Mesh& mesh, VertexColors asked, const Warn& warn) &&;

 private:
  ColorReading guessReading(std::span<const Color> given) const;

  std::vector<std::optional<Color>> numbers_;
  std::vector<Color> polypaint_;
  std::string srgbSign_;
};

}  // namespace cevian
