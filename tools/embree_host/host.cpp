// A renderer that knows only triangles, with Cevian plugged in. It looks down the z axis at a
// twelve-sided gem, and shows the gem's inside where x and z are both positive.
//
// Usage: embree_host FOLDER. It writes host.ppm, the gem as gem.obj and gem.csv, and what it found
// at each pixel as hits.csv.

#include <algorithm>
#include <cevian.hpp>
#include <cmath>
#include <fstream>
#include <iostream>

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

namespace {

using Float3 = std::array<float, 3>;
using Double3 = std::array<double, 3>;

constexpr int kSize = 256;
constexpr float kViewHeight = 2.4F;

struct Mesh {
  std::vector<Float3> positions, normals, colors;
  std::vector<uint32_t> indices, faceSizes;
};

/// Two twelve-sided faces, with two bands of quads between them.
Mesh makeGem() {
  constexpr uint32_t kSides = 12;
  const Float3 palette[] = {{0.9F, 0.05F, 0.2F}, {1, 0.7F, 0.05F}, {0.02F, 0.5F, 0.9F}};
  Mesh gem;
  for (uint32_t ring = 0; ring < 3; ++ring) {
    for (uint32_t i = 0; i < kSides; ++i) {
      const float angle = 6.2831853F * (float(i) + 0.3F) / kSides, radius = ring == 1 ? 1 : 0.7F;
      const Float3 p = {radius * std::cos(angle), radius * std::sin(angle),
                        0.4F * (float(ring) - 1)};
      const float length = std::hypot(p[0], p[1], 3 * p[2]);
      gem.positions.push_back(p);
      gem.normals.push_back({p[0] / length, p[1] / length, 3 * p[2] / length});
      gem.colors.push_back(palette[i / 4]);
      if (ring == 2) continue;
      const uint32_t own = ring * kSides + i, next = ring * kSides + (i + 1) % kSides;
      gem.indices.insert(gem.indices.end(), {own, next, next + kSides, own + kSides});
      gem.faceSizes.push_back(4);
    }
  }
  for (uint32_t i = 0; i < kSides; ++i) gem.indices.push_back(kSides - 1 - i);
  for (uint32_t i = 0; i < kSides; ++i) gem.indices.push_back(2 * kSides + i);
  gem.faceSizes.insert(gem.faceSizes.end(), {kSides, kSides});
  return gem;
}

RTCScene makeScene(RTCDevice device, const Mesh& mesh, const cevian::Faces& faces) {
  RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  void* vertices = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                           sizeof(Float3), mesh.positions.size());
  std::copy(mesh.positions.begin(), mesh.positions.end(), static_cast<Float3*>(vertices));
  rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                             faces.triangles(), 0, 3 * sizeof(uint32_t), faces.triangleCount());
  rtcCommitGeometry(geometry);
  RTCScene scene = rtcNewScene(device);
  rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
  rtcAttachGeometry(scene, geometry);
  rtcReleaseGeometry(geometry);
  rtcCommitScene(scene);
  return scene;
}

RTCRayHit traceDown(RTCScene scene, float x, float y) {
  RTCRayHit query = {};
  query.ray.org_x = x;
  query.ray.org_y = y;
  query.ray.org_z = 2;
  query.ray.dir_z = -1;
  query.ray.tfar = INFINITY;
  query.ray.mask = ~0U;
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
#if RTC_VERSION_MAJOR >= 4
  rtcIntersect1(scene, &query);
#else
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene, &context, &query);
#endif
  return query;
}

void saveMesh(const Mesh& mesh, const std::string& name) {
  std::ofstream obj(name + ".obj"), colors(name + ".csv");
  obj.precision(9);
  for (const auto& [x, y, z] : mesh.positions) obj << "v " << x << ' ' << y << ' ' << z << '\n';
  for (const auto& [x, y, z] : mesh.normals) obj << "vn " << x << ' ' << y << ' ' << z << '\n';
  for (const auto& [r, g, b] : mesh.colors) colors << r << ',' << g << ',' << b << '\n';
  auto index = mesh.indices.begin();
  for (const uint32_t size : mesh.faceSizes) {
    obj << 'f';
    for (const auto end = index + size; index != end; ++index)
      obj << ' ' << *index + 1 << "//" << *index + 1;
    obj << '\n';
  }
}

void render(const std::string& folder) {
  const Mesh gem = makeGem();
  const cevian::Faces faces(gem.positions, gem.indices, gem.faceSizes);
  cevian::Options options;
  options.tolerance = 1e-3;
  options.onCallingThread = true;
  const cevian::Field inside(cevian::Domain::mesh(gem.positions, gem.indices, gem.faceSizes),
                             gem.colors, options);

  RTCDevice device = rtcNewDevice(nullptr);
  RTCScene scene = makeScene(device, gem, faces);
  if (rtcGetDeviceError(device) != RTC_ERROR_NONE) throw std::runtime_error("Embree has failed");

  std::ofstream picture(folder + "/host.ppm", std::ios::binary), hits(folder + "/hits.csv");
  picture << "P6 " << kSize << ' ' << kSize << " 255\n";
  for (int pixel = 0; pixel < kSize * kSize; ++pixel) {
    const int column = pixel % kSize, row = pixel / kSize;
    const float x = ((float(column) + 0.5F) / kSize - 0.5F) * kViewHeight;
    const float y = (0.5F - (float(row) + 0.5F) / kSize) * kViewHeight;
    const RTCHit hit = traceDown(scene, x, y).hit;
    Double3 normal = {0, 0, 1}, color = {0.01, 0.015, 0.03};
    if (hit.geomID != RTC_INVALID_GEOMETRY_ID) {
      if (x > 0) {
        const double point[] = {x, y, 0};
        inside.evaluatePoint(point, color.data());
      } else {
        faces.interpolate(hit.primID, hit.u, hit.v, gem.normals, normal.data());
        faces.interpolate(hit.primID, hit.u, hit.v, gem.colors, color.data());
      }
      const double length = std::hypot(normal[0], normal[1], normal[2]);
      hits << column << ',' << row;
      for (double& part : normal) hits << ',' << (part /= length);
      for (const double part : color) hits << ',' << part;
      hits << '\n';
    }
    const double facing = std::max(0.0, -0.3 * normal[0] + 0.3 * normal[1] + 0.9 * normal[2]);
    for (const double part : color) {
      const double light = part * (0.1 + 0.8 * facing) + 0.6 * std::pow(facing, 200);
      picture.put(char(std::lround(255 * std::pow(std::clamp(light, 0.0, 1.0), 1 / 2.2))));
    }
  }
  rtcReleaseScene(scene);
  rtcReleaseDevice(device);
  saveMesh(gem, folder + "/gem");
  if (!picture.flush()) throw std::runtime_error("cannot write to " + folder);
}

}  // namespace

int main(int count, char** words) {
  try {
    render(count > 1 ? words[1] : ".");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
