// Dead-end detection: spots a joint state where one part needs a letter that another will never read again.
// All parts read the same word, so its letters are readable to all. If none of those is one that some part
// needs, that part never accepts.
#pragma once

#include "product/native/joint.hpp"

namespace minviol {

class Lookahead {
 public:
  Lookahead(const Space& space, const Joint& joint, Watch& watch)
      : joint_(joint),
        watch_(watch),
        width_(words_for(space.graph.letters.size())),
        letters_(space.parts->size()) {
    joint.for_each_part(
        joint.start, [&](u32 part, u32) { letters_[part] = letters_of((*space.parts)[part], space.graph); });
  }

  bool is_doomed(u32 state) const {
    Row allowed(width_, UINT64_MAX);
    joint_.for_each_part(state, [&](u32 part, u32 q) {
      for (size_t i = 0; i < width_; ++i) allowed[i] &= letters_[part][q].readable[i];
    });
    bool doomed = false;
    joint_.for_each_part(state, [&](u32 part, u32 q) {
      u64 common = 0;
      for (size_t i = 0; i < width_; ++i) common |= allowed[i] & letters_[part][q].needed[i];
      doomed |= !common;
    });
    return doomed;
  }

 private:
  // From one state, an accepted word has only readable letters, and at least one that is needed.
  struct Letters {
    Row readable, needed;
  };

  std::vector<Letters> letters_of(const Automaton& part, const Graph& graph) {
    watch_.spend((part.states + part.transitions.size()) * graph.letters.size() / 4);
    std::vector<Letters> result(part.states, {Row(width_), Row(width_)});
    for (const Transition& transition : part.transitions) {
      bool may_idle = part.settled[transition.source] && !part.needs[transition.source];
      bool advances = may_idle || transition.target != transition.source || part.useful_marks(transition);
      for (u32 letter = 0; letter < graph.letters.size(); ++letter) {
        if (transition.skips || !transition.fits(graph.letters[letter])) continue;
        u64 bit = u64(1) << letter % 64;
        result[transition.source].readable[letter / 64] |= bit;
        if (advances) result[transition.source].needed[letter / 64] |= bit;
      }
    }
    // What is readable from a successor is readable from here, up to a fixed point.
    bool grew = true;
    while (grew) {
      grew = false;
      watch_.spend(part.transitions.size() * width_);
      for (const Transition& transition : part.transitions)
        for (size_t i = 0; i < width_; ++i) {
          u64& here = result[transition.source].readable[i];
          u64 there = result[transition.target].readable[i];
          grew |= (there & ~here) != 0;
          here |= there;
        }
    }
    return result;
  }

  const Joint& joint_;
  Watch& watch_;
  size_t width_;
  std::vector<std::vector<Letters>> letters_;  // part, state
};

}  // namespace minviol
