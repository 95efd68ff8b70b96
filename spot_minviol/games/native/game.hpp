// The game of some rules on an arena, listed breadth first as far as it takes to tell the winner.
//
// A *state* is a place and a joint state of the monitors. There the environment picks a *choice*, at which
// the robot picks an edge. If the robot loses though all unlisted states count as won, it has lost.
#pragma once

#include <optional>

#include "turns.hpp"
#include "zielonka.hpp"

namespace minviol {

class Game {
 public:
  static constexpr u32 WON = 0;  // the one state for all in which an assumption is broken

  Arena& arena;
  Turns turns;

  Game(Arena& given, std::vector<GameRule> rules, Manner manner, std::vector<u32> initial)
      : arena(given),
        turns(given, std::move(rules), manner),
        initial_(std::move(initial)),
        state_numbers_(NONE, given.watch),
        choice_numbers_(NONE, given.watch) {
    slots_.push_back(NONE);
    first_choices_.resize(2, 0);
    first_edges_.push_back(0);
    for (u32 place : initial_) state_at(Turns::START, place);
  }

  // None if the work runs out. The next call goes on from there.
  std::optional<Player> winner(u64 work) {
    arena.watch = Watch(arena.poll, work);
    try {
      while (!winner_) {
        while (listed() < slots_.size() && listed() < next_look_) list_a_state();
        // A look cannot go on where it stopped, so it is charged only when it is done.
        Watch listing = std::exchange(arena.watch, Watch(arena.poll));
        look();
        std::swap(arena.watch, listing);
        arena.watch.spend(listing.work());
      }
    } catch (const OutOfWork&) {
    } catch (...) {
      arena.watch.lift_limit();  // other games go on with this arena
      throw;
    }
    arena.watch.lift_limit();
    return winner_;
  }

  // The winner's strategy, and the first initial place from which it wins.
  std::pair<Recipe, u32> recipe() {
    GameGraph graph = listed_graph();
    Zielonka solver(graph, turns.condition, turns.marks(), arena.watch);
    Recipe made;
    solve(solver, opponent(*winner_), &made);
    return {std::move(made), first_won(solver)};
  }

  // The nodes of the graph that the recipe speaks of.
  u32 state_node(u32 joint, u32 place) { return state_numbers_[state_numbers_.slot(joint, place)]; }
  u32 choice_node(u32 choice, u32 place) {
    return u32(slots_.size()) + choice_numbers_[choice_numbers_.slot(choice, place)];
  }

  // Calls visit(edge, option) in the order of a choice's edges. To stay comes first, so the idle robot rests.
  template <class Visit>
  void for_each_edge(u32 place, const Turns::Choice& choice, Visit visit) const {
    for (bool stays : {true, false})
      for (u32 edge = arena.offsets[place]; edge < arena.offsets[place + 1]; ++edge) {
        if ((arena.targets[edge] == place) != stays) continue;
        for (size_t option = 0; option < choice.options.size(); ++option)
          if (choice.options[option].label == arena.edge_labels[edge]) visit(edge, u32(option));
      }
  }

 private:
  static constexpr size_t FIRST_LOOK = 1'000;  // states
  static constexpr size_t GROWTH = 4;          // between looks, which so cost a third more in all

  size_t listed() const { return first_choices_.size() - 1; }

  u32 state_at(u32 joint, u32 place) {
    if (turns.is_broken(joint)) return WON;
    u32 slot = state_numbers_.slot(joint, place);
    if (state_numbers_[slot] == NONE) {
      state_numbers_[slot] = u32(slots_.size());
      slots_.push_back(slot);
    }
    return state_numbers_[slot];
  }

  // Work is spent only before and after, so that running out of it leaves the lists whole.
  void list_a_state() {
    u32 slot = slots_[listed()];
    u32 place = state_numbers_.node(slot);
    const Turns::Turn& turn = turns.turn(state_numbers_.tag(slot), arena.kind_of[place]);
    size_t before = edges_.size();
    for (u32 choice : turn.choices) choices_.push_back(choice_at(choice, place));
    if (edges_.size() + choices_.size() > NONE / 2) throw std::bad_alloc();
    first_choices_.push_back(u32(choices_.size()));
    arena.watch.spend(5 + 3 * turn.choices.size() + 3 * (edges_.size() - before));
  }

  u32 choice_at(u32 number, u32 place) {
    u32 slot = choice_numbers_.slot(number, place);
    if (choice_numbers_[slot] != NONE) return choice_numbers_[slot];
    const Turns::Choice& choice = turns.choice(number);
    if (choice.is_broken) {
      edges_.push_back({WON, 0});
    } else {
      for_each_edge(place, choice, [&](u32 edge, u32 option) {
        const Turns::Option& own = choice.options[option];
        edges_.push_back({state_at(own.joint, arena.targets[edge]), own.marks});
      });
    }
    first_edges_.push_back(u32(edges_.size()));
    return choice_numbers_[slot] = u32(first_edges_.size() - 2);
  }

  GameGraph listed_graph() const {
    GameGraph graph;
    graph.states = u32(slots_.size());
    arena.watch.announce((choices_.size() + edges_.size()) * sizeof(GameGraph::Edge));
    graph.edges.reserve(choices_.size() + edges_.size());
    for (size_t at = 0; at < choices_.size(); ++at) graph.edges.push_back({graph.states + choices_[at], 0});
    graph.edges.insert(graph.edges.end(), edges_.begin(), edges_.begin() + edges_.size());
    for (size_t state = 1; state <= graph.states; ++state)
      graph.offsets.push_back(first_choices_[std::min(state, listed())]);
    for (size_t choice = 1; choice < first_edges_.size(); ++choice)
      graph.offsets.push_back(u32(choices_.size()) + first_edges_[choice]);
    return graph;
  }

  void look() {
    next_look_ = GROWTH * listed();
    GameGraph graph = listed_graph();
    Zielonka solver(graph, turns.condition, turns.marks(), arena.watch);
    solve(solver, Player::ROBOT, nullptr);
    if (first_won(solver) == NONE) {
      winner_ = Player::ENVIRONMENT;
      return;
    }
    if (listed() < slots_.size()) solve(solver, Player::ENVIRONMENT, nullptr);
    if (first_won(solver) != NONE) winner_ = Player::ROBOT;
  }

  // With the unlisted states as won by the `favoured`. A recipe is for the other player.
  void solve(Zielonka& solver, Player favoured, Recipe* recipe) const {
    std::vector<u32> lost, won{WON};
    for (size_t state = listed(); state < slots_.size(); ++state)
      (favoured == Player::ROBOT ? won : lost).push_back(u32(state));
    solver.solve(std::move(lost), std::move(won), recipe, opponent(favoured));
  }

  u32 first_won(const Zielonka& solver) {
    for (u32 place : initial_)
      if (solver.winner(state_node(Turns::START, place)) == Player::ROBOT) return place;
    return NONE;
  }

  std::vector<u32> initial_;
  StateTable<u32> state_numbers_, choice_numbers_;
  Buffer<u32> slots_;  // of each state
  Buffer<u32> first_choices_, choices_, first_edges_;
  Buffer<GameGraph::Edge> edges_;
  size_t next_look_ = FIRST_LOOK;
  std::optional<Player> winner_;
};

}  // namespace minviol
