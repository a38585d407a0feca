#include "interp/geometry/solid/part_finder.h"

namespace cevian {

PartFinder::PartFinder(const ClosedMesh& mesh, size_t partCount)
    : positions_(mesh.positions()),
      triangles_(partCount),
      nudge_(1e-9 * mesh.bounds().diagonal() + mesh.bounds().rounding()) {
  const std::vector<IndexTriangle> outward = mesh.outwardTriangles();
  for (size_t t = 0; t < outward.size(); ++t) {
    const uint32_t part = mesh.partOf(mesh.faces().faceOf(t));
    if (part < partCount) triangles_[part].push_back(outward[t]);
  }
  std::vector<Box3> bounds;
  bounds.reserve(partCount);
  for (const std::vector<IndexTriangle>& own : triangles_)
    bounds.push_back(insides_.emplace_back(positions_, own).bounds());
  tree_ = BoxTree(std::move(bounds));
}

std::optional<uint32_t> PartFinder::holderOf(Vec3 point) const {
  // On a wall between two parts, rounding alone would give each point to either, in speckles.
  point += Vec3{0.61, 0.79, 0.47} * nudge_;
  std::optional<uint32_t> holder;
  tree_.findTouching({point, point, false}, [&](uint32_t part) {
    if ((!holder || part < *holder) && insides_[part].contains(point)) holder = part;
  });
  return holder;
}

bool PartFinder::buries(const TriangleCorners& triangle, Vec3 place,
                        std::optional<size_t> part) const {
  // As a share of the triangle's size, the step is far above rounding, and below any real gap.
  constexpr double kStep = 1e-4;
  const Vec3 normal = scaledNormal(triangle);
  const Vec3 front = place + normalized(normal) * (kStep * std::sqrt(length(normal)));
  return part ? insides_[*part].contains(front) : contains(front);
}

std::vector<uint32_t> PartFinder::partsNear(const Box3& box) const {
  std::vector<uint32_t> parts;
  tree_.findTouching(box, [&](uint32_t part) { parts.push_back(part); });
  return parts;
}

const TriangleSearch& PartFinder::search() const {
  std::call_once(searchFlag_, [&] {
    std::vector<IndexTriangle> all;
    for (uint32_t part = 0; part < triangles_.size(); ++part) {
      all.insert(all.end(), triangles_[part].begin(), triangles_[part].end());
      partOfTriangle_.resize(all.size(), part);
      // Of faces in one plane, the earlier part's wins, as it does inside.
      handicaps_.resize(all.size(), nudge_ * part / double(triangles_.size()));
    }
    search_.emplace(positions_, std::move(all));
  });
  return *search_;
}

uint32_t PartFinder::ownerOf(Vec3 point) const {
  if (const std::optional<uint32_t> holder = holderOf(point)) return *holder;
  const uint32_t nearest = search().nearest(point, handicaps_).index;
  return nearest < partOfTriangle_.size() ? partOfTriangle_[nearest] : 0;
}

}  // namespace cevian
