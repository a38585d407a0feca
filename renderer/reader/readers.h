// The readers of a scene's parts.
#pragma once

#include <map>

#include "renderer/engine/scene/object.h"
#include "renderer/engine/scene/scene.h"
#include "renderer/reader/field_library.h"

namespace cevian {

/// The points that a camera should show, unless the scene says otherwise. Those of a shape are
/// kept once, however many objects have it.
class Subject {
 public:
  /// With `isTight`, a triangle that a cut passes through gives only points of what is left, which
  /// frames coarse models better.
  explicit Subject(bool isTight) : isTight_(isTight) {}

  /// The vertices of the triangles that are not cut away. A cut has to outlive the subject.
  void add(const Shape& shape, const Transform& transform);
  void add(Vec3 point) { loose_.push_back(point); }

  /// In world space.
  template <class Visit>
  void forEachPoint(const Visit& visit) const {
    for (const Vec3 point : loose_) visit(point);
    for (const auto& [points, transform] : placed_) {
      for (const Vec3 point : *points) visit(transform.ofPoint(point));
    }
  }
  Box3 bounds() const;

 private:
  std::vector<Vec3> pointsOf(const Shape& shape) const;

  bool isTight_;
  std::map<std::pair<std::shared_ptr<const Model>, const Cut*>, std::vector<Vec3>> points_;
  std::vector<std::pair<const std::vector<Vec3>*, Transform>> placed_;
  std::vector<Vec3> loose_;
};

/// Scales, then rotates, then translates; or applies a matrix.
Transform readTransform(const YamlNode& node);
/// Those of an object's "cut", if it has one.
std::vector<Wedge> readWedges(const YamlNode& object);
std::unique_ptr<Light> readLight(const YamlNode& node, Assets& assets);
/// What the map leaves out is chosen to frame the subject, from the side `toViewer`. `aspect` is
/// width over height.
Camera readCamera(const YamlNode& node, const Subject& subject, Vec3 toViewer, double aspect);

Material readMaterial(const YamlNode& node, const MaterialTarget& target, FieldLibrary& fields,
                      Assets& assets);

/// Reads the shapes of a scene's objects, each only once.
class ShapeLibrary {
 public:
  std::shared_ptr<const Shape> read(const YamlNode& object, std::shared_ptr<const Model> model,
                                    const FieldLibrary& fields, Assets& assets);
  std::shared_ptr<const FileFinish> finishOf(const Shape& shape, Assets& assets) {
    auto& finish = finishes_[&shape];
    if (!finish) finish = std::make_shared<FileFinish>(*shape.model, shape.normals, assets);
    return finish;
  }

 private:
  struct Entry {
    std::shared_ptr<const Shape> shape;
    MethodOptions options;
    std::vector<Wedge> wedges;
  };
  std::multimap<const Model*, Entry> entries_;
  std::map<const Shape*, std::shared_ptr<const FileFinish>> finishes_;
};

void checkObjectKeys(const YamlNode& node);
/// The faces of an object: its "mesh" or "shape" in its pose, or the surface that its "curves"
/// span.
MaterialTarget readSurface(const YamlNode& node, FieldLibrary& fields, Assets& assets);
/// Reads the rest of an object, whose faces are `skin`.
Object readObject(const YamlNode& node, const MaterialTarget& skin, ShapeLibrary& shapes,
                  FieldLibrary& fields, Assets& assets);

/// The objects of a scene that are fields, through which rays march.
struct MarchedObjects {
  /// Whether an entry of a scene's "objects" is one. If so, its keys are checked.
  static bool accepts(const YamlNode& object);
  void read(const YamlNode& object, FieldLibrary& fields, Assets& assets, Subject& subject);

  Media media;
  std::vector<IsoObject> isoObjects;

  /// Tells their fields how fine a picture of this width is.
  void resolveFor(const Camera& camera, int width) const;

 private:
  struct Placed {
    std::shared_ptr<MarchedField> field;
    Transform toWorld;
    Box3 bounds;
  };

  std::vector<Placed> uses_;
  /// By the field's name, and the number of cells.
  std::map<std::pair<std::string, int>, std::shared_ptr<MarchedField>> fields_;
};

// What a scene gets where its file is silent: a side to be seen from, a floor and lights.

/// Facing the caps of a cut, or a flat scene; otherwise from the front, right and above.
Vec3 bestSide(std::span<const Object> objects);

/// A level plane under `subject`, out to the horizon. Its uv are x and -z.
Mesh makeGround(const Box3& subject);

/// These light a scene that has no lights. They cast hard shadows, which are free of noise at any
/// sample count.
std::vector<std::unique_ptr<Light>> defaultLights(const Camera& camera);
/// A wide key light over the camera's shoulder, within a neutral dome that is also the backdrop.
std::vector<std::unique_ptr<Light>> studioLights(const Camera& camera);

}  // namespace cevian
