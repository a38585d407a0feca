#include <fmt/ranges.h>

#include <climits>

#include "renderer/io/yaml_node.h"
#include "renderer/reader/readers.h"
#include "renderer/reader/scene.h"

namespace cevian {
namespace {

constexpr int kSceneVersion = 1;

/// Soft shadows need more samples than hard ones to be free of grain.
constexpr int kStudioSamples = 64;
/// Where pixels stop by their noise, few take the most, so that can be high.
constexpr int kSamplesUnderNoise = 256;

void checkRoot(const YamlNode& root) {
  checkVersion(root, kSceneVersion);
  root.allowKeys({"version", "image", "integrator", "camera", "lights", "fields", "objects"});
}

bool asksForStudio(const YamlNode& root) {
  const YamlNode* lights = root.find("lights");
  if (lights == nullptr || !lights->isScalar()) return false;
  if (lights->scalar != "studio") lights->failExpecting("a list, or 'studio',");
  return true;
}

ImageSettings readImageSettings(const YamlNode& node, bool isInStudio) {
  node.allowKeys({"width", "height", "samples", "noise", "seed", "exposure", "tone", "aovs",
                  "background", "transparent"});
  ImageSettings image;
  image.width = node.integerOr("width", image.width, 1, kLongestImageSide);
  image.height = node.integerOr("height", image.height, 1, kLongestImageSide);
  requireImageSize(image.width, image.height, node.location);
  image.noise = node.numberOr("noise", 0, kFraction);
  image.samples = node.integerOr("samples",
                                 image.noise > 0 ? kSamplesUnderNoise
                                 : isInStudio    ? kStudioSamples
                                                 : image.samples,
                                 1, kMostSamples);
  image.tone = {node.numberOr("exposure", 0, {-Tone::kMostStops, Tone::kMostStops}),
                node.choiceOr("tone", false, {{"none", false}, {"neutral", true}})};
  image.seed = node.integerOr("seed", image.seed, 0, INT_MAX);
  if (const YamlNode* aovs = node.find("aovs")) {
    for (const YamlNode& name : aovs->list()) {
      const auto aov = name.choice<std::optional<Aov>>({{"normal", Aov::kNormal},
                                                        {"position", Aov::kPosition},
                                                        {"albedo", Aov::kAlbedo},
                                                        {"uv", Aov::kUv},
                                                        {"depth", Aov::kDepth},
                                                        {"variance", std::nullopt}});
      if (!aov && image.samples < 2)
        name.fail("a variance needs at least 2 samples for each pixel");
      image.hasVariance = image.hasVariance || !aov;
      if (aov && std::ranges::count(image.aovs, *aov) == 0) image.aovs.push_back(*aov);
    }
  }
  if (const YamlNode* color = node.find("background")) image.background = color->color();
  if (const YamlNode* flag = node.find("transparent")) image.isTransparent = flag->boolean();
  return image;
}

IntegratorSettings readIntegrator(const YamlNode& node) {
  IntegratorSettings settings;
  const YamlNode* type = &node;
  if (!node.isScalar()) {
    node.allowKeys({"type", "max_bounces", "clamp"});
    settings.maxBounces = node.integerOr("max_bounces", settings.maxBounces, 1, 10000);
    settings.clamp = node.numberOr("clamp", settings.clamp, kPositive);
    type = node.find("type");
  }
  settings.isPathTraced = type != nullptr && type->oneOf({"direct", "path"}) == "path";
  return settings;
}

bool isGround(const YamlNode& object) {
  const YamlNode* shape = object.findOneOf({"mesh", "shape"});
  if (shape == nullptr || shape->key != "shape") return false;
  std::vector<std::string> names = shapeNames();
  names.emplace_back("ground");
  return shape->oneOf(names) == "ground";
}

}  // namespace

Scene readScene(const InputFile& file, const SceneOverrides& overrides, const Warn& warn) {
  Assets assets(warn);
  return readScene(readYaml(file), overrides, assets);
}

std::pair<std::shared_ptr<const SurfaceData>, FieldRequest> readSceneField(
    const InputFile& file, const std::optional<std::string>& name, const SceneOverrides& overrides,
    const Warn& warn) {
  const YamlNode root = readYaml(file);
  checkRoot(root);
  const YamlNode& fields = root.require("fields");
  std::vector<std::string> names;
  for (const YamlNode& field : fields.entries()) names.push_back(field.key);
  if (names.empty()) fields.failExpecting("at least one field");
  if (!name && names.size() > 1)
    throw InputError(file.at(), fmt::format("choose with --field: {}", fmt::join(names, ", ")));
  Assets assets(warn);
  return FieldLibrary(nullptr, overrides.fieldKeys, overrides.stretchesData, 0, assets)
      .readAlone(fields, {.scalar = name.value_or(names[0]), .location = file.at()});
}

Scene readScene(YamlNode root, const SceneOverrides& overrides, Assets& assets) {
  for (const std::string& setting : overrides.settings)
    applySetting(root, setting, {"--set " + setting});
  checkRoot(root);
  const YamlNode& objectList = root.require("objects");
  if (objectList.list().empty()) objectList.failExpecting("at least one object");
  for (const YamlNode& node : objectList.list()) {
    if (!MarchedObjects::accepts(node)) checkObjectKeys(node);
  }

  Scene scene;
  const bool isInStudio = asksForStudio(root);
  scene.image = readImageSettings(root.mapOrEmpty("image"), isInStudio);
  scene.integrator = readIntegrator(root.mapOrEmpty("integrator"));
  // A guess: any one field or object covers a quarter of the picture, and pixels that stop at a
  // noise take a quarter of the samples.
  const double hits = (scene.image.noise > 0 ? 0.0625 : 0.25) * scene.image.width *
                      scene.image.height * scene.image.samples;
  FieldLibrary fields(root.find("fields"), overrides.fieldKeys, overrides.stretchesData, hits,
                      assets);

  // The ground fits itself to the other objects, and the camera takes no notice of it.
  std::vector<Object> objects;
  MarchedObjects marched;
  ShapeLibrary shapes;
  Subject subject(isInStudio);
  for (const YamlNode& node : objectList.list()) {
    if (isGround(node)) continue;
    if (MarchedObjects::accepts(node)) {
      marched.read(node, fields, assets, subject);
      continue;
    }
    const MaterialTarget skin = readSurface(node, fields, assets);
    objects.push_back(readObject(node, skin, shapes, fields, assets));
    subject.add(*objects.back().shape, objects.back().transform);
  }
  if (subject.bounds().empty) {
    subject.add({-1, 0, -1});
    subject.add({1, 0, 1});
  }
  const Box3 focus = subject.bounds();
  if (!(focus.diagonal() > 1e-100 && focus.diagonal() < 1e100)) {
    objectList.fail("the scene's size must be between 1e-100 and 1e100");
  }
  scene.camera = readCamera(root.mapOrEmpty("camera"), subject, bestSide(objects),
                            double(scene.image.width) / scene.image.height);
  marched.resolveFor(scene.camera, scene.image.width);
  for (const YamlNode& node : objectList.list()) {
    if (isGround(node))
      objects.push_back(
          readObject(node, {std::make_shared<Model>(makeGround(focus))}, shapes, fields, assets));
  }

  if (isInStudio) {
    scene.lights = studioLights(scene.camera);
  } else if (const YamlNode* lights = root.find("lights")) {
    for (const YamlNode& node : lights->list()) scene.lights.push_back(readLight(node, assets));
  } else {
    scene.lights = defaultLights(scene.camera);
  }
  scene.geometry =
      std::make_unique<Geometry>(std::move(objects), std::move(marched.isoObjects), focus);
  scene.media = std::move(marched.media);
  scene.curvesFields = fields.curvesFields();
  return scene;
}

}  // namespace cevian
