// Strongly connected components of a stored graph (Gabow's path-based search, without recursion).
#pragma once

#include <vector>

#include "watch.hpp"

namespace minviol {

// Components are numbered so that no edge leads to a higher one.
struct Components {
  std::vector<u32> of;         // node to component
  std::vector<u32> members;    // nodes, component by component
  std::vector<u32> starts{0};  // component to its first member
  u32 count() const { return u32(starts.size() - 1); }
};

// Node n owns edges offsets[n] to offsets[n + 1]; target(n, edge) is NONE to leave an edge out.
template <class Target>
Components find_components(u32 nodes, const u32* offsets, Target target, Watch& watch) {
  struct Frame {
    u32 node, edge;
  };
  Components result;
  result.of.resize(nodes);
  result.members.reserve(nodes);
  std::vector<u32> height(nodes, 0), live, roots;  // height: place on `live` from 1; NONE when done
  std::vector<Frame> stack;
  auto enter = [&](u32 node) {
    watch.spend(1 + offsets[node + 1] - offsets[node]);
    live.push_back(node);
    roots.push_back(height[node] = u32(live.size()));
    stack.push_back({node, offsets[node]});
    // On a graph without locality the search mostly waits for memory.
    for (u32 edge = offsets[node]; edge < offsets[node + 1]; ++edge)
      if (u32 next = target(node, edge); next != NONE) {
        __builtin_prefetch(&height[next]);
        __builtin_prefetch(&offsets[next]);
      }
  };
  for (u32 start = 0; start < nodes; ++start) {
    if (!height[start]) enter(start);
    while (!stack.empty()) {
      auto [node, edge] = stack.back();
      u32 fresh = NONE;
      while (fresh == NONE && edge < offsets[node + 1]) {
        u32 next = target(node, edge++);
        if (next == NONE) continue;
        if (!height[next])
          fresh = next;
        else
          while (roots.back() > height[next]) roots.pop_back();
      }
      if (fresh != NONE) {
        stack.back().edge = edge;
        enter(fresh);
        continue;
      }
      stack.pop_back();
      if (roots.back() != height[node]) continue;
      for (; live.size() >= roots.back(); live.pop_back()) {
        height[live.back()] = NONE;
        result.of[live.back()] = result.count();
        result.members.push_back(live.back());
      }
      roots.pop_back();
      result.starts.push_back(u32(result.members.size()));
    }
  }
  return result;
}

}  // namespace minviol
