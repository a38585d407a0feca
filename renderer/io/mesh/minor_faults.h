#pragma once

#include <map>

#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// Faults in a mesh file that need not stop a job. A reader notes them as it goes, and each kind
/// is reported once.
class MinorFaults {
 public:
  /// `here` tells where the reader is.
  explicit MinorFaults(std::function<Location()> here) : here_(std::move(here)) {}

  /// A face of fewer than three corners, which the reader leaves out.
  void noteShortFace() { note(shortFaces_); }
  /// Returns the normal, or zero in place of one that is not finite, so that it is computed anew.
  Vec3 checkNormal(Vec3 normal) { return finiteOrZero(normal, normals_); }
  /// The same for a texture coordinate.
  Vec2 checkUv(Vec2 uv) { return finiteOrZero(uv, uvs_); }
  /// A vertex whose position or colour is not finite.
  void noteVertex(uint32_t vertex) { vertices_.emplace(vertex, here_()); }

  /// Tells the mesh of its faults, and makes the noted vertices finite. Throws InputError if a face
  /// uses one.
  void settle(Mesh& mesh) const;

 private:
  struct Tally {
    size_t count = 0;
    Location first;
  };

  void note(Tally& tally) {
    if (tally.count++ == 0) tally.first = here_();
  }
  template <class Vector>
  Vector finiteOrZero(Vector vector, Tally& tally) {
    if (!isFinite(vector)) note(tally);
    return isFinite(vector) ? vector : Vector{};
  }

  std::function<Location()> here_;
  Tally shortFaces_, normals_, uvs_;
  std::map<uint32_t, Location> vertices_;
};

}  // namespace cevian
