// The synchronous product of a query's automata, built on the fly: only where a search asks for it.
// A state of the product with the graph is a pair of a joint state and a node.
#pragma once

#include "branching.hpp"
#include "edge_kinds.hpp"

namespace minviol {

// A range of indices for Joint::move.
struct JointMoves {
  u32 first, last;
};

struct ProductTransition {
  u32 joint;  // the joint state that it leaves
  u32 edge;
  u32 move;
};

class Joint : public JointStates {
 public:
  EdgeKinds kinds;
  Branching branching;

  Joint(const Space& space, const Query& query, Watch& watch)
      : JointStates(space, query, watch),
        kinds(space, *this, watch),
        branching(space, *this, watch),
        space_(space),
        cache_(watch) {}

  const JointMove& move(u32 index) const { return moves_[index]; }
  JointMoves moves(u32 joint, u32 edge) { return moves_of_kind(joint, kinds.of_edge(edge)); }
  JointMoves moves_of_kind(u32 joint, u32 kind) {
    return cache_.remember(pair_key(joint, kind), [&] { return expand(joint, kinds.input(kind)); });
  }
  JointMoves known_moves(u32 joint, u32 edge) const {
    const JointMoves* known = cache_.find(pair_key(joint, kinds.of_edge(edge)));
    return known ? *known : JointMoves{0, 0};
  }

  // Finds again the values of open propositions that allowed each move.
  Lasso spell(const std::vector<ProductTransition>& path, size_t loop) {
    Lasso lasso;
    lasso.loop = u32(loop);
    for (const ProductTransition& transition : path) {
      const Space::Input& input = space_.inputs[space_.input[transition.edge]];
      Row values = space_.graph.letters[input.letter].yes;
      if (kinds.is_open(input.letter)) {
        JointMove wanted = move(transition.move);
        branching.each_move(transition.joint, input, [&](const JointMove& found, const Letter& letter) {
          if (found == wanted) values = letter.yes;
          return found == wanted;
        });
      }
      lasso.edges.push_back(transition.edge);
      lasso.values.push_back(std::move(values));
    }
    return lasso;
  }

 private:
  JointMoves expand(u32 joint, Space::Input input) {
    size_t first = moves_.size();
    branching.each_move(joint, input, [&](const JointMove& move, const Letter&) {
      moves_.push_back(move);
      return false;
    });
    std::sort(moves_.begin() + first, moves_.end());
    moves_.resize(size_t(std::unique(moves_.begin() + first, moves_.end()) - moves_.begin()));
    if (moves_.size() >= NONE) throw std::bad_alloc();
    return {u32(first), u32(moves_.size())};
  }

  const Space& space_;
  IntMap<JointMoves> cache_;
  Buffer<JointMove> moves_;
};

}  // namespace minviol
