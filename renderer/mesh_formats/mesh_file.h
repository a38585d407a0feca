#pragma once

#include "renderer/mesh/mesh.h"

namespace cevian {

/// Picks the reader by the file's extension. The mesh has at least one face.
Mesh readMesh(const InputFile& file, const Warn& warn);

Mesh readObj(const InputFile& file, const Warn& warn);
Mesh readPly(const InputFile& file, const Warn& warn);
Mesh readOff(const InputFile& file, const Warn& warn);
Mesh readStl(const InputFile& file, const Warn& warn);
Mesh readGltf(const InputFile& file, const Warn& warn);

/// Throws InputError at `other` unless it has the vertex count and the faces of `mesh`. A face may
/// start at another corner, and they may come in another order.
void requireSameFaces(const Mesh& mesh, const Mesh& other);

/// Throws InputError for another extension, or a place that cannot be written.
void requireObjWritable(const std::filesystem::path& path);

/// Materials that are in no library yet go into one beside it.
void writeObj(const Mesh& mesh, const std::filesystem::path& path);

}  // namespace cevian
