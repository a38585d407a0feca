#include "interp/applications/warp/warp.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/domain_error.h"
#include "interp/methods/family.h"

namespace cevian {

PolygonMap::PolygonMap(const PolygonSet& polygons, const std::vector<Polygon>& images,
                       const MethodOptions& options, const std::optional<Box2>& pinned) {
  std::vector<Polygon> all = polygons.polygons();
  if (images.size() != all.size()) {
    throw DomainError("there are " + std::to_string(all.size()) + " polygons here, but " +
                      std::to_string(images.size()) + " to match them");
  }
  Table moves(0, 2);
  const auto nameOf = [](size_t p) { return "curve " + std::to_string(p + 1); };
  for (size_t p = 0; p < all.size(); ++p) {
    if (images[p].size() != all[p].size()) {
      throw DomainError(nameOf(p) + " has " + std::to_string(all[p].size()) +
                            " vertices here, but " + std::to_string(images[p].size()) +
                            " to match them",
                        p);
    }
    for (size_t i = 0; i < all[p].size(); ++i)
      moves.append({images[p][i].x - all[p][i].x, images[p][i].y - all[p][i].y});
  }
  if (!findFamily(options.method).hasMeanValueWeights) {
    MethodOptions own = options;
    own.extendsOutside = false;
    inside_ = makeField(polygons, moves, own);
    domain_ = Region(polygons);
  }
  const MethodOptions meanValue = {.tolerance = options.tolerance, .timeLimit = 0};
  if (!pinned) {
    anywhere_ = makeField(polygons, moves, meanValue);
    return;
  }
  for (size_t p = 0; p < all.size(); ++p) {
    const Box2 box = Box2::around(all[p]);
    if (box.low.x <= pinned->low.x || box.low.y <= pinned->low.y || box.high.x >= pinned->high.x ||
        box.high.y >= pinned->high.y)
      throw DomainError(nameOf(p) + " reaches the border, which is pinned", p);
  }
  all.push_back({pinned->low,
                 {pinned->high.x, pinned->low.y},
                 pinned->high,
                 {pinned->low.x, pinned->high.y}});
  for (int corner = 0; corner < 4; ++corner) moves.append({0, 0});
  anywhere_ = makeField(PolygonSet(std::move(all)), moves, meanValue);
}

Table PolygonMap::operator()(const Table& points) const {
  Table result = anywhere_->evaluate(points);
  if (inside_) {
    std::vector<size_t> rows;
    Table within(0, 2);
    for (size_t row = 0; row < points.rows(); ++row) {
      if (!domain_.contains({points(row, 0), points(row, 1)})) continue;
      rows.push_back(row);
      within.append(points.row(row));
    }
    const Table moves = inside_->evaluate(within);
    for (size_t i = 0; i < rows.size(); ++i) {
      // A point on an edge may count as outside, and there all methods agree.
      if (isFinite(Vec2{moves(i, 0), moves(i, 1)}))
        std::ranges::copy(moves.row(i), result.row(rows[i]).begin());
    }
  }
  std::ranges::transform(result.cells(), points.cells(), result.cells().begin(), std::plus());
  return result;
}

}  // namespace cevian
