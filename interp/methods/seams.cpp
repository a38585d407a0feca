#include "interp/methods/adapters.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace cevian {
namespace {

class Seams {
 public:
  explicit Seams(const ClosedMesh& mesh) : mesh_(mesh), unit_(mesh.bounds().unitScale()) {
    const PolygonFaces& faces = mesh.faces();
    const std::vector<uint32_t> welded = weldVertices(mesh.positions());
    std::vector<bool> isSplit(welded.size());
    for (const uint32_t vertex : faces.cornerVertices()) {
      if (welded[vertex] != vertex) isSplit[welded[vertex]] = true;
    }
    for (uint32_t face = 0; face < faces.faceCount(); ++face) {
      for (const uint32_t vertex : faces.verticesOf(face)) {
        if (!isSplit[welded[vertex]]) continue;
        if (faces_.empty() || faces_.back() != face) faces_.push_back(face);
        corners_[welded[vertex]].push_back({vertex, faces_.size() - 1});
      }
    }
  }

  bool empty() const { return corners_.empty(); }

  /// `gradients` may be empty.
  void share(std::span<const double> points, std::span<double> weights,
             std::span<double> gradients) const {
    const size_t vertices = mesh_.positions().size();
    std::vector<Pull> pulls(faces_.size());
    for (size_t i = 0; i < points.size() / 3; ++i) {
      if (!std::isfinite(weights[i * vertices])) continue;
      const Vec3 point = pointAt(points, i);
      std::ranges::transform(faces_, pulls.begin(),
                             [&](uint32_t face) { return pullOf(face, point); });
      for (const auto& [first, corners] : corners_) {
        Pull total;
        for (const Corner& corner : corners) {
          total = {total.value + pulls[corner.face].value,
                   total.gradient + pulls[corner.face].gradient};
        }
        const double weight = std::exchange(weights[i * vertices + first], 0);
        double slope[3] = {};
        if (!gradients.empty())
          std::swap_ranges(slope, slope + 3, &gradients[3 * (i * vertices + first)]);
        for (const Corner& corner : corners) {
          const Pull& pull = pulls[corner.face];
          const double part = pull.value / total.value;
          const size_t cell = i * vertices + corner.vertex;
          weights[cell] += weight * part;
          for (int k = 0; k < 3 && !gradients.empty(); ++k) {
            gradients[3 * cell + k] +=
                slope[k] * part +
                weight * (pull.gradient[k] - part * total.gradient[k]) / total.value;
          }
        }
      }
    }
  }

 private:
  struct Corner {
    uint32_t vertex;
    size_t face;  ///< In faces_.
  };
  struct Pull {
    double value = 0;
    Vec3 gradient = {};
  };

  /// A sum over the face's triangles, which unlike the nearest one's is smooth.
  Pull pullOf(uint32_t face, Vec3 point) const {
    const PolygonFaces& faces = mesh_.faces();
    Pull pull;
    for (size_t t = faces.firstTriangle(face); t < faces.firstTriangle(face + 1); ++t) {
      const Vec3 gap = (nearestOnTriangle(mesh_, t, point).position - point) * unit_;
      const double inverse = 1 / (dot(gap, gap) + 0x1p-110);
      pull.value += inverse;
      pull.gradient += gap * (2 * inverse * inverse * unit_);
    }
    return pull;
  }

  ClosedMesh mesh_;
  double unit_;
  std::vector<uint32_t> faces_;                      ///< Those that touch a seam.
  std::map<uint32_t, std::vector<Corner>> corners_;  ///< By the first vertex at their position.
};

}  // namespace

std::vector<uint32_t> firstAlikeCorners(const PolygonFaces& faces, std::span<const uint32_t> groups,
                                        const Table& cornerValues) {
  std::vector<std::vector<uint32_t>> known(groups.size());
  std::vector<uint32_t> firsts;
  for (const uint32_t vertex : faces.cornerVertices()) {
    std::vector<uint32_t>& own = known[groups[vertex]];
    const auto same = std::ranges::find_if(own, [&](uint32_t corner) {
      return std::ranges::equal(cornerValues.row(corner), cornerValues.row(firsts.size()));
    });
    firsts.push_back(same != own.end() ? *same : own.emplace_back(firsts.size()));
  }
  return firsts;
}

VertexData splitAtSeams(const ClosedMesh& mesh, const Table& cornerValues) {
  std::vector<Vec3> positions = mesh.positions();
  std::vector<uint32_t> vertices = mesh.faces().cornerVertices();
  Table values(positions.size(), cornerValues.columns());
  std::vector<uint32_t> apart(positions.size());
  std::iota(apart.begin(), apart.end(), 0);
  const std::vector<uint32_t> firsts = firstAlikeCorners(mesh.faces(), apart, cornerValues);
  std::vector<bool> isTaken(positions.size());
  for (size_t corner = 0; corner < vertices.size(); ++corner) {
    const uint32_t vertex = vertices[corner];
    if (firsts[corner] != corner) {
      vertices[corner] = vertices[firsts[corner]];
    } else if (!isTaken[vertex]) {
      std::ranges::copy(cornerValues.row(corner), values.row(vertex).begin());
      isTaken[vertex] = true;
    } else {
      vertices[corner] = positions.size();
      positions.push_back(mesh.positions()[vertex]);
      values.append(cornerValues.row(corner));
    }
  }
  return {{std::move(positions),
           std::make_shared<PolygonFaces>(mesh.faces().renumbered(std::move(vertices))),
           {.weld = 0}},
          std::move(values)};
}

InsideMethod sharedAlongSeams(const ClosedMesh& mesh, InsideMethod method) {
  const auto seams = std::make_shared<const Seams>(mesh);
  if (seams->empty()) return method;
  const InsideMethod welded = method;
  method.values = [seams, welded](std::span<const double> points, std::span<double> out) {
    welded.values(points, out);
    seams->share(points, out, {});
  };
  if (!welded.gradients) return method;
  method.gradients = [seams, welded](std::span<const double> points, std::span<double> out) {
    std::vector<double> weights(out.size() / 3);
    welded.values(points, weights);
    welded.gradients(points, out);
    seams->share(points, weights, out);
  };
  return method;
}

}  // namespace cevian
