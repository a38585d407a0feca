// This folder holds fields as users describe them, by a mesh or curves, data and a palette.
#pragma once

#include "renderer/assets/fields/surface_data.h"

namespace cevian {

/// A closed mesh's surface data, carried into space (Ju et al. 2005, sections 4.1 and 4.2).
class InteriorField {
 public:
  /// Throws InputError if the mesh has no inside.
  InteriorField(std::shared_ptr<const SurfaceData> data, const MethodOptions& options)
      : data_(std::move(data)), field_(data_->makeField(options)) {}

  const SurfaceData& data() const { return *data_; }
  const ClosedMesh& solid() const { return data_->model().solid(); }
  size_t channels() const { return data_->channels(); }
  /// A row per point. A texture gives its linear colour, as do layers.
  Table evaluate(const Table& points) const { return field_->evaluate(points); }
  const Interpolant& field() const { return *field_; }

 private:
  std::shared_ptr<const SurfaceData> data_;
  std::unique_ptr<Interpolant> field_;
};

}  // namespace cevian
