#pragma once

#include "interp/geometry/polygon_faces.h"

namespace cevian {

/// A triangle that a cut has made.
struct CutTriangle {
  static constexpr uint64_t kNoPlane = UINT64_MAX;

  IndexTriangle vertices;
  Vec3 normal;                ///< Of unit length, and outwards.
  uint64_t plane = kNoPlane;  ///< The two sides of a plane have the same number.
};

/// A closed part of a solid. Its triangles are anticlockwise from outside.
struct Piece {
  struct SkinTriangle {
    IndexTriangle vertices;
    uint32_t source;             ///< The solid's triangle on which it lies.
    std::array<Vec2, 3> places;  ///< For each corner, the weights of that one's second and third.
  };

  std::vector<Vec3> positions;
  std::vector<SkinTriangle> skin;
  std::vector<CutTriangle> cuts;
};

}  // namespace cevian
