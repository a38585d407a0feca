// This folder holds the cache, which makes a field in a mesh cheap at single points and along rays.
#pragma once

#include <optional>

#include "interp/fields/cache/cell_fitter.h"
#include "interp/fields/cache/cell_tree.h"

namespace cevian {

/// The polynomials are in single precision, which cannot serve a tighter tolerance.
inline constexpr double kLeastCacheTolerance = 1e-5;

/// The options for the field under a cache, which leave room for the cache's own error.
MethodOptions optionsUnderCache(MethodOptions options);

/// A field in a fixed subdivision of space, whose cells are filled on first use. A cell has a
/// polynomial for the values where that meets the tolerance, and otherwise the field narrowed to
/// it: a polynomial for what is far, and a list of what is near.
///
/// A point's value depends on the point alone: not on the batch, the thread, the budget or what was
/// asked before. A single point stays on the calling thread. Gradients are not cached.
class FieldCache final : public Interpolant {
 public:
  /// `field` was made with optionsUnderCache(). The cells cover a cube of twice the solid's size.
  /// A cache for rays covers their reach too, and has a polynomial in every cell.
  FieldCache(std::shared_ptr<const Interpolant> field, const CachedData& data,
             const MethodOptions& options, const std::optional<Box3>& reachOfRays);

  size_t dimension() const override { return 3; }
  size_t channels() const override { return fitter_.scale().channels(); }
  bool hasGradients() const override { return field_->hasGradients(); }
  size_t bytes() const override { return tree_.bytes(); }

  /// For those who walk the cells themselves, to whatever depth they need.
  CellTree& tree() const { return tree_; }
  const CellFitter& fitter() const { return fitter_; }

 private:
  std::unique_ptr<Cell> fill(const Cell* parent, int octant) const;
  void evaluateAt(std::span<const double> point, std::span<double> out) const;
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override;
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    field_->gradients(points, out);
  }

  std::shared_ptr<const Interpolant> field_;
  CellFitter fitter_;
  Vec3 center_;
  double rootHalf_;
  int rootLevel_ = -1;
  bool isForRays_;
  mutable CellTree tree_;
};

}  // namespace cevian
