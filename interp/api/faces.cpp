#include <climits>
#include <cmath>
#include <optional>

#include "interp/api/boundary.h"
#include "interp/api/host_arrays.h"
#include "interp/applications/shade/normal_map.h"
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

std::vector<Vec3> normalsOf(const cevian_faces& faces, const NormalOptions& options) {
  std::optional<ClosedMesh> solid;
  const auto solidIfAny = [&]() -> const ClosedMesh* {
    try {
      return &solid.emplace(faces.positions, faces.faces);
    } catch (const DomainError&) {
      return nullptr;
    }
  };
  return computeNormals({faces.positions, *faces.faces, solidIfAny}, options);
}

cevian_status writeNormals(const cevian_faces* faces, double creaseAngle, bool isWeighted,
                           const cevian_output* normals) {
  return guarded([&] {
    const HostOutput output(normals, required(faces, "faces").faces->cornerVertices().size(), 3);
    if (!(creaseAngle >= 0 && creaseAngle <= 180))
      throw std::invalid_argument("the crease angle must be from 0 to 180");
    faces->runner.run([&] {
      output.set(normalsOf(*faces, {.creaseAngle = creaseAngle, .isWeighted = isWeighted}));
    });
  });
}

/// Owns what the host's arrays point to.
struct OwnedNormalMap : cevian_normal_map {
  explicit OwnedNormalMap(NormalMap baked) : cevian_normal_map(), map(std::move(baked)) {
    static_assert(sizeof(Tangent) == 4 * sizeof(double));
    const size_t count = map.triangleCorners.size(), side = map.side;
    triangle_corners = {map.triangleCorners.data(), count, 3, 0, CEVIAN_UINT32};
    normals = {map.normals.data(), 3 * count, 3, 0, CEVIAN_DOUBLE};
    uvs = {map.uvs.data(), 3 * count, 2, 0, CEVIAN_DOUBLE};
    tangents = {map.tangents.data(), 3 * count, 4, 0, CEVIAN_DOUBLE};
    texels = {map.colors.data(), side, 3 * side, 0, CEVIAN_FLOAT};
    keeps_uvs = map.keepsUvs ? 1 : 0;
    error = map.error;
    error_without = map.errorWithout;
  }

  NormalMap map;
};

DetailMap detailOf(cevian_texture texture) {
  texture.image.encoding = CEVIAN_ENCODING_LINEAR;
  if (texture.image.channels < 3) throw std::invalid_argument("a normal map has three channels");
  DetailMap detail = {HostImage(&texture.image).texels()};
  detail.texels.wraps = {choiceOf(texture.wrap_u, Wrap::kMirror, "cevian_wrap"),
                         choiceOf(texture.wrap_v, Wrap::kMirror, "cevian_wrap")};
  return detail;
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
  return writeNormals(faces, crease_angle, false, normals);
}

cevian_status cevian_faces_weighted_normals(const cevian_faces* faces, double crease_angle,
                                            const cevian_output* normals) {
  return writeNormals(faces, crease_angle, true, normals);
}

cevian_status cevian_faces_bake_normal_map(const cevian_faces* faces, const cevian_array* normals,
                                           const cevian_array* uvs, const cevian_texture* existing,
                                           const cevian_array* selected, size_t side,
                                           cevian_normal_map** map) {
  return guarded([&] {
    required(map, "the place for the result") = nullptr;
    const cevian_faces& own = required(faces, "faces");
    NormalMap baked = own.runner.resultOf([&] {
      NormalMapRequest request = {
          own.positions, *own.faces, own.coordinates.value(),
          normals != nullptr ? HostArray(normals, "normals", 3).vectors()
                             : normalsOf(own, {.creaseAngle = std::nullopt, .isWeighted = true})};
      if (uvs != nullptr) {
        for (const Vec3 uv : HostArray(uvs, "uvs", 2).vectors())
          request.uvs.push_back({uv.x, uv.y});
      }
      if (existing != nullptr) request.detail = detailOf(*existing);
      if (selected != nullptr) {
        const std::vector<uint32_t> flags = HostArray(selected, "the selection", 1).indices();
        request.isSelected.assign(flags.begin(), flags.end());
      }
      request.side = int(std::min<size_t>(side, INT_MAX));
      return bakeNormalMap(request);
    });
    *map = std::make_unique<OwnedNormalMap>(std::move(baked)).release();
  });
}

void cevian_normal_map_destroy(cevian_normal_map* map) {
  delete static_cast<OwnedNormalMap*>(map);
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
