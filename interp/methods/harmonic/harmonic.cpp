#include "interp/methods/harmonic/harmonic.h"

#include <algorithm>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/family.h"
#include "interp/methods/seams.h"

namespace cevian {
namespace {

template <class Domain>
std::unique_ptr<Coordinates> coordinatesOf(const Domain& domain, const MethodOptions& options) {
  Boundary boundary(domain);
  Table identity(boundary.vertexCount, boundary.vertexCount);
  for (size_t i = 0; i < boundary.vertexCount; ++i) identity(i, i) = 1;
  return boundedCoordinates(std::move(boundary), {solveHarmonic(domain, identity, options)},
                            options);
}

template <class Domain>
std::unique_ptr<Interpolant> fieldOf(const Domain& domain, const Table& values,
                                     const MethodOptions& options) {
  return boundedField(Boundary(domain), values, {solveHarmonic(domain, values, options)}, options);
}

std::unique_ptr<Interpolant> meshField(const ClosedMesh& mesh, Table&& cornerValues,
                                       const MethodOptions& options) {
  const VertexData split = splitAtSeams(mesh, cornerValues);
  return fieldOf(split.mesh, split.values, options);
}

double seconds(const Workload& work) {
  if (work.dimension == 2) {
    const double unknowns = std::max(2 * work.elements, std::min(60 * work.elements, 6000.0));
    return secondsToSolve(unknowns, work.columns) + 1e-7 * unknowns * unknowns +
           work.points * unknowns * (1e-8 + 4e-10 * work.columns);
  }
  const double panels = std::max(work.elements, double(kLeastSurfacePanels));
  return secondsToSolve(panels, 2 * work.columns) +
         work.points * panels * (4e-8 + 1e-9 * work.columns);
}

}  // namespace

Family harmonicFamily() {
  return {"harmonic", seconds, coordinatesOf, coordinatesOf, fieldOf, meshField};
}

}  // namespace cevian
