#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "interp/geometry/solid/boundary.h"
#include "interp/math/batch.h"
#include "interp/math/table.h"
#include "interp/methods/interpolant.h"

namespace cevian {

struct Workload;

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
struct InsideMethod {
  RowKernel values;
  RowKernel gradients = nullptr;
  /// Points without an answer count as on the boundary within this distance, at unit size.
  double snap = kBoundarySnap;
  /// Where the method is defined, for the warning.
  std::string region = "the domain";
};

/// Makes a field from kernels that interpolate `vertexValues`, or without those give the weights.
std::unique_ptr<Interpolant> insideField(Boundary boundary, InsideMethod method,
                                         const MethodOptions& options, Table vertexValues = {});

/// Makes a field from kernels that get whole batches.
std::unique_ptr<Interpolant> kernelField(size_t dimension, size_t channels, RowKernel values,
                                         RowKernel gradients = nullptr);

/// What becomes of another field's values, point by point.
struct ValueMap {
  size_t channels;
  /// `given` has the other field's values. It is `out` itself if the channels are as many.
  std::function<void(std::span<const double> points, std::span<const double> given,
                     std::span<double> out)>
      values;
  /// Turns the other field's gradients into the result's. Without this, the result has none.
  std::function<void(std::span<const double> points, std::span<const double> given,
                     std::span<double> gradients)>
      gradients = nullptr;
};

/// A cache can narrow the result as it would the field itself.
std::unique_ptr<Interpolant> mappedField(std::unique_ptr<Interpolant> field, ValueMap map);

/// Makes a field that multiplies the weights by `vertexValues`.
std::unique_ptr<Interpolant> weightedField(std::unique_ptr<Interpolant> coordinates,
                                           const Table& vertexValues);

/// Makes coordinates for polygons without repeated points. It also gets the caller's number of each
/// vertex, for its messages.
using DistinctMaker =
    std::function<std::unique_ptr<Interpolant>(const PolygonSet&, std::span<const size_t>)>;

/// For methods that weigh corners and not edges, to which a repeated point must be one corner.
///
/// The first copy ends one edge and the last starts the next. They share the corner's weight by the
/// inverse squared distances to those edges, so that a jump in the data is met on both sides.
std::unique_ptr<Interpolant> mergingRepeats(const PolygonSet& domain, const DistinctMaker& make);

/// For a field in a mesh that is dear, stays in range, and is smooth away from the
/// surface. With a tolerance, a dense batch evaluates only some of its points, and takes the others
/// from polynomials. `cornerValues` has a row per face corner.
std::unique_ptr<Interpolant> sampledField(std::unique_ptr<Interpolant> field,
                                          const ClosedMesh& mesh, const Table& cornerValues,
                                          double tolerance);

/// Estimates how many points of a picture such a field evaluates.
double sampledPoints(const Workload& work);

struct VertexData {
  ClosedMesh mesh;
  Table values;  ///< A row per vertex.
};

/// For each corner, the first that has the same values and a vertex in the same group. The groups
/// are numbered below the number of vertices.
std::vector<uint32_t> firstAlikeCorners(const PolygonFaces& faces, std::span<const uint32_t> groups,
                                        const Table& cornerValues);

/// The same mesh, with a further vertex wherever the corners of one differ in their data.
VertexData splitAtSeams(const ClosedMesh& mesh, const Table& cornerValues);

/// For a method that gives the weight of all vertices at one position to the first of them: shares
/// it among them by their faces' inverse squared distances, so that each face keeps its own data.
InsideMethod sharedAlongSeams(const ClosedMesh& mesh, InsideMethod method);

}  // namespace cevian
