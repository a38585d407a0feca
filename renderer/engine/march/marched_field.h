// This folder holds the marching of rays through a field, for media and iso-surfaces.
#pragma once

#include <algorithm>

#include "interp/fields/cache/field_cache.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/engine/march/march_region.h"

namespace cevian {

inline constexpr int kDefaultCells = 10000, kMostCells = 2000000;

/// A field's cache, as rays see it. Values are normalized by scale().
class MarchedField {
 public:
  static constexpr size_t kSteps = CellPolynomial::kRun;
  using Run = CellPolynomial::Run;

  /// What a ray does with a cell.
  enum class Step { kSkip, kSplit, kUsePolynomial, kUseField };

  /// Rays stay within `reach`. A method that is dear to evaluate gets about `cells` cells on its
  /// surface, and no more.
  MarchedField(std::shared_ptr<const SurfaceData> data, MethodOptions options, const Box3& reach,
               int cells);

  const SurfaceData& data() const { return *data_; }
  const DataScale& scale() const { return cache_->fitter().scale(); }
  /// It is the field's, but no less than single precision allows.
  double tolerance() const { return cache_->fitter().tolerance(); }
  CellTree& tree() const { return cache_->tree(); }

  /// Whether its cells blur a texture to about their own size.
  bool isFiltered() const { return cache_->fitter().isFiltered(); }
  /// Says that a picture sees it with pixels that are so wide, in its own units.
  void resolve(double pixelWidth) { pixelWidth_ = std::min(pixelWidth_, pixelWidth); }

  /// For a cell whose polynomial errs `excess` times too much, where cells below `lastLevel` are
  /// not worth filling. With `mayBlur`, a filtered texture needs no cells below a few pixels.
  Step stepAfter(const Cell& cell, double excess, int lastLevel, bool mayBlur) const;

  /// Some channels at the ends of kSteps equal steps through a span of the ray.
  void sample(const Cell& cell, Step step, const Ray& ray, Span span, size_t firstChannel,
              std::span<Run> out) const {
    if (step == Step::kUseField) return sampleField(cell, ray, span, firstChannel, out);
    cell.polynomial.evaluate(toFloats(cell.placeOf(ray.at(span.from))),
                             toFloats(ray.direction * (span.length() / kSteps * cell.perHalf)),
                             firstChannel, out);
  }

 private:
  void sampleField(const Cell& cell, const Ray& ray, Span span, size_t firstChannel,
                   std::span<Run> out) const;

  std::shared_ptr<const SurfaceData> data_;
  std::unique_ptr<FieldCache> cache_;
  int levelOfCells_;
  double pixelWidth_ = HUGE_VAL;
};

/// Follows a ray through the cells, front to back. `Visitor` has two functions:
///
/// - stepFor(cell) gives a MarchedField::Step.
/// - visit(cell, step, span) is called for each cell that is not split. It returns whether to stop.
template <class Visitor>
class CellWalk {
 public:
  CellWalk(CellTree::Reader& reader, const Ray& ray, Visitor& visitor)
      : reader_(reader), origin_(ray.origin), visitor_(visitor) {
    const auto inverse = [](double slope) { return std::abs(slope) > 1e-150 ? 1 / slope : 1e150; };
    inverse_ = {inverse(ray.direction.x), inverse(ray.direction.y), inverse(ray.direction.z)};
    mirror_ = int(inverse_.x < 0) + 2 * int(inverse_.y < 0) + 4 * int(inverse_.z < 0);
  }

  /// Returns whether the visitor has stopped.
  bool through(std::span<const Span> spans) {
    return std::ranges::any_of(spans, [&](Span span) { return through(reader_.root(), span); });
  }

 private:
  bool through(const Cell& cell, Span span) {
    const MarchedField::Step step = visitor_.stepFor(cell);
    if (step != MarchedField::Step::kSplit) return visitor_.visit(cell, step, span);
    // The distances to the three planes between the children.
    const Vec3 planes = (cell.center - origin_) * inverse_;
    for (double from = span.from; from < span.to;) {
      const int passed =
          int(planes.x <= from) + 2 * int(planes.y <= from) + 4 * int(planes.z <= from);
      const auto ahead = [&](double plane) { return plane > from ? plane : span.to; };
      const double to = std::min({span.to, ahead(planes.x), ahead(planes.y), ahead(planes.z)});
      if (through(reader_.child(cell, passed ^ mirror_), {from, to})) return true;
      from = to;
    }
    return false;
  }

  CellTree::Reader& reader_;
  Vec3 origin_, inverse_;
  int mirror_;  ///< The first octant along the ray.
  Visitor& visitor_;
};

}  // namespace cevian
