// This folder holds maximum entropy coordinates.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/method.h"

namespace cevian {

/// Speed only. Newton's steps are damped by this times the residual at first. The damping shrinks
/// by the second number after a good step, and grows by the third after a bad one.
inline constexpr double kFirstCaution = 0.01, kCautionIfBetter = 0.5, kCautionIfWorse = 8;

enum class Prior { kUniform, kGaussian, kEdgeDistances, kEdgeAngles, kFaceAreas };

/// A domain at unit size, with all that its prior needs (Hormann and Sukumar 2008).
struct EntropyProblem {
  EntropyProblem(const PolygonSet& domain, Prior kind, const MethodOptions& options);
  EntropyProblem(const ClosedMesh& domain, Prior kind, const MethodOptions& options);

  /// An edge of a flat, convex polygon.
  struct Side {
    Vec3 start, outward;
    double length;
  };
  struct Polygon {
    Vec3 normal;
    std::vector<Side> sides;
  };
  /// A face that is concave or bent consists of its triangles.
  struct Face {
    std::vector<Polygon> pieces;
    std::vector<uint32_t> nodes;
  };

  size_t dimension, vertexCount;
  double scale;
  /// The positions that take part, and the caller's vertex for each.
  std::vector<Vec3> nodes;
  std::vector<uint32_t> vertices;

  Prior prior;
  double beta = 0;

  std::vector<Outline::Edge> edges;
  std::vector<Face> faces;
  /// A face's ρ is an area, so the paper's prior depends on the unit of length unless all vertices
  /// have equally many faces. This unit is a typical ρ inside, which favours no number of faces.
  double rhoUnit = 1;

  /// Newton's method stops when linear precision holds to this distance.
  double residual = 0;

 private:
  void finish(double diagonal, double shortestEdge, const MethodOptions& options);
};

// These run on the calling thread. A row is NaN outside the convex hull.

/// Returns the steps of Newton's method, summed over the points.
size_t maxEntropyWeights(const EntropyProblem& problem, std::span<const double> points,
                         std::span<double> out);
/// The gradients are NaN where the weights are, and also on the boundary.
void maxEntropyGradients(const EntropyProblem& problem, std::span<const double> points,
                         std::span<double> out);

}  // namespace cevian
