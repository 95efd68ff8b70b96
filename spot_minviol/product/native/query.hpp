// What Python asks of a search, and what it gets back. An empty amount means "never".
#pragma once

#include <optional>

#include "graph.hpp"

namespace minviol {

// Parts that earn their price together. Without a price, they are required.
struct Goal {
  std::vector<u32> parts;
  Row price;
  Row prefix_penalty, cycle_penalty;  // for each skipped step; without penalties, none is skipped
};

// (part, state) pairs that cannot all be accepted from any node.
using Nogood = std::vector<std::pair<u32, u32>>;

struct Query {
  std::vector<Goal> goals;
  std::vector<Nogood> nogoods;
  Row cap;       // only a loss below this is of interest
  Row floor{0};  // no lasso forgoes less in prices
  // Unless empty: start at every node, with the parts in these states, in the order of the goals.
  std::vector<u32> resume;
  u64 work_limit = UINT64_MAX;
  // Once it has met an impasse, a search gives up after this much work, and describes the impasse.
  std::optional<u64> patience;
  u64 shortcut_work = 0;  // for each leg of the lasso, to look for a way through unvisited states
  size_t bound_room = 0;  // how large the table of a landmark bound may grow
};

// The spare word takes the carries of any sum that fits in memory.
inline size_t amount_width(const Query& query) {
  size_t width = std::max(query.cap.size(), query.floor.size());
  for (const Goal& goal : query.goals)
    width = std::max({width, goal.price.size(), goal.prefix_penalty.size(), goal.cycle_penalty.size()});
  return width + 1;
}

// Where a search first ran into a component that it could neither accept nor leave.
struct Impasse {
  std::vector<u32> states;  // of the parts, in the order of the goals
  // Each part not yet accepted, with the parts that forbid the letters which would advance it.
  std::vector<std::pair<u32, std::vector<u32>>> blocked;
};

struct Answer {
  bool complete = false;  // nothing better exists
  std::optional<Lasso> lasso;
  Row loss;
  std::vector<u32> met;  // goals
  std::optional<Impasse> impasse;
  double least_prefix = 0;  // no acceptable cycle can start after less travel
  u64 work = 0;
  u64 states = 0;
};

}  // namespace minviol
