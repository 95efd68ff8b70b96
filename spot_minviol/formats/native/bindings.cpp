// The system builders as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/vector.h>

#include "hoa_body.hpp"
#include "native/arrays.hpp"
#include "worlds/native/grid.hpp"
#include "worlds/native/team.hpp"

namespace minviol {
namespace {

nb::tuple to_python(const Columns& columns) {
  return nb::make_tuple(to_array(columns.offsets), to_array(columns.targets), to_array(columns.edge_labels),
                        to_array(columns.state_labels), to_array(columns.costs));
}

nb::bytes to_bytes(std::string_view text) { return nb::bytes(text.data(), text.size()); }

nb::object scan_hoa_body(nb::bytes text, size_t offset, u32 states, u32 known, u32 props, u32 sets,
                         u32 most_states, Poll poll) {
  Watch watch(std::move(poll));
  std::string_view view(text.c_str(), text.size());
  HoaBody body;
  try {
    nb::gil_scoped_release unlocked;
    body = HoaScanner(view, offset, states, known, props, sets, most_states, watch).scan();
  } catch (const UniversalBranching&) {
    return nb::none();
  } catch (const ScanError& error) {
    PyErr_SetObject(PyExc_ValueError, nb::make_tuple(error.cause.c_str(), error.offset).ptr());
    throw nb::python_error();
  }
  nb::list labels, names;
  for (const HoaBody::Label& label : body.labels) {
    nb::object what = label.text.data()        ? to_bytes(label.text)
                      : label.implicit != NONE ? nb::cast(label.implicit)
                                               : nb::none();
    labels.append(nb::make_tuple(what, label.marks, label.offset));
  }
  for (auto [state, name] : body.names) names.append(nb::make_tuple(state, to_bytes(name)));
  return nb::make_tuple(to_python(body.columns), labels, names, to_array(body.file_order));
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
  for (size_t r = 0; r < systems.size(); ++r) {
    nb::object system = systems[r];
    auto column = [&](const char* name) { return from_array<u32>(system.attr(name)); };
    robots.push_back({{column("offsets"), column("targets"), column("edge_labels"), column("state_labels"),
                       from_array<double>(system.attr("costs"))},
                      nb::cast<std::vector<u32>>(system.attr("initial")),
                      from_array<u32>(places[r])});
  }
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

}  // namespace

void bind_formats(nb::module_& module) {
  module.def("scan_hoa_body", &scan_hoa_body);
  module.def("build_grid", &build_grid);
  module.def("build_team", &build_team);
}

}  // namespace minviol
