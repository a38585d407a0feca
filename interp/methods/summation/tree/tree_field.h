#pragma once

#include "interp/methods/interpolant.h"
#include "interp/methods/summation/tree/tree_values.h"

namespace cevian {

/// A field whose sums may come from a tree, and which can then be narrowed to a cell.
class TreeField : public Interpolant {
 public:
  size_t dimension() const final { return 3; }
  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const final;
  size_t work() const final { return wholeCell_ ? wholeCell_->work() : 0; }
  double detailIn(const Box3& box) const final {
    return wholeCell_ ? wholeCell_->detailIn(box) : 0;
  }
  void weightSums(std::span<const double> points, std::span<double> out) const final;

 protected:
  void useTree(const MeshTree& mesh, double tolerance) { wholeCell_.emplace(mesh, tolerance); }

 private:
  class Narrowed;

  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const final;

  /// Gives the quotients over the whole surface, and their sums of weights.
  virtual void sum(std::span<const double> points, std::span<double> out,
                   std::span<double> sums) const = 0;
  /// Turns the quotients into the field's values.
  virtual void finish(std::span<const double> points, std::span<const double> weightSums,
                      std::span<double> out) const = 0;

  std::optional<TreeCell> wholeCell_;
};

}  // namespace cevian
