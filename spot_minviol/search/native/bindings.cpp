// The searches as Python sees them; _core.pyi describes the calls.
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "search/decide/explicit/native/explore.hpp"
#include "search/decide/explicit/native/recurrence.hpp"
#include "search/route/native/approach.hpp"
#include "search/route/native/cheapest.hpp"
#include "search/route/native/earliest.hpp"
#include "search/route/native/own_lassos.hpp"
#include "search/route/native/repair.hpp"

namespace minviol {
namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

// Runs search(watch) within the query's budget, and notes the work in `answer`.
template <class Search>
void within_budget(const Query& query, const Poll& poll, Answer& answer, Search search) {
  Watch watch([&](size_t bytes) { poll(bytes); }, query.work_limit);
  try {
    search(watch);
  } catch (const OutOfWork&) {
    // The answer stays incomplete, with whatever was found so far.
  }
  answer.work = watch.work();
}

Answer explore(const Space& space, const Query& query, const Poll& poll) {
  Answer answer;
  within_budget(query, poll, answer, [&](Watch& watch) { answer = Explorer(space, query, watch).run(); });
  return answer;
}

Answer greedy(const Space& space, const Query& query, const Poll& poll) {
  Answer answer;
  within_budget(query, poll, answer,
                [&](Watch& watch) { answer = Greedy(space, query, {true, 1}, watch).run(); });
  return answer;
}

Answer earliest_arrival(const Space& space, const Query& query, u32 least_counter, bool is_greedy,
                        const Poll& poll) {
  Answer answer;
  within_budget(query, poll, answer, [&](Watch& watch) {
    EarliestArrival(space, query, least_counter, is_greedy, watch).run(answer);
  });
  return answer;
}

using Legs = std::pair<std::vector<u32>, std::vector<u32>>;

Answer repair(const Space& space, const Query& query, bool count_steps, const Legs& lead_in, const Legs& lap,
              const Poll& poll) {
  Answer answer;
  within_budget(query, poll, answer, [&](Watch& watch) {
    answer = Repair(space, query, {count_steps, 1}, watch)
                 .run({lead_in.first, lead_in.second}, {lap.first, lap.second});
  });
  return answer;
}

void cheapest(const Space& space, const Query& query, bool count_steps, double cycle_weight,
              const Row& amount, double travel, Answer& answer, const Poll& poll) {
  within_budget(query, poll, answer, [&](Watch& watch) {
    Cheapest(space, query, {count_steps, cycle_weight}, amount, travel, watch).run(answer);
  });
}

void own_lassos(const Space& space, const Query& query, bool count_steps, double cycle_weight, u32 precision,
                const Row& amount, double travel, Answer& answer, const Poll& poll) {
  within_budget(query, poll, answer, [&](Watch& watch) {
    OwnLassos(space, query, {count_steps, cycle_weight}, precision, amount, travel, watch).run(answer);
  });
}

Answer approach_mark(const Space& space, const Query& query, const std::vector<std::pair<u32, u32>>& marks,
                     u32 first_ignored, bool count_steps, const Poll& poll) {
  Answer answer;
  within_budget(query, poll, answer, [&](Watch& watch) {
    answer.lasso = approach(space, query, marks, first_ignored, {count_steps, 1}, watch);
  });
  return answer;
}

std::pair<Row, u64> recurrent(const Space& space, u32 part, const Row& allowed, const Poll& poll) {
  Watch watch([&](size_t bytes) { poll(bytes); });
  Row edges = recurrent_edges(space.graph, space.parts->at(part), allowed, watch);
  return {std::move(edges), watch.work()};
}

std::pair<std::vector<u32>, u64> accepting(const Space& space, const Lasso& lasso,
                                           const std::vector<u32>& parts, const Poll& poll) {
  Watch watch([&](size_t bytes) { poll(bytes); });
  std::vector<u32> found = accepting_parts(space, lasso, parts, watch);
  return {std::move(found), watch.work()};
}

}  // namespace

void bind_search(nb::module_& module) {
  module.def("explore", &explore, Unlocked());
  module.def("accepting", &accepting, Unlocked());
  module.def("greedy", &greedy, Unlocked());
  module.def("earliest_arrival", &earliest_arrival, Unlocked());
  module.def("repair", &repair, Unlocked());
  module.def("cheapest", &cheapest, Unlocked());
  module.def("own_lassos", &own_lassos, Unlocked());
  module.def("approach", &approach_mark, Unlocked());
  module.def("recurrent_edges", &recurrent, Unlocked());
}

}  // namespace minviol
