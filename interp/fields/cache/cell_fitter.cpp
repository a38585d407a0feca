// A field is smooth at the scale of its distance from the surface. So away from the surface, the
// highest coefficients of a polynomial tell its error. Near it, the data can have a peak or a
// crease between the samples. There the polynomial is held against the data, and the field is
// evaluated where they differ most.

#include "interp/fields/cache/cell_fitter.h"

#include "interp/geometry/solid/boundary.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

/// The field is evaluated at so many suspects, which fill a packet.
constexpr size_t kCheckPoints = 16;
/// Speed only. Dropped terms may add as much as a polynomial typically errs, or this share of what
/// it is allowed.
constexpr double kDroppedShare = 0.03;
/// Beside a self-intersection the field has poles, which are cut off here.
constexpr double kLargestValue = 1e6;
/// Speed only. A polynomial that errs so many times too much is held against the vertices alone.
constexpr double kHopelessExcess = 4;

/// The Chebyshev points along each axis. Each further digit of the tolerance takes one.
int fitOrderAt(double tolerance) {
  return std::max(5, int(std::ceil(1.9 - std::log10(tolerance))));
}

Box3 checkedAround(const Cell& cell) {
  const double margin = 2 * kGuards.checkedMargin * cell.half;
  return cell.box().grown({margin, margin, margin});
}

std::vector<Box3> boundsOfTriangles(const ClosedMesh& solid) {
  std::vector<Box3> boxes(solid.triangles().size());
  for (size_t t = 0; t < boxes.size(); ++t) boxes[t] = Box3::around(solid.outwardPositions(t));
  return boxes;
}

/// Whether the solid goes on in front of the triangle, beside any of its corners.
bool hasBuriedCorner(const std::array<Vec3, 3>& triangle, const PartFinder& inside) {
  const Vec3 middle = (triangle[0] + triangle[1] + triangle[2]) / 3;
  return std::ranges::any_of(
      triangle, [&](Vec3 corner) { return inside.buries(triangle, mix(corner, middle, 0.05)); });
}

}  // namespace

CellFitter::CellFitter(const CachedData& data, double tolerance, bool isContinuous)
    : scale_(data.scale),
      tolerance_(tolerance),
      positions_(data.solid.finder()->positions()),
      triangles_(data.solid.outwardTriangles()),
      newCorners_(triangles_.size()),
      bounds_(boundsOfTriangles(data.solid)),
      inside_(data.solid.finder()),
      isContinuous_(isContinuous),
      isFiltered_(data.isFiltered) {
  const PolygonFaces& faces = data.solid.faces();
  std::vector<uint32_t> lastCorners(positions_.size(), UINT32_MAX);
  values_.reserve(3 * triangles_.size() * scale_.channels());
  for (size_t t = 0; t < triangles_.size(); ++t) {
    isBuried_.push_back(isContinuous && hasBuriedCorner(cornersOf(t), *inside_));
    parts_.push_back(data.solid.partOf(faces.faceOf(t)));
    for (int i = 0; i < 3; ++i) {
      const uint32_t corner = faces.triangleCorners()[t][data.solid.outwardCorners(t)[i]];
      const std::span<const double> row = data.cornerValues.row(corner);
      for (size_t c = 0; c < row.size(); ++c) values_.push_back(float(scale_.normalize(row[c], c)));
      const uint32_t last = std::exchange(lastCorners[triangles_[t][i]], corner);
      if (last == UINT32_MAX || !std::ranges::equal(row, data.cornerValues.row(last)))
        newCorners_[t] |= 1 << i;
    }
  }
}

double CellFitter::allowedError() const {
  return kGuards.shareOfFit * tolerance_;
}

std::array<Vec3, 3> CellFitter::cornersOf(uint32_t triangle) const {
  const auto [a, b, c] = triangles_[triangle];
  return {positions_[a], positions_[b], positions_[c]};
}

bool CellFitter::mayFit(const Cell& cell) const {
  return cell.field->detailIn(checkedAround(cell)) <= allowedError();
}

bool CellFitter::fit(Cell& cell) const {
  const Box3 around = checkedAround(cell);
  std::vector<uint32_t> triangles;
  bounds_.findTouching(around, [&](uint32_t t) {
    if (around.contains(positions_[triangles_[t][0]]) || mayTouch(around, cornersOf(t)))
      triangles.push_back(t);
  });
  cell.isNearSurface = !triangles.empty();

  const int order = fitOrderAt(tolerance_);
  const ChebyshevGrid grid = {{{-1, -1, -1}, {1, 1, 1}, false}, {order, order, order}};
  const Columns places = grid.points();
  Table points(grid.size(), 3);
  for (size_t i = 0; i < 3 * grid.size(); ++i)
    points.cells()[i] = cell.center[int(i % 3)] + cell.half * places[i % 3][i / 3];
  const Table samples = sample(cell, triangles, points);
  Columns values(grid.size(), samples.columns());
  for (size_t i = 0; i < grid.size(); ++i) {
    for (size_t c = 0; c < samples.columns(); ++c) values[c][i] = samples(i, c);
  }

  ChebyshevPatch patch(grid, values);
  constexpr double kDecay = 3;
  double error = kGuards.fitError * patch.tail(kDecay);
  const double typical = patch.lastOrderSize() / kDecay;
  const double dropped = patch.trimOnAverage(std::max(typical, kDroppedShare * allowedError()),
                                             CellPolynomial::kMostDegree);
  cell.typicalError = float(std::hypot(typical, dropped));
  cell.polynomial = CellPolynomial(patch);
  cell.otherRanges.resize(samples.columns() - 1);
  for (size_t c = 0; c < samples.columns(); ++c) {
    const auto [mean, spread] = patch.meanAndSpread(c);
    (c == 0 ? cell.firstRange : cell.otherRanges[c - 1]) = {float(mean), float(spread)};
  }
  std::vector<double> fitted(samples.columns());
  const auto largestError = [&](const Table& at, const Table& found) {
    double largest = 0;
    for (size_t i = 0; i < at.rows(); ++i) {
      cell.polynomial.evaluate(toFloats(cell.placeOf(pointAt(at.cells(), i))), fitted);
      for (size_t c = 0; c < fitted.size(); ++c)
        largest = std::max(largest, std::abs(fitted[c] - found(i, c)));
    }
    return largest;
  };
  // The samples show what the dropped terms add.
  error += largestError(points, samples);

  const bool hasOnePart =
      std::ranges::all_of(triangles, [&](uint32_t t) { return parts_[t] == parts_[triangles[0]]; });
  const double detail = cell.field->detailIn(around);
  cell.hasWall = !hasOnePart;
  // Where a texture has so much detail, no check would find more.
  if (cell.isNearSurface &&
      (cell.hasWall || detail <= std::max(error, kHopelessExcess * allowedError()))) {
    Table checks(0, 3);
    for (const auto& [point, size] :
         findSuspects(cell, triangles, error < kHopelessExcess * allowedError())) {
      checks.append({point.x, point.y, point.z});
      // On a wall between two parts, the field has only one of their values.
      if (!hasOnePart) error = std::max(error, size);
    }
    if (checks.rows() > 0)
      error = std::max(error,
                       kGuards.checkError * largestError(checks, sample(cell, triangles, checks)));
  }
  cell.isRough = cell.isNearSurface || detail > allowedError();
  error = std::max(error, detail);
  cell.error = float(error);
  if (!(error <= allowedError())) return false;
  return isContinuous_ ? hasOnePart && !mayHavePoles(cell, triangles, points)
                       : !cell.isNearSurface && inside_->contains(cell.center);
}

/// Inside a solid, the sum of weights is positive and changes slowly, unless the surface passes
/// through itself. The field then has poles around the buried faces, which can be too narrow for
/// any sample to show.
bool CellFitter::mayHavePoles(const Cell& cell, std::span<const uint32_t> triangles,
                              const Table& points) const {
  if (std::ranges::any_of(triangles, [&](uint32_t t) { return isBuried_[t]; })) return true;
  const bool isInside = inside_->contains(cell.center);
  Table within(0, 3);
  for (size_t i = 0; i < points.rows(); i += 2) {
    if (cell.isNearSurface ? inside_->contains(pointAt(points.cells(), i)) : isInside)
      within.append(points.row(i));
  }
  if (within.rows() == 0) return false;
  std::vector<double> sums(within.rows(), 1);
  cell.field->weightSums(within.cells(), sums);
  std::ranges::sort(sums);
  return !(sums[0] > kGuards.leastWeightShare * std::abs(sums[sums.size() / 4]));
}

Table CellFitter::sample(const Cell& cell, std::span<const uint32_t> triangles,
                         const Table& points) const {
  Table moved = points;
  for (size_t i = 0; i < points.rows() && !isContinuous_ && !triangles.empty(); ++i)
    setPoint(moved.cells(), i, justInside(cell, triangles, pointAt(points.cells(), i)));
  Table values =
      cell.field->evaluate(moved, {isFiltered_ ? 2 * cell.half / fitOrderAt(tolerance_) : 0});

  for (size_t i = 0; i < values.rows(); ++i) {
    for (size_t c = 0; c < values.columns(); ++c) {
      const double value = scale_.normalize(values(i, c), c);
      values(i, c) =
          std::isnan(value) ? kLargestValue : std::clamp(value, -kLargestValue, kLargestValue);
    }
  }
  return values;
}

/// Where a field may jump at the surface, a polynomial would ring. So it is sampled just inside, in
/// place of outside.
Vec3 CellFitter::justInside(const Cell& cell, std::span<const uint32_t> triangles,
                            Vec3 point) const {
  constexpr double kDepthInHalves = 0.07;
  if (inside_->contains(point)) return point;
  double least = HUGE_VAL;
  Vec3 place;
  for (const uint32_t t : triangles) {
    const auto [a, b, c] = cornersOf(t);
    const Vec3 nearest = nearestOnTriangle(a, b, c, point).position;
    if (length(nearest - point) >= least) continue;
    least = length(nearest - point);
    const Vec3 toMiddle = (a + b + c) / 3 - nearest;
    const double depth = std::min(kDepthInHalves * cell.half, length(b - a));
    place = nearest + (normalized(cross(c - a, b - a)) * 0.1 + normalized(toMiddle)) * depth;
  }
  return place;
}

std::vector<CellFitter::Suspect> CellFitter::findSuspects(const Cell& cell,
                                                          std::span<const uint32_t> triangles,
                                                          bool isThorough) const {
  const Box3 box = cell.box();
  const size_t channels = scale_.channels();
  // Beyond the cell, the polynomial strays for no fault, so those suspects are ranked apart.
  std::vector<Suspect> within, beyond;
  std::vector<double> fitted(channels);
  for (const uint32_t t : triangles) {
    const std::array<Vec3, 3> p = cornersOf(t);
    const float* data = &values_[3 * channels * t];
    const Vec3 edges[] = {p[1] - p[0], p[2] - p[1], p[0] - p[2]};
    const int longest =
        std::ranges::max(std::array{0, 1, 2}, {}, [&](int i) { return dot(edges[i], edges[i]); });
    const double size = length(edges[longest]), width = std::min(size, cell.half) / 2;
    const auto add = [&](Vec3 weights) {
      const Vec3 point = p[0] * weights.x + p[1] * weights.y + p[2] * weights.z;
      const Vec3 nearest = min(max(point, box.low), box.high);
      const double gap = maxComponent(max(point - nearest, nearest - point));
      if (gap > 2 * kGuards.checkedMargin * cell.half) return;
      cell.polynomial.evaluate(toFloats(cell.placeOf(point)), fitted);
      double error = 0;
      for (size_t c = 0; c < channels; ++c) {
        const double value = dot(weights, {data[c], data[channels + c], data[2 * channels + c]});
        error = std::max(error, std::abs(fitted[c] - value));
      }
      // A peak fades with the square of the distance beyond its own width.
      (gap > 0 ? beyond : within)
          .push_back({nearest, error * width * width / (width * width + gap * gap)});
    };
    constexpr Vec3 kCorners[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const auto addOnEdge = [&](int i, double along) {
      if (along > 0 && along < 1) add(mix(kCorners[i], kCorners[(i + 1) % 3], along));
    };
    for (int i = 0; i < 3; ++i) {
      if ((newCorners_[t] >> i & 1) != 0) add(kCorners[i]);
    }
    // Flat triangles stray furthest from smooth data about here.
    if (isThorough) addOnEdge(longest, 0.5);
    if (size <= cell.half) continue;
    const TrianglePlace foot = nearestOnTriangle(p[0], p[1], p[2], cell.center);
    add({1 - foot.u - foot.v, foot.u, foot.v});
    for (int i = 0; i < 3; ++i) {
      const double middle = dot(cell.center - p[i], edges[i]) / dot(edges[i], edges[i]);
      for (const double steps : {-1, 0, 1})
        addOnEdge(i, middle + steps * cell.half / length(edges[i]));
    }
  }
  for (std::vector<Suspect>* list : {&within, &beyond}) {
    const size_t count = std::min(list->size(), kCheckPoints / 2);
    std::ranges::partial_sort(*list, list->begin() + long(count), std::greater(), &Suspect::error);
    list->resize(count);
  }
  within.insert(within.end(), beyond.begin(), beyond.end());
  return within;
}

}  // namespace cevian
