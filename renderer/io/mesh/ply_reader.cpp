#include <fmt/format.h>
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/minor_faults.h"
#include "renderer/io/mesh/ply_file.h"
#include "renderer/io/mesh/vertex_colors.h"

namespace cevian {
namespace {

/// Some properties of an element that belong together, such as x, y and z.
class PlyColumns {
 public:
  /// Each wanted column comes with its usual names. The result is empty unless all columns are
  /// there.
  PlyColumns(const PlyFile::Element& element,
             std::initializer_list<std::initializer_list<std::string_view>> names) {
    for (const auto& spellings : names) {
      const std::optional<size_t> index = element.find(spellings);
      if (index && !element.properties[*index].countType) indices_.push_back(*index);
    }
    if (indices_.size() < names.size()) indices_.clear();
    if (!indices_.empty()) largest_ = element.properties[indices_[0]].type.largest;
  }

  explicit operator bool() const { return !indices_.empty(); }
  bool has(size_t index) const { return std::ranges::count(indices_, index) > 0; }
  Vec3 in(const PlyFile::Row& row) const {
    return {row[indices_[0]][0], row[indices_[1]][0],
            indices_.size() > 2 ? row[indices_[2]][0] : 0};
  }
  /// As ColorRule::makeLinear() takes it.
  double white() const { return largest_ == 1 ? 0 : largest_ == 65535 ? 65535 : 255; }

 private:
  std::vector<size_t> indices_;
  double largest_ = 1;
};

PlyColumns colorsOf(const PlyFile::Element& element) {
  return {element,
          {{"red", "diffuse_red", "r"},
           {"green", "diffuse_green", "g"},
           {"blue", "diffuse_blue", "b"}}};
}

class PlyReader {
 public:
  PlyReader(const InputFile& file, VertexColors asked) : in_(file), rule_(asked) {
    for (const std::string& comment : in_.comments()) rule_.readHeaderComment(comment);
    mesh_.source = file.path.string();
    for (const InputFile& texture : in_.textures()) mesh_.materials.push_back({.texture = texture});
    for (const PlyFile::Element& element : in_.elements()) {
      if (element.name == "vertex") vertexCount_ += element.count;
      mesh_.requireRoomFor(double(vertexCount_),
                           element.name == "face" ? double(element.count) : 0);
    }
  }

  Mesh read() && {
    for (const PlyFile::Element& element : in_.elements()) {
      if (element.count == 0) continue;
      if (element.name == "vertex") {
        readVertices(element);
      } else if (element.name == "face" || element.name == "tristrips") {
        readFaces(element);
      } else {
        for (size_t i = 0; i < element.count && !element.properties.empty(); ++i)
          in_.readRow(element, row_);
      }
    }
    in_.requireEnd();
    faults_.settle(mesh_);
    if (!mesh_.normals.empty()) mesh_.cornerNormals = mesh_.cornerVertices;
    if (mesh_.uvs.empty() && !vertexUvs_.empty()) {
      mesh_.uvs = std::move(vertexUvs_);
      mesh_.cornerUvs = mesh_.cornerVertices;
    }
    // Scanners write plain white under a texture.
    dropMissingTextures(mesh_);
    const auto isTextured = [](const MeshMaterial& material) {
      return material.texture.has_value();
    };
    if (std::ranges::any_of(mesh_.materials, isTextured) && mesh_.hasUvs()) mesh_.colors.clear();
    return std::move(mesh_);
  }

 private:
  void readVertices(const PlyFile::Element& element) {
    const PlyColumns position(element, {{"x"}, {"y"}, {"z"}}),
        normal(element, {{"nx", "normal_x"}, {"ny", "normal_y"}, {"nz", "normal_z"}});
    const PlyColumns uv(
        element, {{"s", "u", "texture_u", "texture_s"}, {"t", "v", "texture_v", "texture_t"}}),
        color = colorsOf(element);
    if (!position) in_.fail("the vertices have no x, y and z");
    if (!mesh_.positions.empty()) in_.fail("there is a second element of vertices");
    std::vector<size_t> others;
    for (size_t i = 0; i < element.properties.size(); ++i) {
      const PlyFile::Property& property = element.properties[i];
      if (position.has(i) || normal.has(i) || uv.has(i) || color.has(i) || property.countType)
        continue;
      others.push_back(i);
      mesh_.propertyNames.push_back(property.name);
    }
    mesh_.properties = Table(element.count, others.size());
    for (size_t v = 0; v < element.count; ++v) {
      in_.readRow(element, row_);
      const Color own = color ? color.in(row_) : Color{};
      if (!isFinite(mesh_.positions.emplace_back(position.in(row_))) || !isFinite(own))
        faults_.noteVertex(v);
      if (normal) mesh_.normals.push_back(faults_.checkNormal(normal.in(row_)));
      if (color) mesh_.colors.push_back(isFinite(own) ? own : Color{});
      if (uv) vertexUvs_.push_back(faults_.checkUv({uv.in(row_).x, uv.in(row_).y}));
      for (size_t k = 0; k < others.size(); ++k) mesh_.properties(v, k) = row_[others[k]][0];
    }
    mesh_.colorReading = rule_.makeLinear(mesh_.colors, color.white());
  }

  void readFaces(const PlyFile::Element& element) {
    const std::optional<size_t> list = element.find({"vertex_indices", "vertex_index"});
    const std::optional<size_t> uvs = element.find({"texcoord"}),
                                texture = element.find({"texnumber"});
    const PlyColumns color = colorsOf(element);
    if (!list) in_.fail("the faces have no 'vertex_indices'");
    std::vector<Color> colors;
    for (size_t f = 0; f < element.count; ++f) {
      in_.readRow(element, row_);
      Mesh::Face face = {.line = in_.line()};
      if (!in_.textures().empty()) {
        const double number = texture && !row_[*texture].empty() ? row_[*texture][0] : 0;
        if (number >= 0 && number < double(in_.textures().size())) face.material = uint32_t(number);
      } else if (color) {
        const Color own = color.in(row_);
        if (!isFinite(own))
          in_.fail(fmt::format("face {} holds a number that is not finite", f + 1));
        if (colors.empty() || colors.back() != own) colors.push_back(own);
        face.material = mesh_.materials.size() + colors.size() - 1;
      }
      if (element.name == "tristrips") {
        addStrips(row_[*list], face);
        continue;
      }
      addFace(row_[*list], face);
      if (uvs && !row_[*uvs].empty() && row_[*list].size() >= 3) addCornerUvs(row_[*uvs]);
    }
    rule_.makeLinear(colors, color.white());
    for (const Color own : colors) mesh_.materials.push_back({own});
  }

  void addFace(std::span<const double> vertices, const Mesh::Face& face) {
    const size_t number = mesh_.faces.size() + 1;
    if (vertices.size() < 3) return faults_.noteShortFace();
    for (const double vertex : vertices) {
      if (!(vertex >= 0 && vertex < double(vertexCount_)) || vertex != std::floor(vertex)) {
        in_.fail(fmt::format("face {} uses vertex {}, but the file has {}, numbered from 0", number,
                             vertex, vertexCount_));
      }
      mesh_.cornerVertices.push_back(uint32_t(vertex));
    }
    mesh_.addFace(vertices.size(), face);
  }

  /// -1 starts another strip.
  void addStrips(std::span<const double> vertices, const Mesh::Face& face) {
    for (size_t i = 0, run = 0; i < vertices.size(); ++i) {
      run = vertices[i] == -1 ? 0 : run + 1;
      if (run >= 3)
        addFace(std::array{vertices[i - 1 - run % 2], vertices[i - 2 + run % 2], vertices[i]},
                face);
    }
  }

  void addCornerUvs(std::span<const double> numbers) {
    const size_t corners = mesh_.faceSizes.back(), face = mesh_.faces.size() - 1;
    if (numbers.size() != 2 * corners)
      in_.fail(fmt::format("face {} needs two 'texcoord' numbers for each corner", face + 1));
    for (size_t i = 0; i < corners; ++i) {
      mesh_.cornerUvs[mesh_.cornerUvs.size() - corners + i] = mesh_.uvs.size();
      mesh_.uvs.push_back(faults_.checkUv({numbers[2 * i], numbers[2 * i + 1]}));
    }
  }

  PlyFile in_;
  ColorRule rule_;
  MinorFaults faults_{[this] { return Location{mesh_.source, in_.line()}; }};
  PlyFile::Row row_;
  Mesh mesh_;
  std::vector<Vec2> vertexUvs_;
  size_t vertexCount_ = 0;
};

}  // namespace

Mesh readPly(const InputFile& file, const Warn& /*warn*/, VertexColors colors) {
  return PlyReader(file, colors).read();
}

}  // namespace cevian
