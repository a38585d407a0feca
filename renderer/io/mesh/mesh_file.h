// This folder holds the readers and writers of mesh formats.
#pragma once

#include "interp/math/table.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// Picks the reader by the file's extension. The mesh has at least one face.
Mesh readMesh(const InputFile& file, const Warn& warn, VertexColors colors = VertexColors::kAuto);
bool isMeshPath(const std::filesystem::path& path);

Mesh readObj(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readPly(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readOff(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readStl(const InputFile& file, const Warn& warn, VertexColors colors);
Mesh readGltf(const InputFile& file, const Warn& warn, VertexColors colors);

/// A material whose picture is not there falls back on its plain colour. readMesh() calls this.
void dropMissingTextures(Mesh& mesh);
/// Warns of all that makes the mesh's own colours unlike what its file says, and of how much of the
/// surface that is.
void warnOfColors(const Mesh& mesh, const Warn& warn);
/// Warns of what the mesh's file has, and an OBJ file at `output` that is made from it will lack.
/// writeGltf() warns by itself.
void warnOfLosses(const Mesh& mesh, const std::filesystem::path& output, const Warn& warn);

/// Throws InputError at `other` unless it has the vertex count and the faces of `mesh`. A face may
/// start at another corner, and they may come in another order.
void requireSameFaces(const Mesh& mesh, const Mesh& other);
/// The same, but polygons may also be split along other diagonals, or not at all.
void requirePoseOf(const Mesh& mesh, const Mesh& pose);

/// Plans the output and its side files. Throws InputError for another extension.
void planObj(const std::filesystem::path& path);
/// The same, for .glb and .gltf too.
void planModel(const std::filesystem::path& path);
/// Materials that are in no library yet go into one beside it, with copies of their pictures.
void writeObj(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn);
/// Writes .glb, or .gltf with its buffer and pictures beside it. The faces are triangles with a
/// normal at each corner, and the mesh has nodes. Unless those are its document's, only the origins
/// of their transforms count.
void writeGltf(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn);

/// The weights of a mesh's vertices in a cage. docs/formats.md describes the file.
struct SavedWeights {
  std::string method;
  Table weights;
};

void writeWeights(const SavedWeights& saved, const Mesh& mesh, const Mesh& cage,
                  const std::filesystem::path& path);

/// Throws InputError if the file is damaged, or was made for another mesh or cage.
SavedWeights readWeights(const InputFile& file, const Mesh& mesh, const Mesh& cage);

}  // namespace cevian
