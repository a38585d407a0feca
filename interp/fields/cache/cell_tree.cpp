#include "interp/fields/cache/cell_tree.h"

#include <algorithm>

namespace cevian {
namespace {

// These affect only the speed.

/// Tidying starts at the first share of the budget, which leaves room until it ends, and keeps the
/// second.
constexpr double kCrowdedShare = 0.9, kKeptShare = 0.7;
/// The tree's time advances so often while one budget of cells is added.
constexpr size_t kTicksInBudget = 64;

size_t bytesOf(const Cell& cell) {
  // A cell has up to eight blocks on the heap, each with a header and some rounding.
  constexpr size_t kOverhead = 128;
  return sizeof cell + kOverhead + cell.polynomial.bytes() +
         sizeof cell.otherRanges[0] * cell.otherRanges.capacity() +
         (cell.ownField ? cell.ownField->bytes() : 0);
}

size_t numberOfThread() {
  static std::atomic<size_t> next = 0;
  thread_local const size_t number = next++;
  return number;
}

}  // namespace

CellTree::~CellTree() {
  destroy(root_);
  for (Cell* cell : retired_) destroy(cell);
}

void CellTree::destroy(Cell* cell) {
  if (cell == nullptr) return;
  for (const std::atomic<Cell*>& child : cell->children) destroy(child);
  bytes_ -= bytesOf(*cell);
  delete cell;
}

CellTree::Reader::Reader(CellTree& tree)
    : tree_(tree),
      count_(tree.counters_[numberOfThread() % kCounters].readers),
      time_(tree.time_.load(std::memory_order_relaxed)) {
  // A reader that finds a link before it is cut has counted itself before that, as both are in the
  // one order of sequentially consistent operations.
  if (tree_.isCrowded_.load(std::memory_order_relaxed)) tree_.tidy();
  ++count_;
}

CellTree::Reader::~Reader() {
  for (const std::unique_ptr<Cell>& cell : unkept_) {
    for (const std::atomic<Cell*>& child : cell->children) tree_.destroy(child);
  }
  --count_;
}

const Cell& CellTree::Reader::grow(std::atomic<Cell*>& link, const Cell* parent, int octant) {
  std::unique_ptr<Cell> cell = tree_.fill_(parent, octant);
  cell->lastUse = time_;
  const size_t size = bytesOf(*cell);
  size_t before = tree_.bytes_;
  bool fits = false;
  do {
    fits = before + size <= tree_.budget_;
  } while (fits && !tree_.bytes_.compare_exchange_weak(before, before + size));
  if (double(before + size) > kCrowdedShare * double(tree_.budget_)) tree_.isCrowded_ = true;
  if (!fits) return *unkept_.emplace_back(std::move(cell));

  Cell* earlier = nullptr;
  if (!link.compare_exchange_strong(earlier, cell.get())) {
    // Another thread has made the same cell meanwhile.
    tree_.bytes_ -= size;
    return *earlier;
  }
  tree_.time_ = uint32_t((tree_.bytesEver_ += size) / (tree_.budget_ / kTicksInBudget + 1));
  return *cell.release();
}

void CellTree::tidy() {
  const std::unique_lock lock(tidying_, std::try_to_lock);
  if (!lock) return;
  if (retired_.empty()) {
    retireOldest();
    seenIdle_.reset();
  }
  for (size_t i = 0; i < kCounters; ++i) seenIdle_[i] = seenIdle_[i] || counters_[i].readers == 0;
  if (!retired_.empty() && !seenIdle_.all()) return;
  for (Cell* cell : retired_) destroy(cell);
  retired_.clear();
  isCrowded_ = false;
}

void CellTree::retireOldest() {
  struct Entry {
    std::atomic<Cell*>* link;
    uint32_t age;
    size_t bytes;
  };
  // Breadth first, and no cell counts as younger than its parent, so parents stay ahead of their
  // children in the sorted list.
  std::vector<Entry> entries;
  const uint32_t now = time_ + 1;
  const auto list = [&](std::atomic<Cell*>& link, uint32_t leastAge) {
    if (const Cell* cell = link) {
      const auto age = uint32_t(std::max(0, int32_t(now - cell->lastUse)));
      entries.push_back({&link, std::max(leastAge, age), bytesOf(*cell)});
    }
  };
  list(root_, 0);
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
  for (size_t i = 0; i < entries.size(); ++i) {
    for (std::atomic<Cell*>& link : entries[i].link->load()->children) list(link, entries[i].age);
  }
  std::ranges::stable_sort(entries, {}, &Entry::age);
  retired_.reserve(entries.size());
  size_t total = 0;
  for (const Entry& entry : entries) {
    total += entry.bytes;
    if (double(total) > kKeptShare * double(budget_))
      retired_.push_back(entry.link->exchange(nullptr));
  }
}

}  // namespace cevian
