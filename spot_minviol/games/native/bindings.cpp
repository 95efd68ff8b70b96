// Games as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "playing.hpp"

namespace minviol {
namespace {

void set_graph(Arena& arena, nb::handle system, nb::handle kinds) {
  arena.offsets = from_array<u32>(system.attr("offsets"));
  arena.targets = from_array<u32>(system.attr("targets"));
  arena.edge_labels = from_array<u32>(system.attr("edge_labels"));
  arena.kind_of = from_array<u32>(kinds);
}

void new_game(Game* game, Arena& arena, const std::vector<std::pair<u32, u32>>& given, bool is_honest,
              bool is_pruned, std::vector<u32> initial) {
  std::vector<GameRule> rules;
  for (auto [monitor, role] : given) rules.emplace_back(monitor, Role(role));
  new (game) Game(arena, std::move(rules), {is_honest, is_pruned}, std::move(initial));
}

std::pair<std::optional<bool>, u64> robot_wins(Game& game, u64 work) {
  nb::gil_scoped_release unlocked;
  std::optional<Player> winner = game.winner(work);
  std::optional<bool> answer;
  if (winner) answer = *winner == Player::ROBOT;
  return {answer, game.arena.watch.work()};
}

nb::tuple machine_of(Game& game) {
  MealyMachine machine;
  {
    nb::gil_scoped_release unlocked;
    machine = MachineWriter(game).write();
  }
  nb::tuple columns =
      nb::make_tuple(to_array(machine.places), to_array(machine.offsets), to_array(machine.guards),
                     to_array(machine.letters), to_array(machine.edges), to_array(machine.targets));
  return nb::make_tuple(columns, machine.is_honest);
}

}  // namespace

void bind_games(nb::module_& module) {
  nb::class_<Arena>(module, "Arena")
      .def(nb::init<Poll, u32>())
      .def("set_graph", &set_graph)
      .def("add_label", &Arena::add_label)
      .def("add_kind", &Arena::add_kind)
      .def("add_monitor", &Arena::add_monitor)
      .def("literals_of", [](const Arena& arena, u32 cube) { return arena.diagrams.literals_of(cube); });
  nb::class_<Game>(module, "Game")
      .def("__init__", &new_game, nb::keep_alive<1, 2>())
      .def("robot_wins", &robot_wins)
      .def("machine", &machine_of);
  nb::class_<Adversary>(module, "Adversary")
      .def(nb::init<Game&, u32>(), nb::keep_alive<1, 2>())
      .def("position", &Adversary::position)
      .def("inputs", &Adversary::inputs)
      .def("advance", &Adversary::advance);
}

}  // namespace minviol
