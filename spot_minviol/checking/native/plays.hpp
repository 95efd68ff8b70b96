// Sets of infinite words as graphs with a cube on each edge: their intersection, and what of it is fair.
#pragma once

#include "native/components.hpp"
#include "native/tables.hpp"

namespace minviol {

// A cube is a row of words: first the propositions that must hold, then those that must not.
inline bool are_compatible(const u64* a, const u64* b, size_t width) {
  size_t half = width / 2;
  for (size_t i = 0; i < half; ++i)
    if ((a[i] & b[half + i]) | (b[i] & a[half + i])) return false;
  return true;
}

struct Plays {
  size_t width = 0;
  Row cubes;
  std::vector<u32> initial, offsets{0}, targets, labels;
  std::vector<u32> left, right;  // of an intersection: the two states that each of its own stands for

  u32 states() const { return u32(offsets.size() - 1); }
  u32 cube_count() const { return u32(cubes.size() / width); }
  const u64* cube(u32 label) const { return cubes.data() + label * width; }
};

// Its cubes have only the literals of `kept`, so that edges which differ in nothing else become one.
inline Plays intersection(const Plays& a, const Plays& b, const Row& kept, Watch& watch) {
  Plays both;
  both.width = a.width;
  StateTable<u32> numbers(NONE, watch);
  auto number = [&](u32 left, u32 right) {
    u32& known = numbers[numbers.slot(right, left)];
    if (known != NONE) return known;
    both.left.push_back(left);
    both.right.push_back(right);
    return known = u32(both.left.size() - 1);
  };
  Pool cubes(a.width, watch);
  IntMap<u32> joined(watch);
  Row row(a.width);
  auto join = [&](u32 first, u32 second) {
    return joined.remember(pair_key(first, second), [&] {
      for (size_t i = 0; i < row.size(); ++i) row[i] = (a.cube(first)[i] | b.cube(second)[i]) & kept[i];
      return cubes.intern(row);
    });
  };
  for (u32 left : a.initial)
    for (u32 right : b.initial) both.initial.push_back(number(left, right));
  std::vector<u64> edges;
  for (u32 state = 0; state < both.left.size(); ++state) {
    u32 left = both.left[state], right = both.right[state];
    edges.clear();
    for (u32 j = b.offsets[right]; j < b.offsets[right + 1]; ++j) {
      watch.spend(1 + 2 * u64(a.offsets[left + 1] - a.offsets[left]));
      for (u32 i = a.offsets[left]; i < a.offsets[left + 1]; ++i)
        if (are_compatible(a.cube(a.labels[i]), b.cube(b.labels[j]), a.width))
          edges.push_back(pair_key(number(a.targets[i], b.targets[j]), join(a.labels[i], b.labels[j])));
    }
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    if (both.targets.size() + edges.size() > NONE / 2) throw std::bad_alloc();
    for (u64 edge : edges) {
      both.targets.push_back(u32(edge >> 32));
      both.labels.push_back(u32(edge));
    }
    both.offsets.push_back(u32(both.targets.size()));
  }
  both.cubes.assign(cubes[0], cubes[cubes.size()]);
  return both;
}

// For each label, a row with a bit for each goal that some letter of it meets. The last bit is always set.
inline Row goals_met(const Plays& plays, const std::vector<Row>& goals, Watch& watch) {
  size_t words = words_for(goals.size());
  Row met(words * plays.cube_count());
  for (u32 label = 0; label < plays.cube_count(); ++label) {
    flip_bit(&met[label * words], u32(goals.size()));
    for (u32 goal = 0; goal < goals.size(); ++goal) {
      watch.spend(1 + goals[goal].size() / plays.width);
      bool meets = false;
      for (size_t at = 0; at < goals[goal].size() && !meets; at += plays.width)
        meets = are_compatible(plays.cube(label), &goals[goal][at], plays.width);
      if (meets) flip_bit(&met[label * words], goal);
    }
  }
  return met;
}

// Drops the edges and initial states of no play that meets each goal, a list of cubes, again and again.
// A cycle can take one edge many times with different letters, so each goal may pick its own.
inline void keep_the_fair(Plays& plays, const std::vector<Row>& goals, Watch& watch) {
  size_t words = words_for(goals.size());
  Row met = goals_met(plays, goals, watch), all(words), seen(words);
  for (u32 goal = 0; goal <= goals.size(); ++goal) flip_bit(all.data(), goal);
  auto target = [&](u32, u32 edge) { return plays.targets[edge]; };
  Components components = find_components(plays.states(), plays.offsets.data(), target, watch);
  std::vector<char> is_live(components.count(), false);
  for (u32 component = 0; component < components.count(); ++component) {
    std::fill(seen.begin(), seen.end(), 0);
    for (u32 at = components.starts[component]; at < components.starts[component + 1]; ++at) {
      u32 state = components.members[at];
      watch.spend(1 + plays.offsets[state + 1] - plays.offsets[state]);
      for (u32 edge = plays.offsets[state]; edge < plays.offsets[state + 1]; ++edge) {
        u32 next = components.of[plays.targets[edge]];
        is_live[component] |= is_live[next];
        if (next != component) continue;
        for (size_t i = 0; i < words; ++i) seen[i] |= met[plays.labels[edge] * words + i];
      }
    }
    if (seen == all) is_live[component] = true;
  }
  auto is_dead = [&](u32 state) { return !is_live[components.of[state]]; };
  u32 count = 0, edge = 0;
  for (u32 state = 0; state < plays.states(); ++state) {
    for (; edge < plays.offsets[state + 1]; ++edge) {
      if (is_dead(plays.targets[edge])) continue;
      plays.targets[count] = plays.targets[edge];
      plays.labels[count++] = plays.labels[edge];
    }
    plays.offsets[state + 1] = count;
  }
  plays.targets.resize(count);
  plays.labels.resize(count);
  plays.initial.erase(std::remove_if(plays.initial.begin(), plays.initial.end(), is_dead),
                      plays.initial.end());
}

}  // namespace minviol
