#pragma once

#include <gtest/gtest.h>
#include "renderer/assets/fields/surface_data.h"
#include "renderer/io/mesh/mesh_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {

inline std::string sample(const std::string& name) {
  return readBytes(projectPath("tests/data/meshes/" + name));
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

class MeshFormats : public testing::Test {
 protected:
  MeshFormats() {
    for (const char* name : {"tetra.mtl", "quadrants.png"}) folder.write(name, sample(name));
  }
  Mesh read(const std::string& name, const std::string& bytes) const {
    Mesh mesh = readMesh({folder.write(name, bytes)}, failOnWarning);
    warnOfColors(mesh, failOnWarning);
    return mesh;
  }
  std::string warnings(const std::string& name, const std::string& bytes) const {
    std::string all;
    const Warn warn = [&](const std::string& warning) { all += warning; };
    warnOfColors(readMesh({folder.write(name, bytes)}, warn), warn);
    return all;
  }
  std::string fault(const std::string& name, const std::string& bytes) const {
    return errorOf([&] { read(name, bytes); });
  }

  /// The file's own data, just inside the first four vertices.
  Table dataOf(const std::string& path, const FieldRequest& source = {}) const {
    Assets assets(failOnWarning);
    return InteriorField(std::make_shared<SurfaceData>(assets.model({path}), source, assets), {})
        .evaluate(Table::fromCells(3, {1e-7, 1e-7, 1e-7, 2 - 3e-7, 1e-7, 1e-7, 1e-7, 2 - 3e-7, 1e-7,
                                       1e-7, 1e-7, 2 - 3e-7}));
  }

  const std::vector<Vec3> corners = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}};
  const std::vector<uint32_t> indices = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
  const Table colors = Table::fromCells(3, {1, 0, 0, 0, 1, 0, 0, 0, 1, 0.50289, 0.50289, 0.50289});
  Scratch folder;
};

}  // namespace cevian
