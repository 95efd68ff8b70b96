// What becomes of a solved game: the robot's Mealy machine, or an environment that plays against one.
#pragma once

#include <unordered_map>

#include "game.hpp"

namespace minviol {

// Numbers the places, joint states and memories that a play gets to.
class Positions {
 public:
  struct Position {
    u32 place, joint;
    Recipe::Memory memory;
  };

  explicit Positions(Watch& watch) : rows_(2, watch) {}

  u32 size() const { return rows_.size(); }

  u32 number(const Position& position) {
    auto [known, is_new] = numbers_.try_emplace(position.memory, u32(memories_.size()));
    if (is_new) memories_.push_back(position.memory);
    return rows_.intern({pair_key(position.place, position.joint), known->second});
  }

  Position operator[](u32 number) const {
    const u64* row = rows_[number];
    return {u32(row[0] >> 32), u32(row[0]), memories_[row[1]]};
  }

 private:
  Pool rows_;
  std::vector<Recipe::Memory> memories_;
  std::map<Recipe::Memory, u32> numbers_;
};

// State s has the transitions from offsets[s]. Guards and letters are cubes among the arena's diagrams.
struct MealyMachine {
  std::vector<u32> places, offsets{0}, guards, letters, edges, targets;
  bool is_honest = true;  // its outputs never break a rule
};

class MachineWriter {
 public:
  explicit MachineWriter(Game& game)
      : game_(game),
        diagrams_(game.arena.diagrams),
        watch_(game.arena.watch),
        positions_(watch_),
        answers_(2, watch_) {}

  MealyMachine write() {
    auto [recipe, start] = game_.recipe();
    recipe_ = std::move(recipe);
    positions_.number({start, Turns::START, {}});
    for (u32 state = 0; state < positions_.size(); ++state) {
      here_ = positions_[state];
      answered_.clear();
      const Turns::Turn& turn = game_.turns.turn(here_.joint, game_.arena.kind_of[here_.place]);
      Literals guard;
      write_paths(answers_to(turn.inputs), guard);
      machine_.places.push_back(here_.place);
      machine_.offsets.push_back(u32(machine_.targets.size()));
    }
    return std::move(machine_);
  }

 private:
  // The diagram with an answer in place of each choice. Inputs that make no difference drop out.
  u32 answers_to(u32 inputs) {
    auto known = answered_.find(inputs);
    if (known != answered_.end()) return known->second;
    watch_.spend(20);
    Diagrams::Node node = diagrams_[inputs];
    u32 made;
    if (node.level == Diagrams::LEAF) {
      made = diagrams_.leaf(answer(node.low, node.high), 0);
    } else {
      u32 low = answers_to(node.low == Diagrams::DEAD ? node.high : node.low);
      made = diagrams_.branch(node.level, low, node.high == Diagrams::DEAD ? low : answers_to(node.high));
    }
    return answered_[inputs] = made;
  }

  // Once an assumption is broken, any move will do.
  u32 answer(u32 number, u32 first_alike) {
    const Turns::Choice& choice = game_.turns.choice(number);
    Recipe::Memory memory = here_.memory;
    u32 wanted = choice.is_broken ? 0 : recipe_.move(game_.choice_node(first_alike, here_.place), memory);
    u32 edge = NONE;
    Turns::Option option{NONE, here_.joint, 0, Diagrams::IDLE, NONE};
    u32 count = 0;
    game_.for_each_edge(here_.place, choice, [&](u32 each, u32 at) {
      if (count++ != wanted) return;
      edge = each;
      option = choice.options[at];
    });
    if (choice.is_broken || game_.turns.is_broken(option.joint))
      memory.clear();
    else
      recipe_.observe(game_.turns.marks()[option.marks], memory);
    machine_.is_honest &= choice.is_broken || game_.turns.is_whole(option.joint);
    u32 place = edge == NONE ? here_.place : game_.arena.targets[edge];
    if (edge == NONE) memory = here_.memory;
    return answers_.intern({pair_key(option.letter, edge), positions_.number({place, option.joint, memory})});
  }

  void write_paths(u32 diagram, Literals& guard) {
    watch_.spend(5 + guard.size());
    Diagrams::Node node = diagrams_[diagram];
    if (node.level == Diagrams::LEAF) {
      machine_.guards.push_back(diagrams_.cube(guard));
      machine_.letters.push_back(u32(answers_[node.low][0] >> 32));
      machine_.edges.push_back(u32(answers_[node.low][0]));
      machine_.targets.push_back(u32(answers_[node.low][1]));
      return;
    }
    for (bool value : {false, true}) {
      guard.emplace_back(node.level, value);
      write_paths(value ? node.high : node.low, guard);
      guard.pop_back();
    }
  }

  Game& game_;
  Diagrams& diagrams_;
  Watch& watch_;
  Recipe recipe_;
  Positions positions_;
  Positions::Position here_;
  Pool answers_;  // a letter and an edge, then a target
  std::unordered_map<u32, u32> answered_;
  MealyMachine machine_;
};

class Adversary {
 public:
  Adversary(Game& game, u32 place)
      : game_(game),
        recipe_(game.recipe().first),
        positions_(game.arena.watch),
        here_{place, Turns::START, {}} {}

  // A play that comes back to the same number can repeat from there.
  u32 position() { return positions_.number(here_); }

  // Those that it does not name may be anything.
  Literals inputs() {
    const Turns::Turn& turn = game_.turns.turn(here_.joint, game_.arena.kind_of[here_.place]);
    u32 picked = recipe_.move(game_.state_node(here_.joint, here_.place), here_.memory);
    Literals literals;
    std::unordered_set<u32> tried;
    choice_ = turn.choices.at(picked);
    find_path(turn.inputs, choice_, literals, tried);
    return literals;
  }

  // The letter gives every proposition a value.
  void advance(const Literals& letter, u32 place) {
    Turns::Option taken = game_.turns.after(here_.joint, game_.arena.diagrams.cube(letter));
    Turns::Option option = listed_for(taken, place);
    recipe_.observe(game_.turns.marks()[option.marks], here_.memory);
    here_.place = place;
    here_.joint = option.joint;
  }

 private:
  // The game may lack the robot's move, but then has one that dominates it. What defeats that defeats both.
  Turns::Option listed_for(const Turns::Option& taken, u32 place) const {
    const Turns::Choice& choice = game_.turns.choice(choice_);
    Turns::Option found = taken;
    game_.for_each_edge(here_.place, choice, [&](u32 edge, u32 at) {
      if (game_.arena.targets[edge] == place && game_.turns.dominates(choice.options[at], taken))
        found = choice.options[at];
    });
    return found;
  }

  bool find_path(u32 diagram, u32 choice, Literals& literals, std::unordered_set<u32>& tried) const {
    if (diagram == Diagrams::DEAD || !tried.insert(diagram).second) return false;
    Diagrams::Node node = game_.arena.diagrams[diagram];
    if (node.level == Diagrams::LEAF) return node.high == choice;
    for (bool value : {false, true}) {
      literals.emplace_back(node.level, value);
      if (find_path(value ? node.high : node.low, choice, literals, tried)) return true;
      literals.pop_back();
    }
    return false;
  }

  Game& game_;
  Recipe recipe_;
  Positions positions_;
  Positions::Position here_;
  u32 choice_ = NONE;  // that the last inputs leave the robot
};

}  // namespace minviol
