// The paper's steps as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "nested_search.hpp"
#include "unfolding.hpp"

namespace minviol {
namespace {

void nested_search(const Space& space, const Query& query, Answer& answer, const Poll& poll) {
  Watch watch([&](size_t bytes) { poll(bytes); });
  NestedSearch(space, query, watch).run(answer);
}

nb::tuple unfolded(nb::handle offsets, nb::handle targets, nb::handle labels, const std::vector<u32>& initial,
                   const std::function<std::vector<u32>(u32, u32)>& moves, Poll poll) {
  Watch watch(std::move(poll));
  Unfolded made = unfold(Borrowed<u32>(offsets).span(), Borrowed<u32>(targets).span(),
                         Borrowed<u32>(labels).span(), initial, moves, watch);
  return nb::make_tuple(to_array(made.offsets), to_array(made.targets), to_array(made.conditions),
                        to_array(made.weights), to_array(made.nodes), to_array(made.controls));
}

std::string write_hoa(std::string header, nb::handle offsets, nb::handle targets, nb::handle conditions,
                      const std::vector<std::string>& texts, nb::handle accepting, Poll poll) {
  Watch watch(std::move(poll));
  return hoa_text(std::move(header), Borrowed<u32>(offsets).span(), Borrowed<u32>(targets).span(),
                  Borrowed<u32>(conditions).span(), texts, Borrowed<u32>(accepting).span(), watch);
}

}  // namespace

void bind_layered(nb::module_& module) {
  module.def("nested_search", &nested_search, nb::call_guard<nb::gil_scoped_release>());
  module.def("unfold", &unfolded);
  module.def("write_hoa", &write_hoa);
}

}  // namespace minviol
