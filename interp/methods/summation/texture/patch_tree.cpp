#include "interp/methods/summation/texture/patch_tree.h"

#include "interp/methods/guards.h"

namespace cevian {

/// Where the bend is made up for, what is left comes from the creases between cells.
double errorOfBend(const TexturePiece& piece) {
  const double bend = piece.bend();
  if (bend == 0) return 0;
  const double share = bend / std::max(piece.texelsAcross(), bend);
  return bend <= kMostMendedBend && !piece.texels->isNearest ? share * bend : share;
}

Projection projectionOn(const TexturedSurface& surface, const TrianglePart& part,
                        double tolerance) {
  // The cost has a limit even at the tightest tolerance, and is worth no saving below the least.
  constexpr double kLeastAcross = 32, kMostAcross = 1024;
  TexturePiece piece = surface.pieceOn(part);
  Projection projection = {piece.tints, {}, {}, {}};
  bool hidesDetail = false;
  std::optional<Texels> mipmap;
  if (piece.texels != nullptr) {
    // Within one copy of a picture, the texels are few enough to take them all.
    const double size = std::max(piece.texels->width, piece.texels->height) + 1;
    const double across =
        std::clamp(kGuards.texelsAcrossRepeats / tolerance, kLeastAcross, kMostAcross);
    hidesDetail =
        piece.reduceTo(surface.repeatsOn(part.triangle) ? across : 2 * size + across, mipmap);
    projection = project(piece, tolerance);
  }
  for (Vec3& color : projection.cornerColors) color = surface.scaled(color);
  for (int c = 0; c < 3; ++c) {
    for (float& residual : projection.residuals[c]) residual *= float(surface.perRange[c]);
  }
  projection.typical = projection.typical * surface.perRange;
  projection.worst = hidesDetail ? Vec3{1, 1, 1} : projection.worst * surface.perRange;
  projection.bendError =
      errorOfBend(piece) *
      maxComponent(projection.typical + Box3::around(projection.cornerColors).size());
  return projection;
}

void TexturedSoup::fillRoot(RootPatch& root, size_t piece) const {
  const Triangle& triangle = soup.triangles[piece];
  root.frame = Frame::around(normalized(triangle.normal));
  for (int i = 0; i < 3; ++i) {
    root.patch.corners[i] = root.frame.project(triangle.corners[i] - triangle.corners[0]);
  }
  root.patch.area = length(triangle.normal) / 2;
  root.patch.within = pieces[piece].within;
  fill(root.patch, piece);
}

void TexturedSoup::fillHalves(std::array<Patch, 2>& halves, size_t piece,
                              const Patch& patch) const {
  const int apex = apexOf(patch.corners);
  for (const int half : {0, 1}) {
    halves[half].corners = halfOf(patch.corners, apex, half);
    halves[half].area = patch.area / 2;
    halves[half].within = halfOf(patch.within, apex, half);
    fill(halves[half], piece);
  }
}

void TexturedSoup::fill(Patch& patch, size_t piece) const {
  patches.nodes.fetch_add(1, std::memory_order_relaxed);
  patch.center = (patch.corners[0] + patch.corners[1] + patch.corners[2]) / 3;
  for (const Vec2 corner : patch.corners) {
    patch.radius = std::max(patch.radius, length(corner - patch.center));
  }
  const Projection projection =
      projectionOn(texture, {pieces[piece].triangle, patch.within}, tolerance);
  patch.typical = float(maxComponent(projection.typical));
  patch.worst = float(maxComponent(projection.worst) + projection.bendError);
  patch.bendError = float(projection.bendError);
  patch.cornerColors = projection.cornerColors;
  const auto& [first, second, third] = patch.cornerColors;
  for (int c = 0; c < 3; ++c) {
    const auto start = float(first[c]), byU = float(second[c] - first[c]),
               byV = float(third[c] - first[c]);
    for (size_t q = 0; q < kRulePoints; ++q) {
      const float linear = start + byU * kTriangleRule.u[q] + byV * kTriangleRule.v[q];
      patch.colors[c][q] = linear * kTriangleRule.weights[q] + projection.residuals[c][q];
    }
  }
}

}  // namespace cevian
