// Drives a tour in the product, so that the automata can correct what the tour's relaxation overlooked.
//
// It is a beam search with one layer for each waypoint. A part is *due* once the last waypoint that concerns
// it has been passed, and of the ways to the next waypoint, those that leave the due parts least to do go on.
// A waypoint that cannot be reached is skipped. The greedy search then does whatever is left. It proves
// nothing.
#pragma once

#include <queue>

#include "greedy.hpp"
#include "search/decide/explicit/native/explore.hpp"

namespace minviol {

struct Waypoints {
  std::vector<u32> nodes;
  std::vector<u32> due;  // for each part of the query, in order: the first leg at whose end it is due
};

class Repair : Greedy {
 public:
  Repair(const Space& space, const Query& query, Metric metric, Watch& watch)
      : Greedy(space, query, metric, watch), space_(space) {}

  // A `lap` has the waypoints of the cycle, if the tour has one. The lead-in ends at its first.
  Answer run(const Waypoints& lead_in, const Waypoints& lap) {
    std::vector<u32> beam;
    for (u32 node : graph_.initial) beam.push_back(remember({0, joint_.start, NONE, node, NONE, NONE, NONE}));
    beam = along(beam, lead_in);
    // The first pass may have to do things that cannot be repeated.
    for (u32 pass = 0; pass < MOST_PASSES && !lap.nodes.empty() && !beam.empty(); ++pass) {
      Label home = labels_[beam[0]];
      std::vector<ProductTransition> path = path_to(beam[0]);
      home.seen = 0;
      beam = along({remember(home)}, lap);
      for (u32 end : beam) {
        if (labels_[end].node != home.node || labels_[end].before == home.before) continue;
        Answer answer;
        answer.lasso = joint_.spell(path_to(end), path.size());
        if (is_accepted(*answer.lasso)) return answer;
      }
    }
    for (u32 end : beam) {
      Answer answer = continued(path_to(end), labels_[end].joint, {labels_[end].node});
      if (answer.lasso) return answer;
    }
    return {};
  }

 private:
  static constexpr u32 WIDTH = 3, MOST_PASSES = 3;

  struct Label {
    double travel;
    u32 joint;
    u32 seen;  // the marks of this pass of the cycle; NONE before the first
    u32 node, before, edge, move;
  };
  struct Visits {
    u32 count;
    u64 least_overdue;
  };

  u32 remember(const Label& label) {
    labels_.push_back(label);
    if (labels_.size() % (1 << 20) == 0) watch_.announce(labels_.size() * sizeof(Label));
    return u32(labels_.size() - 1);
  }

  // The automata need not be back in the same states after one pass, as long as they accept in the end.
  bool is_accepted(const Lasso& lasso) {
    std::vector<u32> parts;
    for (const Joint::Member& member : joint_.members) parts.push_back(member.part);
    Watch own([&](size_t bytes) { watch_.announce(bytes); });  // a search that finds a lasso lifts its limit
    bool is_accepted_by_all = accepting_parts(space_, lasso, parts, own).size() == parts.size();
    watch_.spend(own.work());
    return is_accepted_by_all;
  }

  std::vector<ProductTransition> path_to(u32 label) {
    std::vector<ProductTransition> path;
    for (u32 at = label; labels_[at].before != NONE; at = labels_[at].before)
      path.push_back({labels_[labels_[at].before].joint, labels_[at].edge, labels_[at].move});
    std::reverse(path.begin(), path.end());
    return path;
  }

  std::vector<u32> along(std::vector<u32> beam, const Waypoints& waypoints) {
    for (u32 leg = 0; leg < waypoints.nodes.size(); ++leg) {
      std::vector<u32> arrivals = arrivals_at(waypoints, leg, beam);
      if (!arrivals.empty()) beam = std::move(arrivals);
    }
    return beam;
  }

  // The steps and the marks that the due parts still lack.
  u64 overdue(const Label& label, const Waypoints& waypoints, u32 leg) {
    const Space::StepsToAccept& steps_to_accept = space_.steps_to_accept(0);
    u64 total = 0;
    watch_.spend(joint_.members.size());
    for (size_t at = 0; at < joint_.members.size(); ++at) {
      if (waypoints.due[at] > leg) continue;
      const Joint::Member& member = joint_.members[at];
      u32 state = joint_.state(member, label.joint);
      total += steps_to_accept[member.part][state];
      total += u64(__builtin_popcount(member.automaton->needs[state] & ~joint_.marks_of(member, label.seen)));
    }
    return total;
  }

  // Dijkstra from the beam. A node is left a few times at most, and again only with less overdue.
  std::vector<u32> arrivals_at(const Waypoints& waypoints, u32 leg, const std::vector<u32>& beam) {
    using Entry = std::tuple<double, u64, u32>;  // travel, steps left, label
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    double earliest = HUGE_VAL;
    double latest = 0;
    for (u32 label : beam) {
      queue.push({labels_[label].travel, 0, label});
      earliest = std::min(earliest, labels_[label].travel);
      latest = std::max(latest, labels_[label].travel);
    }
    Pool settled(2, watch_);
    IntMap<u64> known_overdue(watch_);
    StateTable<Visits> visits({0, UINT64_MAX}, watch_);
    std::vector<std::tuple<u64, double, u32>> arrivals;  // overdue, travel, label
    double horizon = HUGE_VAL;
    while (!queue.empty() && std::get<0>(queue.top()) <= horizon) {
      u32 number = std::get<2>(queue.top());
      queue.pop();
      watch_.spend(10);
      const Label label = labels_[number];
      u64 key = pair_key(label.joint, label.seen);
      u32 fresh = settled.size();
      if (settled.intern({key, label.node}) != fresh) continue;
      u64 lacking = known_overdue.remember(key, [&] { return overdue(label, waypoints, leg); });
      Visits& here = visits[visits.slot(0, label.node)];
      if (here.count >= WIDTH && lacking >= here.least_overdue) continue;
      bool may_leave = false;
      for_each_move(
          graph_, joint_, label.joint, label.node, watch_, [&](u32 edge, u32 index, JointMove move) {
            if (steps_left(move.joint) == Amounts::NEVER) return;
            may_leave = true;
            u32 seen = label.seen == NONE ? NONE : joint_.marks.unite(label.seen, move.marks);
            double travel = label.travel + metric_.of(graph_, edge);
            if (travel > horizon) return;
            u32 next = remember({travel, move.joint, seen, graph_.target[edge], number, edge, index});
            queue.push({travel, joint_.amounts.words(steps_left(move.joint))[0], next});
          });
      if (!may_leave) continue;
      here = {here.count + 1, std::min(lacking, here.least_overdue)};
      if (label.node != waypoints.nodes[leg]) continue;
      // A way that does more may be as long again as the shortest.
      if (arrivals.empty()) horizon = latest + 2 * (label.travel - earliest) + 2 * cheapest_move(label.node);
      arrivals.push_back({lacking, label.travel, number});
    }
    std::sort(arrivals.begin(), arrivals.end());
    std::vector<u32> best;
    for (size_t at = 0; at < arrivals.size() && at < WIDTH; ++at) best.push_back(std::get<2>(arrivals[at]));
    return best;
  }

  // That costs anything.
  double cheapest_move(u32 node) const {
    double least = HUGE_VAL;
    for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge)
      if (metric_.of(graph_, edge) > 0) least = std::min(least, metric_.of(graph_, edge));
    return least < HUGE_VAL ? least : 0;
  }

  const Space& space_;
  Buffer<Label> labels_;
};

}  // namespace minviol
