#include "renderer/assets/fields/curves_field.h"

#include <numbers>
#include <set>

#include "interp/geometry/delaunay.h"
#include "interp/geometry/region.h"

namespace cevian {
namespace {

/// A cushion gets at least so many triangles across its mean width, but they shrink to no less than
/// the second share of the others.
constexpr double kTrianglesAcrossCushion = 8, kFinestShare = 0.25;
/// The normal of a vertex on an outline is taken this share of a triangle inside, since a corner
/// has none of its own.
constexpr double kRimDepth = 0.05;

/// Douglas and Peucker's simplification, with no edge longer than `spacing`.
Polygon resampled(const Polygon& polygon, double slack, double spacing) {
  const auto at = [&](size_t i) { return polygon[i % polygon.size()]; };
  Polygon result;
  std::vector<std::pair<size_t, size_t>> runs = {{0, polygon.size()}};
  while (!runs.empty()) {
    const auto [first, last] = runs.back();
    runs.pop_back();
    std::pair<double, size_t> farthest = {0, first};
    for (size_t i = first + 1; i < last; ++i) {
      farthest = std::max(farthest, {nearestOnSegment(at(first), at(last), at(i)).distance, i});
    }
    if (farthest.first > slack) {
      runs.insert(runs.end(), {{farthest.second, last}, {first, farthest.second}});
      continue;
    }
    const int steps = std::max(1, int(std::ceil(length(at(last) - at(first)) / spacing)));
    for (int i = 0; i < steps; ++i) result.push_back(mix(at(first), at(last), double(i) / steps));
  }
  return result;
}

PolygonSet resampled(const PolygonSet& outline, double spacing) {
  // Curves that are close together may cross when simplified.
  for (const double share : {2e-5, 1e-6, 0.0}) {
    std::vector<Polygon> polygons;
    for (const Polygon& polygon : outline.polygons()) {
      const double size =
          std::min(outline.bounds().diagonal(), 10 * Box2::around(polygon).diagonal());
      polygons.push_back(resampled(polygon, share * size, spacing));
    }
    try {
      return PolygonSet(std::move(polygons));
    } catch (const DomainError&) {
      continue;
    }
  }
  return outline;
}

/// The points of a triangular lattice that are inside, and not close to a vertex.
std::vector<Vec2> latticeIn(const PolygonSet& domain, double spacing) {
  const Vec2 low = domain.bounds().low, step = Vec2{1, std::numbers::sqrt3 / 2} * spacing;
  const auto pointAt = [&](int column, int row) {
    return low + Vec2{(column + (row & 1) / 2.0) * step.x, row * step.y};
  };
  std::set<std::pair<int, int>> crowded;
  for (const Polygon& polygon : domain.polygons()) {
    for (const Vec2 vertex : polygon) {
      for (int i = 0; i < 9; ++i) {
        const int column = int((vertex.x - low.x) / step.x) - 1 + i % 3;
        const int row = int((vertex.y - low.y) / step.y) - 1 + i / 3;
        if (length(pointAt(column, row) - vertex) < 0.7 * spacing) crowded.emplace(column, row);
      }
    }
  }
  const Region region(domain);
  const int columns = int(domain.bounds().size().x / step.x) + 1;
  std::vector<Vec2> points;
  for (int row = 0; row * step.y < domain.bounds().size().y; ++row) {
    for (int i = 0; i < columns; ++i) {
      const int column = row % 2 == 0 ? i : columns - 1 - i;
      const Vec2 point = pointAt(column, row);
      if (region.contains(point) && !crowded.contains({column, row})) points.push_back(point);
    }
  }
  return points;
}

void append(const PlaneMesh& plane, Mesh& mesh) {
  mesh.source = "the surface over the curves";
  const auto first = uint32_t(mesh.positions.size());
  mesh.uvs.insert(mesh.uvs.end(), plane.points.begin(), plane.points.end());
  for (const Vec2 point : plane.points) mesh.positions.push_back({point.x, point.y, 0});
  for (const auto& [a, b, c] : plane.triangles) {
    for (auto* corners : {&mesh.cornerVertices, &mesh.cornerUvs})
      corners->insert(corners->end(), {first + a, first + b, first + c});
  }
  mesh.faces.resize(mesh.faces.size() + plane.triangles.size(), {.smoothingGroup = 1});
  mesh.faceSizes.resize(mesh.faces.size(), 3);
  mesh.cornerNormals.resize(mesh.cornerVertices.size(), kNone);
}

/// Moves the first points, which are the domain's vertices, inwards along their bisectors.
Table movedInside(Table points, const PolygonSet& domain, double depth) {
  size_t row = 0;
  for (size_t p = 0; p < domain.polygons().size(); ++p) {
    const Polygon& polygon = domain.polygons()[p];
    for (size_t i = 0, count = polygon.size(); i < count; ++i, ++row) {
      const Vec2 along = normalized(normalized(polygon[i] - polygon[(i + count - 1) % count]) +
                                    normalized(polygon[(i + 1) % count] - polygon[i]));
      points(row, 0) -= along.y * depth * domain.orientation(p);
      points(row, 1) += along.x * depth * domain.orientation(p);
    }
  }
  return points;
}

/// A flat mesh, and rows for its vertices. Regions share no vertices, as their data may differ.
struct SampledMesh {
  SampledMesh(const CurvesField& field, int resolution, bool withGradients)
      : values(0, field.channels()), gradients(0, 2 * field.channels()) {
    const CurveDomain& domain = field.domain();
    const Vec2 size = domain.cover().bounds().size();
    const double widest = std::max(size.x, size.y) / resolution;
    for (size_t region = 0; region < domain.regions().size(); ++region) {
      const CurveDomain::Part& part = domain.regions()[region];
      const double spacing =
          domain.isInflated()
              ? std::clamp(part.curves.survey().meanWidth() / kTrianglesAcrossCushion,
                           kFinestShare * widest, widest)
              : widest;
      const PolygonSet outline = resampled(part.outline, spacing);
      const std::vector<Vec2> inner = latticeIn(outline, spacing);
      const PlaneMesh plane = triangulateDomain(outline, inner);
      append(plane, mesh);
      Table& own = points.emplace_back(0, 2);
      for (const Vec2 point : plane.points) own.append({point.x, point.y});
      Table rows = field.evaluateIn(region, own);
      // Cushions meet each other, and the ground, at exactly 0.
      if (domain.isInflated()) std::fill_n(rows.cells().begin(), own.rows() - inner.size(), 0.0);
      appendRows(rows, values);
      if (withGradients)
        appendRows(field.gradientsIn(region, movedInside(own, outline, kRimDepth * spacing)),
                   gradients);
    }
  }

  static void appendRows(const Table& rows, Table& all) {
    for (size_t i = 0; i < rows.rows(); ++i) all.append(rows.row(i));
  }

  Mesh mesh;
  std::vector<Table> points;  ///< For each region.
  Table values, gradients;
};

}  // namespace

Mesh flatMesh(const CurveDomain& domain) {
  Mesh whole;
  for (const CurveDomain::Part& region : domain.regions())
    append(triangulateDomain(resampled(region.outline, HUGE_VAL), {}), whole);
  return whole;
}

Mesh heightMesh(const CurvesField& field, double scale, int resolution, const CurvesField* data,
                const Palette& palette) {
  auto [mesh, points, values, gradients] =
      SampledMesh(field, resolution, field.domain().givesSlopes());
  for (size_t i = 0; i < values.rows(); ++i) mesh.positions[i].z = scale * values(i, 0);
  for (size_t i = 0; i < gradients.rows(); ++i)
    mesh.normals.push_back(normalized(Vec3{-scale * gradients(i, 0), -scale * gradients(i, 1), 1}));
  if (!mesh.normals.empty()) mesh.cornerNormals = mesh.cornerVertices;
  for (size_t region = 0; data != nullptr && region < points.size(); ++region) {
    const Table rows = data->evaluateIn(region, points[region]);
    for (size_t i = 0; i < rows.rows(); ++i)
      mesh.colors.push_back(min(max(palette.colorOf(rows.row(i)), grey(0)), grey(1)));
  }
  return std::move(mesh);
}

Mesh blendMesh(const CurvesField& field, int resolution) {
  if (field.channels() != 3 && field.channels() != 6) {
    throw InputError(field.file().location(),
                     "a blend needs three channels for the position, and may have three more for "
                     "the normal; these curves have " +
                         std::to_string(field.channels()));
  }
  auto [mesh, points, values, gradients] =
      SampledMesh(field, resolution, field.domain().givesSlopes() && field.channels() == 3);
  for (size_t i = 0; i < values.rows(); ++i) {
    mesh.positions[i] = {values(i, 0), values(i, 1), values(i, 2)};
    if (field.channels() == 6) mesh.normals.push_back({values(i, 3), values(i, 4), values(i, 5)});
  }
  for (size_t i = 0; i < gradients.rows(); ++i) {
    const std::span<const double> d = gradients.row(i);
    mesh.normals.push_back(normalized(cross(Vec3{d[0], d[2], d[4]}, Vec3{d[1], d[3], d[5]})));
  }
  if (!mesh.normals.empty()) mesh.cornerNormals = mesh.cornerVertices;
  return std::move(mesh);
}

}  // namespace cevian
