#include <fmt/format.h>

#include <map>

#include "interp/applications/cut/atlas.h"
#include "interp/geometry/triangle_search.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {
namespace {

/// A picture with square texels is enlarged towards this side, so that a filter hardly blurs them.
constexpr int kSideForSquareTexels = 1024;
/// A picture is extended by its edge for at most so many of its own lengths each way.
constexpr double kFarthestClamp = 4;
/// An atlas for vertex colours has twice the side of the picture that they tint, within these.
constexpr int kLeastTintAtlas = 512, kMostTintAtlas = 4096;

/// The faces of one material, and the look that a new texture is to give them.
class LookBaker {
 public:
  LookBaker(Mesh& mesh, uint32_t number, std::vector<size_t> faces)
      : mesh_(mesh), material_(mesh.materials[number]), number_(number), faces_(std::move(faces)) {}

  void bake() {
    const Color first = tintAt(3 * faces_[0]);
    bool isEven = true;
    forEachCorner([&](size_t corner) { isEven = isEven && length(tintAt(corner) - first) < 1e-6; });
    if (isEven && !material_.texture) {
      material_.color = material_.color * first;
      return;
    }
    const auto [alongU, alongV] = material_.wraps;
    if (isEven && material_.tint * first == grey(1) && alongU == alongV &&
        alongU != Wrap::kMirror && !material_.isNearest)
      return;
    if (material_.texture) {
      colors_ = Texture(*material_.texture, material_.tint).texels();
      if (material_.alphaCutoff > 0) alphas_ = Texture::alphaOf(*material_.texture).texels();
    }
    material_.texture =
        colorPicture(fmt::format("#baked{}", number_), isEven ? window(first) : atlas());
    material_.tint = grey(1);
    material_.wraps = {};
  }

 private:
  template <class Visit>
  void forEachCorner(const Visit& visit) const {
    for (const size_t face : faces_) {
      for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) visit(corner);
    }
  }

  Color tintAt(size_t corner) const {
    return mesh_.colorsAreTints ? mesh_.colors[mesh_.cornerVertices[corner]] : grey(1);
  }

  Image blankPicture(int width, int height) const {
    requireImageSize(width, height, {mesh_.source});
    std::vector<std::string> names = {"R", "G", "B", "A"};
    names.resize(alphas_ ? 4 : 3);
    return {width, height, names};
  }

  void setFilter(bool isNearest) {
    for (std::optional<Texels>* texels : {&colors_, &alphas_}) {
      if (!*texels) continue;
      (*texels)->wraps = material_.wraps;
      (*texels)->isNearest = isNearest;
    }
  }

  void store(Image& image, int x, int y, Vec2 uv, Color tint) const {
    // Encoding a picture loses the colour of clear texels, which a filter would still blend in.
    constexpr double kLeastAlpha = 1e-4;
    const double alpha = alphas_ ? std::max(kLeastAlpha, alphas_->at(uv).x) : 1;
    image.setColor(x, y, (colors_ ? colors_->at(uv) : material_.color) * tint * alpha);
    if (alphas_) image.pixel(x, y)[3] = float(alpha);
  }

  /// A rectangle of the endless texture, which plain repeats continue rightly for these faces.
  Image window(Color tint) {
    const Texels& given = colors_.value();
    const Vec2 texels = {double(given.width), double(given.height)};
    Box2 used;
    forEachCorner([&](size_t corner) { used.extend(mesh_.uvAt(corner)); });
    // Its first texel and their number, along one axis.
    const auto spanOf = [](Wrap wrap, double count, double low, double high) {
      if (wrap != Wrap::kClamp) return Vec2{0, wrap == Wrap::kMirror ? 2 * count : count};
      const double first = std::floor(std::clamp(low, -kFarthestClamp, 0.0) * count) - 1;
      return Vec2{first, std::ceil(std::clamp(high, 1.0, 1 + kFarthestClamp) * count) + 1 - first};
    };
    const Vec2 u = spanOf(material_.wraps[0], texels.x, used.low.x, used.high.x),
               v = spanOf(material_.wraps[1], texels.y, used.low.y, used.high.y);
    const int zoom =
        material_.isNearest ? std::max(1, int(kSideForSquareTexels / std::max(u.y, v.y))) : 1;
    Image image = blankPicture(int(u.y) * zoom, int(v.y) * zoom);
    setFilter(true);
    for (int y = 0; y < image.height(); ++y) {
      for (int x = 0; x < image.width(); ++x)
        store(image, x, y,
              {(u.x + (x + 0.5) / zoom) / texels.x, (v.x + v.y - (y + 0.5) / zoom) / texels.y},
              tint);
    }
    if (u == Vec2{0, texels.x} && v == Vec2{0, texels.y}) return image;
    const auto moved = [](double place, Vec2 span, Wrap wrap) {
      const double share = (place - span.x) / span.y, rim = 0.5 / span.y;
      return wrap == Wrap::kClamp ? std::clamp(share, rim, 1 - rim) : share;
    };
    std::map<uint32_t, uint32_t> numbers;
    forEachCorner([&](size_t corner) {
      const Vec2 uv = mesh_.uvAt(corner);
      const auto [entry, isNew] = numbers.try_emplace(mesh_.cornerUvs[corner], mesh_.uvs.size());
      if (isNew)
        mesh_.uvs.push_back({moved(uv.x * texels.x, u, material_.wraps[0]),
                             moved(uv.y * texels.y, v, material_.wraps[1])});
      mesh_.cornerUvs[corner] = entry->second;
    });
    return image;
  }

  /// Tints that vary need texels of their own for each face.
  Image atlas() {
    std::vector<CutTriangle> triangles;
    for (const size_t face : faces_) {
      const uint32_t* first = &mesh_.cornerVertices[3 * face];
      const IndexTriangle vertices = {first[0], first[1], first[2]};
      triangles.push_back(
          {vertices, normalized(scaledNormal(cornersAt(mesh_.positions, vertices)), {0, 0, 1})});
    }
    const int side = std::clamp(
        colors_ ? 2 * std::max(colors_->width, colors_->height) : 0,
        std::min(kMostTintAtlas, std::max(kLeastTintAtlas, 16 * int(std::sqrt(faces_.size())))),
        kMostTintAtlas);
    const Atlas layout(mesh_.positions, triangles, side);
    Image image = blankPicture(side, side);
    setFilter(material_.isNearest);
    // Each texel shows the nearest face within the charts' padding, for the filter's sake.
    const int reach = std::max(2, side / 512);
    std::vector<float> distances(size_t(side) * side, float(reach));
    for (size_t t = 0; t < triangles.size(); ++t) {
      const auto firstCorner = uint32_t(3 * faces_[t]);
      TriangleCorners flat;
      for (int i = 0; i < 3; ++i)
        flat[i] = Vec3{layout.uvOf(t, i).x, 1 - layout.uvOf(t, i).y, 0} * side;
      const Box3 box = Box3::around(flat);
      for (int y = std::max(0, int(box.low.y) - reach); y < side && y < box.high.y + reach; ++y) {
        for (int x = std::max(0, int(box.low.x) - reach); x < side && x < box.high.x + reach; ++x) {
          const Vec3 center = {x + 0.5, y + 0.5, 0};
          const TrianglePlace near = nearestOnTriangle(flat[0], flat[1], flat[2], center);
          float& least = distances[size_t(y) * side + x];
          if (!(length(near.position - center) < least)) continue;
          least = float(length(near.position - center));
          const CornerSource place = {
              0, {firstCorner, firstCorner + 1, firstCorner + 2}, near.u, near.v};
          store(image, x, y, place.blend([&](uint32_t corner) { return mesh_.uvAt(corner); }),
                place.blend([&](uint32_t corner) { return tintAt(corner); }));
        }
      }
      for (int i = 0; i < 3; ++i) {
        mesh_.cornerUvs[firstCorner + i] = mesh_.uvs.size();
        mesh_.uvs.push_back(layout.uvOf(t, i));
      }
    }
    return image;
  }

  Mesh& mesh_;
  MeshMaterial& material_;
  uint32_t number_;
  std::vector<size_t> faces_;
  std::optional<Texels> colors_, alphas_;
};

}  // namespace

void bakeLooksForObj(Mesh& mesh, const Warn& warn) {
  std::map<uint32_t, std::vector<size_t>> facesByMaterial;
  const auto fallback = uint32_t(mesh.materials.size());
  for (size_t face = 0; face < mesh.faces.size(); ++face) {
    uint32_t& material = mesh.faces[face].material;
    if (material == kNone) material = fallback;
    facesByMaterial[material].push_back(face);
  }
  if (facesByMaterial.contains(fallback))
    mesh.materials.push_back({.color = mesh.colors.empty() ? kDefaultColor : grey(1),
                              .name = "skin",
                              .isFromGltf = true});
  for (auto& [number, faces] : facesByMaterial) {
    if (!mesh.materials[number].isFromGltf) continue;
    const auto goOnAfter = [&](const std::string& fault) {
      warn(fault + "; a material goes without its tint and its way to repeat");
    };
    try {
      LookBaker(mesh, number, std::move(faces)).bake();
    } catch (const InputError& error) {
      goOnAfter(error.what());
    } catch (const std::invalid_argument& error) {
      goOnAfter(Location{mesh.source}.describe(error.what()));
    }
  }
}

}  // namespace cevian
