// A timed automaton for each pattern of logic/patterns.py, all run together on one zone.
//
// They read *stretches*: a step, or the time along an edge, in which the letter stays the same. Each tests
// the clocks where a stretch begins and where it ends. If a test can go both ways, the zone is split.
#pragma once

#include <deque>

#include "product/native/values.hpp"
#include "timetable.hpp"
#include "worlds/native/programs.hpp"

namespace minviol {

constexpr u32 MISSION_CLOCK = 1;  // it is never reset

struct Monitor {
  enum Kind : u32 { VISIT, THROUGHOUT, STAY, RESPONSE, SETTLE } kind;
  Program goal, trigger;
  Time low, high;
  bool is_weak;                 // a visit that is excused if a finite plan ends before its window does
  u32 spec;                     // the monitors of a spec are lost together, and paid for once
  Row price;                    // empty if the spec is required
  Row late_price;               // for each millisecond. If there is one, the price is for never coming at all
  std::vector<Time> late_cuts;  // rising times, after each of which an arrival is paid for apart
};

enum Status : uint8_t {
  CLOSED,   // kept or lost for good
  WAITING,  // for the goal, for the window to pass, or for a trigger
  RUNNING,  // staying at the goal, or on the way to answer a trigger
  AT_RISK,  // only within a stretch: its end decides
};

// One way in which an edge can go.
struct Outcome {
  std::vector<Status> statuses;
  Zone zone;
  u32 amount = 0;  // that it has lost
  bool is_dead = false;
  bool has_changed = false;  // its statuses
  std::vector<ZoneOperation> log;
};

class Monitors {
 public:
  // What depends only on the statuses.
  struct Facts {
    std::vector<Status> statuses;
    bool is_in_cycle;
    ClockBounds bounds;
    std::vector<Time> expiry;  // no monitor is decided by time alone until its clock passes this
    bool may_need_a_wait;      // later may be better than earlier
    u32 goals_left;
  };

  bool is_logging = false;

  Monitors(std::vector<Monitor> monitors, u32 props, size_t words, Amounts& amounts, Watch& watch)
      : monitors_(std::move(monitors)),
        props_(props),
        amounts_(amounts),
        watch_(watch),
        letters_(words, watch),
        rows_(monitors_.size() / 32 + 1, watch),
        between_(watch),
        stirs_(watch) {
    for (const Monitor& monitor : monitors_) {
      bool has_own_clock = monitor.kind == Monitor::STAY || monitor.kind == Monitor::RESPONSE;
      clock_of_.push_back(has_own_clock ? clocks_++ : MISSION_CLOCK);
      price_of_.push_back(amounts.of(monitor.price));
      late_price_of_.push_back(amounts.of(monitor.late_price));
    }
  }

  u32 clocks() const { return clocks_; }
  const std::vector<Monitor>& all() const { return monitors_; }
  const Facts& facts(u32 statuses) const { return facts_[statuses]; }
  bool goal_holds(size_t monitor, u32 letter) const { return truth_[letter][monitor].goal; }

  u32 letter_of(const Row& true_props) {
    u32 letter = letters_.intern(true_props);
    if (letter < truth_.size()) return letter;
    watch_.spend(props_ + 10 * monitors_.size());
    machine_.slots.clear();
    for (u32 prop = 0; prop < props_; ++prop) machine_.slots.push_back(has_bit(true_props.data(), prop));
    std::vector<Truth>& truth = truth_.emplace_back();
    for (const Monitor& monitor : monitors_)
      truth.push_back({machine_.run(monitor.goal) != 0, machine_.run(monitor.trigger) != 0});
    return letter;
  }

  // Along an edge, what holds at both its ends holds.
  u32 letter_between(u32 first, u32 second) {
    if (first == second) return first;
    return between_.remember(pair_key(first, second), [&] {
      Row both(letters_.width());
      for (size_t word = 0; word < both.size(); ++word)
        both[word] = letters_[first][word] & letters_[second][word];
      return letter_of(both);
    });
  }

  u32 intern(const std::vector<Status>& statuses, bool is_in_cycle) {
    Row row(rows_.width(), 0);
    for (size_t at = 0; at < statuses.size(); ++at) row[at / 32] |= u64(statuses[at]) << at % 32 * 2;
    row.back() |= u64(is_in_cycle) << 63;
    watch_.spend(4 + statuses.size());
    u32 number = rows_.intern(row);
    if (number == facts_.size()) facts_.push_back(facts_of(statuses, is_in_cycle));
    return number;
  }

  // Following one edge: begin, then stretches and ticks, and then the outcomes.

  void begin(u32 statuses, const Time* zone) {
    origin_ = statuses;
    count_ = 1;
    if (outcomes_.empty()) outcomes_.push_back({{}, Zone(clocks_), 0, false, false, {}});
    Outcome& first = outcomes_[0];
    first.statuses = facts_[statuses].statuses;
    first.zone.load(zone);
    first.amount = 0;
    first.is_dead = false;
    first.has_changed = false;
    first.log.clear();
  }

  // It lasts `length` from its first millisecond to its last, or longer still if it `is_open`.
  void stretch(u32 letter, Time length, bool is_open) {
    bool is_stirred = count_ > 1 || outcomes_[0].has_changed || stirs(letter);
    if (is_stirred)
      for_each_monitor([&](size_t outcome, size_t monitor) { enter(outcome, monitor, letter); });
    tick(length);
    for (size_t at = 0; at < count_ && is_open; ++at) apply(at, {ZoneOperation::WAIT, 0, 0});
    if (is_stirred) for_each_monitor([&](size_t outcome, size_t monitor) { leave(outcome, monitor); });
  }

  void tick(Time time) {
    for (size_t at = 0; at < count_ && time; ++at) apply(at, {ZoneOperation::ELAPSE, 0, time});
  }

  // Decides the monitors whose time is up. Until then a zone may keep values that are too late, since each
  // goal tests its deadline itself.
  void expire() {
    bool is_due = count_ > 1 || outcomes_[0].has_changed;
    for (u32 clock = 1; clock < clocks_; ++clock)
      is_due |= outcomes_[0].zone.least(clock) > facts_[origin_].expiry[clock];
    if (is_due) for_each_monitor([&](size_t outcome, size_t monitor) { expire(outcome, monitor); });
  }

  // A finite plan ends here.
  void finish() {
    for_each_monitor([&](size_t outcome, size_t monitor) {
      const Monitor& own = monitors_[monitor];
      Status status = outcomes_[outcome].statuses[monitor];
      bool is_excused = own.is_weak && outcomes_[outcome].zone.most(MISSION_CLOCK) < own.high;
      bool is_unmet =
          own.kind == Monitor::RESPONSE ? status == RUNNING : is_one_off(own) && status == WAITING;
      if (is_unmet && !is_excused) lose(outcome, monitor);
    });
    for_each_monitor([&](size_t outcome, size_t monitor) { set(outcome, monitor, CLOSED); });
  }

  // The cycle begins here. What has to happen once is now too late, and each clock takes its least value.
  void enter_the_cycle() {
    for_each_monitor([&](size_t outcome, size_t monitor) {
      Status status = outcomes_[outcome].statuses[monitor];
      if (is_one_off(monitors_[monitor]) && status == WAITING) lose(outcome, monitor);
      if (monitors_[monitor].kind != Monitor::RESPONSE || status != RUNNING) return;
      u32 clock = clock_of_[monitor];
      apply(outcome, {ZoneOperation::AT_MOST, clock, outcomes_[outcome].zone.least(clock)});
    });
  }

  size_t outcomes() const { return count_; }
  const Outcome& outcome(size_t at) const { return outcomes_[at]; }

 private:
  struct Truth {
    bool goal, trigger;
  };

  static bool is_one_off(const Monitor& monitor) {
    return monitor.kind != Monitor::THROUGHOUT && monitor.kind != Monitor::RESPONSE;
  }

  Facts facts_of(const std::vector<Status>& statuses, bool is_in_cycle) const {
    std::vector<Time> none(clocks_, -FOREVER);
    none[0] = 0;
    Facts facts{statuses, is_in_cycle, {none, none}, std::vector<Time>(clocks_, FOREVER), false, 0};
    for (size_t at = 0; at < monitors_.size(); ++at) {
      const Monitor& monitor = monitors_[at];
      if (statuses[at] == CLOSED || (is_in_cycle && monitor.kind != Monitor::RESPONSE)) continue;
      u32 clock = clock_of_[at];
      bool is_timing = clock == MISSION_CLOCK || statuses[at] == RUNNING;
      bool may_be_late = !monitor.late_price.empty();
      Time lower = -FOREVER;
      Time upper = -FOREVER;
      if (monitor.kind == Monitor::THROUGHOUT || monitor.kind == Monitor::STAY) {
        if (monitor.high < FOREVER) lower = monitor.high + 1;  // it is over
        if (monitor.low > 0) upper = monitor.low - 1;          // it has not begun
      } else {
        if (monitor.low > 0) lower = monitor.low;
        if (monitor.high < FOREVER) upper = may_be_late ? FOREVER : monitor.high;
      }
      facts.may_need_a_wait |= lower > 0;
      facts.goals_left += is_one_off(monitor) && statuses[at] == WAITING;
      if (!is_timing) continue;
      facts.bounds.lower[clock] = std::max(facts.bounds.lower[clock], lower);
      facts.bounds.upper[clock] = std::max(facts.bounds.upper[clock], upper);
      if (!may_be_late) facts.expiry[clock] = std::min(facts.expiry[clock], monitor.high);
    }
    return facts;
  }

  bool is_stirred_by(size_t monitor, Status status, Truth truth) const {
    switch (monitors_[monitor].kind) {
      case Monitor::VISIT:
        return truth.goal;
      case Monitor::THROUGHOUT:
        return !truth.goal;
      case Monitor::RESPONSE:
        return status == RUNNING ? truth.goal : truth.trigger && !truth.goal;
      default:
        return status == RUNNING ? !truth.goal : truth.trigger && truth.goal;
    }
  }

  // Whether the letter means anything to some monitor, as they were when the edge began.
  bool stirs(u32 letter) {
    return stirs_.remember(pair_key(origin_, letter), [&] {
      const std::vector<Status>& statuses = facts_[origin_].statuses;
      watch_.spend(statuses.size());
      for (size_t at = 0; at < statuses.size(); ++at)
        if (statuses[at] != CLOSED && is_stirred_by(at, statuses[at], truth_[letter][at])) return true;
      return false;
    });
  }

  // An outcome that a monitor splits off has been seen to by that monitor.
  template <class Visit>
  void for_each_monitor(Visit visit) {
    for (size_t monitor = 0; monitor < monitors_.size(); ++monitor) {
      watch_.spend(count_);
      for (size_t at = 0, before = count_; at < before; ++at)
        if (!outcomes_[at].is_dead && outcomes_[at].statuses[monitor] != CLOSED) visit(at, monitor);
    }
  }

  void enter(size_t outcome, size_t monitor, u32 letter) {
    const Monitor& own = monitors_[monitor];
    Status status = outcomes_[outcome].statuses[monitor];
    if (!is_stirred_by(monitor, status, truth_[letter][monitor])) return;
    // In the cycle, what has not been seen through must go on holding forever.
    if (facts_[origin_].is_in_cycle && own.kind != Monitor::RESPONSE) return lose(outcome, monitor);
    u32 clock = clock_of_[monitor];
    if (clock != MISSION_CLOCK && status == WAITING) {
      apply(outcome, {ZoneOperation::RESET, clock, 0});
      return set(outcome, monitor, RUNNING);
    }
    if (own.kind == Monitor::SETTLE && status == RUNNING) return set(outcome, monitor, WAITING);
    auto [in_time, after] = split(outcome, clock, own.high);
    if (in_time != NONE) set(in_time, monitor, status_in_time(own));
    if (after == NONE) return;
    if (own.kind == Monitor::THROUGHOUT || own.kind == Monitor::STAY)
      set(after, monitor, CLOSED);
    else if (late_price_of_[monitor] != Amounts::NEVER)
      arrive_late(after, monitor);
    else
      lose(after, monitor);
  }

  static Status status_in_time(const Monitor& monitor) {
    switch (monitor.kind) {
      case Monitor::SETTLE:
        return RUNNING;
      case Monitor::STAY:      // cut short, so it may try again
      case Monitor::RESPONSE:  // answered
        return WAITING;
      default:
        return AT_RISK;
    }
  }

  // The stretch began before the window's end. It overlaps the window unless it ends before that opens.
  void leave(size_t outcome, size_t monitor) {
    if (outcomes_[outcome].statuses[monitor] != AT_RISK) return;
    auto [too_early, overlapping] = split(outcome, MISSION_CLOCK, monitors_[monitor].low - 1);
    if (too_early != NONE) set(too_early, monitor, WAITING);
    if (overlapping == NONE) return;
    if (monitors_[monitor].kind == Monitor::VISIT)
      set(overlapping, monitor, CLOSED);
    else
      lose(overlapping, monitor);
  }

  void expire(size_t outcome, size_t monitor) {
    const Monitor& own = monitors_[monitor];
    Status status = outcomes_[outcome].statuses[monitor];
    u32 clock = clock_of_[monitor];
    if (facts_[origin_].is_in_cycle && own.kind != Monitor::RESPONSE) return;
    if (outcomes_[outcome].zone.least(clock) <= own.high || !own.late_price.empty()) return;
    if (own.kind == Monitor::THROUGHOUT || (own.kind == Monitor::STAY && status == RUNNING))
      set(outcome, monitor, CLOSED);
    else if (own.kind != Monitor::STAY && status == (own.kind == Monitor::RESPONSE ? RUNNING : WAITING))
      lose(outcome, monitor);
  }

  // The parts of an outcome in which the clock is at most the bound, and above it. NONE for an empty one.
  std::pair<u32, u32> split(size_t outcome, u32 clock, Time bound) {
    if (outcomes_[outcome].zone.most(clock) <= bound) return {u32(outcome), NONE};
    if (outcomes_[outcome].zone.least(clock) > bound) return {NONE, u32(outcome)};
    watch_.spend(monitors_.size() + 2 * clocks_ * clocks_);
    if (count_ == outcomes_.size()) outcomes_.emplace_back();
    outcomes_[count_] = outcomes_[outcome];
    apply(outcome, {ZoneOperation::AT_MOST, clock, bound});
    apply(count_, {ZoneOperation::AT_LEAST, clock, bound + 1});
    return {u32(outcome), u32(count_++)};
  }

  void apply(size_t outcome, ZoneOperation operation) {
    Zone& zone = outcomes_[outcome].zone;
    if (is_logging) outcomes_[outcome].log.push_back(operation);
    switch (operation.kind) {
      case ZoneOperation::ELAPSE:
        return zone.elapse(operation.time);
      case ZoneOperation::WAIT:
        return zone.elapse_any();
      case ZoneOperation::RESET:
        return zone.reset(operation.clock);
      case ZoneOperation::AT_MOST:
        return zone.keep_at_most(operation.clock, operation.time);
      case ZoneOperation::AT_LEAST:
        return zone.keep_at_least(operation.clock, operation.time);
      case ZoneOperation::PAY:
        return;
    }
  }

  void set(size_t outcome, size_t monitor, Status status) {
    outcomes_[outcome].statuses[monitor] = status;
    outcomes_[outcome].has_changed = true;
  }

  void lose(size_t outcome, size_t monitor) {
    Outcome& own = outcomes_[outcome];
    own.amount = amounts_.add(own.amount, price_of_[monitor]);
    own.is_dead = own.amount == Amounts::NEVER;
    for (size_t other = 0; other < monitors_.size() && !own.is_dead; ++other)
      if (monitors_[other].spec == monitors_[monitor].spec) set(outcome, other, CLOSED);
  }

  void arrive_late(size_t outcome, size_t monitor) {
    for (Time cut : monitors_[monitor].late_cuts) {
      auto [earlier, later] = split(outcome, MISSION_CLOCK, cut);
      if (earlier != NONE) pay_for_lateness(earlier, monitor);
      if (later == NONE) return;
      outcome = later;
    }
    pay_for_lateness(outcome, monitor);
  }

  // For the earliest arrival in the zone. If what follows needs a later one, this is only a lower bound,
  // and the caller cuts the zone there and searches again.
  void pay_for_lateness(size_t outcome, size_t monitor) {
    Outcome& own = outcomes_[outcome];
    apply(outcome, {ZoneOperation::PAY, monitors_[monitor].spec, own.zone.least(MISSION_CLOCK)});
    u32 price = late_price_of_[monitor];
    for (Time late = own.zone.least(MISSION_CLOCK) - monitors_[monitor].high; late; late /= 2) {
      if (late % 2) own.amount = amounts_.add(own.amount, price);
      price = amounts_.add(price, price);
    }
    set(outcome, monitor, CLOSED);
  }

  std::vector<Monitor> monitors_;
  u32 props_;
  Amounts& amounts_;
  Watch& watch_;
  u32 clocks_ = MISSION_CLOCK + 1;
  std::vector<u32> clock_of_, price_of_, late_price_of_;
  Machine machine_;
  Pool letters_, rows_;
  std::vector<std::vector<Truth>> truth_;  // letter, monitor
  std::deque<Facts> facts_;                // of each row of statuses
  IntMap<u32> between_;
  IntMap<bool> stirs_;

  // The edge that is being followed. Outcomes beyond the count are kept only for their memory.
  u32 origin_ = 0;
  std::vector<Outcome> outcomes_;
  size_t count_ = 0;
};

}  // namespace minviol
