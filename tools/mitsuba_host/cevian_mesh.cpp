// The shape cevian_mesh is a mesh of n-gons whose normals, uv and colours are interpolated over
// whole faces, so that its triangles do not show. docs/mitsuba.md lists its parameters.
//
//   scene = {"type": "scene", "gem": cevian.mitsuba.mesh(vertices, faces, uv=uv)}

#include "plugin.h"

namespace mitsuba::cevian_host {
namespace {

class PolygonMesh final : public Mesh<float, Rgb> {
 public:
  explicit PolygonMesh(const Properties& properties)
      : Mesh(properties),
        faces_(requiredRowsOf(properties, "vertices"), requiredRowsOf(properties, "indices"),
               rowsOf(properties, "face_sizes"), optionsOf(properties, 0)),
        corners_(faces_.cornerCount()),
        bendsNormals_(properties.get<bool>("bend_normals", false)) {
    m_name = "cevian_mesh";
    m_vertex_count = corners_.size();
    m_face_count = faces_.triangleCount();
    m_faces = dr::load<DynamicBuffer<uint32_t>>(faces_.triangleCorners(), 3 * m_face_count);
    takeCorners(properties);
    // Mitsuba merges meshes without attributes into plain ones, which would lose the n-gons.
    std::vector<float> faceIndices(m_face_count);
    for (size_t t = 0; t < m_face_count; ++t) faceIndices[t] = float(faces_.faceOf(t).index);
    add_attribute("face_index", 1, faceIndices);
    recompute_bbox();
    initialize();
  }

  SurfaceInteraction3f compute_surface_interaction(const Ray3f& ray,
                                                   const PreliminaryIntersection3f& found,
                                                   uint32_t flags, uint32_t depth,
                                                   bool active) const override {
    SurfaceInteraction3f hit = Mesh::compute_surface_interaction(ray, found, flags, depth, active);
    if (!hit.is_valid() || (flags & +RayFlags::All) == 0) return hit;
    const Corner at = blend(found.prim_index, found.prim_uv);
    if (has_vertex_texcoords()) hit.uv = Point2f(float(at[kUv]), float(at[kUv + 1]));
    const auto normal =
        Vector3f(float(at[kNormal]), float(at[kNormal + 1]), float(at[kNormal + 2]));
    if (!has_vertex_normals() || dr::squared_norm(normal) == 0) return hit;
    hit.sh_frame.n = dr::normalize(m_flip_normals ? -normal : normal);
    if (bendsNormals_) {
      // Near the outline of a coarse mesh, a smooth normal can turn away from the ray, and shade
      // black.
      constexpr float kLeastCosine = 0.1F;
      const Vector3f front = dr::normalize(dr::dot(hit.n, ray.d) < 0 ? -ray.d : ray.d);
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
    if (name != "vertex_color" || !hasColors_) return Mesh::eval_attribute(name, hit, active);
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
    const std::vector<double> places = byCorner(properties, "vertices", 3);
    std::vector<double> normals = byCorner(properties, "normals", 3);
    const double creaseAngle = properties.get<double>("crease_angle", 60);
    if (normals.empty()) normals = faces_.normals(creaseAngle);
    const std::vector<double> uvs = byCorner(properties, "uv", 2),
                              colors = byCorner(properties, "colors", 3);
    hasColors_ = !colors.empty();
    std::vector<float> ownPlaces, ownNormals, ownUvs;
    for (size_t c = 0; c < corners_.size(); ++c) {
      const Point3f place =
          m_to_world.scalar() * Point3f(dr::load<Point<double, 3>>(&places[3 * c]));
      Normal3f normal = m_to_world.scalar() * Normal3f(dr::load<Point<double, 3>>(&normals[3 * c]));
      if (dr::squared_norm(normal) > 0) normal = dr::normalize(normal);
      for (size_t axis = 0; axis < 3; ++axis) {
        ownPlaces.push_back(place[axis]);
        corners_[c][kNormal + axis] = ownNormals.emplace_back(normal[axis]);
        if (hasColors_) corners_[c][kColor + axis] = colors[3 * c + axis];
      }
      if (uvs.empty()) continue;
      // Mitsuba's v runs downwards.
      corners_[c][kUv] = ownUvs.emplace_back(float(uvs[2 * c]));
      corners_[c][kUv + 1] = ownUvs.emplace_back(float(1 - uvs[2 * c + 1]));
    }
    m_vertex_positions = dr::load<FloatStorage>(ownPlaces.data(), ownPlaces.size());
    if (!m_face_normals)
      m_vertex_normals = dr::load<FloatStorage>(ownNormals.data(), ownNormals.size());
    if (!uvs.empty()) m_vertex_texcoords = dr::load<FloatStorage>(ownUvs.data(), ownUvs.size());
    if (hasColors_) add_attribute("vertex_color", 3, {colors.begin(), colors.end()});
  }

  /// A tensor's numbers with a row for each corner, or none if it is missing.
  std::vector<double> byCorner(const Properties& properties, std::string_view name,
                               size_t columns) const {
    const cevian_array rows = rowsOf(properties, name).view();
    if (rows.rows == 0) return {};
    const bool isByVertex =
        choiceOf(properties, "rate", {"vertex", "corner"}) == 0 || name == "vertices";
    const size_t count = isByVertex ? rowsOf(properties, "vertices").view().rows : corners_.size();
    if (rows.columns != columns || rows.rows != count)
      Throw("\"%s\" needs %zu rows of %zu numbers.", name, count, columns);
    std::vector<double> result(corners_.size() * columns);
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

  cevian::Faces faces_;
  std::vector<Corner> corners_;
  bool bendsNormals_, hasColors_ = false;
};

}  // namespace
}  // namespace mitsuba::cevian_host

extern "C" MI_EXPORT void init_plugin(std::string_view name, mitsuba::PluginRegisterFn add) {
  mitsuba::cevian_host::registerPlugin<mitsuba::cevian_host::PolygonMesh>(name, add);
}
