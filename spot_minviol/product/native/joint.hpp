// The product of a query's automata, built only where a search asks for it.
#pragma once

#include "branching.hpp"
#include "edge_kinds.hpp"

namespace minviol {

struct JointMoves {
  u32 first, last;
};

struct ProductStep {
  u32 joint, edge, move;  // the joint state before the step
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
  Lasso spell(const std::vector<ProductStep>& steps, size_t loop) {
    Lasso lasso;
    lasso.loop = u32(loop);
    for (const ProductStep& step : steps) {
      const Space::Input& input = space_.inputs[space_.input[step.edge]];
      Row values = space_.graph.letters[input.letter].yes;
      if (kinds.is_open(input.letter))
        branching.each_move(step.joint, input,
                            [&, wanted = move(step.move)](const JointMove& found, const Letter& letter) {
                              if (found == wanted) values = letter.yes;
                              return found == wanted;
                            });
      lasso.edges.push_back(step.edge);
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
