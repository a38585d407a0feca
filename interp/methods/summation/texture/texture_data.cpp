#include <Eigen/Core>
#include <map>

#include "interp/geometry/polygon.h"
#include "interp/methods/summation/texture/pieces.h"

namespace cevian {
namespace {

/// Faces that cover a texture more than so many times over count as showing all of it. Besides
/// that, each triangle may visit the second number of texels.
constexpr double kMostCoverings = 4, kTexelsForTriangle = 64;

/// Finds the colours that triangles show of one texture, at a cost that does not grow with its
/// repeats.
class TextureSurvey {
 public:
  /// The corners are places in the texture.
  Box3 colorsOn(const Texels& texels, const std::array<Vec2, 3>& corners) {
    const Box2 box = Box2::around(corners);
    spent_ += std::abs(signedArea(corners)) + box.size().x + box.size().y - kTexelsForTriangle;
    if (spent_ < kMostCoverings * texels.width * texels.height && box.rounding() < 1) {
      const int reach = texels.reach();
      const auto lastOf = [&](double end) { return reach > 0 ? std::ceil(end) : std::floor(end); };
      return colorsIn(texels, {std::floor(box.low.y), lastOf(box.high.y)}, [&](double y) {
        const Vec2 span = spanBetween(corners, y - reach, y + 1);
        return Vec2{std::floor(span.x), lastOf(span.y)};
      });
    }
    if (whole_.empty) {
      whole_ = colorsIn(texels, {0, texels.height - 1.0}, [&](double) {
        return Vec2{0, texels.width - 1.0};
      });
    }
    return whole_;
  }

 private:
  /// `rows` has the first and the last, and `columnsIn(row)` gives those of the columns.
  template <class ColumnsIn>
  Box3 colorsIn(const Texels& texels, Vec2 rows, const ColumnsIn& columnsIn) {
    Eigen::Array4f low = Eigen::Array4f::Constant(INFINITY), high = -low;
    for (auto y = int64_t(rows.x); y <= int64_t(rows.y); ++y) {
      const Vec2 columns = columnsIn(double(y));
      if (columns.x > columns.y) continue;
      const auto count = size_t(columns.y - columns.x) + 1;
      const float* run = texels.run(columns.x, double(y), count, spare_);
      for (size_t i = 0; i < count; ++i) {
        low = low.min(Eigen::Array4f::Map(run + 3 * i));
        high = high.max(Eigen::Array4f::Map(run + 3 * i));
      }
    }
    return {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}, false};
  }

  double spent_ = 0;
  Box3 whole_;
  std::vector<float> spare_;
};

/// GCC 12 drops a rounding to single precision and back if it can do two of them at once.
double asTexel(double value) {
  const volatile auto rounded = float(value);
  return rounded;
}

std::vector<Box3> surveyParts(const ClosedMesh& solid, const TextureData& data) {
  std::vector<Box3> parts(solid.partCount());
  std::map<uint32_t, TextureSurvey> surveys;
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const uint32_t face = solid.faces().faceOf(t);
    const auto [a, b, c] = solid.faces().triangleCorners()[t];
    Box3 colors = {data.faces[face].color, data.faces[face].color, false};
    if (const std::optional<uint32_t> texture = data.faces[face].texture) {
      const Texels& texels = data.textures[*texture];
      const auto at = [&](uint32_t corner) { return texels.placeOf(data.cornerUvs[corner]); };
      colors = surveys[*texture].colorsOn(texels, {at(a), at(b), at(c)});
    }
    for (const uint32_t corner : {a, b, c}) {
      for (const Vec3 end : {colors.low, colors.high})
        parts[solid.partOf(face)].extend(end * data.cornerTints[corner]);
    }
  }
  return parts;
}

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
    // In single precision, a plain colour gives the same bits as a picture of that one colour.
    Vec3& plain = result.faces.back().color;
    plain = {asTexel(plain.x), asTexel(plain.y), asTexel(plain.z)};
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

Box3 aroundAll(std::span<const Box3> boxes) {
  Box3 all;
  for (const Box3& box : boxes) all.extend(box);
  return all;
}

}  // namespace

TexturedSurface::TexturedSurface(ClosedMesh solid, const TextureData& given)
    : mesh(std::move(solid)),
      data(onRepairedFaces(mesh, given)),
      colorsOfParts(surveyParts(mesh, data)),
      colors(aroundAll(colorsOfParts)),
      scale(Table::fromCells(3, {colors.low.x, colors.low.y, colors.low.z, colors.high.x,
                                 colors.high.y, colors.high.z})) {
  const auto inverse = [&](size_t c) { return scale.range(c) > 0 ? 1 / scale.range(c) : 0; };
  perRange = {inverse(0), inverse(1), inverse(2)};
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

Vec3 TextureData::colorAt(const PolygonFaces& of, size_t triangle, Vec2 place) const {
  const Vec3 tint = tintAt(of, triangle, place);
  const std::optional<uint32_t> texture = faces[of.faceOf(triangle)].texture;
  return texture ? tint * textures[*texture].at(uvAt(of, triangle, place)) : tint;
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

}  // namespace cevian
