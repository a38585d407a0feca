#include "renderer/engine/scene/media.h"

namespace cevian {
namespace {

/// The exact solution for a uniform layer.
void passThrough(Passage& passage, Color absorption, Color emission, double length) {
  const Color depth = absorption * length;
  // For a thin layer, a Padé approximant of the exponential is good to a millionth, and quicker.
  constexpr double kThin = 0.2;
  const auto meanTransmittance = [](double d) {
    return d > kThin ? -std::expm1(-d) / d : 12 / (12 + d * (6 + d));
  };
  const double first = meanTransmittance(depth.x);
  const Color mean = depth == grey(depth.x)
                         ? grey(first)
                         : Color{first, meanTransmittance(depth.y), meanTransmittance(depth.z)};
  passage.emitted += passage.transmittance * emission * mean * length;
  passage.transmittance = passage.transmittance * max(grey(1) - mean * depth, {});
}

/// Passes through the layers in order, adding up those that overlap.
Passage sweep(std::vector<MediumLayer>& layers) {
  std::ranges::sort(layers, {}, [](const MediumLayer& layer) { return layer.span.from; });
  Passage passage;
  std::vector<const MediumLayer*> open;
  double at = 0;
  for (auto next = layers.begin(); next != layers.end() || !open.empty();) {
    double end = next != layers.end() ? next->span.from : HUGE_VAL;
    Color absorption, emission;
    for (const MediumLayer* layer : open) {
      end = std::min(end, layer->span.to);
      absorption += layer->absorption;
      emission += layer->emission;
    }
    if (end > at) passThrough(passage, absorption, emission, end - at);
    at = end;
    if (next != layers.end() && next->span.from <= at) open.push_back(&*next++);
    std::erase_if(open, [&](const MediumLayer* layer) { return layer->span.to <= at; });
  }
  return passage;
}

}  // namespace

bool Media::glow() const {
  return std::ranges::any_of(members_, [](const Member& member) { return member.medium->glows(); });
}

Passage Media::march(const Ray& ray, bool withEmission, double weight) const {
  thread_local std::vector<MediumLayer> layers;
  layers.clear();
  int mediaMet = 0;
  for (const Member& member : members_) {
    if (!member.placement.mayMeet(ray)) continue;
    const auto [local, stretch] = member.placement.localize(ray);
    const size_t first = layers.size();
    member.medium->addLayers(local, withEmission, weight, layers);
    if (layers.size() > first) ++mediaMet;
    for (size_t i = first; i < layers.size() && stretch != 1; ++i) {
      const auto& [span, absorption, emission] = layers[i];
      layers[i] = {{span.from * (1 / stretch), span.to * (1 / stretch)},
                   absorption * stretch,
                   emission * stretch};
    }
  }
  if (layers.empty()) return {};
  if (!withEmission) {
    Color depth;
    for (const MediumLayer& layer : layers) depth += layer.absorption * layer.span.length();
    return {{std::exp(-depth.x), std::exp(-depth.y), std::exp(-depth.z)}, {}};
  }
  if (mediaMet > 1) return sweep(layers);
  Passage passage;
  for (const MediumLayer& layer : layers)
    passThrough(passage, layer.absorption, layer.emission, layer.span.length());
  return passage;
}

}  // namespace cevian
