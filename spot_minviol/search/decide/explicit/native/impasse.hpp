// Who blocks whom, where a search is stuck in a component that it can neither accept nor leave.
#pragma once

#include "product/native/joint.hpp"

namespace minviol {

// The part that cannot read the letter, or the parts of the nogood that it leads into.
inline std::vector<u32> objectors_to(Joint& product, u32 joint, u32 letter) {
  u32 next = NONE;
  u32 last_asked = product.branching.each_move(joint, {letter, 0}, [&](const JointMove& move, const Letter&) {
    next = move.joint;
    return true;
  });
  if (next == NONE) return {product.members[last_asked].part};
  std::vector<u32> parts;
  if (const Nogood* nogood = product.nogood(next))
    for (auto [member, q] : *nogood) parts.push_back(product.members[member].part);
  return parts;
}

// A letter advances a part if it takes it nearer to an accepting cycle, or gives it a mark not yet `seen`.
// The part's blockers are those that object to such letters.
inline Impasse impasse_at(const Space& space, Joint& product, u32 joint, u32 seen) {
  const Space::StepsToAccept& steps_to_accept = space.steps_to_accept(0);
  Impasse result;
  std::vector<std::optional<std::vector<u32>>> objectors(space.graph.letters.size());
  for (const auto& member : product.members) {
    u32 q = product.state(member, joint);
    result.states.push_back(q);
    if (q == Joint::LOST || product.accepts(member, joint, seen)) continue;
    const Automaton& automaton = *member.automaton;
    const std::vector<u32>& distance = steps_to_accept[member.part];
    std::vector<u32> blockers;
    for (u32 letter = 0; letter < space.graph.letters.size(); ++letter) {
      if (product.kinds.letter_class(letter) != letter) continue;
      bool advances = false;
      for (u32 i = automaton.offsets[q]; i < automaton.offsets[q + 1]; ++i) {
        const Transition& transition = automaton.transitions[i];
        if (distance[transition.target] < distance[q] ||
            automaton.useful_marks(transition) & ~product.marks_of(member, seen))
          advances |= transition.fits(space.graph.letters[letter]);
      }
      if (!advances) continue;
      if (!objectors[letter]) objectors[letter] = objectors_to(product, joint, letter);
      blockers.insert(blockers.end(), objectors[letter]->begin(), objectors[letter]->end());
    }
    result.blocked.emplace_back(member.part, std::move(blockers));
  }
  return result;
}

}  // namespace minviol
