// A lower bound on the travel from a product state to one where an acceptable cycle could start.
//
// It solves a relaxed problem exactly. The commonest letter is free to read anywhere; the others are
// landmarks, and going from one to the next costs the least distance between any two of their places.
// Every real path maps to a relaxed one that costs no more, so the bound is admissible. For goals that
// are single places it is the travelling-salesman optimum itself.
#pragma once

#include <queue>

#include "frontier.hpp"

namespace minviol {

class Compass {
 public:
  // Leaves the bound at zero where it would cost more than it saves.
  void calibrate(const Graph& graph, Joint& joint, Tariff tariff, Watch& watch) {
    std::vector<u32> uses(graph.letters.size(), 0);
    for (u32 letter : graph.letter) ++uses[joint.letter_class(letter)];
    for (u32 letter = 0; letter < uses.size(); ++letter)
      if (uses[letter]) letters_.push_back(letter);
    if (letters_.empty() || letters_.size() > MOST_LANDMARKS) return;
    std::iter_swap(letters_.begin(), std::max_element(letters_.begin(), letters_.end(),
                                                      [&](u32 a, u32 b) { return uses[a] < uses[b]; }));
    if (!list_arrivals(joint, watch) || joint.size() <= 2 * letters_.size()) return;
    measure(graph, joint, tariff, watch);
    solve(joint, watch);
  }

  double bound(u32 state, u32 node) const {
    // The relaxed problem never meets the states in which a horizon has dropped a goal.
    if (state * count() >= onward_.size()) return 0;
    double least = HUGE_VAL;
    for (size_t r = 0; r < count(); ++r)
      least = std::min(least, distance_[node * count() + r] + onward_[state * count() + r]);
    return least;
  }

 private:
  static constexpr size_t MOST_LANDMARKS = 32, MOST_ARRIVALS = 1 << 23;
  // Landmark 0 is the free letter. As a destination it means "stop", which is no distance away.
  static constexpr u32 STOP = 0;

  struct Arrival {
    u32 from, next;  // a linked list for each (state, landmark)
  };
  using Entry = std::pair<double, size_t>;
  using Queue = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

  size_t count() const { return letters_.size(); }

  bool list_arrivals(Joint& joint, Watch& watch) {
    for (u32 state = 0; state < joint.size(); ++state) {
      for (u32 r = 0; r < count() && joint.worthwhile(state); ++r) {
        Moves moves = joint.moves_of_kind(state, joint.kind_of(letters_[r], 0));
        watch.spend(1 + moves.last - moves.first);
        if (std::max(arrivals_.size(), joint.size() * count()) > MOST_ARRIVALS) return false;
        first_arrival_.resize(joint.size() * count(), NONE);
        for (u32 index = moves.first; index < moves.last; ++index) {
          u32& first = first_arrival_[joint.move(index).joint * count() + r];
          arrivals_.push_back({state, std::exchange(first, u32(arrivals_.size()))});
        }
      }
    }
    return true;
  }

  // Fills distance_, from each node to where each landmark is read, and hop_, between landmarks.
  void measure(const Graph& graph, const Joint& joint, Tariff tariff, Watch& watch) {
    watch.announce(graph.nodes() * count() * sizeof(double) + graph.edges() * 2 * sizeof(u32));
    std::vector<u32> starts(graph.nodes() + 1, 0), landmark(graph.letters.size());
    for (u32 r = 0; r < count(); ++r) landmark[letters_[r]] = r;
    for (u32 target : graph.target) ++starts[target];
    for (u32 node = 0; node < graph.nodes(); ++node) starts[node + 1] += starts[node];
    std::vector<std::pair<u32, u32>> incoming(graph.edges());  // source, edge
    std::vector<std::vector<std::pair<u32, u32>>> places(count());
    for (u32 node = 0; node < graph.nodes(); ++node)
      for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge) {
        incoming[--starts[graph.target[edge]]] = {node, edge};
        if (u32 r = landmark[joint.letter_class(graph.letter[edge])]) places[r].push_back({node, edge});
      }
    distance_.assign(graph.nodes() * count(), 0);
    hop_.assign(count() * count(), 0);
    for (u32 r = 1; r < count(); ++r) {
      std::vector<double> distance(graph.nodes(), HUGE_VAL);
      Queue queue;
      for (auto [node, edge] : places[r]) relax(distance, node, 0, queue, node);
      for (; !queue.empty();) {
        auto [travel, node] = queue.top();
        queue.pop();
        watch.spend(8);
        if (travel > distance[node]) continue;
        for (u32 i = starts[node]; i < starts[node + 1]; ++i)
          relax(distance, incoming[i].first, travel + tariff.of(graph, incoming[i].second), queue,
                incoming[i].first);
      }
      for (u32 node = 0; node < graph.nodes(); ++node) distance_[node * count() + r] = distance[node];
      for (u32 from = 1; from < count(); ++from) {
        double& hop = hop_[from * count() + r] = HUGE_VAL;
        for (auto [node, edge] : places[from])
          hop = std::min(hop, tariff.of(graph, edge) + distance[graph.target[edge]]);
      }
    }
  }

  static void relax(std::vector<double>& values, size_t at, double value, Queue& queue, size_t name) {
    if (value < values[at]) queue.push({values[at] = value, name});
  }

  // Dijkstra, backwards. onward_[state, r] is the travel left on reaching landmark r in that state,
  // and after[state, r] the travel left if reading r has led to that state.
  void solve(Joint& joint, Watch& watch) {
    size_t size = joint.size() * count();
    watch.announce(4 * size * sizeof(double));
    std::vector<double> after(size, HUGE_VAL);
    onward_.assign(size, HUGE_VAL);
    Queue queue;
    for (u32 state = 0; state < joint.size(); ++state)
      if (joint.amounts.less(joint.least_loss(state), joint.cap))
        relax(onward_, state * count() + STOP, 0, queue, state * count() + STOP);
    while (!queue.empty()) {
      auto [travel, name] = queue.top();
      queue.pop();
      watch.spend(8 + count());
      bool is_after = name >= size;
      size_t at = name % size, r = at % count(), row = at - r;
      if (travel > (is_after ? after : onward_)[at]) continue;
      for (u32 i = first_arrival_[is_after ? at : row]; i != NONE; i = arrivals_[i].next)
        relax(onward_, arrivals_[i].from * count() + r, travel, queue, arrivals_[i].from * count() + r);
      if (is_after) continue;
      for (size_t last = 1; last < count(); ++last)
        relax(after, row + last, travel + hop_[last * count() + r], queue, size + row + last);
    }
  }

  std::vector<u32> letters_;
  Buffer<u32> first_arrival_;
  Buffer<Arrival> arrivals_;
  std::vector<double> distance_, hop_, onward_;
};

}  // namespace minviol
