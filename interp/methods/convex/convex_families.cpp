// Wachspress and discrete harmonic coordinates, which need a convex domain.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

#include "interp/geometry/domain_error.h"
#include "interp/geometry/polygon_set.h"
#include "interp/methods/adapters.h"
#include "interp/methods/convex/facets.h"
#include "interp/methods/family.h"
#include "interp/methods/linear_fit.h"

namespace cevian {
namespace {

std::string vertexName(size_t index, std::initializer_list<double> position) {
  std::ostringstream name;
  name << "vertex " << index + 1 << " (";
  for (const double& x : position) name << (&x == position.begin() ? "" : ", ") << x;
  return name.str() + ")";
}

[[noreturn]] void refuse(const MethodOptions& options, const std::string& cause, size_t element) {
  throw DomainError(
      options.method + " needs a convex domain, but " + cause + "; use max_entropy or mean_value",
      element);
}

void normalize(std::span<double> weights) {
  const double inverse = 1 / std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight *= inverse;
}

/// Twice the area of the triangle of each vertex and its neighbours. Messages use `numbers` for the
/// vertices, if there are any.
std::vector<double> cornerAreas(const PolygonSet& domain, std::span<const size_t> numbers,
                                bool mayBeStraight, const MethodOptions& options) {
  if (domain.polygons().size() > 1) refuse(options, "there is more than one polygon", 1);
  const Polygon& polygon = domain.polygons()[0];
  const double scale = domain.bounds().unitScale();
  std::vector<double> areas;
  for (size_t i = 0, count = polygon.size(); i < count; ++i) {
    const Vec2 p = polygon[i];
    const Vec2 in = (p - polygon[(i + count - 1) % count]) * scale,
               out = (polygon[(i + 1) % count] - p) * scale;
    const double area = areas.emplace_back(cross(in, out) * domain.orientation(0));
    const double rounding = 0x1p-48 * (1 + length(p) * scale) * (length(in) + length(out));
    const auto name = [&] { return vertexName(numbers.empty() ? i : numbers[i], {p.x, p.y}); };
    if (area < -rounding) refuse(options, "it is concave at " + name(), 0);
    if (area <= rounding && !mayBeStraight) refuse(options, name() + " is no true corner", 0);
  }
  return areas;
}

/// `addEdge(edge, spoke to its start, spoke to its end, twice their area, row)` makes the weights.
template <class AddEdge>
std::unique_ptr<Interpolant> fromEdges(const PolygonSet& domain, std::vector<double> initial,
                                       AddEdge addEdge, const MethodOptions& options) {
  auto kernel = [outline = Outline(domain), initial = std::move(initial), addEdge](
                    std::span<const double> points, std::span<double> out) {
    for (size_t i = 0; i < points.size() / 2; ++i) {
      const Vec2 point = Vec2{points[2 * i], points[2 * i + 1]} * outline.scale;
      const std::span<double> row = out.subspan(i * initial.size(), initial.size());
      std::ranges::copy(initial, row.begin());
      for (const Outline::Edge& edge : outline.edges) {
        const Vec2 a = outline.vertices[edge.from], b = outline.vertices[edge.to];
        if (a == b) continue;
        const Vec2 from = a - point, to = b - point;
        const double area = cross(dot(from, from) < dot(to, to) ? from : to, b - a);
        addEdge(edge, from, to, area > 0x1p-200 ? area : NAN, row);
      }
      normalize(row);
    }
  };
  return insideField(Boundary(domain), {std::move(kernel)}, options);
}

/// Floater 2003, equation 1.3.
std::unique_ptr<Interpolant> polygonWachspress(const PolygonSet& domain,
                                               const MethodOptions& options) {
  const auto addEdge = [](Outline::Edge edge, Vec2, Vec2, double area, std::span<double> row) {
    row[edge.from] /= area;
    row[edge.to] /= area;
  };
  return mergingRepeats(domain, [&](const PolygonSet& distinct, std::span<const size_t> numbers) {
    return fromEdges(distinct, cornerAreas(distinct, numbers, false, options), addEdge, options);
  });
}

/// Floater 2003, equation 1.4: the cotangents of the angles opposite each spoke.
std::unique_ptr<Interpolant> polygonDiscreteHarmonic(const PolygonSet& domain,
                                                     const MethodOptions& options) {
  const auto addEdge = [](Outline::Edge edge, Vec2 from, Vec2 to, double area,
                          std::span<double> row) {
    row[edge.from] += dot(to, to - from) / area;
    row[edge.to] += dot(from, from - to) / area;
  };
  return fromEdges(domain, std::vector<double>(cornerAreas(domain, {}, true, options).size()),
                   addEdge, options);
}

/// A vertex weighs the volume of its cone in the polar dual, whose corners are the planes' normals
/// over their distances (Ju, Schaefer, Warren and Desbrun 2005). Any number of planes may meet.
class MeshWachspress {
 public:
  MeshWachspress(const ClosedMesh& mesh, const MethodOptions& options)
      : facets_(mesh, kSlack), vertexCount_(mesh.positions().size()) {
    const auto nameOf = [&](size_t v) {
      return vertexName(v, {mesh.positions()[v].x, mesh.positions()[v].y, mesh.positions()[v].z});
    };
    if (const std::optional<Facets::Fault> fault = facets_.fault) {
      refuse(options, nameOf(fault->vertex) + " lies outside the plane of this face",
             mesh.faces().faceOf(fault->triangle));
    }
    for (uint32_t vertex = 0; vertex < vertexCount_; ++vertex) {
      const size_t count = facets_.planesAt[vertex].size();
      if (count >= 3) addCone(vertex);
      if (count == 1 || count == 2) {
        throw DomainError("wachspress cannot weigh " + nameOf(vertex) +
                          ", which is no true corner; use max_entropy or mean_value");
      }
    }
    if (facets_.deviation > 0x1p-44) fit_.emplace(mesh);
  }

  void operator()(std::span<const double> points, std::span<double> out) const {
    std::vector<double> inverses(facets_.planes.size());
    std::ranges::fill(out, 0.0);
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 point = pointAt(points, i) * facets_.scale;
      // On a face, any tiny distance gives the limit.
      std::ranges::transform(facets_.planes, inverses.begin(), [&](const Facets::Plane& plane) {
        const double depth = plane.depthOf(point);
        return depth < -facets_.deviation - 0x1p-36 ? NAN : 1 / std::max(depth, 0x1p-60);
      });
      const std::span<double> row = out.subspan(i * vertexCount_, vertexCount_);
      for (const auto& [vertex, planes, volume] : wedges_) {
        row[vertex] += volume * inverses[planes[0]] * inverses[planes[1]] * inverses[planes[2]];
      }
      normalize(row);
    }
    if (fit_) fit_->mendWeights(points, out);
  }

 private:
  /// A vertex may be this far off its face's plane, which covers positions rounded to six digits.
  static constexpr double kSlack = 2e-6;

  struct Wedge {
    uint32_t vertex;
    IndexTriangle planes;
    double volume;
  };

  void addCone(uint32_t vertex) {
    std::vector<uint32_t> ring = facets_.planesAt[vertex];
    const auto normalOf = [&](uint32_t plane) { return facets_.planes[plane].normal; };
    Vec3 axis;
    for (const uint32_t plane : ring) axis += normalOf(plane);
    const Frame frame = Frame::around(normalized(axis));
    std::ranges::sort(ring, {}, [&](uint32_t plane) {
      const Vec2 direction = frame.project(normalOf(plane));
      return std::atan2(direction.y, direction.x);
    });
    for (size_t i = 2; i < ring.size(); ++i) {
      wedges_.push_back({vertex,
                         {ring[0], ring[i - 1], ring[i]},
                         dot(normalOf(ring[0]), cross(normalOf(ring[i - 1]), normalOf(ring[i])))});
    }
  }

  Facets facets_;
  size_t vertexCount_;
  std::vector<Wedge> wedges_;
  std::optional<LinearFit> fit_;
};

std::unique_ptr<Interpolant> meshWachspress(const ClosedMesh& mesh, const MethodOptions& options) {
  return insideField(Boundary(mesh), sharedAlongSeams(mesh, {MeshWachspress(mesh, options)}),
                     options);
}

double seconds(const Workload& work) {
  return 1e-8 * work.elements * (work.points + (work.dimension == 3 ? work.elements / 2 : 0));
}

}  // namespace

Family wachspressFamily() {
  return {"wachspress", seconds, polygonWachspress, meshWachspress};
}

Family discreteHarmonicFamily() {
  return {"discrete_harmonic", seconds, polygonDiscreteHarmonic, nullptr};
}

}  // namespace cevian
