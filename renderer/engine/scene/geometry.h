#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "interp/geometry/repair/twins.h"
#include "renderer/engine/scene/object.h"
#include "renderer/engine/scene/paint.h"
#include "renderer/trace/tracer.h"

namespace cevian {

/// What shading needs to know of a shape's faces, found once, in the space that a transform leads
/// to.
struct Skin {
  Skin(const Shape& shape, const Transform& transform);

  /// Two faces that lie back to back would fight for each ray. So rays meet only the first, and
  /// this moves a hit on its back to the second. The hit's triangle is one of the model's.
  void turnToViewer(const Object& object, const Ray& ray, Hit& hit) const;

  std::vector<Vec3> cornerNormals;
  Twins twins;
  bool hasTwoSidedFaces = false;
  /// The model's triangles that rays can meet, with the whole ones first.
  std::vector<uint32_t> triangles;
  /// For each corner, how far its smoothly joined neighbours rise above its tangent plane.
  std::vector<double> hollowDepths;
  /// Faces whose triangles wind against their shading normals.
  std::vector<bool> isReversed;
  /// Flat faces with one normal and linear uv, such as the ground. Only a paint may need their
  /// corners' weights.
  std::vector<bool> isPlain;
};

/// The objects of a scene, ready for rays.
class Geometry {
 public:
  struct Corner {
    Vec3 position, normal;
    Vec2 uv;
    double hollowDepth;  ///< See Skin.
  };

  /// What the hits on one triangle of a skin share. The next hit often lies on the same.
  struct Facet {
    size_t set = SIZE_MAX;
    uint32_t triangle = 0, face = 0, firstCorner = 0;
    bool isPlain = false, isReversed = false;
    bool isLinear = false;          ///< Only the triangle's corners have weights.
    IndexTriangle ownCorners = {};  ///< Among the face's.
    Cut::Corners objectCorners;
    std::vector<Corner> corners;  ///< The face's, and then stale ones of a larger face.
    std::vector<double> weights;  ///< For the face's corners, at the last hit.
  };

  /// `focus` is around what the picture is about.
  Geometry(std::vector<Object> objects, std::vector<IsoObject> isoObjects, const Box3& focus);
  Geometry(const Geometry&) = delete;
  Geometry& operator=(const Geometry&) = delete;

  const std::vector<Object>& objects() const { return objects_; }
  /// Whether any surface emits light.
  bool glows() const;
  std::optional<Hit> firstHit(const Ray& ray) const;
  /// These are as for a Tracer.
  void findFirstHits(int count, Lanewise<Ray>& rays, std::span<std::optional<Hit>> hits) const;
  void endBlocked(int count, Lanewise<Ray>& rays) const;

  const Material& materialAt(const Hit& hit) const;
  /// The colour is still missing where the paint is batched: see paintBatches().
  void describe(const Ray& ray, const Hit& hit, Facet& last, SurfacePoint& point) const;
  /// See CapView for the last two.
  void paintBatches(std::span<SurfacePoint> points, const std::function<double(Vec3)>& pixelWidthAt,
                    bool isSampledOften) const;

  /// For a point of a Gouraud-shaded face, the corners of its triangle.
  std::array<Corner, 3> gouraudCorners(const SurfacePoint& point) const;

 private:
  /// What a hit lies on. For an iso-surface, the hit's triangle is the index of the level.
  struct Surface {
    enum Kind { kSkin, kCaps, kIsoSurface };

    Kind kind;
    size_t object;  ///< Among the iso-objects for an iso-surface, and else among the objects.
  };

  struct PlacedSkin {
    std::shared_ptr<const Skin> skin;
    /// Whether it is shared, and so in its mesh's own space. Otherwise it is in the world's.
    bool isCopy;
    double size;
  };

  /// Fills skins_. Returns two sets for each object, its skin and its caps.
  std::vector<TriangleSet> placeObjects();
  /// The iso-objects are numbered after the tracer's sets.
  Surface surfaceOf(const Hit& hit) const;
  void meetIsoSurfaces(const Ray& ray, std::optional<Hit>& first) const;
  /// In world space.
  Corner cornerOf(const SurfacePoint& point, uint32_t corner) const;
  void load(const SurfacePoint& point, Facet& facet) const;
  void describeSkin(SurfacePoint& point, const Ray& ray, Facet& facet) const;
  void describeCap(SurfacePoint& point, const Ray& ray) const;

  std::vector<Object> objects_;
  std::vector<IsoObject> isoObjects_;
  std::vector<PlacedSkin> skins_;
  Tracer tracer_;
};

void bumpBatches(std::span<SurfacePoint> points);

}  // namespace cevian
