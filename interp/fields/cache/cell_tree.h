#pragma once

#include <bitset>
#include <functional>
#include <mutex>

#include "interp/fields/cache/cell.h"

namespace cevian {

/// An octree that grows on first use, and stays within a budget by forgetting the cells that have
/// gone unused the longest. No thread ever waits for another.
class CellTree {
 public:
  /// Makes a child of a cell, or the root for null.
  using Fill = std::function<std::unique_ptr<Cell>(const Cell* parent, int octant)>;

  CellTree(size_t budget, Fill fill) : budget_(budget), fill_(std::move(fill)) {}
  CellTree(const CellTree&) = delete;
  CellTree& operator=(const CellTree&) = delete;
  ~CellTree();

  size_t bytes() const { return bytes_; }

  /// The cells that a reader finds stay valid as long as it lives. Memory is freed only between
  /// readers, so each should do a small piece of work, such as one point or one ray.
  class Reader {
   public:
    explicit Reader(CellTree& tree);
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;
    ~Reader();

    const Cell& root() { return follow(tree_.root_, nullptr, 0); }
    const Cell& child(const Cell& cell, int octant) {
      return follow(cell.children[octant], &cell, octant);
    }

   private:
    const Cell& follow(std::atomic<Cell*>& link, const Cell* parent, int octant) {
      const Cell* cell = link.load();
      if (cell == nullptr) return grow(link, parent, octant);
      prefetch(cell, 1);
      if (cell->lastUse.load(std::memory_order_relaxed) != time_)
        cell->lastUse.store(time_, std::memory_order_relaxed);
      return *cell;
    }
    const Cell& grow(std::atomic<Cell*>& link, const Cell* parent, int octant);

    CellTree& tree_;
    std::atomic<uint32_t>& count_;
    uint32_t time_;
    std::vector<std::unique_ptr<Cell>> unkept_;  ///< Those for which there was no room.
  };

 private:
  /// Threads count their readers in different cache lines. More threads than this share them.
  static constexpr size_t kCounters = 64;
  struct alignas(64) Counter {
    std::atomic<uint32_t> readers = 0;
  };

  void tidy();
  void retireOldest();
  void destroy(Cell* cell);

  size_t budget_;
  Fill fill_;
  std::atomic<Cell*> root_ = nullptr;
  /// Advances as cells are added, so that a tree that has stopped growing is never written to.
  std::atomic<uint32_t> time_ = 0;
  std::atomic<bool> isCrowded_ = false;
  std::array<Counter, kCounters> counters_;
  std::atomic<size_t> bytes_ = 0, bytesEver_ = 0;

  std::mutex tidying_;
  /// Subtrees that are out of the tree. A reader may still be in one, until every counter has been
  /// seen at 0.
  std::vector<Cell*> retired_;
  std::bitset<kCounters> seenIdle_;
};

}  // namespace cevian
