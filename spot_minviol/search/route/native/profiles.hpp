// The transition profile of a word: from which state to which it can take an automaton (Büchi, 1962).
//
// Whether the automaton accepts u vvv… depends only on the states that u reaches and on the profile of v,
// however many passes of v it needs to settle. A plain automaton's profile notes the marks met on the way.
// A monitor's notes the fewest steps that must be removed.
#pragma once

#include <map>
#include <tuple>

#include "automata/native/automaton.hpp"

namespace minviol {

// Numbers the profiles of one automaton. The states that a prefix reaches are a profile with one row.
class Profiles {
 public:
  static constexpr u32 EMPTY = 0;

  struct Product {
    u32 profile, removals;  // removals: those that every path shares, taken out of the profile
  };
  struct Removals {
    u32 prefix, cycle;
  };

  // A monitor's counts are exact up to `precision` above their least. Higher ones are rounded down, which
  // keeps the profiles finitely many and understates penalties. Precision 0 makes a plain automaton.
  Profiles(const Automaton& automaton, const std::vector<u32>& distances, u32 precision, Watch& watch)
      : automaton_(automaton), distances_(distances), precision_(precision), watch_(watch), products_(watch) {
    number({});
    std::vector<Arc> stays;
    for (u32 q = 0; q < automaton.states; ++q) stays.push_back({q, q, 0});
    identity = number({std::move(stays), 0, false});
    start = number({{{0, automaton.initial, 0}}, 0, true});
    accepts_all_.assign(automaton.states, false);
    for (const Transition& transition : automaton.transitions)
      if (transition.source == transition.target && !transition.skips && transition.literals.empty() &&
          automaton.settled[transition.source] &&
          automaton.useful_marks(transition) == automaton.needs[transition.source])
        accepts_all_[transition.source] = true;
  }

  u32 identity, start;

  bool counts() const { return precision_ > 0; }

  // The letter must decide every transition.
  u32 of_letter(const Letter& letter) {
    std::vector<Arc> arcs;
    for (const Transition& transition : automaton_.transitions)
      if (counts() && transition.skips)
        arcs.push_back({transition.source, transition.target, 1});
      else if (!transition.skips && (counts() || distances_[transition.target] != NONE) &&
               transition.fits(letter))
        arcs.push_back(
            {transition.source, transition.target, counts() ? 0 : automaton_.useful_marks(transition)});
    return number({merged(std::move(arcs)), 0, false});
  }

  Product then(u32 first, u32 second) {
    return products_.remember(pair_key(first, second), [&] { return compose(*all_[first], *all_[second]); });
  }

  // Whether a plain automaton accepts whatever follows this prefix.
  bool is_done(u32 prefix) const {
    const std::vector<Arc>& arcs = all_[prefix]->arcs;
    return std::any_of(arcs.begin(), arcs.end(), [&](const Arc& arc) { return accepts_all_[arc.to]; });
  }

  // Whether the prefix leads to a component of the cycle's profile that has all the marks it needs.
  bool accepts(u32 prefix, u32 cycle) const {
    const std::vector<Arc>& arcs = all_[cycle]->arcs;
    std::vector<char> reached = reachable(prefix, arcs);
    std::vector<u32> offsets(automaton_.states + 1, 0);
    for (const Arc& arc : arcs) ++offsets[arc.from + 1];
    for (u32 q = 0; q < automaton_.states; ++q) offsets[q + 1] += offsets[q];
    auto target = [&](u32, u32 arc) { return arcs[arc].to; };
    std::vector<u32> component = find_components(automaton_.states, offsets.data(), target, watch_).of;
    std::vector<u32> seen(automaton_.states, 0);
    for (const Arc& arc : arcs) {
      bool repeats = reached[arc.from] && component[arc.from] == component[arc.to];
      if (!repeats || !automaton_.settled[arc.from]) continue;
      u32& marks = seen[component[arc.from]];
      marks |= arc.value;
      if (!(automaton_.needs[arc.from] & ~marks)) return true;
    }
    return false;
  }

  // What a monitor removes from a lasso, beyond what then() has taken out. The count is that of the
  // independent check: the least rate that every pass can keep up, and the excess until it does.
  Removals removals(u32 prefix, u32 cycle) const {
    const Profile& pass = *all_[cycle];
    std::vector<char> reached = reachable(prefix, pass.arcs);
    std::vector<char> steady = reached;  // narrowed to the states that keep up the rate
    u32 rate = 0;
    if (pass.shared || !keep_clean(steady, pass.arcs)) {
      rate = NONE;
      for (const Arc& arc : pass.arcs)
        if (arc.from == arc.to && reached[arc.from]) rate = std::min(rate, arc.value);
      for (const Arc& arc : pass.arcs)
        if (arc.from == arc.to) steady[arc.from] = reached[arc.from] && arc.value == rate;
    }
    std::vector<long> excess = least_excess(prefix, pass, reached, rate);
    long least = FAR;
    for (u32 q = 0; q < automaton_.states; ++q)
      if (steady[q]) least = std::min(least, excess[q]);
    return {u32(std::max(0L, least)), rate};
  }

 private:
  struct Arc {
    u32 from, to, value;
    bool operator<(const Arc& b) const { return std::tie(from, to, value) < std::tie(b.from, b.to, b.value); }
  };
  struct Profile {
    std::vector<Arc> arcs;  // sorted
    // The first few removals that all paths share. A cycle needs to know only if there was one. A prefix
    // holds back as many as the cheap first passes of a cycle could make up for.
    u32 shared;
    bool is_prefix;
    bool operator<(const Profile& b) const {
      return std::tie(shared, is_prefix, arcs) < std::tie(b.shared, b.is_prefix, b.arcs);
    }
  };

  static constexpr long FAR = 1L << 30;

  // Bellman-Ford: the fewest removals on the way to each state, less the rate for each pass.
  std::vector<long> least_excess(u32 prefix, const Profile& pass, const std::vector<char>& reached,
                                 u32 rate) const {
    std::vector<long> excess(automaton_.states, FAR);
    for (const Arc& arc : all_[prefix]->arcs) excess[arc.to] = long(arc.value + all_[prefix]->shared);
    for (auto laps = std::count(reached.begin(), reached.end(), true); laps > 1; --laps) {
      watch_.spend(pass.arcs.size());
      std::vector<long> before = excess;
      for (const Arc& arc : pass.arcs)
        if (before[arc.from] < FAR)
          excess[arc.to] = std::min(excess[arc.to], before[arc.from] + long(arc.value) - long(rate));
      if (before == excess) break;
    }
    return excess;
  }

  u32 number(Profile profile) {
    watch_.spend(20 + 8 * profile.arcs.size());
    if (profile.arcs.empty()) profile = {{}, 0, false};
    auto [entry, is_new] = numbers_.try_emplace(std::move(profile), u32(all_.size()));
    if (is_new) all_.push_back(&entry->first);
    return entry->second;
  }

  // Parallel paths pool their marks, since a run that passes forever can take each in turn.
  std::vector<Arc> merged(std::vector<Arc> arcs) const {
    std::sort(arcs.begin(), arcs.end());
    std::vector<Arc> distinct;
    for (const Arc& arc : arcs)
      if (distinct.empty() || distinct.back().from != arc.from || distinct.back().to != arc.to)
        distinct.push_back(arc);
      else if (!counts())
        distinct.back().value |= arc.value;
    return distinct;
  }

  static std::vector<Arc>::const_iterator row(const std::vector<Arc>& arcs, u32 from) {
    return std::lower_bound(arcs.begin(), arcs.end(), Arc{from, 0, 0});
  }

  // Along a path, removals add up and marks pool. The marks of a prefix do not matter.
  u32 joined_value(u32 first, u32 second, bool is_prefix) const {
    if (counts()) return first + second;
    return is_prefix ? 0 : first | second;
  }

  Product compose(const Profile& first, const Profile& second) {
    std::vector<Arc> arcs;
    for (const Arc& a : first.arcs)
      for (auto b = row(second.arcs, a.to); b != second.arcs.end() && b->from == a.to; ++b) {
        watch_.spend(4);
        arcs.push_back({a.from, b->to, joined_value(a.value, b->value, first.is_prefix)});
      }
    Profile result{merged(std::move(arcs)), 0, first.is_prefix};
    if (!counts()) return {number(std::move(result)), 0};
    u32 least = NONE;
    u32 others = automaton_.states - 1;
    for (const Arc& arc : result.arcs) least = std::min(least, arc.value);
    for (Arc& arc : result.arcs) arc.value = std::min(arc.value - least, precision_);
    u32 shared = first.shared + second.shared + least;
    result.shared = std::min(shared, first.is_prefix ? others * precision_ : std::min(others, 1u));
    u32 taken_out = first.is_prefix ? shared - result.shared : least;
    return {number(std::move(result)), taken_out};
  }

  std::vector<char> reachable(u32 prefix, const std::vector<Arc>& arcs) const {
    watch_.spend(20 + automaton_.states + arcs.size());
    std::vector<char> reached(automaton_.states, false);
    std::vector<u32> queue;
    for (const Arc& arc : all_[prefix]->arcs) {
      reached[arc.to] = true;
      queue.push_back(arc.to);
    }
    for (size_t head = 0; head < queue.size(); ++head)
      for (auto arc = row(arcs, queue[head]); arc != arcs.end() && arc->from == queue[head]; ++arc) {
        if (reached[arc->to]) continue;
        reached[arc->to] = true;
        queue.push_back(arc->to);
      }
    return reached;
  }

  // Narrows the states to those from which no pass ever needs a removal. False if there is none.
  bool keep_clean(std::vector<char>& states, const std::vector<Arc>& arcs) const {
    std::vector<char> before;
    while (before != states) {
      watch_.spend(states.size() + arcs.size());
      before = std::move(states);
      states.assign(before.size(), false);
      for (const Arc& arc : arcs) states[arc.from] |= !arc.value && before[arc.from] && before[arc.to];
    }
    return std::count(states.begin(), states.end(), true);
  }

  const Automaton& automaton_;
  const std::vector<u32>& distances_;
  u32 precision_;
  Watch& watch_;
  std::map<Profile, u32> numbers_;
  std::vector<const Profile*> all_;
  IntMap<Product> products_;
  std::vector<char> accepts_all_;
};

}  // namespace minviol
