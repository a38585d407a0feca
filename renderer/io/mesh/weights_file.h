#pragma once

#include "interp/math/table.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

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
