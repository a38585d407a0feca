// This folder holds the ways that a surface can scatter light, a file for each.
#pragma once

#include "renderer/core/color.h"
#include "renderer/trace/lanewise.h"

namespace cevian {

inline Vec3 reflect(Vec3 toViewer, Vec3 normal) {
  return normal * (2 * dot(toViewer, normal)) - toViewer;
}

/// What a Bsdf needs to know of a surface besides its colour.
struct Finish {
  double roughness = 1, metallic = 0;
  double specular = 1;  ///< Multiplies what the coat of a surface that is no metal reflects.
  double index = 1;     ///< Of refraction, behind the surface as against in front of it.
};

/// A surface as a path finds it. Both normals are on the viewer's side.
struct Incidence {
  Color color;
  Finish finish;
  Vec3 toViewer, normal, faceNormal;
  /// 1 if the path may split, and follow several lobes, and otherwise 0.
  double splits = 0;

  /// The normal, turned just enough for the viewer to see its front.
  Vec3 visibleNormal() const {
    return normalized(normal + toViewer * std::max(0.0, 0.02 - dot(normal, toViewer)), toViewer);
  }
  /// The mirror direction, raised where the shading normal would send it through the face.
  Vec3 mirrorDirection() const {
    const Vec3 ideal = reflect(toViewer, visibleNormal());
    const double least = std::min(0.01, dot(toViewer, faceNormal));
    return normalized(ideal + faceNormal * std::max(0.0, least - dot(ideal, faceNormal)),
                      faceNormal);
  }
};

/// A BSDF is the sum of at most this many lobes, each with its own way of sampling.
inline constexpr int kMostLobes = 2;

enum class LobeKind { kNone, kDiffuse, kGlossy, kMirror, kRefraction };

/// What a Bsdf works out once for an incidence, for all directions of light.
struct Response {
  /// For each lobe, the probability that the path follows it. Unless it splits, they add up to 1.
  double firstChance = 1, secondChance = 0;
  /// The rest is for a rough coat: what it reflects head on and at a grazing angle, and what comes
  /// back from the base under it.
  Color headOn = {}, grazing = {}, base = {};
  Vec3 normal = {};
  double alpha = 0;
};

/// A batch of surfaces with one Bsdf.
struct Surfaces {
  int count = 0;
  Lanewise<Incidence> at;
  Lanewise<Response> responses;
};

struct Lobe {
  Color value = {};  ///< The BRDF times the cosine.
  double pdf = 0;    ///< Of scatter() picking this direction in this lobe, by solid angle.
};

struct Reflection {
  Lobe first = {}, second = {};
};

struct Scatter {
  Vec3 direction;
  Color weight;    ///< The lobe's value over the pdf; black if there is no direction.
  double pdf = 0;  ///< 0 for a direction that no light sample could find.
};

/// How surfaces scatter light. Their colours and finishes come with each batch.
class Bsdf {
 public:
  explicit Bsdf(LobeKind first, LobeKind second = LobeKind::kNone) : lobes{first, second} {}
  virtual ~Bsdf() = default;

  /// Whether light samples are of use, which they are not for a mirror or glass.
  bool spreadsLight() const { return lobes[0] != LobeKind::kMirror; }
  /// Fills in the responses, which the other calls rely on.
  virtual void respond(Surfaces& surfaces) const {
    forEachLane(surfaces.count, [&](int i) { surfaces.responses.set(i, {}); });
  }
  /// It is called only if spreadsLight().
  virtual void reflect(const Surfaces& /*surfaces*/, const Lanewise<Vec3>& /*toLight*/,
                       Lanewise<Reflection>& /*out*/) const {}
  /// Picks a direction in one lobe for each surface.
  virtual void scatter(const Surfaces& surfaces, int lobe, const Lanewise<Vec2>& randoms,
                       Lanewise<Scatter>& out) const = 0;

  const std::array<LobeKind, kMostLobes> lobes;
};

const Bsdf& diffuseBsdf();
/// A rough coat over a diffuse base, or a rough metal. Light that the coat's facets would reflect
/// more than once is lost.
const Bsdf& glossyBsdf();
/// The same without that loss, as glTF's materials are meant.
const Bsdf& metalRoughBsdf();
const Bsdf& mirrorBsdf();
const Bsdf& glassBsdf();

}  // namespace cevian
