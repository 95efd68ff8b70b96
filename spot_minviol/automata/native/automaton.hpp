// One generalized Büchi automaton, a "part" of a spec.
#pragma once

#include <map>

#include "native/components.hpp"
#include "native/tables.hpp"

namespace minviol {

// The propositions known to be true and known to be false. The planner picks the others.
struct Letter {
  Row yes, no;
};

// A literal is twice its proposition, plus one when negated.
inline bool refutes(const Letter& letter, u32 literal) {
  return has_bit((literal & 1 ? letter.yes : letter.no).data(), literal / 2);
}
inline bool implies(const Letter& letter, u32 literal) { return refutes(letter, literal ^ 1); }

struct Transition {
  u32 source, target, marks;
  bool skips;  // removes the step from the word, for a penalty
  std::vector<u32> literals;

  bool fits(const Letter& letter) const {
    for (u32 literal : literals)
      if (refutes(letter, literal)) return false;
    return true;
  }
  bool follows_from(const Letter& letter) const {
    for (u32 literal : literals)
      if (!implies(letter, literal)) return false;
    return true;
  }
};

class Automaton {
 public:
  u32 states, initial;
  std::vector<Transition> transitions;  // by source
  std::vector<u32> offsets, support;    // support: the propositions it reads
  std::vector<char> settled;            // in a component that has an accepting cycle
  std::vector<u32> needs;               // the marks that a cycle there must collect

  Automaton(u32 state_count, u32 start, u32 sets, bool stutter_invariant, std::vector<Transition> sorted,
            Watch& watch)
      : states(state_count),
        initial(start),
        transitions(std::move(sorted)),
        offsets(states + 1, 0),
        all_marks_(u32((u64(1) << sets) - 1)),
        stutter_invariant_(stutter_invariant) {
    for (const Transition& t : transitions) {
      ++offsets[t.source + 1];
      for (u32 literal : t.literals) support.push_back(literal / 2);
    }
    for (u32 q = 0; q < states; ++q) offsets[q + 1] += offsets[q];
    std::sort(support.begin(), support.end());
    support.erase(std::unique(support.begin(), support.end()), support.end());

    auto any = [](u32) { return true; };
    component_ = split(any, watch).of;
    settled = on_accepting_cycle(any, component_);
    // A mark on every edge of a component comes for free, so most specs need no marks at all.
    std::vector<u32> missable(states, 0);
    for (const Transition& t : transitions)
      if (inside(t.source, t.target)) missable[component_[t.source]] |= all_marks_ & ~t.marks;
    for (u32 q = 0; q < states; ++q) needs.push_back(settled[q] ? missable[component_[q]] : 0);
  }

  bool inside(u32 a, u32 b) const { return component_[a] == component_[b]; }

  u32 useful_marks(const Transition& t) const {
    return inside(t.source, t.target) ? t.marks & needs[t.source] : 0;
  }

  // Steps from each state to an accepting cycle over the enabled transitions; NONE if hopeless.
  template <class Enabled>
  std::vector<u32> distances(Enabled enabled, Watch& watch) const {
    std::vector<char> goal = on_accepting_cycle(enabled, split(enabled, watch).of);
    std::vector<std::vector<u32>> sources(states);
    for (u32 i = 0; i < transitions.size(); ++i)
      if (enabled(i)) sources[transitions[i].target].push_back(transitions[i].source);
    std::vector<u32> distance(states, NONE), queue;
    for (u32 q = 0; q < states; ++q)
      if (goal[q]) distance[q] = 0, queue.push_back(q);
    for (size_t head = 0; head < queue.size(); ++head)
      for (u32 q : sources[queue[head]])
        if (distance[q] == NONE) distance[q] = distance[queue[head]] + 1, queue.push_back(q);
    return distance;
  }

  // The most passes of a word's cycle that an accepting run needs before it stays among settled states.
  // A run need not begin two passes in the same state, so only the states with more ahead of them count.
  u32 passes_to_settle() const {
    std::vector<const Transition*> order;
    for (const Transition& t : transitions) order.push_back(&t);
    std::sort(order.begin(), order.end(),
              [&](auto a, auto b) { return component_[a->source] < component_[b->source]; });
    std::vector<char> restless(states, false);  // by component
    for (u32 q = 0; q < states; ++q) restless[component_[q]] = !settled[q];
    for (const Transition* t : order) restless[component_[t->source]] |= restless[component_[t->target]];
    u32 count = 0;
    for (u32 q = 0; q < states; ++q) count += u32(restless[component_[q]]);
    return std::min(count, states - 1);
  }

  // Whether reading the letter twice is as good as reading it once, wherever it stands in a word.
  bool ignores_repeats(const Letter& letter, Watch& watch) const {
    for (u32 prop : support)
      if (!implies(letter, 2 * prop) && !refutes(letter, 2 * prop)) return false;
    if (stutter_invariant_) return true;
    auto each_step = [&](u32 q, auto visit) {
      watch.spend(offsets[q + 1] - offsets[q]);
      for (u32 i = offsets[q]; i < offsets[q + 1]; ++i)
        if (!transitions[i].skips && transitions[i].fits(letter)) visit(transitions[i]);
    };
    for (u32 q = 0; q < states; ++q) {
      // Parallel paths pool their marks: a run that passes here forever can take each in turn.
      std::map<u32, u32> once, twice;
      each_step(q, [&](const Transition& first) {
        once[first.target] |= useful_marks(first);
        each_step(first.target, [&](const Transition& second) {
          u32 marks = useful_marks(first) | useful_marks(second);
          twice[second.target] |= inside(q, second.target) ? marks : 0;
        });
      });
      if (once != twice) return false;
    }
    return true;
  }

 private:
  template <class Enabled>
  Components split(Enabled enabled, Watch& watch) const {
    auto target = [&](u32, u32 i) { return enabled(i) ? transitions[i].target : NONE; };
    return find_components(states, offsets.data(), target, watch);
  }

  template <class Enabled>
  std::vector<char> on_accepting_cycle(Enabled enabled, const std::vector<u32>& component) const {
    constexpr u64 CYCLIC = u64(1) << 32;
    std::vector<u64> seen(states, 0);
    for (u32 i = 0; i < transitions.size(); ++i) {
      const Transition& t = transitions[i];
      if (enabled(i) && component[t.source] == component[t.target])
        seen[component[t.source]] |= CYCLIC | (t.marks & all_marks_);
    }
    std::vector<char> result(states);
    for (u32 q = 0; q < states; ++q) result[q] = seen[component[q]] == (CYCLIC | all_marks_);
    return result;
  }

  u32 all_marks_;
  bool stutter_invariant_;
  std::vector<u32> component_;
};

}  // namespace minviol
