#include "tests/support/domains.h"

#include <fmt/core.h>

#include <map>

#include "renderer/assets/assets.h"
#include "renderer/assets/cross_section.h"
#include "renderer/trace/directions.h"

namespace cevian {
namespace {

constexpr Box3 kCube = {{-1, -1, -1}, {1, 1, 1}, false};

}  // namespace

Polygon randomStar(Random& random, size_t vertices, double low, double high) {
  Polygon star;
  for (size_t i = 0; i < vertices; ++i) {
    const double angle = 2 * kPi * (double(i) + random.between(0, 0.4)) / double(vertices);
    star.push_back(Vec2{std::cos(angle), std::sin(angle)} * random.between(low, high));
  }
  return star;
}

ClosedMesh randomBall(Random& random, int splits, double bumps) {
  std::vector<Vec3> positions = {{1, 0, 0},  {0, 1, 0},  {0, 0, 1},
                                 {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
  std::vector<IndexTriangle> triangles = {{0, 1, 2}, {1, 3, 2}, {3, 4, 2}, {4, 0, 2},
                                          {1, 0, 5}, {3, 1, 5}, {4, 3, 5}, {0, 4, 5}};
  for (int split = 0; split < splits; ++split) {
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> middles;
    const auto middle = [&](uint32_t a, uint32_t b) {
      const auto [entry, isNew] = middles.try_emplace(std::minmax(a, b), positions.size());
      if (isNew) positions.push_back(normalized(positions[a] + positions[b]));
      return entry->second;
    };
    for (const auto& [a, b, c] : std::exchange(triangles, {})) {
      const uint32_t ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      triangles.insert(triangles.end(), {{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}});
    }
  }
  for (Vec3& position : positions) position = position * random.between(1, 1 + bumps);
  return {positions, triangles};
}

ClosedMesh ringMesh(int around, int across) {
  std::vector<Vec3> positions;
  std::vector<IndexTriangle> triangles;
  const auto index = [&](int i, int j) { return uint32_t(i % around * across + j % across); };
  for (int i = 0; i < around; ++i) {
    for (int j = 0; j < across; ++j) {
      const double a = 2 * kPi * i / around, b = 2 * kPi * j / across,
                   radius = 1 + 0.4 * std::cos(b);
      positions.push_back({radius * std::cos(a), radius * std::sin(a), 0.4 * std::sin(b)});
      triangles.push_back({index(i, j), index(i + 1, j), index(i + 1, j + 1)});
      triangles.push_back({index(i, j), index(i + 1, j + 1), index(i, j + 1)});
    }
  }
  return {positions, triangles};
}

ClosedMesh loadSolid(const std::filesystem::path& path) {
  return Assets([](const std::string&) {}).model({path})->solid();
}

bool isInside(const ClosedMesh& mesh, Vec3 point) {
  double halfAngles = 0;
  for (size_t t = 0; t < mesh.triangles().size(); ++t) {
    const auto [p, q, r] = mesh.outwardPositions(t);
    const Vec3 a = normalized(p - point), b = normalized(q - point), c = normalized(r - point);
    halfAngles += std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  }
  return std::abs(halfAngles) > kPi;
}

Table pointsInside(const ClosedMesh& mesh, size_t count, Random& random) {
  Table points(0, 3);
  while (points.rows() < count) {
    const Vec3 origin = random.within(mesh.bounds());
    const CrossSection section(mesh, {origin, {0, 0, 1}}, 0);
    for (size_t i = 0; i < 1 + count / 100 && points.rows() < count; ++i) {
      const Vec3 p = random.within(mesh.bounds());
      if (section.contains({p.x, p.y, origin.z})) points.append({p.x, p.y, origin.z});
    }
  }
  return points;
}

Polygon lShape() {
  return {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};
}

Polygon spiral(int turns) {
  Polygon outer, inner;
  Vec2 corner = {1, 1};
  for (int i = 0; i <= 4 * turns; ++i, corner = {-corner.y, corner.x}) {
    inner.push_back(corner * (0.2 + 0.1 * i));
    outer.push_back(corner * (0.47 + 0.1 * i));
  }
  outer.insert(outer.end(), inner.rbegin(), inner.rend());
  return outer;
}

Polygon comb(int teeth) {
  Polygon polygon = {{0, 0}, {teeth - 0.3, 0}};
  for (int i = teeth - 1; i >= 0; --i) {
    polygon.insert(polygon.end(), {{i + 0.7, 2 + 0.2 * i}, {double(i), 2 + 0.2 * i}});
    if (i > 0) polygon.insert(polygon.end(), {{double(i), 0.5}, {i - 0.3, 0.5}});
  }
  return polygon;
}

Table pointsInside(const PolygonSet& domain, size_t count, Random& random) {
  const Region region(domain);
  const Box2& box = domain.bounds();
  Table points(0, 2);
  while (points.rows() < count) {
    const Vec2 p = {random.between(box.low.x, box.high.x), random.between(box.low.y, box.high.y)};
    if (region.contains(p)) points.append({p.x, p.y});
  }
  return points;
}

ClosedMesh prism(const Polygon& base, double height) {
  const auto count = uint32_t(base.size());
  std::vector<Vec3> positions;
  std::vector<uint32_t> sizes = {count, count}, corners;
  for (uint32_t i = 0; i < 2 * count; ++i) {
    positions.push_back({base[i % count].x, base[i % count].y, i < count ? 0 : height});
    corners.push_back(i < count ? count - 1 - i : i);
  }
  for (uint32_t i = 0; i < count; ++i) {
    sizes.push_back(4);
    corners.insert(corners.end(), {i, (i + 1) % count, count + (i + 1) % count, count + i});
  }
  return {positions, std::make_shared<PolygonFaces>(positions, sizes, corners)};
}

ClosedMesh quadRing(int around, int across) {
  const ClosedMesh ring = ringMesh(around, across);
  std::vector<uint32_t> corners;
  for (size_t t = 0; t < ring.triangles().size(); t += 2) {
    const auto [a, b, c] = ring.triangles()[t];
    corners.insert(corners.end(), {a, b, c, ring.triangles()[t + 1][2]});
  }
  return {ring.positions(),
          std::make_shared<PolygonFaces>(ring.positions(),
                                         std::vector<uint32_t>(corners.size() / 4, 4), corners)};
}

ClosedMesh bent(const ClosedMesh& mesh, double distance, Random& random) {
  std::vector<Vec3> positions = mesh.positions();
  for (Vec3& position : positions) position += random.direction() * distance;
  std::vector<uint32_t> sizes(mesh.faces().faceCount());
  for (size_t face = 0; face < sizes.size(); ++face) sizes[face] = mesh.faces().cornerCount(face);
  return {positions,
          std::make_shared<PolygonFaces>(positions, sizes, mesh.faces().cornerVertices())};
}

std::string cubeObj(double size, int firstIndex) {
  std::string text;
  for (int i = 0; i < 8; ++i) {
    const Vec3 p = corner(kCube, i) * size;
    text += fmt::format("v {} {} {}\n", p.x, p.y, p.z);
  }
  constexpr int kFaces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  for (const auto& face : kFaces) {
    text += "f";
    for (const int vertex : face) text += fmt::format(" {}", vertex + firstIndex);
    text += "\n";
  }
  return text;
}

std::string cubeCsv() {
  std::string text;
  for (int i = 0; i < 8; ++i)
    text += fmt::format("{},{},{}\n", corner(kCube, i).x, corner(kCube, i).y, corner(kCube, i).z);
  return text;
}

}  // namespace cevian
