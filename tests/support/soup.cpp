#include "tests/support/soup.h"

#include <numeric>

#include "tests/support/domains.h"

namespace cevian {

Soup& Soup::add(const ClosedMesh& mesh, double scale, Vec3 shift) {
  for (size_t face = 0; face < mesh.faces().faceCount(); ++face) {
    faces.emplace_back();
    for (const uint32_t v : mesh.faces().verticesOf(face))
      faces.back().push_back(mesh.positions()[v] * scale + shift);
  }
  return *this;
}

Soup& Soup::add(const Soup& other) {
  paint({});
  faces.insert(faces.end(), other.faces.begin(), other.faces.end());
  colors.insert(colors.end(), other.colors.begin(), other.colors.end());
  return *this;
}

Soup& Soup::addCube(Vec3 low, double side) {
  return add(prism({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 1), side, low);
}

Soup& Soup::addBox(Vec3 low, Vec3 high) {
  Soup box;
  box.addCube().move([&](Vec3 p) {
    return Vec3{p.x > 0 ? high.x : low.x, p.y > 0 ? high.y : low.y, p.z > 0 ? high.z : low.z};
  });
  faces.insert(faces.end(), box.faces.begin(), box.faces.end());
  return *this;
}

Soup& Soup::paint(Vec3 color) {
  colors.resize(faces.size(), color);
  return *this;
}

Soup& Soup::turn(size_t first, size_t step) {
  for (size_t face = first; face < faces.size(); face += step) std::ranges::reverse(faces[face]);
  return *this;
}

Soup& Soup::move(const std::function<Vec3(Vec3)>& map) {
  for (std::vector<Vec3>& face : faces) std::ranges::transform(face, face.begin(), map);
  return *this;
}

Soup& Soup::erase(size_t first, size_t count) {
  const auto from = long(first), to = long(first + count);
  faces.erase(faces.begin() + from, faces.begin() + to);
  if (first + count <= colors.size()) colors.erase(colors.begin() + from, colors.begin() + to);
  return *this;
}

ClosedMesh Soup::solid(const SolidOptions& options) const {
  std::vector<Vec3> positions;
  std::vector<uint32_t> sizes, corners;
  for (const std::vector<Vec3>& face : faces) {
    sizes.push_back(face.size());
    positions.insert(positions.end(), face.begin(), face.end());
  }
  corners.resize(positions.size());
  std::iota(corners.begin(), corners.end(), 0);
  return {positions, std::make_shared<PolygonFaces>(positions, sizes, corners), options};
}

CornerData Soup::data() const {
  std::vector<Vec3> byVertex;
  for (size_t face = 0; face < faces.size(); ++face)
    byVertex.insert(byVertex.end(), faces[face].size(),
                    face < colors.size() ? colors[face] : Vec3{});
  return {toTable(byVertex)};
}

std::string Soup::obj() const {
  const Table byVertex = data().values;
  std::string text;
  size_t vertex = 0;
  for (const std::vector<Vec3>& face : faces) {
    std::string line = "f";
    for (const Vec3 p : face) {
      text += "v " +
              joined({p.x, p.y, p.z, byVertex(vertex, 0), byVertex(vertex, 1), byVertex(vertex, 2)},
                     ' ') +
              "\n";
      line += " " + std::to_string(++vertex);
    }
    text += line + "\n";
  }
  return text;
}

double volumeOf(const ClosedMesh& mesh) {
  double volume = 0;
  for (size_t t = 0; t < mesh.triangles().size(); ++t) {
    const auto [a, b, c] = mesh.outwardPositions(t);
    volume += dot(a - mesh.bounds().center(), cross(b - a, c - a)) / 6;
  }
  return volume;
}

}  // namespace cevian
