#include "renderer/io/mesh/minor_faults.h"

#include <fmt/format.h>

#include "interp/math/box.h"

namespace cevian {

void MinorFaults::settle(Mesh& mesh) const {
  const auto report = [&](const Tally& tally, const std::string& fault,
                          bool changesColors = false) {
    if (tally.count > 0)
      (changesColors ? mesh.colorFaults : mesh.harmlessFaults)
          .push_back(tally.first.describe(
              fault + (tally.count > 1 ? fmt::format(" ({} in all)", tally.count) : "")));
  };
  if (!vertices_.empty()) {
    Box3 bounds;
    for (const uint32_t vertex : mesh.cornerVertices) {
      if (const auto noted = vertices_.find(vertex); noted != vertices_.end())
        throw InputError(noted->second,
                         fmt::format("vertex {} holds a number that is not finite", vertex + 1));
      bounds.extend(mesh.positions[vertex]);
    }
    // They keep their numbers, on which tables of values and weights rely.
    for (const auto& [vertex, where] : vertices_) {
      mesh.positions[vertex] = bounds.center();
      if (vertex < mesh.colors.size()) mesh.colors[vertex] = {};
    }
    report({vertices_.size(), vertices_.begin()->second},
           "a vertex is not finite, but no face uses it");
  }
  report(shortFaces_, "a face with fewer than three corners is left out");
  report(normals_, "a normal is not finite, and is computed from the faces instead");
  report(uvs_, "a texture coordinate is not finite, and counts as 0", true);
}

}  // namespace cevian
