// This folder holds the ways to make a field, and what is built on top of any method, such as a
// field for each part.
#pragma once

#include <memory>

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

/// Carries the surface's colour inside, in three channels. Only mean value coordinates integrate a
/// texture. The other methods warn, and interpolate the colours at the faces' corners.
std::unique_ptr<Interpolant> makeTextureField(const ClosedMesh& domain, const TextureData& data,
                                              const MethodOptions& options = {});

// The two above give these if the options have a cache, and a tolerance that one can serve. These
// always have one, whose cells cover `reach` too.

std::unique_ptr<FieldCache> makeCachedField(const ClosedMesh& domain, const CornerData& data,
                                            const MethodOptions& options, const Box3& reach = {});
std::unique_ptr<FieldCache> makeCachedField(const ClosedMesh& domain, const TextureData& data,
                                            const MethodOptions& options, const Box3& reach = {});

}  // namespace cevian
