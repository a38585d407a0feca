// The tree's moments hold the texture at texel detail, so only the pieces near a point need more.

#include "interp/math/batch.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/texture/integrals.h"
#include "interp/methods/summation/texture/patch_tree.h"
#include "interp/methods/summation/tree/tree_field.h"

namespace cevian {
namespace {

/// Speed only. A piece of more texels is split, so that the tree can take its parts as far.
constexpr double kMostTexels = 1 << 16;
/// Splitting for either reason stops at about this many pieces in all.
constexpr double kPiecesForBends = 1 << 18, kPiecesForTexels = 1 << 12;

class TexelIntegral final : public TreeField, private SurfaceDetail {
 public:
  TexelIntegral(const TexturedSurface& surface, SurfaceKernel kernel, double tolerance)
      : surface_(surface), soup_(surface.mesh.bounds()), tolerance_(tolerance) {
    const ClosedMesh& mesh = surface.mesh;
    soup_.kernel = kernel;
    for (size_t t = 0; t < mesh.triangles().size(); ++t)
      cut(soup_.scaled(mesh.outwardPositions(t)), surface.whole(t),
          double(mesh.triangles().size()));
    sortForTree(soup_);
    const std::vector<TrianglePart> unsorted = std::exchange(pieces_, {});
    for (const auto& corners : soup_.meshCorners) pieces_.push_back(unsorted[corners[0]]);

    std::vector<Projection> projections(pieces_.size());
    forEachChunk(pieces_.size(), 16, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i)
        projections[i] = projectionOn(surface, pieces_[i], tolerance);
    });
    for (const Projection& projection : projections) {
      for (const Vec3& color : projection.cornerColors) values_.append({color.x, color.y, color.z});
      const double detail = maxComponent(projection.worst);
      details_.push_back(detail > kGuards.negligibleShare * tolerance_ ? float(detail) : 0);
    }
    tree_ = buildTree(soup_, values_, [&](size_t triangle, size_t channel) {
      return covers(triangle) ? &projections[triangle].residuals[channel] : nullptr;
    });
    useTree({soup_, values_, tree_, this}, tolerance_);
  }

  size_t channels() const override { return 3; }

 private:
  /// Adds a part of a triangle to the soup, split where a polygon bends its uv or where it holds
  /// very many texels. `count` is how many pieces there would be if all were split this often.
  void cut(const std::optional<Triangle>& triangle, const TrianglePart& part, double count) {
    if (!triangle) return;
    const TexturePiece piece = surface_.pieceOn(part);
    const auto [a, b, c] = piece.places;
    if ((count < kPiecesForTexels && std::abs(cross(b - a, c - a)) > 2 * kMostTexels) ||
        (count < kPiecesForBends && errorOfBend(piece) > kGuards.shareOfBend * tolerance_)) {
      const int apex = apexOf(triangle->corners);
      for (const int half : {0, 1})
        cut(triangleWithArea(halfOf(triangle->corners, apex, half)),
            {part.triangle, halfOf(part.within, apex, half)}, 2 * count);
      return;
    }
    soup_.triangles.push_back(*triangle);
    soup_.meshCorners.push_back({uint32_t(pieces_.size())});
    pieces_.push_back(part);
  }

  void sum(std::span<const double> points, std::span<double> out,
           std::span<double> sums) const override {
    treeValues({soup_, values_, tree_, this}, tolerance_, points, out, sums);
  }

  void finish(std::span<const double> /*points*/, std::span<const double> /*weightSums*/,
              std::span<double> out) const override {
    surface_.restore(out);
  }

  float sizeOn(size_t triangle) const override { return details_[triangle]; }

  void addTriangles(std::span<const uint32_t> triangles, Vec3 point, double threshold, double* sums,
                    size_t stride) const override {
    std::array<double, 4> own = {};
    addPatches({soup_, pieces_, surface_, tolerance_, *patches_.trees(pieces_.size())}, triangles,
               point * soup_.scale, threshold, own);
    for (size_t c = 0; c < own.size(); ++c) sums[c * stride] += own[c];
  }

  const TexturedSurface& surface_;
  TriangleSoup soup_;
  double tolerance_;
  std::vector<TrianglePart> pieces_;
  std::vector<float> details_;
  Table values_{0, 3};
  TriangleTree tree_;
  PatchForest patches_;
};

}  // namespace

std::unique_ptr<Interpolant> texelIntegral(const TexturedSurface& surface, SurfaceKernel kernel,
                                           double tolerance) {
  return std::make_unique<TexelIntegral>(surface, kernel, tolerance);
}

}  // namespace cevian
