// From every state of a robot, the best way to the nearest of some goals: Dijkstra, backwards.
#pragma once

#include <queue>
#include <tuple>

#include "native/tables.hpp"

namespace minviol {

struct Field {
  std::vector<u32> steps, ends;  // NONE where there is no way
  std::vector<double> costs;
};

class Floor {
 public:
  Floor(Span<u32> offsets, Span<u32> targets, Span<double> costs, std::vector<u32> labels)
      : labels_(std::move(labels)), first_(labels_.size() + 2, 0), arrivals_(targets.size) {
    for (size_t edge = 0; edge < targets.size; ++edge) ++first_[targets[edge] + 2];
    for (size_t state = 0; state < labels_.size(); ++state) first_[state + 2] += first_[state + 1];
    for (u32 state = 0; state < labels_.size(); ++state)
      for (u32 edge = offsets[state]; edge < offsets[state + 1]; ++edge)
        arrivals_[first_[targets[edge] + 1]++] = {state, costs.size ? costs[edge] : 1};
  }

  // The two sets have a flag for each label. The way is the cheapest, or else has the fewest steps.
  Field towards(Span<uint8_t> goal, Span<uint8_t> avoided, bool by_cost, Watch& watch) const {
    size_t states = labels_.size();
    watch.announce(16 * states);
    Field field{std::vector<u32>(states, NONE), std::vector<u32>(states, NONE), std::vector<double>(states)};
    using Rank = std::pair<double, double>;
    auto rank = [&](u32 steps, double cost) { return by_cost ? Rank(cost, steps) : Rank(steps, cost); };
    std::priority_queue<std::pair<Rank, u32>, std::vector<std::pair<Rank, u32>>, std::greater<>> queue;
    auto reach = [&](u32 state, u32 steps, double cost, u32 end) {
      if (avoided[labels_[state]]) return;
      if (field.steps[state] != NONE && rank(field.steps[state], field.costs[state]) <= rank(steps, cost))
        return;
      field.steps[state] = steps;
      field.costs[state] = cost;
      field.ends[state] = end;
      queue.push({rank(steps, cost), state});
    };
    for (u32 state = 0; state < states; ++state)
      if (goal[labels_[state]]) reach(state, 0, 0, state);
    while (!queue.empty()) {
      auto [queued, state] = queue.top();
      queue.pop();
      if (queued != rank(field.steps[state], field.costs[state])) continue;
      watch.spend(8 + first_[state + 1] - first_[state]);
      for (u32 at = first_[state]; at < first_[state + 1]; ++at)
        reach(arrivals_[at].source, field.steps[state] + 1, field.costs[state] + arrivals_[at].cost,
              field.ends[state]);
    }
    return field;
  }

 private:
  struct Arrival {
    u32 source;
    double cost;
  };

  std::vector<u32> labels_;  // of the states
  std::vector<u32> first_;
  std::vector<Arrival> arrivals_;
};

}  // namespace minviol
