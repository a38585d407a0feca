#include "renderer/reader/readers.h"

namespace cevian {

void Subject::add(const Shape& shape, const Transform& transform) {
  const auto [entry, isNew] = points_.try_emplace({shape.model, shape.cut ? &*shape.cut : nullptr});
  if (isNew) entry->second = pointsOf(shape);
  placed_.emplace_back(&entry->second, transform);
}

Box3 Subject::bounds() const {
  Box3 box;
  forEachPoint([&](Vec3 point) { box.extend(point); });
  return box;
}

std::vector<Vec3> Subject::pointsOf(const Shape& shape) const {
  const std::vector<Vec3>& positions = shape.model->mesh().positions;
  const std::vector<IndexTriangle>& triangles = shape.model->faces().triangles();
  std::vector<Vec3> points;
  std::vector<bool> isUsed(positions.size());
  for (size_t t = 0; t < triangles.size(); ++t) {
    if (shape.isRemoved(t)) continue;
    if (!isTight_ || !shape.cut || shape.fates[t] != Cut::Fate::kSplit) {
      for (const uint32_t vertex : triangles[t]) isUsed[vertex] = true;
      continue;
    }
    constexpr int kSteps = 32;  // The camera's margin is wider than one step.
    const Cut::Corners corners = shape.cornersOf(t);
    for (int i = 0; i < 3 * kSteps; ++i) {
      const Vec3 point = mix(corners[i % 3], corners[(i + 1) % 3], std::floor(i / 3.0) / kSteps);
      if (shape.cut->keeps(corners, point)) points.push_back(point);
    }
  }
  for (size_t vertex = 0; vertex < positions.size(); ++vertex) {
    if (isUsed[vertex]) points.push_back(positions[vertex]);
  }
  return points;
}

}  // namespace cevian
