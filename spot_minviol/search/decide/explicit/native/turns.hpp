// An automaton cut down to what its accepting cycles can use, as it reads a graph's letters.
#pragma once

#include "product/native/graph.hpp"

namespace minviol {

struct Turn {  // a transition between settled states
  u32 target, marks;
};

// Only settled states lie on accepting cycles. They are numbered anew.
class TurnTable {
 public:
  TurnTable(const Graph& graph, const Automaton& part, Watch& watch) {
    std::vector<u32> number(part.states, NONE);
    for (u32 q = 0; q < part.states; ++q) {
      if (!part.settled[q]) continue;
      number[q] = width();
      needs_.push_back(part.needs[q]);
    }
    turns_.resize(graph.letters.size() * width());
    for (u32 letter = 0; letter < graph.letters.size(); ++letter) {
      watch.spend(part.transitions.size());
      for (const Transition& transition : part.transitions)
        if (!transition.skips && part.settled[transition.source] &&
            part.inside(transition.source, transition.target) && transition.fits(graph.letters[letter]))
          turns_[size_t(letter) * width() + number[transition.source]].push_back(
              {number[transition.target], part.useful_marks(transition)});
    }
  }

  u32 width() const { return u32(needs_.size()); }
  u32 needs(u32 q) const { return needs_[q]; }
  const std::vector<Turn>& from(u32 q, u32 letter) const { return turns_[size_t(letter) * width() + q]; }

 private:
  std::vector<u32> needs_;
  std::vector<std::vector<Turn>> turns_;
};

}  // namespace minviol
