// A graph with the automata that read it, and what each automaton can still hope for at each node.
#pragma once

#include <memory>
#include <mutex>

#include "graph.hpp"

namespace minviol {

using Parts = std::vector<Automaton>;

// The horizon of a node is the set of automaton transitions that some letter ahead of it enables.
// A state with no accepting run inside the horizon is hopeless, whatever the path: so a spec leaves
// the product as soon as its goal is out of reach. Horizon 0 is that of the whole graph.
class Space {
 public:
  struct Input {
    u32 letter, horizon;  // the horizon after the edge
  };
  using StepsToAccept = std::vector<std::vector<u32>>;  // part, state: Automaton::distances

  Graph graph;
  std::shared_ptr<const Parts> parts;
  std::vector<Input> inputs;
  std::vector<u32> input;  // of each edge
  std::vector<u32> initial_horizons;

  Space(Graph system, std::shared_ptr<const Parts> automata, Watch& watch, bool foresight = true)
      : graph(std::move(system)), parts(std::move(automata)) {
    std::vector<u32> horizon = foresight ? find_horizons(watch) : endless_horizon();
    for (u32 node : graph.initial) initial_horizons.push_back(horizon[node]);
    IntMap<u32> numbers(watch);
    input.resize(graph.edges());
    for (u32 edge = 0; edge < graph.edges(); ++edge) {
      Input next{graph.letter[edge], horizon[graph.target[edge]]};
      input[edge] = numbers.remember(pair_key(next.letter, next.horizon), [&] {
        inputs.push_back(next);
        return u32(inputs.size() - 1);
      });
    }
    steps_to_accept_.resize(horizons_.size());
  }

  const StepsToAccept& steps_to_accept(u32 horizon) const {
    std::lock_guard<std::mutex> lock(mutex_);
    StepsToAccept& known = steps_to_accept_[horizon];
    if (known.size() == parts->size()) return known;
    // Uncharged, or a search's budget would depend on which searches came before it.
    Watch uncharged([](size_t) {});
    StepsToAccept result;
    u32 first = 0;
    for (const Automaton& part : *parts) {
      auto enabled = [&](u32 i) { return has_bit(horizons_[horizon].data(), first + i); };
      result.push_back(part.distances(enabled, uncharged));
      first += u32(part.transitions.size());
    }
    known = std::move(result);
    return known;
  }

 private:
  size_t count_transitions() const {
    size_t transitions = 0;
    for (const Automaton& part : *parts) transitions += part.transitions.size();
    return transitions;
  }

  std::vector<u32> endless_horizon() {
    horizons_.emplace_back(words_for(count_transitions()), UINT64_MAX);
    return std::vector<u32>(graph.nodes(), 0);
  }

  // For each letter, the set of the transitions that it enables, as its number in `sets`.
  std::vector<u32> enabled_transitions(Pool& sets, Watch& watch) const {
    size_t transitions = count_transitions();
    Row row(sets.width());
    std::vector<u32> enabled_by;
    for (const Letter& letter : graph.letters) {
      watch.spend(transitions);
      row.assign(row.size(), 0);
      u32 bit = 0;
      for (const Automaton& part : *parts)
        for (const Transition& transition : part.transitions) {
          if (transition.fits(letter)) flip_bit(row.data(), bit);
          ++bit;
        }
      enabled_by.push_back(sets.intern(row));
    }
    return enabled_by;
  }

  // The nodes of a strongly connected component share a horizon: what its own letters enable, and the
  // horizons of the components that it leads to. Those have lower numbers, so they are known by then.
  std::vector<u32> find_horizons(Watch& watch) {
    Pool sets(words_for(count_transitions()), watch);
    std::vector<u32> enabled_by = enabled_transitions(sets, watch);
    Row row(sets.width());
    auto include = [&](u32 set) {
      watch.spend(row.size());
      for (size_t i = 0; i < row.size(); ++i) row[i] |= sets[set][i];
    };
    for (u32 set : enabled_by) include(set);
    Pool horizons(sets.width(), watch);
    horizons.intern(row);

    auto target = [&](u32, u32 edge) { return graph.target[edge]; };
    Components components = find_components(graph.nodes(), graph.offsets.data(), target, watch);
    std::vector<u32> horizon(graph.nodes());
    std::vector<u32> included_in(graph.letters.size(), NONE);  // the last component with each letter
    for (u32 component = 0; component < components.count(); ++component) {
      row.assign(row.size(), 0);
      for (u32 i = components.starts[component]; i < components.starts[component + 1]; ++i) {
        u32 node = components.members[i];
        for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge) {
          u32 letter = graph.letter[edge];
          u32 next = graph.target[edge];
          if (included_in[letter] != component) {
            included_in[letter] = component;
            include(enabled_by[letter]);
          }
          if (components.of[next] != component)
            for (size_t w = 0; w < row.size(); ++w) row[w] |= horizons[horizon[next]][w];
        }
      }
      u32 id = horizons.intern(row);
      for (u32 i = components.starts[component]; i < components.starts[component + 1]; ++i)
        horizon[components.members[i]] = id;
    }
    for (u32 id = 0; id < horizons.size(); ++id)
      horizons_.emplace_back(horizons[id], horizons[id] + horizons.width());
    return horizon;
  }

  std::vector<Row> horizons_;
  mutable std::vector<StepsToAccept> steps_to_accept_;
  mutable std::mutex mutex_;
};

}  // namespace minviol
