// The tree's moments hold the texture at texel detail, so only the pieces near a point need more.

#include "interp/methods/summation/texture/texture_field.h"

#include <mutex>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/batch.h"
#include "interp/math/box.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/texture/patch_tree.h"
#include "interp/methods/summation/tree/tree_field.h"

namespace cevian {
namespace {

/// Speed only. So many patches take about 100 MB. Past that they are dropped, and made again as
/// they are needed.
constexpr size_t kMostPatches = 1 << 18;

std::vector<Projection> projectAll(const std::vector<TexturePiece>& pieces, double tolerance) {
  std::vector<Projection> projections(pieces.size());
  forEachChunk(pieces.size(), 16, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      if (pieces[i].texels == nullptr) {
        projections[i].cornerColors = pieces[i].tints;
      } else {
        projections[i] = project(*pieces[i].texels, pieces[i].places, pieces[i].tints, tolerance);
      }
    }
  });
  return projections;
}

/// No wider than the range of the colours that the surface shows, whatever else an atlas holds.
DataScale scaleOf(const std::vector<Projection>& projections) {
  Box3 colors;
  Vec3 worst;
  for (const Projection& projection : projections) {
    colors.extend(Box3::around(projection.cornerColors));
    worst = max(worst, projection.worst);
  }
  const Vec3 half = max(colors.size(), worst) * 0.5;
  const Vec3 low = colors.center() - half, high = colors.center() + half;
  return DataScale(Table::fromCells(3, {low.x, low.y, low.z, high.x, high.y, high.z}));
}

class TextureField final : public TreeField, private SurfaceDetail {
 public:
  TextureField(const ClosedMesh& mesh, TextureData data, SurfaceKernel kernel, double tolerance)
      : soup_(mesh), tolerance_(std::max(tolerance, kLeastTreeTolerance)) {
    soup_.kernel = kernel;
    const std::vector<TexturePiece> unsorted = cutIntoPieces(mesh, data, tolerance_, soup_);
    textures_ = std::move(data.textures);
    sortForTree(soup_);
    for (const auto& corners : soup_.meshCorners) pieces_.push_back(unsorted[corners[0] / 3]);

    std::vector<Projection> projections = projectAll(pieces_, tolerance_);
    scale_ = scaleOf(projections);
    const Vec3 perRange = surface().perRange();
    for (Projection& projection : projections) {
      for (const Vec3& color : projection.cornerColors) {
        const Vec3 scaled = surface().scaled(color);
        values_.append({scaled.x, scaled.y, scaled.z});
      }
      for (int c = 0; c < 3; ++c) {
        for (float& residual : projection.residuals[c]) residual *= float(perRange[c]);
      }
      const double detail = maxComponent(projection.worst * perRange);
      details_.push_back(detail > kGuards.negligibleShare * tolerance_ ? float(detail) : 0);
    }
    tree_ = buildTree(soup_, values_, [&](size_t triangle, size_t channel) {
      return covers(triangle) ? &projections[triangle].residuals[channel] : nullptr;
    });
    useTree({soup_, values_, tree_, this}, tolerance_);
  }

  size_t channels() const override { return 3; }

  Box3 colors() const {
    const auto at = [&](double value) {
      return Vec3{scale_.restore(value, 0), scale_.restore(value, 1), scale_.restore(value, 2)};
    };
    return {at(-0.5), at(0.5), false};
  }

 private:
  TexturedSoup surface() const { return {soup_, pieces_, scale_, tolerance_}; }

  void sum(std::span<const double> points, std::span<double> out,
           std::span<double> sums) const override {
    treeValues({soup_, values_, tree_, this}, tolerance_, points, out, sums);
  }

  void finish(std::span<const double> /*points*/, std::span<const double> /*weightSums*/,
              std::span<double> out) const override {
    for (size_t cell = 0; cell < out.size(); ++cell)
      out[cell] = scale_.restore(out[cell], cell % 3);
  }

  float sizeOn(size_t triangle) const override { return details_[triangle]; }

  void addTriangles(std::span<const uint32_t> triangles, Vec3 point, double threshold, double* sums,
                    size_t stride) const override {
    std::array<double, 4> own = {};
    addPatches(surface(), *patches(), triangles, point * soup_.scale, threshold, own);
    for (size_t c = 0; c < own.size(); ++c) sums[c * stride] += own[c];
  }

  std::shared_ptr<PatchTree> patches() const {
    const std::lock_guard lock(patchesMutex_);
    if (!patches_ || patches_->size() > kMostPatches)
      patches_ = std::make_shared<PatchTree>(surface());
    return patches_;
  }

  TriangleSoup soup_;
  double tolerance_;
  std::vector<Texels> textures_;
  std::vector<TexturePiece> pieces_;
  std::vector<float> details_;
  DataScale scale_{Table()};
  Table values_{0, 3};
  TriangleTree tree_;
  mutable std::mutex patchesMutex_;
  mutable std::shared_ptr<PatchTree> patches_;
};

}  // namespace

/// A cap's corners may lie in different charts of an atlas, so it gets no texture. One over a hole
/// has the mean of its corners' colours, and the wall of a filling blends between them.
TextureData onRepairedFaces(const ClosedMesh& mesh, const TextureData& data) {
  constexpr Vec3 kWhite = {1, 1, 1};
  const PolygonFaces& faces = mesh.faces();
  TextureData result = {data.textures, {}, {}};
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    const bool isCap = mesh.isCap(face);
    result.faces.push_back(isCap ? TextureData::Face{{}, kWhite}
                                 : data.faces[mesh.givenFace(face)]);
    Vec3 sum;
    for (size_t corner = faces.firstCorner(face); corner < faces.firstCorner(face + 1); ++corner) {
      const CornerSource source = mesh.sourceOf(face, corner);
      result.cornerUvs.push_back(source.blend([&](uint32_t c) { return data.cornerUvs[c]; }));
      const auto tintAt = [&](uint32_t c) {
        return data.cornerTints.empty() ? kWhite : data.cornerTints[c];
      };
      sum += result.cornerTints.emplace_back(isCap ? data.colorAt(source) : source.blend(tintAt));
    }
    if (isCap && mesh.givenVertex(faces.verticesOf(face)[0]) != ClosedMesh::kNotGiven) {
      std::fill(result.cornerTints.begin() + faces.firstCorner(face), result.cornerTints.end(),
                sum / faces.cornerCount(face));
    }
  }
  return result;
}

Vec2 TextureData::uvAt(const PolygonFaces& of, size_t triangle, Vec2 place) const {
  const size_t face = of.faceOf(triangle);
  thread_local std::vector<double> weights;
  weights.resize(of.cornerCount(face));
  of.cornerWeights(triangle, place.x, place.y, weights);
  Vec2 uv;
  for (size_t i = 0; i < weights.size(); ++i)
    uv += cornerUvs[of.firstCorner(face) + i] * weights[i];
  return uv;
}

Vec3 TextureData::tintAt(const PolygonFaces& of, size_t triangle, Vec2 place) const {
  const uint32_t face = of.faceOf(triangle);
  const Vec3 color = faces[face].texture ? Vec3{1, 1, 1} : faces[face].color;
  if (cornerTints.empty()) return color;
  const CornerSource source = {face, of.triangleCorners()[triangle], place.x, place.y};
  return color * source.blend([&](uint32_t corner) { return cornerTints[corner]; });
}

CornerData cornerColors(const PolygonFaces& faces, const TextureData& data) {
  CornerData corners = {Table(0, 3)};
  for (uint32_t face = 0; face < faces.faceCount(); ++face) {
    for (uint32_t corner = faces.firstCorner(face); corner < faces.firstCorner(face + 1);
         ++corner) {
      const Vec3 color = data.colorAt(CornerSource{face, {corner, corner, corner}});
      corners.values.append({color.x, color.y, color.z});
      corners.rows.push_back(corner);
    }
  }
  return corners;
}

TextureIntegral integrateTexture(const ClosedMesh& mesh, TextureData data, SurfaceKernel kernel,
                                 double tolerance) {
  auto field = std::make_unique<TextureField>(mesh, std::move(data), kernel, tolerance);
  const Box3 colors = field->colors();
  return {std::move(field), colors};
}

}  // namespace cevian
