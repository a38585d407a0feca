#include "renderer/engine/scene/media.h"

namespace cevian {
namespace {

/// The exact solution for a uniform layer.
void passThrough(Passage& passage, Color absorption, Color emission, double length) {
  const Color depth = absorption * length;
  const auto meanTransmittance = [](double d) { return d > 1e-12 ? -std::expm1(-d) / d : 1; };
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

void Media::add(std::unique_ptr<const Medium> medium, const Placement& placement) {
  members_.push_back({std::move(medium), placement});
}

bool Media::glow() const {
  return std::ranges::any_of(members_, [](const Member& member) { return member.medium->glows(); });
}

Passage Media::march(const Ray& ray, bool withEmission) const {
  thread_local std::vector<MediumLayer> layers;
  layers.clear();
  int mediaMet = 0;
  for (const Member& member : members_) {
    const auto [local, stretch] = member.placement.localize(ray);
    const size_t first = layers.size();
    member.medium->addLayers(local, withEmission, layers);
    if (layers.size() > first) ++mediaMet;
    for (MediumLayer& layer : std::span(layers).subspan(first)) {
      layer = {{layer.span.from / stretch, layer.span.to / stretch},
               layer.absorption * stretch,
               layer.emission * stretch};
    }
  }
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
