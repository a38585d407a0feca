#include "interp/fields/make_field.h"

#include <algorithm>

#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"
#include "interp/math/bucket_sort.h"
#include "interp/math/monitor.h"
#include "interp/methods/adapters.h"

namespace cevian {
namespace {

/// An interpolant for each part, and the means to find a point's owner.
struct Partwise {
  std::shared_ptr<const PartFinder> finder;
  std::vector<std::unique_ptr<Interpolant>> fields;
};

class PartwiseField final : public Interpolant {
 public:
  explicit PartwiseField(std::shared_ptr<const Partwise> parts) : parts_(std::move(parts)) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return parts_->fields[0]->channels(); }
  bool hasGradients() const override {
    return std::ranges::all_of(parts_->fields, &Interpolant::hasGradients);
  }

  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    const std::vector<uint32_t> near = parts_->finder->partsNear(box);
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
    gather(&Interpolant::weightSums, 1, points, out, true);
  }

  double detailIn(const Box3& box) const override {
    double largest = 0;
    for (const uint32_t part : parts_->finder->partsNear(box))
      largest = std::max(largest, fieldOf(part).detailIn(box));
    return largest;
  }

 private:
  using Evaluate =
      std::function<void(const Interpolant&, std::span<const double>, std::span<double>)>;
  struct Narrowed {
    uint32_t part;
    std::shared_ptr<const Interpolant> field;
  };

  /// Speed only. A box that meets more parts is left to smaller ones.
  static constexpr size_t kMostNarrowedParts = 6;

  const Interpolant& fieldOf(uint32_t part) const {
    const auto found = std::ranges::find(narrowed_, part, &Narrowed::part);
    return found != narrowed_.end() ? *found->field : *parts_->fields[part];
  }

  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override {
    if (points.size() == 3)
      return fieldOf(parts_->finder->ownerOf(pointAt(points, 0))).evaluate(points, out, footprint);
    gather([&](const Interpolant& field, auto some,
               auto rows) { field.evaluate(some, rows, footprint); },
           channels(), points, out);
  }
  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    gather([](const Interpolant& field, auto some, auto rows) { field.gradients(some, rows); },
           3 * channels(), points, out);
  }

  /// Hands each owner its points, on all threads. `out` is preset if a field may leave it as it is.
  void gather(const Evaluate& evaluate, size_t columns, std::span<const double> points,
              std::span<double> out, bool isPreset = false) const {
    const PartFinder& finder = *parts_->finder;
    std::vector<std::pair<uint32_t, size_t>> owners(points.size() / 3);
    forEachChunk(owners.size(), 1024, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) owners[i] = {finder.ownerOf(pointAt(points, i)), i};
    });
    if (!std::ranges::is_sorted(owners))
      bucketSort(
          owners, finder.partCount(), [](const auto& own) { return own.first; },
          [](const auto& own) { return own.second; });
    std::vector<size_t> firsts;
    std::vector<double> sorted(points.size());
    for (size_t i = 0; i < owners.size(); ++i) {
      if (i == 0 || owners[i].first != owners[i - 1].first) firsts.push_back(i);
      std::copy_n(&points[3 * owners[i].second], 3, &sorted[3 * i]);
    }
    firsts.push_back(owners.size());
    forEachChunk(firsts.size() - 1, 1, [&](size_t run, size_t /*end*/) {
      const size_t first = firsts[run], count = firsts[run + 1] - first;
      std::vector<double> own(count * columns, isPreset ? out[owners[first].second * columns] : 0);
      evaluate(fieldOf(owners[first].first), {&sorted[3 * first], 3 * count}, own);
      for (size_t i = 0; i < count; ++i)
        std::copy_n(&own[i * columns], columns, &out[owners[first + i].second * columns]);
    });
  }

  std::shared_ptr<const Partwise> parts_;
  std::vector<Narrowed> narrowed_;
  size_t work_ = 0;
};

}  // namespace

std::unique_ptr<Interpolant> fieldByParts(const ClosedMesh& mesh, size_t partCount,
                                          const MethodOptions& options, const ShellMaker& make) {
  if (mesh.options().shells == Shells::kTogether || mesh.partCount() == 1)
    return make(mesh, options);
  auto result = std::make_shared<Partwise>();
  result->finder =
      partCount < mesh.partCount() ? std::make_shared<PartFinder>(mesh, partCount) : mesh.finder();
  result->fields.resize(partCount);
  std::vector<ClosedMesh> parts = mesh.parts();
  parts.erase(parts.begin() + long(partCount), parts.end());
  const auto warn = onceEach(options.warn);  // Each part might give the same warning.
  // Of the parts that fall short of the tolerance, the worst speaks for all.
  std::vector<std::pair<double, std::string>> shortfalls(partCount);
  std::vector<bool> isAsked(partCount, true);
  for (size_t part = 0; part < partCount && options.isAskedIn; ++part)
    isAsked[part] = options.isAskedIn(parts[part].bounds());
  // Some part has to tell the number of channels.
  isAsked[0] = isAsked[0] || std::ranges::count(isAsked, true) == 0;
  forEachChunkInOrderOfFaults(partCount, 1, [&](size_t part, size_t /*end*/) {
    if (!isAsked[part]) return;
    MethodOptions own = options;
    own.warn = warn;
    own.expectedPoints /= partCount;
    own.partCount = partCount;
    own.fallsShort = [&, part](double error, const std::string& message) {
      shortfalls[part] = {error, message};
    };
    result->fields[part] = make(parts[part], own);
  });
  const size_t channels =
      result->fields[std::ranges::find(isAsked, true) - isAsked.begin()]->channels();
  for (std::unique_ptr<Interpolant>& field : result->fields) {
    if (!field)
      field =
          kernelField(3, channels, [](auto /*points*/, auto out) { std::ranges::fill(out, NAN); });
  }
  if (const auto [error, message] = std::ranges::max(shortfalls); error > 0) warn(message);
  return std::make_unique<PartwiseField>(std::move(result));
}

}  // namespace cevian
