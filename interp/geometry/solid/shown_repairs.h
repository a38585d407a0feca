#pragma once

#include <string>

#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {

/// Caps of less than this share of a model's view close a detail, such as the foot of a scan, and
/// hardly change the inside.
inline constexpr double kLeastTellingShare = 0.05;
/// Labels, flaps and leaves are meant to have no inside. More than this share is likely the model's
/// body.
inline constexpr double kLeastTellingSheets = 0.25;

/// How far a solid looks unlike the faces that it was made from. Each number is a share of all that
/// one sees of both, from all sides. A repair that nobody can see, such as a cap against a
/// neighbour or a wall within the solid, does not count.
struct ShownRepairs {
  /// The shares are estimated from enough rays to tell them from `leastShare`. If both are surely
  /// less, they are 0.
  ShownRepairs(const ClosedMesh& solid, double leastShare);

  /// Tells the user of the shares that matter. It is empty if there are none.
  std::string warning() const;

  double caps = 0;     ///< The solid is closed where the faces are open.
  double leftOut = 0;  ///< Faces that enclose nothing, and so are no part of the solid.
};

/// A share with two significant digits, such as "0.35%".
std::string asPercentage(double share);

}  // namespace cevian
