// A drawing as layers of paint, and the two ways to make curves with data of it.
#pragma once

#include "interp/curves/curve_domain.h"
#include "renderer/core/color.h"
#include "renderer/io/curves/path.h"

namespace cevian {

/// A colour as browsers blend it: in sRGB, and not multiplied by its alpha.
struct CssColor {
  Color encoded;
  double alpha = 1;
};

/// The colour at each place of a drawing.
struct Ink {
  /// Stands for the alpha of an ink that varies, and is neither opaque nor clear.
  static constexpr double kSomeAlpha = 0.5;

  CssColor at(Vec2 place) const { return varying ? varying(place) : plain; }
  bool isOpaque() const { return plain.alpha == 1; }

  /// For an ink that varies, only its alpha counts: 1 if all is opaque, and 0 if all is clear.
  CssColor plain;
  std::function<CssColor(Vec2)> varying = {};
};

/// A shape or a group, in the drawing's units but with y up.
struct Layer {
  /// What of a layer counts when it is a mask. A clip path is an alpha mask of opaque shapes.
  enum class Mask { kAlpha, kLuminance };

  bool isEmpty() const { return paths.empty() && children.empty(); }

  std::vector<Path> paths = {};
  bool isEvenOdd = false;
  /// Paths without ink only count for the bounds of the groups around them.
  std::optional<Ink> ink = {};
  bool isFilled = true;  ///< Whether the ink is a shape's fill, and not its stroke.
  std::string name = {};
  int line = 0;

  std::vector<Layer> children = {};  ///< The lowest comes first.
  double opacity = 1;
  std::vector<Layer> masks = {};  ///< Each lets a share of this layer through.
  Mask asMask = Mask::kAlpha;
};

struct Drawing {
  Layer root;
  Box2 page;  ///< What a viewer shows. It is empty if the file gives no size.
  Location location;
  /// Whether it is meant for fillRegions(), as opposed to outlineShapes().
  bool isFilled = false;
};

/// The regions that a browser shows, with their linear colours as data. Throws DomainError.
CurveDomain fillRegions(const Drawing& drawing);

/// The ink of one of those regions if the page shows through it, and otherwise null.
const Ink* translucentInkOf(const CurveDomain::Part& region);

/// A shape's outlines after its fill rule and its clip paths. There is at least one.
struct OutlinedShape {
  const Layer* layer;
  std::vector<DataCurve> curves;
  bool areJoined;  ///< As for outlinesOf().
};

/// Returns the shapes that have an area, in painting order. Throws InputError.
std::vector<OutlinedShape> outlineShapes(const Drawing& drawing);

}  // namespace cevian
