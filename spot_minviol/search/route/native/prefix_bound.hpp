// The landmark bound on the travel from a product state to one where an acceptable cycle could start.
// It is the heuristic of the A* search for prefixes; landmarks.hpp says why it is admissible.
#pragma once

#include "landmarks.hpp"

namespace minviol {

class PrefixBound {
 public:
  // Leaves the bound at zero where its table would outgrow `room`, or cost more than it saves.
  void calibrate(const Graph& graph, Joint& joint, Metric metric, size_t room, Watch& watch) {
    std::vector<u32> letters = letters_in_use(graph, joint);
    if (letters.empty() || letters.size() > MOST_LANDMARKS) return;
    u32 count = u32(letters.size());
    LandmarkBound& bound = bound_.emplace(count);
    for (u32 state = 0; state < joint.size(); ++state) {
      if (joint.amounts.less(joint.least_loss(state), joint.cap)) bound.add_goal(state, Landmarks::FREE);
      for (u32 landmark = 0; landmark < count && joint.worthwhile(state); ++landmark) {
        JointMoves moves = joint.moves_of_kind(state, joint.kinds.kind_of(letters[landmark], 0));
        watch.spend(1 + moves.last - moves.first);
        if (bound.size() > room) return;
        for (u32 index = moves.first; index < moves.last; ++index)
          bound.add_move(state, landmark, joint.move(index).joint);
      }
    }
    if (joint.size() <= 2 * count) return;
    std::vector<std::vector<u32>> of_letter(graph.letters.size());
    for (u32 letter = 0; letter < of_letter.size(); ++letter)
      for (u32 landmark = 0; landmark < count; ++landmark)
        if (letters[landmark] == joint.kinds.letter_class(letter)) of_letter[letter].push_back(landmark);
    bound.solve(landmarks_.emplace(graph, count, of_letter, metric, watch), watch);
  }

  double bound(u32 state, u32 node) const { return bound_ ? (*bound_)(state, node) : 0; }

 private:
  // One letter of each class that some edge reads. The commonest is first, and so becomes the free one.
  static std::vector<u32> letters_in_use(const Graph& graph, const Joint& joint) {
    std::vector<u32> uses(graph.letters.size(), 0);
    for (u32 letter : graph.letter) ++uses[joint.kinds.letter_class(letter)];
    std::vector<u32> letters;
    for (u32 letter = 0; letter < uses.size(); ++letter)
      if (uses[letter]) letters.push_back(letter);
    if (letters.empty()) return letters;
    auto is_rarer = [&](u32 a, u32 b) { return uses[a] < uses[b]; };
    std::iter_swap(letters.begin(), std::max_element(letters.begin(), letters.end(), is_rarer));
    return letters;
  }

  // Each costs a shortest-path search, and a term in every evaluation of the bound.
  static constexpr size_t MOST_LANDMARKS = 32;
  std::optional<Landmarks> landmarks_;
  std::optional<LandmarkBound> bound_;
};

}  // namespace minviol
