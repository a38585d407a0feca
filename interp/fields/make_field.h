// This folder holds the ways to make a field, and what is built on top of any method, such as a
// field for each part.
#pragma once

#include <memory>

#include "interp/fields/layers.h"
#include "interp/methods/coordinates.h"
#include "interp/methods/interpolant.h"

namespace cevian {

class FieldCache;
struct TextureData;

// These check their arguments and hand over to the method that the options name. They throw
// DomainError or MethodError if that method does not suit the domain. The result keeps no reference
// to the arguments.

std::unique_ptr<Coordinates> makeCoordinates(const PolygonSet& domain,
                                             const MethodOptions& options = {});
std::unique_ptr<Coordinates> makeCoordinates(const ClosedMesh& domain,
                                             const MethodOptions& options = {});

/// `values` has a row per vertex.
std::unique_ptr<Interpolant> makeField(const PolygonSet& domain, const Table& values,
                                       const MethodOptions& options = {});
std::unique_ptr<Interpolant> makeField(const ClosedMesh& domain, const CornerData& data,
                                       const MethodOptions& options = {});

/// Carries the surface's colour inside, in three channels. Only mean value and harmonic fields
/// integrate a texture. The other methods warn, and interpolate the colours at the faces' corners.
std::unique_ptr<Interpolant> makeTextureField(const ClosedMesh& domain, const TextureData& data,
                                              const MethodOptions& options = {});

/// How to make a field in a mesh, so that layers and a cache can be put on it. It refers to the
/// domain and the data.
struct FieldRecipe {
  static FieldRecipe ofValues(const ClosedMesh& domain, const CornerData& data);
  static FieldRecipe ofTexture(const ClosedMesh& domain, const TextureData& data);

  /// It has a cache if the options have one, and a tolerance that one can serve.
  std::unique_ptr<Interpolant> make(const MethodOptions& options) const;
  /// The plain field with its layers. Any cache is left to plainField.
  std::unique_ptr<Interpolant> makeLayered(const MethodOptions& options) const;
  /// It has a cache in any case, which may be for rays: see FieldCache.
  std::unique_ptr<FieldCache> makeCached(const MethodOptions& options,
                                         const std::optional<Box3>& reachOfRays = {}) const;

  const ClosedMesh& domain;
  /// Makes the plain field. It adds rows to `extremes` if the corners do not span its range.
  std::function<std::unique_ptr<Interpolant>(const MethodOptions&, Table& extremes)> plainField;
  /// The field at the corners of the given faces.
  std::function<CornerData()> corners;
  std::vector<LayerStop> layers = {};
};

}  // namespace cevian
