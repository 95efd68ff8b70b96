// Shortest ways between places of a system, around the states that are blocked.
#pragma once

#include <cmath>
#include <queue>

#include "native/tables.hpp"

namespace minviol {

using Places = std::vector<u32>;
using Distances = std::vector<std::vector<double>>;

class ShortestPaths {
 public:
  struct Walk {
    double cost = HUGE_VAL;
    u32 first = 0, join = 0;  // its first state, and the step at which a prefix joins it
    std::vector<u32> edges;
  };

  // Of equally short ways, a walk takes the one with the fewest marked states, since a spec may mind those.
  ShortestPaths(Span<u32> offsets, Span<u32> targets, Span<double> costs, std::vector<char> blocked,
        std::vector<char> marked)
      : blocked_(std::move(blocked)), marked_(std::move(marked)), is_uniform_(!costs.size) {
    for (u32 state = 0; state < blocked_.size(); ++state) {
      for (u32 edge = offsets[state]; edge < offsets[state + 1] && !blocked_[state]; ++edge)
        if (!blocked_[targets[edge]] && targets[edge] != state)
          forward_.links.push_back({targets[edge], edge, costs.size ? costs[edge] : 1});
      forward_.offsets.push_back(u32(forward_.links.size()));
    }
  }

  Distances table(const std::vector<Places>& stops, Watch& watch) const {
    Distances result;
    for (const Places& from : stops) {
      std::vector<double> far = spread(forward_, from, watch);
      result.emplace_back();
      for (const Places& to : stops) result.back().push_back(least(far, to));
    }
    return result;
  }

  // The weighted cost from each stop to each other, if a prefix from `start` has to meet that leg.
  Distances joins(const std::vector<Places>& stops, const Places& start, double weight, Watch& watch) const {
    std::vector<double> prefix = spread(forward_, start, watch);
    double radius = HUGE_VAL;  // every cycle comes this near
    for (const Places& places : stops) {
      double farthest = 0;
      for (u32 place : places) farthest = std::max(farthest, prefix[place]);
      radius = std::min(radius, farthest);
    }
    Places near;
    for (u32 state = 0; state < prefix.size(); ++state)
      if (prefix[state] <= radius) near.push_back(state);
    watch.announce(2 * stops.size() * near.size() * sizeof(double));
    auto restricted = [&](const Links& links) {
      Distances rows;
      for (const Places& places : stops) {
        std::vector<double> far = spread(links, places, watch);
        rows.emplace_back();
        for (u32 state : near) rows.back().push_back(far[state]);
      }
      return rows;
    };
    Distances from = restricted(forward_), to = restricted(reversed());
    Distances result(stops.size(), std::vector<double>(stops.size(), HUGE_VAL));
    for (size_t a = 0; a < stops.size(); ++a)
      for (size_t b = 0; b < stops.size(); ++b) {
        watch.spend(1 + near.size() / 4);
        for (size_t at = 0; at < near.size(); ++at)
          result[a][b] = std::min(result[a][b], weight * (from[a][at] + to[b][at]) + prefix[near[at]]);
      }
    return result;
  }

  // The cheapest walk through one place of each stop in turn. With a `start`, a prefix from there joins it.
  // A search state is twice the system's, plus one once that has happened.
  Walk walk(const std::vector<Places>& stops, const Places& start, double weight, Watch& watch) const {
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
    const u32 joined = !start.empty();
    std::vector<double> prefix = joined ? spread(forward_, start, watch) : std::vector<double>();
    std::vector<u32> settled(2 * blocked_.size(), NONE), wanted(blocked_.size(), NONE);
    Buffer<Trail> trail;
    std::vector<Entry> arrivals;
    for (u32 place : stops[0])
      if (!blocked_[place]) arrivals.push_back({0, 0, {NONE, NONE, 2 * place}});
    for (u32 leg = 0; leg < stops.size(); ++leg) {
      size_t missing = 0;
      for (u32 place : stops[leg]) missing += (1 + joined) * (std::exchange(wanted[place], leg) != leg);
      std::priority_queue<Entry> queue(arrivals.begin(), arrivals.end());
      for (arrivals.clear(); arrivals.size() < missing && !queue.empty();) {
        auto [cost, marks, step] = queue.top();
        queue.pop();
        if (std::exchange(settled[step.at], leg) == leg) continue;
        watch.spend(20);
        watch.announce(trail.size() % (1 << 20) ? 0 : trail.size() * sizeof(Trail));
        u32 here = u32(trail.size()), state = step.at / 2, flag = step.at % 2;
        trail.push_back(step);
        if (wanted[state] == leg) arrivals.push_back({cost, marks, {here, NONE, step.at}});
        if (flag < joined && prefix[state] < HUGE_VAL)
          queue.push({cost + prefix[state], marks, {here, NONE, step.at + 1}});
        for (u32 i = forward_.offsets[state]; i < forward_.offsets[state + 1]; ++i)
          if (const Link& link = forward_.links[i]; settled[2 * link.target + flag] != leg)
            queue.push({cost + weight * link.cost,
                        marks + u32(marked_[link.target]),
                        {here, link.edge, 2 * link.target + flag}});
      }
    }
    Walk result;
    auto last =
        std::find_if(arrivals.begin(), arrivals.end(), [&](Entry e) { return e.step.at % 2 == joined; });
    if (last == arrivals.end()) return result;
    result.cost = last->cost;
    for (u32 at = last->step.before; at != NONE; at = trail[at].before) {
      result.first = trail[at].at / 2;
      if (trail[at].edge == NONE) continue;
      result.edges.push_back(trail[at].edge);
      result.join += trail[at].at % 2 == 0;
    }
    std::reverse(result.edges.begin(), result.edges.end());
    return result;
  }

 private:
  struct Link {
    u32 target, edge;
    double cost;
  };
  struct Links {
    std::vector<u32> offsets{0};
    std::vector<Link> links;
  };

  static double least(const std::vector<double>& far, const Places& places) {
    double found = HUGE_VAL;
    for (u32 place : places) found = std::min(found, far[place]);
    return found;
  }

  Links reversed() const {
    Links back{std::vector<u32>(blocked_.size() + 1, 0), forward_.links};
    for (const Link& link : forward_.links) ++back.offsets[link.target];
    for (size_t state = 0; state < blocked_.size(); ++state) back.offsets[state + 1] += back.offsets[state];
    for (u32 state = 0; state < blocked_.size(); ++state)
      for (u32 i = forward_.offsets[state]; i < forward_.offsets[state + 1]; ++i)
        back.links[--back.offsets[forward_.links[i].target]] = {state, 0, forward_.links[i].cost};
    return back;
  }

  // Dijkstra. Where all edges cost the same, the queue is in order without a heap.
  std::vector<double> spread(const Links& graph, const Places& sources, Watch& watch) const {
    std::vector<double> far(blocked_.size(), HUGE_VAL);
    std::vector<std::pair<double, u32>> queue;
    auto reach = [&](u32 state, double cost) {
      if (cost >= far[state]) return;
      queue.push_back({far[state] = cost, state});
      if (!is_uniform_) std::push_heap(queue.begin(), queue.end(), std::greater<>());
    };
    for (u32 state : sources)
      if (!blocked_[state]) reach(state, 0);
    for (size_t head = 0; head < queue.size();) {
      auto [cost, state] = queue[head];
      if (is_uniform_)
        ++head;
      else
        std::pop_heap(queue.begin(), queue.end(), std::greater<>()), queue.pop_back();
      watch.spend(4);
      for (u32 i = graph.offsets[state]; i < graph.offsets[state + 1] && cost == far[state]; ++i)
        reach(graph.links[i].target, cost + graph.links[i].cost);
    }
    return far;
  }

  std::vector<char> blocked_, marked_;
  bool is_uniform_;
  Links forward_;
};

}  // namespace minviol
