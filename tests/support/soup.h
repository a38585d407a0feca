#pragma once

#include <functional>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// A mesh under construction, whose faces each have their own vertices and one plain colour.
struct Soup {
  std::vector<std::vector<Vec3>> faces;
  /// The colours of the first faces. The others are black.
  std::vector<Vec3> colors = {};

  Soup& add(const ClosedMesh& mesh, double scale = 1, Vec3 shift = {});
  Soup& add(const Soup& other);
  /// A cube from `low`, with the bottom (the least z) and the top first.
  Soup& addCube(Vec3 low = {}, double side = 1);
  /// A box with its faces in the same order.
  Soup& addBox(Vec3 low, Vec3 high);
  /// Gives the colour to the faces that have none yet.
  Soup& paint(Vec3 color);
  /// Reverses every `step`th face from `first` on.
  Soup& turn(size_t first, size_t step);
  Soup& move(const std::function<Vec3(Vec3)>& map);
  Soup& erase(size_t first, size_t count = 1);

  ClosedMesh solid(const SolidOptions& options = {}) const;
  /// The colours, for each vertex of solid().
  CornerData data() const;
  /// An OBJ file with linear vertex colours.
  std::string obj() const;
};

double volumeOf(const ClosedMesh& mesh);

}  // namespace cevian
