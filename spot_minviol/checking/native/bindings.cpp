// The check's graphs as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "plays.hpp"

namespace minviol {
namespace {

void make(Plays* place, size_t width, nb::handle cubes, std::vector<u32> initial, nb::handle offsets,
          nb::handle targets, nb::handle labels) {
  Plays& plays = *new (place) Plays();
  plays.width = width;
  plays.cubes = from_array<u64>(cubes);
  plays.initial = std::move(initial);
  plays.offsets = from_array<u32>(offsets);
  plays.targets = from_array<u32>(targets);
  plays.labels = from_array<u32>(labels);
}

Plays intersect(const Plays& a, const Plays& b, nb::handle kept, Poll poll) {
  Row literals = from_array<u64>(kept);
  Watch watch(std::move(poll));
  nb::gil_scoped_release unlocked;
  return intersection(a, b, literals, watch);
}

void keep_fair(Plays& plays, nb::list goals, Poll poll) {
  std::vector<Row> rows;
  for (nb::handle goal : goals) rows.push_back(from_array<u64>(goal));
  Watch watch(std::move(poll));
  nb::gil_scoped_release unlocked;
  keep_the_fair(plays, rows, watch);
}

}  // namespace

void bind_checking(nb::module_& module) {
  nb::class_<Plays>(module, "Plays")
      .def("__init__", &make)
      .def("intersection", &intersect)
      .def("keep_fair", &keep_fair)
      .def_ro("initial", &Plays::initial)
      .def("cubes", [](const Plays& p) { return nb::bytes(p.cubes.data(), p.cubes.size() * sizeof(u64)); })
      .def("offsets", [](const Plays& p) { return to_array(p.offsets); })
      .def("targets", [](const Plays& p) { return to_array(p.targets); })
      .def("labels", [](const Plays& p) { return to_array(p.labels); })
      .def("left", [](const Plays& p) { return to_array(p.left); })
      .def("right", [](const Plays& p) { return to_array(p.right); });
}

}  // namespace minviol
