// What all games on one system share: its graph, its labels, and the monitors of the rules.
#pragma once

#include <map>
#include <tuple>

#include "monitor.hpp"

namespace minviol {

class Arena {
 public:
  using Transition = std::tuple<u32, u32, u32, Literals>;  // source, target, priority, guard

  // The states of one kind have the same labels on their edges.
  struct Kind {
    u32 fixed;   // the cube that those have in common
    u32 labels;  // a list of what is left of each
  };

  struct Labels {
    std::vector<std::pair<u32, u32>> items;  // a label's number, and a diagram that is not dead
    u32 level;                               // the first that one of them reads
  };

  Poll poll;
  Watch watch;
  Diagrams diagrams;
  u32 inputs;  // the levels below this
  std::vector<u32> offsets, targets, edge_labels, kind_of;
  std::vector<Kind> kinds;
  std::vector<ParityMonitor> monitors;

  Arena(Poll given, u32 input_levels)
      : poll(std::move(given)), watch(poll), diagrams(watch), inputs(input_levels), cofactors_(watch) {}
  Arena(const Arena&) = delete;

  void add_label(const std::vector<Literals>& cubes) {
    u32 label = Diagrams::DEAD;
    for (const Literals& cube : cubes) label = diagrams.either(label, diagrams.cube(cube));
    labels_.push_back(label);
  }

  void add_kind(const Literals& fixed, const std::vector<u32>& labels) {
    u32 cube = diagrams.cube(fixed);
    std::vector<std::pair<u32, u32>> items;
    for (u32 label : labels) items.emplace_back(label, diagrams.restricted(labels_[label], cube));
    kinds.push_back({cube, list_of(items)});
  }

  u32 add_monitor(u32 states, const std::vector<Transition>& transitions, u32 least, u32 greatest) {
    std::vector<u32> ways(states, Diagrams::DEAD);
    for (const auto& [source, target, priority, guard] : transitions) {
      u32 way = diagrams.cube(guard, diagrams.leaf(target, priority));
      ways[source] = diagrams.either(ways[source], way);
    }
    monitors.emplace_back(diagrams, watch, std::move(ways), least, greatest);
    return u32(monitors.size() - 1);
  }

  const Labels& list(u32 number) const { return lists_[number]; }

  u32 list_with(u32 number, u32 level, bool value) {
    if (lists_[number].level != level) return number;
    return cofactors_.remember(pair_key(number, value), [&] {
      std::vector<std::pair<u32, u32>> items = lists_[number].items;
      for (auto& item : items) item.second = diagrams.cofactor(item.second, level, value);
      return list_of(items);
    });
  }

 private:
  u32 list_of(const std::vector<std::pair<u32, u32>>& items) {
    Labels alive{{}, Diagrams::LEAF};
    for (const auto& item : items) {
      if (item.second == Diagrams::DEAD) continue;
      alive.items.push_back(item);
      alive.level = std::min(alive.level, diagrams.level(item.second));
    }
    auto [known, is_new] = numbers_.try_emplace(alive.items, u32(lists_.size()));
    if (is_new) lists_.push_back(std::move(alive));
    return known->second;
  }

  std::vector<u32> labels_;
  std::vector<Labels> lists_;
  std::map<std::vector<std::pair<u32, u32>>, u32> numbers_;
  IntMap<u32> cofactors_;
};

}  // namespace minviol
