// One robot's cheapest path through space and time, in the zone that each time wants, around the other
// robots: the single-robot search of prioritised planning (Erdmann and Lozano-Pérez, 1987).
// Dynamic programming over the times, as in Viterbi's algorithm.
#pragma once

#include <cmath>

#include "native/tables.hpp"

namespace minviol {

// The reservation table: where the robots that already have paths are at each time.
struct Traffic {
  Span<u32> sites;      // of each state; empty if robots never collide
  Span<uint8_t> doors;  // by site
  Span<uint8_t> taken;  // by time and site: the robot that is there, or 0
  uint8_t own;

  bool is_door(u32 state) const { return sites.size && doors[sites[state]]; }

  uint8_t other_at(size_t time, u32 state) const {
    uint8_t robot = sites.size ? taken[time * doors.size + sites[state]] : 0;
    return robot == own ? 0 : robot;
  }
  // Whether the move ends where another robot is, or swaps places with one.
  bool blocks(size_t time, u32 from, u32 to) const {
    uint8_t oncoming = other_at(time, to);
    return other_at(time + 1, to) || (oncoming && oncoming == other_at(time + 1, from));
  }
};

struct TimedPath {
  std::vector<u32> states;  // from time `first`; empty if there is no path
  u32 reached;              // the time up to which there is one
};

// Loitering in a doorway costs a trifle, which leaves the door free for the robots that are routed later.
inline double doorway_cost(Span<double> costs) {
  double trifle = 1e-3;
  for (size_t edge = 0; edge < costs.size; ++edge)
    if (costs[edge] > 0) trifle = std::min(trifle, 1e-3 * costs[edge]);
  return trifle;
}

// With `may_stand` it can stay where it has no edge to stay by. `goal` may be NONE.
inline TimedPath timed_path(Span<u32> offsets, Span<u32> targets, Span<double> costs, Span<u32> zones,
                            Span<u32> wanted, const Traffic& traffic, const std::vector<u32>& starts,
                            u32 first, u32 goal, bool may_stand, Watch& watch) {
  struct Visit {
    u32 state;
    u32 before;  // the visit that it came from
  };
  const double trifle = doorway_cost(costs);
  Buffer<Visit> visits;                              // in order of time
  std::vector<double> now, next;                     // the cost of each visit at this time, and at the next
  std::vector<size_t> latest(zones.size, SIZE_MAX);  // the last visit to each state
  for (u32 state : starts) {
    if (zones[state] != wanted[first] || traffic.other_at(first, state)) continue;
    visits.push_back({state, NONE});
    now.push_back(0);
  }
  size_t begin = 0;  // the first visit at this time
  for (u32 time = first; time + 1 < wanted.size; ++time) {
    const size_t end = visits.size();
    if (begin == end) return {{}, time > first ? time - 1 : time};
    if (end > NONE / 2) throw std::bad_alloc();
    watch.spend(6 * (end - begin));
    for (size_t at = begin; at < end; ++at) {
      const u32 state = visits[at].state;
      auto move_to = [&](u32 to, double cost) {
        if (zones[to] != wanted[time + 1] || traffic.blocks(time, state, to)) return;
        cost += now[at - begin] + (traffic.is_door(to) ? trifle : 0);
        if (latest[to] == SIZE_MAX || latest[to] < end) {
          latest[to] = visits.size();
          visits.push_back({to, u32(at)});
          next.push_back(cost);
        } else if (cost < next[latest[to] - end]) {
          visits[latest[to]].before = u32(at);
          next[latest[to] - end] = cost;
        }
      };
      if (may_stand) move_to(state, 0);
      for (u32 edge = offsets[state]; edge < offsets[state + 1]; ++edge)
        move_to(targets[edge], costs.size ? costs[edge] : 1);
    }
    begin = end;
    now.swap(next);
    next.clear();
  }
  u32 last = NONE;
  for (size_t at = begin; at < visits.size(); ++at)
    if ((goal == NONE || visits[at].state == goal) && (last == NONE || now[at - begin] < now[last - begin]))
      last = u32(at);
  TimedPath path{{}, u32(wanted.size - 1)};
  for (; last != NONE; last = visits[last].before) path.states.push_back(visits[last].state);
  std::reverse(path.states.begin(), path.states.end());
  return path;
}

}  // namespace minviol
