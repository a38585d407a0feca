// For each batch, the triangles around it are halved until their colour is nearly linear as seen
// from the batch, or until they are about as small as its pixels. Those parts get a tree of their
// own, beside that of the other triangles, and are then summed as a fine mesh with colours at its
// corners would be. The parts' colours are kept for later batches, and their tree is not.

#include "interp/math/batch.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/texture/halving.h"
#include "interp/methods/summation/texture/integrals.h"
#include "interp/methods/summation/tree/tree_values.h"

namespace cevian {
namespace {

/// A part whose edges are no longer than so many footprints is not halved. It then has two colours
/// or more for each footprint's square, which is as much as pixels can show.
constexpr double kFinestEdge = 2.5;

/// The colours of a part of a triangle, which are the same whichever thread finds them.
struct LinearPart {
  std::array<std::array<float, 3>, 3> colors;  ///< Scaled, at each corner.
  /// A point that is nearer to its centre than so many of its radii needs its halves.
  float radiiOfDetail;
  OnFirstUse<std::array<LinearPart, 2>> halves = {};
};

using LinearHalves = std::array<LinearPart, 2>;
/// Speed only. The most parts that are kept take about 60 MB.
using KeptParts = Forest<LinearHalves, 1 << 20>;

/// The space that a batch takes: a box, less what lies above or below the batch's plane.
class BatchBounds {
 public:
  BatchBounds(std::span<const double> points, Vec3 normal, double scale)
      : normal_(normalized(normal)) {
    Vec3 low = pointAt(points, 0), high = low;
    Vec2 heights = {HUGE_VAL, -HUGE_VAL};
    for (size_t i = 0; i < points.size() / 3; ++i) {
      const Vec3 point = pointAt(points, i);
      low = min(low, point);
      high = max(high, point);
      heights = {std::min(heights.x, dot(point, normal_)),
                 std::max(heights.y, dot(point, normal_))};
    }
    box_ = {low * scale, high * scale, false};
    heights_ = heights * scale;
  }

  bool isWithin(double reach, Vec3 place) const {
    const Vec3 gap = box_.gapTo({place, place, false});
    const double height = dot(place, normal_);
    return dot(gap, gap) < reach * reach && height > heights_.x - reach &&
           height < heights_.y + reach;
  }

 private:
  Box3 box_;
  Vec3 normal_;
  Vec2 heights_;
};

struct Ball {
  explicit Ball(const std::array<Vec3, 3>& corners)
      : center((corners[0] + corners[1] + corners[2]) * (1.0 / 3)) {
    for (const Vec3 corner : corners)
      radius = std::max(radius, dot(corner - center, corner - center));
    radius = std::sqrt(radius);
  }

  Vec3 center;
  double radius = 0;
};

/// Triangles with their colours and their tree.
struct ColoredTree {
  /// The soup's corners are rows of `colors`.
  void build(const Table& colors) {
    sortForTree(soup);
    values = Table(3 * soup.triangles.size(), 3);
    for (size_t i = 0; i < values.rows(); ++i)
      setPoint(values.cells(), i, pointAt(colors.cells(), soup.meshCorners[i / 3][i % 3]));
    tree = buildTree(soup, values);
  }

  void add(const Triangle& triangle, const LinearPart& part, Table& colors) {
    const auto first = uint32_t(colors.rows());
    for (const auto [r, g, b] : part.colors) colors.append({r, g, b});
    soup.triangles.push_back(triangle);
    soup.meshCorners.push_back({first, first + 1, first + 2});
  }

  TriangleSoup soup;
  Table values = {};
  TriangleTree tree = {};
};

class FilteredIntegral final : public Interpolant {
 public:
  FilteredIntegral(const TexturedSurface& surface, double tolerance)
      : surface_(surface), tolerance_(tolerance), whole_{TriangleSoup(surface.mesh.bounds())} {
    const ClosedMesh& mesh = surface.mesh;
    std::vector<LinearPart> parts(mesh.triangles().size());
    forEachChunk(parts.size(), 256, [&](size_t begin, size_t end) {
      for (size_t t = begin; t < end; ++t) fill(parts[t], surface.whole(t));
    });
    Table colors(0, 3);
    std::vector<uint32_t> added;
    for (uint32_t t = 0; t < parts.size(); ++t) {
      const std::optional<Triangle> triangle = whole_.soup.scaled(mesh.outwardPositions(t));
      if (!triangle) continue;
      whole_.add(*triangle, parts[t], colors);
      added.push_back(t);
    }
    whole_.build(colors);
    for (const auto& corners : whole_.soup.meshCorners) {
      const uint32_t triangle = added[corners[0] / 3];
      roots_.push_back({triangle, parts[triangle].radiiOfDetail});
    }
    findDetail();
  }

  size_t dimension() const override { return 3; }
  size_t channels() const override { return 3; }
  void weightSums(std::span<const double> points, std::span<double> out) const override {
    std::vector<double> unused(points.size());
    treeValues({whole_.soup, whole_.values, whole_.tree}, tolerance_, points, unused, out);
  }

 private:
  struct Root {
    uint32_t triangle;
    float radiiOfDetail;
  };
  /// Of a node's triangles that are not linear.
  struct Detail {
    double reach = 0;  ///< From the node's centre, to the furthest point that needs a half of one.
    double longestEdgeSquared = 0;
  };

  /// Lists the nodes that a batch can take as they are, and the parts of all others.
  struct Refinement {
    void visit(uint32_t index) {
      const TriangleTree::Node& node = field.whole_.tree.nodes[index];
      const Detail& detail = field.details_[index];
      if (detail.longestEdgeSquared <= finestSquared ||
          !batch.isWithin(detail.reach, field.whole_.soup.center + fromFloats(node.center))) {
        sources.own.nodes.push_back(index);
      } else if (node.next > index + 1) {
        visit(index + 1);
        visit(node.secondChild(index));
      } else {
        for (uint32_t t = node.begin; t < node.end; ++t) {
          LinearPart root = {{}, field.roots_[t].radiiOfDetail};
          for (size_t i = 0; i < 3; ++i)
            root.colors[i] = toFloats(pointAt(field.whole_.values.cells(), size_t{3} * t + i));
          add(field.whole_.soup.triangles[t], field.surface_.whole(field.roots_[t].triangle), root,
              kept->roots[t]);
        }
      }
    }

    void add(const Triangle& triangle, const TrianglePart& where, const LinearPart& part,
             const OnFirstUse<LinearHalves>& slot) {
      if (triangle.longestEdgeSquared <= finestSquared || part.radiiOfDetail == 0)
        return graft.add(triangle, part, colors);
      const Ball ball(triangle.corners);
      if (!batch.isWithin(part.radiiOfDetail * ball.radius, ball.center))
        return graft.add(triangle, part, colors);
      const int apex = apexOf(triangle.corners);
      const TrianglePart wheres[] = {{where.triangle, halfOf(where.within, apex, 0)},
                                     {where.triangle, halfOf(where.within, apex, 1)}};
      const LinearHalves& halves = slot.get([&](LinearHalves& made) {
        for (const int half : {0, 1}) field.fill(made[half], wheres[half]);
        kept->nodes.fetch_add(2, std::memory_order_relaxed);
      });
      for (const int half : {0, 1}) {
        if (const auto own = triangleWithArea(halfOf(triangle.corners, apex, half)))
          add(*own, wheres[half], halves[half], halves[half].halves);
      }
    }

    const FilteredIntegral& field;
    BatchBounds batch;
    double finestSquared;
    std::shared_ptr<KeptParts::Trees> kept = field.kept_.trees(field.roots_.size());
    Sources sources = {};
    ColoredTree graft = {TriangleSoup(field.surface_.mesh.bounds())};
    Table colors = Table(0, 3);
  };

  void fill(LinearPart& part, const TrianglePart& where) const {
    TexturePiece piece = surface_.pieceOn(where);
    // A mipmap blurs across the triangle's edges, beyond which an atlas may hold anything.
    const bool isAtEdge = std::ranges::any_of(
        where.within, [](Vec2 place) { return place.x * place.y == 0 || place.x + place.y == 1; });
    std::optional<Texels> mipmap;
    const bool hidesDetail =
        piece.texels != nullptr &&
        piece.reduceTo(isAtEdge ? kGuards.texelsAcrossEdgePart : kGuards.texelsAcrossPart, mipmap);
    const LinearColors colors = nearestLinearColors(piece);
    for (int i = 0; i < 3; ++i) part.colors[i] = toFloats(surface_.scaled(colors.corners[i]));
    // The kernel's curvature over a part falls with the square of the distance. Under a regular
    // pattern, the parts at one distance all err the same way.
    const double excess = maxComponent(colors.typical * surface_.perRange) / tolerance_;
    part.radiiOfDetail = excess > kGuards.shareOfLinearPart || hidesDetail
                             ? float(1 + std::sqrt(kGuards.linearPartError * excess))
                             : 0;
  }

  void findDetail() {
    const std::vector<TriangleTree::Node>& nodes = whole_.tree.nodes;
    details_.resize(nodes.size());
    for (auto index = uint32_t(nodes.size()); index-- > 0;) {
      const TriangleTree::Node& node = nodes[index];
      const auto include = [&](Vec3 center, const Detail& other) {
        if (other.reach == 0) return;
        Detail& own = details_[index];
        own = {std::max(own.reach, length(center - fromFloats(node.center)) + other.reach),
               std::max(own.longestEdgeSquared, other.longestEdgeSquared)};
      };
      if (node.next > index + 1) {
        for (const uint32_t child : {index + 1, node.secondChild(index)})
          include(fromFloats(nodes[child].center), details_[child]);
        continue;
      }
      for (uint32_t t = node.begin; t < node.end; ++t) {
        const Triangle& triangle = whole_.soup.triangles[t];
        const Ball ball(triangle.corners);
        include(ball.center - whole_.soup.center,
                {roots_[t].radiiOfDetail * ball.radius, triangle.longestEdgeSquared});
      }
    }
  }

  void computeValues(std::span<const double> points, std::span<double> out,
                     const Footprint& footprint) const override {
    if (points.empty()) return;
    const TriangleSoup& soup = whole_.soup;
    // The tree's single precision cannot tell smaller triangles apart.
    const double finest = std::max(kFinestEdge * footprint.width * soup.scale, 0x1p-20);
    Refinement refinement = {*this, {points, footprint.normal, soup.scale}, finest * finest};
    refinement.visit(0);
    ColoredTree& graft = refinement.graft;
    if (!graft.soup.triangles.empty()) {
      graft.build(std::exchange(refinement.colors, {}));
      refinement.sources.grafted.nodes = {0};
    }
    const MeshTree grafted = {graft.soup, graft.values, graft.tree};
    std::vector<double> weightSums(points.size() / 3);
    treeValues({soup, whole_.values, whole_.tree, nullptr, &grafted}, tolerance_, points, out,
               weightSums, refinement.sources);
    surface_.restore(out);
  }

  const TexturedSurface& surface_;
  double tolerance_;
  ColoredTree whole_;
  std::vector<Root> roots_;      ///< For each triangle of its soup.
  std::vector<Detail> details_;  ///< For each of its nodes.
  KeptParts kept_;
};

}  // namespace

std::unique_ptr<Interpolant> filteredIntegral(const TexturedSurface& surface, double tolerance) {
  return std::make_unique<FilteredIntegral>(surface, tolerance);
}

}  // namespace cevian
