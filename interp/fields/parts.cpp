#include "interp/fields/parts.h"

#include <numeric>

#include "interp/fields/shell_groups.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"
#include "interp/math/once_each.h"

namespace cevian {
namespace {

template <class Result>
ShellMaker<Result> blamingGivenFaces(const ShellMaker<Result>& make) {
  return [&make](const ClosedMesh& shells, const MethodOptions& options) {
    try {
      return make(shells, options);
    } catch (const DomainError& error) {
      const std::optional<size_t> face = error.element();
      if (face && *face < shells.faces().faceCount())
        throw DomainError(error.what(), shells.givenFace(*face));
      throw;
    }
  };
}

/// An interpolant for each part, and the means to hand each point to its owner's.
template <class Result>
class Partwise {
 public:
  Partwise(const ClosedMesh& mesh, std::span<const ClosedMesh> parts, MethodOptions options,
           const ShellMaker<Result>& make)
      : finder_(mesh, parts.size()), results_(parts.size()) {
    options.warn = onceEach(options.warn);  // Each part might give the same warning.
    options.expectedPoints /= parts.size();
    options.partCount = parts.size();
    // Of the parts that fall short of the tolerance, the worst speaks for all.
    std::vector<std::pair<double, std::string>> shortfalls(parts.size());
    forEachChunkInOrderOfFaults(parts.size(), 1, [&](size_t part, size_t /*end*/) {
      MethodOptions own = options;
      own.fallsShort = [&, part](double error, const std::string& message) {
        shortfalls[part] = {error, message};
      };
      results_[part] = make(parts[part], own);
    });
    if (const auto [error, message] = std::ranges::max(shortfalls); error > 0)
      options.warn(message);
  }

  const Result& operator[](size_t part) const { return *results_[part]; }
  const PartFinder& finder() const { return finder_; }
  bool hasGradients() const { return std::ranges::all_of(results_, &Result::hasGradients); }

  /// Calls `work(part, points, rows)` on all threads, with each owner's points and their rows.
  template <class Work>
  void forEachOwner(std::span<const double> points, const Work& work) const {
    std::vector<std::pair<uint32_t, size_t>> owners(points.size() / 3);
    forEachChunk(owners.size(), 1024, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) owners[i] = {finder_.ownerOf(pointAt(points, i)), i};
    });
    std::ranges::sort(owners);
    std::vector<size_t> rows(owners.size()), firsts;
    std::vector<double> sorted(points.size());
    for (size_t i = 0; i < owners.size(); ++i) {
      if (i == 0 || owners[i].first != owners[i - 1].first) firsts.push_back(i);
      rows[i] = owners[i].second;
      std::copy_n(&points[3 * rows[i]], 3, &sorted[3 * i]);
    }
    firsts.push_back(owners.size());
    forEachChunk(firsts.size() - 1, 1, [&](size_t run, size_t /*end*/) {
      const size_t first = firsts[run], count = firsts[run + 1] - first;
      work(owners[first].first, std::span<const double>(sorted).subspan(3 * first, 3 * count),
           std::span<const size_t>(rows).subspan(first, count));
    });
  }

 private:
  PartFinder finder_;
  std::vector<std::unique_ptr<Result>> results_;
};

class PartwiseField final : public Interpolant {
 public:
  PartwiseField(const ClosedMesh& mesh, const MethodOptions& options,
                const ShellMaker<Interpolant>& make)
      : parts_(std::make_shared<Partwise<Interpolant>>(mesh, mesh.parts(), options, make)) {}
  explicit PartwiseField(std::shared_ptr<const Partwise<Interpolant>> parts)
      : parts_(std::move(parts)) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return (*parts_)[0].channels(); }
  bool hasGradients() const override { return parts_->hasGradients(); }

  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    const std::vector<uint32_t> near = parts_->finder().partsNear(box);
    if (near.size() > kMostNarrowedParts) return nullptr;
    auto result = std::make_unique<PartwiseField>(parts_);
    result->narrowed_.reserve(near.size());
    for (const uint32_t part : near) {
      std::shared_ptr<const Interpolant> own = fieldOf(part).narrowedTo(box);
      const auto inherited = std::ranges::find(narrowed_, part, &Narrowed::part);
      if (!own && inherited != narrowed_.end()) own = inherited->field;
      result->work_ += (own ? *own : fieldOf(part)).work();
      if (own) result->narrowed_.push_back({part, std::move(own)});
    }
    return result;
  }

  size_t bytes() const override {
    size_t total = sizeof *this + sizeof(Narrowed) * narrowed_.capacity();
    for (const Narrowed& own : narrowed_) total += own.field->bytes();
    return total;
  }

  size_t work() const override { return work_; }

  void weightSums(std::span<const double> points, std::span<double> out) const override {
    parts_->forEachOwner(points, [&](uint32_t part, auto some, auto rows) {
      std::vector<double> own(rows.size(), out[rows[0]]);
      fieldOf(part).weightSums(some, own);
      for (size_t i = 0; i < rows.size(); ++i) out[rows[i]] = own[i];
    });
  }

  double detailIn(const Box3& box) const override {
    double largest = 0;
    for (const uint32_t part : parts_->finder().partsNear(box))
      largest = std::max(largest, fieldOf(part).detailIn(box));
    return largest;
  }

 private:
  using Evaluate = void (Interpolant::*)(std::span<const double>, std::span<double>) const;
  struct Narrowed {
    uint32_t part;
    std::shared_ptr<const Interpolant> field;
  };

  /// Speed only. A box that meets more parts is left to smaller ones.
  static constexpr size_t kMostNarrowedParts = 6;

  const Interpolant& fieldOf(uint32_t part) const {
    const auto found = std::ranges::find(narrowed_, part, &Narrowed::part);
    return found != narrowed_.end() ? *found->field : (*parts_)[part];
  }

  void computeValues(std::span<const double> points, std::span<double> out) const override {
    if (points.size() == 3)
      return fieldOf(parts_->finder().ownerOf({points[0], points[1], points[2]}))
          .evaluate(points, out);
    gather(&Interpolant::evaluate, channels(), points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    gather(&Interpolant::gradients, 3 * channels(), points, out);
  }

  void gather(Evaluate evaluate, size_t columns, std::span<const double> points,
              std::span<double> out) const {
    parts_->forEachOwner(points, [&](uint32_t part, auto some, auto rows) {
      Table own(rows.size(), columns);
      (fieldOf(part).*evaluate)(some, own.cells());
      for (size_t i = 0; i < rows.size(); ++i)
        std::ranges::copy(own.row(i), &out[rows[i] * columns]);
    });
  }

  std::shared_ptr<const Partwise<Interpolant>> parts_;
  std::vector<Narrowed> narrowed_;
  size_t work_ = 0;
};

class PartwiseCoordinates final : public Coordinates {
 public:
  PartwiseCoordinates(const ClosedMesh& mesh, std::span<const ClosedMesh> parts,
                      const MethodOptions& options, const ShellMaker<Coordinates>& make)
      : parts_(mesh, parts, options, make), vertexCount_(mesh.givenVertexCount()) {
    for (const ClosedMesh& part : parts) {
      std::vector<uint32_t>& own = givenVertices_.emplace_back();
      for (size_t v = 0; v < part.positions().size(); ++v) own.push_back(part.givenVertex(v));
    }
  }

  size_t dimension() const override { return 3; }
  size_t vertexCount() const override { return vertexCount_; }
  bool hasGradients() const override { return parts_.hasGradients(); }

 private:
  using Evaluate = void (Coordinates::*)(std::span<const double>, std::span<double>) const;

  void computeWeights(std::span<const double> points, std::span<double> out) const override {
    scatter(&Coordinates::weights, 1, points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    scatter(&Coordinates::gradients, 3, points, out);
  }

  /// There are `width` numbers for each vertex.
  void scatter(Evaluate evaluate, size_t width, std::span<const double> points,
               std::span<double> out) const {
    parts_.forEachOwner(points, [&](uint32_t part, auto some, auto rows) {
      const std::vector<uint32_t>& vertices = givenVertices_[part];
      Table own(rows.size(), vertices.size() * width);
      (parts_[part].*evaluate)(some, own.cells());
      for (size_t i = 0; i < rows.size(); ++i) {
        const std::span<double> row =
            out.subspan(rows[i] * vertexCount_ * width, vertexCount_ * width);
        std::ranges::fill(row, std::isnan(own(i, 0)) ? NAN : 0.0);
        for (size_t v = 0; v < vertices.size(); ++v)
          std::copy_n(&own(i, v * width), width, &row[vertices[v] * width]);
      }
    });
  }

  Partwise<Coordinates> parts_;
  size_t vertexCount_;
  std::vector<std::vector<uint32_t>> givenVertices_;
};

class ConstantField final : public Interpolant {
 public:
  explicit ConstantField(std::span<const double> values) : values_(values.begin(), values.end()) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return values_.size(); }
  bool hasGradients() const override { return true; }

 private:
  void computeValues(std::span<const double> /*points*/, std::span<double> out) const override {
    for (size_t cell = 0; cell < out.size(); ++cell) out[cell] = values_[cell % values_.size()];
  }
  void computeGradients(std::span<const double> /*points*/, std::span<double> out) const override {
    std::ranges::fill(out, 0.0);
  }

  std::vector<double> values_;
};

}  // namespace

std::unique_ptr<Interpolant> fieldOfSolid(const ClosedMesh& mesh, const MethodOptions& options,
                                          const ShellMaker<Interpolant>& make) {
  const ShellMaker<Interpolant> makeOwn = blamingGivenFaces(make);
  if (mesh.groupCount() > 1) return fieldByGroups(mesh, options, makeOwn);
  if (mesh.options().shells == Shells::kTogether || mesh.partCount() == 1)
    return makeOwn(mesh, options);
  return std::make_unique<PartwiseField>(mesh, options, makeOwn);
}

std::unique_ptr<Coordinates> coordinatesOfSolid(const ClosedMesh& mesh,
                                                const MethodOptions& options,
                                                const ShellMaker<Coordinates>& make) {
  const ShellMaker<Coordinates> makeOwn = blamingGivenFaces(make);
  if (mesh.groupCount() > 1) return coordinatesByGroups(mesh, options, makeOwn);
  if (mesh.isFilling(0)) throw DomainError("coordinates need a shell that is closed by itself");
  if (mesh.options().shells == Shells::kTogether || mesh.partCount() == 1)
    return makeOwn(mesh, options);
  const std::vector<ClosedMesh> parts = mesh.parts();
  return std::make_unique<PartwiseCoordinates>(
      mesh, std::span(parts).first(parts.size() - mesh.repairs().fillings), options, makeOwn);
}

std::unique_ptr<Interpolant> constantField(std::span<const double> values) {
  return std::make_unique<ConstantField>(values);
}

}  // namespace cevian
