// The product of a query's automata, built only where a search asks for it.
// A joint state packs one state of each part; a part whose goal was given up is LOST.
#pragma once

#include <tuple>

#include "query.hpp"
#include "space.hpp"
#include "values.hpp"

namespace minviol {

struct Move {
  u32 joint, marks, prefix_toll, cycle_toll;
  auto tie() const { return std::tie(joint, marks, prefix_toll, cycle_toll); }
  bool operator<(const Move& other) const { return tie() < other.tie(); }
  bool operator==(const Move& other) const { return tie() == other.tie(); }
};

struct Moves {
  u32 first, last;
};

struct Step {
  u32 joint, edge, move;  // the joint state before the step
};

class Joint {
  static constexpr u32 LOST = NONE, NEVER = Amounts::NEVER;

  struct Member {
    const Automaton* automaton;
    u32 part, goal, price, prefix_toll, cycle_toll;
    u32 state_bit, state_mask, mark_bit;
  };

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

  const Space& space_;
  Watch& watch_;

 public:
  Amounts amounts;

 private:
  Layout state_layout_, mark_layout_;
  std::vector<Member> members_;

 public:
  MarkSets marks;
  u32 cap, floor, start;

  Joint(const Space& space, const Query& query, Watch& watch)
      : space_(space),
        watch_(watch),
        amounts(amount_width(query), watch),
        members_(enrol(query)),
        marks(words_for(mark_layout_.bits), watch),
        cap(amounts.of(query.cap)),
        floor(amounts.of(query.floor)),
        states_(words_for(state_layout_.bits), watch),
        cache_(watch),
        from_(members_.size()),
        to_(members_.size()),
        taken_(members_.size()) {
    watch.spend(20 * members_.size() + space.graph.letters.size() + query.nogoods.size());
    classify_letters();
    adopt(query.nogoods);
    for (size_t i = 0; i < members_.size(); ++i)
      to_[i] = query.resume ? query.resume->at(i) : members_[i].automaton->initial;
    start = intern(0);
  }

  // The start, less the goals that are hopeless from the outset.
  u32 start_within(u32 horizon) {
    const Space::Outlook& outlook = space_.outlook(horizon);
    u32 lost = 0;
    for (size_t i = 0; i < members_.size(); ++i) {
      const Member& member = members_[i];
      bool gone = i && to_[i - 1] == LOST && members_[i - 1].goal == member.goal;
      to_[i] = gone || outlook[member.part][state(member, start)] == NONE ? LOST : state(member, start);
      if (to_[i] == LOST && !gone) lost = amounts.add(lost, member.price);
    }
    return intern(lost);
  }

  u32 size() const { return states_.size(); }
  const Move& move(u32 index) const { return moves_[index]; }
  // The prices of the goals given up so far. Admissible: a lost part never comes back.
  u32 lost(u32 joint) const { return facts_[joint].lost; }
  bool worthwhile(u32 joint) const { return facts_[joint].nogood == NONE && amounts.less(lost(joint), cap); }

  // Letters that the parts cannot tell apart share a class, named by its first letter.
  u32 letter_class(u32 letter) const { return letter_class_[letter]; }
  u32 kind_of(u32 letter, u32 horizon) {
    return kind_numbers_.remember(pair_key(letter_class(letter), horizon), [&] {
      kinds_.push_back({letter_class(letter), horizon});
      return u32(kinds_.size() - 1);
    });
  }

  Moves moves(u32 joint, u32 edge) { return moves_of_kind(joint, edge_kind_[space_.action[edge]]); }
  Moves moves_of_kind(u32 joint, u32 kind) {
    return cache_.remember(pair_key(joint, kind), [&] { return expand(joint, kinds_[kind]); });
  }
  Moves known_moves(u32 joint, u32 edge) const {
    const Moves* known = cache_.find(pair_key(joint, edge_kind_[space_.action[edge]]));
    return known ? *known : Moves{0, 0};
  }

  // The prices forgone by a cycle through `joint` that collects `seen`; NONE stands for all marks.
  u32 loss(u32 joint, u32 seen) {
    u32 total = 0, last_goal = NONE;
    for (const Member& member : members_)
      if (member.goal != last_goal && !accepts(member, joint, seen)) {
        total = amounts.add(total, member.price);
        if (total == NEVER) break;
        last_goal = member.goal;
      }
    return total;
  }

  u32 least_loss(u32 joint) {
    if (!facts_[joint].least_loss_known) {
      facts_[joint].least_loss = loss(joint, NONE);
      facts_[joint].least_loss_known = true;
    }
    return facts_[joint].least_loss;
  }

  std::vector<u32> goals_met(u32 joint, u32 seen, size_t goals) const {
    std::vector<char> missed(goals, false);
    for (const Member& member : members_) missed[member.goal] |= !accepts(member, joint, seen);
    std::vector<u32> met;
    for (u32 goal = 0; goal < goals; ++goal)
      if (!missed[goal]) met.push_back(goal);
    return met;
  }

  bool has_mark(u32 seen, u32 part, u32 mark) const {
    for (const Member& member : members_)
      if (member.part == part) return marks_of(member, seen) >> mark & 1;
    return false;
  }

  // Calls visit(part, its state) for each part that is not lost.
  template <class Visit>
  void for_each_part(u32 joint, Visit visit) const {
    for (const Member& member : members_)
      if (u32 q = state(member, joint); q != LOST) visit(member.part, q);
  }

  // How many automaton steps the parts are from their accepting cycles, in all.
  u64 steps_left(u32 joint) const {
    const Space::Outlook& outlook = space_.outlook(0);
    u64 total = 0;
    for_each_part(joint, [&](u32 part, u32 q) { total += outlook[part][q]; });
    return total;
  }

  // Finds again the values of open propositions that allowed each move.
  Lasso spell(const std::vector<Step>& steps, size_t loop) {
    Lasso lasso;
    lasso.loop = u32(loop);
    for (const Step& step : steps) {
      const Space::Action& action = space_.actions[space_.action[step.edge]];
      Row values = space_.graph.letters[action.letter].yes;
      if (open_[action.letter])
        branch(step.joint, action, [&, wanted = move(step.move)](const Move& found) {
          if (found == wanted) values = letter_.yes;
          return found == wanted;
        });
      lasso.edges.push_back(step.edge);
      lasso.values.push_back(std::move(values));
    }
    return lasso;
  }

  Impasse impasse(u32 joint, u32 seen) {
    const Space::Outlook& outlook = space_.outlook(0);
    Impasse result;
    std::vector<std::optional<std::vector<u32>>> objectors(letter_class_.size());
    for (const Member& member : members_) {
      u32 q = state(member, joint);
      result.states.push_back(q);
      if (q == LOST || accepts(member, joint, seen)) continue;
      const Automaton& automaton = *member.automaton;
      const std::vector<u32>& distance = outlook[member.part];
      std::vector<u32> blockers;
      for (u32 letter = 0; letter < letter_class_.size(); ++letter) {
        if (letter_class_[letter] != letter) continue;
        bool advances = false;
        for (u32 i = automaton.offsets[q]; i < automaton.offsets[q + 1]; ++i) {
          const Transition& t = automaton.transitions[i];
          if (distance[t.target] < distance[q] || automaton.useful_marks(t) & ~marks_of(member, seen))
            advances |= t.fits(space_.graph.letters[letter]);
        }
        if (!advances) continue;
        if (!objectors[letter]) objectors[letter] = objectors_to(joint, letter);
        blockers.insert(blockers.end(), objectors[letter]->begin(), objectors[letter]->end());
      }
      result.blocked.emplace_back(member.part, std::move(blockers));
    }
    return result;
  }

 private:
  static u32 bit_width(u64 value) { return value ? 64 - u32(__builtin_clzll(value)) : 0; }

  std::vector<Member> enrol(const Query& query) {
    std::vector<Member> members;
    for (u32 index = 0; index < query.goals.size(); ++index) {
      const Goal& goal = query.goals[index];
      for (u32 part : goal.parts) {
        const Automaton& automaton = space_.parts->at(part);
        u32 state_bits = bit_width(automaton.states), needed = 0;
        for (u32 needs : automaton.needs) needed |= needs;
        members.push_back({&automaton, part, index, amounts.of(goal.price), amounts.of(goal.prefix_toll),
                           amounts.of(goal.cycle_toll), state_layout_.place(state_bits),
                           u32((u64(1) << state_bits) - 1), mark_layout_.place(bit_width(needed))});
      }
    }
    return members;
  }

  void classify_letters() {
    const std::vector<Letter>& letters = space_.graph.letters;
    size_t width = letters.empty() ? 1 : letters[0].yes.size();
    Row support(width), row(2 * width);
    for (const Member& member : members_)
      for (u32 prop : member.automaton->support) support.at(prop / 64) |= u64(1) << prop % 64;
    Pool classes(2 * width, watch_);
    std::vector<u32> first_letter;
    for (u32 letter = 0; letter < letters.size(); ++letter) {
      bool open = false;
      for (size_t i = 0; i < width; ++i) {
        row[i] = letters[letter].yes[i] & support[i];
        row[width + i] = letters[letter].no[i] & support[i];
        open |= (row[i] | row[width + i]) != support[i];
      }
      u32 id = classes.intern(row);
      if (id == first_letter.size()) first_letter.push_back(letter);
      letter_class_.push_back(first_letter[id]);
      open_.push_back(open);
    }
    for (const Space::Action& action : space_.actions)
      edge_kind_.push_back(kind_of(action.letter, action.horizon));
  }

  // Keeps the nogoods whose parts are all required here, renumbered by member.
  void adopt(const std::vector<Nogood>& nogoods) {
    if (nogoods.empty()) return;
    std::vector<u32> member_of(space_.parts->size(), NONE);
    for (u32 i = 0; i < members_.size(); ++i)
      if (members_[i].price == NEVER && members_[i].prefix_toll == NEVER) member_of[members_[i].part] = i;
    for (Nogood nogood : nogoods) {
      bool applies = true;
      for (auto& [who, q] : nogood) applies &= (who = member_of.at(who)) != NONE;
      if (applies) nogoods_.push_back(std::move(nogood));
    }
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

  u32 intern(u32 lost) {
    row_.assign(states_.width(), 0);
    bool gone = false;
    for (size_t i = members_.size(); i-- > 0;) {
      const Member& member = members_[i];
      // The last part of a goal is LOST if any is, and takes the earlier ones with it.
      gone = to_[i] == LOST || (gone && members_[i + 1].goal == member.goal);
      if (!gone) row_[member.state_bit / 64] |= u64(to_[i] + 1) << member.state_bit % 64;
    }
    u32 joint = states_.intern(row_);
    if (joint == facts_.size()) facts_.push_back({lost, matching_nogood(), 0, false});
    return joint;
  }

  u32 matching_nogood() const {
    auto holds = [&](const std::pair<u32, u32>& entry) { return to_[entry.first] == entry.second; };
    for (u32 i = 0; i < nogoods_.size(); ++i)
      if (std::all_of(nogoods_[i].begin(), nogoods_[i].end(), holds)) return i;
    return NONE;
  }

  Moves expand(u32 joint, Space::Action action) {
    size_t first = moves_.size();
    branch(joint, action, [&](const Move& move) {
      moves_.push_back(move);
      return false;
    });
    std::sort(moves_.begin() + first, moves_.end());
    moves_.resize(size_t(std::unique(moves_.begin() + first, moves_.end()) - moves_.begin()));
    if (moves_.size() >= NONE) throw std::bad_alloc();
    return {u32(first), u32(moves_.size())};
  }

  // One way for the member at `level` to go on. No transition means that it gives its goal up.
  struct Option {
    const Transition* transition;
    u32 level, fixed, lost;  // fixed: how many open propositions had a value by then
  };

  // Calls visit(move), until it returns true, for each consistent choice of one transition a part.
  // Open propositions get a value only when a transition asks for one, so valuations are never listed.
  template <class Visit>
  void branch(u32 joint, Space::Action action, Visit visit) {
    const Space::Outlook& outlook = space_.outlook(action.horizon);
    for (size_t i = 0; i < members_.size(); ++i) from_[i] = state(members_[i], joint);
    letter_ = space_.graph.letters[action.letter];
    options_.clear();
    fixed_.clear();
    deepest_ = 0;
    for (u32 level = 0, lost_now = lost(joint);;) {
      watch_.spend(1);
      if (level == members_.size()) {
        if (visit(chosen_move(lost_now))) return;
      } else {
        deepest_ = std::max(deepest_, level);
        offer(level, lost_now, outlook);
      }
      if (options_.empty()) return;
      Option option = options_.back();
      options_.pop_back();
      take(option);
      level = option.level + 1;
      lost_now = option.lost;
    }
  }

  void offer(u32 level, u32 lost, const Space::Outlook& outlook) {
    const Member& member = members_[level];
    u32 q = from_[level], fixed = u32(fixed_.size());
    if (q == LOST || (level && to_[level - 1] == LOST && members_[level - 1].goal == member.goal)) {
      options_.push_back({nullptr, level, fixed, lost});
      return;
    }
    const Automaton& automaton = *member.automaton;
    const u32* distance = outlook[member.part].data();
    bool goes_freely = false, stays_freely = false;
    // Skips are the last transitions of a state.
    for (u32 i = automaton.offsets[q]; i < automaton.offsets[q + 1]; ++i) {
      const Transition& t = automaton.transitions[i];
      if (distance[t.target] == NONE || !t.fits(letter_)) continue;
      if (t.skips && (member.prefix_toll == NEVER || stays_freely)) continue;
      options_.push_back({&t, level, fixed, lost});
      if (!t.follows_from(letter_)) continue;
      goes_freely = true;
      stays_freely |= t.target == q;
    }
    // Giving up pays only where going on would fix a proposition that others may need.
    if (goes_freely || member.price == NEVER) return;
    lost = amounts.add(lost, member.price);
    if (amounts.less(lost, cap)) options_.push_back({nullptr, level, fixed, lost});
  }

  void take(const Option& option) {
    auto flip = [&](u32 literal) { flip_bit((literal & 1 ? letter_.no : letter_.yes).data(), literal / 2); };
    for (; fixed_.size() > option.fixed; fixed_.pop_back()) flip(fixed_.back());
    taken_[option.level] = option.transition;
    to_[option.level] = option.transition ? option.transition->target : LOST;
    if (!option.transition) return;
    for (u32 literal : option.transition->literals)
      if (!implies(letter_, literal)) flip(literal), fixed_.push_back(literal);
  }

  Move chosen_move(u32 lost) {
    watch_.spend(8 + members_.size() / 2 + nogoods_.size() / 8);
    Move move{intern(lost), 0, 0, 0};
    row_.assign(marks.width(), 0);
    for (size_t i = 0; i < members_.size(); ++i) {
      const Member& member = members_[i];
      if (!taken_[i]) continue;
      if (taken_[i]->marks)
        row_[member.mark_bit / 64] |= u64(member.automaton->useful_marks(*taken_[i])) << member.mark_bit % 64;
      if (!taken_[i]->skips) continue;
      move.prefix_toll = amounts.add(move.prefix_toll, member.prefix_toll);
      move.cycle_toll = amounts.add(move.cycle_toll, member.cycle_toll);
    }
    move.marks = marks.of(row_);
    return move;
  }

  // The part that cannot read the letter, or the parts of the nogood that it leads into.
  std::vector<u32> objectors_to(u32 joint, u32 letter) {
    u32 next = NONE;
    branch(joint, {letter, 0}, [&](const Move& move) { return next = move.joint, true; });
    if (next == NONE) return {members_[deepest_].part};
    std::vector<u32> parts;
    if (facts_[next].nogood != NONE)
      for (auto [member, q] : nogoods_[facts_[next].nogood]) parts.push_back(members_[member].part);
    return parts;
  }

  Pool states_;
  Buffer<Facts> facts_;
  std::vector<Nogood> nogoods_;

  // Edges of one kind have the same letter class and horizon, and so the same moves.
  std::vector<u32> letter_class_, edge_kind_;
  std::vector<char> open_;
  std::vector<Space::Action> kinds_;
  IntMap<u32> kind_numbers_{watch_};
  IntMap<Moves> cache_;
  Buffer<Move> moves_;

  // The scratch space of branch().
  std::vector<u32> from_, to_, fixed_;
  std::vector<const Transition*> taken_;
  std::vector<Option> options_;
  Letter letter_;
  Row row_;
  u32 deepest_ = 0;
};

}  // namespace minviol
