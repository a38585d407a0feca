#include "tests/support/domains.h"

#include <fstream>
#include <map>
#include <sstream>

#include "interp/geometry/solid/cross_section.h"

namespace cevian {
namespace {

constexpr Box3 kCube = {{-1, -1, -1}, {1, 1, 1}, false};

class PlainCaster final : public RayCaster {
 public:
  explicit PlainCaster(const ClosedMesh& mesh) : mesh_(mesh) {}

  void cast(Vec3 origin, std::span<const Vec3> directions,
            std::span<uint32_t> triangles) const override {
    std::ranges::fill(triangles, kMiss);
    std::vector<double> distances(directions.size(), HUGE_VAL);
    for (uint32_t t = 0; t < mesh_.triangles().size(); ++t) {
      const auto [p, q, r] = mesh_.outwardPositions(t);
      const Vec3 a = p - origin, b = q - origin, c = r - origin;
      const double volume = dot(a, cross(b, c));
      // A ray meets the triangle if it is a positive blend of the vectors to the corners.
      const Vec3 toU = cross(b, c) / volume, toV = cross(c, a) / volume, toW = cross(a, b) / volume;
      for (size_t i = 0; i < directions.size(); ++i) {
        const double u = dot(directions[i], toU), v = dot(directions[i], toV),
                     w = dot(directions[i], toW);
        if (!(u >= 0 && v >= 0 && w >= 0 && 1 < distances[i] * (u + v + w))) continue;
        distances[i] = 1 / (u + v + w);
        triangles[i] = t;
      }
    }
  }

 private:
  const ClosedMesh& mesh_;
};

}  // namespace

Polygon randomStar(Random& random, size_t vertices, double low, double high) {
  Polygon star;
  for (size_t i = 0; i < vertices; ++i) {
    const double angle = kTurn * (double(i) + random.between(0, 0.4)) / double(vertices);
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
      const double a = kTurn * i / around, b = kTurn * j / across, radius = 1 + 0.4 * std::cos(b);
      positions.push_back({radius * std::cos(a), radius * std::sin(a), 0.4 * std::sin(b)});
      triangles.push_back({index(i, j), index(i + 1, j), index(i + 1, j + 1)});
      triangles.push_back({index(i, j), index(i + 1, j + 1), index(i, j + 1)});
    }
  }
  return {positions, triangles};
}

ClosedMesh moved(const ClosedMesh& mesh, const std::function<Vec3(Vec3)>& move) {
  std::vector<Vec3> positions = mesh.positions();
  for (Vec3& position : positions) position = move(position);
  return {positions, mesh.triangles()};
}

ClosedMesh creature(int splits) {
  Random random(1);
  std::vector<Vec3> limbs(7);
  for (Vec3& limb : limbs) limb = random.direction();
  return moved(randomBall(random, splits, 0.004), [&](Vec3 p) {
    double radius = 1;
    for (const Vec3 limb : limbs) radius += 1.5 * std::exp(40 * (dot(normalized(p), limb) - 1));
    return Vec3{p.x + 0.3 * radius * radius * p.y * p.y, 0.8 * p.y, 0.6 * p.z} * radius;
  });
}

ClosedMesh loadSolid(const std::filesystem::path& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot open " + path.string());
  std::vector<Vec3> positions;
  std::vector<uint32_t> sizes, corners;
  for (std::string line, word; std::getline(file, line); word.clear()) {
    std::istringstream words(line);
    words >> word;
    if (word == "v") {
      Vec3& p = positions.emplace_back();
      words >> p.x >> p.y >> p.z;
    } else if (word == "f") {
      for (sizes.push_back(0); words >> word; ++sizes.back())
        corners.push_back(std::stoi(word) - 1);
    }
  }
  return {positions, std::make_shared<PolygonFaces>(positions, sizes, corners)};
}

std::unique_ptr<RayCaster> makePlainCaster(const ClosedMesh& mesh) {
  return std::make_unique<PlainCaster>(mesh);
}

bool isInside(const ClosedMesh& mesh, Vec3 point) {
  double halfAngles = 0;
  for (size_t t = 0; t < mesh.triangles().size(); ++t) {
    const auto [p, q, r] = mesh.outwardPositions(t);
    const Vec3 a = normalized(p - point), b = normalized(q - point), c = normalized(r - point);
    halfAngles += std::atan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  }
  return std::abs(halfAngles) > kTurn / 2;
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

double areaInside(const PolygonSet& domain) {
  double area = 0;
  for (size_t p = 0; p < domain.polygons().size(); ++p)
    area += domain.orientation(p) * signedArea(domain.polygons()[p]);
  return area;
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
    text += "v " + joined({p.x, p.y, p.z}, ' ') + "\n";
  }
  constexpr int kFaces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  for (const auto& face : kFaces) {
    text += "f";
    for (const int vertex : face) text += " " + std::to_string(vertex + firstIndex);
    text += "\n";
  }
  return text;
}

std::string cubeCsv() {
  std::string text;
  for (int i = 0; i < 8; ++i)
    text += joined({corner(kCube, i).x, corner(kCube, i).y, corner(kCube, i).z}, ',') + "\n";
  return text;
}

}  // namespace cevian
