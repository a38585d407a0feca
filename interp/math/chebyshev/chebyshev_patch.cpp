#include "interp/math/chebyshev/chebyshev_patch.h"
#include "interp/math/monomials.h"

#include <Eigen/Core>
#include <numbers>

namespace cevian {
namespace {

constexpr int kMostOrder = kMostChebyshevOrder;
using Group = Eigen::Array<float, kChebyshevGroup, 1>;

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
void transformAxis(std::span<float> cells, int order, size_t stride) {
  float cosines[kMostOrder][kMostOrder];
  const Table& exact = polynomialsAtPoints(order);
  for (int k = 0; k < order; ++k) {
    for (int i = 0; i < order; ++i) cosines[k][i] = float(exact(k, i) * (k == 0 ? 1 : 2) / order);
  }
  for (size_t block = 0; block < cells.size(); block += order * stride) {
    for (size_t first = block; first < block + stride; first += kChebyshevGroup) {
      // The points are symmetric, so even orders need only sums, and odd ones differences.
      Group folded[2][kMostOrder / 2];
      const int half = (order + 1) / 2;
      for (int i = 0; i < half; ++i) {
        const Group low = Group::Map(&cells[first + i * stride]);
        const Group high = Group::Map(&cells[first + (order - 1 - i) * stride]);
        folded[0][i] = 2 * i + 1 == order ? low : low + high;
        folded[1][i] = low - high;
      }
      for (int k = 0; k < order; ++k) {
        Group sum = Group::Zero();
        for (int i = 0; i < half; ++i) sum += folded[k % 2][i] * cosines[k][i];
        Group::Map(&cells[first + k * stride]) = sum;
      }
    }
  }
}

/// The first group of columns, at a place whose lanes are the axes. The loops unroll if all orders
/// are known to be `Order`, and not 0. Some terms above the total `degree` are left out.
template <int Order>
Group sumSeries(const float* terms, size_t stride, const std::array<int, 3>& orders, int degree,
                const Group& place) {
  const auto [across, up, deep] = Order > 0 ? std::array{Order, Order, Order} : orders;
  Group t[kMostOrder], alongX[kMostOrder];
  t[0] = 1;
  t[1] = place;
  for (int k = 2; k < std::max({across, up, deep}); ++k) t[k] = 2 * place * t[k - 1] - t[k - 2];
  for (int x = 1; x < across; ++x) alongX[x] = t[x][0];
  Group sum = Group::Zero();
#pragma GCC unroll 5
  for (int z = 0; z < deep; ++z) {
    Group layer = Group::Zero();
#pragma GCC unroll 5
    for (int y = 0; y < up; ++y, terms += across * stride) {
      if (y + z > degree) continue;
      Group row = Group::Map(terms);
#pragma GCC unroll 5
      for (int x = 1; x < across; ++x) row += Group::Map(terms + x * stride) * alongX[x];
      layer += row * t[y][1];
    }
    sum += layer * t[z][2];
  }
  return sum;
}

/// Of a term with these degrees. Each factor that is not constant has a mean square of about a
/// half.
float meanSquare(int x, int y, int z, std::span<const float> term) {
  const float size = ChebyshevPatch::largest(term);
  return size * size / float(1 << (int(x > 0) + int(y > 0) + int(z > 0)));
}

}  // namespace

Columns ChebyshevGrid::points() const {
  double places[3][kMostOrder];
  for (int axis = 0; axis < 3; ++axis) {
    const std::span<const double> cosines = polynomialsAtPoints(orders[axis]).row(1);
    for (int i = 0; i < orders[axis]; ++i)
      places[axis][i] = box.center()[axis] + box.size()[axis] / 2 * cosines[i];
  }
  Columns result = Columns::unset(size(), 3);
  size_t i = 0;
  for (int z = 0; z < orders[2]; ++z) {
    for (int y = 0; y < orders[1]; ++y) {
      for (int x = 0; x < orders[0]; ++x, ++i) {
        result[0][i] = places[0][x];
        result[1][i] = places[1][y];
        result[2][i] = places[2][z];
      }
    }
  }
  for (int axis = 0; axis < 3; ++axis)
    std::fill(result[axis] + i, result[axis] + result.stride(), result[axis][i - 1]);
  return result;
}

float ChebyshevPatch::largest(std::span<const float> term) {
  float size = 0;
  for (const float coefficient : term) size = std::max(size, std::abs(coefficient));
  return size;
}

ChebyshevPatch::ChebyshevPatch(const ChebyshevGrid& grid, const Columns& values)
    : grid_(grid),
      columns_(values.columns()),
      stride_((columns_ + kChebyshevGroup - 1) / kChebyshevGroup * kChebyshevGroup),
      degree_(grid.orders[0] + grid.orders[1] + grid.orders[2] - 3),
      coefficients_(grid.size() * stride_) {
  for (size_t row = 0; row < grid.size(); ++row) {
    for (size_t c = 0; c < columns_; ++c) coefficients_[row * stride_ + c] = float(values[c][row]);
  }
  size_t stride = stride_;
  for (const int order : grid_.orders) {
    if (order > 1) transformAxis(coefficients_, order, stride);
    stride *= order;
  }
}

/// Calls `work(x, y, z, coefficients)` with the degrees of each term.
template <class Work>
void ChebyshevPatch::forEachTerm(const Work& work) const {
  const float* term = coefficients_.data();
  for (int z = 0; z < grid_.orders[2]; ++z) {
    for (int y = 0; y < grid_.orders[1]; ++y) {
      for (int x = 0; x < grid_.orders[0]; ++x, term += stride_)
        work(x, y, z, std::span(term, columns_));
    }
  }
}

Columns ChebyshevPatch::evaluate(const Columns& points) const {
  Columns result = Columns::unset(points.points(), columns_);
  sumChebyshevSeries(grid_, coefficients_, degree_, points, result);
  return result;
}

void ChebyshevPatch::evaluate(Vec3 point, std::span<double> out) const {
  const Vec3 offset = point - grid_.box.center(), size = grid_.box.size();
  const Group place =
      Group(float(offset.x / size.x), float(offset.y / size.y), float(offset.z / size.z), 0) * 2;
  const auto sum = grid_.orders == std::array{5, 5, 5} ? sumSeries<5> : sumSeries<0>;
  for (size_t first = 0; first < columns_; first += kChebyshevGroup) {
    const Group values = sum(&coefficients_[first], stride_, grid_.orders, degree_, place);
    for (size_t c = first; c < std::min(columns_, first + kChebyshevGroup); ++c)
      out[c] = values[long(c - first)];
  }
}

Table ChebyshevPatch::powers() const {
  // Row k has the coefficients of T_k, by T_k = 2 x T_{k-1} - T_{k-2}.
  static const Table basis = [] {
    Table rows(kMostOrder, kMostOrder);
    rows(0, 0) = rows(1, 1) = 1;
    for (size_t k = 2; k < kMostOrder; ++k) {
      for (size_t i = 0; i <= k; ++i)
        rows(k, i) = (i > 0 ? 2 * rows(k - 1, i - 1) : 0) - rows(k - 2, i);
    }
    return rows;
  }();
  Table result(termsTo(degree_), columns_);
  forEachTerm([&](int x, int y, int z, std::span<const float> term) {
    for (int a = x + y + z <= degree_ ? x : -1; a >= 0; a -= 2) {
      for (int b = y; b >= 0; b -= 2) {
        for (int c = z; c >= 0; c -= 2) {
          const double factor = basis(x, a) * basis(y, b) * basis(z, c);
          for (size_t i = 0; i < columns_; ++i) result(termOf(a, b, c), i) += factor * term[i];
        }
      }
    }
  });
  return result;
}

double ChebyshevPatch::lastOrderSize() const {
  const int last = std::ranges::max(grid_.orders) - 1;
  float squares = 0;
  forEachTerm([&](int x, int y, int z, std::span<const float> term) {
    if (std::max({x, y, z}) == last) squares += meanSquare(x, y, z, term);
  });
  return std::sqrt(squares);
}

std::pair<double, double> ChebyshevPatch::meanAndSpread(size_t column) const {
  double spread = 0;
  for (size_t term = 1; term < grid_.size(); ++term)
    spread += std::abs(coefficients_[term * stride_ + column]);
  return {coefficients_[column], spread};
}

double ChebyshevPatch::trim(double allowed, const Gauge& gauge) {
  std::array<float, 3 * kMostOrder> sizes = {};
  forEachTerm(
      [&](int x, int y, int z, std::span<const float> term) { sizes[x + y + z] += gauge(term); });
  double dropped = 0;
  while (degree_ > 0 && dropped + sizes[degree_] <= allowed) dropped += sizes[degree_--];
  return dropped;
}

double ChebyshevPatch::trimOnAverage(double allowed, int mostDegree) {
  std::array<float, 3 * kMostOrder> squares = {};
  forEachTerm([&](int x, int y, int z, std::span<const float> term) {
    squares[x + y + z] += meanSquare(x, y, z, term);
  });
  double dropped = 0;
  while (degree_ > mostDegree || (degree_ > 0 && dropped + squares[degree_] <= allowed * allowed))
    dropped += squares[degree_--];
  return std::sqrt(dropped);
}

double ChebyshevPatch::tail(double decay, const Gauge& gauge) const {
  std::array<float, kMostOrder> sizes = {};
  forEachTerm([&](int x, int y, int z, std::span<const float> term) {
    sizes[std::max({x, y, z})] += gauge(term);
  });
  const int last = std::ranges::max(grid_.orders) - 1;
  return std::max<double>(sizes[last], sizes[last - 1] / decay) + 0x1p-20 * (sizes[0] + sizes[1]);
}

}  // namespace cevian
