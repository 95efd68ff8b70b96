// The fleet's searches as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "native/components.hpp"
#include "timed_path.hpp"

namespace minviol {
namespace {

// The strongly connected component of each state, by the edges between states with the same letter.
nb::object like_components(nb::handle offsets, nb::handle targets, nb::handle letters, Poll poll) {
  Watch watch(std::move(poll));
  Borrowed<u32> first(offsets);
  Borrowed<u32> to(targets);
  Borrowed<u32> letter(letters);
  auto target = [&](u32 state, u32 edge) {
    return letter.span()[state] == letter.span()[to.span()[edge]] ? to.span()[edge] : NONE;
  };
  return to_array(find_components(u32(letter.span().size), first.span().data, target, watch).of);
}

nb::tuple path(nb::handle robot, nb::handle zones, nb::handle wanted, nb::tuple traffic,
               const std::vector<u32>& starts, u32 first, u32 goal, bool may_stand, Poll poll) {
  Watch watch(std::move(poll));
  Borrowed<u32> offsets(robot.attr("offsets"));
  Borrowed<u32> targets(robot.attr("targets"));
  Borrowed<u32> sites(traffic[0]);
  Borrowed<double> costs(robot.attr("costs"));
  Borrowed<uint8_t> doors(traffic[1]);
  Borrowed<uint8_t> taken(traffic[2]);
  TimedPath found = timed_path(offsets.span(), targets.span(), costs.span(), Borrowed<u32>(zones).span(),
                               Borrowed<u32>(wanted).span(),
                               {sites.span(), doors.span(), taken.span(), nb::cast<uint8_t>(traffic[3])},
                               starts, first, goal, may_stand, watch);
  return nb::make_tuple(found.states, found.reached);
}

}  // namespace

void bind_fleet(nb::module_& module) {
  module.def("like_components", &like_components);
  module.def("timed_path", &path);
}

}  // namespace minviol
