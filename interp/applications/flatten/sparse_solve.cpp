#include <Eigen/SparseLU>
#include "interp/applications/flatten/disc.h"
#include "interp/geometry/domain_error.h"

namespace cevian {

void solveCombination(std::span<const NeighbourShare> shares, std::span<Vec2> nodes) {
  std::vector<int> rows(nodes.size(), -1);
  std::vector<Eigen::Triplet<double>> entries;
  int count = 0;
  for (const NeighbourShare& share : shares) {
    if (rows[share.node] >= 0) continue;
    entries.emplace_back(count, count, 1);
    rows[share.node] = count++;
  }
  if (count == 0) return;
  Eigen::MatrixXd held = Eigen::MatrixXd::Zero(count, 2);
  for (const auto& [node, neighbour, weight] : shares) {
    if (rows[neighbour] >= 0) {
      entries.emplace_back(rows[node], rows[neighbour], -weight);
    } else {
      held(rows[node], 0) += weight * nodes[neighbour].x;
      held(rows[node], 1) += weight * nodes[neighbour].y;
    }
  }
  Eigen::SparseMatrix<double> matrix(count, count);
  matrix.setFromTriplets(entries.begin(), entries.end());
  // A direct solver, since a long limb shrinks far below the error of an iterative one.
  const Eigen::SparseLU<Eigen::SparseMatrix<double>> solver(matrix);
  if (solver.info() != Eigen::Success)
    throw DomainError("the weights leave some vertices undetermined");
  const Eigen::MatrixXd solution = solver.solve(held);
  for (size_t node = 0; node < nodes.size(); ++node) {
    if (rows[node] >= 0) nodes[node] = {solution(rows[node], 0), solution(rows[node], 1)};
  }
}

}  // namespace cevian
