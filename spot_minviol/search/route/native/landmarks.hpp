// A lower bound on the travel that a search over (state, node) pairs still has ahead of it.
//
// It solves a relaxed problem exactly. The commonest symbol is free to read anywhere; the others are
// landmarks, and going from one to the next costs the least distance between any two of their places.
// Every real path maps to a relaxed one that costs no more, so the bound is admissible. For goals that
// are single places it is the travelling-salesman optimum itself.
#pragma once

#include <queue>

#include "frontier.hpp"

namespace minviol {

// The queue of Dijkstra's algorithm. An entry that was improved on stays in it, for the caller to skip.
class Relaxer {
 public:
  void relax(double& value, double better, size_t name) {
    if (better < value) {
      value = better;
      queue_.push({better, name});
    }
  }
  bool empty() const { return queue_.empty(); }
  std::pair<double, size_t> pop() {
    auto top = queue_.top();
    queue_.pop();
    return top;
  }

 private:
  using Entry = std::pair<double, size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

// The distances to each landmark. Landmark 0 is the free symbol, which is no distance away.
class Landmarks {
 public:
  static constexpr u32 FREE = 0;

  // `of_letter` lists the landmarks that an edge with each letter can read.
  Landmarks(const Graph& graph, u32 count, const std::vector<std::vector<u32>>& of_letter, Metric metric,
            Watch& watch)
      : count_(count), hop_(size_t(count) * count, 0) {
    watch.announce(graph.nodes() * size_t(count) * sizeof(double) + graph.edges() * 2 * sizeof(u32));
    distance_.assign(graph.nodes() * size_t(count), 0);
    Incoming incoming(graph);
    std::vector<std::vector<Place>> places(count);
    for (u32 node = 0; node < graph.nodes(); ++node)
      for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge)
        for (u32 landmark : of_letter[graph.letter[edge]])
          if (landmark != FREE) places[landmark].push_back({node, edge});
    for (u32 landmark = 1; landmark < count; ++landmark) {
      std::vector<double> distance = distances_to(places[landmark], graph, incoming, metric, watch);
      for (size_t node = 0; node < graph.nodes(); ++node) distance_[node * count + landmark] = distance[node];
      for (size_t from = 1; from < count; ++from) {
        double hop = HUGE_VAL;
        for (auto [node, edge] : places[from])
          hop = std::min(hop, metric.of(graph, edge) + distance[graph.target[edge]]);
        hop_[from * count + landmark] = hop;
      }
    }
  }

  double distance(size_t node, size_t landmark) const { return distance_[node * count_ + landmark]; }
  // From reading one landmark to standing at the next.
  double hop(size_t from, size_t to) const { return hop_[from * count_ + to]; }

 private:
  using Place = std::pair<u32, u32>;  // a node, and an edge that leaves it

  // The edges of a graph by their targets, as compressed sparse rows.
  struct Incoming {
    std::vector<u32> starts;
    std::vector<Place> edges;

    explicit Incoming(const Graph& graph) : starts(graph.nodes() + 1, 0), edges(graph.edges()) {
      for (u32 target : graph.target) ++starts[target];
      for (u32 node = 0; node < graph.nodes(); ++node) starts[node + 1] += starts[node];
      for (u32 node = 0; node < graph.nodes(); ++node)
        for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge) {
          u32 position = --starts[graph.target[edge]];
          edges[position] = {node, edge};
        }
    }
  };

  // Dijkstra, backwards: from each node to the nearest of the places.
  static std::vector<double> distances_to(const std::vector<Place>& places, const Graph& graph,
                                          const Incoming& incoming, Metric metric, Watch& watch) {
    std::vector<double> distance(graph.nodes(), HUGE_VAL);
    Relaxer queue;
    for (auto [node, edge] : places) queue.relax(distance[node], 0, node);
    while (!queue.empty()) {
      auto [travel, node] = queue.pop();
      watch.spend(8);
      if (travel > distance[node]) continue;
      for (u32 i = incoming.starts[node]; i < incoming.starts[node + 1]; ++i) {
        auto [source, edge] = incoming.edges[i];
        queue.relax(distance[source], travel + metric.of(graph, edge), source);
      }
    }
    return distance;
  }

  size_t count_;
  std::vector<double> distance_, hop_;
};

// The relaxed problem: the searcher lists its moves between states, and where it may stop.
class LandmarkBound {
 public:
  explicit LandmarkBound(size_t landmarks) : count_(landmarks) {}

  size_t size() const { return std::max(moves_.size(), first_move_.size()); }

  // A move that reads the free symbol may charge some travel of its own.
  void add_move(u32 from, u32 landmark, u32 to, double travel = 0) {
    make_room(std::max(from, to));
    u32& first = first_move_[to * count_ + landmark];
    moves_.push_back({from, first, travel});
    first = u32(moves_.size() - 1);
  }

  void add_goal(u32 state, u32 landmark) {
    make_room(state);
    goals_.push_back(state * count_ + landmark);
  }

  // Dijkstra, backwards. onward_[state, landmark] is the travel left on reaching the landmark in that
  // state, and after[state, landmark] the travel left if reading the landmark has led to that state.
  // In the queue, the names of `after` follow those of `onward_`.
  void solve(const Landmarks& landmarks, Watch& watch) {
    landmarks_ = &landmarks;
    size_t size = first_move_.size();
    watch.announce(4 * size * sizeof(double));
    std::vector<double> after(size, HUGE_VAL);
    onward_.assign(size, HUGE_VAL);
    Relaxer queue;
    for (size_t goal : goals_) queue.relax(onward_[goal], 0, goal);
    while (!queue.empty()) {
      auto [travel, name] = queue.pop();
      watch.spend(8 + count_);
      bool is_after = name >= size;
      size_t at = name % size;
      size_t landmark = at % count_;
      size_t row = at - landmark;
      if (travel > (is_after ? after : onward_)[at]) continue;
      for (u32 i = first_move_[is_after ? at : row]; i != NONE; i = moves_[i].next) {
        size_t before = moves_[i].from * count_ + landmark;
        queue.relax(onward_[before], travel + moves_[i].travel, before);
      }
      if (is_after) continue;
      for (size_t last = 1; last < count_; ++last)
        queue.relax(after[row + last], travel + landmarks.hop(last, landmark), size + row + last);
    }
  }

  // Zero for a state that the relaxed problem never met, and before it is solved.
  double operator()(u32 state, u32 node) const {
    if (state * count_ >= onward_.size()) return 0;
    double least = HUGE_VAL;
    for (size_t landmark = 0; landmark < count_; ++landmark)
      least = std::min(least, landmarks_->distance(node, landmark) + onward_[state * count_ + landmark]);
    return least;
  }

 private:
  struct Arrival {
    u32 from, next;  // a linked list for each (state, landmark)
    double travel;
  };

  void make_room(u32 state) {
    size_t size = (state + size_t(1)) * count_;
    if (size > first_move_.size()) first_move_.resize(size, NONE);
  }

  size_t count_;
  const Landmarks* landmarks_ = nullptr;
  Buffer<u32> first_move_;
  Buffer<Arrival> moves_;
  std::vector<size_t> goals_;
  std::vector<double> onward_;
};

}  // namespace minviol
