// The reachable pairs of a place and a row of values.
// What a step does to the values depends only on them and on a label, so it is worked out once for each such
// pair.
#pragma once

#include "programs.hpp"
#include "team.hpp"

namespace minviol {

using Range = std::tuple<int64_t, int64_t, Slots>;  // low and high, or else the listed values
using Rule =
    std::tuple<Program, Program, std::vector<std::pair<u32, Program>>, double>;  // when, into, set, cost

struct WorldRules {
  std::vector<std::vector<u32>> letters;  // the true propositions of each label
  u32 props;
  std::vector<Program> defined;
  std::vector<Range> ranges;
  std::vector<Rule> steps;  // the move, and then the actions
};

class WorldBuilder {
 public:
  Columns columns;  // without the labels of edges, which follow from those of the states
  std::vector<u32> places, rows;
  std::vector<u32> origins;  // of each edge: one of the ground's, or after those an action
  std::vector<bool> used;    // of each action
  Pool values;

  WorldBuilder(const WorldRules& rules, Watch& watch)
      : used(rules.steps.size() - 1, false),
        values(std::max<size_t>(1, rules.ranges.size()), watch),
        rules_(rules),
        watch_(watch),
        numbers_(NONE, watch),
        known_(watch) {}

  void run(const Robot& ground, const Slots& start, size_t most_states, size_t most_edges) {
    const Columns& own = ground.columns;
    Row first(start.begin(), start.end());
    first.resize(values.width());
    for (u32 place : ground.initial) number(values.intern(first), place);
    for (u32 state = 0; state < places.size(); ++state) {
      if (places.size() > most_states || origins.size() > most_edges) throw TooLarge();
      u32 place = places[state], row = rows[state], label = own.state_labels[place],
          here = effects(row, label);
      auto add = [&](u32 after, u32 to, u32 origin, double cost) {
        columns.targets.push_back(number(after, to));
        columns.costs.push_back(cost);
        origins.push_back(origin);
      };
      for (u32 edge = own.offsets[place]; edge < own.offsets[place + 1]; ++edge) {
        u32 to = own.targets[edge], after = row;
        if (to != place) {
          u32 there = own.state_labels[to] == label ? here : effects(row, own.state_labels[to]);
          after = effects_[here + MAY_LEAVE] ? effects_[there + ON_ENTRY] : NONE;
        }
        if (after != NONE) add(after, to, edge, own.costs.empty() ? 1 : own.costs[edge]);
      }
      for (u32 action = 0; action < used.size(); ++action)
        if (u32 after = effects_[here + ACTIONS + action]; after != NONE) {
          add(after, place, u32(own.targets.size()) + action, std::get<3>(rules_.steps[1 + action]));
          used[action] = true;
        }
      columns.end_state(label);
      watch_.spend(8 + used.size() + 4 * (own.offsets[place + 1] - own.offsets[place]));
    }
  }

 private:
  enum : u32 { MAY_LEAVE, ON_ENTRY, ACTIONS };

  u32 number(u32 row, u32 place) {
    u32& found = numbers_[numbers_.slot(row, place)];
    if (found == NONE) found = u32(places.size()), places.push_back(place), rows.push_back(row);
    return found;
  }

  u32 effects(u32 row, u32 label) {
    return known_.remember(pair_key(row, label), [&] {
      if (effects_.size() > NONE / 2) throw TooLarge();
      u32 first = u32(effects_.size());
      machine_.load(values[row], rules_.ranges.size(), rules_.letters[label], rules_.props, rules_.defined);
      watch_.spend(10 * rules_.steps.size() + machine_.slots.size());
      effects_.push_back(machine_.run(std::get<0>(rules_.steps[0])) != 0);
      for (size_t step = 0; step < rules_.steps.size(); ++step) {
        const auto& [when, into, changes, cost] = rules_.steps[step];
        effects_.push_back(machine_.run(step ? when : into) ? changed(row, changes) : NONE);
      }
      return first;
    });
  }

  // NONE if a value would leave its range.
  u32 changed(u32 row, const std::vector<std::pair<u32, Program>>& changes) {
    row_.assign(values[row], values[row] + values.width());
    for (const auto& [variable, program] : changes) {
      int64_t value = machine_.run(program);
      const auto& [low, high, listed] = rules_.ranges[variable];
      if (listed.empty() ? value < low || value > high : !std::count(listed.begin(), listed.end(), value))
        return NONE;
      row_[variable] = u64(value);
    }
    return values.intern(row_);
  }

  const WorldRules& rules_;
  Watch& watch_;
  StateTable<u32> numbers_;
  IntMap<u32> known_;
  std::vector<u32> effects_;
  Machine machine_;
  Row row_;
};

}  // namespace minviol
