#pragma once

#include "renderer/mesh/mesh.h"

namespace cevian {

/// Picks the reader by the file's extension. The mesh has at least one face.
Mesh readMesh(const InputFile& file, const Warn& warn);

Mesh readObj(const InputFile& file, const Warn& warn);

/// Throws InputError for another extension, or a place that cannot be written.
void requireObjWritable(const std::filesystem::path& path);

void writeObj(const Mesh& mesh, const std::filesystem::path& path);

}  // namespace cevian
