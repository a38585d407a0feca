#include "interp/methods/summation/tree/tree_field.h"

namespace cevian {

class TreeField::Narrowed final : public Interpolant {
 public:
  Narrowed(const TreeField& whole, TreeCell cell) : whole_(whole), cell_(std::move(cell)) {}

  static std::unique_ptr<Interpolant> make(const TreeField& whole, const TreeCell& from,
                                           const Box3& box) {
    std::optional<TreeCell> cell = from.narrowedTo(box);
    return cell ? std::make_unique<Narrowed>(whole, std::move(*cell)) : nullptr;
  }

  size_t dimension() const override { return 3; }
  size_t channels() const override { return whole_.channels(); }
  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    return make(whole_, cell_, box);
  }
  size_t bytes() const override { return sizeof *this + cell_.bytes(); }
  size_t work() const override { return cell_.work(); }
  double detailIn(const Box3& box) const override { return cell_.detailIn(box); }
  void weightSums(std::span<const double> points, std::span<double> out) const override {
    cell_.evaluate(points, {}, out);
  }

 private:
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& /*footprint*/) const override {
    if (points.size() == 3) {
      prefetch(this, 1);
      const double weightSum = cell_.evaluate({points[0], points[1], points[2]}, out);
      return whole_.finish(points, {&weightSum, 1}, out);
    }
    std::vector<double> sums(points.size() / 3);
    cell_.evaluate(points, out, sums);
    whole_.finish(points, sums, out);
  }

  const TreeField& whole_;
  TreeCell cell_;
};

void TreeField::weightSums(std::span<const double> points, std::span<double> out) const {
  std::vector<double> unused(out.size() * channels());
  sum(points, unused, out);
}

void TreeField::computeValues(std::span<const double> points, std::span<double> out,
                              const Footprint& /*footprint*/) const {
  std::vector<double> sums(points.size() / 3);
  sum(points, out, sums);
  finish(points, sums, out);
}

std::unique_ptr<Interpolant> TreeField::narrowedTo(const Box3& box) const {
  return wholeCell_ ? Narrowed::make(*this, *wholeCell_, box) : nullptr;
}

}  // namespace cevian
