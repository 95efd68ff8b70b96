// Sorts the edges of a graph into kinds that a query's automata cannot tell apart, so that the moves from a
// joint state are worked out once for each kind.
#pragma once

#include "joint_states.hpp"

namespace minviol {

class EdgeKinds {
 public:
  EdgeKinds(const Space& space, const JointStates& states, Watch& watch)
      : space_(space), kind_numbers_(watch) {
    watch.spend(space.graph.letters.size());
    const std::vector<Letter>& letters = space_.graph.letters;
    size_t width = letters.empty() ? 1 : letters[0].yes.size();
    Row support(width);  // the propositions that some part reads
    Row row(2 * width);  // a letter's true and false propositions among those
    for (const auto& member : states.members)
      for (u32 prop : member.automaton->support) support.at(prop / 64) |= u64(1) << prop % 64;
    Pool classes(2 * width, watch);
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
    for (const Space::Input& input : space_.inputs)
      edge_kind_.push_back(kind_of(input.letter, input.horizon));
  }

  // Letters that the parts cannot tell apart share a class, named by its first letter.
  u32 letter_class(u32 letter) const { return letter_class_[letter]; }
  u32 kind_of(u32 letter, u32 horizon) {
    return kind_numbers_.remember(pair_key(letter_class(letter), horizon), [&] {
      kinds_.push_back({letter_class(letter), horizon});
      return u32(kinds_.size() - 1);
    });
  }

  // Whether the letter leaves a proposition open that some part reads.
  bool is_open(u32 letter) const { return open_[letter]; }
  u32 of_edge(u32 edge) const { return edge_kind_[space_.input[edge]]; }
  Space::Input input(u32 kind) const { return kinds_[kind]; }

 private:
  const Space& space_;
  std::vector<u32> letter_class_;
  std::vector<u32> edge_kind_;  // of each of the space's inputs
  std::vector<char> open_;
  std::vector<Space::Input> kinds_;
  IntMap<u32> kind_numbers_;
};

}  // namespace minviol
