// With h the height of a triangle's plane, Ω its solid angle, and t and L an edge's offset and its
// integral of 1 / r: ∫ 1 / r = Σ t L - h Ω, and ∫ φ h / r³ = φ(foot) Ω - h ∇φ · Σ outward L.
#include <numbers>

#include "interp/methods/harmonic/surface_panels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/harmonic/surface_layers.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "interp/math/simd/jet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// Edge i lies opposite corner i.
struct PanelFrame {
  Vec3 corners[3], outward[3], normal;
  double lengths[3], twiceArea;
};

PanelFrame frameOf(const SurfacePanels& surface, const IndexTriangle& nodes) {
  PanelFrame frame = {};
  for (int i = 0; i < 3; ++i) frame.corners[i] = surface.nodes[nodes[i]];
  const Vec3 normal =
      cevian::cross(frame.corners[1] - frame.corners[0], frame.corners[2] - frame.corners[0]);
  frame.twiceArea = length(normal);
  frame.normal = normalized(normal);
  for (int i = 0; i < 3; ++i) {
    const Vec3 edge = frame.corners[(i + 2) % 3] - frame.corners[(i + 1) % 3];
    frame.lengths[i] = length(edge);
    frame.outward[i] = cevian::cross(edge, frame.normal) / frame.lengths[i];
  }
  return frame;
}

/// Van Oosterom and Strackee 1983.
HWY_INLINE Doubles solidAngle(const Vec3s (&s)[3], const Doubles (&r)[3], Doubles height,
                              double twiceArea) {
  const Doubles product = r[0] * r[1] * r[2], sine = height * splat(twiceArea);
  const Doubles cosine =
      product + dot(s[0], s[1]) * r[2] + dot(s[1], s[2]) * r[0] + dot(s[2], s[0]) * r[1];
  const Doubles acute =
      hn::Atan(DoubleTag(), hn::Abs(sine) / hn::Max(hn::Abs(cosine), splat(1e-150)));
  const Doubles half = hn::IfThenElse(cosine < splat(0), splat(std::numbers::pi) - acute, acute);
  const DoubleMask touches =
      hn::And(hn::Abs(height) < splat(0x1p-44), cosine <= product * splat(0x1p-40));
  return hn::IfThenElse(touches, splat(NAN), hn::CopySign(half + half, sine));
}

}  // namespace

SurfaceLayers surfaceLayersKernel(const SurfacePanels& surface, std::span<const double> points) {
  constexpr double kOverFourPi = std::numbers::inv_pi / 4;
  const size_t count = points.size() / 3;
  SurfaceLayers layers = {Table(count, surface.panels.size()), Table(count, surface.nodes.size())};
  std::vector<PanelFrame> frames;
  frames.reserve(surface.panels.size());
  for (const SurfacePanels::Panel& panel : surface.panels)
    frames.push_back(frameOf(surface, panel.nodes));
  JetArray<0> singleLayer(surface.panels.size()), doubleLayer(surface.nodes.size());
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const double* start = &points[3 * first];
    const Vec3s position = {loadColumn(start, 3, used), loadColumn(start + 1, 3, used),
                            loadColumn(start + 2, 3, used)};
    doubleLayer.clear();
    for (size_t p = 0; p < frames.size(); ++p) {
      const PanelFrame& frame = frames[p];
      if (frame.twiceArea < kLeastPanelArea) continue;
      Vec3s spokes[3];
      Doubles distances[3], offsets[3], logs[3];
      for (int i = 0; i < 3; ++i) {
        spokes[i] = splat(frame.corners[i]) - position;
        distances[i] = quickSqrt(dot(spokes[i], spokes[i]));
      }
      const Doubles height = dot(spokes[0], splat(frame.normal));
      const Doubles angle = solidAngle(spokes, distances, height, frame.twiceArea);
      Doubles potential = hn::Neg(height * angle);
      for (int i = 0; i < 3; ++i) {
        const Doubles sum = distances[(i + 1) % 3] + distances[(i + 2) % 3],
                      side = splat(frame.lengths[i]);
        logs[i] = hn::Log(DoubleTag(), (sum + side) / hn::Max(sum - side, splat(0x1p-60)));
        offsets[i] = dot(spokes[(i + 1) % 3], splat(frame.outward[i]));
        potential = hn::MulAdd(offsets[i], logs[i], potential);
      }
      singleLayer.set(p, constant<0>(potential * splat(kOverFourPi)));
      for (int i = 0; i < 3; ++i) {
        Doubles moment = splat(0);
        for (int e = 0; e < 3; ++e)
          moment =
              hn::MulAdd(logs[e], splat(cevian::dot(frame.outward[i], frame.outward[e])), moment);
        doubleLayer.add(surface.panels[p].nodes[i],
                        constant<0>(hn::MulAdd(offsets[i], angle, height * moment) *
                                    splat(kOverFourPi * frame.lengths[i] / frame.twiceArea)));
      }
    }
    singleLayer.writeRows(0, used, 1, layers.singleLayer.row(first).data());
    doubleLayer.writeRows(0, used, 1, layers.doubleLayer.row(first).data());
  }
  return layers;
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(surfaceLayersKernel);

SurfaceLayers surfaceLayers(const SurfacePanels& surface, std::span<const double> points) {
  return HWY_DYNAMIC_DISPATCH(surfaceLayersKernel)(surface, points);
}

}  // namespace cevian
#endif
