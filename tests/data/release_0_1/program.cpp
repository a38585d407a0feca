// A program for this release, which calls every part of its interface. The answers follow from
// symmetry and from linear precision.
#include <cevian.hpp>
#include <cmath>
#include <cstdio>
#include <cstring>

int main() {
  const auto square = cevian::Domain::polygons(std::array{0, 0, 1, 0, 1, 1, 0, 1});
  const std::array heights = {0, 0, 8, 0};
  cevian::Options options;
  options.method = "wachspress";
  std::printf("%g %g ", cevian::interpolate(square, heights, {0.5, 0.5})[0],
              cevian::Field(square, heights, options).evaluate(std::array{0.25, 0.5})[0]);
  std::printf("%g ", cevian::Field::weights(square).evaluate(std::array{0.5, 0.5})[3]);

  // A pyramid without its base, whose hole gets a cap and a warning.
  const std::array corners = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 9};
  const std::array sides = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4};
  const auto pyramid = cevian::Domain::mesh(corners, sides);
  int warnings = 0;
  options = {"mean_value", 0, 0, 0, true, [&](const std::string&) { ++warnings; }};
  const cevian::Field x(pyramid, std::array{0, 1, 1, 0, 0}, options);
  const std::array point = {0.3, 0.2, 1.0};
  double value = 0;
  x.evaluatePoint(point.data(), &value);
  std::printf("%g %g ", value, x.gradients(point)[0]);

  const cevian::Faces base(corners, std::array{0, 1, 2, 3}, std::array{4});
  base.interpolate(1, 0.2, 0.3, std::array{3, 3, 3, 3}, &value, cevian::Rate::kPerCorner);
  std::printf("%g ",
              value * double(base.weights(0, 0, 0).size()) / double(2 * base.triangleCount()));

  const cevian::Curve circle = {
      [](double t) {
        return std::array{2 * std::cos(2 * M_PI * t), 2 * std::sin(2 * M_PI * t)};
      },
      [](const cevian_curve_point& at, double* values) { values[0] = at.nx; }};
  cevian::Refiner refiner({circle}, 1, std::array{0.5, 0.0});
  refiner.step(3);
  refiner.refine(1e-4);
  std::printf("%.3f %d ", refiner.values()[0], warnings);

  // Whatever lies behind the options is not theirs.
  struct {
    cevian_options options;
    char beyond[64];
  } padded = {CEVIAN_OPTIONS_INIT, {}};
  std::memset(padded.beyond, 0xFF, sizeof padded.beyond);
  padded.options.method = "no such method";
  const cevian_array positions = cevian::Array(corners).view(3),
                     indices = cevian::Array(sides).view(3);
  cevian_faces* faces = nullptr;
  std::printf("%d\n", cevian_faces_create(&positions, &indices, nullptr, &padded.options, &faces));
}
