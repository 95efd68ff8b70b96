// Reads a lasso for all the parts of a query at once, and says what it loses.
//
// Its state holds each part's transition profiles (profiles.hpp), so one pass of the cycle is enough.
// A cycle is read from any of its steps. Part of the way round, the prefix *joins* it: from the states
// after a prefix u and the first stretch v1, the reader goes on with v2, and judges u v2 (v1 v2)(v1 v2)…
#pragma once

#include "product/native/query.hpp"
#include "product/native/space.hpp"
#include "product/native/values.hpp"
#include "profiles.hpp"

namespace minviol {

class LassoReader {
 public:
  // Valuations that no part can tell apart are one symbol.
  struct Spelling {
    u32 symbol;
    Row values;
  };
  struct Reading {
    u32 state, penalty;
  };

  Amounts amounts;
  std::vector<std::vector<Spelling>> spellings;  // of each letter
  u32 empty_prefix, empty_cycle;

  LassoReader(const Space& space, const Query& query, u32 precision, Watch& watch)
      : amounts(amount_width(query), watch),
        watch_(watch),
        members_(enrol(space, query, precision)),
        symbols_(members_.size(), watch),
        states_(2 * members_.size() + 1, watch),
        readings_(watch),
        joins_(watch),
        views_(members_.size()) {
    for (const Letter& letter : space.graph.letters) spellings.push_back(spell(letter));
    for (size_t i = 0; i < members_.size(); ++i) views_[i] = {members_[i].profiles->start, UNUSED, UNUSED};
    empty_prefix = intern(PREFIX);
    for (size_t i = 0; i < members_.size(); ++i) views_[i] = {UNUSED, members_[i].profiles->identity, UNUSED};
    empty_cycle = intern(CYCLE);
  }

  u32 symbols() const { return symbols_.size(); }
  bool has_joined(u32 state) const { return phase(state) == JOINED; }
  // The prices of the goals that no way of going on can earn.
  u32 lost(u32 state) const { return facts_[state].lost; }

  Reading read(u32 state, u32 symbol) {
    return readings_.remember(pair_key(state, symbol), [&] {
      u32 penalty = 0;
      for (size_t i = 0; i < members_.size(); ++i) {
        const Member& member = members_[i];
        auto advance = [&](u32& profile, u32 each) {
          if (profile == UNUSED) return;
          Profiles::Product product = member.profiles->then(profile, u32(symbols_[symbol][i]));
          profile = product.profile;
          penalty = amounts.add(penalty, times(each, product.removals));
        };
        views_[i] = view_of(state, i);
        View& view = views_[i];
        // A count depends on where the cycle starts, so a monitor keeps the three stretches apart.
        bool apart = view.since_join != UNUSED;
        advance(apart ? view.since_join : view.cycle, member.cycle_penalty);
        if (!apart) advance(view.prefix, member.prefix_penalty);
      }
      return Reading{intern(phase(state)), penalty};
    });
  }

  u32 join(u32 cycle, u32 prefix) {
    return joins_.remember(pair_key(cycle, prefix), [&] {
      for (size_t i = 0; i < members_.size(); ++i) {
        const Profiles& profiles = *members_[i].profiles;
        views_[i] = {view_of(prefix, i).prefix, view_of(cycle, i).cycle,
                     profiles.counts() ? profiles.identity : UNUSED};
      }
      return intern(JOINED);
    });
  }

  // What the lasso loses if its cycle closes in this joined state, beyond the penalties paid so far.
  u32 closing_loss(u32 state) {
    if (facts_[state].is_judged) return facts_[state].closing_loss;
    u32 total = 0;
    u32 last_lost = NONE;
    for (size_t i = 0; i < members_.size(); ++i) {
      const Member& member = members_[i];
      View view = view_of(state, i);
      if (member.profiles->counts()) {
        Profiles::Product pass = member.profiles->then(view.since_join, view.cycle);
        Profiles::Removals removals = member.profiles->removals(view.prefix, pass.profile);
        total = amounts.add(total, times(member.prefix_penalty, removals.prefix));
        total = amounts.add(total, times(member.cycle_penalty, pass.removals + removals.cycle));
      } else if (member.goal != last_lost && view.cycle != UNUSED &&
                 !member.profiles->accepts(view.prefix, view.cycle)) {
        total = amounts.add(total, member.price);
        last_lost = member.goal;
      }
    }
    facts_[state].is_judged = true;
    facts_[state].closing_loss = total;
    return total;
  }

 private:
  enum Phase : u64 { PREFIX, CYCLE, JOINED };
  static constexpr u32 UNUSED = NONE;

  struct Member {
    const Automaton* automaton;
    std::unique_ptr<Profiles> profiles;
    u32 goal, price, prefix_penalty, cycle_penalty;
  };
  // One part's profiles of what has been read. With none in use, the part accepts whatever follows.
  struct View {
    u32 prefix, cycle, since_join;
  };
  struct Facts {
    u32 lost, closing_loss;
    bool is_judged;
  };

  std::vector<Member> enrol(const Space& space, const Query& query, u32 precision) {
    std::vector<Member> members;
    for (u32 index = 0; index < query.goals.size(); ++index) {
      const Goal& goal = query.goals[index];
      for (u32 part : goal.parts) {
        const Automaton& automaton = space.parts->at(part);
        u32 own_precision = goal.prefix_penalty.empty() ? 0 : precision;
        members.push_back(
            {&automaton,
             std::make_unique<Profiles>(automaton, space.steps_to_accept(0)[part], own_precision, watch_),
             index, amounts.of(goal.price), amounts.of(goal.prefix_penalty), amounts.of(goal.cycle_penalty)});
      }
    }
    return members;
  }

  // Splits an open letter on one proposition after another, until every transition is decided.
  std::vector<Spelling> spell(const Letter& whole) {
    std::vector<Spelling> found;
    IntMap<char> seen(watch_);
    Row row(members_.size());
    std::vector<Letter> waiting{whole};
    while (!waiting.empty()) {
      Letter letter = std::move(waiting.back());
      waiting.pop_back();
      u32 prop = undecided(letter);
      if (prop != NONE) {
        waiting.insert(waiting.end(), 2, letter);
        flip_bit(waiting.back().no.data(), prop);
        flip_bit(waiting[waiting.size() - 2].yes.data(), prop);
        continue;
      }
      bool readable = true;
      for (size_t i = 0; i < members_.size(); ++i) {
        row[i] = members_[i].profiles->of_letter(letter);
        readable &= row[i] != Profiles::EMPTY || members_[i].price != Amounts::NEVER;
      }
      if (!readable) continue;
      u32 symbol = symbols_.intern(row);
      if (seen.find(symbol)) continue;
      seen.insert(symbol, true);
      found.push_back({symbol, letter.yes});
    }
    return found;
  }

  // An open proposition that some transition asks about, or NONE.
  u32 undecided(const Letter& letter) const {
    for (const Member& member : members_) {
      watch_.spend(4 + member.automaton->transitions.size());
      for (const Transition& transition : member.automaton->transitions)
        if (transition.fits(letter))
          for (u32 literal : transition.literals)
            if (!implies(letter, literal)) return literal / 2;
    }
    return NONE;
  }

  u32 times(u32 amount, u32 count) {
    u32 total = 0;
    for (u32 i = 0; i < count; ++i) total = amounts.add(total, amount);
    return total;
  }

  Phase phase(u32 state) const { return Phase(states_[state][2 * members_.size()]); }
  View view_of(u32 state, size_t member) const {
    const u64* pair = states_[state] + 2 * member;
    return {u32(pair[0] >> 32), u32(pair[0]), u32(pair[1])};
  }

  // Parts that are done, and goals that are lost, forget their profiles so that more states coincide.
  u32 intern(Phase phase) {
    watch_.spend(20 + 10 * members_.size());
    u32 lost = 0;
    Row row(states_.width(), phase);
    for (size_t first = 0, last = 0; first < members_.size(); first = last) {
      bool is_lost = false;
      for (; last < members_.size() && members_[last].goal == members_[first].goal; ++last)
        is_lost |= views_[last].prefix == Profiles::EMPTY || views_[last].cycle == Profiles::EMPTY;
      if (is_lost) lost = amounts.add(lost, members_[first].price);
      for (size_t i = first; i < last; ++i) {
        View view = views_[i];
        const Profiles& profiles = *members_[i].profiles;
        if (is_lost)
          view = {Profiles::EMPTY, Profiles::EMPTY, UNUSED};
        else if (!profiles.counts() && phase != CYCLE &&
                 (view.prefix == UNUSED || profiles.is_done(view.prefix)))
          view = {UNUSED, UNUSED, UNUSED};
        row[2 * i] = pair_key(view.prefix, view.cycle);
        row[2 * i + 1] = view.since_join;
      }
    }
    u32 state = states_.intern(row);
    if (state == facts_.size()) facts_.push_back({lost, 0, false});
    return state;
  }

  Watch& watch_;
  std::vector<Member> members_;
  Pool symbols_, states_;
  Buffer<Facts> facts_;
  IntMap<Reading> readings_;
  IntMap<u32> joins_;
  std::vector<View> views_;  // scratch space
};

}  // namespace minviol
