#include <random>

#include "interp/applications/cut/fragment.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A part that fills less of its box than one in so many is so thin that its skin may stand in.
constexpr int kMostTries = 10000;
/// A sheet gets as many sites as a plate would whose thickness is this share of the model's size.
/// Beside a solid, all sheets together get no more than it does, or a wide floor would take them
/// all.
constexpr double kSheetThickness = 1e-3;
/// Pieces grow with their distance from an impact, beyond this share of the model's size.
constexpr double kImpactRadius = 0.08;
/// Sites near an impact are chosen from so many times as many even ones, and from some to spare.
constexpr size_t kCandidatesForSite = 32, kSpareCandidates = 2048;

Wall wallBetween(std::span<const Vec3> sites, uint64_t own, uint64_t other) {
  return {{(sites[own] + sites[other]) / 2, normalized(sites[other] - sites[own])},
          std::min(own, other) << 32 | std::max(own, other)};
}

VoronoiCell cellOf(std::span<const Vec3> sites, size_t own, const Box3& box) {
  std::vector<std::pair<double, size_t>> others;
  for (size_t other = 0; other < sites.size(); ++other) {
    if (other != own) others.emplace_back(length(sites[other] - sites[own]), other);
  }
  std::ranges::make_heap(others, std::greater());
  Fragment shape = Fragment::of(box);
  // A site that is more than twice as far off as any corner of the cell cannot cut it.
  for (double reach = HUGE_VAL; !others.empty() && others[0].first < 2 * reach; others.pop_back()) {
    const size_t other = others[0].second;
    if (auto rest = shape.clipped(wallBetween(sites, own, other).plane, other, box.rounding()))
      shape = std::move(*rest);
    std::ranges::pop_heap(others, std::greater());
    reach = 0;
    for (const Vec3 corner : shape.positions) reach = std::max(reach, length(corner - sites[own]));
  }
  VoronoiCell cell = {own, sites[own], Box3::around(shape.positions), {}};
  for (const Fragment::Cap& cap : shape.caps)
    cell.walls.push_back(wallBetween(sites, own, cap.plane));
  return cell;
}

/// Draws points that are spread evenly through a model.
class EvenPoints {
 public:
  EvenPoints(const CutModel& model, const Fragment* sheets, double size, uint64_t seed)
      : parts_(model.solid() != nullptr ? model.solid()->finder().get() : nullptr),
        sheets_(sheets),
        engine_(seed) {
    const auto add = [&](double volume) {
      volumes_.push_back((volumes_.empty() ? 0 : volumes_.back()) + volume);
    };
    for (size_t part = 0; parts_ != nullptr && part < parts_->partCount(); ++part) {
      const Vec3 low = parts_->insideOf(part).bounds().low;
      double volume = 0;
      for (const IndexTriangle& triangle : parts_->trianglesOf(part)) {
        const auto [a, b, c] = cornersAt(parts_->positions(), triangle);
        volume += dot(a - low, cross(b - low, c - low)) / 6;
      }
      add(std::abs(volume));
    }
    partCount_ = volumes_.size();
    for (size_t facet = 0; sheets != nullptr && facet < sheets->facets.size(); ++facet)
      add(length(scaledNormal(sheetTriangle(facet))) / 2 * kSheetThickness * size);
    if (partCount_ == 0) return;
    const double solid = volumes_[partCount_ - 1], rest = volumes_.back() - solid;
    for (size_t i = partCount_; rest > solid && i < volumes_.size(); ++i)
      volumes_[i] = solid + (volumes_[i] - solid) * (solid / rest);
  }

  double random() { return double(engine_() >> 11) * 0x1p-53; }

  Vec3 next() {
    const size_t index =
        std::ranges::lower_bound(volumes_, random() * volumes_.back()) - volumes_.begin();
    if (index >= partCount_) return pointOn(sheetTriangle(index - partCount_));
    const InsideTest& inside = parts_->insideOf(index);
    for (int tries = 0; tries < kMostTries; ++tries) {
      const Vec3 point =
          inside.bounds().low + inside.bounds().size() * Vec3{random(), random(), random()};
      if (inside.contains(point)) return point;
    }
    const std::vector<IndexTriangle>& skin = parts_->trianglesOf(index);
    return pointOn(cornersAt(parts_->positions(), skin[engine_() % skin.size()]));
  }

 private:
  TriangleCorners sheetTriangle(size_t facet) const {
    const std::span<const Fragment::Corner> corners = sheets_->cornersOf(sheets_->facets[facet]);
    return cornersAt(sheets_->positions, {corners[0].vertex, corners[1].vertex, corners[2].vertex});
  }

  Vec3 pointOn(const TriangleCorners& triangle) {
    const Vec2 place = {random(), random()};
    return positionAt(triangle, place.x + place.y > 1 ? Vec2{1, 1} - place : place);
  }

  const PartFinder* parts_;
  const Fragment* sheets_;
  std::mt19937_64 engine_;
  size_t partCount_;
  std::vector<double> volumes_;  ///< The running sum over the parts, and then the sheets' facets.
};

}  // namespace

std::vector<Vec3> scatterSites(const CutModel& model, const Fragment* sheets, double size,
                               const CutRequest& request) {
  EvenPoints points(model, sheets, size, request.seed);
  std::vector<Vec3> sites(request.count);
  if (!request.impact) {
    for (Vec3& site : sites) site = points.next();
    return sites;
  }
  // A candidate's chance falls with the cube of its distance, so a piece's width rises with it. On
  // a sheet the square does that.
  std::vector<std::pair<double, Vec3>> candidates(kCandidatesForSite * sites.size() +
                                                  kSpareCandidates);
  for (auto& [key, point] : candidates) {
    point = points.next();
    const double distance = length(point - *request.impact) / size + kImpactRadius;
    key = points.random() * distance * distance * (model.solid() != nullptr ? distance : 1);
  }
  std::ranges::stable_sort(candidates, {}, [](const auto& candidate) { return candidate.first; });
  for (size_t i = 0; i < sites.size(); ++i) sites[i] = candidates[i].second;
  return sites;
}

std::vector<VoronoiCell> voronoiCells(std::span<const Vec3> sites, const Box3& box) {
  std::vector<VoronoiCell> cells(sites.size());
  forEachChunk(sites.size(), 1,
               [&](size_t site, size_t /*end*/) { cells[site] = cellOf(sites, site, box); });
  std::erase_if(cells, [](const VoronoiCell& cell) { return cell.bounds.empty; });
  return cells;
}

}  // namespace cevian
