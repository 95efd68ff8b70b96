// Shortest paths between places of a system, around the states that are blocked. All are by Dijkstra.
#pragma once

#include <cmath>
#include <optional>
#include <queue>

#include "native/tables.hpp"

namespace minviol {

using Places = std::vector<u32>;  // states of the system, of which any one will do
using Distances = std::vector<std::vector<double>>;

class ShortestPaths {
 public:
  struct Walk {
    double cost = HUGE_VAL;
    u32 first = 0;  // state
    u32 join = 0;   // the step at which a prefix joins it
    std::vector<u32> edges;
    std::vector<u32> waypoints;  // the state at which it makes each stop
  };

  // Of equally short ways, a walk takes the one with the fewest marked states, since a spec may mind those.
  ShortestPaths(Span<u32> offsets, Span<u32> targets, Span<double> costs, std::vector<char> blocked,
                std::vector<char> marked)
      : blocked_(std::move(blocked)),
        marked_(std::move(marked)),
        is_uniform_(!costs.size),
        loop_(blocked_.size(), HUGE_VAL) {
    for (u32 state = 0; state < blocked_.size(); ++state) {
      for (u32 edge = offsets[state]; edge < offsets[state + 1] && !blocked_[state]; ++edge) {
        double cost = costs.size ? costs[edge] : 1;
        if (targets[edge] == state)
          loop_[state] = std::min(loop_[state], cost);
        else if (!blocked_[targets[edge]])
          forward_.links.push_back({targets[edge], edge, cost});
      }
      forward_.offsets.push_back(u32(forward_.links.size()));
    }
  }

  // From each stop to each other. If there are `avoided` states for each stop, its row keeps out of those.
  // With `backwards`, a row has the distances to its stop.
  Distances table(const std::vector<Places>& stops, const std::vector<Places>& avoided, bool backwards,
                  Watch& watch) const {
    const Links& links = backwards ? reversed() : forward_;
    Distances result;
    for (size_t from = 0; from < stops.size(); ++from) {
      std::vector<double> distance =
          spread(links, stops[from], avoided.empty() ? Places() : avoided[from], watch);
      std::vector<double>& row = result.emplace_back();
      for (const Places& to : stops) row.push_back(least(distance, to));
    }
    return result;
  }

  // The weighted cost from each stop to each other, if a prefix from `start` has to meet that leg. The prefix
  // follows the paths of `approach`.
  Distances joins(const std::vector<Places>& stops, const ShortestPaths& approach, const Places& start,
                  const Places& nearest_stop, double weight, Watch& watch) const {
    std::vector<double> prefix = approach.spread(approach.forward_, start, {}, watch);
    double radius = 0;  // every cycle comes this near, since it passes a place of that stop
    for (u32 place : nearest_stop) radius = std::max(radius, prefix[place]);
    Places near;
    for (u32 state = 0; state < prefix.size(); ++state)
      if (prefix[state] <= radius && prefix[state] < HUGE_VAL) near.push_back(state);
    watch.announce(2 * stops.size() * near.size() * sizeof(double));
    Distances from = restricted(forward_, stops, near, watch);
    Distances to = restricted(reversed(), stops, near, watch);
    Distances result(stops.size(), std::vector<double>(stops.size(), HUGE_VAL));
    for (size_t a = 0; a < stops.size(); ++a)
      for (size_t b = 0; b < stops.size(); ++b) {
        watch.spend(1 + near.size() / 4);
        for (size_t at = 0; at < near.size(); ++at)
          result[a][b] = std::min(result[a][b], weight * (from[a][at] + to[b][at]) + prefix[near[at]]);
      }
    return result;
  }

  // For each stop, a lower bound on what a plan still costs if that was its last, and where it then ends.
  // It ends in a state that `lasting` does not block; with a `weight`, in a cycle of such states, which
  // passes a state of the `anchor` if there is one.
  std::vector<std::pair<double, u32>> endings(const std::vector<Places>& stops, const ShortestPaths& lasting,
                                              std::optional<double> weight, const Places& anchor,
                                              Watch& watch) const {
    std::vector<double> to_anchor(blocked_.size(), 0);
    std::vector<double> from_anchor(blocked_.size(), 0);
    std::vector<char> may_end(blocked_.size(), anchor.empty());
    for (u32 state : anchor) may_end[state] = true;
    if (!anchor.empty()) {
      to_anchor = lasting.spread(lasting.reversed(), anchor, {}, watch);
      from_anchor = lasting.spread(lasting.forward_, anchor, {}, watch);
    }
    std::vector<double> out = lasting.cheapest_links(lasting.forward_);
    std::vector<double> in = lasting.cheapest_links(lasting.reversed());
    std::vector<double> rest(blocked_.size(), HUGE_VAL);
    std::vector<u32> end(blocked_.size(), NONE);
    Queue queue;
    for (u32 state = 0; state < blocked_.size(); ++state) {
      // A cycle through a state is a loop, or has an edge out and an edge in.
      double cycle = std::min(lasting.loop_[state], out[state] + in[state]);
      if (!may_end[state] || lasting.blocked_[state] || (weight && cycle == HUGE_VAL)) continue;
      rest[state] = weight ? *weight * cycle : 0;
      // The cycle may begin before the anchor. Then the way there has paid for one pass, but for an edge out.
      if (!anchor.empty() && out[state] + in[state] < HUGE_VAL)
        rest[state] = std::min(rest[state], out[state] + (*weight - 1) * (out[state] + in[state]));
      end[state] = state;
      queue.push({rest[state], state});
    }
    const Links& back = reversed();
    for (; !queue.empty(); watch.spend(8)) {
      auto [cost, state] = queue.top();
      queue.pop();
      for (u32 i = back.offsets[state]; i < back.offsets[state + 1] && cost == rest[state]; ++i) {
        const Link& link = back.links[i];
        if (cost + link.cost >= rest[link.target]) continue;
        rest[link.target] = cost + link.cost;
        end[link.target] = end[state];
        queue.push({rest[link.target], link.target});
      }
    }
    std::vector<std::pair<double, u32>> result;
    for (const Places& places : stops) {
      std::pair<double, u32> best{HUGE_VAL, NONE};
      for (u32 place : places) {
        best = std::min(best, {rest[place], end[place]});
        // Likewise, the stop itself may lie inside the cycle.
        double round = std::max(out[place] + in[place], to_anchor[place] + from_anchor[place]);
        if (weight && round < HUGE_VAL)
          best = std::min(best, {out[place] + (*weight - 1) * round, may_end[place] ? place : end[place]});
      }
      result.push_back(best);
    }
    return result;
  }

  // The cheapest walk through one place of each stop in turn. With a `start`, a prefix from there joins it,
  // by the paths of `approach`. A search state is twice the system's, plus one once that has happened.
  Walk walk(const std::vector<Places>& stops, const ShortestPaths& approach, const Places& start,
            double weight, Watch& watch) const {
    const u32 joined = !start.empty();
    std::vector<double> prefix;
    if (joined) prefix = approach.spread(approach.forward_, start, {}, watch);
    std::vector<u32> settled(2 * blocked_.size(), NONE);  // in which leg
    std::vector<u32> wanted(blocked_.size(), NONE);       // likewise
    Buffer<Trail> trail;
    std::vector<Entry> arrivals;
    for (u32 place : stops[0])
      if (!blocked_[place]) arrivals.push_back({0, 0, {NONE, NONE, 2 * place}});
    for (u32 leg = 0; leg < stops.size(); ++leg) {
      size_t missing = 0;
      for (u32 place : stops[leg])
        if (std::exchange(wanted[place], leg) != leg && !blocked_[place]) missing += 1 + joined;
      std::priority_queue<Entry> queue(arrivals.begin(), arrivals.end());
      arrivals.clear();
      while (arrivals.size() < missing && !queue.empty()) {
        auto [cost, marks, step] = queue.top();
        queue.pop();
        if (std::exchange(settled[step.at], leg) == leg) continue;
        watch.spend(20);
        if (trail.size() % (1 << 20) == 0) watch.announce(trail.size() * sizeof(Trail));
        u32 here = u32(trail.size());
        u32 state = step.at / 2;
        u32 flag = step.at % 2;
        trail.push_back(step);
        if (wanted[state] == leg) arrivals.push_back({cost, marks, {here, ARRIVAL, step.at}});
        if (flag < joined && prefix[state] < HUGE_VAL)
          queue.push({cost + prefix[state], marks, {here, NONE, step.at + 1}});
        for (u32 i = forward_.offsets[state]; i < forward_.offsets[state + 1]; ++i) {
          const Link& link = forward_.links[i];
          u32 next = 2 * link.target + flag;
          if (settled[next] != leg)
            queue.push(
                {cost + weight * link.cost, marks + u32(marked_[link.target]), {here, link.edge, next}});
        }
      }
    }
    for (const Entry& last : arrivals)
      if (last.step.at % 2 == joined) return traced(last, trail);
    return {};
  }

 private:
  static constexpr u32 ARRIVAL = NONE - 1;  // in place of an edge

  struct Link {
    u32 target, edge;
    double cost;
  };
  struct Links {
    std::vector<u32> offsets{0};
    std::vector<Link> links;
  };
  struct Trail {
    u32 before, edge, at;
  };
  struct Entry {
    double cost;
    u32 marks;
    Trail step;
    bool operator<(const Entry& b) const {
      return std::tie(b.cost, b.marks, b.step.at) < std::tie(cost, marks, step.at);
    }
  };
  using Queue =
      std::priority_queue<std::pair<double, u32>, std::vector<std::pair<double, u32>>, std::greater<>>;

  static double least(const std::vector<double>& distance, const Places& places) {
    double found = HUGE_VAL;
    for (u32 place : places) found = std::min(found, distance[place]);
    return found;
  }

  static Walk traced(const Entry& last, Buffer<Trail>& trail) {
    Walk result;
    result.cost = last.cost;
    for (Trail step = last.step;; step = trail[step.before]) {
      result.first = step.at / 2;
      if (step.edge == ARRIVAL) {
        result.waypoints.push_back(step.at / 2);
      } else if (step.edge != NONE) {
        result.edges.push_back(step.edge);
        if (step.at % 2 == 0) ++result.join;
      }
      if (step.before == NONE) break;
    }
    std::reverse(result.edges.begin(), result.edges.end());
    std::reverse(result.waypoints.begin(), result.waypoints.end());
    return result;
  }

  std::vector<double> cheapest_links(const Links& graph) const {
    std::vector<double> cheapest(blocked_.size(), HUGE_VAL);
    for (size_t state = 0; state < blocked_.size(); ++state)
      for (u32 i = graph.offsets[state]; i < graph.offsets[state + 1]; ++i)
        cheapest[state] = std::min(cheapest[state], graph.links[i].cost);
    return cheapest;
  }

  // The distances between each stop and some states.
  Distances restricted(const Links& graph, const std::vector<Places>& stops, const Places& states,
                       Watch& watch) const {
    Distances rows;
    for (const Places& places : stops) {
      std::vector<double> distance = spread(graph, places, {}, watch);
      std::vector<double>& row = rows.emplace_back();
      for (u32 state : states) row.push_back(distance[state]);
    }
    return rows;
  }

  const Links& reversed() const {
    if (backward_) return *backward_;
    Links& back = backward_.emplace(Links{std::vector<u32>(blocked_.size() + 1, 0), forward_.links});
    for (const Link& link : forward_.links) ++back.offsets[link.target];
    for (size_t state = 0; state < blocked_.size(); ++state) back.offsets[state + 1] += back.offsets[state];
    for (u32 state = 0; state < blocked_.size(); ++state)
      for (u32 i = forward_.offsets[state]; i < forward_.offsets[state + 1]; ++i)
        back.links[--back.offsets[forward_.links[i].target]] = {state, 0, forward_.links[i].cost};
    return back;
  }

  // A path may start or end at an avoided state, but not pass it.
  // Where all edges cost the same, the queue is in order without a heap.
  std::vector<double> spread(const Links& graph, const Places& sources, const Places& avoided,
                             Watch& watch) const {
    std::vector<double> distance(blocked_.size(), HUGE_VAL);
    std::vector<char> is_avoided(avoided.empty() ? 0 : blocked_.size(), false);
    for (u32 state : avoided) is_avoided[state] = true;
    if (!avoided.empty())
      for (u32 state : sources) is_avoided[state] = false;
    std::vector<std::pair<double, u32>> queue;
    auto reach = [&](u32 state, double cost) {
      if (cost >= distance[state]) return;
      distance[state] = cost;
      if (!avoided.empty() && is_avoided[state]) return;
      queue.push_back({cost, state});
      if (!is_uniform_) std::push_heap(queue.begin(), queue.end(), std::greater<>());
    };
    for (u32 state : sources)
      if (!blocked_[state]) reach(state, 0);
    for (size_t head = 0; head < queue.size();) {
      auto [cost, state] = queue[head];
      if (is_uniform_) {
        ++head;
      } else {
        std::pop_heap(queue.begin(), queue.end(), std::greater<>());
        queue.pop_back();
      }
      watch.spend(4);
      for (u32 i = graph.offsets[state]; i < graph.offsets[state + 1] && cost == distance[state]; ++i)
        reach(graph.links[i].target, cost + graph.links[i].cost);
    }
    return distance;
  }

  std::vector<char> blocked_, marked_;
  bool is_uniform_;
  std::vector<double> loop_;  // the cheapest edge from each state to itself
  Links forward_;
  mutable std::optional<Links> backward_;
};

}  // namespace minviol
