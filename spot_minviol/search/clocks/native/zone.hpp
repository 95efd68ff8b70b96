// A zone: the values that some clocks may have together, as a difference bound matrix (Dill, 1989).
// Clock 0 is always 0. All values are whole and all bounds closed, so the zone's least values are in it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "native/basics.hpp"

namespace minviol {

using Time = int64_t;
constexpr Time FOREVER = Time(1) << 60;

// The greatest constants with which each clock may still be compared, from below and from above.
// -FOREVER says that it will not be.
struct ClockBounds {
  std::vector<Time> lower, upper;
};

class Zone {
 public:
  explicit Zone(u32 clocks = 1) : size_(clocks), bounds_(size_t(clocks) * clocks, 0) {}

  const std::vector<Time>& matrix() const { return bounds_; }
  void load(const Time* matrix) { std::copy(matrix, matrix + bounds_.size(), bounds_.begin()); }

  Time least(u32 clock) const { return -at(0, clock); }
  Time most(u32 clock) const { return at(clock, 0); }

  void elapse(Time time) {
    for (u32 clock = 1; clock < size_; ++clock) {
      at(0, clock) -= time;
      if (at(clock, 0) < FOREVER) at(clock, 0) += time;
    }
  }

  void elapse_any() {
    for (u32 clock = 1; clock < size_; ++clock) at(clock, 0) = FOREVER;
  }

  void reset(u32 clock) {
    for (u32 other = 0; other < size_; ++other) {
      at(clock, other) = at(0, other);
      at(other, clock) = at(other, 0);
    }
    at(clock, clock) = 0;
  }

  // The caller has seen to it that some value is left.
  void keep_at_most(u32 clock, Time bound) { constrain(clock, 0, bound); }
  void keep_at_least(u32 clock, Time bound) { constrain(0, clock, -bound); }

  // Whether each value of `other` is simulated by one of `own`: whatever can follow the one can follow the
  // other (Herbreteau, Srivathsan and Walukiewicz, LICS 2012). Where a clock only has deadlines, that means
  // that earlier is never worse.
  static bool simulates(const Time* own, const Time* other, const ClockBounds& bounds) {
    const size_t size = bounds.lower.size();
    for (size_t x = 0; x < size; ++x) {
      if (other[x] < -bounds.upper[x]) continue;  // too late for every deadline anyway
      for (size_t y = 0; y < size; ++y) {
        Time bound = own[y * size + x];
        if (bound < other[y * size + x] && bound - bounds.lower[y] <= other[x]) return false;
      }
    }
    return true;
  }

 private:
  Time& at(u32 x, u32 y) { return bounds_[x * size_ + y]; }  // bounds x - y
  Time at(u32 x, u32 y) const { return bounds_[x * size_ + y]; }

  void constrain(u32 x, u32 y, Time bound) {
    if (bound >= at(x, y)) return;
    for (u32 a = 0; a < size_; ++a)
      for (u32 b = 0; b < size_; ++b)
        if (at(a, x) < FOREVER && at(y, b) < FOREVER)
          at(a, b) = std::min(at(a, b), at(a, x) + bound + at(y, b));
  }

  u32 size_;
  std::vector<Time> bounds_;
};

}  // namespace minviol
