#include "interp/methods/harmonic/dense.h"

#include <Eigen/LU>

namespace cevian {
namespace {

// A row-major table is its own transpose in Eigen's order.
auto transposed(Table& table) {
  return Eigen::Map<Eigen::MatrixXd>(table.cells().data(), table.columns(), table.rows());
}

auto transposed(const Table& table) {
  return Eigen::Map<const Eigen::MatrixXd>(table.cells().data(), table.columns(), table.rows());
}

}  // namespace

void solveDense(Table matrix, Table& sides) {
  auto square = transposed(matrix);
  square.transposeInPlace();
  const Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>> factors(square);
  const Eigen::MatrixXd columns = transposed(sides).transpose();
  const Eigen::MatrixXd solution = factors.solve(columns);
  transposed(sides) = solution.transpose();
}

void addProduct(const Table& a, const Table& b, std::span<double> sums) {
  Eigen::Map<Eigen::MatrixXd>(sums.data(), b.columns(), a.rows()).noalias() +=
      transposed(b) * transposed(a);
}

void takeLogarithms(std::span<double> values) {
  Eigen::Map<Eigen::ArrayXd> array(values.data(), values.size());
  array = array.log();
}

}  // namespace cevian
