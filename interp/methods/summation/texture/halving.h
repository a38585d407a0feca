// Both integrals halve triangles again and again where points come close, and keep the halves for
// later points. Any thread grows these trees, and a half is the same whoever makes it.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

namespace cevian {

/// Holds what is made on first use, without a lock. If two threads race, the first one's stays.
template <class Made>
class OnFirstUse {
 public:
  ~OnFirstUse() { delete made_.load(); }

  /// `fill(made)` completes a new one.
  template <class Fill>
  const Made& get(const Fill& fill) const {
    const Made* known = made_.load(std::memory_order_acquire);
    return known != nullptr ? *known : make(fill);
  }

 private:
  template <class Fill>
  [[gnu::noinline]] const Made& make(const Fill& fill) const {
    auto made = std::make_unique<Made>();
    fill(*made);
    Made* earlier = nullptr;
    return made_.compare_exchange_strong(earlier, made.get()) ? *made.release() : *earlier;
  }

  mutable std::atomic<Made*> made_ = nullptr;
};

/// A tree of halves for each triangle. Past `MostNodes` they are all dropped, and grow again as
/// they are needed.
template <class Root, size_t MostNodes>
class Forest {
 public:
  struct Trees {
    explicit Trees(size_t triangles) : roots(triangles) {}

    std::vector<OnFirstUse<Root>> roots;
    std::atomic<size_t> nodes = 0;  ///< Whoever makes one counts it.
  };

  /// They stay valid for as long as the caller holds them.
  std::shared_ptr<Trees> trees(size_t triangles) const {
    const std::lock_guard lock(mutex_);
    if (!trees_ || trees_->nodes > MostNodes) trees_ = std::make_shared<Trees>(triangles);
    return trees_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::shared_ptr<Trees> trees_;
};

}  // namespace cevian
