// The reachable product of several robots.
#pragma once

#include "native/columns.hpp"
#include "native/tables.hpp"

namespace minviol {

struct Robot {
  Columns columns;
  std::vector<u32> initial;
  std::vector<u32> places;  // two robots collide in the same place; empty if they never do
};

struct TooLarge {};

class TeamBuilder {
 public:
  Columns columns;
  std::vector<u32> initial;
  Pool states, labels;  // rows of the robots' states, and of their labels

  TeamBuilder(const std::vector<Robot>& robots, bool synchronous, size_t most_states, size_t most_edges,
              Watch& watch)
      : states(robots.size(), watch),
        labels(robots.size(), watch),
        robots_(robots),
        most_states_(most_states),
        most_edges_(most_edges),
        watch_(watch),
        to_(robots.size()),
        label_(robots.size()) {
    place_robots(0);
    for (u32 state = 0; state < states.size(); ++state) {
      from_.assign(states[state], states[state] + robots.size());
      bool labelled = true;
      for (size_t r = 0; r < robots.size(); ++r)
        labelled &= (label_[r] = robots[r].columns.state_labels[from_[r]]) != NONE;
      u32 own = labelled ? labels.intern(label_) : NONE;
      if (synchronous)
        move_together(0, 0);
      else
        move_one(own);
      if (own == NONE && columns.targets.size() == columns.offsets.back()) {
        for (size_t r = 0; r < robots.size(); ++r) label_[r] = robots[r].columns.state_labels[from_[r]];
        own = labels.intern(label_);
      }
      columns.end_state(own);
    }
  }

 private:
  u32 place(size_t robot, const Row& row) const { return robots_[robot].places[row[robot]]; }
  double cost(size_t robot, u32 edge) const {
    const std::vector<double>& costs = robots_[robot].columns.costs;
    return costs.empty() ? 1 : costs[edge];
  }

  // Whether a robot would meet, or swap places with, another among the first `count`.
  bool collides(size_t robot, size_t count) const {
    if (robots_[robot].places.empty()) return false;
    for (size_t other = 0; other < count; ++other) {
      if (other == robot) continue;
      if (place(robot, to_) == place(other, to_)) return true;
      if (!from_.empty() && place(robot, to_) == place(other, from_) &&
          place(other, to_) == place(robot, from_))
        return true;
    }
    return false;
  }

  u32 arrive() {
    u32 state = states.intern(to_);
    if (states.size() > most_states_ || columns.targets.size() >= most_edges_) throw TooLarge();
    return state;
  }

  void place_robots(size_t robot) {
    if (robot == robots_.size()) return initial.push_back(arrive());
    for (u32 state : robots_[robot].initial) {
      watch_.spend(4);
      to_[robot] = state;
      if (!collides(robot, robot)) place_robots(robot + 1);
    }
  }

  void move_together(size_t robot, double total) {
    if (robot == robots_.size()) return columns.add_edge(arrive(), labels.intern(label_), total);
    const Columns& own = robots_[robot].columns;
    for (u32 edge = own.offsets[from_[robot]]; edge < own.offsets[from_[robot] + 1]; ++edge) {
      watch_.spend(4);
      to_[robot] = own.targets[edge];
      label_[robot] = own.edge_labels[edge];
      if (!collides(robot, robot)) move_together(robot + 1, total + cost(robot, edge));
    }
  }

  void move_one(u32 label) {
    to_ = from_;
    for (size_t robot = 0; robot < robots_.size(); ++robot) {
      const Columns& own = robots_[robot].columns;
      for (u32 edge = own.offsets[from_[robot]]; edge < own.offsets[from_[robot] + 1]; ++edge) {
        watch_.spend(4);
        to_[robot] = own.targets[edge];
        if (!collides(robot, robots_.size())) columns.add_edge(arrive(), label, cost(robot, edge));
      }
      to_[robot] = from_[robot];
    }
  }

  const std::vector<Robot>& robots_;
  size_t most_states_, most_edges_;
  Watch& watch_;
  Row from_, to_, label_;
};

}  // namespace minviol
