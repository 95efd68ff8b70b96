// The routing methods as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "cuts.hpp"
#include "local_search.hpp"
#include "native/arrays.hpp"
#include "search/abstraction/native/orienteering.hpp"

namespace minviol {
namespace {

using Numbers = std::vector<u32>;

std::vector<char> states_with(Span<u32> state_labels, const Numbers& labels) {
  std::vector<char> is_among, result;
  for (u32 label : labels)
    is_among.resize(std::max(is_among.size(), size_t(label) + 1)), is_among[label] = true;
  for (size_t state = 0; state < state_labels.size; ++state)
    result.push_back(state_labels[state] < is_among.size() && is_among[state_labels[state]]);
  return result;
}

void make_shortest_paths(ShortestPaths* paths, nb::handle offsets, nb::handle targets, nb::handle costs,
                nb::handle state_labels, const Numbers& blocked, const Numbers& marked) {
  Borrowed<u32> labels(state_labels);
  new (paths)
      ShortestPaths(Borrowed<u32>(offsets).span(), Borrowed<u32>(targets).span(), Borrowed<double>(costs).span(),
            states_with(labels.span(), blocked), states_with(labels.span(), marked));
}

Distances table(const ShortestPaths& paths, const std::vector<Places>& stops, Poll poll) {
  Watch watch(std::move(poll));
  return paths.table(stops, watch);
}

Distances joins(const ShortestPaths& paths, const std::vector<Places>& stops, const Places& start, double weight,
                Poll poll) {
  Watch watch(std::move(poll));
  return paths.joins(stops, start, weight, watch);
}

nb::tuple walk(const ShortestPaths& paths, const std::vector<Places>& stops, const Places& start, double weight,
               Poll poll) {
  Watch watch(std::move(poll));
  ShortestPaths::Walk found = paths.walk(stops, start, weight, watch);
  return nb::make_tuple(found.cost, found.first, found.edges, found.join);
}

Numbers good_order(Distances table, LocalSearch::Earlier earlier, LocalSearch::Outside outside,
                   bool may_reverse, u32 kicks, Poll poll) {
  Watch watch(std::move(poll));
  return LocalSearch(std::move(table), std::move(earlier), std::move(outside), may_reverse, watch).run(kicks);
}

std::vector<Numbers> cuts(u32 stops, const Numbers& tails, const Numbers& heads,
                          const std::vector<double>& values, bool symmetric,
                          const std::vector<TourLink>& links, Poll poll) {
  Watch watch(std::move(poll));
  std::set<Numbers> found = thin_cuts(stops, tails, heads, values, symmetric, links, watch);
  return {found.begin(), found.end()};
}

nb::tuple orienteer(const Distances& steps, const std::vector<u64>& goals_at, const Numbers& due,
                    const std::vector<u64>& worth, u64 wanted, u64 work, Poll poll) {
  Watch watch(std::move(poll), work);
  Orienteering search(steps, goals_at, due, worth, wanted);
  try {
    search.run(watch);
  } catch (const OutOfWork&) {
  }
  return nb::make_tuple(search.order, search.reached, search.finish, search.is_best, watch.work());
}

}  // namespace

void bind_tours(nb::module_& module) {
  nb::class_<ShortestPaths>(module, "ShortestPaths")
      .def("__init__", &make_shortest_paths)
      .def("table", &table)
      .def("joins", &joins)
      .def("walk", &walk);
  module.def("good_order", &good_order);
  module.def("thin_cuts", &cuts);
  module.def("orienteer", &orienteer);
}

}  // namespace minviol
