// Counts work, and lets Python enforce its limits and see Ctrl-C every few milliseconds.
#pragma once

#include <functional>
#include <utility>

#include "basics.hpp"

namespace minviol {

struct OutOfWork {};

// Told how many bytes are about to be allocated. It stops the caller by throwing.
using Poll = std::function<void(size_t)>;

// A unit of work is about 10 ns. Budgets count work, not time, so results are repeatable.
class Watch {
 public:
  explicit Watch(Poll poll, u64 limit = UINT64_MAX) : poll_(std::move(poll)), limit_(limit) {}

  u64 work() const { return work_; }
  void lift_limit() { limit_ = UINT64_MAX; }

  void spend(u64 units) {
    work_ += units;
    if (work_ > limit_) throw OutOfWork();
    if (work_ < next_poll_) return;
    next_poll_ = work_ + INTERVAL;
    poll_(0);
  }

  void announce(size_t bytes) {
    if (bytes > (1 << 20)) poll_(bytes);
  }

 private:
  static constexpr u64 INTERVAL = 1 << 18;
  Poll poll_;
  u64 limit_, work_ = 0, next_poll_ = INTERVAL;
};

}  // namespace minviol
