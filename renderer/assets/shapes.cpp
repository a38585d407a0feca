#include <functional>

#include "renderer/assets/assets.h"
#include "renderer/core/names.h"
#include "renderer/trace/ray.h"

namespace cevian {
namespace {

struct Corner {
  Vec3 position, normal;
  Vec2 uv;
};

void addFace(Mesh& mesh, const std::vector<Corner>& corners) {
  uint32_t size = 0;
  for (size_t i = 0; i < corners.size(); ++i) {
    if (corners[i].position == corners[(i + 1) % corners.size()].position) continue;  // At a pole.
    for (auto* indices : {&mesh.cornerVertices, &mesh.cornerNormals, &mesh.cornerUvs}) {
      indices->push_back(mesh.positions.size());
    }
    mesh.positions.push_back(corners[i].position);
    mesh.normals.push_back(corners[i].normal);
    mesh.uvs.push_back(corners[i].uv);
    ++size;
  }
  mesh.addFace(size, {});
}

void addSquare(Mesh& mesh, Vec3 center, Vec3 right, Vec3 up) {
  std::vector<Corner> corners;
  for (const Vec2 uv : {Vec2{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
    corners.push_back(
        {center + right * (2 * uv.x - 1) + up * (2 * uv.y - 1), cross(right, up), uv});
  }
  addFace(mesh, corners);
}

/// Cosine and sine of a fraction of a turn, exact on the axes so that seams and poles close.
Vec2 onCircle(double turns) {
  const auto snap = [](double value) { return std::abs(value) < 1e-12 ? 0 : value; };
  return {snap(std::cos(2 * kPi * turns)), snap(std::sin(2 * kPi * turns))};
}

/// Distance from the y axis and height, for a point of a profile and for its normal.
struct ProfilePoint {
  Vec2 position, normal;
};

void addRevolved(Mesh& mesh, int rows, const std::function<ProfilePoint(double)>& profile) {
  constexpr int kColumns = 96;
  const auto cornerAt = [&](int column, int row) {
    const Vec2 uv = {double(column) / kColumns, double(row) / rows}, around = onCircle(uv.x);
    const auto revolve = [&](Vec2 p) { return Vec3{-p.x * around.y, p.y, -p.x * around.x}; };
    const ProfilePoint point = profile(uv.y);
    return Corner{revolve(point.position), revolve(point.normal), uv};
  };
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < kColumns; ++column) {
      addFace(mesh, {cornerAt(column, row), cornerAt(column + 1, row),
                     cornerAt(column + 1, row + 1), cornerAt(column, row + 1)});
    }
  }
}

void addPlane(Mesh& mesh) {
  addSquare(mesh, {}, {1, 0, 0}, {0, 0, -1});
}

void addBox(Mesh& mesh) {
  for (const Vec3 normal :
       {Vec3{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}) {
    const Vec3 up = normal.y == 0 ? Vec3{0, 1, 0} : Vec3{0, 0, -normal.y};
    addSquare(mesh, normal, cross(up, normal), up);
  }
}

void addSphere(Mesh& mesh) {
  addRevolved(mesh, 48, [](double v) {
    const Vec2 point = onCircle(v / 2 - 0.25);
    return ProfilePoint{point, point};
  });
}

void addCylinder(Mesh& mesh) {
  addRevolved(mesh, 1, [](double v) { return ProfilePoint{{v, -1}, {0, -1}}; });
  addRevolved(mesh, 1, [](double v) { return ProfilePoint{{1, 2 * v - 1}, {1, 0}}; });
  addRevolved(mesh, 1, [](double v) { return ProfilePoint{{1 - v, 1}, {0, 1}}; });
}

void addTorus(Mesh& mesh) {
  addRevolved(mesh, 48, [](double v) {
    const Vec2 normal = onCircle(v - 0.5);
    return ProfilePoint{Vec2{0.7, 0} + normal * 0.3, normal};
  });
}

const Names<void (*)(Mesh&)> kShapes = {{"plane", addPlane},
                                        {"box", addBox},
                                        {"sphere", addSphere},
                                        {"cylinder", addCylinder},
                                        {"torus", addTorus}};

}  // namespace

std::vector<std::string> shapeNames() {
  return wordsOf(kShapes);
}

Mesh makeShape(const std::string& name) {
  const auto add = valueOf(name, kShapes);
  if (!add) throw InputError(unknownName("shape", name, shapeNames()));
  Mesh mesh;
  mesh.source = "the " + name;
  (*add)(mesh);
  return mesh;
}

}  // namespace cevian
