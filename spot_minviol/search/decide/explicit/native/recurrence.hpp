// The edges of a graph that lie on a cycle which one automaton accepts, from whichever of its states.
// They are the edges within the accepting strongly connected components of the product. An accepted
// lasso repeats no other edge, so a search for its cycle may leave the others out.
#pragma once

#include "sweeps.hpp"

namespace minviol {

// By a depth-first search of the stored product.
inline Row search_recurrent_edges(const Graph& graph, const TurnTable& turns, const Row& allowed,
                                  Watch& watch) {
  u32 width = turns.width();
  // Calls visit(edge, turn) for each move from a product state.
  auto for_each_move = [&](u32 node, u32 q, auto visit) {
    for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge)
      if (has_bit(allowed.data(), edge))
        for (Turn turn : turns.from(q, graph.letter[edge])) visit(edge, turn);
  };
  // The nodes that an allowed edge leaves, and the place of each among them.
  std::vector<u32> nodes;
  std::vector<u32> place(graph.nodes(), NONE);
  for (u32 node = 0; node < graph.nodes(); ++node)
    for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge) {
      if (!has_bit(allowed.data(), edge)) continue;
      place[node] = u32(nodes.size());
      nodes.push_back(node);
      break;
    }
  watch.spend(graph.edges() / 8);

  // The product, whose state for a node and q is place[node] * width + q.
  std::vector<u32> offsets{0};
  std::vector<u32> targets, edges, marks;  // of each move
  offsets.reserve(nodes.size() * width + 1);
  for (u32 node : nodes)
    for (u32 q = 0; q < width; ++q) {
      for_each_move(node, q, [&](u32 edge, Turn turn) {
        if (place[graph.target[edge]] == NONE) return;
        targets.push_back(place[graph.target[edge]] * width + turn.target);
        edges.push_back(edge);
        marks.push_back(turn.marks);
      });
      offsets.push_back(u32(targets.size()));
    }

  u32 states = u32(offsets.size() - 1);
  auto target = [&](u32, u32 move) { return targets[move]; };
  Components components = find_components(states, offsets.data(), target, watch);
  auto for_each_inner_move = [&](auto visit) {
    for (u32 state = 0; state < states; ++state)
      for (u32 move = offsets[state]; move < offsets[state + 1]; ++move)
        if (components.of[state] == components.of[targets[move]]) visit(state, move);
  };
  std::vector<u32> seen(components.count(), 0);
  for_each_inner_move([&](u32 state, u32 move) { seen[components.of[state]] |= marks[move]; });
  Row recurrent(allowed.size(), 0);
  for_each_inner_move([&](u32 state, u32 move) {
    u32 missing = turns.needs(state % width) & ~seen[components.of[state]];
    if (!missing) recurrent[edges[move] / 64] |= u64(1) << edges[move] % 64;
  });
  return recurrent;
}

// Only the edges in `allowed` are used. The result is a subset of it.
inline Row recurrent_edges(const Graph& graph, const Automaton& part, const Row& allowed, Watch& watch) {
  TurnTable turns(graph, part, watch);
  if (!Sweeps::suit(graph, turns)) return search_recurrent_edges(graph, turns, allowed, watch);
  Row recurrent, unsettled;
  {  // the sweeps' memory is freed before the search
    Sweeps sweeps(graph, turns, allowed, watch);
    sweeps.run();
    recurrent = sweeps.recurrent();
    unsettled = sweeps.unsettled();
  }
  Row rest = search_recurrent_edges(graph, turns, unsettled, watch);
  for (size_t word = 0; word < rest.size(); ++word) recurrent[word] |= rest[word];
  return recurrent;
}

}  // namespace minviol
