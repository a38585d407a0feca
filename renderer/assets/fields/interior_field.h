// This folder holds fields as users describe them, by a mesh or curves, data and a palette.
#pragma once

#include <memory>

#include "interp/methods/interpolant.h"
#include "renderer/assets/fields/range_watch.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/assets/method_options.h"

namespace cevian {

/// Tightens the tolerance where the data need that.
MethodOptions optionsForData(const SurfaceData& data, MethodOptions options);
/// A row of linear colour for each row of uv.
Table colorsAtUvs(const Texels& texels, const Table& uvs);

/// A closed mesh's surface data, carried into space (Ju et al. 2005, sections 4.1 and 4.2).
class InteriorField {
 public:
  /// Throws InputError if the mesh has no inside.
  InteriorField(std::shared_ptr<const SurfaceData> data, MethodOptions options);

  const SurfaceData& data() const { return *data_; }
  size_t channels() const { return data_->channels(); }

  /// A row per point. A texture gives its linear colour.
  Table evaluate(const Table& points) const;
  /// If data().isByUv(), this carries the uv.
  const Interpolant& field() const { return *field_; }

 private:
  std::shared_ptr<const SurfaceData> data_;
  std::unique_ptr<Interpolant> field_;
  std::unique_ptr<RangeWatch> watch_;
};

}  // namespace cevian
