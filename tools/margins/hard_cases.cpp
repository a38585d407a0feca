#include "tools/margins/hard_cases.h"

#include <numbers>
#include <random>

#include "interp/fields/make_field.h"
#include "interp/geometry/inside_test.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/geometry/solid/boundary.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/solid/cross_section.h"
#include "interp/geometry/triangle_search.h"
#include "interp/methods/summation/texture/texture_field.h"

namespace cevian {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;

/// From 0 to 1, in the same sequence on every system.
double randomShare() {
  static std::mt19937_64 engine(1);
  return double(engine() >> 11) * 0x1p-53;
}

/// A closed grid of quads, or of their halves, over two angles.
ClosedMesh gridMesh(uint32_t around, uint32_t across, const std::function<Vec3(double, double)>& at,
                    bool hasQuads = false) {
  std::vector<Vec3> positions;
  std::vector<uint32_t> corners;
  const auto index = [&](uint32_t i, uint32_t j) { return i % around * across + j % across; };
  for (uint32_t i = 0; i < around; ++i) {
    for (uint32_t j = 0; j < across; ++j) {
      positions.push_back(at(kFullTurn * i / around, kFullTurn * j / across));
      corners.insert(corners.end(), {index(i, j), index(i + 1, j), index(i + 1, j + 1)});
      if (!hasQuads) corners.insert(corners.end(), {index(i, j), index(i + 1, j + 1)});
      corners.push_back(index(i, j + 1));
    }
  }
  const uint32_t size = hasQuads ? 4 : 3;
  return {positions, std::make_shared<PolygonFaces>(
                         positions, std::vector<uint32_t>(corners.size() / size, size), corners)};
}

/// A torus whose tube has these half axes, and vertices that stick out by up to `spikes` of them.
ClosedMesh torus(uint32_t around, uint32_t across, Vec2 tube, double spikes,
                 bool hasQuads = false) {
  const auto at = [&](double a, double b) {
    const Vec2 axes = tube * (1 + spikes * randomShare());
    const double radius = 1 + axes.x * std::cos(b);
    return Vec3{radius * std::cos(a), radius * std::sin(a), axes.y * std::sin(b)};
  };
  return gridMesh(around, across, at, hasQuads);
}

/// A tube along a figure of eight, which passes through itself.
ClosedMesh crossedTube() {
  return gridMesh(90, 20, [](double a, double b) {
    const Vec3 side = normalized(Vec3{std::cos(2 * a), std::sin(a), 0});
    return Vec3{2 * std::cos(a), std::sin(2 * a), 0.1 * std::sin(a)} +
           (side * std::cos(b) + Vec3{0, 0, std::sin(b)}) * 0.25;
  });
}

/// Channels from 0 to 1: a random one, a stepped one, a smooth one, and one with a few peaks.
Table dataOn(std::span<const Vec3> positions) {
  Table data(0, 4);
  for (const Vec3 p : positions) {
    data.append({std::round(randomShare()), p.x > 0.3 ? 1.0 : 0.0,
                 (1 + std::sin(5 * p.x + 3 * p.y)) / 2, data.rows() % 293 == 0 ? 1.0 : 0.0});
  }
  return data;
}

Table columnOf(const Table& table, size_t column) {
  Table result(table.rows(), 1);
  for (size_t row = 0; row < table.rows(); ++row) result(row, 0) = table(row, column);
  return result;
}

/// The points of a grid that are inside the mesh, on planes across z. A fine grid shares its far
/// field, and a coarse one does not.
Table pointsIn(const ClosedMesh& mesh, int across, int planes) {
  Table points(0, 3);
  const Box3& box = mesh.bounds();
  for (int k = 0; k < planes; ++k) {
    const double z = mix(box.low.z, box.high.z, (k + 0.43) / planes);
    const CrossSection section(mesh, {{0, 0, z}, {0, 0, 1}}, 0);
    for (int i = 0; i < across; ++i) {
      for (int j = 0; j < across; ++j) {
        const Vec3 p = {mix(box.low.x, box.high.x, (i + randomShare()) / across),
                        mix(box.low.y, box.high.y, (j + randomShare()) / across), z};
        if (section.contains(p)) points.append({p.x, p.y, p.z});
      }
    }
  }
  return points;
}

/// From a ten-thousandth to a tenth of the mesh's size under its surface, and often near an edge.
Table pointsUnderSkin(const ClosedMesh& mesh, size_t count) {
  const InsideTest inside(mesh.positions(), mesh.outwardTriangles());
  Table points(0, 3);
  while (points.rows() < count) {
    const auto [a, b, c] =
        mesh.outwardPositions(size_t(randomShare() * double(mesh.triangles().size())));
    const Vec3 onEdge = mix(a, b, std::pow(randomShare(), 3));
    const double depth = mesh.bounds().diagonal() * std::pow(10, -1 - 3 * randomShare());
    const Vec3 p =
        mix(onEdge, c, std::pow(randomShare(), 3)) + normalized(cross(c - a, b - a)) * depth;
    if (inside.contains(p)) points.append({p.x, p.y, p.z});
  }
  return points;
}

/// Each row's difference counts times its entry in `scales`, if there are any.
double largestError(const Table& found, const Table& exact, std::span<const double> scales = {}) {
  double largest = 0;
  for (size_t i = 0; i < exact.cells().size(); ++i) {
    const double error = std::abs(found.cells()[i] - exact.cells()[i]) *
                         (scales.empty() ? 1 : scales[i / exact.columns()]);
    largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
  }
  return largest;
}

/// The first points of the batch are also tried one by one.
double largestError(const Interpolant& field, const Table& points, const Table& exact) {
  constexpr size_t kLonePoints = 100;
  Table found = field.evaluate(points);
  const double error = largestError(found, exact);
  for (size_t i = 0; i < found.rows(); i += 1 + found.rows() / kLonePoints)
    field.evaluate(points.row(i), found.row(i));
  return std::max(error, largestError(found, exact));
}

/// `make(tolerance)` builds the field.
template <class Make>
HardCase valuesCase(std::string name, Evaluator evaluator, const Table& points, Make make) {
  return {std::move(name), evaluator, [=, exact = make(0)->evaluate(points)](double tolerance) {
            return largestError(*make(tolerance), points, exact);
          }};
}

/// Each channel has a field of its own, since the estimates go by the roughest.
HardCase channelsCase(std::string name, Evaluator evaluator, const ClosedMesh& mesh,
                      const std::vector<Table>& batches) {
  const double megabytes = evaluator == Evaluator::kCache ? 500 : 0;
  const Table data = dataOn(mesh.positions());
  std::vector<Table> exact;
  exact.reserve(batches.size());
  for (const Table& points : batches) exact.push_back(makeField(mesh, {{data}})->evaluate(points));
  return {std::move(name), evaluator, [=](double tolerance) {
            double error = 0;
            for (size_t c = 0; c < data.columns(); ++c) {
              const auto field = makeField(mesh, {{columnOf(data, c)}},
                                           {.tolerance = tolerance, .cacheMegabytes = megabytes});
              for (size_t b = 0; b < batches.size(); ++b)
                error = std::max(error, largestError(*field, batches[b], columnOf(exact[b], c)));
            }
            return error;
          }};
}

HardCase meshCase(std::string name, const ClosedMesh& mesh) {
  return channelsCase(std::move(name),
                      mesh.hasOnlyTriangles() ? Evaluator::kTree : Evaluator::kFaces, mesh,
                      {pointsIn(mesh, 20, 9), pointsIn(mesh, 160, 1), pointsIn(mesh, 48, 32)});
}

/// The points keep to one slab, as each new cell costs hundreds of points.
HardCase cacheCase(std::string name, const ClosedMesh& mesh) {
  const Table all = pointsUnderSkin(mesh, 200000);
  Table some(0, 3);
  for (size_t i = 0; i < all.rows(); ++i) {
    if (std::abs(all(i, 0) - 0.15) < 0.17 && all(i, 1) > 0) some.append(all.row(i));
  }
  return channelsCase(std::move(name), Evaluator::kCache, mesh, {some});
}

/// A gradient's tolerance is over the point's distance from the surface.
HardCase gradientCase(std::string name, const ClosedMesh& mesh) {
  const Table points = pointsIn(mesh, 16, 5), data = dataOn(mesh.positions());
  std::vector<double> depths(points.rows(), HUGE_VAL);
  for (size_t i = 0; i < points.rows(); ++i) {
    const Vec3 p = pointAt(points.cells(), i);
    for (size_t t = 0; t < mesh.triangles().size(); ++t) {
      const auto [a, b, c] = mesh.outwardPositions(t);
      depths[i] = std::min(depths[i], length(nearestOnTriangle(a, b, c, p).position - p));
    }
  }
  const auto gradients = [=](double tolerance) {
    return makeField(mesh, {{data}}, {.tolerance = tolerance})->gradients(points);
  };
  return {std::move(name), Evaluator::kGradients, [=, exact = gradients(0)](double tolerance) {
            return largestError(gradients(tolerance), exact, depths);
          }};
}

HardCase starCase(std::string name, int corners, double spikes) {
  Polygon star;
  std::vector<Vec3> positions;
  for (int i = 0; i < corners; ++i) {
    const double angle = kFullTurn * i / corners;
    star.push_back(Vec2{std::cos(angle), std::sin(angle)} * (1 + spikes * randomShare()));
    positions.push_back({star.back().x, star.back().y, 0});
  }
  const PolygonSet domain({star});
  const Region region(domain);
  Table points(0, 2);
  while (points.rows() < 40000) {
    const Vec2 p = Vec2{2 * randomShare() - 1, 2 * randomShare() - 1} * (1 + spikes);
    if (region.contains(p)) points.append({p.x, p.y});
  }
  return valuesCase(std::move(name), Evaluator::kPlane, points,
                    [domain, data = dataOn(positions)](double tolerance) {
                      return makeField(domain, data, {.tolerance = tolerance});
                    });
}

/// Each channel is 0 or 1. In a sharp picture they are a disc, a ramp's teeth and thin lines, with
/// a gutter of the opposite around what the faces show.
Texels picture(int side, bool isNoise) {
  const auto colors = std::make_shared<std::vector<float>>();
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const bool isGutter = x > side / 2 || y < side / 2 - 1;
      for (const bool isSet : {std::hypot(x - 0.2 * side, y - 0.7 * side) < 0.15 * side,
                               (x + 3 * y) % (side / 3) < y - side / 2, x % 23 == 0})
        colors->push_back(float(isNoise ? std::round(randomShare()) : double(isSet != isGutter)));
    }
  }
  return {side, side, {colors, colors->data()}};
}

/// Every face shows a quadrilateral of the picture that is no parallelogram, with sides of about so
/// many copies.
TextureData onEachFace(const ClosedMesh& mesh, Texels texels, double copies = 0.5) {
  TextureData data = {{std::move(texels)}, {}, {}};
  for (size_t face = 0; face < mesh.faces().faceCount(); ++face) {
    data.faces.push_back({0, {}});
    const Vec2 uvs[] = {{0, 0}, {1, 0}, {0.8, 0.9}, {0, 1}};
    for (size_t i = 0; i < mesh.faces().cornerCount(face); ++i)
      data.cornerUvs.push_back(uvs[i] * copies);
  }
  return data;
}

/// A texture has no exact evaluator, so the tightest tolerance stands in for one.
HardCase textureCase(std::string name, Evaluator evaluator, const ClosedMesh& mesh,
                     const TextureData& data, int points = 200) {
  return valuesCase(std::move(name), evaluator, pointsUnderSkin(mesh, points),
                    [=](double tolerance) {
                      return makeField(mesh, {.texture = data}, {.tolerance = tolerance});
                    });
}

/// A plane's points with a footprint, as far as they lie too deep for the filter to matter.
HardCase filterCase(std::string name, const ClosedMesh& mesh, const TextureData& data) {
  const Table all = pointsIn(mesh, 40, 1);
  const Footprint footprint = {mesh.bounds().diagonal() / 2000, {0, 0, 1}};
  const TriangleSearch search(mesh.positions(), mesh.triangles());
  Table points(0, 3);
  for (size_t i = 0; i < all.rows(); ++i) {
    if (search.nearestWithin(pointAt(all.cells(), i), HUGE_VAL).cost > 12 * footprint.width)
      points.append(all.row(i));
  }
  const auto make = [=](double tolerance) {
    return makeField(mesh, {.texture = data}, {.tolerance = tolerance});
  };
  return {std::move(name), Evaluator::kFilter,
          [=, exact = make(1e-5)->evaluate(points)](double tolerance) {
            // A batch of one point gets the fewest parts.
            const auto field = make(tolerance);
            Table found = field->evaluate(points, footprint);
            const double error = largestError(found, exact);
            for (size_t i = 0; i < found.rows(); i += 5)
              field->evaluate(points.row(i), found.row(i), footprint);
            return std::max(error, largestError(found, exact));
          }};
}

}  // namespace

std::vector<HardCase> hardCases() {
  const ClosedMesh regular = torus(80, 40, {0.4, 0.4}, 0), spiky = torus(60, 30, {0.2, 0.2}, 2);
  const ClosedMesh quads = torus(8, 5, {0.4, 0.4}, 0, true);
  const ClosedMesh coarse = torus(8, 5, {0.4, 0.4}, 0), fewQuads = torus(4, 3, {0.5, 0.5}, 0, true);
  const Texels noise = picture(16, true), sharp = picture(200, false);
  Texels squares = noise;
  squares.isNearest = true;
  using enum Evaluator;
  return {
      meshCase("regular torus", regular),
      meshCase("spiky torus", spiky),
      meshCase("thin plate", torus(60, 30, {0.6, 1e-3}, 0)),
      meshCase("tube of slivers", torus(5, 400, {0.4, 0.4}, 0)),
      meshCase("crossed tube", crossedTube()),
      meshCase("bent quads", torus(40, 20, {0.35, 0.35}, 0.2, true)),
      cacheCase("cached torus", regular),
      cacheCase("cached spikes", spiky),
      cacheCase("cached crossed tube", crossedTube()),
      cacheCase("cached coarse quads", quads),
      gradientCase("gradients, regular", regular),
      gradientCase("gradients, spiky", spiky),
      starCase("circle", 2000, 0),
      starCase("spiky star", 600, 1),
      textureCase("noise on triangles", kTexture, coarse, onEachFace(coarse, noise)),
      textureCase("sharp on triangles", kTexture, coarse, onEachFace(coarse, sharp)),
      textureCase("noise on quads", kBentTexture, quads, onEachFace(quads, noise)),
      textureCase("squares on quads", kBentTexture, fewQuads, onEachFace(fewQuads, squares), 60),
      textureCase("sharp on quads", kBentTexture, fewQuads, onEachFace(fewQuads, sharp), 60),
      textureCase("tiles on triangles", kRepeats, coarse, onEachFace(coarse, noise, 30), 60),
      textureCase("tiles on quads", kRepeats, fewQuads,
                  onEachFace(fewQuads, picture(21, false), 12), 40),
      filterCase("filtered noise", coarse, onEachFace(coarse, noise)),
      filterCase("filtered sharp", coarse, onEachFace(coarse, picture(1000, false))),
      filterCase("filtered quads", fewQuads, onEachFace(fewQuads, sharp)),
      filterCase("filtered tiles", fewQuads, onEachFace(fewQuads, picture(21, false), 12))};
}

}  // namespace cevian
