#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "interp/arrays/table.h"
#include "renderer/assets.h"
#include "renderer/fields/palette.h"

namespace cevian {

/// Where the data on a mesh come from. With neither file, they are the mesh's own.
struct DataSource {
  std::optional<InputFile> values, texture;
  Palette palette;
};

/// A row of numbers on each face corner of a mesh, and what the numbers mean.
class SurfaceData {
 public:
  /// Throws InputError if the data are missing or do not fit the mesh.
  SurfaceData(std::shared_ptr<const Model> model, const DataSource& source, Assets& assets);

  const Model& model() const { return *model_; }
  const Table& rows() const { return rows_; }
  const std::vector<uint32_t>& cornerRows() const { return cornerRows_; }
  /// If there is one, the rows are uv, and the values are its colours.
  const Texture* texture() const { return texture_.get(); }
  const Palette& palette() const { return palette_; }

  Color colorOnFace(const FacePoint& point) const;

 private:
  void takeTable(const InputFile& file);
  void takeUvs(const InputFile& textureFile, Assets& assets);
  void takeOwnColors(Assets& assets);

  std::shared_ptr<const Model> model_;
  std::shared_ptr<const Texture> texture_;
  Table rows_;
  std::vector<uint32_t> cornerRows_;
  Palette palette_;
};

}  // namespace cevian
