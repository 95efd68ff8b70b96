// The builders of worlds as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <map>

#include "census.hpp"
#include "grid.hpp"
#include "native/arrays.hpp"
#include "timing.hpp"
#include "world.hpp"

namespace minviol {
namespace {

using Letters = std::vector<std::vector<u32>>;

Robot robot_of(nb::handle system, std::vector<u32> places) {
  auto column = [&](const char* name) { return from_array<u32>(system.attr(name)); };
  return {{column("offsets"), column("targets"), column("edge_labels"), column("state_labels"),
           from_array<double>(system.attr("costs"))},
          nb::cast<std::vector<u32>>(system.attr("initial")),
          std::move(places)};
}

nb::tuple build_grid(nb::handle cells, u32 width, bool diagonals, double wait, double side) {
  std::vector<u32> places;
  Columns columns = grid_moves(from_array<u32>(cells), width, diagonals, wait, side, places);
  return nb::make_tuple(to_python(columns), to_array(places));
}

nb::object flatten(const Pool& pool) {
  std::vector<u32> values;
  for (u32 id = 0; id < pool.size(); ++id)
    for (size_t i = 0; i < pool.width(); ++i) values.push_back(u32(pool[id][i]));
  return to_array(values);
}

nb::object build_team(nb::list systems, nb::list places, bool synchronous, size_t most_states,
                      size_t most_edges, Poll poll) {
  std::vector<Robot> robots;
  for (size_t r = 0; r < systems.size(); ++r)
    robots.push_back(robot_of(systems[r], from_array<u32>(places[r])));
  Watch watch(std::move(poll));
  try {
    TeamBuilder team = [&] {
      nb::gil_scoped_release unlocked;
      return TeamBuilder(robots, synchronous, most_states, most_edges, watch);
    }();
    return nb::make_tuple(to_python(team.columns), team.initial, flatten(team.states), flatten(team.labels));
  } catch (const TooLarge&) {
    return nb::none();
  }
}

nb::object build_world(nb::handle ground, Letters letters, u32 props, std::vector<Program> defined,
                       std::vector<Range> ranges, const Slots& start, std::vector<Rule> steps,
                       std::pair<size_t, size_t> most, const std::function<void(size_t, size_t)>& poll) {
  WorldRules rules{std::move(letters), props, std::move(defined), std::move(ranges), std::move(steps)};
  const std::vector<u32>* places = nullptr;
  Watch watch([&](size_t bytes) { poll(bytes, places ? places->size() : 0); });
  WorldBuilder world(rules, watch);
  places = &world.places;
  try {
    world.run(robot_of(ground, {}), start, most.first, most.second);
  } catch (const TooLarge&) {
    return nb::none();
  }
  std::vector<Slots> codes;
  for (u32 row = 0; row < world.values.size(); ++row)
    codes.emplace_back(world.values[row], world.values[row] + start.size());
  return nb::make_tuple(to_python(world.columns), to_array(world.places), to_array(world.rows), codes,
                        to_array(world.origins), world.used);
}

bool world_exceeds(nb::handle ground, Letters letters, u32 props, std::vector<Program> defined,
                   std::vector<Range> ranges, const Slots& start, std::vector<Rule> steps,
                   std::pair<size_t, size_t> most, Poll poll) {
  WorldRules rules{std::move(letters), props, std::move(defined), std::move(ranges), std::move(steps)};
  Robot places = robot_of(ground, {});
  Watch watch(std::move(poll));
  return Census(rules, places, watch).exceeds(start, most.first, most.second);
}

nb::tuple label_world(nb::handle offsets, nb::handle labels, nb::handle rows, const std::vector<Slots>& codes,
                      const Letters& letters, u32 props, const std::vector<Program>& defined, Poll poll) {
  Watch watch(std::move(poll));
  Borrowed<u32> first(offsets), old(labels), row(rows);
  Machine machine;
  IntMap<u32> known(watch);
  std::map<std::vector<u32>, u32> numbers;
  Letters made;
  std::vector<u32> state_labels, edge_labels;
  edge_labels.reserve(first.span()[old.span().size]);
  for (size_t state = 0; state < old.span().size; ++state) {
    u32 label = old.span()[state], values = row.span()[state];
    state_labels.push_back(known.remember(pair_key(values, label), [&] {
      machine.load(codes[values].data(), codes[values].size(), letters[label], props, defined);
      std::vector<u32> key{label};
      for (u32 at = 0; at < defined.size(); ++at)
        if (machine.slots[codes[values].size() + props + at]) key.push_back(at);
      if (numbers.try_emplace(key, u32(made.size())).second) made.push_back(key);
      return numbers[key];
    }));
    edge_labels.resize(first.span()[state + 1], state_labels.back());
    watch.spend(4);
  }
  return nb::make_tuple(to_array(state_labels), to_array(edge_labels), made);
}

nb::object durations_at(double speed, nb::handle stated, nb::handle costs) {
  std::vector<u32> durations = from_array<u32>(stated);
  timing::fill_unstated(durations, Borrowed<double>(costs).span(), speed);
  return to_array(durations);
}

nb::object loops_as_waits(nb::handle offsets, nb::handle targets) {
  return to_array(timing::loops_as_waits(Borrowed<u32>(offsets).span(), Borrowed<u32>(targets).span()));
}

nb::object convert_wait_costs(nb::handle old_costs, nb::handle durations,
                              const std::function<double(double)>& convert) {
  Borrowed<u32> times(durations);
  std::vector<double> costs = from_array<double>(old_costs);
  costs.resize(times.span().size, 1);
  timing::convert_wait_costs(costs, times.span(), convert);
  return to_array(costs);
}

nb::tuple replace_waits(nb::handle system, nb::handle durations, double cost) {
  timing::Waiting result =
      timing::replace_waits(robot_of(system, {}).columns, Borrowed<u32>(durations).span(), cost);
  return nb::make_tuple(to_python(result.columns), to_array(result.origins));
}

nb::object picked(nb::handle column, nb::handle places) {
  Borrowed<u32> values(column);
  std::vector<u32> result = from_array<u32>(places);
  for (u32& entry : result) entry = values.span()[entry];
  return to_array(result);
}

size_t first_place(nb::handle column, u32 value) {
  Borrowed<u32> borrowed(column);
  Span<u32> values = borrowed.span();
  return size_t(std::find(values.data, values.data + values.size, value) - values.data);
}

int64_t evaluate(const Program& program, Slots slots) {
  Machine machine;
  machine.slots = std::move(slots);
  return machine.run(program);
}

}  // namespace

void bind_worlds(nb::module_& module) {
  module.def("build_grid", &build_grid);
  module.def("build_team", &build_team);
  module.def("build_world", &build_world);
  module.def("world_exceeds", &world_exceeds);
  module.def("label_world", &label_world);
  module.def("durations_at", &durations_at);
  module.def("loops_as_waits", &loops_as_waits);
  module.def("convert_wait_costs", &convert_wait_costs);
  module.def("replace_waits", &replace_waits);
  module.def("picked", &picked);
  module.def("first_place", &first_place);
  module.def("evaluate", &evaluate);
}

}  // namespace minviol
