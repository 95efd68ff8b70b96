// A good lasso, quickly and without proof: always head for the nearest progress.
// A greedy best-first search finds the prefix, and the cycle goes from each missing mark to the nearest.
// All the query's goals must be required.
#pragma once

#include "frontier.hpp"
#include "lookahead.hpp"

namespace minviol {

class Greedy {
 public:
  Greedy(const Space& space, const Query& query, Metric metric, Watch& watch)
      : graph_(space.graph),
        watch_(watch),
        joint_(space, query, watch),
        lookahead_(space, joint_, watch),
        metric_(metric) {}

  Answer run() { return continued({}, joint_.start, graph_.initial); }

 protected:
  // Goes on from the end of `path`, which is a joint state at any of the nodes.
  Answer continued(std::vector<ProductTransition> path, u32 start, const std::vector<u32>& nodes) {
    Frontier prefix(joint_.amounts, watch_);
    auto reach = [&](u32 state, u32 node, double travel, u32 parent, u32 edge, u32 move) {
      prefix.reach(state, node, {0, travel}, parent, edge, move,
                   [&] { return Distance{steps_left(state), travel}; });
    };
    for (u32 node : nodes) reach(start, node, 0, NONE, NONE, NONE);
    Answer answer;
    while (true) {
      u32 slot = prefix.pop().first;
      if (slot == NONE) break;
      u32 state = prefix.table.tag(slot);
      u32 node = prefix.table.node(slot);
      std::vector<ProductTransition> cycle;
      if (!steps_left(state) && close_cycle(state, node, cycle)) {
        for (const ProductTransition& transition : prefix.path_to(slot)) path.push_back(transition);
        size_t loop = path.size();
        path.insert(path.end(), cycle.begin(), cycle.end());
        watch_.lift_limit();
        answer.lasso = joint_.spell(path, loop);
        break;
      }
      double travel = prefix.table[slot].travel;
      for_each_move(graph_, joint_, state, node, watch_, [&](u32 edge, u32 index, JointMove move) {
        reach(move.joint, graph_.target[edge], travel + metric_.of(graph_, edge), slot, edge, index);
      });
    }
    return answer;
  }

  // The heuristic, as an amount: how far the parts are from their accepting cycles. NEVER at a dead end.
  u32 steps_left(u32 state) {
    while (steps_left_.size() <= state) {
      u32 next = u32(steps_left_.size());
      if (lookahead_.is_doomed(next))
        steps_left_.push_back(Amounts::NEVER);
      else
        steps_left_.push_back(joint_.amounts.of({joint_.steps_left(next)}));
    }
    return steps_left_[state];
  }

  // Collects marks until every part accepts, then returns home. False if some leg finds no way.
  bool close_cycle(u32 home_state, u32 home_node, std::vector<ProductTransition>& cycle) {
    u32 state = home_state;
    u32 node = home_node;
    u32 seen = 0;
    auto leg = [&](auto arrived) {
      size_t first = cycle.size();
      if (!append_nearest(state, node, cycle, arrived)) return false;
      for (size_t i = first; i < cycle.size(); ++i)
        seen = joint_.marks.unite(seen, joint_.move(cycle[i].move).marks);
      state = joint_.move(cycle.back().move).joint;
      node = graph_.target[cycle.back().edge];
      return true;
    };
    while (joint_.loss(home_state, seen))
      if (!leg([&](u32, JointMove move) { return joint_.marks.unite(seen, move.marks) != seen; }))
        return false;
    if (!cycle.empty() && state == home_state && node == home_node) return true;
    return leg([&](u32 target, JointMove move) { return move.joint == home_state && target == home_node; });
  }

  template <class Arrived>
  bool append_nearest(u32 from_state, u32 from_node, std::vector<ProductTransition>& path, Arrived arrived) {
    constexpr u32 GOAL = NONE - 1;  // a tag of its own, since a leg may end where it began
    Frontier leg(joint_.amounts, watch_);
    leg.reach(from_state, from_node, {0, 0}, NONE, NONE, NONE, [] { return Distance{0, 0}; });
    while (true) {
      u32 slot = leg.pop().first;
      if (slot == NONE) return false;
      if (leg.table.tag(slot) == GOAL) {
        for (const ProductTransition& transition : leg.path_to(slot)) path.push_back(transition);
        return true;
      }
      double travel = leg.table[slot].travel;
      for_each_move(graph_, joint_, leg.table.tag(slot), leg.table.node(slot), watch_,
                    [&](u32 edge, u32 index, JointMove move) {
                      if (steps_left(move.joint)) return;
                      Distance cost{0, travel + metric_.of(graph_, edge)};
                      u32 target = graph_.target[edge];
                      leg.reach(arrived(target, move) ? GOAL : move.joint, target, cost, slot, edge, index,
                                [&] { return cost; });
                    });
    }
  }

  const Graph& graph_;
  Watch& watch_;
  Joint joint_;
  Lookahead lookahead_;
  Metric metric_;
  std::vector<u32> steps_left_;
};

}  // namespace minviol
