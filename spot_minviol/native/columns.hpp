// The arrays of a system, as the builders produce them.
#pragma once

#include <stdexcept>
#include <vector>

#include "basics.hpp"

namespace minviol {

struct Columns {
  std::vector<u32> offsets{0}, targets, edge_labels, state_labels;
  std::vector<double> costs;

  void add_edge(u32 target, u32 label, double cost) {
    targets.push_back(target);
    edge_labels.push_back(label);
    costs.push_back(cost);
  }
  void end_state(u32 label) {
    state_labels.push_back(label);
    offsets.push_back(u32(targets.size()));
  }
};

}  // namespace minviol
