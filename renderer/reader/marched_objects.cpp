#include "renderer/reader/readers.h"

namespace cevian {
namespace {

/// The optical depth along the diagonal of a medium whose absorption is not given.
constexpr double kDefaultDepth = 6;

Color readCoefficient(const YamlNode& node, std::string_view name, Color fallback) {
  const Color color = node.colorOr(name, fallback);
  if (maxComponent(-color) > 0 || maxComponent(color) > 1e100)
    node.require(name).failExpecting("numbers from 0 to 1e100");
  return color;
}

std::vector<Vec2> readTransfer(const YamlNode& node) {
  if (node.list().empty()) node.failExpecting("a list of [value, density]");
  std::vector<Vec2> stops;
  for (const YamlNode& entry : node.list()) {
    const Vec2 stop = entry.vec2();
    if (!(stop.y >= 0 && stop.y <= 1e100)) entry.fail("a density must be from 0 to 1e100");
    if (!stops.empty() && stop.x < stops.back().x) entry.fail("the values must be in rising order");
    stops.push_back(stop);
  }
  return stops;
}

Optics readOptics(const YamlNode& node, const Model& model) {
  Optics optics;
  const Color usual = grey(kDefaultDepth / model.bounds().diagonal());
  optics.absorption = readCoefficient(node, "absorption", usual);
  optics.emission = readCoefficient(
      node, "emission", maxComponent(optics.absorption) > 0 ? optics.absorption : usual / 3);
  optics.tint = node.numberOr("tint", 0, kFraction);
  if (const YamlNode* transfer = node.find("transfer")) optics.transfer = readTransfer(*transfer);
  return optics;
}

std::vector<double> readLevels(const YamlNode& node, const SurfaceData& data, size_t channel) {
  if (const YamlNode* levels = node.find("levels"))
    return levels->isList() ? levels->numbers() : std::vector{levels->number()};
  const Vec2 range = data.range(channel);
  return {(range.x + range.y) / 2};
}

Box3 readBounds(const YamlNode& node, const Model& model, Side side) {
  if (const YamlNode* given = node.find("bounds")) {
    const std::vector<double> n = given->numbers(6);
    const Box3 box = {{n[0], n[1], n[2]}, {n[3], n[4], n[5]}, false};
    if (maxComponent(-box.size()) >= 0)
      given->failExpecting("[x0, y0, z0, x1, y1, z1], low to high,");
    if (box.diagonal() > 1e3 * model.bounds().diagonal())
      given->fail("the bounds must be at most 1000 times the size of the field's mesh");
    return box;
  }
  const Vec3 pad = grey(side == Side::kInside ? 0 : maxComponent(model.bounds().size()) / 2);
  return {model.bounds().low - pad, model.bounds().high + pad, false};
}

/// Without a colour of its own, a surface has the field's. One that is `filtered` gives that
/// itself.
std::vector<Material> readMaterials(const YamlNode& object, const YamlNode& name, size_t channel,
                                    std::span<const double> levels, const IsoSurface* filtered,
                                    FieldLibrary& fields, Assets& assets) {
  const SurfaceData& data = *fields.solidField(name).data;
  const bool isPlain = data.palette().colormap && channel == 0;
  const PaintPointer own =
      isPlain ? plainPaint({})
      : filtered != nullptr
          ? placePaint([filtered](Vec3 point) { return filtered->colorAt(point); })
          : fields.solidPaintFor(name, {});
  const Material material =
      readMaterial(object.mapOrEmpty("material"), {data.sharedModel(), true, own}, fields, assets);
  std::vector<Material> materials(levels.size(), material);
  for (size_t i = 0; i < materials.size() && isPlain && material.paint == own; ++i)
    materials[i].paint = plainPaint(data.palette().colorOf({&levels[i], 1}));
  return materials;
}

}  // namespace

bool MarchedObjects::accepts(const YamlNode& object) {
  if (const YamlNode* medium = object.find("medium")) {
    object.allowKeys({"medium", "transform", "cut"});
    medium->allowKeys({"field", "absorption", "emission", "tint", "transfer", "cells"});
    return true;
  }
  const YamlNode* surface = object.find("iso_surface");
  if (surface == nullptr) return false;
  object.allowKeys({"iso_surface", "transform", "cut", "material"});
  surface->allowKeys({"field", "channel", "levels", "where", "bounds", "cells"});
  if (const YamlNode* bump = object.mapOrEmpty("material").find("bump"))
    bump->fail("an iso-surface has no uv coordinates to place a bump by");
  return true;
}

void MarchedObjects::resolveFor(const Camera& camera, int width) const {
  for (const auto& [field, toWorld, bounds] : uses_) {
    const Vec3 eye = toWorld.inverse().ofPoint(camera.position);
    const Vec3 nearest = toWorld.ofPoint(min(max(eye, bounds.low), bounds.high));
    field->resolve(camera.viewWidthAt(nearest) / width /
                   std::max({length(toWorld.x), length(toWorld.y), length(toWorld.z)}));
  }
}

void MarchedObjects::read(const YamlNode& object, FieldLibrary& fields, Assets& assets,
                          Subject& subject) {
  const YamlNode& node = *object.findOneOf({"medium", "iso_surface"});
  const YamlNode& name = node.require("field");
  const FieldLibrary::SolidField& source = fields.solidField(name);
  const SurfaceData& data = *source.data;
  const Transform transform = readTransform(object.mapOrEmpty("transform"));
  const int cells = node.integerOr("cells", kDefaultCells, 64, kMostCells);
  const Side side = node.choiceOr(
      "where", Side::kInside,
      {{"inside", Side::kInside}, {"outside", Side::kOutside}, {"both", Side::kBoth}});
  auto region = std::make_unique<const MarchRegion>(
      data.sharedModel(), side, readBounds(node, data.model(), side), readWedges(object));
  const Placement placement(transform, region->outline());
  subject.add({.model = data.sharedModel()}, transform);

  const auto field = [&] {
    const Box3& reach = region->bounds();
    std::shared_ptr<MarchedField> unshared;
    // Objects within the mesh's own bounds can all use the same cells.
    const Box3& own = data.model().bounds();
    auto& slot = own.contains(reach.low) && own.contains(reach.high) ? fields_[{name.text(), cells}]
                                                                     : unshared;
    if (!slot)
      slot = std::make_shared<MarchedField>(source.data, source.cachedOptions(), reach, cells);
    uses_.push_back({slot, transform, reach});
    return slot;
  };

  if (node.key == "medium") {
    Optics optics = readOptics(node, data.model());
    std::shared_ptr<const MarchedField> own = Medium::needsField(optics) ? field() : nullptr;
    return media.add(std::make_unique<Medium>(std::move(own), std::move(region), std::move(optics)),
                     placement);
  }
  const size_t channel = node.integerOr("channel", 1, 1, int(data.channels())) - 1;
  if (data.range(channel).x == data.range(channel).y)
    node.fail("the field is the same everywhere, and so has no iso-surfaces");
  const std::vector<double> levels = readLevels(node, data, channel);
  const std::shared_ptr<const MarchedField> own = field();
  auto surface = std::make_unique<IsoSurface>(own, std::move(region), channel, levels);
  std::vector<Material> materials = readMaterials(
      object, name, channel, levels, own->isFiltered() ? surface.get() : nullptr, fields, assets);
  const Box3 bounds = surface->bounds();
  if (bounds.empty) assets.warn(node.location.describe("the field reaches none of these levels"));
  for (int i = 0; i < 8 && side != Side::kInside && !bounds.empty; ++i)
    subject.add(transform.ofPoint(corner(bounds, i)));
  isoObjects.push_back({std::move(surface), placement, std::move(materials)});
}

}  // namespace cevian
