#include "interp/math/krylov.h"

#include <algorithm>
#include <cmath>
#include <deque>

namespace cevian {
namespace {

/// Speed only. The earlier steps are kept while they take no more than so many numbers, and the
/// last few in any case.
constexpr size_t kMostKeptCells = 30'000'000, kLeastKeptSteps = 8;
/// Speed only. After a step that leaves this share of the squared residual, the next direction is
/// the last product, since the residual would only repeat itself.
constexpr double kStalledShare = 0.8;

std::vector<double> columnProducts(const Table& a, const Table& b) {
  std::vector<double> sums(a.columns());
  for (size_t c = 0; c < sums.size(); ++c) {
    double sum = 0;
    for (size_t i = c; i < a.cells().size(); i += sums.size()) sum += a.cells()[i] * b.cells()[i];
    sums[c] = sum;
  }
  return sums;
}

void addColumns(Table& to, const Table& from, std::span<const double> factors, double sign) {
  for (size_t row = 0, rows = to.rows(); row < rows; ++row) {
    for (size_t c = 0; c < factors.size(); ++c) to(row, c) += sign * factors[c] * from(row, c);
  }
}

struct Step {
  Table direction, image;
  std::vector<double> squares;  ///< Of the image's columns.

  /// How much of the image each column of the table holds.
  std::vector<double> sharesIn(const Table& table) const {
    std::vector<double> shares = columnProducts(table, image);
    for (size_t c = 0; c < shares.size(); ++c)
      shares[c] = squares[c] > 0 ? shares[c] / squares[c] : 0;
    return shares;
  }
};

}  // namespace

double largestCell(const Table& table) {
  double largest = 0;
  for (const double cell : table.cells()) largest = std::max(largest, std::abs(cell));
  return largest;
}

Table solveByResiduals(const std::function<Table(const Table&)>& product, Table side, double aim,
                       int& stepsLeft) {
  Table &residual = side, solution(side.rows(), side.columns()), direction = side;
  const size_t mostKept = std::max(kLeastKeptSteps, kMostKeptCells / (2 * side.cells().size()));
  std::deque<Step> steps;
  std::vector<double> squares = columnProducts(residual, residual);
  for (; stepsLeft > 0 && largestCell(residual) > aim; --stepsLeft) {
    Step step = {direction, product(direction), {}};
    for (const Step& earlier : steps) {
      const std::vector<double> shares = earlier.sharesIn(step.image);
      addColumns(step.image, earlier.image, shares, -1);
      addColumns(step.direction, earlier.direction, shares, -1);
    }
    step.squares = columnProducts(step.image, step.image);
    const std::vector<double> lengths = step.sharesIn(residual);
    addColumns(solution, step.direction, lengths, 1);
    addColumns(residual, step.image, lengths, -1);

    const std::vector<double> before = std::exchange(squares, columnProducts(residual, residual));
    for (size_t c = 0; c < squares.size(); ++c) {
      const bool hasStalled = squares[c] > kStalledShare * before[c] && step.squares[c] > 0;
      const double factor = hasStalled ? std::sqrt(squares[c] / step.squares[c]) : 1;
      for (size_t row = 0, rows = direction.rows(); row < rows; ++row)
        direction(row, c) = (hasStalled ? step.image : residual)(row, c) * factor;
    }
    if (steps.size() == mostKept) steps.pop_front();
    steps.push_back(std::move(step));
  }
  return solution;
}

}  // namespace cevian
