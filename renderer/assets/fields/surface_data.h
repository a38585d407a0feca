// This folder holds fields as users describe them, by a mesh or curves, data and a palette.
#pragma once

#include "interp/fields/make_field.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "renderer/assets/assets.h"

namespace cevian {

/// The colour or texture of each face's material; nothing for a mesh whose vertex colours take the
/// materials' place. Materials with one file share a texture.
TextureData materialColors(const Mesh& mesh, Assets& assets);

std::vector<Vec2> uvsByCorner(const Mesh& mesh);

/// The holes that textures with an alpha mask leave in a mesh's faces.
class AlphaMask {
 public:
  /// Null if no material has a mask.
  static std::unique_ptr<const AlphaMask> of(const Mesh& mesh, Assets& assets);

  bool isSolidAt(const CornerSource& place) const;

 private:
  TextureData alphas_;
  std::vector<double> cutoffs_;  ///< For each face.
};

/// What lies under a mesh's skin, with its pictures read and its parts found.
class Insides {
 public:
  /// Throws InputError for a picture that is of no use, or a name that the mesh does not have.
  Insides(const Mesh& mesh, const FieldRequest& request);

  bool isEmpty() const { return entries_.size() == 1 && entries_[0].stops.empty(); }
  /// Makes the fields that the layers name. Throws InputError if one of them has no inside.
  Layering layering() const;

 private:
  void add(const InsideRequest& request, PartLayers entry);

  /// The first is for all other parts. The stops do not have their fields yet.
  std::vector<PartLayers> entries_;
  std::vector<std::vector<ColorStop>> requests_;  ///< For each entry.
};

/// The data on a mesh's faces, and what they mean.
class SurfaceData {
 public:
  /// Throws InputError if the data are missing or do not fit the mesh.
  SurfaceData(std::shared_ptr<const Model> model, const FieldRequest& source, Assets& assets);

  /// The same data on a model with the same faces.
  SurfaceData onPose(std::shared_ptr<const Model> posed) const {
    SurfaceData data = *this;
    data.model_ = std::move(posed);
    return data;
  }

  const Model& model() const { return *model_; }
  const std::shared_ptr<const Model>& sharedModel() const { return model_; }
  /// What the surface carries.
  const FieldData& carried() const { return carried_; }
  /// Makes the fields that the layers name. Throws InputError if one of them has no inside.
  Layering layering() const;
  /// The field inside the model. Throws InputError if there is no inside. `asColors` puts the
  /// palette's colours in the place of values.
  std::unique_ptr<Interpolant> makeField(const MethodOptions& options, bool asColors = false) const;
  const Palette& surfacePalette() const { return palette_; }
  bool hasLayers() const { return !insides_.isEmpty(); }

  // What the field inside gives: under layers or a picture that is colours. A texture
  // counts as spanning 0 to 1.
  size_t channels() const { return insides_.isEmpty() ? ranges_.size() : 3; }
  Vec2 range(size_t channel = 0) const {
    return insides_.isEmpty() ? ranges_[channel] : Vec2{0, 1};
  }
  const Palette& palette() const {
    static const Palette kAsTheyAre;
    return insides_.isEmpty() ? palette_ : kAsTheyAre;
  }

  /// Whether the channels are red, green and blue, and so share one scale.
  bool isColor() const { return isColor_ || carried_.isTextured(); }

  Color colorOnFace(const FacePoint& point) const;

 private:
  void findRanges();
  void takeProperties(const std::vector<std::pair<std::string, Location>>& names);
  void takeOwnColors(Assets& assets, std::optional<Color> plainColor);
  void takeUvs(const Location& request, const Assets& assets);

  std::shared_ptr<const Model> model_;
  FieldData carried_;
  std::vector<Vec2> ranges_;
  Palette palette_;
  Insides insides_;
  bool isColor_ = false;
};

/// A closed mesh's surface data, carried into space (Ju et al. 2005, sections 4.1 and 4.2).
class InteriorField {
 public:
  /// Throws InputError if the mesh has no inside.
  InteriorField(std::shared_ptr<const SurfaceData> data, const MethodOptions& options)
      : data_(std::move(data)), field_(data_->makeField(options)), tolerance_(options.tolerance) {}

  const SurfaceData& data() const { return *data_; }
  const ClosedMesh& solid() const { return data_->model().solid(); }
  size_t channels() const { return data_->channels(); }
  /// A row per point. A texture gives its linear colour, as do layers.
  Table evaluate(const Table& points, const Footprint& footprint = {}) const {
    return field_->evaluate(points, footprint);
  }
  const Interpolant& field() const { return *field_; }
  double tolerance() const { return tolerance_; }

 private:
  std::shared_ptr<const SurfaceData> data_;
  std::unique_ptr<Interpolant> field_;
  double tolerance_;
};

}  // namespace cevian
