#pragma once

#include <map>

#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// Faults in a mesh file that need not stop a job. A reader notes them as it goes, and each kind
/// is reported once.
class MinorFaults {
 public:
  /// A face of fewer than three corners, which the reader leaves out.
  void noteShortFace(const Location& where) { shortFaces_.add(where); }
  /// Returns the normal, or zero in place of one that is not finite, so that it is computed anew.
  template <class Locate>
  Vec3 checkNormal(Vec3 normal, const Locate& locate) {
    if (!isFinite(normal)) normals_.add(locate());
    return isFinite(normal) ? normal : Vec3{};
  }
  /// The same for a texture coordinate.
  template <class Locate>
  Vec2 checkUv(Vec2 uv, const Locate& locate) {
    if (!isFinite(uv)) uvs_.add(locate());
    return isFinite(uv) ? uv : Vec2{};
  }
  /// A vertex whose position or colour is not finite.
  void noteVertex(uint32_t vertex, const Location& where) { vertices_.emplace(vertex, where); }

  /// Tells the mesh of its faults, and makes the noted vertices finite. Throws InputError if a face
  /// uses one.
  void settle(Mesh& mesh) const;

 private:
  struct Tally {
    size_t count = 0;
    Location first;

    void add(const Location& where) {
      if (count++ == 0) first = where;
    }
  };

  Tally shortFaces_, normals_, uvs_;
  std::map<uint32_t, Location> vertices_;
};

}  // namespace cevian
