#include "renderer/assets/fields/surface_data.h"

#include "renderer/io/table_file.h"

namespace cevian {

SurfaceData::SurfaceData(std::shared_ptr<const Model> model, const FieldRequest& source,
                         Assets& assets)
    : model_(std::move(model)), insides_(model_->mesh(), source) {
  const Mesh& mesh = model_->mesh();
  if (source.values) {
    carried_.corners = {readVertexTable(*source.values, mesh.positions.size(), mesh.source),
                        mesh.cornerVertices};
  } else if (source.vertex) {
    carried_.corners = {Table(mesh.positions.size(), 1), mesh.cornerVertices};
    for (size_t v = 0; v < mesh.positions.size(); ++v)
      carried_.corners.values(v, 0) = mesh.positions[v] == mesh.positions[*source.vertex] ? 1 : 0;
  } else if (!source.properties.empty()) {
    takeProperties(source.properties);
  } else if (source.texture) {
    mesh.requireUvs(source.texture->mention);
    carried_.texture = {{assets.texture(*source.texture)->texels()},
                        std::vector<TextureData::Face>(mesh.faces.size(), {0, {}}),
                        uvsByCorner(mesh)};
  } else {
    takeOwnColors(assets, hasLayers() ? kDefaultColor : source.plainColor);
  }
  if (source.byUv) takeUvs(*source.byUv, assets);
  findRanges();
  palette_ = source.palette.fittedTo(ranges_.size(), ranges_[0]);
  if (source.stretches && !isColor()) palette_ = palette_.stretchedOver(ranges_);
}

void SurfaceData::findRanges() {
  ranges_.assign(carried_.isTextured() ? 3 : carried_.corners.values.columns(),
                 carried_.isTextured() ? Vec2{0, 1} : Vec2{HUGE_VAL, -HUGE_VAL});
  if (carried_.isTextured()) return;
  std::vector<uint8_t> isUsed(carried_.corners.values.rows());
  for (const uint32_t row : carried_.corners.rows) isUsed[row] = 1;
  for (size_t row = 0; row < isUsed.size(); ++row) {
    for (size_t c = 0; isUsed[row] != 0 && c < ranges_.size(); ++c) {
      const double value = carried_.corners.values(row, c);
      ranges_[c] = {std::min(ranges_[c].x, value), std::max(ranges_[c].y, value)};
    }
  }
}

void SurfaceData::takeProperties(const std::vector<std::pair<std::string, Location>>& names) {
  const Mesh& mesh = model_->mesh();
  carried_.corners = {Table(mesh.positions.size(), names.size()), mesh.cornerVertices};
  for (size_t c = 0; c < names.size(); ++c) {
    const auto& [name, mention] = names[c];
    const size_t column = std::ranges::find(mesh.propertyNames, name) - mesh.propertyNames.begin();
    if (column == mesh.propertyNames.size())
      throw InputError(mention, unknownName("property", name, mesh.propertyNames));
    for (const uint32_t v : mesh.cornerVertices) {
      if (!std::isfinite(carried_.corners.values(v, c) = mesh.properties(v, column)))
        throw InputError({mesh.source},
                         inQuotes(name) + " is not finite at vertex " + std::to_string(v + 1));
    }
  }
}

void SurfaceData::takeOwnColors(Assets& assets, std::optional<Color> plainColor) {
  const Mesh& mesh = model_->mesh();
  assets.warnOfColors(mesh);
  if (!mesh.hasColors() && !mesh.propertyNames.empty()) {
    std::vector<std::pair<std::string, Location>> all;
    for (const std::string& name : mesh.propertyNames)
      all.emplace_back(name, Location{mesh.source});
    return takeProperties(all);
  }
  if (!mesh.hasColors() && !plainColor) {
    throw InputError(
        {mesh.source},
        "the mesh has no vertex colours and no materials; give it values or a texture");
  }
  isColor_ = true;
  TextureData materials = materialColors(mesh, assets);
  if (!materials.textures.empty()) {
    carried_.texture = std::move(materials);
    return;
  }
  if (mesh.colorsAreTints) {
    carried_.corners = cornerColors(model_->faces(), materials);
    return;
  }
  carried_.corners = {Table(0, 3), mesh.cornerVertices};
  for (const Color color : mesh.colors) carried_.corners.values.append({color.x, color.y, color.z});
  const bool hasColors = mesh.hasColors();
  for (size_t face = 0; face < materials.faces.size(); ++face) {
    const Color color =
        hasColors ? materials.faces[face].color : plainColor.value_or(kDefaultColor);
    carried_.corners.values.append({color.x, color.y, color.z});
    std::fill_n(carried_.corners.rows.begin() + model_->faces().firstCorner(face),
                mesh.faceSizes[face], face);
  }
}

void SurfaceData::takeUvs(const Location& request, const Assets& assets) {
  const auto usesTheFirst = [](const TextureData::Face& face) { return face.texture == 0; };
  if (!carried_.isTextured() || !std::ranges::all_of(carried_.texture.faces, usesTheFirst)) {
    throw InputError(request,
                     "interpolating uv needs one texture on all faces of " + model_->mesh().source);
  }
  if (!carried_.texture.cornerTints.empty())
    assets.warn(
        request.describe("interpolating uv leaves out the vertex colours that tint the texture"));
  carried_.texture.cornerTints = {};
  carried_.isByUv = true;
}

Layering SurfaceData::layering() const {
  Layering layering = insides_.layering();
  if (hasLayers()) layering.palette = [own = palette_](auto values) { return own.colorOf(values); };
  return layering;
}

std::unique_ptr<Interpolant> SurfaceData::makeField(const MethodOptions& options,
                                                    bool asColors) const {
  Layering own = layering();
  if (asColors) own.palette = [palette = palette_](auto values) { return palette.colorOf(values); };
  return model_->located(
      [&] { return cevian::makeField(model_->solid(), carried_, options, own); });
}

Color SurfaceData::colorOnFace(const FacePoint& point) const {
  if (carried_.isTextured()) {
    const Color color = carried_.texture.colorAt(point);
    return palette_.colorOf(std::array{color.x, color.y, color.z});
  }
  const size_t shown = std::min<size_t>(ranges_.size(), 3);
  double values[3] = {};
  for (size_t c = 0; c < shown; ++c) {
    values[c] = point.blend(
        [&](uint32_t corner) { return carried_.corners.values(carried_.corners.rows[corner], c); });
  }
  return palette_.colorOf({values, shown});
}

}  // namespace cevian
