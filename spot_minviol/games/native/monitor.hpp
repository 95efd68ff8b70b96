// A rule as a deterministic parity automaton, and which of its states ask more than others.
//
// That order is direct simulation (Dill, Hu and Wong-Toi, CAV 1991). Take `G(r -> F g)`: the state in which a
// request is pending accepts no word that the idle state rejects, and never has the better priority.
#pragma once

#include <unordered_map>

#include "diagrams.hpp"

namespace minviol {

// It accepts if the greatest priority that recurs is even.
class ParityMonitor {
 public:
  std::vector<u32> states;  // for each, a diagram whose leaves are a target and a priority
  u32 least, greatest;      // of its priorities

  ParityMonitor(const Diagrams& diagrams, Watch& watch, std::vector<u32> given, u32 lowest, u32 highest)
      : states(std::move(given)), least(lowest), greatest(highest), diagrams_(diagrams), watch_(watch) {
    if (states.size() <= MOST_ORDERED) order_the_states();
  }

  // Whether for each letter `own` dies, or else has a priority and a target that are no better for the rule.
  // Unless `by_simulation`, only the same target counts.
  bool is_no_better(u32 own, u32 other, bool by_simulation) const {
    if (own == Diagrams::DEAD || own == other) return true;
    if (other == Diagrams::DEAD) return false;
    u32 level = std::min(diagrams_.level(own), diagrams_.level(other));
    if (level == Diagrams::LEAF) {
      Diagrams::Node a = diagrams_[own], b = diagrams_[other];
      bool asks_no_less = a.low == b.low || (by_simulation && is_simulated(a.low, b.low));
      return asks_no_less && merit(a.high) <= merit(b.high);
    }
    auto& known = comparisons_[by_simulation];
    if (auto found = known.find(pair_key(own, other)); found != known.end()) return found->second;
    watch_.spend(10);
    auto holds = [&](bool value) {
      u32 own_rest = diagrams_.cofactor(own, level, value);
      return is_no_better(own_rest, diagrams_.cofactor(other, level, value), by_simulation);
    };
    bool answer = holds(false) && holds(true);
    known.emplace(pair_key(own, other), answer);
    return answer;
  }

 private:
  static constexpr size_t MOST_ORDERED = 64;  // states, as the work is cubic in them

  static int64_t merit(u32 priority) { return priority % 2 ? -int64_t(priority) : int64_t(priority); }

  bool is_simulated(u32 state, u32 by) const { return !simulators_.empty() && simulators_[state] >> by & 1; }

  // The greatest fixpoint: from all pairs, it drops those that one step refutes.
  void order_the_states() {
    simulators_.assign(states.size(), ~u64(0));
    for (bool has_changed = true; has_changed;) {
      has_changed = false;
      comparisons_[true].clear();
      for (u32 state = 0; state < states.size(); ++state)
        for (u32 by = 0; by < states.size(); ++by) {
          if (!is_simulated(state, by) || is_no_better(states[state], states[by], true)) continue;
          flip_bit(&simulators_[state], by);
          has_changed = true;
        }
    }
  }

  const Diagrams& diagrams_;
  Watch& watch_;
  std::vector<u64> simulators_;  // for each state, a bit for each that simulates it
  mutable std::unordered_map<u64, bool> comparisons_[2];
};

}  // namespace minviol
