#include <nanobind/nanobind.h>

namespace minviol {
void bind_worlds(nanobind::module_& module);
void bind_formats(nanobind::module_& module);
void bind_automata(nanobind::module_& module);
void bind_checking(nanobind::module_& module);
void bind_product(nanobind::module_& module);
void bind_layered(nanobind::module_& module);
void bind_search(nanobind::module_& module);
void bind_fleet(nanobind::module_& module);
void bind_errands(nanobind::module_& module);
void bind_games(nanobind::module_& module);
void bind_tours(nanobind::module_& module);
void bind_clocks(nanobind::module_& module);
}  // namespace minviol

NB_MODULE(_core, module) {
  // Plans may outlive the interpreter's module table, which is no leak.
  nanobind::set_leak_warnings(false);
  minviol::bind_worlds(module);
  minviol::bind_formats(module);
  minviol::bind_automata(module);
  minviol::bind_checking(module);
  minviol::bind_product(module);
  minviol::bind_layered(module);
  minviol::bind_search(module);
  minviol::bind_fleet(module);
  minviol::bind_errands(module);
  minviol::bind_games(module);
  minviol::bind_tours(module);
  minviol::bind_clocks(module);
}
