#include <cmath>
#include <optional>

#include "interp/api/boundary.h"
#include "interp/api/host_arrays.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/family.h"
#include "interp/shading/corner_normals.h"
#include "interp/shading/face_coordinates.h"

using namespace cevian;
using namespace cevian::api;

struct cevian_faces {
  std::shared_ptr<const PolygonFaces> faces;
  std::optional<FaceCoordinates> coordinates;
  std::vector<uint32_t> indexBuffer;
  std::vector<Vec3> positions;
  Runner runner;
  bool isMeanValue;
};

namespace {

cevian_face faceOf(const cevian_faces* handle, size_t triangle) {
  const PolygonFaces& faces = *required(handle, "faces").faces;
  if (triangle >= faces.triangles().size())
    throw std::invalid_argument("there is no triangle " + std::to_string(triangle));
  const uint32_t face = faces.faceOf(triangle);
  return {face, faces.firstCorner(face), faces.cornerCount(face)};
}

void weigh(const cevian_faces& faces, size_t triangle, double u, double v, std::span<double> out) {
  if (!std::isfinite(u + v)) throw std::invalid_argument("u and v must be finite");
  faces.coordinates->cornerWeights(triangle, u, v, out);
}

const PolygonFaces& facesForShader(const cevian_faces* handle) {
  if (!required(handle, "faces").isMeanValue) throw MethodError("the shader needs mean_value");
  // A float attribute holds whole numbers up to here.
  if (handle->faces->cornerVertices().size() > size_t{1} << 24)
    throw std::invalid_argument("the shader takes at most 16,777,216 corners");
  return *handle->faces;
}

}  // namespace

cevian_status cevian_faces_create(const cevian_array* positions, const cevian_array* indices,
                                  const cevian_array* face_sizes, const cevian_options* options,
                                  cevian_faces** faces) {
  return create(faces, [&] {
    const Settings settings(options);
    cevian_faces result = {};
    result.runner = settings.runner;
    const MethodOptions method = settings.optionsFor(kForWeights);
    result.isMeanValue = findFamily(method.method).hasMeanValueWeights;
    settings.runner.run([&] {
      const HostMesh mesh(positions, indices, face_sizes);
      result.faces = mesh.faces;
      result.positions = mesh.positions;
      result.coordinates.emplace(mesh.faces, mesh.positions, method);
    });
    const size_t refused = result.coordinates->refusedFaces().size();
    if (refused > 0) {
      settings.warn(method.method + " cannot take " + std::to_string(refused) +
                    " of the faces, which get mean_value");
    }
    for (const IndexTriangle& triangle : result.faces->triangles())
      result.indexBuffer.insert(result.indexBuffer.end(), triangle.begin(), triangle.end());
    result.indexBuffer.push_back(0);
    return result;
  });
}

void cevian_faces_destroy(cevian_faces* faces) {
  delete faces;
}

size_t cevian_faces_triangle_count(const cevian_faces* faces) {
  return faces != nullptr ? faces->faces->triangles().size() : 0;
}

const uint32_t* cevian_faces_triangles(const cevian_faces* faces) {
  return faces != nullptr ? faces->indexBuffer.data() : nullptr;
}

cevian_status cevian_faces_find(const cevian_faces* faces, size_t triangle, cevian_face* face) {
  return guarded([&] { required(face, "face") = faceOf(faces, triangle); });
}

cevian_status cevian_faces_weights(const cevian_faces* faces, size_t triangle, double u, double v,
                                   double* weights, size_t capacity) {
  return guarded([&] {
    const size_t count = faceOf(faces, triangle).corner_count;
    if (capacity < count)
      throw std::invalid_argument("the face needs room for " + std::to_string(count) + " weights");
    weigh(*faces, triangle, u, v, {&required(weights, "weights"), count});
  });
}

cevian_status cevian_faces_interpolate(const cevian_faces* faces, size_t triangle, double u,
                                       double v, const cevian_array* data, int rate,
                                       double* values) {
  return guarded([&] {
    const cevian_face face = faceOf(faces, triangle);
    const std::vector<uint32_t>& vertices = faces->faces->cornerVertices();
    const HostArray rows(data, "data");
    const bool byCorner = isPerCorner(rate);
    checkRows(rows, rate, *faces->faces, faces->positions.size());
    thread_local std::vector<double> weights;
    weights.resize(face.corner_count);
    weigh(*faces, triangle, u, v, weights);
    std::fill_n(&required(values, "values"), rows.columns(), 0.0);
    for (size_t corner = face.first_corner; const double weight : weights) {
      const size_t row = byCorner ? corner : vertices[corner];
      for (size_t c = 0; c < rows.columns(); ++c) values[c] += weight * rows(row, c);
      ++corner;
    }
  });
}

size_t cevian_faces_corner_count(const cevian_faces* faces) {
  return faces != nullptr ? faces->faces->cornerVertices().size() : 0;
}

const uint32_t* cevian_faces_triangle_corners(const cevian_faces* faces) {
  return faces != nullptr
             ? reinterpret_cast<const uint32_t*>(faces->faces->triangleCorners().data())
             : nullptr;
}

cevian_status cevian_faces_normals(const cevian_faces* faces, double crease_angle,
                                   const cevian_output* normals) {
  return guarded([&] {
    const HostOutput output(normals, required(faces, "faces").faces->cornerVertices().size(), 3);
    if (!(crease_angle >= 0 && crease_angle <= 180))
      throw std::invalid_argument("the crease angle must be from 0 to 180");
    std::optional<ClosedMesh> solid;
    const auto solidIfAny = [&]() -> const ClosedMesh* {
      try {
        return &solid.emplace(faces->positions, faces->faces);
      } catch (const DomainError&) {
        return nullptr;
      }
    };
    faces->runner.run([&] {
      output.set(computeNormals({faces->positions, *faces->faces, solidIfAny},
                                {.creaseAngle = crease_angle}));
    });
  });
}

const char* cevian_shader_source() {
  static constexpr char kText[] =
#include "shader_source.inc"
      ;
  return kText;
}

cevian_status cevian_faces_shader_attributes(const cevian_faces* faces,
                                             const cevian_output* attributes) {
  return guarded([&] {
    const Table rows = shaderAttributes(facesForShader(faces));
    HostOutput(attributes, rows.rows(), rows.columns()).set(rows);
  });
}

size_t cevian_faces_shader_texel_count(const cevian_faces* faces, size_t channels) {
  return cevian_faces_corner_count(faces) * texelsPerCorner(channels);
}

cevian_status cevian_faces_shader_texels(const cevian_faces* faces, const cevian_array* data,
                                         int rate, const cevian_output* texels) {
  return guarded([&] {
    const PolygonFaces& own = facesForShader(faces);
    const HostArray given(data, "data");
    const Table rows = given.table();
    Table values(0, rows.columns());
    for (const uint32_t row : rowsOfCorners(given, rate, own, faces->positions.size()))
      values.append(rows.row(row));
    const Table result = shaderTexels(own, values);
    HostOutput(texels, result.rows(), result.columns()).set(result);
  });
}
