#include "interp/methods/harmonic/harmonic.h"

#include <algorithm>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"

namespace cevian {
namespace {

std::unique_ptr<Interpolant> polygonWeights(const PolygonSet& domain,
                                            const MethodOptions& options) {
  Boundary boundary(domain);
  Table identity(boundary.vertexCount, boundary.vertexCount);
  for (size_t i = 0; i < boundary.vertexCount; ++i) identity(i, i) = 1;
  return insideField(std::move(boundary), {solveHarmonic(domain, identity, options)}, options);
}

std::unique_ptr<Interpolant> harmonicPolygonField(const PolygonSet& domain, const Table& values,
                                                  const MethodOptions& options) {
  return insideField(Boundary(domain), {solveHarmonic(domain, values, options)}, options, values);
}

/// Estimates the time that one core takes to solve a dense system.
double secondsToSolve(double unknowns, double columns) {
  return 1.5e-10 * unknowns * unknowns * (unknowns + 3 * columns);
}

double secondsByTree(const Workload& work) {
  // Most fields need about a quarter of the work that they may do.
  const double products = effortOfField(work.elements, work.parts).work / 4;
  return (products * 2e-6 + work.points * 2e-6) * (1 + work.columns / 4);
}

double secondsByWeights(const Workload& work) {
  const double vertices = work.isField ? work.elements / 2 : work.columns;
  const double nodes = std::max(work.elements / 2, double(kLeastNodesOfWeights));
  return secondsToSolve(nodes, vertices) + work.points * nodes * (6e-8 + 3e-10 * vertices);
}

/// The tree is the more accurate, so a field leaves it only if it has very many channels.
bool goesByWeights(Workload work) {
  constexpr double kMostTreeChannels = 32;
  // The choice rests on the set-up alone, so that no value depends on the size of the job.
  work.points = 0;
  work.parts = 1;
  return !work.isField ||
         (work.columns > kMostTreeChannels && secondsByWeights(work) < secondsByTree(work));
}

std::unique_ptr<Interpolant> meshField(const ClosedMesh& mesh, Table&& cornerValues,
                                       const MethodOptions& options) {
  if (!goesByWeights({.dimension = 3,
                      .elements = double(mesh.triangles().size()),
                      .columns = double(cornerValues.columns()),
                      .points = 0,
                      .tolerance = options.tolerance,
                      .isField = true}))
    return harmonicField(mesh, std::move(cornerValues), options);
  const VertexData split = splitAtSeams(mesh, cornerValues);
  return weightedField(harmonicWeights(split.mesh, options), split.values);
}

double harmonicSeconds(const Workload& work) {
  if (work.dimension == 2) {
    const double unknowns = std::max(2 * work.elements, std::min(60 * work.elements, 6000.0));
    return secondsToSolve(unknowns, work.columns) + 1e-7 * unknowns * unknowns +
           work.points * unknowns * (1e-8 + 4e-10 * work.columns);
  }
  return goesByWeights(work) ? secondsByWeights(work) : secondsByTree(work);
}

}  // namespace

Family harmonicFamily() {
  return {"harmonic",           harmonicSeconds, polygonWeights,      harmonicWeights,
          harmonicPolygonField, meshField,       harmonicTextureField};
}

}  // namespace cevian
