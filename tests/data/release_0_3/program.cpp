// Uses what release 0.3 added, and its defaults.
#include <cevian.hpp>
#include <cstdio>

int main() {
  // Two tetrahedra side by side, of which the first is 0 all over and the second 100.
  const std::array<double, 24> corners = {0,     0, 0, 1,  0, 0, 0,     1, 0, 0,     0, 1,
                                          -0.01, 0, 0, -1, 0, 0, -0.01, 1, 0, -0.01, 0, 1};
  const std::array faces = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3, 4, 6, 5, 4, 5, 7, 4, 7, 6, 5, 6, 7};
  const auto domain = cevian::Domain::mesh(corners, faces);
  const cevian::Field field(domain, std::array{0, 0, 0, 0, 100, 100, 100, 100});
  const std::array point = {0.1, 0.2, 0.2};
  std::printf("%g %d", field.evaluate(point)[0],
              int(cevian::Field::weights(domain).evaluate(point)[4] < 0));

  const cevian::GridSamples slice = field.slice(), voxels = field.voxels(46);
  double area = 0, volume = 0;
  for (const float density : slice.density)
    area += density * slice.grid.steps[0][0] * slice.grid.steps[0][0];
  for (const float density : voxels.density) volume += density / (20 * 20 * 20);
  std::printf(" %.2f %.1f", area, volume);

  const cevian::PieceMesh halves = field.cut(std::array{0.0, 0.0, 0.5, 0.0, 0.0, 1.0}, 64);
  std::printf(" %zu %zu %zu\n", halves.arrays().triangles.rows,
              halves.carry({corners.data(), 8, 3}).size(),
              field.shatter(3, 0, 32).arrays().atlas.rows);

  // The plane misses both, so the islands are the two tetrahedra.
  const std::array plane = {0, 0, 9, 0, 0, 1};
  cevian::CutSettings cut = {plane};
  cut.jagged = 0.05;
  cut.islands = true;
  const cevian::PieceMesh islands = domain.pieces(cut);
  const auto* body = static_cast<const double*>(islands.arrays().bodies.data);
  cevian::SolidSettings settings;
  settings.allowEmpty = true;
  const auto sheet = cevian::Domain::solid(corners, std::array{0, 1, 2}, {}, settings);
  std::printf("%zu %.4f %.2f %zu %zu %zu\n", islands.arrays().bodies.rows, body[0] + body[4],
              body[2], sheet.pieces({{}, {}, 3}).arrays().bodies.rows, halves.relief(0.1).size(),
              field.voxelsOfSide(0.25, 0).grid.counts[0]);

  // The tip of the second tetrahedron, as another tool would cut it off. Only its base is new.
  const std::array tip = {-0.01, 0.0, 0.5, -0.505, 0.0, 0.5, -0.01, 0.5, 0.5, -0.01, 0.0, 1.0};
  const cevian::PieceMesh painted = field.paint(tip, std::array{0, 2, 1, 0, 1, 3}, 16);
  const auto* rows = static_cast<const int32_t*>(painted.arrays().triangles.data);
  std::printf("%d %d\n", rows[4], rows[9]);
}
