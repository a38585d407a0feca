// This folder holds the interface of a coordinate family, their list, and what several share. Each
// family has a folder below.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "interp/methods/interpolant.h"

namespace cevian {

struct TexturedSurface;

struct Workload {
  size_t dimension;
  double elements;  ///< Edges or triangles.
  double columns;   ///< Of the result.
  double points, tolerance;
  bool isField = false;  ///< And not all weights.
  bool isDense = false;  ///< Whether the points are those of a picture.
  double parts = 1;      ///< Of the solid to which these elements belong.
};

/// What a coordinate family provides; registry.cpp lists the families. Arguments arrive checked.
struct Family {
  std::string_view name;
  /// Estimates the time on one core. It is null for a family that is never refused for its cost.
  double (*seconds)(const Workload&);
  std::unique_ptr<Interpolant> (*polygonCoordinates)(const PolygonSet&, const MethodOptions&);
  /// Null for a family of the plane only.
  std::unique_ptr<Interpolant> (*meshCoordinates)(const ClosedMesh&, const MethodOptions&);

  // Without these, a field multiplies the weights by the data.
  std::unique_ptr<Interpolant> (*polygonField)(const PolygonSet&, const Table& vertexValues,
                                               const MethodOptions&) = nullptr;
  /// `cornerValues` has a row per face corner.
  std::unique_ptr<Interpolant> (*meshField)(const ClosedMesh&, Table&& cornerValues,
                                            const MethodOptions&) = nullptr;
  /// Without this, a field takes a texture's colours at the corners.
  std::unique_ptr<Interpolant> (*textureField)(TexturedSurface&&, const MethodOptions&) = nullptr;

  /// Where the family is defined. One that reaches everywhere is also continuous across the
  /// boundary.
  enum class Reach { kDomain, kConvexHull, kEverywhere };
  Reach reach = Reach::kDomain;
  /// Whether a tighter tolerance costs little. Others pay dearly for one, or cannot meet it.
  bool hasCheapTolerance = false;
  /// Whether its weights are the mean value ones, which the refiner and the shader compute.
  bool hasMeanValueWeights = false;
  /// Whether its fields are limited, inside each part, to the range of that part's data.
  bool isBounded = false;
};

Family meanValueFamily();
Family boundedMeanValueFamily();
Family wachspressFamily();
Family discreteHarmonicFamily();
Family positiveMeanValueFamily();
Family harmonicFamily();
std::vector<Family> maxEntropyFamilies();

/// Throws CostError if `seconds` for the options' method exceed their limit.
void requireAffordable(double seconds, const std::string& work, const MethodOptions& options);
/// Throws MethodError for a name that is not known.
const Family& findFamily(std::string_view name);

}  // namespace cevian
