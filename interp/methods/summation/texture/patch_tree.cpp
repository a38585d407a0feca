#include "interp/methods/summation/texture/patch_tree.h"

namespace cevian {
namespace {

/// Returns what the slot holds in the end, which is another thread's if that was first.
template <class Made, class Pointer>
Made* publish(std::atomic<Made*>& slot, Pointer made) {
  Made* earlier = nullptr;
  return slot.compare_exchange_strong(earlier, made.get()) ? made.release() : earlier;
}

}  // namespace

PatchTree::~PatchTree() {
  for (const std::atomic<RootPatch*>& root : roots_) delete root.load();
}

const RootPatch& PatchTree::makeRoot(size_t piece) {
  const Triangle& triangle = surface_.soup.triangles[piece];
  auto root = std::make_unique<RootPatch>();
  root->frame = Frame::around(normalized(triangle.normal));
  for (int i = 0; i < 3; ++i) {
    root->patch.corners[i] = root->frame.project(triangle.corners[i] - triangle.corners[0]);
  }
  root->patch.area = length(triangle.normal) / 2;
  root->patch.places = surface_.pieces[piece].places;
  root->patch.tints = surface_.pieces[piece].tints;
  fill(root->patch, piece);
  return *publish(roots_[piece], std::move(root));
}

const Patch* PatchTree::makeHalves(size_t piece, const Patch& patch) {
  auto halves = std::make_unique<Patch[]>(2);
  const int apex = apexOf(patch.corners);
  for (const int half : {0, 1}) {
    halves[half].corners = halfOf(patch.corners, apex, half);
    halves[half].area = patch.area / 2;
    halves[half].places = halfOf(patch.places, apex, half);
    halves[half].tints = halfOf(patch.tints, apex, half);
    fill(halves[half], piece);
  }
  return publish(patch.halves, std::move(halves));
}

void PatchTree::fill(Patch& patch, size_t piece) {
  size_.fetch_add(1, std::memory_order_relaxed);
  patch.center = (patch.corners[0] + patch.corners[1] + patch.corners[2]) / 3;
  for (const Vec2 corner : patch.corners) {
    patch.radius = std::max(patch.radius, length(corner - patch.center));
  }
  const Projection projection =
      project(*surface_.pieces[piece].texels, patch.places, patch.tints, surface_.tolerance);
  const Vec3 perRange = surface_.perRange();
  patch.typical = float(maxComponent(projection.typical * perRange));
  patch.worst = float(maxComponent(projection.worst * perRange));
  for (int i = 0; i < 3; ++i) patch.cornerColors[i] = surface_.scaled(projection.cornerColors[i]);
  const auto& [first, second, third] = patch.cornerColors;
  for (int c = 0; c < 3; ++c) {
    const auto start = float(first[c]), byU = float(second[c] - first[c]),
               byV = float(third[c] - first[c]), factor = float(perRange[c]);
    for (size_t q = 0; q < kRulePoints; ++q) {
      const float linear = start + byU * kTriangleRule.u[q] + byV * kTriangleRule.v[q];
      patch.colors[c][q] = linear * kTriangleRule.weights[q] + projection.residuals[c][q] * factor;
    }
  }
}

}  // namespace cevian
