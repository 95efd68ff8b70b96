// Finds inequalities that every tour keeps and a fractional one breaks. tours/cuts.py writes them as rows.
#pragma once

#include <map>
#include <set>

#include "max_flow.hpp"

namespace minviol {

struct FractionalArc {
  u32 tail, head;
  double value;
};

// A tour leads from one stop to another without passing some others.
using TourLink = std::tuple<u32, u32, std::vector<u32>>;
// The flow that it lacks, the two stops of its link, and the side of each node.
using ThinCut = std::tuple<double, u32, u32, std::vector<u32>>;

// Generalized subtour elimination: a whole tour carries one unit along each link, from the node that it takes
// of the one stop to the node that it takes of the other. `taken` has how much each node is.
inline std::vector<ThinCut> thin_cuts(const std::vector<std::vector<u32>>& nodes_of,
                                      const std::vector<double>& taken,
                                      const std::vector<FractionalArc>& arcs, bool symmetric,
                                      const std::vector<TourLink>& links, Watch& watch) {
  constexpr double SLACK = 1e-3;
  const u32 source = u32(taken.size());
  const u32 sink = source + 1;
  FlowNetwork network(sink + 1, watch);
  for (auto [tail, head, value] : arcs)
    network.add_arc(tail, head, symmetric ? value / 2 : value, symmetric ? value / 2 : 0);
  std::vector<u32> entry, exit;
  for (u32 node = 0; node < source; ++node) {
    entry.push_back(network.add_arc(source, node, 0, 0));
    exit.push_back(network.add_arc(node, sink, 0, 0));
  }
  std::set<std::vector<u32>> known;
  std::vector<ThinCut> found;
  std::vector<u32> well_connected;
  for (const auto& [from, to, avoided_stops] : links) {
    std::vector<u32> avoided;
    for (u32 stop : avoided_stops)
      avoided.insert(avoided.end(), nodes_of[stop].begin(), nodes_of[stop].end());
    // A node that has all it needs from stop 0 is on that side of every thin cut, so it can be a source too.
    bool is_plain = from == 0 && avoided.empty() && nodes_of[0].size() == 1;
    for (u32 node : well_connected) network.set_capacity(entry[node], is_plain ? 1 : 0);
    for (u32 node : nodes_of[from]) network.set_capacity(entry[node], taken[node]);
    for (u32 node : nodes_of[to]) network.set_capacity(exit[node], taken[node]);
    double demand = 0;  // less than 1 for a stop that a tour may leave out
    for (u32 node : nodes_of[to]) demand += taken[node];
    double flow = network.flow(source, sink, avoided, demand - SLACK);
    if (flow < demand - SLACK) {
      std::vector<u32> sides = network.sides_from(sink, avoided, true);
      sides.resize(source);
      if (known.insert(sides).second) found.push_back({demand - flow, from, to, std::move(sides)});
    } else if (is_plain && nodes_of[to].size() == 1 && demand > 1 - SLACK) {
      well_connected.push_back(nodes_of[to][0]);
    }
    for (u32 node : nodes_of[from]) network.set_capacity(entry[node], 0);
    for (u32 node : nodes_of[to]) network.set_capacity(exit[node], 0);
  }
  return found;
}

// A set of stops, the handle, and an odd number of edges that leave it, the teeth.
using Blossom = std::pair<std::vector<u32>, std::vector<std::pair<u32, u32>>>;

// Blossoms (Edmonds, 1965), on the stops and with no regard for direction. A tour crosses into a handle an
// even number of times, so it cannot take just an odd set of teeth. The handles to try are the cuts of a cut
// tree (Letchford, Reinelt and Theis, 2008), which Gusfield's method builds.
inline std::vector<Blossom> blossoms(u32 stops, const std::vector<FractionalArc>& arcs, Watch& watch) {
  constexpr double ENOUGH = 1 - 1e-2;
  std::map<std::pair<u32, u32>, double> edges;
  for (auto [tail, head, value] : arcs) edges[{std::min(tail, head), std::max(tail, head)}] += value;
  FlowNetwork network(stops, watch);
  for (auto [ends, value] : edges) {
    double doubt = std::max(0.0, std::min(value, 1 - value));
    network.add_arc(ends.first, ends.second, doubt, doubt);
  }
  std::set<Blossom> found;
  auto try_handle = [&](const std::vector<u32>& sides) {
    Blossom blossom;
    double breach = 0;  // how far the edges that leave the handle are from being just the teeth
    double least_change = HUGE_VAL;
    std::pair<u32, u32> most_doubtful;
    for (auto [ends, value] : edges) {
      if (sides[ends.first] == sides[ends.second]) continue;
      breach += std::min(value, 1 - value);
      if (value > 0.5) blossom.second.push_back(ends);
      if (std::abs(1 - 2 * value) >= least_change) continue;
      least_change = std::abs(1 - 2 * value);
      most_doubtful = ends;
    }
    if (blossom.second.size() % 2 == 0) {
      breach += least_change;
      auto tooth = std::find(blossom.second.begin(), blossom.second.end(), most_doubtful);
      if (tooth == blossom.second.end())
        blossom.second.push_back(most_doubtful);
      else
        blossom.second.erase(tooth);
    }
    if (breach >= ENOUGH || blossom.second.size() < 3) return;
    u32 smaller = 2 * size_t(std::count(sides.begin(), sides.end(), NEAR)) <= stops ? NEAR : FAR;
    for (u32 stop = 0; stop < stops; ++stop)
      if (sides[stop] == smaller) blossom.first.push_back(stop);
    found.insert(std::move(blossom));
  };
  std::vector<u32> parent(stops, 0);
  for (u32 stop = 1; stop < stops; ++stop) {
    network.flow(stop, parent[stop], {}, HUGE_VAL);
    const std::vector<u32>& sides = network.sides_from(stop, {}, false);
    for (u32 later = stop + 1; later < stops; ++later)
      if (sides[later] == NEAR && parent[later] == parent[stop]) parent[later] = stop;
    watch.spend(edges.size());
    try_handle(sides);
  }
  return {found.begin(), found.end()};
}

}  // namespace minviol
