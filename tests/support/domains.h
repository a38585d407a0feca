#pragma once

#include <filesystem>

#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/method.h"
#include "tests/support/numbers.h"

namespace cevian {

/// Anticlockwise, with every vertex seen from the origin, and radii from `low` to `high`.
Polygon randomStar(Random& random, size_t vertices, double low, double high);
/// An octahedron split `splits` times, with radii from 1 to 1 + `bumps`. The origin is in its
/// kernel.
ClosedMesh randomBall(Random& random, int splits, double bumps);
ClosedMesh ringMesh(int around, int across);
ClosedMesh moved(const ClosedMesh& mesh, const std::function<Vec3(Vec3)>& move);
/// Stands in for a scan: a rough, bent body with long limbs, of 8 × 4^splits uneven triangles.
ClosedMesh creature(int splits);
/// Reads only the plainest OBJ, so that the library's tests need none of the renderer.
ClosedMesh loadSolid(const std::filesystem::path& path);

/// Tries every ray against every triangle.
std::unique_ptr<RayCaster> makePlainCaster(const ClosedMesh& mesh);

/// By solid angles, which the product does not use for this.
bool isInside(const ClosedMesh& mesh, Vec3 point);
/// Spread evenly through the solid.
Table pointsInside(const ClosedMesh& mesh, size_t count, Random& random);

/// (0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2).
Polygon lShape();
/// A corridor with square corners.
Polygon spiral(int turns);
Polygon comb(int teeth);
Table pointsInside(const PolygonSet& domain, size_t count, Random& random);
double areaInside(const PolygonSet& domain);

/// From z = 0 up. The bottom is the first face and has the first vertices.
ClosedMesh prism(const Polygon& base, double height);
/// ringMesh() with each pair of triangles as one face.
ClosedMesh quadRing(int around, int across);
/// With every vertex moved this far.
ClosedMesh bent(const ClosedMesh& mesh, double distance, Random& random);

/// The cube from -1 to 1 as OBJ quads. Its vertices count up in x, then y, then z.
std::string cubeObj(double size = 1, int firstIndex = 1);
/// The cube's vertices as a table.
std::string cubeCsv();

}  // namespace cevian
