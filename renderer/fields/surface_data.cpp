#include "renderer/fields/surface_data.h"

#include <algorithm>
#include <numeric>

#include "renderer/fields/mesh_colors.h"
#include "renderer/files/table_file.h"

namespace cevian {
namespace {

/// The texture that all faces share, if they do.
std::optional<InputFile> onlyTexture(const Mesh& mesh) {
  std::optional<InputFile> shared;
  for (const Mesh::Face& face : mesh.faces) {
    if (face.material == kNone) return std::nullopt;
    const std::optional<InputFile>& texture = mesh.materials[face.material].texture;
    if (!texture || (shared && shared->path != texture->path)) return std::nullopt;
    if (!shared) shared = texture;
  }
  return shared;
}

}  // namespace

SurfaceData::SurfaceData(std::shared_ptr<const Model> model, const DataSource& source,
                         Assets& assets)
    : model_(std::move(model)) {
  const Mesh& mesh = model_->mesh();
  std::optional<InputFile> texture = source.texture;
  if (!texture && mesh.colors.empty() && mesh.hasUvs()) texture = onlyTexture(mesh);
  if (source.values) {
    takeTable(*source.values);
  } else if (texture) {
    takeUvs(*texture, assets);
  } else {
    takeOwnColors(assets);
  }
  Vec2 range = {HUGE_VAL, -HUGE_VAL};
  for (const uint32_t row : cornerRows_) {
    range = {std::min(range.x, rows_(row, 0)), std::max(range.y, rows_(row, 0))};
  }
  palette_ = source.palette.fittedTo(rows_.columns(), texture_ ? Vec2{0, 1} : range);
}

void SurfaceData::takeTable(const InputFile& file) {
  const Mesh& mesh = model_->mesh();
  rows_ = readVertexTable(file, mesh.positions.size(), mesh.source);
  cornerRows_ = mesh.cornerVertices;
}

void SurfaceData::takeUvs(const InputFile& textureFile, Assets& assets) {
  const Mesh& mesh = model_->mesh();
  mesh.requireUvs(textureFile.mention);
  texture_ = assets.texture(textureFile);
  rows_ = Table(0, 2);
  for (const Vec2 uv : mesh.uvs) rows_.append({uv.x, uv.y});
  rows_.append({0, 0});
  cornerRows_ = mesh.cornerUvs;
  std::ranges::replace(cornerRows_, kNone, static_cast<uint32_t>(mesh.uvs.size()));
}

void SurfaceData::takeOwnColors(Assets& assets) {
  const Mesh& mesh = model_->mesh();
  if (!mesh.hasColors()) {
    throw InputError(
        {mesh.source},
        "the mesh has no vertex colours and no materials; give it values or a texture");
  }
  const MeshColors colors(model_, assets);
  rows_ = Table(0, 3);
  for (uint32_t face = 0; face < mesh.faces.size(); ++face) {
    for (uint32_t i = 0; i < mesh.faceSizes[face]; ++i) {
      const double whole = 1;
      const Color color = colors.at({face, model_->faces().firstCorner(face) + i, {&whole, 1}});
      rows_.append({color.x, color.y, color.z});
    }
  }
  cornerRows_.resize(rows_.rows());
  std::iota(cornerRows_.begin(), cornerRows_.end(), 0);
}

Color SurfaceData::colorOnFace(const FacePoint& point) const {
  const size_t shown = std::min<size_t>(rows_.columns(), 3);
  double values[3] = {};
  for (size_t c = 0; c < shown; ++c) {
    values[c] = point.blend([&](uint32_t corner) { return rows_(cornerRows_[corner], c); });
  }
  if (!texture_) return palette_.colorOf({values, shown});
  const Color color = texture_->at({values[0], values[1]});
  return palette_.colorOf(std::array{color.x, color.y, color.z});
}

}  // namespace cevian
