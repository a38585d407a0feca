#pragma once

#include <atomic>
#include <memory>
#include <span>
#include <vector>

#include "interp/math/quadrature.h"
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
  ~Patch() { delete[] halves.load(); }

  Vec2 center;
  double radius = 0, area = 0;
  /// The largest of any channel; see Projection.
  float typical = 0, worst = 0, bendError = 0;
  mutable std::atomic<Patch*> halves = nullptr;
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

/// A soup with a piece for each triangle.
struct TexturedSoup {
  const TriangleSoup& soup;
  const std::vector<TrianglePart>& pieces;
  const TexturedSurface& texture;
  double tolerance;
};

/// The pieces, halved again and again where points come close to them. Any thread grows it, and a
/// patch is the same whoever makes it.
class PatchTree {
 public:
  explicit PatchTree(const TexturedSoup& surface)
      : surface_(surface), roots_(surface.pieces.size()) {}
  ~PatchTree();

  const RootPatch& root(size_t piece) {
    const RootPatch* known = roots_[piece].load(std::memory_order_acquire);
    return known != nullptr ? *known : makeRoot(piece);
  }

  /// Returns an array of the patch's two halves, which are made on first use.
  const Patch* halves(size_t piece, const Patch& patch) {
    const Patch* known = patch.halves.load(std::memory_order_acquire);
    return known != nullptr ? known : makeHalves(piece, patch);
  }

  size_t size() const { return size_; }

 private:
  const RootPatch& makeRoot(size_t piece);
  const Patch* makeHalves(size_t piece, const Patch& patch);
  void fill(Patch& patch, size_t piece);

  TexturedSoup surface_;
  std::vector<std::atomic<RootPatch*>> roots_;
  std::atomic<size_t> size_ = 0;
};

/// SurfaceDetail::addTriangles for textured pieces, on the calling thread.
void addPatches(const TexturedSoup& surface, PatchTree& tree, std::span<const uint32_t> pieces,
                Vec3 point, double threshold, std::span<double> sums);

}  // namespace cevian
