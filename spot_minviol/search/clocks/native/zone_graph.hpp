// The zone graph: the product of the system, the untimed automata and the monitors, with a zone at each
// label. Time is no part of a state. Labels at one state are compared, and one that another dominates is
// dropped.
#pragma once

#include <queue>

#include "monitors.hpp"
#include "search/route/native/frontier.hpp"

namespace minviol {

// What the graph of a Space does not know of its system.
struct Clockwork {
  static constexpr u32 WAIT = NONE;
  Span<u32> durations;          // of the system's edges. Empty if the clocks count steps
  Span<u32> state_labels;       // of the nodes, but for the last of a finite plan's graph
  std::vector<Row> true_props;  // of each label, as far as the monitors read them
  u32 props;
  u32 states;  // of the system. The nodes after them spell the past
  Time start;
  bool is_finite;
  double wait_cost;  // of a millisecond, at least
};

// In which labels are served. Only the first gives the best plan, and bounds on the way.
enum class Order : u32 {
  CHEAPEST,
  GREEDY,  // the nearest to keeping every spec
  LATEST,  // of those, the nearest to a window that has yet to open
};

class ZoneGraph {
 public:
  struct Label {
    u32 joint, statuses, node;
    u32 seen;                        // in the cycle: which of its duties this round has done
    u32 parent, edge, move, branch;  // by which it was reached. No edge leads into the cycle, or into a round
    u32 amount;                      // lost by the monitors, and in penalties
    u32 steps;
    u32 round_start;  // a label
    u32 rival;        // the next label at the same state
    double travel;    // with each wait at its shortest
    Time elapsed;     // likewise
    bool is_dominated;
  };

  // Labels that are compared with each other, and served best first.
  class Front {
   public:
    explicit Front(ZoneGraph& graph)
        : first_(NONE, graph.watch_), tags_(2, graph.watch_), queue_(Later{&graph.amounts_}) {}

   private:
    friend ZoneGraph;
    struct Entry {
      double cost;
      u32 amount, steps, label;
    };
    struct Later {
      const Amounts* amounts;
      bool operator()(const Entry& a, const Entry& b) const {
        if (a.amount != b.amount) return amounts->less(b.amount, a.amount);
        return std::tie(a.cost, a.steps, a.label) > std::tie(b.cost, b.steps, b.label);
      }
    };
    StateTable<u32> first_;
    Pool tags_;
    Row last_key_;  // neighbouring labels mostly have the same tag
    u32 last_tag_ = 0;
    std::priority_queue<Entry, std::vector<Entry>, Later> queue_;
  };

  ZoneGraph(const Space& space, const Query& query, const Clockwork& clockwork, std::vector<Monitor> monitors,
            Metric metric, Order order, Watch& watch)
      : graph_(space.graph),
        clockwork_(clockwork),
        watch_(watch),
        joint_(space, query, watch),
        amounts_(joint_.amounts),
        monitors_(std::move(monitors), clockwork.props, words_for(clockwork.props), amounts_, watch),
        metric_(metric),
        order_(order),
        is_greedy_(order != Order::CHEAPEST),
        wait_cost_(metric.count_steps ? 0 : clockwork.wait_cost),
        zone_size_(size_t(monitors_.clocks()) * monitors_.clocks()),
        letters_(clockwork.true_props.size(), NONE) {}

 protected:
  const Time* zone_of(u32 label) const { return zones_.begin() + label * zone_size_; }
  bool is_the_end(u32 node) const { return clockwork_.is_finite && node + 1 == graph_.nodes(); }
  u32 amount_of(const Label& label) { return amounts_.add(label.amount, joint_.lost(label.joint)); }

  // With the waits that it needs so far.
  double cost_of(const Label& label, const Time* zone) const {
    if (label.round_start != NONE) return label.travel - labels_[label.round_start].travel;
    return label.travel + wait_cost_ * double(-zone[MISSION_CLOCK] - label.elapsed);
  }

  u32 letter_at(u32 node) {
    u32 label = clockwork_.state_labels[node];
    if (letters_[label] == NONE) letters_[label] = monitors_.letter_of(clockwork_.true_props[label]);
    return letters_[label];
  }

  Time duration_of(u32 edge) const {
    if (!clockwork_.durations.size) return 1;
    u32 duration = clockwork_.durations[graph_.origin[edge]];
    return duration == Clockwork::WAIT ? 1 : duration;
  }

  u32 remember(const Label& label, const Time* zone) {
    if (labels_.size() % (1 << 18) == 0) watch_.announce((sizeof(Label) + 8 * zone_size_) << 18);
    if (labels_.size() >= NONE - 1) throw std::bad_alloc();
    for (size_t at = 0; at < zone_size_; ++at) zones_.push_back(zone[at]);
    labels_.push_back(label);
    return u32(labels_.size() - 1);
  }

  // Returns its number, or NONE if it is dominated. `zone` must not be one of those remembered.
  u32 admit(Front& front, Label label, const Time* zone) {
    if (front.last_key_.empty() || front.last_key_[0] != pair_key(label.joint, label.statuses) ||
        front.last_key_[1] != label.seen) {
      front.last_key_ = {pair_key(label.joint, label.statuses), label.seen};
      front.last_tag_ = front.tags_.intern(front.last_key_);
    }
    u32* link = &front.first_[front.first_.slot(front.last_tag_, label.node)];
    watch_.spend(4);
    for (u32 rival = *link; rival != NONE; rival = labels_[rival].rival)
      if (dominates(labels_[rival], zone_of(rival), label, zone)) return NONE;
    label.rival = NONE;
    label.is_dominated = false;
    u32 number = remember(label, zone);
    while (*link != NONE) {
      Label& rival = labels_[*link];
      rival.is_dominated = dominates(label, zone, rival, zone_of(*link));
      if (rival.is_dominated)
        *link = rival.rival;
      else
        link = &rival.rival;
    }
    *link = number;
    enqueue(front, number);
    return number;
  }

  void enqueue(Front& front, u32 number) {
    const Label& label = labels_[number];
    double cost =
        is_greedy_ && label.round_start == NONE ? left_to_do(label) : cost_of(label, zone_of(number));
    if (order_ == Order::LATEST && label.round_start == NONE) cost += earliness(label, zone_of(number));
    front.queue_.push({cost, amount_of(label), label.steps, number});
    watch_.spend(12 + zone_size_);
  }

  u32 serve(Front& front) {
    while (!front.queue_.empty()) {
      u32 number = front.queue_.top().label;
      front.queue_.pop();
      if (!labels_[number].is_dominated) return number;
    }
    return NONE;
  }

  // Calls visit(label, zone) for each successor.
  template <class Visit>
  void for_each_successor(u32 number, Visit visit) {
    const Label from = labels_[number];
    u32 followed = NONE;
    for_each_move(graph_, joint_, from.joint, from.node, watch_, [&](u32 edge, u32 index, JointMove move) {
      if (std::exchange(followed, edge) != edge) follow(number, edge);
      Label next = from;
      next.joint = move.joint;
      next.node = graph_.target[edge];
      next.parent = number;
      next.edge = edge;
      next.move = index;
      if (!is_the_end(next.node)) {
        next.steps += 1;
        next.travel += metric_.of(graph_, edge);
        next.elapsed += duration_of(edge);
      }
      bool is_in_cycle = monitors_.facts(from.statuses).is_in_cycle;
      for (next.branch = 0; next.branch < monitors_.outcomes(); ++next.branch) {
        const Outcome& outcome = monitors_.outcome(next.branch);
        if (outcome.is_dead) continue;
        next.statuses = outcome.has_changed ? monitors_.intern(outcome.statuses, is_in_cycle) : from.statuses;
        next.amount = amounts_.add(from.amount, amounts_.add(outcome.amount, move.prefix_penalty));
        visit(next, outcome.zone.matrix().data());
      }
    });
  }

  // Leaves the outcomes of an edge in the monitors: the step at its source, and the time along it.
  void follow(u32 number, u32 edge) {
    const Label& from = labels_[number];
    monitors_.begin(from.statuses, zone_of(number));
    watch_.spend(3 + zone_size_ / 2);
    if (is_the_end(from.node)) return;
    u32 letter = letter_at(from.node);
    if (is_the_end(graph_.target[edge])) {
      monitors_.stretch(letter, 0, false);
      return monitors_.finish();
    }
    Time duration = duration_of(edge);
    u32 between = duration > 1 ? monitors_.letter_between(letter, letter_at(graph_.target[edge])) : letter;
    if (between == letter) {
      bool is_wait =
          clockwork_.durations.size && clockwork_.durations[graph_.origin[edge]] == Clockwork::WAIT;
      bool is_open = is_wait && monitors_.facts(from.statuses).may_need_a_wait;
      monitors_.stretch(letter, std::max<Time>(duration - 1, 0), is_open);
    } else {
      monitors_.stretch(letter, 0, false);
      monitors_.tick(1);
      monitors_.stretch(between, duration - 2, false);
    }
    if (duration > 0) monitors_.tick(1);
    monitors_.expire();
  }

  const Graph& graph_;
  const Clockwork& clockwork_;
  Watch& watch_;
  Joint joint_;
  Amounts& amounts_;
  Monitors monitors_;
  Metric metric_;
  Order order_;
  bool is_greedy_;
  Buffer<Label> labels_;

 private:
  // Whatever can follow `b` can follow `a`, and loses and costs no more in all.
  bool dominates(const Label& a, const Time* a_zone, const Label& b, const Time* b_zone) {
    watch_.spend(1 + zone_size_ / 4);
    const ClockBounds& bounds = monitors_.facts(a.statuses).bounds;
    if (amounts_.less(b.amount, a.amount) || !Zone::simulates(a_zone, b_zone, bounds)) return false;
    if (a.amount != b.amount || (is_greedy_ && a.round_start == NONE)) return true;
    if (wait_cost_ == 0 || a.round_start != NONE || !must_still_wait(a_zone, bounds))
      return standing(a, a_zone) <= standing(b, b_zone);
    // It may have to wait for as long as it is early. So compare the two as if they went on at the same time.
    ClockBounds earlier_is_better = bounds;
    earlier_is_better.upper[MISSION_CLOCK] = FOREVER;
    return a.travel - wait_cost_ * double(a.elapsed) <= b.travel - wait_cost_ * double(b.elapsed) &&
           Zone::simulates(a_zone, b_zone, earlier_is_better);
  }

  // Of equally good prefixes the earlier wins, so that no wait is longer than it need be.
  std::tuple<double, u32, Time> standing(const Label& label, const Time* zone) const {
    return {cost_of(label, zone), label.steps, label.round_start == NONE ? -zone[MISSION_CLOCK] : 0};
  }

  static bool must_still_wait(const Time* zone, const ClockBounds& bounds) {
    for (size_t clock = 1; clock < bounds.lower.size(); ++clock)
      if (-zone[clock] < bounds.lower[clock]) return true;
    return false;
  }

  // The share of the time until the last window opens that has yet to pass. It is below 1.
  double earliness(const Label& label, const Time* zone) const {
    Time opening = monitors_.facts(label.statuses).bounds.lower[MISSION_CLOCK];
    Time now = -zone[MISSION_CLOCK];
    return now < opening ? double(opening - now) / double(opening + 1) : 0;
  }

  // A goal with a deadline counts more, so that it is met first.
  double left_to_do(const Label& label) {
    while (steps_left_.size() <= label.joint) {
      watch_.spend(joint_.members.size());
      steps_left_.push_back(joint_.steps_left(u32(steps_left_.size())));
    }
    return double(steps_left_[label.joint] + 4 * monitors_.facts(label.statuses).goals_left);
  }

  double wait_cost_;
  size_t zone_size_;
  std::vector<u32> letters_;  // of each of the system's labels, once it has been met
  Buffer<Time> zones_;        // of each label
  std::vector<u64> steps_left_;
};

}  // namespace minviol
