// The routing methods as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "cuts.hpp"
#include "dynamic_program.hpp"
#include "local_search.hpp"
#include "native/arrays.hpp"
#include "prize_search.hpp"
#include "search/abstraction/native/orienteering.hpp"

namespace minviol {
namespace {

using Numbers = std::vector<u32>;
using Stops = std::vector<Places>;

std::vector<char> states_with(Span<u32> state_labels, const Numbers& labels) {
  std::vector<char> is_among;
  for (u32 label : labels) {
    is_among.resize(std::max(is_among.size(), size_t(label) + 1));
    is_among[label] = true;
  }
  std::vector<char> result;
  for (size_t state = 0; state < state_labels.size; ++state)
    result.push_back(state_labels[state] < is_among.size() && is_among[state_labels[state]]);
  return result;
}

void make_shortest_paths(ShortestPaths* paths, nb::handle offsets, nb::handle targets, nb::handle costs,
                         nb::handle state_labels, const Numbers& blocked, const Numbers& marked) {
  Borrowed<u32> labels(state_labels);
  new (paths) ShortestPaths(Borrowed<u32>(offsets).span(), Borrowed<u32>(targets).span(),
                            Borrowed<double>(costs).span(), states_with(labels.span(), blocked),
                            states_with(labels.span(), marked));
}

Distances table(const ShortestPaths& paths, const Stops& stops, const Stops& avoided, bool backwards,
                Poll poll) {
  Watch watch(std::move(poll));
  return paths.table(stops, avoided, backwards, watch);
}

Distances joins(const ShortestPaths& paths, const Stops& stops, const ShortestPaths& approach,
                const Places& start, const Places& nearest_stop, double weight, Poll poll) {
  Watch watch(std::move(poll));
  return paths.joins(stops, approach, start, nearest_stop, weight, watch);
}

std::vector<std::pair<double, u32>> endings(const ShortestPaths& paths, const Stops& stops,
                                            const ShortestPaths& lasting, std::optional<double> weight,
                                            const Places& anchor, Poll poll) {
  Watch watch(std::move(poll));
  return paths.endings(stops, lasting, weight, anchor, watch);
}

ShortestPaths::Walk walk(const ShortestPaths& paths, const Stops& stops, const ShortestPaths& approach,
                         const Places& start, double weight, Poll poll) {
  Watch watch(std::move(poll));
  return paths.walk(stops, approach, start, weight, watch);
}

TourProblem tour_problem(nb::handle given) {
  TourProblem problem;
  problem.cost = nb::cast<Distances>(given.attr("cost"));
  problem.nodes_of = nb::cast<Stops>(given.attr("nodes_of"));
  problem.earlier = nb::cast<decltype(problem.earlier)>(given.attr("earlier"));
  problem.outside = nb::cast<decltype(problem.outside)>(given.attr("outside"));
  return problem;
}

nb::tuple good_tour(nb::handle problem, bool may_reverse, u32 kicks, u32 seed, Poll poll) {
  Watch watch(std::move(poll));
  Numbers tour = LocalSearch(tour_problem(problem), may_reverse, watch).run(kicks, seed);
  return nb::make_tuple(tour, watch.work());
}

nb::tuple best_tour(nb::handle given, const Distances& joined, const Distances& slack, double base,
                    double to_beat, size_t width, Poll poll) {
  Watch watch(std::move(poll));
  TourProblem problem = tour_problem(given);
  DynamicProgram::Result result = DynamicProgram(problem, joined, slack, base, to_beat, watch).run(width);
  return nb::make_tuple(result.tour, result.bound, result.is_complete, watch.work());
}

std::vector<FractionalArc> arcs_of(const Numbers& tails, const Numbers& heads,
                                   const std::vector<double>& values) {
  std::vector<FractionalArc> arcs;
  for (size_t arc = 0; arc < tails.size(); ++arc) arcs.push_back({tails[arc], heads[arc], values[arc]});
  return arcs;
}

nb::tuple find_thin_cuts(const Stops& nodes_of, const std::vector<double>& taken, const Numbers& tails,
                         const Numbers& heads, const std::vector<double>& values, bool symmetric,
                         const std::vector<TourLink>& links, Poll poll) {
  Watch watch(std::move(poll));
  std::vector<ThinCut> cuts =
      thin_cuts(nodes_of, taken, arcs_of(tails, heads, values), symmetric, links, watch);
  return nb::make_tuple(cuts, watch.work());
}

std::vector<Blossom> find_blossoms(u32 stops, const Numbers& tails, const Numbers& heads,
                                   const std::vector<double>& values, Poll poll) {
  Watch watch(std::move(poll));
  return blossoms(stops, arcs_of(tails, heads, values), watch);
}

nb::tuple rich_tour(nb::handle given, bool may_reverse, u32 rounds, u32 seed, Poll poll) {
  Watch watch(std::move(poll));
  TourProblem problem = tour_problem(given);
  auto prizes = nb::cast<std::vector<double>>(given.attr("prizes"));
  double budget = nb::cast<double>(given.attr("budget"));
  Numbers tour = PrizeSearch(problem, prizes, budget, may_reverse, watch).run(rounds, seed);
  return nb::make_tuple(tour, watch.work());
}

void make_orienteering(Orienteering* search, nb::handle given, u64 wanted, std::optional<double> to_beat) {
  Course course;
  auto read = [&](const char* name, auto& field) {
    field = nb::cast<std::decay_t<decltype(field)>>(given.attr(name));
  };
  read("times", course.times);
  read("costs", course.costs);
  read("rate", course.rate);
  read("stops_of", course.stops_of);
  read("opens", course.opens);
  read("due", course.due);
  read("worth", course.worth);
  read("required", course.required);
  read("latest", course.latest);
  read("rest", course.rest);
  new (search) Orienteering(std::move(course), wanted, to_beat);
}

}  // namespace

void bind_tours(nb::module_& module) {
  nb::class_<ShortestPaths::Walk>(module, "Walk")
      .def_ro("cost", &ShortestPaths::Walk::cost)
      .def_ro("first", &ShortestPaths::Walk::first)
      .def_ro("join", &ShortestPaths::Walk::join)
      .def_ro("edges", &ShortestPaths::Walk::edges)
      .def_ro("waypoints", &ShortestPaths::Walk::waypoints);
  nb::class_<ShortestPaths>(module, "ShortestPaths")
      .def("__init__", &make_shortest_paths)
      .def("table", &table)
      .def("joins", &joins)
      .def("endings", &endings, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("walk", &walk);
  module.def("good_tour", &good_tour);
  module.def("best_tour", &best_tour);
  module.def("thin_cuts", &find_thin_cuts);
  module.def("blossoms", &find_blossoms);
  module.def("rich_tour", &rich_tour);
  nb::class_<Orienteering>(module, "Orienteering")
      .def("__init__", &make_orienteering, nb::arg(), nb::arg(), nb::arg().none())
      .def("run", &Orienteering::run)
      .def_ro("visits", &Orienteering::visits)
      .def_ro("earned", &Orienteering::earned)
      .def_ro("has_route", &Orienteering::has_route)
      .def_ro("most_earned", &Orienteering::most_earned)
      .def_ro("least_cost", &Orienteering::least_cost)
      .def_ro("is_best", &Orienteering::is_best);
}

}  // namespace minviol
