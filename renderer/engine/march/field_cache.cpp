#include "renderer/engine/march/field_cache.h"

#include <numeric>
#include <optional>

#include "interp/geometry/solid/boundary.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

constexpr double kLeastTolerance = 1e-5;
/// A round halves each cell three times. The first cells are small enough not to miss a feature.
constexpr int kFirstHalvings = 6, kHalvingsPerRound = 3, kMostRounds = 10;
constexpr size_t kCellsPerBatch = 256;
/// A cell costs about this many evaluations, counting those of the cells that were split.
constexpr size_t kPointsPerCell = 150;
/// A patch's own estimate has all its terms at their peaks together, far above what is found.
constexpr double kDecay = 3, kErrorFactor = 0.25;

DataScale scaleOf(const SurfaceData& data, const FieldCache::Request& request) {
  Table ends(2, request.channels);
  for (size_t c = 0; c < request.channels; ++c) {
    const Vec2 range = data.range(request.firstChannel + c);
    ends(0, c) = range.x;
    ends(1, c) = range.y;
  }
  return DataScale(ends);
}

/// A cell answers for the surface a little way around it, too.
Box3 padded(const Box3& box) {
  return {box.low - box.size() * 0.03, box.high + box.size() * 0.03, false};
}

bool mayTouch(const Box3& box, const std::array<Vec3, 3>& triangle) {
  const Box3 other = Box3::around(triangle);
  if (maxComponent(max(box.low, other.low) - min(box.high, other.high)) > 0) return false;
  const Vec3 normal = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
  return 2 * std::abs(dot(normal, box.center() - triangle[0])) <=
         dot(max(normal, -normal), box.size());
}

}  // namespace

InteriorField fieldForCache(std::shared_ptr<const SurfaceData> data, MethodOptions options,
                            size_t mostCells) {
  options.expectedPoints = kPointsPerCell * mostCells;
  // Other methods pay dearly for a tighter tolerance, or cannot meet it.
  if (options.method == kMeanValue)
    options.tolerance = std::max(options.tolerance, kLeastTolerance) / 2;
  return {std::move(data), std::move(options)};
}

class FieldCache::Builder {
 public:
  Builder(const InteriorField& field, const MarchRegion& region, const Request& request,
          FieldCache& cache)
      : field_(field),
        solid_(field.data().model().solid()),
        region_(region),
        request_(request),
        cache_(cache),
        cornerValues_(field.data().valuesAtSolidCorners()),
        order_(std::max(4, int(std::ceil(1.9 - std::log10(cache.tolerance_))))) {}

  void build() {
    Draft root = {0, region_.bounds(), std::vector<uint32_t>(solid_.triangles().size())};
    std::iota(root.triangles.begin(), root.triangles.end(), 0);
    std::vector<Draft> drafts;
    halve(root, kFirstHalvings, drafts);
    for (int round = 1; !drafts.empty(); ++round) {
      forEachChunk(drafts.size(), kCellsPerBatch, [&](size_t begin, size_t end) {
        fit(std::span(drafts).subspan(begin, end - begin));
      });
      std::erase_if(drafts, [&](const Draft& draft) { return !isWanted(*draft.cell); });
      drafts = splitOrKeep(std::move(drafts), round < kMostRounds);
    }
    pruneEmptyNodes();
  }

 private:
  struct Draft {
    uint32_t node;
    Box3 box;
    std::vector<uint32_t> triangles;  ///< Those that may touch it.
    std::optional<Cell> cell = {};
  };

  void halve(const Draft& whole, int times, std::vector<Draft>& out) {
    if (times == 0) return out.push_back(whole);
    const Vec3 center = whole.box.center();
    const int axis = longestAxis(whole.box);
    const auto along = std::array{&Vec3::x, &Vec3::y, &Vec3::z}[axis];
    const auto first = uint32_t(cache_.nodes_.size());
    cache_.nodes_[whole.node] = {center[axis], axis, first};
    cache_.nodes_.resize(first + 2);
    for (uint32_t side = 0; side < 2; ++side) {
      Draft half = {first + side, whole.box, {}};
      Vec3& moved = side == 0 ? half.box.high : half.box.low;
      moved.*along = center[axis];
      for (const uint32_t t : whole.triangles) {
        if (mayTouch(padded(half.box), solid_.outwardPositions(t))) half.triangles.push_back(t);
      }
      if (whole.triangles.empty() || !half.triangles.empty() ||
          region_.isOnItsSide(half.box.center()))
        halve(half, times - 1, out);
    }
  }

  /// Other methods may jump at the surface, and a polynomial would ring. So they are sampled just
  /// inside, in place of outside.
  Vec3 samplePlace(const Draft& draft, Vec3 point) const {
    if (field_.isContinuous() || region_.side() != Side::kInside || draft.triangles.empty() ||
        region_.isOnItsSide(point))
      return point;
    double least = HUGE_VAL;
    Vec3 place;
    for (const uint32_t t : draft.triangles) {
      const auto [a, b, c] = solid_.outwardPositions(t);
      const Vec3 nearest = nearestOnTriangle(a, b, c, point).position;
      if (length(nearest - point) >= least) continue;
      least = length(nearest - point);
      const Vec3 inwards =
          normalized(cross(c - a, b - a)) * 0.1 + normalized((a + b + c) / 3 - nearest);
      place = nearest + inwards * (0.02 * draft.box.diagonal());
    }
    return place;
  }

  void fit(std::span<Draft> drafts) const {
    const std::array<int, 3> orders = {order_, order_, order_};
    Table points(0, 3);
    for (const Draft& draft : drafts) {
      const Columns own = ChebyshevGrid{draft.box, orders}.points();
      for (size_t i = 0; i < own.points(); ++i) {
        const Vec3 place = samplePlace(draft, {own[0][i], own[1][i], own[2][i]});
        points.append({place.x, place.y, place.z});
      }
    }
    const Table all = field_.evaluate(points);
    Columns values(points.rows() / drafts.size(), request_.channels);
    size_t row = 0;
    for (Draft& draft : drafts) {
      for (size_t i = 0; i < values.points(); ++i, ++row) {
        for (size_t c = 0; c < values.columns(); ++c) {
          const double value = cache_.scale_.normalize(all(row, request_.firstChannel + c), c);
          // Beside a self-intersection, the field has poles.
          values[c][i] = std::isfinite(value) ? std::clamp(value, -1e6, 1e6) : 0;
        }
      }
      Cell& cell = draft.cell.emplace(
          Cell{{{draft.box, orders}, values}, maxComponent(draft.box.size()), 0});
      cell.error =
          std::max(kErrorFactor * cell.patch.error(kDecay), errorAtVertices(draft, cell.patch));
    }
  }

  /// The samples alone could miss a peak at one vertex.
  double errorAtVertices(const Draft& draft, const ChebyshevPatch& patch) const {
    const Box3 box = padded(draft.box);
    double error = 0;
    for (const uint32_t t : draft.triangles) {
      for (int i = 0; i < 3; ++i) {
        const Vec3 vertex = solid_.positions()[solid_.triangles()[t][i]];
        if (!box.contains(vertex)) continue;
        const std::array<float, 4> fitted = patch.at(vertex);
        const std::span<const double> data =
            cornerValues_.row(solid_.faces().triangleCorners()[t][i])
                .subspan(request_.firstChannel, request_.channels);
        for (size_t c = 0; c < data.size(); ++c)
          error = std::max(error, std::abs(fitted[c] - cache_.scale_.normalize(data[c], c)));
      }
    }
    return error;
  }

  bool isWanted(const Cell& cell) const {
    const auto [middle, spread] = cell.patch.meanAndSpread(0);
    const double reach = spread + 3 * cell.error + cache_.tolerance_;
    return request_.levels.empty() ||
           std::ranges::any_of(request_.levels, [&, middle = middle](double level) {
             return std::abs(cache_.scale_.normalize(level, 0) - middle) <= reach;
           });
  }

  /// Where a field is nearly level, a small error moves and tilts an iso-surface much.
  double allowedError(const Cell& cell) const {
    const double most = cache_.tolerance_ / 2;
    if (request_.levels.empty()) return most;
    return std::clamp(4 * cache_.tolerance_ * cell.patch.meanAndSpread(0).second, most / 16, most);
  }

  /// Splits the worst cells first, while there is room. Returns their parts.
  std::vector<Draft> splitOrKeep(std::vector<Draft> drafts, bool maySplit) {
    std::vector<double> excess;
    excess.reserve(drafts.size());
    for (const Draft& draft : drafts)
      excess.push_back(draft.cell->error / allowedError(*draft.cell));
    std::vector<size_t> worstFirst(drafts.size());
    std::iota(worstFirst.begin(), worstFirst.end(), 0);
    std::ranges::stable_sort(worstFirst, std::greater(), [&](size_t i) { return excess[i]; });
    size_t count = cache_.cells_.size() + drafts.size();
    std::vector<std::vector<Draft>> parts(drafts.size());
    for (const size_t i : worstFirst) {
      Cell& cell = *drafts[i].cell;
      if (maySplit && excess[i] > 1 && count < request_.mostCells) {
        halve(drafts[i], kHalvingsPerRound, parts[i]);
        count += parts[i].size() - 1;
        continue;
      }
      cell.error += cell.patch.trim(std::max(allowedError(cell), cell.error) / 8);
      cache_.nodes_[drafts[i].node].content = cache_.cells_.size();
      cache_.cells_.push_back(std::move(cell));
    }
    // Cells are listed in the tree's order, so that each batch of them lies close together.
    std::vector<Draft> next;
    for (std::vector<Draft>& some : parts) std::ranges::move(some, std::back_inserter(next));
    return next;
  }

  void pruneEmptyNodes() {
    std::vector<Node>& nodes = cache_.nodes_;
    for (size_t i = nodes.size(); i-- > 0;) {
      const uint32_t first = nodes[i].content;
      if (nodes[i].axis >= 0 && nodes[first].content == kNone && nodes[first + 1].content == kNone)
        nodes[i] = {};
    }
  }

  const InteriorField& field_;
  const ClosedMesh& solid_;
  const MarchRegion& region_;
  const Request& request_;
  FieldCache& cache_;
  Table cornerValues_;
  int order_;
};

FieldCache::FieldCache(const InteriorField& field, const MarchRegion& region,
                       const Request& request)
    : scale_(scaleOf(field.data(), request)),
      tolerance_(std::max(request.tolerance, kLeastTolerance)) {
  Builder(field, region, request, *this).build();
}

}  // namespace cevian
