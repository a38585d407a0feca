// A batch is halved again and again into cells. One that is clear of the surface evaluates a few
// well-spread points of its own, and fits polynomials of two degrees to them. If they agree at all
// of its points, the higher one serves. No point is evaluated twice, so a failed fit wastes little.

#include <Eigen/Cholesky>

#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"
#include "interp/math/data_scale.h"
#include "interp/math/monitor.h"
#include "interp/math/point_cells.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

constexpr int kFitDegree = 4;
/// By the number of directions in which a cell extends: about twice its polynomial's terms.
constexpr size_t kFitSamples[] = {1, 12, 32, 72};
/// Speed only. A cell needs this many points for each sample.
constexpr double kLeastPointsPerSample = 1.5;
/// Speed only. Below this tolerance, hardly any fit would do.
constexpr double kLeastFittedTolerance = 1e-5;
/// A cell counts as flat along a direction in which it extends by less than this share of the
/// tolerance times its depth. The field cannot change enough there to matter.
constexpr double kFlatShare = 1e-3;
/// This keeps a fit solvable if the samples lie on a few lines, and is too small to bend it.
constexpr double kRidge = 1e-11;

/// The points of a cell along its own axes, from -1 to 1.
Eigen::MatrixXd placesIn(std::vector<Vec3> offsets, double negligible) {
  Eigen::MatrixXd places(offsets.size(), 3);
  for (long axis = 0; axis < 3; ++axis) {
    const Vec3 along = normalized(std::ranges::max(offsets, {}, [](Vec3 d) { return dot(d, d); }));
    for (size_t i = 0; i < offsets.size(); ++i)
      offsets[i] += along * -(places(long(i), axis) = dot(offsets[i], along));
    const double low = places.col(axis).minCoeff(), high = places.col(axis).maxCoeff();
    if (high - low <= negligible) return places.leftCols(axis);
    places.col(axis) = (places.col(axis).array() * 2 - (low + high)) / (high - low);
  }
  return places;
}

/// A column for each, by rising degree. `lower` gets the number of those below the highest degree.
Eigen::MatrixXd monomialsAt(const Eigen::MatrixXd& places, long& lower) {
  struct Term {
    long factor, axis;  ///< It is an earlier term times a coordinate.
  };
  std::vector<Term> terms = {{0, 0}};
  for (long degree = 1, begin = 0; degree <= kFitDegree; ++degree, begin = lower) {
    lower = long(terms.size());
    for (long factor = begin; factor < lower; ++factor) {
      for (long axis = terms[factor].axis; axis < places.cols(); ++axis)
        terms.push_back({factor, axis});
    }
  }
  Eigen::MatrixXd monomials(places.rows(), terms.size());
  monomials.col(0).setOnes();
  for (long k = 1; k < monomials.cols(); ++k)
    monomials.col(k) = monomials.col(terms[k].factor).cwiseProduct(places.col(terms[k].axis));
  return monomials;
}

class SampledField final : public Interpolant {
 public:
  SampledField(std::unique_ptr<Interpolant> field, const ClosedMesh& mesh, DataScale scale,
               double tolerance)
      : field_(std::move(field)),
        scale_(std::move(scale)),
        tolerance_(tolerance),
        bounds_(mesh.bounds()),
        solid_(mesh.finder()) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return field_->channels(); }
  bool hasGradients() const override { return field_->hasGradients(); }

 private:
  struct Batch {
    std::span<const double> points;
    std::span<double> out;
    std::vector<uint8_t> isEvaluated;
  };
  struct Cell {
    PointCell members;
    std::vector<uint32_t> wanted = {};  ///< The rows that it needs evaluated.
    Eigen::MatrixXd places = {};        ///< Of the members, if it is to try a fit.
    bool isDone = false;
  };

  /// The cells advance together, so that the method gets large batches.
  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& /*footprint*/) const override {
    std::vector<SortedPoint> sorted(points.size() / 3);
    if (!isWorthAFit(sorted.size(), 2)) return field_->evaluate(points, out);
    for (uint32_t row = 0; row < sorted.size(); ++row) {
      sorted[row] =
          SortedPoint::at((pointAt(points, row) - bounds_.center()) * bounds_.unitScale(), row);
    }
    Batch batch = {points, out, std::vector<uint8_t>(sorted.size())};
    for (std::vector<Cell> cells = {{PointCell(sorted)}}; !cells.empty();) {
      const auto forEachCell = [&](auto step) {
        forEachChunk(cells.size(), 4, [&](size_t begin, size_t end) {
          for (size_t i = begin; i < end; ++i) (this->*step)(batch, cells[i]);
        });
      };
      forEachCell(&SampledField::plan);
      evaluateWanted(batch, cells);
      forEachCell(&SampledField::fit);
      for (const Cell& cell : std::exchange(cells, {})) {
        if (cell.isDone) continue;
        const auto [first, second] = cell.members.halves();
        cells.insert(cells.end(), {{first}, {second}});
      }
    }
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    field_->gradients(points, out);
  }

  static bool isWorthAFit(size_t points, long directions) {
    return double(points) >= kLeastPointsPerSample * double(kFitSamples[directions]);
  }

  void plan(Batch& batch, Cell& cell) const {
    const std::span<const SortedPoint> members = cell.members.points;
    if (isWorthAFit(members.size(), 2)) {
      std::vector<Vec3> offsets(members.size());
      for (size_t i = 0; i < offsets.size(); ++i)
        offsets[i] = pointAt(batch.points, members[i].row);
      const Vec3 center = Box3::around(offsets).center();
      double squared = 0;
      for (Vec3& offset : offsets) {
        offset = offset - center;
        squared = std::max(squared, dot(offset, offset));
      }
      const double clearance = kGuards.sampledClearance * std::sqrt(squared);
      if (!solid_->contains(center) ||
          solid_->search().nearestWithin(center, clearance).cost < clearance)
        return;
      cell.places = placesIn(std::move(offsets), kFlatShare * tolerance_ * clearance);
      if (isWorthAFit(members.size(), cell.places.cols())) return chooseSamples(batch, cell);
    }
    cell.isDone = true;
    for (const SortedPoint& member : members) {
      if (batch.isEvaluated[member.row] == 0) cell.wanted.push_back(member.row);
    }
  }

  /// Each is the point that lies furthest from all before it, so the cell's corners are among them.
  static void chooseSamples(const Batch& batch, Cell& cell) {
    const std::span<const SortedPoint> members = cell.members.points;
    std::vector<float> gaps(members.size(), INFINITY);
    size_t count = 0;
    const auto take = [&](size_t sample) {
      const auto [x, y, z] = members[sample].place;
      for (size_t i = 0; i < gaps.size(); ++i) {
        const auto [dx, dy, dz] = members[i].place;
        gaps[i] =
            std::min(gaps[i], (dx - x) * (dx - x) + (dy - y) * (dy - y) + (dz - z) * (dz - z));
      }
      gaps[sample] = -1;
      ++count;
    };
    for (size_t i = 0; i < members.size(); ++i) {
      if (batch.isEvaluated[members[i].row] != 0) take(i);
    }
    while (count < kFitSamples[cell.places.cols()]) {
      const size_t furthest = std::ranges::max_element(gaps) - gaps.begin();
      cell.wanted.push_back(members[furthest].row);
      take(furthest);
    }
  }

  void evaluateWanted(Batch& batch, std::span<const Cell> cells) const {
    std::vector<uint32_t> rows;
    for (const Cell& cell : cells) rows.insert(rows.end(), cell.wanted.begin(), cell.wanted.end());
    Table points(rows.size(), 3);
    for (size_t i = 0; i < rows.size(); ++i)
      setPoint(points.cells(), i, pointAt(batch.points, rows[i]));
    const Table values = field_->evaluate(points);
    for (size_t i = 0; i < rows.size(); ++i) {
      std::ranges::copy(values.row(i), &batch.out[rows[i] * values.columns()]);
      batch.isEvaluated[rows[i]] = 1;
    }
  }

  void fit(Batch& batch, Cell& cell) const {
    if (cell.isDone || cell.places.rows() == 0) return;
    const std::span<const SortedPoint> members = cell.members.points;
    const size_t width = channels();
    long lower = 0;
    const Eigen::MatrixXd monomials = monomialsAt(cell.places, lower);
    std::vector<long> samples;
    for (size_t i = 0; i < members.size(); ++i) {
      if (batch.isEvaluated[members[i].row] != 0) samples.push_back(long(i));
    }
    const Eigen::MatrixXd terms = monomials(samples, Eigen::indexing::all);
    Eigen::MatrixXd values(samples.size(), width);
    for (long i = 0; i < values.rows(); ++i) {
      for (size_t c = 0; c < width; ++c)
        values(i, long(c)) = scale_.normalize(batch.out[members[samples[i]].row * width + c], c);
    }
    const auto fitted = [&](long count) -> Eigen::MatrixXd {
      Eigen::MatrixXd normal = terms.leftCols(count).transpose() * terms.leftCols(count);
      normal.diagonal().array() += kRidge;
      return monomials.leftCols(count) *
             normal.llt().solve(terms.leftCols(count).transpose() * values);
    };
    const Eigen::MatrixXd fine = fitted(terms.cols());
    const double allowed = kGuards.shareOfSampledFit * tolerance_;
    cell.isDone = ((fine - fitted(lower)).array().abs() <= allowed).all() &&
                  ((fine(samples, Eigen::indexing::all) - values).array().abs() <= allowed).all();
    if (!cell.isDone) return;
    // The samples take the polynomial too, so that their noise leaves no specks.
    for (size_t i = 0; i < members.size(); ++i) {
      for (size_t c = 0; c < width; ++c) {
        batch.out[members[i].row * width + c] = std::clamp(
            scale_.restore(fine(long(i), long(c)), c), scale_.lowest(c), scale_.highest(c));
      }
    }
    reportPoints(members.size() - samples.size());
  }

  std::unique_ptr<Interpolant> field_;
  DataScale scale_;
  double tolerance_;
  Box3 bounds_;
  std::shared_ptr<const PartFinder> solid_;
};

}  // namespace

std::unique_ptr<Interpolant> sampledField(std::unique_ptr<Interpolant> field,
                                          const ClosedMesh& mesh, const Table& cornerValues,
                                          double tolerance) {
  if (tolerance < kLeastFittedTolerance) return field;
  return std::make_unique<SampledField>(std::move(field), mesh, DataScale(cornerValues), tolerance);
}

double sampledPoints(const Workload& work) {
  if (!work.isField || !work.isDense || work.dimension == 2 ||
      work.tolerance < kLeastFittedTolerance)
    return work.points;
  // They lie along the outline, and each digit of the tolerance about doubles them.
  constexpr double kPerPixelOfSide = 130;
  const double count =
      kPerPixelOfSide * std::sqrt(work.points) * std::pow(1e-3 / work.tolerance, 0.3);
  return std::min(work.points, count);
}

}  // namespace cevian
