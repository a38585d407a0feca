#pragma once

#include <cassert>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

namespace cevian {

/// A row-major matrix: one row per point or vertex.
class Table {
 public:
  Table() = default;
  Table(size_t rows, size_t columns) : columns_(columns), cells_(rows * columns) {}
  static Table fromCells(size_t columns, std::vector<double> cells) {
    if (columns == 0 || cells.size() % columns != 0) {
      throw std::invalid_argument("the cells of a table must fill whole rows");
    }
    Table table(0, columns);
    table.cells_ = std::move(cells);
    return table;
  }

  size_t rows() const { return columns_ == 0 ? 0 : cells_.size() / columns_; }
  size_t columns() const { return columns_; }

  double& operator()(size_t row, size_t column) {
    assert(column < columns_ && row < rows());
    return cells_[row * columns_ + column];
  }
  double operator()(size_t row, size_t column) const {
    assert(column < columns_ && row < rows());
    return cells_[row * columns_ + column];
  }
  std::span<double> row(size_t index) { return cells().subspan(index * columns_, columns_); }
  std::span<const double> row(size_t index) const {
    return cells().subspan(index * columns_, columns_);
  }
  std::span<double> cells() { return cells_; }
  std::span<const double> cells() const { return cells_; }

  void append(std::span<const double> row) {
    if (row.size() != columns_) throw std::invalid_argument("a row has the wrong length");
    cells_.insert(cells_.end(), row.begin(), row.end());
  }
  void append(std::initializer_list<double> row) { append(std::span(row.begin(), row.size())); }

  friend bool operator==(const Table&, const Table&) = default;

 private:
  size_t columns_ = 0;
  std::vector<double> cells_;
};

}  // namespace cevian
