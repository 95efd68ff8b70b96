// The distances of errands as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>

#include "fields.hpp"
#include "native/arrays.hpp"

namespace minviol {
namespace {

void new_floor(Floor* floor, nb::handle robot) {
  Borrowed<u32> offsets(robot.attr("offsets"));
  Borrowed<u32> targets(robot.attr("targets"));
  Borrowed<double> costs(robot.attr("costs"));
  new (floor)
      Floor(offsets.span(), targets.span(), costs.span(), from_array<u32>(robot.attr("state_labels")));
}

nb::tuple towards(const Floor& floor, nb::handle goal, nb::handle avoided, bool by_cost, Poll poll) {
  Watch watch(std::move(poll));
  Field field =
      floor.towards(Borrowed<uint8_t>(goal).span(), Borrowed<uint8_t>(avoided).span(), by_cost, watch);
  return nb::make_tuple(to_array(field.steps), to_array(field.costs), to_array(field.ends));
}

}  // namespace

void bind_errands(nb::module_& module) {
  nb::class_<Floor>(module, "Floor").def("__init__", &new_floor).def("towards", &towards);
}

}  // namespace minviol
