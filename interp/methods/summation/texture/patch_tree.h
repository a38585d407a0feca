#pragma once

#include <span>
#include <vector>

#include "interp/math/quadrature.h"
#include "interp/methods/summation/texture/halving.h"
#include "interp/methods/summation/texture/pieces.h"

namespace cevian {

/// A texture on a triangle: linear between the colours at the corners, plus a residual.
struct Projection {
  std::array<Vec3, 3> cornerColors;
  /// For each channel, the residual's nearest polynomial of degree 4, at the points of
  /// kTriangleRule and times their weights. Summed with any such polynomial, these give its mean
  /// product with the residual itself.
  std::array<std::array<float, kRulePoints>, 3> residuals;
  /// The residual's root mean square and its largest size, by channel.
  Vec3 typical, worst;
  double bendError = 0;  ///< What the bend of its uv costs, in any channel.
};

/// A bend of up to so many texels is made up for within each cell.
inline constexpr double kMostMendedBend = 0.25;

/// The integrals are exact, but for a bend, and for shortcuts on a piece with so many texels that
/// they stay within `tolerance`.
Projection project(const TexturePiece& piece, double tolerance);
/// What its bend costs a piece's projection, as a share of the contrast within it.
double errorOfBend(const TexturePiece& piece);
/// In scaled colours, and at a cost that has a limit however often the texture repeats.
Projection projectionOn(const TexturedSurface& surface, const TrianglePart& part, double tolerance);

/// A part of a piece, in the piece's plane. Colours are scaled to between -1/2 and 1/2.
struct Patch {
  Vec2 center;
  double radius = 0, area = 0;
  /// The largest of any channel; see Projection.
  float typical = 0, worst = 0, bendError = 0;
  OnFirstUse<std::array<Patch, 2>> halves;
  std::array<Vec2, 3> corners;
  /// The colours at the points of kTriangleRule, times the rule's weights.
  std::array<std::array<float, kRulePoints>, 3> colors;
  std::array<Vec3, 3> cornerColors;
  std::array<Vec2, 3> within;  ///< As in TrianglePart.
};

/// A whole piece, whose first corner is the origin of the frame.
struct RootPatch {
  Frame frame;
  Patch patch;
};

/// Speed only. The most patches that are kept take about 100 MB.
using PatchForest = Forest<RootPatch, 1 << 18>;

/// A soup with a piece for each triangle, and the pieces' patches, which are made on first use.
struct TexturedSoup {
  const RootPatch& root(size_t piece) const {
    return patches.roots[piece].get([this, piece](RootPatch& made) { fillRoot(made, piece); });
  }
  const std::array<Patch, 2>& halves(size_t piece, const Patch& patch) const {
    return patch.halves.get([&](std::array<Patch, 2>& made) { fillHalves(made, piece, patch); });
  }

  const TriangleSoup& soup;
  const std::vector<TrianglePart>& pieces;
  const TexturedSurface& texture;
  double tolerance;
  PatchForest::Trees& patches;

 private:
  void fillRoot(RootPatch& root, size_t piece) const;
  void fillHalves(std::array<Patch, 2>& halves, size_t piece, const Patch& patch) const;
  void fill(Patch& patch, size_t piece) const;
};

/// SurfaceDetail::addTriangles for textured pieces, on the calling thread.
void addPatches(const TexturedSoup& surface, std::span<const uint32_t> pieces, Vec3 point,
                double threshold, std::span<double> sums);

}  // namespace cevian
