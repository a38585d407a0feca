// This folder holds the ways to make a field, and what is built on top of any method, such as a
// field for each part.
#pragma once

#include <memory>

#include "interp/fields/layers.h"
#include "interp/methods/interpolant.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {

class FieldCache;

/// What a mesh's faces carry: values, or else a texture, which gives three channels.
struct FieldData {
  CornerData corners = {};
  /// Only mean value and harmonic fields integrate a texture. The other methods warn, and
  /// interpolate the colours at the faces' corners.
  TextureData texture = {};
  /// Whether the texture's uv are carried inside and looked up there, in place of its colours. That
  /// needs one texture on all faces, and leaves out the tints.
  bool isByUv = false;

  bool isTextured() const { return !texture.textures.empty(); }
};

/// What becomes of the data on their way inside.
struct Layering {
  std::vector<LayerStop> stops = {};
  /// If set, it turns the data into colours before the stops blend with them.
  std::function<Vec3(std::span<const double>)> palette = nullptr;
  /// These parts have other stops.
  std::vector<PartLayers> ofParts = {};

  /// Those of all parts.
  std::vector<LayerStop> allStops() const;
  /// Whether it gives colours that change too quickly for a cache.
  bool isDetailed() const;
};

// These check their arguments and hand over to the method that the options name. They throw
// DomainError or MethodError if that method does not suit the domain. The result keeps no reference
// to the arguments.

std::unique_ptr<Interpolant> makeCoordinates(const PolygonSet& domain,
                                             const MethodOptions& options = {});
std::unique_ptr<Interpolant> makeCoordinates(const ClosedMesh& domain,
                                             const MethodOptions& options = {});

/// `values` has a row per vertex.
std::unique_ptr<Interpolant> makeField(const PolygonSet& domain, const Table& values,
                                       const MethodOptions& options = {});
/// It has a cache if the options have one, and a tolerance that one can serve.
std::unique_ptr<Interpolant> makeField(const ClosedMesh& domain, const FieldData& data,
                                       const MethodOptions& options = {},
                                       const Layering& layering = {});

/// The same with a cache in any case, which may be for rays: see FieldCache.
std::unique_ptr<FieldCache> makeCache(const ClosedMesh& domain, const FieldData& data,
                                      const MethodOptions& options, const Layering& layering,
                                      const std::optional<Box3>& reachOfRays = {});

/// Makes the interpolant of some of a solid's shells. It may be called on many threads.
using ShellMaker =
    std::function<std::unique_ptr<Interpolant>(const ClosedMesh&, const MethodOptions&)>;

/// Gives each of the first `partCount` parts an interpolant of its own, if the solid's shells are
/// separate. A point that none of them holds takes the nearest. Otherwise `make` gets the whole
/// solid.
std::unique_ptr<Interpolant> fieldByParts(const ClosedMesh& mesh, size_t partCount,
                                          const MethodOptions& options, const ShellMaker& make);

/// `make` gets shells that do not overlap. The face of its DomainError gets the caller's number.
///
/// Just outside a shell its sum of mean value weights is very negative, so where shells overlap,
/// the sum over all of them passes through zero. Each group of shells therefore gets its own
/// interpolant, and they are blended by the sizes of their sums. That keeps the data on every
/// surface, and linear precision.
std::unique_ptr<Interpolant> fieldByGroups(const ClosedMesh& mesh, const MethodOptions& options,
                                           const ShellMaker& make);

}  // namespace cevian
