// A program for this release, which calls what it has added. The answers follow from symmetry and
// from linear precision.
#include <cevian.hpp>
#include <cstdio>

int main() {
  const std::array corners = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0,
                              0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1};
  const std::vector<std::array<int, 4>> quads = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                                 {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  const auto cube = cevian::Domain::solid(corners, quads, {}, {CEVIAN_SHELLS_SEPARATE});
  const std::array point = {0.25, 0.5, 0.5};
  std::printf("%d ", cube.contains(point)[0]);

  // Halfway to a stop of 1, the field has gone halfway there from x.
  const double stop = 1;
  double done = 0;
  cevian::Options options;
  options.tolerance = 1e-4;
  options.cacheMegabytes = 1;
  options.layers = {{0.5, 0, &stop, 1}};
  options.rayCaster = cevian_simple_ray_caster();
  options.progress = [&](double fraction) { return (done = fraction) <= 1; };
  const std::array xs = {0, 1, 0, 1, 0, 1, 0, 1};
  const cevian::Field layered(cube, xs, options);
  std::printf("%.3f ", layered.evaluate(point)[0]);
  std::printf("%g ", done);

  const float pixels[] = {0, 1};
  const std::array uvs = {0.25, 0.5, 0.75, 0.5, 0.25, 0.5, 0.75, 0.5,
                          0.25, 0.5, 0.75, 0.5, 0.25, 0.5, 0.75, 0.5};
  const cevian_texture texture = {cevian::imageOf(pixels, 2, 1, 1), CEVIAN_WRAP_CLAMP,
                                  CEVIAN_WRAP_CLAMP};
  std::printf("%.3f ", cevian::Field::textured(cube, uvs, {texture}).evaluate(point)[0]);

  const auto square = cevian::Domain::polygons(std::array{0, 0, 1, 0, 1, 1, 0, 1});
  const std::array moved = {1, 0, 2, 0, 2, 1, 1, 1};
  std::printf("%g ", cevian::CageBinding(square, std::array{0.2, 0.7}).deform(moved)[0]);
  std::printf("%g ",
              cevian::warpPicture<float>(cevian::imageOf(pixels, 2, 1, 1), moved, square)[0]);

  const std::array fan = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4};
  const std::vector<double> roof = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0.5, 0.5, 1},
                            from = {0, 0, 1, 0, 1, 1, 0, 1, 0.25, 0.5},
                            to = {0, 0, 1, 0, 1, 1, 0, 1, 0.75, 0.5};
  std::printf("%g %g ", cevian::flattenMesh(roof, fan)[8],
              cevian::PlanarMorph(from, to, fan).at(0.5)[8]);

  const cevian::Faces faces(corners, quads);
  std::printf("%zu %zu\n", faces.shaderAttributes().size(), faces.shaderTexels(xs).size());
}
