// The tableau as Python sees it; _core.pyi describes the call.
#include <nanobind/stl/function.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "native/arrays.hpp"
#include "tableau.hpp"

namespace minviol {
namespace {

using NodeData = std::tuple<u32, std::vector<u32>, u32, u32, bool>;

nb::tuple tableau(std::vector<NodeData> data, u32 root, u32 alive, size_t most_edges, u64 work, Poll poll) {
  std::vector<FormulaNode> nodes;
  for (auto& [kind, operands, atom, steps, weak] : data)
    nodes.push_back({kind, std::move(operands), atom, steps, weak});
  Watch watch(std::move(poll), work);
  std::vector<u32> rows;
  std::vector<std::vector<u32>> cubes;
  u32 states = 0, sets = 0;
  try {
    nb::gil_scoped_release unlocked;
    Tableau made(nodes, root, alive, most_edges, watch);
    std::map<std::vector<u32>, u32> numbers;
    for (const Transition& t : made.transitions) {
      auto [entry, is_new] = numbers.try_emplace(t.literals, u32(cubes.size()));
      if (is_new) cubes.push_back(t.literals);
      rows.insert(rows.end(), {t.source, t.target, t.marks, entry->second});
    }
    states = made.states, sets = made.sets;
  } catch (const OutOfWork&) {
  } catch (const TooManyEdges&) {
  }
  return nb::make_tuple(states, sets, to_array(rows), cubes, watch.work());
}

}  // namespace

void bind_automata(nb::module_& module) { module.def("tableau", &tableau); }

}  // namespace minviol
