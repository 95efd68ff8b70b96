// The durations and waits of a system's edges. Time is in milliseconds.
#pragma once

#include <cmath>

#include "native/columns.hpp"

namespace minviol::timing {

// As in model/timing.py and model/durations.py.
constexpr u32 WAIT = NONE, UNSTATED = NONE - 1;
constexpr double SEVEN_WEEKS = 49 * 24 * 3600 * 1000.0;
// Relative, of a cost, which may be a distance between coordinates.
constexpr double FLOAT_ERROR = 1e-12;

// Rounded up, or UNSTATED if it is too long.
inline u32 duration_at(double speed, double cost) {
  double time = cost * 1000 / speed;
  double nearest = std::round(time);
  bool is_whole = std::abs(time - nearest) <= FLOAT_ERROR * nearest;
  double rounded = is_whole ? nearest : std::ceil(time);
  return rounded <= SEVEN_WEEKS ? u32(rounded) : UNSTATED;
}

// With no costs, each edge costs 1.
inline void fill_unstated(std::vector<u32>& durations, Span<double> costs, double speed) {
  for (size_t edge = 0; edge < durations.size(); ++edge)
    if (durations[edge] == UNSTATED) durations[edge] = duration_at(speed, costs.size ? costs[edge] : 1);
}

inline std::vector<u32> loops_as_waits(Span<u32> offsets, Span<u32> targets) {
  std::vector<u32> durations(targets.size, UNSTATED);
  for (u32 state = 0; state + 1 < offsets.size; ++state)
    for (u32 edge = offsets[state]; edge < offsets[state + 1]; ++edge)
      if (targets[edge] == state) durations[edge] = WAIT;
  return durations;
}

// Waits nearly always cost the same, so `convert` is called only when the cost changes.
template <class Convert>
void convert_wait_costs(std::vector<double>& costs, Span<u32> durations, const Convert& convert) {
  double before = -1, after = 0;
  for (size_t edge = 0; edge < durations.size; ++edge) {
    if (durations[edge] != WAIT) continue;
    if (costs[edge] != before) {
      before = costs[edge];
      after = convert(before);
    }
    costs[edge] = after;
  }
}

struct Waiting {
  Columns columns;
  std::vector<u32> origins;  // of each edge: an old one, or the number of old ones for a wait
};

// Drops the old waits. Unless `cost` is negative, each state gets a new one as its first edge, as on a grid.
inline Waiting replace_waits(const Columns& old, Span<u32> durations, double cost) {
  Waiting result;
  for (u32 state = 0; state < old.state_labels.size(); ++state) {
    if (cost >= 0) {
      result.columns.add_edge(state, old.state_labels[state], cost);
      result.origins.push_back(u32(old.targets.size()));
    }
    for (u32 edge = old.offsets[state]; edge < old.offsets[state + 1]; ++edge) {
      if (durations[edge] == WAIT) continue;
      result.columns.add_edge(old.targets[edge], old.edge_labels[edge],
                              old.costs.empty() ? 1 : old.costs[edge]);
      result.origins.push_back(edge);
    }
    result.columns.end_state(old.state_labels[state]);
  }
  return result;
}

}  // namespace minviol::timing
