// This folder holds the readers and writers of mesh formats.
#pragma once

#include "renderer/io/mesh/mesh.h"
#include "renderer/io/mesh/mesh_choice.h"

namespace cevian {

/// Picks the reader by the file's extension. The mesh has at least one face.
Mesh readMesh(const InputFile& file, const Warn& warn, VertexColors colors = VertexColors::kAuto);
bool isMeshPath(const std::filesystem::path& path);

Mesh readObj(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readPly(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readOff(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readStl(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readGltf(const InputFile& file, const Warn& warn, VertexColors colors);

/// How a reader takes fractions that stand for colours.
struct ColorReading {
  bool isSrgb;
  std::string reason;

  ColorReading unless(VertexColors asked) const {
    return asked == VertexColors::kAuto ? *this
                                        : ColorReading{asked == VertexColors::kSrgb, "as asked"};
  }
  Color linear(Color fractions) const { return isSrgb ? srgbToLinear(fractions) : fractions; }
  std::string text() const { return (isSrgb ? "sRGB, " : "linear, ") + reason; }
};

/// Throws InputError at `other` unless it has the vertex count and the faces of `mesh`. A face may
/// start at another corner, and they may come in another order.
void requireSameFaces(const Mesh& mesh, const Mesh& other);
/// The same, but polygons may also be split along other diagonals, or not at all.
void requirePoseOf(const Mesh& mesh, const Mesh& pose);

/// Throws InputError for another extension, or a place that cannot be written.
void requireObjWritable(const std::filesystem::path& path);

/// Materials that are in no library yet go into one beside it.
void writeObj(const Mesh& mesh, const std::filesystem::path& path);
/// Writes .glb, or .gltf with its buffer and pictures beside it. The faces are triangles with a
/// normal at each corner. Each run of faces with one label is a node, and colours multiply the
/// materials'.
void writeGltf(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn);

}  // namespace cevian
