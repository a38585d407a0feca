#include "interp/methods/summation/texture/texture_field.h"

#include <mutex>

#include "interp/methods/summation/texture/integrals.h"
#include "interp/methods/summation/tree/tree_values.h"

namespace cevian {
namespace {

/// Each of the two integrals is set up when it is first needed, as most jobs need only one.
class TextureField final : public Interpolant {
 public:
  TextureField(TexturedSurface surface, SurfaceKernel kernel, double tolerance, bool isForPictures)
      : surface_(std::move(surface)),
        kernel_(kernel),
        tolerance_(std::max(tolerance, kLeastTreeTolerance)),
        isForPictures_(isForPictures) {
    // Later, the threads that wait for it could not help with it.
    if (isForPictures) integral(true);
  }

  size_t dimension() const override { return 3; }
  size_t channels() const override { return 3; }
  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    return integral(false).narrowedTo(box);
  }
  size_t work() const override { return integral(false).work(); }
  double detailIn(const Box3& box) const override { return integral(false).detailIn(box); }
  void weightSums(std::span<const double> points, std::span<double> out) const override {
    integral(isForPictures_).weightSums(points, out);
  }

 private:
  struct Integral {
    std::mutex mutex;
    std::atomic<bool> isMade = false;
    std::unique_ptr<Interpolant> field;
  };

  const Interpolant& integral(bool mayFilter) const {
    const bool filters =
        mayFilter && tolerance_ >= kLeastFilteredTolerance && kernel_ == SurfaceKernel::kMeanValue;
    Integral& own = integrals_[filters ? 1 : 0];
    if (own.isMade.load(std::memory_order_acquire)) return *own.field;
    const std::lock_guard lock(own.mutex);
    if (!own.field) {
      own.field = filters ? filteredIntegral(surface_, tolerance_)
                          : texelIntegral(surface_, kernel_, tolerance_);
      own.isMade.store(true, std::memory_order_release);
    }
    return *own.field;
  }

  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override {
    integral(footprint.width > 0).evaluate(points, out, footprint);
  }

  TexturedSurface surface_;
  SurfaceKernel kernel_;
  double tolerance_;
  bool isForPictures_;
  mutable Integral integrals_[2];
};

}  // namespace

std::unique_ptr<Interpolant> integrateTexture(TexturedSurface surface, SurfaceKernel kernel,
                                              double tolerance, bool isForPictures) {
  return std::make_unique<TextureField>(std::move(surface), kernel, tolerance, isForPictures);
}

}  // namespace cevian
