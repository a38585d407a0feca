// Maximum entropy coordinates: prepares domains for the kernel.
#include <algorithm>
#include <cmath>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"
#include "interp/methods/max_entropy/quick_weights.h"

namespace cevian {
namespace {

/// This guards the tolerance. Newton's method stops once the weights reproduce the point to this
/// share of the tolerance, over the shortest edge.
constexpr double kShareOfResidual = 0.1;

void addPiece(std::span<const Vec3> corners, Vec3 normal, EntropyProblem::Face& face) {
  if (normal == Vec3{}) return;
  EntropyProblem::Polygon piece = {normal, {}};
  for (size_t i = 0; i < corners.size(); ++i) {
    const Vec3 edge = corners[(i + 1) % corners.size()] - corners[i];
    if (edge != Vec3{})
      piece.sides.push_back({corners[i], normalized(cross(edge, normal)), length(edge)});
  }
  face.pieces.push_back(std::move(piece));
}

/// At a distance, ρ is about a piece's perimeter times that distance.
double typicalRho(const EntropyProblem& problem) {
  Vec3 center;
  for (const Vec3& node : problem.nodes) center += node / double(problem.nodes.size());
  double radius = 0, perimeter = 0;
  for (const Vec3& node : problem.nodes)
    radius += length(node - center) / double(problem.nodes.size());
  for (const EntropyProblem::Face& face : problem.faces) {
    const double share = 1 / double(face.pieces.size() * face.pieces.size() * problem.faces.size());
    for (const EntropyProblem::Polygon& piece : face.pieces) {
      for (const EntropyProblem::Side& side : piece.sides) perimeter += side.length * share;
    }
  }
  return 0.4 * radius * perimeter;
}

InsideMethod methodFor(EntropyProblem given, double tolerance) {
  const auto problem = std::make_shared<const EntropyProblem>(std::move(given));
  InsideMethod method = {
      [problem](auto points, auto out) { maxEntropyWeights(*problem, points, out); }};
  if (problem->prior == Prior::kFaceAreas && tolerance >= QuickEntropy::kLeastTolerance) {
    method.values = [quick = std::make_shared<const QuickEntropy>(problem, tolerance)](
                        auto points, auto out) { quick->weigh(points, out); };
  }
  method.gradients = [problem](auto points, auto out) {
    maxEntropyGradients(*problem, points, out);
  };
  method.region = "the convex hull";
  return method;
}

template <Prior kPrior>
std::unique_ptr<Interpolant> inPolygons(const PolygonSet& domain, const MethodOptions& options) {
  const auto make = [&](const PolygonSet& polygons, std::span<const size_t> /*numbers*/) {
    return insideField(Boundary(polygons),
                       methodFor({polygons, kPrior, options}, options.tolerance), options);
  };
  return mergingRepeats(domain, make);
}

template <Prior kPrior>
std::unique_ptr<Interpolant> inMesh(const ClosedMesh& domain, const MethodOptions& options) {
  return insideField(
      Boundary(domain),
      sharedAlongSeams(domain, methodFor({domain, kPrior, options}, options.tolerance)), options);
}

template <Prior kPrior>
std::unique_ptr<Interpolant> fieldInMesh(const ClosedMesh& domain, Table&& cornerValues,
                                         const MethodOptions& options) {
  const VertexData split = splitAtSeams(domain, cornerValues);
  auto field = weightedField(inMesh<kPrior>(split.mesh, options), split.values);
  return sampledField(std::move(field), domain, cornerValues, options.tolerance);
}

double entropySeconds(const Workload& work) {
  const bool isQuick = work.dimension == 3 && work.tolerance >= QuickEntropy::kLeastTolerance;
  return (isQuick ? 1e-8 : 4e-8) * work.elements * sampledPoints(work);
}

template <Prior kPrior>
Family familyWith(std::string_view name) {
  return {name, entropySeconds, inPolygons<kPrior>, inMesh<kPrior>, nullptr, fieldInMesh<kPrior>};
}

}  // namespace

EntropyProblem::EntropyProblem(const PolygonSet& domain, Prior kind, const MethodOptions& options)
    : dimension(2),
      vertexCount(domain.vertexCount()),
      scale(domain.bounds().unitScale()),
      prior(kind) {
  const Outline outline(domain);
  for (const Vec2 vertex : outline.vertices) {
    vertices.push_back(nodes.size());
    nodes.push_back({vertex.x, vertex.y, 0});
  }
  edges = outline.edges;
  double shortest = 1;
  for (const auto& [from, to] : edges)
    shortest = std::min(shortest, length(nodes[to] - nodes[from]));
  finish(domain.bounds().diagonal(), shortest, options);
}

EntropyProblem::EntropyProblem(const ClosedMesh& domain, Prior kind, const MethodOptions& options)
    : dimension(3),
      vertexCount(domain.positions().size()),
      scale(domain.bounds().unitScale()),
      prior(kind) {
  const PolygonFaces& all = domain.faces();
  const std::vector<uint32_t> welded = weldVertices(domain.positions());
  std::vector<uint32_t> nodeOf(vertexCount, UINT32_MAX);
  double shortest = 1;
  for (size_t f = 0; f < all.faceCount(); ++f) {
    Face face;
    std::vector<Vec3> corners;
    for (const uint32_t given : all.verticesOf(f)) {
      const uint32_t vertex = welded[given];
      corners.push_back(domain.positions()[vertex] * scale);
      if (nodeOf[vertex] == UINT32_MAX) {
        nodeOf[vertex] = nodes.size();
        nodes.push_back(corners.back());
        vertices.push_back(vertex);
      }
      if (std::ranges::count(face.nodes, nodeOf[vertex]) == 0) face.nodes.push_back(nodeOf[vertex]);
    }
    if (all.isFlatAndConvex(f, domain.positions())) {
      addPiece(corners, all.normal(f), face);
    } else {
      for (size_t t = all.firstTriangle(f); t < all.firstTriangle(f + 1); ++t) {
        std::array<Vec3, 3> p = domain.outwardPositions(t);
        for (Vec3& corner : p) corner = corner * scale;
        addPiece(p, normalized(scaledNormal(p)), face);
      }
    }
    for (const Polygon& piece : face.pieces) {
      for (const Side& side : piece.sides) shortest = std::min(shortest, side.length);
    }
    if (!face.pieces.empty()) faces.push_back(std::move(face));
  }
  rhoUnit = typicalRho(*this);
  finish(domain.bounds().diagonal(), shortest, options);
}

void EntropyProblem::finish(double diagonal, double shortestEdge, const MethodOptions& options) {
  beta = options.beta.value_or(8 / (diagonal * diagonal)) / (scale * scale);
  if (!(beta >= 0 && std::isfinite(beta))) throw std::invalid_argument("beta must not be negative");
  // Moving a point by a fraction of an edge changes its weights by about that fraction.
  residual = std::max(kShareOfResidual * options.tolerance * shortestEdge, 0x1p-46);
}

std::vector<Family> maxEntropyFamilies() {
  using enum Prior;
  std::vector<Family> families = {
      {"max_entropy", entropySeconds, inPolygons<kEdgeDistances>, inMesh<kFaceAreas>, nullptr,
       fieldInMesh<kFaceAreas>},
      {"max_entropy_2", entropySeconds, inPolygons<kEdgeAngles>, nullptr},
      familyWith<kUniform>("max_entropy_uniform"),
      familyWith<kGaussian>("max_entropy_gaussian")};
  for (Family& family : families) family.reach = Family::Reach::kConvexHull;
  return families;
}

}  // namespace cevian
