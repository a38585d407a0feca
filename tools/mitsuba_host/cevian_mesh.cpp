// The shape cevian_mesh is a mesh of n-gons whose normals, uv and colours are interpolated over
// whole faces, so that its triangles do not show. docs/mitsuba.md lists its parameters.
//
//   scene = {"type": "scene", "gem": cevian.mitsuba.mesh(vertices, faces, uv=uv)}

#include <numeric>

#include "plugin.h"

namespace mitsuba::cevian_host {
namespace {

class PolygonMesh final : public Mesh<float, Rgb> {
 public:
  explicit PolygonMesh(const Properties& properties)
      : Mesh(properties),
        options_(optionsOf(properties, 0)),
        faces_(requiredRowsOf(properties, "vertices"), requiredRowsOf(properties, "indices"),
               rowsOf(properties, "face_sizes"), options_),
        creaseAngle_(properties.get<double>("crease_angle", 60)),
        bendsNormals_(properties.get<bool>("bend_normals", false)) {
    m_name = "cevian_mesh";
    m_vertex_count = faces_.cornerCount();
    m_face_count = faces_.triangleCount();
    m_faces = dr::load<DynamicBuffer<uint32_t>>(faces_.triangleCorners(), 3 * m_face_count);
    takeCorners(properties);
    gatherCorners();
    // Mitsuba merges meshes without attributes into plain ones, which would lose the n-gons.
    std::vector<float> faceIndices(m_face_count);
    for (size_t t = 0; t < m_face_count; ++t) faceIndices[t] = float(faces_.faceOf(t).index);
    add_attribute("face_index", 1, faceIndices);
    recompute_bbox();
    initialize();
  }

  /// As in any mesh of Mitsuba's, new positions without new normals get computed ones. With other
  /// triangles or another number of vertices, the n-gons are gone, and it is a plain mesh.
  void parameters_changed(const std::vector<std::string>& keys) override {
    const auto isNew = [&](const char* key) { return string::contains(keys, key); };
    const uint32_t* triangles = faces_.triangleCorners();
    if (m_vertex_positions.size() != 3 * corners_.size() ||
        !std::equal(triangles, triangles + 3 * faces_.triangleCount(), m_faces.data(),
                    m_faces.data() + m_faces.size()))
      corners_.clear();
    if (corners_.empty()) return Mesh::parameters_changed(keys);
    if (keys.empty() || isNew("vertex_positions")) {
      followPositions(!isNew("vertex_normals"));
      Mesh::parameters_changed({"faces", "vertex_positions", "vertex_normals"});
    } else {
      Mesh::parameters_changed(keys);
    }
    gatherCorners();
  }

  SurfaceInteraction3f compute_surface_interaction(const Ray3f& ray,
                                                   const PreliminaryIntersection3f& found,
                                                   uint32_t flags, uint32_t depth,
                                                   bool active) const override {
    SurfaceInteraction3f hit = Mesh::compute_surface_interaction(ray, found, flags, depth, active);
    if (!hit.is_valid() || (flags & +RayFlags::All) == 0) return hit;
    if (!corners_.empty()) {
      const Corner at = blend(found.prim_index, found.prim_uv);
      if (has_vertex_texcoords()) hit.uv = Point2f(float(at[kUv]), float(at[kUv + 1]));
      const auto normal =
          Vector3f(float(at[kNormal]), float(at[kNormal + 1]), float(at[kNormal + 2]));
      if (dr::squared_norm(normal) > 0)
        hit.sh_frame.n = dr::normalize(m_flip_normals ? -normal : normal);
    }
    if (bendsNormals_) {
      // Near the outline of a coarse mesh, a smooth normal can turn away from the ray, and shade
      // black. The front is the side of the smooth normal, since Mitsuba's geometric one follows
      // the winding, and so points inwards on a mirrored mesh.
      constexpr float kLeastCosine = 0.1F;
      const bool isFront = dr::dot(hit.n, ray.d) * dr::dot(hit.n, hit.sh_frame.n) <= 0;
      const Vector3f front = dr::normalize(isFront ? -ray.d : ray.d);
      const float lack = std::max(0.0F, kLeastCosine - dr::dot(hit.sh_frame.n, front));
      hit.sh_frame.n = dr::normalize(hit.sh_frame.n + front * lack);
    }
    return hit;
  }

  Rgb eval_attribute(std::string_view name, const SurfaceInteraction3f& hit,
                     bool active) const override {
    return eval_attribute_3(name, hit, active);
  }

  Rgb eval_attribute_3(std::string_view name, const SurfaceInteraction3f& hit,
                       bool active) const override {
    if (name != "vertex_color" || !hasColors_ || corners_.empty())
      return Mesh::eval_attribute(name, hit, active);
    const Point3f weights = barycentric_coordinates(hit, active);
    const Corner at = blend(hit.prim_index, {weights[1], weights[2]});
    return dr::maximum(Rgb(float(at[kColor]), float(at[kColor + 1]), float(at[kColor + 2])), 0.0F);
  }

  MI_DECLARE_CLASS(CevianMesh)

 private:
  /// Where each kind of data starts in a Corner.
  static constexpr size_t kNormal = 0, kUv = 3, kColor = 5;
  using Corner = std::array<double, 8>;

  /// Each corner is a vertex of Mitsuba's, whose own linear data serve to sample an area light.
  void takeCorners(const Properties& properties) {
    const std::vector<double> places = byCorner(properties, "vertices", 3),
                              normals = byCorner(properties, "normals", 3),
                              uvs = byCorner(properties, "uv", 2),
                              colors = byCorner(properties, "colors", 3);
    m_vertex_positions = dr::zeros<FloatStorage>(places.size());
    for (size_t i = 0; i < places.size(); i += 3) {
      const Point3f place = m_to_world.scalar() * Point3f(places[i], places[i + 1], places[i + 2]);
      std::copy_n(place.data(), 3, m_vertex_positions.data() + i);
    }
    setNormals(normals.empty() ? faces_.normals(creaseAngle_) : normals);
    if (!uvs.empty()) m_vertex_texcoords = dr::zeros<FloatStorage>(uvs.size());
    // Mitsuba's v runs downwards.
    for (size_t i = 0; i < uvs.size(); ++i)
      m_vertex_texcoords.data()[i] = float(i % 2 == 0 ? uvs[i] : 1 - uvs[i]);
    if (!colors.empty()) add_attribute("vertex_color", 3, {colors.begin(), colors.end()});
  }

  /// They are given in the mesh's own coordinates.
  void setNormals(const std::vector<double>& normals) {
    if (m_face_normals) return;
    m_vertex_normals = dr::zeros<FloatStorage>(normals.size());
    for (size_t i = 0; i < normals.size(); i += 3) {
      Normal3f normal = m_to_world.scalar() * Normal3f(normals[i], normals[i + 1], normals[i + 2]);
      if (dr::squared_norm(normal) > 0) normal = dr::normalize(normal);
      std::copy_n(normal.data(), 3, m_vertex_normals.data() + i);
    }
  }

  /// The weights within a face depend on its shape, and so do its triangles.
  void followPositions(bool computesNormals) {
    const auto toOwn = m_to_world.scalar().inverse();
    std::vector<std::array<float, 3>> places(corners_.size());
    for (uint32_t c = 0; c < places.size(); ++c)
      std::copy_n(Point3f(toOwn * vertex_position(c)).data(), 3, places[c].data());
    std::vector<uint32_t> indices(places.size()), sizes(faces_.faceOf(m_face_count - 1).index + 1);
    std::iota(indices.begin(), indices.end(), 0);
    for (size_t t = 0; t < m_face_count; ++t) {
      const cevian_face face = faces_.faceOf(t);
      sizes[face.index] = face.corner_count;
    }
    faces_ = cevian::Faces(places, indices, sizes, options_);
    m_faces = dr::load<DynamicBuffer<uint32_t>>(faces_.triangleCorners(), 3 * m_face_count);
    if (computesNormals) setNormals(faces_.normals(creaseAngle_));
  }

  /// Copies Mitsuba's buffers into one array, so that a hit needs its weights only once.
  void gatherCorners() {
    corners_.assign(m_vertex_count, {});
    const auto gather = [&](const FloatStorage& buffer, size_t first, size_t columns) {
      for (size_t i = 0; i < buffer.size(); ++i)
        corners_[i / columns][first + i % columns] = buffer.data()[i];
    };
    gather(m_vertex_normals, kNormal, 3);
    gather(m_vertex_texcoords, kUv, 2);
    const auto colors = m_mesh_attributes.find("vertex_color");
    hasColors_ = colors != m_mesh_attributes.end() && colors->second.size == 3;
    if (hasColors_) gather(colors->second.buf, kColor, 3);
  }

  /// A tensor's numbers with a row for each corner, or none if it is missing.
  std::vector<double> byCorner(const Properties& properties, std::string_view name,
                               size_t columns) const {
    const cevian_array rows = rowsOf(properties, name).view();
    if (rows.rows == 0) return {};
    const bool isByVertex =
        choiceOf(properties, "rate", {"vertex", "corner"}) == 0 || name == "vertices";
    const size_t count = isByVertex ? rowsOf(properties, "vertices").view().rows : m_vertex_count;
    if (rows.columns != columns || rows.rows != count)
      Throw("\"%s\" needs %zu rows of %zu numbers.", name, count, columns);
    std::vector<double> result(m_vertex_count * columns);
    for (size_t i = 0; i < 3 * faces_.triangleCount(); ++i) {
      const size_t corner = faces_.triangleCorners()[i],
                   row = isByVertex ? faces_.triangles()[i] : corner;
      std::copy_n(static_cast<const double*>(rows.data) + row * columns, columns,
                  &result[corner * columns]);
    }
    return result;
  }

  Corner blend(uint32_t triangle, Point2f uv) const {
    // On a triangle without area, Mitsuba's own weights are not numbers.
    if (!dr::all(dr::isfinite(uv))) uv = 0;
    Corner result;
    faces_.interpolate(triangle, uv.x(), uv.y(), corners_, result.data(), cevian::Rate::kPerCorner);
    return result;
  }

  cevian::Options options_;
  cevian::Faces faces_;
  std::vector<Corner> corners_;  ///< It is empty once the mesh is a plain one.
  double creaseAngle_;
  bool bendsNormals_, hasColors_ = false;
};

}  // namespace
}  // namespace mitsuba::cevian_host

extern "C" MI_EXPORT void init_plugin(std::string_view name, mitsuba::PluginRegisterFn add) {
  mitsuba::cevian_host::registerPlugin<mitsuba::cevian_host::PolygonMesh>(name, add);
}
