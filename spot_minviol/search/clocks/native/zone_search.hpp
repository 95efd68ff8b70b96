// The best plan in the zone graph, by Dijkstra: least in amount, then in cost.
//
// A finite plan is a path to the end. An infinite one is the best prefix from which a cycle exists. In the
// cycle all goals must be required, and only the clocks of responses still run, for which earlier is never
// worse.
//
// Dropping dominated labels can hide a cycle, so cycles are sought in *rounds*, each of which does every duty
// once: it collects each mark, answers each trigger and takes some time. A round starts from all the best
// ends of the last. If no end is left, there is no cycle. If an end is as good as an earlier one on its own
// path, the rounds between can be repeated forever.
#pragma once

#include "zone_graph.hpp"

namespace minviol {

struct TimedAnswer {
  bool complete = false;
  std::optional<Lasso> lasso;
  std::vector<Time> waits;  // for each of its edges: the milliseconds, if it is a wait
  std::vector<std::pair<u32, Time>> underpaid;
  // No plan loses less, and none that loses as much has a cheaper prefix. Empty if there is no plan.
  Row least_amount{0};
  double least_cost = 0;
  u64 work = 0;
};

class ZoneSearch : ZoneGraph {
 public:
  ZoneSearch(const Space& space, const Query& query, const Clockwork& clockwork,
             std::vector<Monitor> monitors, Metric metric, Order order, Watch& watch)
      : ZoneGraph(space, query, clockwork, std::move(monitors), metric, order, watch), space_(space) {
    list_duties();
  }

  // For a plan that beats these. Leaves true bounds in `answer` at all times.
  void run(const Row& amount_to_beat, double cost_to_beat, TimedAnswer& answer) {
    answer_ = &answer;
    to_beat_ = {amounts_.of(amount_to_beat), cost_to_beat};
    Front front(*this);
    start(front);
    u32 number = serve(front);
    for (; number != NONE; number = serve(front)) {
      if (is_done_with(number)) break;
      if (monitors_.facts(labels_[number].statuses).is_in_cycle) {
        entries_.push_back(number);
        if (entries_.size() >= batch_ && try_the_entries()) break;
        continue;
      }
      for_each_successor(number, [&](const Label& next, const Time* zone) { reach(front, next, zone); });
      if (!clockwork_.is_finite && labels_[number].node < clockwork_.states) offer_as_an_entry(front, number);
    }
    if (number == NONE && !try_the_entries()) {
      answer.least_amount = amount_to_beat;
      answer.least_cost = cost_to_beat;
    }
    answer.complete = true;
  }

 private:
  static constexpr u32 ENDED = NONE;  // as `seen`: a finite plan that has paid all it loses
  static constexpr size_t MOST_DUTIES_IN_ANY_ORDER = 8;  // more are done in a fixed order

  struct Duty {
    enum Kind { ANSWER, MARK, TIME } kind;
    size_t owner;  // a monitor, or a member of the joint
    u32 mark;
  };

  // The first is the anchor, at which rounds end. It had best be a rare one.
  void list_duties() {
    std::vector<Duty> seldom_due;
    for (size_t at = 0; at < monitors_.all().size(); ++at) {
      const Monitor& monitor = monitors_.all()[at];
      bool is_always_due = monitor.trigger.size() == 1 && monitor.trigger[0].first == 0;
      if (monitor.kind == Monitor::RESPONSE)
        (is_always_due ? duties_ : seldom_due).push_back({Duty::ANSWER, at, 0});
    }
    for (size_t at = 0; at < joint_.members.size(); ++at) {
      u32 marks = 0;
      for (u32 needs : joint_.members[at].automaton->needs) marks |= needs;
      for (u32 mark = 0; mark < 32; ++mark)
        if (marks >> mark & 1) duties_.push_back({Duty::MARK, at, mark});
    }
    duties_.insert(duties_.end(), seldom_due.begin(), seldom_due.end());
    duties_.push_back({Duty::TIME, 0, 0});
  }

  void start(Front& front) {
    Zone zone(monitors_.clocks());
    zone.elapse(clockwork_.start);
    Label label{};
    label.statuses = monitors_.intern(std::vector<Status>(monitors_.all().size(), WAITING), false);
    label.parent = label.edge = label.round_start = NONE;
    label.elapsed = clockwork_.start;
    for (size_t at = 0; at < graph_.initial.size(); ++at) {
      label.joint = joint_.start_within(space_.initial_horizons[at]);
      label.node = graph_.initial[at];
      reach(front, label, zone.matrix().data());
    }
  }

  bool may_win(const Label& label, const Time* zone) {
    u32 amount = amount_of(label);
    return amount != Amounts::NEVER && cheaper(amounts_, {amount, cost_of(label, zone)}, to_beat_);
  }

  void reach(Front& front, Label label, const Time* zone) {
    // At the end, the automata read one letter forever. Once that changes nothing, their verdicts are in.
    bool has_settled = label.parent != NONE && is_the_end(labels_[label.parent].node) &&
                       labels_[label.parent].joint == label.joint;
    if (has_settled) {
      u32 loss = joint_.loss(label.joint, joint_.move(label.move).marks);
      if (loss == Amounts::NEVER) return;
      label.seen = ENDED;
      label.amount = amounts_.add(label.amount, loss);
      label.joint = joint_.start;  // whose prices, none, are then not counted again
    }
    if (may_win(label, zone)) admit(front, label, zone);
  }

  // Whether this label, the best that is left, ends the search.
  bool is_done_with(u32 number) {
    const Label label = labels_[number];
    u32 amount = amount_of(label);
    if (!entries_.empty() && amount != amount_of(labels_[entries_[0]]) && try_the_entries()) return true;
    if (entries_.empty() && !is_greedy_) {
      if (amount != reported_amount_) answer_->least_amount = amounts_.words(amount);
      reported_amount_ = amount;
      answer_->least_cost = cost_of(label, zone_of(number));
    }
    if (label.seen == ENDED) {
      spell(number, NONE);
      return true;
    }
    return false;
  }

  void offer_as_an_entry(Front& front, u32 number) {
    Label entry = labels_[number];
    if (joint_.least_loss(entry.joint) != 0) return;
    monitors_.begin(entry.statuses, zone_of(number));
    monitors_.enter_the_cycle();
    const Outcome& outcome = monitors_.outcome(0);
    if (outcome.is_dead) return;
    entry.parent = number;
    entry.edge = NONE;
    entry.branch = 0;
    entry.statuses = monitors_.intern(outcome.statuses, true);
    entry.amount = amounts_.add(entry.amount, outcome.amount);
    if (may_win(entry, outcome.zone.matrix().data())) admit(front, entry, outcome.zone.matrix().data());
  }

  // A failed try searches all that its entries reach, so each has twice as many as the last.
  bool try_the_entries() {
    std::vector<u32> ends = std::exchange(entries_, {});
    if (ends.size() >= batch_) batch_ *= 2;
    // The way to the anchor has no duties. Without one, any place will do, such as the entry itself.
    bool is_on_the_way = duties_.size() > 1;
    while (!ends.empty()) {
      ends = round_from(ends, std::exchange(is_on_the_way, false));
      if (answer_->lasso) return true;
    }
    return false;
  }

  // Its best ends, unless it finds a cycle.
  std::vector<u32> round_from(const std::vector<u32>& starts, bool has_no_duties) {
    Front front(*this);
    Zone zone(monitors_.clocks());
    for (u32 number : starts) {
      Label label = labels_[number];
      label.parent = number;
      label.edge = NONE;
      label.seen = has_no_duties ? all_done() : 0;
      label.round_start = u32(labels_.size());
      label.is_dominated = false;
      zone.load(zone_of(number));
      enqueue(front, remember(label, zone.matrix().data()));
    }
    Front ends(*this);
    for (u32 number = serve(front); number != NONE && !answer_->lasso; number = serve(front)) {
      if (labels_[number].seen == ENDED) {
        close_if_repeated(number, has_no_duties);
        keep_as_an_end(ends, number);
        continue;
      }
      for_each_successor(number, [&](Label next, const Time* next_zone) {
        if (joint_.least_loss(next.joint) != 0) return;
        next.seen = after_duties(next);
        admit(front, next, next_zone);
        if (next.seen != all_done() || !does(duties_[0], next)) return;
        next.seen = ENDED;
        admit(front, next, next_zone);
      });
    }
    std::vector<u32> best;
    for (u32 number = serve(ends); number != NONE; number = serve(ends))
      best.push_back(labels_[number].parent);
    return best;
  }

  // The ends are compared by their clocks alone, or dear ones would pile up. Of equal ones the first stays.
  void keep_as_an_end(Front& ends, u32 number) {
    Label label = labels_[number];
    label.parent = number;
    label.round_start = number;
    label.steps = 0;
    Zone zone(monitors_.clocks());
    zone.load(zone_of(number));
    admit(ends, label, zone.matrix().data());
  }

  void close_if_repeated(u32 number, bool has_no_duties) {
    const Label end = labels_[number];
    const ClockBounds& bounds = monitors_.facts(end.statuses).bounds;
    u32 start = has_no_duties ? NONE : end.round_start;
    while (start != NONE) {
      watch_.spend(4);
      const Label& earlier = labels_[start];
      bool is_same_state = std::tie(earlier.joint, earlier.statuses, earlier.node) ==
                           std::tie(end.joint, end.statuses, end.node);
      if (is_same_state && Zone::simulates(zone_of(number), zone_of(start), bounds))
        return spell(number, start);
      start = labels_[earlier.parent].round_start;
    }
  }

  // Few duties are a set of bits. Many are a count of those that have been done in their order.
  u32 all_done() const {
    u32 count = u32(duties_.size());
    return count <= MOST_DUTIES_IN_ANY_ORDER ? (1u << count) - 1 : count;
  }

  u32 after_duties(const Label& next) {
    u32 seen = next.seen;
    if (duties_.size() > MOST_DUTIES_IN_ANY_ORDER) {
      while (seen < duties_.size() && does(duties_[(seen + 1) % duties_.size()], next)) ++seen;
      return seen;
    }
    watch_.spend(duties_.size());
    for (size_t at = 0; at < duties_.size(); ++at)
      if (!(seen >> at & 1) && does(duties_[at], next)) seen |= 1u << at;
    return seen;
  }

  // Whether the edge into a label does the duty.
  bool does(const Duty& duty, const Label& next) {
    const Label& from = labels_[next.parent];
    if (duty.kind == Duty::TIME) return duration_of(next.edge) > 0;
    if (duty.kind == Duty::ANSWER) {
      if (monitors_.facts(next.statuses).statuses[duty.owner] != RUNNING) return true;
      u32 letter = letter_at(from.node);
      u32 between =
          duration_of(next.edge) > 1 ? monitors_.letter_between(letter, letter_at(next.node)) : letter;
      return monitors_.goal_holds(duty.owner, letter) || monitors_.goal_holds(duty.owner, between);
    }
    const Joint::Member& member = joint_.members[duty.owner];
    u32 needs = member.automaton->needs[joint_.state(member, from.joint)];
    return !((needs & ~joint_.marks_of(member, joint_.move(next.move).marks)) >> duty.mark & 1);
  }

  // The plan that ends at a label. Its cycle, if it is infinite, begins at another.
  void spell(u32 last, u32 cycle_start) {
    watch_.lift_limit();
    std::vector<u32> trail;
    for (u32 number = last; number != NONE; number = labels_[number].parent) trail.push_back(number);
    std::reverse(trail.begin(), trail.end());
    Timetable timetable(monitors_.clocks());
    timetable.note({ZoneOperation::ELAPSE, 0, clockwork_.start}, 0);
    monitors_.is_logging = true;
    std::vector<ProductTransition> path;
    size_t loop = 0;
    for (size_t at = 1; at < trail.size(); ++at) {
      const Label& label = labels_[trail[at]];
      if (trail[at] == cycle_start) loop = path.size();
      if (label.edge == NONE && label.round_start != NONE) continue;
      if (label.edge == NONE) {
        monitors_.begin(labels_[label.parent].statuses, zone_of(label.parent));
        monitors_.enter_the_cycle();
      } else {
        follow(label.parent, label.edge);
      }
      for (const ZoneOperation& operation : monitors_.outcome(label.branch).log)
        timetable.note(operation, path.size());
      if (label.edge != NONE) path.push_back({labels_[label.parent].joint, label.edge, label.move});
    }
    answer_->lasso = joint_.spell(path, cycle_start == NONE ? path.size() - 1 : loop);
    timetable.solve(watch_);
    answer_->underpaid = timetable.underpaid();
    answer_->waits = timetable.extensions(path.size());
    for (Time& wait : answer_->waits) ++wait;
  }

  const Space& space_;
  TimedAnswer* answer_ = nullptr;
  Distance to_beat_{};
  u32 reported_amount_ = 0;
  std::vector<Duty> duties_;
  std::vector<u32> entries_;  // into the cycle, of equal amounts, that have yet to be tried
  size_t batch_ = 1;
};

}  // namespace minviol
