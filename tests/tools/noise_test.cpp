// The comparison within noise. With CEVIAN_NOISE_PAIRS=200, this measures the manual's figures.

#include "renderer/engine/render.h"
#include "renderer/io/image/image_file.h"
#include "renderer/jobs/compare/page_pair.h"
#include "renderer/jobs/compare/report.h"
#include "renderer/reader/scene.h"
#include "tests/support/numbers.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

Scene noisyScene(const std::string& name, const std::vector<std::string>& settings = {}) {
  return readScene({projectPath("tests/data/noise/" + name + ".yaml")}, {settings}, failOnWarning);
}

Comparison withinNoise(const Image& a, const Image& b) {
  return compareFiles({pagesOf(a), pagesOf(b)}, {Criteria::Test::kWithinNoise}, Wanted::kFigures)
      .comparison;
}

TEST(Noise, OtherSeedsPassAndTheVarianceIsThatBetweenThem) {
  const char* asked = std::getenv("CEVIAN_NOISE_PAIRS");
  const int pairs = asked != nullptr ? std::atoi(asked) : 2;
  for (const std::string name : {"diffuse", "glossy", "glass"}) {
    Scene scene = noisyScene(name);
    int alarms = 0;
    double estimated = 0, found = 0;
    for (int pair = 0; pair < pairs; ++pair) {
      scene.image.seed = 2 * pair;
      const Image a = render(scene);
      ++scene.image.seed;
      const Image b = render(scene);
      if (const Comparison result = withinNoise(a, b); !result.passed()) {
        std::cout << name << ", pair " << pair << ": " << result.describe() << '\n';
        ++alarms;
      }
      for (int y = 0; y < a.height(); ++y) {
        for (int x = 0; x < a.width(); ++x) {
          found += dot(a.color(x, y) - b.color(x, y), a.color(x, y) - b.color(x, y));
          estimated +=
              dot(layerAt(a, x, y, "variance.R") + layerAt(b, x, y, "variance.R"), grey(1));
        }
      }
    }
    std::cout << name << ": " << alarms << " false alarms in " << pairs
              << " pairs; the variance is " << estimated / found << " of the true one\n";
    EXPECT_LE(alarms, pairs / 100);
    EXPECT_NEAR(std::log2(estimated / found), 0, 1) << name;
  }
}

TEST(Noise, AskingForTheVarianceLeavesThePictureAsItIs) {
  const auto picture = [](const std::string& aovs) {
    return render(noisyScene("glossy",
                             {"image={width: 24, height: 24, samples: 77, aovs: " + aovs + "}"}))
        .firstChannels(5);
  };
  EXPECT_EQ(picture("[depth]"), picture("[variance, depth]"));
}

TEST(Noise, PixelsStopAtTheNoiseThatIsNamed) {
  const auto picture = [](const std::string& keys) {
    return render(noisyScene("diffuse", {"image={width: 64, height: 64, " + keys + "}"}));
  };
  const Image least = picture("samples: 16"), most = picture("samples: 256");
  const Image truth = picture("samples: 1024, seed: 1");
  for (const double noise : {0.008, 0.004}) {
    const Image image = picture("noise: " + std::to_string(noise));
    double squares = 0, stoppedFirst = 0, stoppedLast = 0;
    for (int y = 0; y < 64; ++y) {
      for (int x = 0; x < 64; ++x) {
        squares += std::pow(std::sqrt(image.color(x, y).y) - std::sqrt(truth.color(x, y).y), 2);
        stoppedFirst += image.color(x, y) == least.color(x, y) ? 1 : 0;
        stoppedLast += image.color(x, y) == most.color(x, y) ? 1 : 0;
      }
    }
    EXPECT_LT(std::sqrt(squares) / 64, noise);
    EXPECT_GT(std::sqrt(squares) / 64, noise / 3);
    EXPECT_GT(stoppedFirst, 100);
    EXPECT_LT(stoppedLast, 64 * 64 / 2);
  }
}

TEST(Noise, StoppingMindsAlphaWhereItIsShown) {
  const auto picture = [](const std::string& keys) {
    return renderText(
        {},
        "{objects: [{shape: sphere}], lights: [], image: {width: 16, height: 16, " + keys + "}}");
  };
  const Image truth = picture("samples: 4096"), image = picture("noise: 0.002, transparent: true");
  for (int i = 0; i < 256; ++i)
    EXPECT_NEAR(image.pixel(i % 16, i / 16)[3], truth.pixel(i % 16, i / 16)[3], 0.03);
}

TEST(Noise, StoppingLosesNoRareLight) {
  // A fifth of the floor's light is from a lamp that one ray in 3,000 finds. A pixel that stopped
  // by its own samples would keep hardly any of that.
  const Image image = renderText({}, R"(
image: {width: 512, height: 512, noise: 0.01}
camera: {type: orthographic, position: [0, 1, 0], look_at: [0, 0, 0], height: 0.1}
lights: [{type: ambient, intensity: 0.8}]
objects:
  - {shape: plane, material: {color: 0.5}}
  - {shape: plane, transform: {scale: 0.16, translate: [0, 10, 0]},
     material: {type: emissive, intensity: 613.8}})");
  EXPECT_NEAR(meanOf(image, "G"), 0.5 * (0.8 + 613.8 * 0.32 * 0.32 / (100 * kPi)), 0.008);
}

TEST(Noise, StoppingGivesTheSameBitsOnAnyThreadsAndInParts) {
  const Scratch folder;
  const std::string render = "cevian render --quiet " +
                             projectPath("tests/data/noise/glossy.yaml").string() +
                             " --set 'image={width: 97, height: 65, noise: 0.01, samples: 100,"
                             " exposure: 1, tone: neutral}' ";
  EXPECT_EQ(runShell(render + "--threads 1 -o a.exr\n" + render + "--threads 3 -o a.png\n" +
                         render + "--part 1/2 -o 1.exr\n" + render + "--part 2/2 -o 2.exr\n" +
                         "for type in exr png; do cevian merge --quiet 1.exr 2.exr -o b.$type\n"
                         "cevian diff --quiet a.$type b.$type; done",
                     folder),
            0);
}

TEST(Noise, SmallRealChangesFail) {
  const Image golden = render(noisyScene("diffuse"));
  // The second change moves a shadow by one pixel, and nothing else that the camera sees.
  for (const std::string change :
       {"objects.1.material.color=[0.206, 0.412, 0.618]",
        "objects.2.transform.translate=[-2.574, 3, 2.4]", "objects.0.shading=phong"}) {
    const Comparison result =
        withinNoise(golden, render(noisyScene("diffuse", {change, "image.seed=1"})));
    std::cout << change << ": " << result.describe() << '\n';
    EXPECT_FALSE(result.passed()) << change;
  }
}

TEST(Noise, NormalNoisePassesButAFaintBiasOrOneWrongPixelDoesNot) {
  constexpr int kWidth = 75, kHeight = 50;
  Random random(1);
  const auto significantWith = [&](double bias, double atOnePixel) {
    NoisyDifference pixels = {kWidth, kHeight, {}, {}, {}};
    for (int i = 0; i < kWidth * kHeight; ++i) {
      const double normal =
          std::sqrt(-2 * std::log(1 - random.between(0, 1))) * std::cos(random.between(0, kTurn));
      pixels.difference.push_back(float(normal + bias + (i == 1000 ? atOnePixel : 0)));
      pixels.variance.push_back(1);
      pixels.slack.push_back(0);
    }
    return std::ranges::count_if(findSignificant(pixels, 1), [](float score) { return score > 0; });
  };
  int alarms = 0;
  for (int i = 0; i < 500; ++i) alarms += significantWith(0, 0) > 0 ? 1 : 0;
  EXPECT_LE(alarms, 3);
  EXPECT_GT(significantWith(0.15, 0), 1000);
  EXPECT_EQ(significantWith(0, 10), 1);
}

TEST(Noise, ChannelsWithoutAVarianceAreStillCompared) {
  const Image golden =
      render(noisyScene("diffuse", {"image={width: 32, height: 32, aovs: [depth, variance]}"}));
  for (const std::string channel : {"Z", "A", "variance.G"}) {
    Image changed = golden;
    for (int i = 0; i < 16; ++i)
      changed.pixel(8 + i / 4, 24 + i % 4)[*changed.findChannel(channel)] -= 1;
    const Comparison result = withinNoise(golden, changed);
    EXPECT_FALSE(result.passed());
    EXPECT_TRUE(contains(result.describe(), "in " + channel));
  }
}

TEST(TestCommand, GoesFromNoGoldensToAFailure) {
  const Scratch folder;
  const std::string scene = folder.write(
      "ball.yaml", "{image: {width: 40, height: 30}, lights: studio, objects: [{shape: sphere}]}");
  const auto test = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {"test", scene, "--goldens", folder.path("goldens")});
    return runCevian(words);
  };
  EXPECT_EQ(test({}).status, 1);
  EXPECT_TRUE(contains(test({}).results, "ball.exr' is missing"));
  ASSERT_EQ(test({"--update"}).status, 0);
  const std::string stored = readBytes(folder.path("goldens/ball.exr"));
  EXPECT_EQ(test({"--exact"}).status, 0);
  EXPECT_EQ(test({"--set", "image.seed=3", "--samples", "20"}).status, 0);
  EXPECT_EQ(test({"--set", "image.seed=3", "--exact"}).status, 1);
  EXPECT_EQ(test({"--set", "objects.0.material.color=0.6", "-o", folder.path("r.html"), "--junit",
                  folder.path("r.xml")})
                .status,
            1);
  EXPECT_TRUE(contains(readBytes(folder.path("r.html")), R"(name="exposure")"));
  EXPECT_TRUE(contains(readBytes(folder.path("r.xml")), "<failure"));
  EXPECT_EQ(test({"--set", "objects.0.shape=blob", "--update"}).status, 2);
  EXPECT_EQ(readBytes(folder.path("goldens/ball.exr")), stored);
  EXPECT_TRUE(contains(test({folder.write("other/ball.yaml", "")}).messages, "would share"));
}

class Goldens : public testing::Test {
 protected:
  Outcome test(const std::vector<std::string>& settings,
               const std::string& option = "--quiet") const {
    std::vector<std::string> words = {"test", folder.path("a.yaml"), "--goldens", folder.path(""),
                                      option};
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    return runCevian(words);
  }
  void update(const std::string& scene) const {
    folder.write("a.yaml", scene);
    ASSERT_EQ(test({}, "--update").status, 0);
  }

  Scratch folder;
};

TEST_F(Goldens, AChangeOfColourOrNormalFailsWhereNoLightFalls) {
  update(
      "image: {width: 48, height: 48}\nlights: []\ncamera: {position: [0, 0, 6], look_at: [0, 0, "
      "0]}\n"
      "objects:\n- {shape: sphere, material: {color: '#f5ebc0'}}\n"
      "- {shape: box, transform: {scale: [0.04, 1, 0.04], translate: [1.3, 0, 0]}, material: "
      "{color: 0.5}}");
  EXPECT_EQ(test({"image.seed=2"}).status, 0);
  for (const auto& [change, layer] : {std::pair("objects.0.material.color='#f5e9c0'", "in albedo."),
                                      {"objects.1.material.color=0.1", "in albedo."},
                                      {"objects.0.shading=flat", "in N."}}) {
    const Outcome outcome = test({change});
    EXPECT_EQ(outcome.status, 1) << change;
    EXPECT_TRUE(contains(outcome.results, layer));
  }
}

TEST_F(Goldens, RaysMayCrossOutlinesByRounding) {
  // The box's edges and the checker's run through the centres of whole rows and columns of pixels.
  update(
      "image: {width: 32, height: 32, aovs: [depth]}\n"
      "camera: {type: orthographic, position: [0.0625, 9, 0.0625], look_at: [0.0625, 0, 0.0625], "
      "up: [0, 0, -1], height: 4}\n"
      "objects:\n- {shape: box, transform: {scale: 0.5}, material: {color: '#d03020'}}\n"
      "- {shape: ground, material: {color: {checker: [0.1, 0.9], squares: 1}}}");
  const auto albedoWith = [&](const std::string& shift) {
    return render(
               readScene({folder.path("a.yaml")}, {{shift, "image.aovs=[albedo]"}}, failOnWarning))
        .withChannels({"albedo.R"});
  };
  for (const std::string object : {"0", "1"}) {
    const std::string key = "objects." + object + ".transform.translate=";
    const std::string there = key + "[1e-5, 0, 1e-5]", back = key + "[-1e-5, 0, -1e-5]";
    ASSERT_FALSE(albedoWith(there) == albedoWith(back));
    for (const std::string& shift : {there, back}) {
      const Outcome outcome = test({shift});
      EXPECT_EQ(outcome.status, 0) << shift << outcome.results;
    }
  }
}

TEST_F(Goldens, ThoseOfTheLastReleaseStillWork) {
  for (const char* name : {"a.yaml", "a.exr"})
    folder.write(name, readBytes(projectPath("tests/data/golden_0_2") / name));
  EXPECT_EQ(test({"image.seed=5"}).status, 0);
  EXPECT_EQ(test({"objects.0.material.color=0.3"}).status, 1);
}

}  // namespace
}  // namespace cevian
