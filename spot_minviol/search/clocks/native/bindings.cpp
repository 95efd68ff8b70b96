// The zone search as Python sees it; _core.pyi describes the call.
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "zone_search.hpp"

namespace minviol {
namespace {

template <class Value>
Value field(nb::handle record, const char* name) {
  return nb::cast<Value>(record.attr(name));
}

Monitor monitor_of(nb::handle given) {
  return {Monitor::Kind(field<u32>(given, "kind")),
          field<Program>(given, "goal"),
          field<Program>(given, "trigger"),
          field<Time>(given, "low"),
          field<std::optional<Time>>(given, "high").value_or(FOREVER),
          field<bool>(given, "is_weak"),
          field<u32>(given, "spec"),
          field<Row>(given, "price"),
          field<Row>(given, "late_price"),
          field<std::vector<Time>>(given, "late_cuts")};
}

void zone_search(const Space& space, const Query& query, nb::handle given, nb::list listed, bool count_steps,
                 u32 order, const Row& amount_to_beat, double cost_to_beat, TimedAnswer& answer,
                 const Poll& poll) {
  Borrowed<u32> durations(given.attr("durations"));
  Borrowed<u32> state_labels(given.attr("state_labels"));
  Clockwork clockwork{durations.span(),
                      state_labels.span(),
                      field<std::vector<Row>>(given, "true_props"),
                      field<u32>(given, "props"),
                      field<u32>(given, "states"),
                      field<Time>(given, "start"),
                      field<bool>(given, "is_finite"),
                      field<double>(given, "wait_cost")};
  std::vector<Monitor> monitors;
  for (nb::handle monitor : listed) monitors.push_back(monitor_of(monitor));
  nb::gil_scoped_release unlocked;
  Watch watch([&](size_t bytes) { poll(bytes); }, query.work_limit);
  try {
    ZoneSearch search(space, query, clockwork, std::move(monitors), {count_steps, 1}, Order(order), watch);
    search.run(amount_to_beat, cost_to_beat, answer);
  } catch (const OutOfWork&) {
  }
  answer.work = watch.work();
}

}  // namespace

void bind_clocks(nb::module_& module) {
  nb::class_<TimedAnswer>(module, "TimedAnswer")
      .def(nb::init<>())
      .def_ro("complete", &TimedAnswer::complete)
      .def_prop_ro("lasso", [](const TimedAnswer& answer) { return answer.lasso; })
      .def_ro("waits", &TimedAnswer::waits)
      .def_ro("underpaid", &TimedAnswer::underpaid)
      .def_ro("least_amount", &TimedAnswer::least_amount)
      .def_ro("least_cost", &TimedAnswer::least_cost)
      .def_ro("work", &TimedAnswer::work);
  module.def("zone_search", &zone_search);
}

}  // namespace minviol
