// This folder holds patterns, which fill a part with the detail of a picture: the photograph of a
// cross-section, or a swatch of a material. Nothing is stored by the voxel.
#pragma once

#include <optional>

#include "interp/methods/interpolant.h"
#include "interp/methods/summation/texture/texels.h"

namespace cevian {

class InsideTest;
class TriangleSearch;

enum class PatternKind {
  kScatter,  ///< A section's layers by depth, filled with patches of its own detail.
  kSweep,    ///< A section that was taken across the axis, carried along it.
  kRevolve,  ///< A section with the axis running up it, turned about that.
  kSwatch,   ///< A material that is alike all through, with any grain along the axis.
};

struct PatternOptions {
  PatternKind kind = PatternKind::kScatter;
  std::optional<Vec3> axis = {};  ///< By default, each part's longest direction.
  /// A swatch's width, in the mesh's units or as a share of its diagonal.
  double width = 0.2;
  bool isShare = true;
};

/// What a pattern is fitted to. The result refers to the surface and the test.
struct PartShape {
  const TriangleSearch& surface;
  const InsideTest& inside;
  double greatestDepth, meshDiagonal;
};

/// A pattern within one part. It is thread-safe.
class FittedPattern {
 public:
  virtual ~FittedPattern() = default;

  /// Any depth from here on gives the same colour as any other.
  virtual double deepestNeeded() const = 0;
  /// Writes linear colours for points at these depths. Each depends on its own point alone.
  virtual void paint(std::span<const double> points, std::span<const double> depths,
                     const Footprint& footprint, std::span<double> colors) const = 0;
};

class Pattern {
 public:
  virtual ~Pattern() = default;

  /// The result refers to this.
  virtual std::unique_ptr<FittedPattern> fittedTo(const PartShape& part) const = 0;
};

/// A section's outline is where the first channel of `alpha` ends. If that has no texels or is
/// opaque, it is where a plain background begins. Throws std::invalid_argument if there is none, or
/// the picture or an option is of no use.
std::shared_ptr<const Pattern> makePattern(const Texels& colors, const Texels& alpha,
                                           const PatternOptions& options);

}  // namespace cevian
