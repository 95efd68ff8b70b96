// The states of the product of a query's automata, and what a cycle through each of them loses.
// A joint state packs one state of each part; a part whose goal was given up is LOST.
#pragma once

#include "query.hpp"
#include "space.hpp"
#include "values.hpp"

namespace minviol {

class JointStates {
 public:
  static constexpr u32 LOST = NONE, NEVER = Amounts::NEVER;

  // A part, with its place in the packed rows.
  struct Member {
    const Automaton* automaton;
    u32 part;
    u32 goal;
    u32 price, prefix_penalty, cycle_penalty;  // amounts
    u32 state_bit, state_mask;
    u32 mark_bit;
  };

 private:
  // Bit positions in a packed row. No field straddles two words.
  struct Layout {
    u32 bits = 0;
    u32 place(u32 width) {
      if (bits % 64 + width > 64) bits += 64 - bits % 64;
      return std::exchange(bits, bits + width);
    }
  };

  struct Facts {
    u32 lost, nogood, least_loss;
    bool least_loss_known;
  };

  Layout state_layout_, mark_layout_;

 public:
  Amounts amounts;
  const std::vector<Member> members;
  MarkSets marks;
  u32 cap;    // only a loss below this is of interest; a search lowers it as it finds lassos
  u32 floor;  // no lasso forgoes less in prices
  u32 start;

  JointStates(const Space& space, const Query& query, Watch& watch)
      : amounts(amount_width(query), watch),
        members(enrol(space, query)),
        marks(words_for(mark_layout_.bits), watch),
        cap(amounts.of(query.cap)),
        floor(amounts.of(query.floor)),
        space_(space),
        states_(words_for(state_layout_.bits), watch) {
    watch.spend(20 * members.size() + query.nogoods.size());
    adopt(query.nogoods);
    std::vector<u32> first;
    for (const Member& member : members) first.push_back(member.automaton->initial);
    start = intern(query.resume.empty() ? first : query.resume, 0);
  }

  // The start, less the goals that are hopeless from the outset.
  u32 start_within(u32 horizon) {
    const Space::StepsToAccept& steps_to_accept = space_.steps_to_accept(horizon);
    u32 lost = 0;
    std::vector<u32> to(members.size());
    for (size_t i = 0; i < members.size(); ++i) {
      const Member& member = members[i];
      bool goal_lost = i > 0 && to[i - 1] == LOST && members[i - 1].goal == member.goal;
      if (goal_lost) {
        to[i] = LOST;
      } else if (steps_to_accept[member.part][state(member, start)] == NONE) {
        to[i] = LOST;
        lost = amounts.add(lost, member.price);
      } else {
        to[i] = state(member, start);
      }
    }
    return intern(to, lost);
  }

  u32 size() const { return states_.size(); }
  // The prices of the goals given up so far. Admissible: a lost part never comes back.
  u32 lost(u32 joint) const { return facts_[joint].lost; }
  // Whether a lasso through this state could still lose less than the cap.
  bool worthwhile(u32 joint) const { return facts_[joint].nogood == NONE && amounts.less(lost(joint), cap); }

  size_t nogoods() const { return nogoods_.size(); }
  // The (member, state) pairs that rule a joint state out, if any do.
  const Nogood* nogood(u32 joint) const {
    return facts_[joint].nogood == NONE ? nullptr : &nogoods_[facts_[joint].nogood];
  }

  // The prices forgone by a cycle through `joint` that collects `seen`; NONE stands for all marks.
  u32 loss(u32 joint, u32 seen) {
    u32 total = 0;
    u32 last_goal = NONE;  // a goal is paid for once, however many of its parts fail
    for (const Member& member : members)
      if (member.goal != last_goal && !accepts(member, joint, seen)) {
        total = amounts.add(total, member.price);
        if (total == NEVER) break;
        last_goal = member.goal;
      }
    return total;
  }

  // A lower bound on the loss of any cycle through `joint`: more marks never lose more.
  u32 least_loss(u32 joint) {
    if (!facts_[joint].least_loss_known) {
      facts_[joint].least_loss = loss(joint, NONE);
      facts_[joint].least_loss_known = true;
    }
    return facts_[joint].least_loss;
  }

  std::vector<u32> goals_met(u32 joint, u32 seen, size_t goals) const {
    std::vector<char> missed(goals, false);
    for (const Member& member : members) missed[member.goal] |= !accepts(member, joint, seen);
    std::vector<u32> met;
    for (u32 goal = 0; goal < goals; ++goal)
      if (!missed[goal]) met.push_back(goal);
    return met;
  }

  bool has_mark(u32 seen, u32 part, u32 mark) const {
    for (const Member& member : members)
      if (member.part == part) return marks_of(member, seen) >> mark & 1;
    return false;
  }

  // Calls visit(part, its state) for each part that is not lost.
  template <class Visit>
  void for_each_part(u32 joint, Visit visit) const {
    for (const Member& member : members)
      if (u32 q = state(member, joint); q != LOST) visit(member.part, q);
  }

  // How many automaton steps the parts are from their accepting cycles, in all.
  u64 steps_left(u32 joint) const {
    const Space::StepsToAccept& steps_to_accept = space_.steps_to_accept(0);
    u64 total = 0;
    for_each_part(joint, [&](u32 part, u32 q) { total += steps_to_accept[part][q]; });
    return total;
  }

  // States are stored plus one, so that LOST is 0.
  u32 state(const Member& member, u32 joint) const {
    return (u32(states_[joint][member.state_bit / 64] >> member.state_bit % 64) & member.state_mask) - 1;
  }

  u32 marks_of(const Member& member, u32 seen) const {
    return seen == NONE ? NONE : u32(marks[seen][member.mark_bit / 64] >> member.mark_bit % 64);
  }

  bool accepts(const Member& member, u32 joint, u32 seen) const {
    u32 q = state(member, joint);
    return q != LOST && member.automaton->settled[q] &&
           !(member.automaton->needs[q] & ~marks_of(member, seen));
  }

  u32 intern(const std::vector<u32>& to, u32 lost) {
    row_.assign(states_.width(), 0);
    bool gone = false;
    for (size_t i = members.size(); i-- > 0;) {
      const Member& member = members[i];
      // The last part of a goal is LOST if any is, and takes the earlier ones with it.
      gone = to[i] == LOST || (gone && members[i + 1].goal == member.goal);
      if (!gone) row_[member.state_bit / 64] |= u64(to[i] + 1) << member.state_bit % 64;
    }
    u32 joint = states_.intern(row_);
    if (joint == facts_.size()) facts_.push_back({lost, matching_nogood(to), 0, false});
    return joint;
  }

 private:
  static u32 bit_width(u64 value) { return value ? 64 - u32(__builtin_clzll(value)) : 0; }

  std::vector<Member> enrol(const Space& space, const Query& query) {
    std::vector<Member> enrolled;
    for (u32 index = 0; index < query.goals.size(); ++index) {
      const Goal& goal = query.goals[index];
      for (u32 part : goal.parts) {
        const Automaton& automaton = space.parts->at(part);
        u32 state_bits = bit_width(automaton.states);
        u32 needed = 0;
        for (u32 needs : automaton.needs) needed |= needs;
        enrolled.push_back({&automaton, part, index, amounts.of(goal.price), amounts.of(goal.prefix_penalty),
                            amounts.of(goal.cycle_penalty), state_layout_.place(state_bits),
                            u32((u64(1) << state_bits) - 1), mark_layout_.place(bit_width(needed))});
      }
    }
    return enrolled;
  }

  // Keeps the nogoods whose parts are all required here, renumbered by member.
  void adopt(const std::vector<Nogood>& nogoods) {
    if (nogoods.empty()) return;
    std::vector<u32> member_of(space_.parts->size(), NONE);
    for (u32 i = 0; i < members.size(); ++i)
      if (members[i].price == NEVER && members[i].prefix_penalty == NEVER) member_of[members[i].part] = i;
    for (Nogood nogood : nogoods) {
      bool applies = true;
      for (auto& entry : nogood) {
        entry.first = member_of.at(entry.first);
        if (entry.first == NONE) applies = false;
      }
      if (applies) nogoods_.push_back(std::move(nogood));
    }
  }

  u32 matching_nogood(const std::vector<u32>& to) const {
    auto holds = [&](const std::pair<u32, u32>& entry) { return to[entry.first] == entry.second; };
    for (u32 i = 0; i < nogoods_.size(); ++i)
      if (std::all_of(nogoods_[i].begin(), nogoods_[i].end(), holds)) return i;
    return NONE;
  }

  const Space& space_;
  Pool states_;
  Buffer<Facts> facts_;
  std::vector<Nogood> nogoods_;
  Row row_;  // scratch space
};

}  // namespace minviol
