// Lights, materials and integrators against closed forms.

#include <fmt/format.h>

#include "renderer/io/image/image_file.h"
#include "renderer/trace/ray.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// The radiance of a grey floor at the origin, seen from above.
double floorRadiance(const Scratch& folder, const std::string& light,
                     const std::vector<std::string>& settings = {}) {
  return meanOf(renderText(folder, R"(
image: {width: 4, height: 4, samples: 1024}
camera: {type: orthographic, position: [0, 0.5, 0], look_at: [0, 0, 0], height: 1e-4}
objects: [{shape: plane, material: {color: 0.5}}]
lights: [)" + light + "]",
                           settings),
                "G");
}

TEST(Lights, DirectionalFollowsLambertsLaw) {
  EXPECT_NEAR(floorRadiance({}, "{type: directional, direction: [3, -4, 0], intensity: 2}"),
              0.5 / kPi * 2 * 0.8, 1e-6);
  EXPECT_NEAR(floorRadiance({}, "{direction: [3, -4, 0], intensity: 2, angle: 40}"),
              0.5 / kPi * 2 * 0.8, 1e-3);
}

TEST(Lights, PointFallsWithTheSquareOfDistance) {
  EXPECT_NEAR(floorRadiance({}, "{type: point, position: [0, 4, 3], intensity: 100}"),
              0.5 / kPi * 4 * 0.8, 1e-5);
}

TEST(Lights, AreaMatchesTheFormFactorOfASquare) {
  const double formFactor = 4 / kPi * std::sqrt(0.5) * std::atan(std::sqrt(0.5));
  EXPECT_NEAR(floorRadiance({}, "{type: area, position: [0, 1, 0], size: 2, intensity: 3}"),
              0.5 * 3 * formFactor, 2e-3);
  EXPECT_EQ(floorRadiance({}, "{type: area, position: [0, 1, 0], direction: [0, 1, 0]}"), 0);
  const std::string panel =
      "objects.1={shape: plane, transform: {translate: [0, 1, 0]}, material: {type: emissive, "
      "intensity: 3}}";
  EXPECT_NEAR(floorRadiance({}, "", {panel}), 0.5 * 3 * formFactor, 5e-3);
}

TEST(Lights, EnvironmentGradientAndAmbient) {
  EXPECT_NEAR(floorRadiance({}, "{type: environment, sky: 1, ground: 0}"), 0.5 * 5 / 6, 1e-3);
  EXPECT_NEAR(floorRadiance({}, "{type: ambient, intensity: 0.4}"), 0.2, 1e-6);
}

TEST(Lights, PanoramaWithABrightBand) {
  const Scratch folder;
  Image sky(64, 180, {"R", "G", "B"});
  for (int y = 30; y < 45; ++y) {
    for (int x = 8; x < 24; ++x) sky.setColor(x, y, grey(10));
  }
  writeImage(sky, folder.path("sky.exr"));
  // A quarter of the band from 30° to 45°, which holds sin² 45° - sin² 30° of the cosine's weight.
  EXPECT_NEAR(floorRadiance(folder, "{type: environment, texture: sky.exr, rotate: 70}"),
              0.5 * 10 * 0.25 * 0.25, 3e-3);
}

TEST(Lights, PanoramaOfAnySizeWithSunsOfOneTexel) {
  // Bilinear filtering keeps a texel's light, so the floor gets the sum over the texels.
  for (const auto& [width, height] : {std::pair{200, 100}, {75, 131}, {256, 128}}) {
    const Scratch folder;
    Image sky(width, height, {"R", "G", "B"});
    std::ranges::fill(sky.samples(), 0.2F);
    double irradiance = 0.2 * kPi;
    for (const auto& [x, y] : {std::pair{0, 9}, {width - 1, 40}, {width / 3, 25}}) {
      sky.setColor(x, y, grey(3000.2));
      const double down = kPi * (y + 0.5) / height;
      irradiance += 3000 * std::cos(down) * std::sin(down) * 2 * kPi * kPi / (width * height);
    }
    writeImage(sky, folder.path("sky.exr"));
    EXPECT_NEAR(floorRadiance(folder, "{type: environment, texture: sky.exr, rotate: 200}") /
                    (0.5 / kPi * irradiance),
                1, 3e-3)
        << width;
  }
}

TEST(Lights, PanoramaKeepsTheLightBetweenNegativeTexels) {
  const Scratch folder;
  Image sky(64, 32, {"R", "G", "B"});
  std::ranges::fill(sky.samples(), -400.0F);
  sky.setColor(20, 7, grey(300));
  writeImage(sky, folder.path("sky.exr"));
  // What is positive of the bilinear peak 700 (1 - |x|) (1 - |y|) - 400.
  const double cut = 4.0 / 7, down = kPi * 7.5 / 32;
  const double light = 700 * (1 - 4 * cut + cut * cut * (3 - 2 * std::log(cut)));
  EXPECT_NEAR(floorRadiance(folder, "{type: environment, texture: sky.exr}") /
                  (0.5 * light * std::cos(down) * std::sin(down) * 2 * kPi / (64 * 32)),
              1, 0.05);
}

TEST(Lights, PanoramaShinesFromWhereItIsSeen) {
  const Scratch folder;
  Image sky(64, 32, {"R", "G", "B"});
  sky.setColor(41, 9, grey(1000));
  writeImage(sky, folder.path("sky.exr"));
  // The middle of the picture is -z, and its right is +x.
  const double down = kPi * 9.5 / 32, around = 2 * kPi * (41.5 / 64 - 0.5);
  const Vec3 sun = Vec3{std::sin(around), 1 / std::tan(down), -std::cos(around)} * std::sin(down);
  const auto yaml = [](Vec3 v) { return fmt::format("[{}, {}, {}]", v.x, v.y, v.z); };
  const std::string light = "{type: environment, texture: sky.exr}";
  EXPECT_NEAR(floorRadiance(folder, light, {"camera.look_at=" + yaml(sun + Vec3{0, 0.5, 0})}), 1000,
              0.1);
  EXPECT_GT(floorRadiance(folder, light), 0.7);
  EXPECT_EQ(
      floorRadiance(folder, light,
                    {"objects.1={shape: sphere, transform: {translate: " + yaml(sun * 6) + "}}"}),
      0);
}

TEST(Lights, PanoramaSharesSamplesEvenlyAmongItsLamps) {
  // Three lamps of different colours stand side by side. Picked at random, each channel would be
  // off by 18% with 64 samples.
  const Scratch folder;
  Image sky(128, 64, {"R", "G", "B"});
  for (int i = 0; i < 3 * 64; ++i)
    sky.pixel(10 + i / 64 * 40 + i % 8, 8 + i / 8 % 8)[i / 64] =
        std::array{47.F, 14.F, 139.F}[i / 64];
  writeImage(sky, folder.path("sky.exr"));
  const Image image = renderText(folder, R"(
image: {width: 16, height: 16, samples: 64}
camera: {type: orthographic, position: [0, 1, 0], look_at: [0, 0, 0], height: 1}
objects: [{shape: plane}]
lights: [{type: environment, texture: sky.exr}])");
  const double mean = meanOf(image, "R");
  double squares = 0;
  for (int i = 0; i < 256; ++i) squares += std::pow(image.color(i % 16, i / 16).x / mean - 1, 2);
  EXPECT_LT(std::sqrt(squares / 256), 0.18 / 3);
}

TEST(Lights, ObjectsCastShadows) {
  EXPECT_EQ(floorRadiance({}, "{direction: [0, -1, 0]}",
                          {"objects.1={shape: box, transform: {translate: [0, 3, 0]}}"}),
            0);
}

/// Two linked rings, so that light bounces between them, in an even white light.
Image furnace(const std::string& material, const std::string& integrator = "path") {
  return renderText({}, R"(
image: {width: 24, height: 24, samples: 128}
lights: [{type: environment}]
objects:
  - {shape: torus, material: &material )" +
                            material + R"(}
  - {shape: torus, material: *material, transform: {rotate: [90, 0, 0], translate: [0.7, 0, 0]}}
integrator: {max_bounces: 200, type: )" +
                            integrator + "}");
}

TEST(Furnace, WhiteObjectsVanish) {
  for (const char* material : {"{type: diffuse, color: 1}", "{type: mirror}", "{type: glass}"}) {
    const Image image = furnace(material);
    EXPECT_LT(worstCovered(image, [&](int x, int y) { return std::abs(image.color(x, y).y - 1); }),
              0.01)
        << material;
  }
}

TEST(Furnace, DirectLightingMissesTheBounces) {
  EXPECT_LT(meanOf(furnace("{color: 1}", "direct"), "G"), 0.98);
}

TEST(Furnace, GlossyLosesLittleAndGainsNothing) {
  for (const char* material :
       {"{type: glossy, color: 1}", "{type: glossy, color: 1, metallic: 1, roughness: 0.2}"}) {
    const Image image = furnace(material);
    const double albedo = 1 + (meanOf(image, "G") - 1) / meanOf(image, "A");
    EXPECT_GT(albedo, 0.93) << material;
    EXPECT_LT(albedo, 1.005) << material;
  }
}

TEST(Furnace, AnIntegratingSphereSumsTheGeometricSeries) {
  // Each bounce keeps 0.8 of the light, so the walls reach 0.8 / (1 - 0.8) of I / π r².
  const Image image = renderText({}, R"(
image: {width: 16, height: 16, samples: 256}
integrator: {type: path, max_bounces: 200}
camera: {position: [0, 0, 0.1], direction: [1, 0.3, 0], fov: 90}
lights: [{type: point, position: [0, 0, 0]}]
objects: [{shape: sphere, material: {color: 0.8}}])");
  EXPECT_NEAR(meanOf(image, "G"), 4 / kPi, 0.015);
}

TEST(Materials, GlossyLightSamplesAgreeWithItsOwn) {
  // The panorama is sampled as a light and by the material; the plain sky only by the material.
  const Scratch folder;
  Image white(8, 4, {"R", "G", "B"});
  std::ranges::fill(white.samples(), 1.0F);
  writeImage(white, folder.path("white.exr"));
  const std::vector<std::string> settings = {
      "objects.0.material={type: glossy, color: 0.6, metallic: 0.7, roughness: 0.6}",
      "camera.position=[2, 1, 0]"};
  EXPECT_NEAR(floorRadiance(folder, "{type: environment, texture: white.exr}", settings),
              floorRadiance(folder, "{type: environment}", settings), 4e-3);
}

TEST(Materials, GlassFollowsFresnelAndSnell) {
  // A slab passes (1 - r) / (1 + r) head on, where r = 0.04; the sky's ground is black.
  const std::string slab =
      "objects.0={shape: box, transform: {scale: [9, 0.1, 9]}, material: {type: glass}}";
  EXPECT_NEAR(floorRadiance({}, "{type: environment, sky: 0, ground: 1}", {slab}), 0.96 / 1.04,
              3e-3);
  // At 45° it moves a ray sideways by 0.2 (1 - tan asin(sin 45° / 1.5)) = 0.093.
  const auto glowAt = [&](const std::string& x) {
    return floorRadiance({}, "",
                         {slab, "camera.position=[-1, 1, 0]",
                          "objects.1={shape: plane, material: {type: emissive}, transform: {scale: "
                          "0.005, translate: [" +
                              x + ", -1, 0]}}"});
  };
  EXPECT_GT(glowAt("0.907"), 0.85);
  EXPECT_EQ(glowAt("1"), 0);
}

TEST(Integrator, GivesTheSameBitsOnAnyThreads) {
  const std::string scene = readBytes(projectPath("scenes/showcase.yaml"));
  const Scratch folder;
  std::filesystem::create_directory_symlink(projectPath("scenes/assets"), folder.path("assets"));
  std::vector<Image> images;
  for (const int threads : {1, 2, 7}) {
    onThreads(threads, [&] {
      images.push_back(renderText(
          folder, scene, {"image={width: 100, height: 70, samples: 5, aovs: [albedo, normal]}"}));
    });
  }
  EXPECT_TRUE(images[0] == images[1]);
  EXPECT_TRUE(images[0] == images[2]);
}

}  // namespace
}  // namespace cevian
