#pragma once

#include <filesystem>

#include "interp/domain/closed_mesh.h"
#include "interp/domain/polygon.h"
#include "tests/support/numbers.h"

namespace cevian {

/// Anticlockwise, with every vertex seen from the origin, and radii from `low` to `high`.
Polygon randomStar(Random& random, size_t vertices, double low, double high);
/// An octahedron split `splits` times, with radii from 1 to 1 + `bumps`. The origin is in its
/// kernel.
ClosedMesh randomBall(Random& random, int splits, double bumps);
ClosedMesh ringMesh(int around, int across);
ClosedMesh loadSolid(const std::filesystem::path& path);

/// By solid angles, which the product does not use for this.
bool isInside(const ClosedMesh& mesh, Vec3 point);
/// Spread evenly through the solid.
Table pointsInside(const ClosedMesh& mesh, size_t count, Random& random);

/// The cube from -1 to 1 as OBJ quads. Its vertices count up in x, then y, then z.
std::string cubeObj(double size = 1, int firstIndex = 1);
/// The cube's vertices as a table.
std::string cubeCsv();

}  // namespace cevian
