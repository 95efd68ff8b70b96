// Optimal lasso search in the product: least in forgone prices plus penalties, then in travel.
//
// A* settles every state whose prefix alone beats the best lasso so far, trying each wait on the way.
// A better lasso has all its cycle among those states, so their components are searched next, by
// Dijkstra over (state, marks seen) from each anchor: marks are collected in any order.
#pragma once

#include <numeric>

#include "prefix_bound.hpp"

namespace minviol {

class Cheapest {
 public:
  // It looks for a lasso below the amount and travel to beat. The amount must be just below the query's cap.
  Cheapest(const Space& space, const Query& query, Metric metric, const Row& amount_to_beat,
           double travel_to_beat, Watch& watch)
      : graph_(space.graph),
        query_(query),
        watch_(watch),
        joint_(space, query, watch),
        amounts_(joint_.amounts),
        prefix_(amounts_, watch),
        metric_(metric),
        best_{amounts_.of(amount_to_beat), travel_to_beat} {
    for (u32 horizon : space.initial_horizons) starts_.push_back(joint_.start_within(horizon));
  }

  // Leaves each improvement in `answer`, so a caller that is stopped keeps the last one.
  void run(Answer& answer) {
    answer_ = &answer;
    if (query_.bound_room) prefix_bound_.calibrate(graph_, joint_, metric_, query_.bound_room, watch_);
    settle_prefixes();
    link_candidates();
    auto target = [&](u32, u32 link) { return links_[link].target; };
    components_ = find_components(u32(candidates_.size()), offsets_.data(), target, watch_);
    // Candidates are in order of rank, so the nearest components come first.
    std::vector<char> searched(components_.count(), false);
    retired_.assign(candidates_.size(), false);
    for (u32 component : components_.of) {
      if (searched[component]) continue;
      searched[component] = true;
      search_component(component);
    }
    answer.complete = true;
  }

 private:
  struct Link {
    u32 target, edge, move;
  };

  bool improves(Distance cost) const { return cheaper(amounts_, cost, best_); }
  Distance plus(Distance a, Distance b) { return {amounts_.add(a.amount, b.amount), a.travel + b.travel}; }
  Distance lap_cost(u32 edge, const JointMove& move) const {
    return {move.cycle_penalty, metric_.cycle_weight * metric_.of(graph_, edge)};
  }
  u32 at_least_floor(u32 loss) const { return amounts_.less(loss, joint_.floor) ? joint_.floor : loss; }
  u32 state_of(u32 candidate) const { return prefix_.table.tag(candidates_[candidate]); }
  Distance way_to(u32 candidate) { return prefix_.table[candidates_[candidate]].distance(); }

  // A* from the starts. A rank never overstates a lasso through its state: lost goals stay lost, and the
  // landmark bound is admissible. So the search may stop at the first rank that is no improvement.
  void settle_prefixes() {
    auto reach = [&](u32 state, u32 node, Distance cost, u32 parent, u32 edge, u32 move) {
      prefix_.reach(state, node, cost, parent, edge, move, [&] {
        Distance rank = plus(cost, {at_least_floor(joint_.lost(state)), prefix_bound_.bound(state, node)});
        return rank.travel == HUGE_VAL ? UNREACHED : rank;
      });
    };
    for (size_t i = 0; i < starts_.size(); ++i)
      reach(starts_[i], graph_.initial[i], {0, 0}, NONE, NONE, NONE);
    double nearest = HUGE_VAL;  // the least travel to a candidate
    while (true) {
      auto [next, rank] = prefix_.pop();
      answer_->least_prefix = std::min(nearest, rank.amount == best_.amount ? rank.travel : best_.travel);
      // The way to a state on a cycle costs at most the prefix and one pass, which a weight may shrink.
      rank.travel *= std::min(1.0, metric_.cycle_weight);
      if (next == NONE || !improves(rank)) return;
      u32 slot = next;  // a lambda cannot capture a structured binding
      u32 state = prefix_.table.tag(slot);
      u32 node = prefix_.table.node(slot);
      Distance cost = prefix_.table[slot].distance();
      bool may_cycle = !amounts_.less(best_.amount, amounts_.add(cost.amount, joint_.least_loss(state)));
      if (may_cycle) {
        candidates_.push_back(slot);
        nearest = std::min(nearest, cost.travel);
      }
      for_each_move(graph_, joint_, state, node, watch_, [&](u32 edge, u32 index, JointMove move) {
        u32 target = graph_.target[edge];
        if (target != node || move.joint != state)
          reach(move.joint, target, plus(cost, {move.prefix_penalty, metric_.of(graph_, edge)}), slot, edge,
                index);
        else if (may_cycle)
          propose(plus(cost, lap_cost(edge, move)), move.marks, slot,
                  [&] { return std::vector{ProductTransition{state, edge, index}}; });
      });
    }
  }

  // Keeps the lasso that enters cycle() at the slot `entry`, if it is the best so far.
  template <class Cycle>
  void propose(Distance cost, u32 marks, u32 entry, Cycle cycle) {
    u32 state = prefix_.table.tag(entry);
    if (!improves(plus(cost, {joint_.least_loss(state), 0}))) return;
    cost = plus(cost, {joint_.loss(state, marks), 0});
    if (!improves(cost)) return;
    std::vector<ProductTransition> path = prefix_.path_to(entry);
    size_t loop = path.size();
    for (const ProductTransition& transition : cycle()) path.push_back(transition);
    answer_->lasso = joint_.spell(path, loop);
    answer_->loss = amounts_.words(cost.amount);
    answer_->met = joint_.goals_met(state, marks, query_.goals.size());
    best_ = cost;
  }

  // Builds the graph of the candidates. A state that A* settled twice becomes one candidate.
  void link_candidates() {
    std::vector<u32> number(candidates_.empty() ? 0 : prefix_.table.size(), NONE);
    std::vector<u32> distinct;
    for (u32 slot : candidates_) {
      if (number[slot] != NONE) continue;
      number[slot] = u32(distinct.size());
      distinct.push_back(slot);
    }
    candidates_ = std::move(distinct);
    for (u32 slot : candidates_) {
      for_each_move(graph_, joint_, prefix_.table.tag(slot), prefix_.table.node(slot), watch_,
                    [&](u32 edge, u32 index, JointMove move) {
                      u32 next = prefix_.table.find(move.joint, graph_.target[edge]);
                      if (next != NONE && number[next] != NONE) links_.push_back({number[next], edge, index});
                    });
      offsets_.push_back(u32(links_.size()));
    }
  }

  template <class Visit>
  void for_each_link(u32 from, Visit visit) {
    watch_.spend(8 + offsets_[from + 1] - offsets_[from]);
    for (u32 i = offsets_[from]; i < offsets_[from + 1]; ++i) {
      u32 to = links_[i].target;
      if (components_.of[to] == components_.of[from] && !retired_[to]) visit(links_[i]);
    }
  }

  void search_component(u32 component) {
    std::vector<u32> members(components_.members.begin() + components_.starts[component],
                             components_.members.begin() + components_.starts[component + 1]);
    std::sort(members.begin(), members.end(), [&](u32 a, u32 b) {
      Distance to_a = way_to(a);
      Distance to_b = way_to(b);
      if (to_a.amount != to_b.amount) return amounts_.less(to_a.amount, to_b.amount);
      return std::tie(to_a.travel, a) < std::tie(to_b.travel, b);
    });
    u32 all = NONE;  // the marks within the component; NONE if it has no cycle
    for (u32 member : members)
      for_each_link(member, [&](Link link) {
        all = joint_.marks.unite(all == NONE ? 0 : all, joint_.move(link.move).marks);
      });
    if (all == NONE) return;
    // No cycle here collects more than all the marks, or is entered for less than the nearest member.
    u32 least_loss = at_least_floor(joint_.loss(state_of(members[0]), all));
    if (!improves(plus(way_to(members[0]), {least_loss, 0}))) return;
    size_t nearest = 0;
    for (u32 anchor : anchors(members, all)) {
      while (retired_[members[nearest]]) ++nearest;
      Distance least_entry = way_to(members[nearest]);
      if (!improves(plus(least_entry, {least_loss, 0}))) return;
      search_cycles(anchor, least_entry, least_loss);
      retired_[anchor] = true;  // every cycle through it has been seen
    }
  }

  // As few states as can be found such that every good enough cycle passes one of them.
  // If the marks in `rest` alone lose too much, such a cycle takes a link with some other mark.
  std::vector<u32> anchors(const std::vector<u32>& members, u32 all) {
    std::vector<u32> fewest = members;
    Row everything(joint_.marks[all], joint_.marks[all] + joint_.marks.width());
    auto try_without = [&](const Row& rest) {
      u32 spared = joint_.marks.of(rest);
      if (!amounts_.less(best_.amount, joint_.loss(state_of(members[0]), spared))) return;
      std::vector<u32> sources;
      for (u32 member : members) {
        bool marked = false;
        for_each_link(member, [&](Link link) {
          marked |= joint_.marks.unite(spared, joint_.move(link.move).marks) != spared;
        });
        if (marked) sources.push_back(member);
      }
      if (sources.size() < fewest.size()) fewest = std::move(sources);
    };
    try_without(Row(everything.size(), 0));
    for (u32 bit = 0; bit < 64 * everything.size(); ++bit) {
      if (!has_bit(everything.data(), bit)) continue;
      Row rest = everything;
      flip_bit(rest.data(), bit);
      try_without(rest);
    }
    return fewest;
  }

  // The prefix may join the cycle anywhere. A tag holds the marks seen and whether it has joined,
  // which is a move without an edge that pays for the prefix. Until then, `least_entry` bounds that price.
  void search_cycles(u32 anchor, Distance least_entry, u32 least_loss) {
    Frontier lap(amounts_, watch_);
    auto reach = [&](u32 seen, bool joined, u32 at, Distance cost, u32 parent, u32 edge, u32 move) {
      Distance rank = plus(joined ? cost : plus(cost, least_entry), {least_loss, 0});
      u32 tag = 2 * seen + (joined ? 1 : 0);
      if (improves(rank)) lap.reach(tag, at, cost, parent, edge, move, [&] { return rank; });
    };
    reach(0, false, anchor, {0, 0}, NONE, NONE, NONE);
    while (true) {
      auto [next, rank] = lap.pop();
      if (next == NONE || !improves(rank)) return;
      u32 slot = next;
      u32 seen = lap.table.tag(slot) / 2;
      u32 at = lap.table.node(slot);
      bool joined = lap.table.tag(slot) % 2;
      Distance cost = lap.table[slot].distance();
      if (!joined) reach(seen, true, at, plus(cost, way_to(at)), slot, NONE, NONE);
      for_each_link(at, [&](Link link) {
        JointMove move = joint_.move(link.move);
        Distance further = plus(cost, lap_cost(link.edge, move));
        u32 marks = joint_.marks.unite(seen, move.marks);
        if (joined && link.target == anchor) propose_lap(lap, slot, link, further, marks);
        reach(marks, joined, link.target, further, slot, link.edge, link.move);
      });
    }
  }

  // Reads the cycle off the search, and turns it to start where the prefix joins.
  void propose_lap(Frontier& lap, u32 last, Link closing, Distance cost, u32 marks) {
    if (!improves(plus(cost, {joint_.loss(state_of(closing.target), marks), 0}))) return;
    std::vector<ProductTransition> cycle;
    size_t entry_index = 0;
    u32 entry = NONE;
    for (u32 slot : lap.trail(last)) {
      Frontier::Visit visit = lap.table[slot];
      if (visit.parent == NONE) continue;
      if (visit.edge != NONE) {
        cycle.push_back({state_of(lap.table.node(visit.parent)), visit.edge, visit.move});
      } else {
        entry_index = cycle.size();
        entry = candidates_[lap.table.node(slot)];
      }
    }
    cycle.push_back({state_of(lap.table.node(last)), closing.edge, closing.move});
    std::rotate(cycle.begin(), cycle.begin() + std::ptrdiff_t(entry_index), cycle.end());
    propose(cost, marks, entry, [&] { return cycle; });
  }

  const Graph& graph_;
  const Query& query_;
  Watch& watch_;
  Joint joint_;
  Amounts& amounts_;
  Frontier prefix_;
  Metric metric_;
  Distance best_;
  PrefixBound prefix_bound_;
  Answer* answer_ = nullptr;
  std::vector<u32> starts_;  // for each initial node

  // The settled states where a good enough cycle could pass, and the moves among them.
  std::vector<u32> candidates_;
  std::vector<u32> offsets_{0};
  Buffer<Link> links_;
  Components components_;
  std::vector<char> retired_;
};

}  // namespace minviol
