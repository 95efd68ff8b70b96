// The cheapest way to a step that gives any of some parts a mark: least in penalties, then in travel.
// It is Dijkstra's algorithm on the product.
// No required part breaks on the way, but whether all of them can still be met is left to the caller.
#pragma once

#include "frontier.hpp"

namespace minviol {

// The path is a lasso with an empty cycle. Only steps from nodes below `first_ignored` count.
inline std::optional<Lasso> approach(const Space& space, const Query& query,
                                     const std::vector<std::pair<u32, u32>>& marks, u32 first_ignored,
                                     Metric metric, Watch& watch) {
  constexpr u32 ARRIVED = NONE - 1;  // a tag of its own, since the path may end where it has been
  const Graph& graph = space.graph;
  Joint joint(space, query, watch);
  Frontier frontier(joint.amounts, watch);
  for (u32 node : graph.initial)
    frontier.reach(joint.start, node, {0, 0}, NONE, NONE, NONE, [] { return Distance{0, 0}; });
  while (true) {
    u32 slot = frontier.pop().first;
    if (slot == NONE) return std::nullopt;
    u32 state = frontier.table.tag(slot);
    u32 node = frontier.table.node(slot);
    if (state == ARRIVED) {
      std::vector<ProductTransition> path = frontier.path_to(slot);
      return joint.spell(path, path.size());
    }
    Distance before = frontier.table[slot].distance();
    for_each_move(graph, joint, state, node, watch, [&](u32 edge, u32 index, JointMove move) {
      Distance cost{joint.amounts.add(before.amount, move.prefix_penalty),
                    before.travel + metric.of(graph, edge)};
      auto is_given = [&](auto wanted) { return joint.has_mark(move.marks, wanted.first, wanted.second); };
      bool arrives = node < first_ignored && move.marks && std::any_of(marks.begin(), marks.end(), is_given);
      frontier.reach(arrives ? ARRIVED : move.joint, graph.target[edge], cost, slot, edge, index,
                     [&] { return cost; });
    });
  }
}

}  // namespace minviol
