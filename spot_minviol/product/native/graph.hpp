// The system as the search sees it: a graph whose edges read letters.
#pragma once

#include <cmath>
#include <vector>

#include "automata/native/automaton.hpp"

namespace minviol {

struct Graph {
  std::vector<Letter> letters;
  std::vector<u32> initial;
  // Compressed sparse rows: a node's edges are those from offsets[node] up to offsets[node + 1].
  std::vector<u32> offsets{0};
  std::vector<u32> target, letter;  // of each edge
  std::vector<u32> origin;          // the edge that each one stands for, in the graph this was made from
  std::vector<double> cost;         // empty when every edge costs 1

  u32 nodes() const { return u32(offsets.size() - 1); }
  u32 edges() const { return u32(target.size()); }
  u32 source(u32 edge) const {
    return u32(std::upper_bound(offsets.begin(), offsets.end(), edge) - offsets.begin() - 1);
  }

  // A lower bound on the cost of any cycle among the first nodes: one loop, or two other edges.
  double least_cycle(u32 first_nodes) const {
    double least = HUGE_VAL;
    for (u32 node = 0; node < first_nodes; ++node)
      for (u32 edge = offsets[node]; edge < offsets[node + 1]; ++edge)
        least = std::min(least, (target[edge] == node ? 1 : 2) * (cost.empty() ? 1 : cost[edge]));
    return least;
  }

  void add_edge(u32 to, u32 reads, u32 from_edge) {
    target.push_back(to);
    letter.push_back(reads);
    origin.push_back(from_edge);
  }
  void end_node() { offsets.push_back(edges()); }
};

// How a route is measured: by its steps, or by its edge costs.
struct Metric {
  bool count_steps;
  double cycle_weight;
  double of(const Graph& graph, u32 edge) const {
    return count_steps || graph.cost.empty() ? 1 : graph.cost[edge];
  }
};

struct Lasso {
  std::vector<u32> edges;
  std::vector<Row> values;  // the true propositions of each step
  u32 loop = 0;             // the first step of the cycle
};

struct LabelledSystem {
  Span<u32> offsets, targets, edge_labels, state_labels;
  Span<double> costs;
  std::vector<u32> initial;
  std::vector<std::vector<u32>> spellings;  // label to its letters
};

// One edge for each letter of each label. With an `end_letter`, the states up to `last_ending_state` may
// also read its label and move, for free, to a new last node that reads `end_letter` forever.
inline Graph spell_out(const LabelledSystem& system, std::vector<Letter> letters, u32 end_letter,
                       u32 last_ending_state, Watch& watch) {
  Graph graph;
  graph.letters = std::move(letters);
  graph.initial = system.initial;
  u32 states = u32(system.offsets.size - 1);
  bool finite = end_letter != NONE;
  bool priced = finite || system.costs.size;
  size_t expected = system.targets.size + (finite ? states + 1 : 0);
  for (auto* column : {&graph.target, &graph.letter, &graph.origin}) column->reserve(expected);
  if (priced) graph.cost.reserve(expected);
  auto add = [&](u32 to, u32 label, u32 edge, double cost) {
    for (u32 letter : system.spellings[label]) {
      graph.add_edge(to, letter, edge);
      if (priced) graph.cost.push_back(cost);
    }
  };
  std::vector<u32> ended_in(system.spellings.size(), NONE);
  for (u32 state = 0; state < states; ++state) {
    u32 first = system.offsets[state];
    u32 last = system.offsets[state + 1];
    if (finite && state <= last_ending_state) {
      if (system.state_labels[state] != NONE) {
        add(states, system.state_labels[state], NONE, 0);
      } else {
        for (u32 edge = first; edge < last; ++edge) {
          u32 label = system.edge_labels[edge];
          if (ended_in[label] == state) continue;
          ended_in[label] = state;
          add(states, label, edge, 0);
        }
      }
    }
    for (u32 edge = first; edge < last; ++edge)
      add(system.targets[edge], system.edge_labels[edge], edge, system.costs.size ? system.costs[edge] : 1);
    watch.spend(1 + graph.edges() - graph.offsets.back());
    graph.end_node();
  }
  if (finite) {
    graph.add_edge(states, end_letter, NONE);
    graph.cost.push_back(0);
    graph.end_node();
  }
  return graph;
}

}  // namespace minviol
