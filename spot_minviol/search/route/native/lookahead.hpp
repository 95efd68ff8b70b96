// Spots a joint state where one part needs a letter that another will never read again.
#pragma once

#include "product/native/joint.hpp"

namespace minviol {

class Lookahead {
 public:
  Lookahead(const Space& space, const Joint& joint, Watch& watch)
      : joint_(joint),
        watch_(watch),
        width_(words_for(space.graph.letters.size())),
        of_(space.parts->size()) {
    joint.for_each_part(joint.start,
                        [&](u32 part, u32) { of_[part] = letters_of((*space.parts)[part], space.graph); });
  }

  bool is_doomed(u32 state) const {
    Row allowed(width_, UINT64_MAX);
    joint_.for_each_part(state, [&](u32 part, u32 q) {
      for (size_t i = 0; i < width_; ++i) allowed[i] &= of_[part][q].readable[i];
    });
    bool doomed = false;
    joint_.for_each_part(state, [&](u32 part, u32 q) {
      u64 common = 0;
      for (size_t i = 0; i < width_; ++i) common |= allowed[i] & of_[part][q].needed[i];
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
    for (const Transition& t : part.transitions) {
      bool may_idle = part.settled[t.source] && !part.needs[t.source];
      bool advances = may_idle || t.target != t.source || part.useful_marks(t);
      for (u32 letter = 0; letter < graph.letters.size(); ++letter) {
        u64 bit = u64(!t.skips && t.fits(graph.letters[letter])) << letter % 64;
        result[t.source].readable[letter / 64] |= bit;
        if (advances) result[t.source].needed[letter / 64] |= bit;
      }
    }
    for (bool grew = true; std::exchange(grew, false);) {
      watch_.spend(part.transitions.size() * width_);
      for (const Transition& t : part.transitions)
        for (size_t i = 0; i < width_; ++i) {
          u64 &here = result[t.source].readable[i], there = result[t.target].readable[i];
          grew |= (there & ~here) != 0;
          here |= there;
        }
    }
    return result;
  }

  const Joint& joint_;
  Watch& watch_;
  size_t width_;
  std::vector<std::vector<Letters>> of_;  // part, state
};

}  // namespace minviol
