#include "renderer/assets/fields/surface_data.h"

#include "renderer/assets/fields/mesh_colors.h"
#include "renderer/io/table_file.h"
#include "renderer/io/words.h"

namespace cevian {

ColorStop readDepth(const YamlNode& node, std::span<const ColorStop> earlier) {
  const std::string_view word = node.scalar;
  const bool isShare = word.ends_with('%');
  const double number =
      parseNumber(trim(word.substr(0, word.size() - size_t(isShare)))).value_or(-1);
  if (!(number >= 0 && number <= (isShare ? 100 : 1e99)))
    node.failExpecting("a depth of 0 or more, or a percentage from 0% to 100%,");
  const double depth = isShare ? number / 100 : number;
  if (std::ranges::any_of(earlier, [&](const ColorStop& stop) {
        return stop.isShare == isShare && stop.depth > depth;
      }))
    node.fail("the layers must come in order, from the surface inwards");
  return {depth, isShare};
}

SurfaceData::SurfaceData(std::shared_ptr<const Model> model, const DataSource& source,
                         Assets& assets)
    : model_(std::move(model)), layers_(source.layers) {
  const Mesh& mesh = model_->mesh();
  if (source.values) {
    corners_ = {readVertexTable(*source.values, mesh.positions.size(), mesh.source),
                mesh.cornerVertices};
  } else if (source.vertex) {
    corners_ = {Table(mesh.positions.size(), 1), mesh.cornerVertices};
    for (size_t v = 0; v < mesh.positions.size(); ++v)
      corners_.values(v, 0) = mesh.positions[v] == mesh.positions[*source.vertex] ? 1 : 0;
  } else if (!source.properties.empty()) {
    takeProperties(source.properties);
  } else if (source.texture) {
    takeTexture(*source.texture, assets);
  } else {
    takeOwnColors(assets, layers_.empty() ? source.plainColor : kDefaultColor);
  }
  if (source.byUv) takeUvs(*source.byUv, assets);
  findRanges();
  palette_ = source.palette.fittedTo(ranges_.size(), ranges_[0]);
  if (source.stretches && !isColor()) palette_ = palette_.stretchedOver(ranges_);
}

void SurfaceData::findRanges() {
  ranges_.assign(isTextured() ? 3 : corners_.values.columns(),
                 isTextured() ? Vec2{0, 1} : Vec2{HUGE_VAL, -HUGE_VAL});
  if (isTextured()) return;
  std::vector<uint8_t> isUsed(corners_.values.rows());
  for (const uint32_t row : corners_.rows) isUsed[row] = 1;
  for (size_t row = 0; row < isUsed.size(); ++row) {
    for (size_t c = 0; isUsed[row] != 0 && c < ranges_.size(); ++c) {
      const double value = corners_.values(row, c);
      ranges_[c] = {std::min(ranges_[c].x, value), std::max(ranges_[c].y, value)};
    }
  }
}

void SurfaceData::takeTexture(const InputFile& file, Assets& assets) {
  const Mesh& mesh = model_->mesh();
  mesh.requireUvs(file.mention);
  textured_ = {{assets.texture(file)->texels()},
               std::vector<TextureData::Face>(mesh.faces.size(), {0, {}}),
               uvsByCorner(mesh)};
}

void SurfaceData::takeProperties(const std::vector<std::pair<std::string, Location>>& names) {
  const Mesh& mesh = model_->mesh();
  corners_ = {Table(mesh.positions.size(), names.size()), mesh.cornerVertices};
  for (size_t c = 0; c < names.size(); ++c) {
    const auto& [name, mention] = names[c];
    const size_t column = std::ranges::find(mesh.propertyNames, name) - mesh.propertyNames.begin();
    if (column == mesh.propertyNames.size())
      throw InputError(mention, unknownName("property", name, mesh.propertyNames));
    for (const uint32_t v : mesh.cornerVertices) {
      if (!std::isfinite(corners_.values(v, c) = mesh.properties(v, column)))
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
    textured_ = std::move(materials);
    return;
  }
  if (mesh.colorsAreTints) {
    corners_ = cornerColors(model_->faces(), materials);
    return;
  }
  corners_ = {Table(0, 3), mesh.cornerVertices};
  for (const Color color : mesh.colors) corners_.values.append({color.x, color.y, color.z});
  for (size_t face = 0; face < materials.faces.size(); ++face) {
    const Color color =
        mesh.hasColors() ? materials.faces[face].color : plainColor.value_or(kDefaultColor);
    corners_.values.append({color.x, color.y, color.z});
    std::fill_n(corners_.rows.begin() + model_->faces().firstCorner(face), mesh.faceSizes[face],
                face);
  }
}

void SurfaceData::takeUvs(const Location& request, const Assets& assets) {
  const auto usesTheFirst = [](const TextureData::Face& face) { return face.texture == 0; };
  if (!isTextured() || !std::ranges::all_of(textured_.faces, usesTheFirst)) {
    throw InputError(request,
                     "interpolating uv needs one texture on all faces of " + model_->mesh().source);
  }
  if (!textured_.cornerTints.empty())
    assets.warn(
        request.describe("interpolating uv leaves out the vertex colours that tint the texture"));
  textured_.cornerTints = {};
  corners_.values = Table(0, 2);
  for (const Vec2 uv : textured_.cornerUvs) {
    corners_.rows.push_back(corners_.values.rows());
    corners_.values.append({uv.x, uv.y});
  }
}

Color SurfaceData::colorOnFace(const FacePoint& point) const {
  if (isTextured()) {
    const Color color = textured_.colorAt(point);
    return palette_.colorOf(std::array{color.x, color.y, color.z});
  }
  const size_t shown = std::min<size_t>(ranges_.size(), 3);
  double values[3] = {};
  for (size_t c = 0; c < shown; ++c) {
    values[c] =
        point.blend([&](uint32_t corner) { return corners_.values(corners_.rows[corner], c); });
  }
  return palette_.colorOf({values, shown});
}

}  // namespace cevian
