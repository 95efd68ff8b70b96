// A stutter quotient of the graph, which keeps the plans that exist but not their costs.
// Collapses the stretches of a graph where one letter repeats and no automaton counts the repeats.
//
// A node is idle when all its edges read one such letter. An area is a strongly connected set of idle
// nodes with the same letter, plus the idle nodes with that letter which only it leads to. Every way
// in can reach every way out, reading the letter once or more, so an area can stand as a single node.
#pragma once

#include <optional>

#include "space.hpp"

namespace minviol {

class Areas {
 public:
  std::shared_ptr<Space> collapsed;

  Areas(std::shared_ptr<Space> whole, Watch& watch) : whole_(std::move(whole)), graph_(whole_->graph) {
    std::vector<u32> idle = idle_letters(watch);
    auto alike = [&](u32 node, u32 edge) {
      u32 next = graph_.target[edge];
      return idle[node] != NONE && idle[node] == idle[next] ? next : NONE;
    };
    u32 areas = assign(find_components(graph_.nodes(), graph_.offsets.data(), alike, watch), idle);
    collapsed = std::make_shared<Space>(quotient(areas, watch), whole_->parts, watch);
  }

  // The same plan on the whole graph, crossing each area by a shortest path.
  Lasso expand(const Lasso& lasso, Watch& watch) const {
    const Graph& small = collapsed->graph;
    Trip trip{{}, std::vector<u32>(graph_.nodes(), NONE), NONE, watch};
    for (u32 node : graph_.initial)
      if (trip.at == NONE && area_[node] == small.source(lasso.edges.at(0))) trip.at = node;
    size_t first_exit = NONE;
    for (size_t step = 0; step < lasso.edges.size(); ++step) {
      u32 edge = lasso.edges[step];
      if (small.origin[edge] == NONE) continue;  // waiting in an area changes nothing
      cross(trip, [&](u32 real) {
        return area_[graph_.target[real]] == small.target[edge] && graph_.letter[real] == small.letter[edge];
      });
      trip.lasso.values.back() = lasso.values[step];
      if (step >= lasso.loop && first_exit == NONE) first_exit = trip.lasso.edges.size() - 1;
    }
    if (first_exit == NONE)
      close_within_area(trip);
    else
      close_at_exit(trip, first_exit);
    return std::move(trip.lasso);
  }

 private:
  struct Trip {
    Lasso lasso;
    std::vector<u32> reached_by;
    u32 at;
    Watch& watch;
  };

  // For a cycle that stays in one area: goes to the area's nearest cycle, and round it.
  void close_within_area(Trip& trip) const {
    cross(trip, [&](u32 real) { return on_idle_cycle_[graph_.source(real)] && stays(real); });
    take_back(trip);
    trip.lasso.loop = u32(trip.lasso.edges.size());
    u32 home = trip.at;
    cross(trip, [&](u32 real) { return graph_.target[real] == home; });
  }

  // For any other cycle: returns to the step by which it first left an area.
  void close_at_exit(Trip& trip, size_t first_exit) const {
    u32 exit = trip.lasso.edges[first_exit];
    cross(trip, [&](u32 real) { return real == exit; });
    take_back(trip);
    trip.lasso.loop = u32(first_exit);
  }

  void take_back(Trip& trip) const {
    trip.at = graph_.source(trip.lasso.edges.back());
    trip.lasso.edges.pop_back();
    trip.lasso.values.pop_back();
  }

  bool stays(u32 edge) const { return area_[graph_.target[edge]] == area_[graph_.source(edge)]; }

  // The letter of each idle node, and NONE for the others.
  std::vector<u32> idle_letters(Watch& watch) const {
    std::vector<std::optional<bool>> uncounted(graph_.letters.size());
    std::vector<u32> idle(graph_.nodes(), NONE);
    for (u32 node = 0; node < graph_.nodes(); ++node) {
      auto first = graph_.letter.begin() + graph_.offsets[node];
      auto last = graph_.letter.begin() + graph_.offsets[node + 1];
      if (first == last || std::count(first, last, *first) != last - first) continue;
      if (!uncounted[*first])
        uncounted[*first] = std::all_of(whole_->parts->begin(), whole_->parts->end(), [&](auto& part) {
          return part.ignores_repeats(graph_.letters[*first], watch);
        });
      if (*uncounted[*first]) idle[node] = *first;
    }
    return idle;
  }

  // Gives each node its area. Returns the number of areas.
  u32 assign(const Components& components, const std::vector<u32>& idle) {
    // The one area that all edges into a component come from, if they join like nodes. Components
    // are taken sources first, so this is known by the time it is needed.
    constexpr u32 SEVERAL = NONE - 1;
    std::vector<u32> fed_by(components.count(), NONE);
    for (u32 node : graph_.initial) fed_by[components.of[node]] = SEVERAL;
    on_idle_cycle_.assign(graph_.nodes(), false);
    for (u32 node = 0; node < graph_.nodes(); ++node)
      for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
        u32 next = graph_.target[edge];
        if (idle[node] == NONE || idle[node] != idle[next])
          fed_by[components.of[next]] = SEVERAL;
        else if (components.of[node] == components.of[next])
          on_idle_cycle_[node] = true;
      }
    area_.resize(graph_.nodes());
    std::vector<u32> area_of(components.count());
    u32 areas = 0;
    for (u32 component = components.count(); component-- > 0;) {
      area_of[component] = fed_by[component] >= SEVERAL ? areas++ : fed_by[component];
      for (u32 i = components.starts[component]; i < components.starts[component + 1]; ++i) {
        u32 node = components.members[i];
        for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
          u32& feeder = fed_by[components.of[graph_.target[edge]]];
          feeder = feeder == NONE || feeder == area_of[component] ? area_of[component] : SEVERAL;
        }
      }
    }
    is_idle_.resize(graph_.nodes());
    for (u32 node = 0; node < graph_.nodes(); ++node) is_idle_[node] = idle[node] != NONE;
    return renumber(components, area_of, areas);
  }

  // Areas keep the order of their first nodes, and with it the locality of the graph.
  u32 renumber(const Components& components, const std::vector<u32>& area_of, u32 areas) {
    std::vector<u32> rank(areas, NONE);
    u32 numbered = 0;
    for (u32 node = 0; node < graph_.nodes(); ++node) {
      u32& number = rank[area_of[components.of[node]]];
      if (number == NONE) number = numbered++;
      area_[node] = number;
    }
    return numbered;
  }

  // An area's loop has no origin: it stands for staying there as long as one likes.
  Graph quotient(u32 areas, Watch& watch) const {
    // The nodes of each area, as a linked list.
    std::vector<u32> head(areas, NONE);
    std::vector<u32> next_member(graph_.nodes());
    for (u32 node = graph_.nodes(); node-- > 0;) {
      next_member[node] = head[area_[node]];
      head[area_[node]] = node;
    }
    Graph small;
    small.letters = graph_.letters;
    for (u32 node : graph_.initial) small.initial.push_back(area_[node]);
    std::vector<u32> linked_from(areas, NONE);
    for (u32 area = 0; area < areas; ++area) {
      for (u32 node = head[area]; node != NONE; node = next_member[node]) {
        watch.spend(1 + graph_.offsets[node + 1] - graph_.offsets[node]);
        for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
          u32 to = area_[graph_.target[edge]];
          if (!is_idle_[node]) {
            small.add_edge(to, graph_.letter[edge], edge);
          } else if ((to != area || on_idle_cycle_[node]) && linked_from[to] != area) {
            linked_from[to] = area;
            small.add_edge(to, graph_.letter[edge], to == area ? NONE : edge);
          }
        }
      }
      small.end_node();
    }
    return small;
  }

  // Walks within the current area to the nearest wanted edge, and takes it.
  template <class Wanted>
  void cross(Trip& trip, Wanted wanted) const {
    std::vector<u32> queue{trip.at};
    std::vector<u32> path;  // its edges, last first
    for (size_t head = 0; path.empty(); ++head) {
      u32 node = queue.at(head);
      trip.watch.spend(1 + graph_.offsets[node + 1] - graph_.offsets[node]);
      for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1] && path.empty(); ++edge) {
        u32 next = graph_.target[edge];
        if (wanted(edge)) {
          path.push_back(edge);
        } else if (area_[next] == area_[node] && next != trip.at && trip.reached_by[next] == NONE) {
          trip.reached_by[next] = edge;
          queue.push_back(next);
        }
      }
    }
    for (u32 node = graph_.source(path.back()); node != trip.at; node = graph_.source(path.back()))
      path.push_back(trip.reached_by[node]);
    for (u32 node : queue) trip.reached_by[node] = NONE;
    trip.at = graph_.target[path.front()];
    for (; !path.empty(); path.pop_back()) {
      trip.lasso.edges.push_back(path.back());
      trip.lasso.values.push_back(graph_.letters[graph_.letter[path.back()]].yes);
    }
  }

  std::shared_ptr<Space> whole_;
  const Graph& graph_;
  std::vector<u32> area_;
  std::vector<char> on_idle_cycle_, is_idle_;
};

}  // namespace minviol
