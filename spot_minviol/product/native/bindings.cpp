// The state space as Python sees it; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "areas.hpp"
#include "native/arrays.hpp"
#include "query.hpp"

namespace minviol {
namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using Numbers = std::vector<u32>;
using PartData = std::tuple<u32, u32, u32, bool, Numbers, std::vector<Numbers>>;

// Each five numbers are a transition: source, target, marks, whether it skips, and its cube.
// The result is sorted by source.
std::vector<Transition> read_transitions(const Numbers& rows, const std::vector<Numbers>& cubes,
                                         Watch& watch) {
  std::vector<Transition> transitions;
  for (size_t at = 0; at < rows.size(); at += 5) {
    watch.spend(8);
    transitions.push_back({rows[at], rows[at + 1], rows[at + 2], rows[at + 3] != 0, cubes[rows[at + 4]]});
  }
  auto by_source = [](const Transition& a, const Transition& b) { return a.source < b.source; };
  if (!std::is_sorted(transitions.begin(), transitions.end(), by_source))
    std::stable_sort(transitions.begin(), transitions.end(), by_source);
  return transitions;
}

std::shared_ptr<Space> make_space(nb::handle system, std::vector<Numbers> spellings,
                                  const std::vector<std::pair<Row, Row>>& letter_data,
                                  std::vector<PartData> part_data, u32 end_letter, u32 last_ending_state,
                                  Poll poll) {
  Borrowed<u32> offsets(system.attr("offsets"));
  Borrowed<u32> targets(system.attr("targets"));
  Borrowed<u32> edge_labels(system.attr("edge_labels"));
  Borrowed<u32> state_labels(system.attr("state_labels"));
  Borrowed<double> costs(system.attr("costs"));
  LabelledSystem labelled{offsets.span(),      targets.span(), edge_labels.span(),
                          state_labels.span(), costs.span(),   nb::cast<Numbers>(system.attr("initial")),
                          std::move(spellings)};
  Watch watch(std::move(poll));
  nb::gil_scoped_release unlocked;
  std::vector<Letter> letters;
  for (auto& [yes, no] : letter_data) letters.push_back({yes, no});
  auto parts = std::make_shared<Parts>();
  for (auto& [states, initial, sets, stutter_invariant, rows, cubes] : part_data) {
    std::vector<Transition> transitions = read_transitions(rows, cubes, watch);
    parts->emplace_back(states, initial, sets, stutter_invariant, std::move(transitions), watch);
  }
  Graph graph = spell_out(labelled, std::move(letters), end_letter, last_ending_state, watch);
  return std::make_shared<Space>(std::move(graph), parts, watch);
}

void bind_messages(nb::module_& module) {
  nb::class_<Lasso>(module, "Lasso")
      .def(nb::init<Numbers, std::vector<Row>, u32>())
      .def_ro("edges", &Lasso::edges)
      .def_ro("values", &Lasso::values)
      .def_ro("loop", &Lasso::loop);
  nb::class_<Goal>(module, "Goal").def(nb::init<Numbers, Row, Row, Row>());
  nb::class_<Query>(module, "Query")
      .def(nb::init<std::vector<Goal>>())
      .def_rw("nogoods", &Query::nogoods)
      .def_rw("cap", &Query::cap)
      .def_rw("floor", &Query::floor)
      .def_rw("resume", &Query::resume)
      .def_rw("bound_room", &Query::bound_room)
      .def_rw("patience", &Query::patience)
      .def_rw("shortcut_work", &Query::shortcut_work)
      .def_rw("work_limit", &Query::work_limit);
  nb::class_<Impasse>(module, "Impasse")
      .def_ro("states", &Impasse::states)
      .def_ro("blocked", &Impasse::blocked);
  nb::class_<Answer>(module, "Answer")
      .def(nb::init<>())
      .def_ro("complete", &Answer::complete)
      .def_prop_ro("lasso", [](const Answer& answer) { return answer.lasso; })
      .def_ro("loss", &Answer::loss)
      .def_ro("met", &Answer::met)
      .def_prop_ro("impasse", [](const Answer& answer) { return answer.impasse; })
      .def_ro("least_prefix", &Answer::least_prefix)
      .def_ro("work", &Answer::work)
      .def_ro("states", &Answer::states);
}

}  // namespace

void bind_product(nb::module_& module) {
  bind_messages(module);
  module.def("make_space", &make_space);
  nb::class_<Space>(module, "Space")
      .def_prop_ro("nodes", [](const Space& space) { return space.graph.nodes(); })
      .def_prop_ro("edges", [](const Space& space) { return space.graph.edges(); })
      .def_prop_ro("initial", [](const Space& space) { return space.graph.initial; })
      .def("edge",
           [](const Space& space, u32 edge) {
             const Graph& graph = space.graph;
             u32 target = graph.target.at(edge);
             return std::tuple(graph.source(edge), target, graph.letter[edge], graph.origin[edge]);
           })
      .def("leaving",
           [](const Space& space, u32 node) {
             return std::pair(space.graph.offsets.at(node), space.graph.offsets.at(node + 1));
           })
      .def("travel",
           [](const Space& space, const Lasso& lasso, bool count_steps, double cycle_weight) {
             double total = 0;
             for (size_t i = 0; i < lasso.edges.size(); ++i)
               total += Metric{count_steps, 1}.of(space.graph, lasso.edges[i]) *
                        (i < lasso.loop ? 1 : cycle_weight);
             return total;
           })
      .def("least_cycle", [](const Space& space, u32 nodes) { return space.graph.least_cycle(nodes); })
      .def("passes_to_settle",
           [](const Space& space, u32 part) { return space.parts->at(part).passes_to_settle(); })
      .def("needs", [](const Space& space, u32 part) { return space.parts->at(part).needs; });
  nb::class_<Areas>(module, "Areas")
      .def("__init__",
           [](Areas* self, std::shared_ptr<Space> whole, Poll poll) {
             Watch watch(std::move(poll));
             nb::gil_scoped_release unlocked;
             new (self) Areas(std::move(whole), watch);
           })
      .def_ro("collapsed", &Areas::collapsed)
      .def(
          "expand",
          [](const Areas& areas, const Lasso& lasso) {
            // Linear for each step, and needed most just after a limit was reached.
            Watch unlimited([](size_t) {});
            return areas.expand(lasso, unlimited);
          },
          Unlocked());
}

}  // namespace minviol
