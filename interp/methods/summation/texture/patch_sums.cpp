// One point descends the patches near it. A patch that is small for its distance is summed by
// quadrature, and one whose colour is linear enough by the closed form. So the work follows the
// tolerance and the point's depth, however many texels a patch holds.

#include <numbers>

#include "interp/geometry/solid/boundary.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/texture/patch_tree.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/texture/patch_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "interp/methods/summation/mesh/double_layer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// After so many halvings a patch is smaller than rounding, whatever its estimate says.
constexpr int kMostHalvings = 80;
/// Sums move to double precision after so many patches, before they gather much rounding.
constexpr size_t kMostPatchesInSum = 64;

class PatchSums {
 public:
  PatchSums(const TexturedSoup& surface, Vec3 point, std::span<double> sums)
      : surface_(surface), point_(point), sums_(sums) {
    for (Floats& sum : farSums_) sum = floats(0);
  }

  void run(std::span<const uint32_t> pieces, double threshold) {
    // The caller's threshold is far too low for a point that all but touches the surface.
    double heaviest = 0;
    for (const uint32_t piece : pieces) heaviest = std::max(heaviest, roughWeight(piece));
    threshold_ = std::max(threshold, kGuards.shareOfPatch * surface_.tolerance * heaviest);
    for (const uint32_t piece : pieces) {
      const Patch& patch = moveTo(piece);
      isInPlane(patch) ? addInPlane() : add(patch, 0);
    }
    flushFarSums();
  }

 private:
  bool isDoubleLayer() const { return surface_.soup.isDoubleLayer(); }

  /// Bounds the kernel's integral over an area that comes this close.
  double weightBound(double area, double distanceSquared) const {
    const double height = std::abs(height_), size = area / distanceSquared;
    if (!isDoubleLayer()) return height / distanceSquared * std::min(std::numbers::pi, size);
    return height / std::sqrt(distanceSquared) * std::min(2 * std::numbers::pi, size);
  }

  const Patch& moveTo(size_t piece) {
    const RootPatch& root = surface_.root(piece);
    const Vec3 local = root.frame.toLocal(point_ - surface_.soup.triangles[piece].corners[0]);
    piece_ = piece;
    foot_ = {local.x, local.y};
    height_ = -local.z;
    return root.patch;
  }

  bool isInPlane(const Patch& root) const { return std::abs(height_) <= 0x1p-36 * root.radius; }

  double roughWeight(size_t piece) {
    const Patch& patch = moveTo(piece);
    if (isInPlane(patch)) return 0;
    double squared = dot(patch.center - foot_, patch.center - foot_) + height_ * height_;
    if (squared < 2 * patch.radius * patch.radius) {
      const auto& [a, b, c] = surface_.soup.triangles[piece].corners;
      const Vec3 gap = nearestOnTriangle(a, b, c, point_).position - point_;
      squared = std::max(dot(gap, gap), height_ * height_);
    }
    return weightBound(patch.area, squared) / 2;
  }

  /// For a point in the piece's plane, the weight is either all in one place or negligible.
  void addInPlane() {
    const auto [a, b, c] =
        carefulWeightsBy(surface_.soup.kernel, surface_.soup.triangles[piece_], point_);
    const double weight = a + b + c;
    if (weight == 0) return;
    const auto& [triangle, within] = surface_.pieces[piece_];
    const Vec2 place =
        within[0] + (within[1] - within[0]) * (b / weight) + (within[2] - within[0]) * (c / weight);
    addWeighted(weight, surface_.texture.scaled(surface_.texture.data.colorAt(
                            surface_.texture.mesh.faces(), triangle, place)));
  }

  void add(const Patch& patch, int halvings) {
    const Vec2 offset = patch.center - foot_;
    const double sideways = dot(offset, offset), squared = sideways + height_ * height_;
    if (patch.radius * patch.radius < kGuards.patchNearness * squared) {
      const double inverse = 1 / squared, perDistance = std::sqrt(inverse);
      const double ratio = patch.radius * perDistance, fourth = ratio * ratio * ratio * ratio;
      const double weight =
          patch.area * height_ * inverse * (isDoubleLayer() ? perDistance : inverse);
      // The residual meets the kernel's terms from degree 5 on, and the rest those from 8 on.
      const double error = fourth * (kGuards.patchResidualError * ratio * patch.typical +
                                     kGuards.patchKernelError * fourth) +
                           patch.bendError;
      if (std::abs(weight) * error <= threshold_) {
        return addFar(patch, perDistance, weight);
      }
    }
    const double gap = std::max(0.0, std::sqrt(sideways) - patch.radius);
    const double bound = weightBound(patch.area, gap * gap + height_ * height_);
    if (patch.worst * bound <= threshold_ || halvings == kMostHalvings) return addLinear(patch);
    const std::array<Patch, 2>& halves = surface_.halves(piece_, patch);
    add(halves[0], halvings + 1);
    add(halves[1], halvings + 1);
  }

  /// Lengths are in units of the distance, to keep them within single precision.
  void addFar(const Patch& patch, double perDistance, double weight) {
    const auto& [first, second, third] = patch.corners;
    const Vec2 start = (first - foot_) * perDistance, byU = (second - first) * perDistance,
               byV = (third - first) * perDistance;
    const Floats height = floats(float(height_ * perDistance));
    for (size_t q = 0; q < kRulePoints; q += kFloatLanes) {
      const Floats u = loadFloats(&kTriangleRule.u[q]), v = loadFloats(&kTriangleRule.v[q]);
      const Floats x = hn::MulAdd(u, floats(float(byU.x)),
                                  hn::MulAdd(v, floats(float(byV.x)), floats(float(start.x))));
      const Floats y = hn::MulAdd(u, floats(float(byU.y)),
                                  hn::MulAdd(v, floats(float(byV.y)), floats(float(start.y))));
      const Floats squared = hn::MulAdd(x, x, hn::MulAdd(y, y, height * height));
      const Floats kernel =
          floats(float(weight)) / (squared * (isDoubleLayer() ? hn::Sqrt(squared) : squared));
      farSums_[0] = hn::MulAdd(kernel, loadFloats(&kTriangleRule.weights[q]), farSums_[0]);
      for (int c = 0; c < 3; ++c) {
        farSums_[c + 1] = hn::MulAdd(kernel, loadFloats(&patch.colors[c][q]), farSums_[c + 1]);
      }
    }
    if (++farPatches_ % kMostPatchesInSum == 0) flushFarSums();
  }

  void addLinear(const Patch& patch) {
    Triangle triangle = {{}, {0, 0, 2 * patch.area}, 4 * patch.radius * patch.radius};
    for (int i = 0; i < 3; ++i) triangle.corners[i] = {patch.corners[i].x, patch.corners[i].y, 0};
    const std::array<double, 3> weights =
        carefulWeightsBy(surface_.soup.kernel, triangle, {foot_.x, foot_.y, -height_});
    for (int i = 0; i < 3; ++i) addWeighted(weights[i], patch.cornerColors[i]);
  }

  void addWeighted(double weight, Vec3 color) {
    sums_[0] += weight;
    for (int c = 0; c < 3; ++c) sums_[c + 1] += weight * color[c];
  }

  void flushFarSums() {
    for (int c = 0; c < 4; ++c) {
      sums_[c] += sumOfLanes(farSums_[c]);
      farSums_[c] = floats(0);
    }
  }

  Floats farSums_[4];
  const TexturedSoup& surface_;
  Vec3 point_;
  std::span<double> sums_;
  size_t piece_ = 0, farPatches_ = 0;
  Vec2 foot_;
  double height_ = 0, threshold_ = 0;
};

}  // namespace

void addPatchesKernel(const TexturedSoup& surface, std::span<const uint32_t> pieces, Vec3 point,
                      double threshold, std::span<double> sums) {
  PatchSums(surface, point, sums).run(pieces, threshold);
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(addPatchesKernel);

void addPatches(const TexturedSoup& surface, std::span<const uint32_t> pieces, Vec3 point,
                double threshold, std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(addPatchesKernel)(surface, pieces, point, threshold, sums);
}

}  // namespace cevian
#endif
