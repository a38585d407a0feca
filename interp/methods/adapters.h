#pragma once

#include <memory>
#include <mutex>

#include "interp/geometry/solid/boundary.h"
#include "interp/math/batch.h"
#include "interp/methods/coordinates.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// At unit size, a point so near to the boundary counts as on it.
inline constexpr double kBoundarySnap = 0x1p-36;

/// What becomes of points where a method is not defined.
class OutsideRule {
 public:
  explicit OutsideRule(const MethodOptions& options, const std::string& region = "the domain");

  /// Whether such a point takes the nearest data on the boundary, and not NaN. It warns of the
  /// first.
  bool extends() const;

 private:
  bool extends_;
  decltype(MethodOptions::warn) warn_;
  std::string warning_;
  mutable std::once_flag hasWarned_;
};

/// A method that is defined only in the domain, or in its convex hull. The kernels run on the
/// calling thread. A row's first cell is NaN where they have no answer, as they may on the
/// boundary.
struct BoundedMethod {
  RowKernel values;
  RowKernel gradients = nullptr;
  /// Points without an answer count as on the boundary within this distance, at unit size.
  double snap = kBoundarySnap;
  /// Where the method is defined, for the warning.
  std::string region = "the domain";
};

/// Makes coordinates from kernels that give weights.
std::unique_ptr<Coordinates> boundedCoordinates(Boundary boundary, BoundedMethod method,
                                                const MethodOptions& options);
/// Makes a field from kernels that interpolate `vertexValues`.
std::unique_ptr<Interpolant> boundedField(Boundary boundary, Table vertexValues,
                                          BoundedMethod method, const MethodOptions& options);

/// Makes a field that multiplies the weights by `vertexValues`.
std::unique_ptr<Interpolant> weightedField(std::unique_ptr<Coordinates> coordinates,
                                           const Table& vertexValues);

}  // namespace cevian
