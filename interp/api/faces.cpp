#include <cmath>
#include <optional>

#include "interp/api/boundary.h"
#include "interp/api/host_arrays.h"
#include "interp/shading/face_coordinates.h"

using namespace cevian;
using namespace cevian::api;

struct cevian_faces {
  std::shared_ptr<const PolygonFaces> faces;
  std::optional<FaceCoordinates> coordinates;
  std::vector<uint32_t> indexBuffer;
  size_t vertexCount;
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

}  // namespace

cevian_status cevian_faces_create(const cevian_array* positions, const cevian_array* indices,
                                  const cevian_array* face_sizes, const cevian_options* options,
                                  cevian_faces** faces) {
  return create(faces, [&] {
    const Settings settings(options);
    cevian_faces result = {};
    settings.threads.run([&] {
      const HostMesh mesh(positions, indices, face_sizes);
      result.faces = mesh.faces;
      result.vertexCount = mesh.positions.size();
      result.coordinates.emplace(mesh.faces, mesh.positions, settings.method);
    });
    const size_t refused = result.coordinates->refusedFaces().size();
    if (refused > 0 && settings.method.warn) {
      settings.method.warn(settings.method.method + " cannot take " + std::to_string(refused) +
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
    if (rows.rows() != (byCorner ? vertices.size() : faces->vertexCount)) {
      throw std::invalid_argument(std::string("the data need a row for each ") +
                                  (byCorner ? "corner" : "vertex"));
    }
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
