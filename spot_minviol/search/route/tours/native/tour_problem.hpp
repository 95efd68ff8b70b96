// A generalized travelling salesman problem with precedences, as tours/problem.py describes it.
#pragma once

#include "search/abstraction/native/shortest_paths.hpp"

namespace minviol {

// A tour is closed, starts at stop 0, and takes exactly one node of each stop.
struct TourProblem {
  Distances cost;                                  // between nodes
  std::vector<std::vector<u32>> nodes_of;          // each stop
  std::vector<std::pair<u32, u32>> earlier;        // the first stop comes before the second
  std::vector<std::tuple<u32, u32, u32>> outside;  // the third stop is not between the first two

  u32 stops() const { return u32(nodes_of.size()); }

  std::vector<u32> stop_of_each_node() const {
    std::vector<u32> stop_of(cost.size(), NONE);
    for (u32 stop = 0; stop < stops(); ++stop)
      for (u32 node : nodes_of[stop]) stop_of[node] = stop;
    return stop_of;
  }
};

}  // namespace minviol
