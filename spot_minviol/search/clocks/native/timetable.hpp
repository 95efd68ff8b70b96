// The earliest times for one path of the zone graph, which say how long each wait lasts.
//
// The end of each wait is an unknown, and each test of a clock bounds the difference of two of them. The
// least solution of such a system is least in every unknown at once, and Bellman and Ford's method finds it.
#pragma once

#include "native/watch.hpp"
#include "zone.hpp"

namespace minviol {

struct ZoneOperation {
  enum Kind { ELAPSE, WAIT, RESET, AT_MOST, AT_LEAST } kind;
  u32 clock;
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
    }
  }

  // For each step, by how much it is longer than it must be.
  std::vector<Time> extensions(size_t steps, Watch& watch) const {
    std::vector<Time> value(waits_.size() + 1, 0);
    for (bool changed = true; std::exchange(changed, false);) {
      watch.spend(constraints_.size());
      for (auto [later, earlier, gap] : constraints_) {
        if (value[later] >= value[earlier] + gap) continue;
        value[later] = value[earlier] + gap;
        changed = true;
      }
    }
    std::vector<Time> result(steps, 0);
    for (size_t wait = 0; wait < waits_.size(); ++wait) {
      auto [step, begin] = waits_[wait];
      result[step] = value[wait + 1] - (value[begin.unknown] + begin.offset);
    }
    return result;
  }

 private:
  struct Moment {
    size_t unknown = 0;  // 0 is the start of the mission, and n the end of the nth wait
    Time offset = 0;
  };

  void not_before(Moment later, Moment earlier, Time gap) {
    constraints_.push_back({later.unknown, earlier.unknown, earlier.offset + gap - later.offset});
  }

  Moment now_;
  std::vector<Moment> last_reset_;
  std::vector<std::pair<size_t, Moment>> waits_;  // the step, and when it could end at the earliest
  std::vector<std::tuple<size_t, size_t, Time>> constraints_;
};

}  // namespace minviol
