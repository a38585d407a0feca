// This folder holds fields as users describe them, by a mesh or curves, data and a palette.
#pragma once

#include <memory>

#include "interp/fields/make_field.h"
#include "renderer/assets/fields/range_watch.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/assets/method_options.h"

namespace cevian {

/// A field that gives `data.channels()`, and refers to the data and the watch. The watch sees its
/// surface's values if they are turned into colours; otherwise that is left to the caller.
FieldRecipe recipeFor(const SurfaceData& data, RangeWatch& watch);
/// Whether the field's values are those that the surface carries.
bool givesOwnValues(const SurfaceData& data);

/// A closed mesh's surface data, carried into space (Ju et al. 2005, sections 4.1 and 4.2).
class InteriorField {
 public:
  /// Throws InputError if the mesh has no inside.
  InteriorField(std::shared_ptr<const SurfaceData> data, const MethodOptions& options);

  const SurfaceData& data() const { return *data_; }
  size_t channels() const { return data_->channels(); }

  /// A row per point. A texture gives its linear colour, as do layers.
  Table evaluate(const Table& points) const;
  const Interpolant& field() const { return *field_; }

 private:
  std::shared_ptr<const SurfaceData> data_;
  std::unique_ptr<RangeWatch> watch_;
  std::unique_ptr<Interpolant> field_;
};

}  // namespace cevian
