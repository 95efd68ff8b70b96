// Solves a listed game by Zielonka's algorithm for Muller conditions (TCS 1998).
//
// One player wins if all the marks that are left recur. The other must keep some of them from recurring, so
// each largest such set is a smaller game, on the nodes from which the first cannot force the rest. With
// Büchi monitors alone, the recursion is three deep: these are the fixpoints of GR(1).
#pragma once

#include "condition.hpp"
#include "recipe.hpp"

namespace minviol {

// The environment owns the nodes below `states`, and the robot the rest. Only the robot's edges have marks.
struct GameGraph {
  struct Edge {
    u32 node, marks;
  };
  u32 states = 0;
  std::vector<u32> offsets{0};
  std::vector<Edge> edges;

  u32 nodes() const { return u32(offsets.size() - 1); }
};

enum class Player : uint8_t { ENVIRONMENT, ROBOT };

inline Player opponent(Player player) {
  return player == Player::ROBOT ? Player::ENVIRONMENT : Player::ROBOT;
}

class Zielonka {
 public:
  Zielonka(const GameGraph& graph, const Condition& condition, const Pool& marks, Watch& watch)
      : graph_(graph), condition_(condition), marks_(marks), watch_(watch), notes_(graph.nodes()) {
    reverse_the_edges();
  }

  Player winner(u32 node) const { return notes_[node].winner; }

  // The robot has lost where it has no edge, and at `lost`. It has won at `won`. These have no edges either.
  // If there is a recipe, it becomes a strategy for `recorded`.
  void solve(std::vector<u32> lost, std::vector<u32> won, Recipe* recipe, Player recorded) {
    recorded_ = recorded;
    std::vector<u32> nodes(graph_.nodes());
    for (u32 node = 0; node < graph_.nodes(); ++node) {
      nodes[node] = node;
      notes_[node].depth = 1;
      if (node >= graph_.states && graph_.offsets[node] == graph_.offsets[node + 1]) lost.push_back(node);
    }
    Subgame game{std::move(nodes), Row(marks_.width(), 0), 1};
    concede(game, Player::ENVIRONMENT, std::move(lost), {}, recipe);
    concede(game, Player::ROBOT, std::move(won), {}, recipe);
    Recipe::Part rest;
    if (recipe) rest.inner = std::make_unique<Recipe>();
    solve(game, rest.inner.get());
    if (recipe) adopt(*recipe, std::move(rest), game.nodes);
  }

 private:
  struct Subgame {
    std::vector<u32> nodes;  // those whose depth is at least this one
    Row banned;              // edges with one of these marks are not in it
    u32 depth;
  };

  struct Note {
    u32 depth = 0;
    u32 stamp = 0;  // of the attractor for which `escapes` was counted
    u32 escapes = 0;
    Player winner = Player::ROBOT;
  };

  struct Arrival {
    u32 source, edge, marks;
  };

  Player owner(u32 node) const { return node < graph_.states ? Player::ENVIRONMENT : Player::ROBOT; }

  bool is_in(const Subgame& game, u32 node, u32 marks) const {
    return notes_[node].depth >= game.depth && !meets(marks_[marks], game.banned);
  }

  void reverse_the_edges() {
    watch_.announce(graph_.edges.size() * sizeof(Arrival));
    first_arrival_.assign(graph_.nodes() + 2, 0);
    for (GameGraph::Edge edge : graph_.edges) ++first_arrival_[edge.node + 2];
    for (u32 node = 0; node < graph_.nodes(); ++node) first_arrival_[node + 2] += first_arrival_[node + 1];
    arrivals_.resize(graph_.edges.size());
    for (u32 node = 0; node < graph_.nodes(); ++node) {
      u32 first = graph_.offsets[node];
      watch_.spend(1 + graph_.offsets[node + 1] - first);
      for (u32 edge = first; edge < graph_.offsets[node + 1]; ++edge)
        arrivals_[first_arrival_[graph_.edges[edge].node + 1]++] = {node, edge - first,
                                                                    graph_.edges[edge].marks};
    }
  }

  void solve(Subgame game, Recipe* recipe) {
    if (game.nodes.empty()) return;
    Row present = marks_in(game);
    Player player = condition_.robot_wins(present) ? Player::ROBOT : Player::ENVIRONMENT;
    std::vector<Row> children = condition_.children(present);
    bool takes_turns = recipe && player == recorded_;
    if (takes_turns) {
      recipe->takes_turns = true;
      recipe->parts.resize(std::max<size_t>(1, children.size()));
      if (children.empty()) stay_inside(game, player, recipe->parts[0].moves);
    }
    for (size_t at = 0, stable = 0; stable < children.size() && !game.nodes.empty();) {
      Recipe::Part part;
      for (size_t word = 0; word < present.size(); ++word)
        part.goal.push_back(present[word] & ~children[at][word]);
      if (recipe) part.inner = std::make_unique<Recipe>();
      std::vector<u32> lost = lost_without(game, player, part, takes_turns);
      stable = lost.empty() ? stable + 1 : 0;
      if (!lost.empty())
        concede(game, opponent(player), std::move(lost), std::move(part), recipe);
      else if (takes_turns)
        recipe->parts[at] = std::move(part);
      at = (at + 1) % children.size();
    }
    for (u32 node : game.nodes) notes_[node].winner = player;
  }

  // The nodes from which the opponent keeps the play from the part's goal, and wins.
  std::vector<u32> lost_without(const Subgame& game, Player player, Recipe::Part& part, bool is_recorded) {
    Subgame inner{{}, game.banned, game.depth + 1};
    for (size_t word = 0; word < part.goal.size(); ++word) inner.banned[word] |= part.goal[word];
    attract_to_marks(game, inner.banned, player, is_recorded ? &part.moves : nullptr);
    for (u32 node : game.nodes)
      if (!is_attracted(node)) inner.nodes.push_back(node);
    for (u32 node : inner.nodes) notes_[node].depth = inner.depth;
    solve(inner, part.inner.get());
    std::vector<u32> lost;
    for (u32 node : inner.nodes) {
      notes_[node].depth = game.depth;
      if (notes_[node].winner != player) lost.push_back(node);
    }
    return lost;
  }

  // Takes out the nodes that the player wins by the part, and those from which it can force them.
  void concede(Subgame& game, Player player, std::vector<u32> won, Recipe::Part part, Recipe* recipe) {
    bool is_recorded = recipe && player == recorded_;
    ++stamp_;
    for (u32 node : won) mark_attracted(node);
    attract(game, player, won, is_recorded ? &part.moves : nullptr);
    for (u32 node : won) {
      notes_[node].winner = player;
      notes_[node].depth = game.depth - 1;
    }
    watch_.spend(game.nodes.size() / 4);
    auto is_gone = [&](u32 node) { return notes_[node].depth < game.depth; };
    game.nodes.erase(std::remove_if(game.nodes.begin(), game.nodes.end(), is_gone), game.nodes.end());
    if (is_recorded) adopt(*recipe, std::move(part), won);
  }

  void adopt(Recipe& recipe, Recipe::Part part, const std::vector<u32>& nodes) {
    for (u32 node : nodes)
      if (owner(node) == recorded_) recipe.part_of.add(node, u32(recipe.parts.size()));
    recipe.parts.push_back(std::move(part));
  }

  Row marks_in(const Subgame& game) {
    Row present(marks_.width(), 0);
    for (u32 node : game.nodes) {
      if (owner(node) != Player::ROBOT) continue;
      watch_.spend(1 + (graph_.offsets[node + 1] - graph_.offsets[node]) / 2);
      for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
        auto [target, marks] = graph_.edges[edge];
        if (!is_in(game, target, marks)) continue;
        for (size_t word = 0; word < present.size(); ++word) present[word] |= marks_[marks][word];
      }
    }
    return present;
  }

  // The first of a node's edges that is in the subgame and passes the test.
  template <class Test>
  u32 first_edge(const Subgame& game, u32 node, Test test) const {
    for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
      auto [target, marks] = graph_.edges[edge];
      if (test(marks) && is_in(game, target, marks)) return edge - graph_.offsets[node];
    }
    return NONE;
  }

  void stay_inside(const Subgame& game, Player player, NodeMap& moves) const {
    for (u32 node : game.nodes)
      if (owner(node) == player) moves.add(node, first_edge(game, node, [](u32) { return true; }));
  }

  // Attractors. A node is attracted once it has no escape left.

  bool is_attracted(u32 node) const { return notes_[node].stamp == stamp_ && notes_[node].escapes == 0; }

  void mark_attracted(u32 node) {
    notes_[node].stamp = stamp_;
    notes_[node].escapes = 0;
  }

  void attract_to_marks(const Subgame& game, const Row& goal, Player player, NodeMap* moves) {
    ++stamp_;
    std::vector<u32> found;
    for (u32 node : game.nodes) {
      if (owner(node) != Player::ROBOT) continue;
      watch_.spend(1 + (graph_.offsets[node + 1] - graph_.offsets[node]) / 4);
      // The robot needs an edge that meets the goal. The environment needs there to be none that misses it.
      bool is_robot = player == Player::ROBOT;
      u32 edge = first_edge(game, node, [&](u32 marks) { return meets(marks_[marks], goal) == is_robot; });
      if ((edge != NONE) != is_robot) continue;
      if (moves && is_robot) moves->add(node, edge);
      mark_attracted(node);
      found.push_back(node);
    }
    attract({{}, player == Player::ROBOT ? game.banned : goal, game.depth}, player, found, moves);
  }

  // Breadth first, so that its moves take the fewest steps that the opponent allows.
  void attract(const Subgame& game, Player player, std::vector<u32>& found, NodeMap* moves) {
    for (size_t next = 0; next < found.size(); ++next) {
      u32 node = found[next];
      watch_.spend(1 + (first_arrival_[node + 1] - first_arrival_[node]) / 2);
      for (u32 at = first_arrival_[node]; at < first_arrival_[node + 1]; ++at) {
        auto [source, edge, marks] = arrivals_[at];
        if (is_attracted(source) || !is_in(game, source, marks)) continue;
        Note& note = notes_[source];
        if (note.stamp != stamp_) note.escapes = owner(source) == player ? 1 : degree(game, source);
        note.stamp = stamp_;
        if (--note.escapes) continue;
        found.push_back(source);
        if (moves && owner(source) == player) moves->add(source, edge);
      }
    }
  }

  u32 degree(const Subgame& game, u32 node) const {
    u32 count = 0;
    for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge)
      count += is_in(game, graph_.edges[edge].node, graph_.edges[edge].marks);
    return count;
  }

  const GameGraph& graph_;
  const Condition& condition_;
  const Pool& marks_;
  Watch& watch_;
  std::vector<Note> notes_;
  std::vector<u32> first_arrival_;
  std::vector<Arrival> arrivals_;
  u32 stamp_ = 0;
  Player recorded_ = Player::ROBOT;
};

}  // namespace minviol
