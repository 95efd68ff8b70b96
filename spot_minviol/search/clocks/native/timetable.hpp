// The earliest times for one path of the zone graph, which say how long each wait lasts.
//
// The end of each wait is an unknown, and each test of a clock bounds the difference of two of them. The
// least solution of such a system is least in every unknown at once, and Bellman and Ford's method finds it.
#pragma once

#include "native/watch.hpp"
#include "zone.hpp"

namespace minviol {

struct ZoneOperation {
  enum Kind { ELAPSE, WAIT, RESET, AT_MOST, AT_LEAST, PAY } kind;
  u32 clock;  // or the spec that pays for arriving at `time`
  Time time;
};

class Timetable {
 public:
  explicit Timetable(u32 clocks) : last_reset_(clocks) {}

  void note(const ZoneOperation& operation, size_t step) {
    switch (operation.kind) {
      case ZoneOperation::ELAPSE:
        now_.offset += operation.time;
        break;
      case ZoneOperation::WAIT:
        waits_.push_back({step, now_});
        not_before({waits_.size(), 0}, now_, 0);
        now_ = {waits_.size(), 0};
        break;
      case ZoneOperation::RESET:
        last_reset_[operation.clock] = now_;
        break;
      case ZoneOperation::AT_MOST:
        not_before(last_reset_[operation.clock], now_, -operation.time);
        break;
      case ZoneOperation::AT_LEAST:
        not_before(now_, last_reset_[operation.clock], operation.time);
        break;
      case ZoneOperation::PAY:
        payments_.push_back({operation.clock, operation.time, now_});
    }
  }

  void solve(Watch& watch) {
    values_.assign(waits_.size() + 1, 0);
    for (bool changed = true; std::exchange(changed, false);) {
      watch.spend(constraints_.size());
      for (auto [later, earlier, gap] : constraints_) {
        if (values_[later] >= values_[earlier] + gap) continue;
        values_[later] = values_[earlier] + gap;
        changed = true;
      }
    }
  }

  // For each step, by how much it is longer than it must be.
  std::vector<Time> extensions(size_t steps) const {
    std::vector<Time> result(steps, 0);
    for (size_t wait = 0; wait < waits_.size(); ++wait) {
      auto [step, begin] = waits_[wait];
      result[step] = values_[wait + 1] - time_of(begin);
    }
    return result;
  }

  // The specs that arrive later than they have paid for, and when.
  std::vector<std::pair<u32, Time>> underpaid() const {
    std::vector<std::pair<u32, Time>> result;
    for (auto [spec, paid_for, arrival] : payments_)
      if (time_of(arrival) > paid_for) result.push_back({spec, time_of(arrival)});
    return result;
  }

 private:
  struct Moment {
    size_t unknown = 0;  // 0 is the start of the mission, and n the end of the nth wait
    Time offset = 0;
  };

  Time time_of(Moment moment) const { return values_[moment.unknown] + moment.offset; }

  void not_before(Moment later, Moment earlier, Time gap) {
    constraints_.push_back({later.unknown, earlier.unknown, earlier.offset + gap - later.offset});
  }

  Moment now_;
  std::vector<Moment> last_reset_;
  std::vector<std::pair<size_t, Moment>> waits_;  // the step, and when it could end at the earliest
  std::vector<std::tuple<size_t, size_t, Time>> constraints_;
  std::vector<std::tuple<u32, Time, Moment>> payments_;
  std::vector<Time> values_;  // of the unknowns
};

}  // namespace minviol
