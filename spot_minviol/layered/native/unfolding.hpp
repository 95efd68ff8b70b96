// The reachable product of a graph with a finite control, and its HOA for Spot to parse in one go.
#pragma once

#include <charconv>
#include <string>

#include "native/tables.hpp"

namespace minviol {

struct Unfolded {
  std::vector<u32> offsets{0}, targets, conditions, weights;  // of the edges
  std::vector<u32> nodes, controls;                           // of the states
};

// moves(control, label) lists triples: the next control, and numbers for a condition and a weight.
// With several initial nodes, the first state stands for all of them and has node NONE.
template <class Moves>
Unfolded unfold(Span<u32> offsets, Span<u32> targets, Span<u32> labels, const std::vector<u32>& initial,
                Moves moves, Watch& watch) {
  Unfolded result;
  StateTable<u32> numbers(NONE, watch);
  IntMap<u32> known(watch);
  std::vector<std::vector<u32>> lists;
  auto number = [&](u32 control, u32 node) {
    u32& found = numbers[numbers.slot(control, node)];
    if (found == NONE)
      found = u32(result.nodes.size()), result.nodes.push_back(node), result.controls.push_back(control);
    return found;
  };
  auto leave = [&](u32 control, u32 node) {
    for (u32 edge = offsets[node]; edge < offsets[node + 1]; ++edge) {
      const std::vector<u32>& list = lists[known.remember(pair_key(control, labels[edge]), [&] {
        lists.push_back(moves(control, labels[edge]));
        return u32(lists.size() - 1);
      })];
      watch.spend(1 + list.size());
      if (result.targets.size() > NONE / 2) throw std::bad_alloc();
      for (size_t at = 0; at < list.size(); at += 3) {
        result.targets.push_back(number(list[at], targets[edge]));
        result.conditions.push_back(list[at + 1]);
        result.weights.push_back(list[at + 2]);
      }
    }
  };
  number(0, initial.size() == 1 ? initial[0] : NONE);
  for (size_t state = 0; state < result.nodes.size(); ++state) {
    if (result.nodes[state] != NONE)
      leave(result.controls[state], result.nodes[state]);
    else
      for (u32 node : initial) leave(0, node);
    result.offsets.push_back(u32(result.targets.size()));
  }
  return result;
}

// `conditions` numbers each edge's text.
inline std::string hoa_text(std::string header, Span<u32> offsets, Span<u32> targets, Span<u32> conditions,
                            const std::vector<std::string>& texts, Span<u32> accepting, Watch& watch) {
  std::string text = std::move(header) + "\n--BODY--";
  auto write = [&](u32 number) {
    char digits[10];
    text.append(digits, std::to_chars(digits, digits + 10, number).ptr);
  };
  for (u32 state = 0; state + 1 < offsets.size; ++state) {
    watch.spend(2 + 2 * (offsets[state + 1] - offsets[state]));
    const u32 first = offsets[state], end = offsets[state + 1];
    bool is_shared = first < end;  // one label on the state halves what Spot has to read
    for (u32 edge = first; edge < end; ++edge) is_shared &= conditions[edge] == conditions[first];
    text += "\nState:";
    if (is_shared) text += texts[conditions[first]];
    write(state);
    // Spot's parser would give a loop to a marked state that has no edge.
    if (accepting[state] && first < end) text += "{0}";
    for (u32 edge = first; edge < end; ++edge) {
      is_shared ? text += ' ' : text += texts[conditions[edge]];
      write(targets[edge]);
    }
  }
  text += "\n--END--\n";
  return text;
}

}  // namespace minviol
