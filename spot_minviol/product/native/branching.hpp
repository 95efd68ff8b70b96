// Lists the moves from one joint state on one letter: each consistent choice of one transition a part.
// It is a backtracking search, with one level for each part.
// Open propositions get a value only when a transition asks for one, so valuations are never listed.
#pragma once

#include <tuple>

#include "joint_states.hpp"

namespace minviol {

struct JointMove {
  u32 joint, marks, prefix_penalty, cycle_penalty;
  auto tie() const { return std::tie(joint, marks, prefix_penalty, cycle_penalty); }
  bool operator<(const JointMove& other) const { return tie() < other.tie(); }
  bool operator==(const JointMove& other) const { return tie() == other.tie(); }
};

class Branching {
 public:
  Branching(const Space& space, JointStates& states, Watch& watch)
      : space_(space),
        states_(states),
        watch_(watch),
        from_(states.members.size()),
        to_(from_.size()),
        taken_(from_.size()) {}

  // Calls visit(move, letter), until it returns true. The letter has the values that the move needs.
  // Returns the last member that was asked, which is the one that cannot go on if there is no move.
  template <class Visit>
  u32 each_move(u32 joint, Space::Input input, Visit visit) {
    const Space::StepsToAccept& steps_to_accept = space_.steps_to_accept(input.horizon);
    for (size_t i = 0; i < states_.members.size(); ++i) from_[i] = states_.state(states_.members[i], joint);
    letter_ = space_.graph.letters[input.letter];
    options_.clear();
    fixed_.clear();
    u32 level = 0;
    u32 deepest = 0;
    u32 lost_now = states_.lost(joint);
    while (true) {
      watch_.spend(1);
      if (level == states_.members.size()) {
        if (visit(chosen_move(lost_now), letter_)) return deepest;
      } else {
        deepest = std::max(deepest, level);
        offer(level, lost_now, steps_to_accept);
      }
      if (options_.empty()) return deepest;
      Option option = options_.back();
      options_.pop_back();
      take(option);
      level = option.level + 1;
      lost_now = option.lost;
    }
  }

 private:
  static constexpr u32 LOST = JointStates::LOST, NEVER = Amounts::NEVER;

  // One way for the member at `level` to go on. No transition means that it gives its goal up.
  struct Option {
    const Transition* transition;
    u32 level, fixed, lost;  // fixed: how many open propositions had a value by then
  };

  // Stacks the options of one member, given the choices of those before it.
  void offer(u32 level, u32 lost, const Space::StepsToAccept& steps_to_accept) {
    const auto& member = states_.members[level];
    u32 q = from_[level];
    u32 fixed = u32(fixed_.size());
    bool goal_lost = level > 0 && to_[level - 1] == LOST && states_.members[level - 1].goal == member.goal;
    if (q == LOST || goal_lost) {
      options_.push_back({nullptr, level, fixed, lost});
      return;
    }
    const Automaton& automaton = *member.automaton;
    const u32* distance = steps_to_accept[member.part].data();
    // A transition is free if it fixes no further proposition.
    bool goes_freely = false;
    bool stays_freely = false;
    watch_.spend(automaton.offsets[q + 1] - automaton.offsets[q]);
    // Skips are the last transitions of a state.
    for (u32 i = automaton.offsets[q]; i < automaton.offsets[q + 1]; ++i) {
      const Transition& transition = automaton.transitions[i];
      if (distance[transition.target] == NONE || !transition.fits(letter_)) continue;
      if (transition.skips && (member.prefix_penalty == NEVER || stays_freely)) continue;
      options_.push_back({&transition, level, fixed, lost});
      if (!transition.follows_from(letter_)) continue;
      goes_freely = true;
      stays_freely |= transition.target == q;
    }
    // Giving up pays only where going on would fix a proposition that others may need.
    if (goes_freely || member.price == NEVER) return;
    lost = states_.amounts.add(lost, member.price);
    if (states_.amounts.less(lost, states_.cap)) options_.push_back({nullptr, level, fixed, lost});
  }

  // Undoes the values fixed since the option was offered, then fixes those that it needs.
  void take(const Option& option) {
    auto flip = [&](u32 literal) { flip_bit((literal & 1 ? letter_.no : letter_.yes).data(), literal / 2); };
    while (fixed_.size() > option.fixed) {
      flip(fixed_.back());
      fixed_.pop_back();
    }
    taken_[option.level] = option.transition;
    to_[option.level] = option.transition ? option.transition->target : LOST;
    if (!option.transition) return;
    for (u32 literal : option.transition->literals) {
      if (implies(letter_, literal)) continue;
      flip(literal);
      fixed_.push_back(literal);
    }
  }

  JointMove chosen_move(u32 lost) {
    watch_.spend(24 + states_.members.size() + states_.nogoods() / 8);
    JointMove move{states_.intern(to_, lost), 0, 0, 0};
    row_.assign(states_.marks.width(), 0);
    for (size_t i = 0; i < states_.members.size(); ++i) {
      const auto& member = states_.members[i];
      if (!taken_[i]) continue;
      if (taken_[i]->marks)
        row_[member.mark_bit / 64] |= u64(member.automaton->useful_marks(*taken_[i])) << member.mark_bit % 64;
      if (!taken_[i]->skips) continue;
      move.prefix_penalty = states_.amounts.add(move.prefix_penalty, member.prefix_penalty);
      move.cycle_penalty = states_.amounts.add(move.cycle_penalty, member.cycle_penalty);
    }
    move.marks = states_.marks.of(row_);
    return move;
  }

  const Space& space_;
  JointStates& states_;
  Watch& watch_;

  // Scratch space.
  std::vector<u32> from_, to_;  // each member's state, before and after the move
  std::vector<u32> fixed_;      // the literals that gave open propositions a value, in order
  std::vector<const Transition*> taken_;
  std::vector<Option> options_;
  Letter letter_;
  Row row_;
};

}  // namespace minviol
