#include "interp/arrays/chebyshev_patch.h"

#include <numbers>

namespace cevian {
namespace {

constexpr int kMostOrder = 16;

/// Row k holds the polynomial T_k at each of the `order` points.
const Table& polynomialsAtPoints(int order) {
  static const auto tables = [] {
    std::array<Table, kMostOrder + 1> all;
    for (int n = 1; n <= kMostOrder; ++n) {
      all[n] = Table(n + 1, n);
      for (int k = 0; k <= n; ++k) {
        for (int i = 0; i < n; ++i) all[n](k, i) = std::cos(std::numbers::pi * k * (i + 0.5) / n);
      }
    }
    return all;
  }();
  return tables.at(order);
}

/// The discrete cosine transform of each run of `order` cells that lie `stride` apart.
void transformAxis(std::span<double> cells, int order, size_t stride) {
  const Table& cosines = polynomialsAtPoints(order);
  for (size_t block = 0; block < cells.size(); block += order * stride) {
    for (size_t first = block; first < block + stride; ++first) {
      double values[kMostOrder];
      for (int i = 0; i < order; ++i) values[i] = cells[first + i * stride];
      for (int k = 0; k < order; ++k) {
        double sum = 0;
        for (int i = 0; i < order; ++i) sum += values[i] * cosines(k, i);
        cells[first + k * stride] = sum * (k == 0 ? 1 : 2) / order;
      }
    }
  }
}

/// Points are evaluated in blocks, so that the compiler can run the loops on vectors.
constexpr size_t kBlock = 8;
using Block = std::array<double, kBlock>;
using Polynomials = std::array<Block, kMostOrder>;

void evaluatePolynomials(const ChebyshevGrid& grid, int axis, std::span<const Vec3> points,
                         Polynomials& t) {
  const double center = grid.box.center()[axis];
  const double scale = grid.orders[axis] > 1 ? 2 / grid.box.size()[axis] : 0;
  for (size_t i = 0; i < kBlock; ++i) {
    t[0][i] = 1;
    t[1][i] = i < points.size() ? (points[i][axis] - center) * scale : 0;
  }
  for (int k = 2; k < grid.orders[axis]; ++k) {
    for (size_t i = 0; i < kBlock; ++i) t[k][i] = 2 * t[1][i] * t[k - 1][i] - t[k - 2][i];
  }
}

}  // namespace

std::vector<Vec3> ChebyshevGrid::points() const {
  const auto at = [&](int axis, int index) {
    return box.center()[axis] + box.size()[axis] / 2 * polynomialsAtPoints(orders[axis])(1, index);
  };
  std::vector<Vec3> result;
  result.reserve(size());
  for (int z = 0; z < orders[2]; ++z) {
    for (int y = 0; y < orders[1]; ++y) {
      for (int x = 0; x < orders[0]; ++x) result.push_back({at(0, x), at(1, y), at(2, z)});
    }
  }
  return result;
}

ChebyshevPatch::ChebyshevPatch(const ChebyshevGrid& grid, Table values)
    : grid_(grid), coefficients_(std::move(values)) {
  size_t stride = coefficients_.columns();
  for (const int order : grid_.orders) {
    if (order > 1) transformAxis(coefficients_.cells(), order, stride);
    stride *= order;
  }
}

Table ChebyshevPatch::evaluate(std::span<const Vec3> points) const {
  const size_t columns = coefficients_.columns();
  Table result(points.size(), columns);
  Polynomials t[3];
  for (size_t first = 0; first < points.size(); first += kBlock) {
    for (int axis = 0; axis < 3; ++axis)
      evaluatePolynomials(grid_, axis, points.subspan(first), t[axis]);
    for (size_t c = 0; c < columns; ++c) {
      const double* coefficient = &coefficients_.cells()[c];
      Block sum = {};
      for (int z = 0; z < grid_.orders[2]; ++z) {
        for (int y = 0; y < grid_.orders[1]; ++y) {
          Block row = {};
          for (int x = 0; x < grid_.orders[0]; ++x, coefficient += columns) {
            for (size_t i = 0; i < kBlock; ++i) row[i] += *coefficient * t[0][x][i];
          }
          for (size_t i = 0; i < kBlock; ++i) sum[i] += row[i] * t[1][y][i] * t[2][z][i];
        }
      }
      for (size_t i = 0; i < std::min(kBlock, points.size() - first); ++i)
        result(first + i, c) = sum[i];
    }
  }
  return result;
}

void ChebyshevPatch::add(const ChebyshevPatch& other) {
  const std::span<double> cells = coefficients_.cells();
  for (size_t i = 0; i < cells.size(); ++i) cells[i] += other.coefficients_.cells()[i];
}

double ChebyshevPatch::error(size_t column, double decay) const {
  // By symmetry, every other order may vanish, so the last alone could say too little.
  double last = 0, beforeLast = 0;
  size_t row = 0;
  for (int z = 0; z < grid_.orders[2]; ++z) {
    for (int y = 0; y < grid_.orders[1]; ++y) {
      for (int x = 0; x < grid_.orders[0]; ++x) {
        const double size = std::abs(coefficients_(row++, column));
        const int order = std::max({x, y, z}), most = std::ranges::max(grid_.orders);
        if (order == most - 1) last += size;
        if (order == most - 2) beforeLast += size;
      }
    }
  }
  return std::max(last, beforeLast / decay) / (decay - 1);
}

}  // namespace cevian
