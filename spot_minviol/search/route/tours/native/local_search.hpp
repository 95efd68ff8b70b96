// A short tour, by iterated local search (Martin, Otto and Felten, 1991). It proves nothing.
//
// A move swaps two adjacent stretches of the tour, reverses one, or moves a stop and takes another of its
// nodes. A kick is a swap made at random, after which the search descends again.
#pragma once

#include <array>
#include <numeric>
#include <random>

#include "tour_problem.hpp"

namespace minviol {

class LocalSearch {
 public:
  // `may_reverse` says that a stretch without stop 0 costs the same both ways.
  LocalSearch(TourProblem problem, bool may_reverse, Watch& watch)
      : problem_(std::move(problem)),
        size_(problem_.stops()),
        may_reverse_(may_reverse),
        watch_(watch),
        position_(size_),
        node_(size_),
        is_waiting_(size_, false) {
    for (const auto& nodes : problem_.nodes_of) has_choices_ |= nodes.size() > 1;
    replace_endless_arcs();
  }

  // The nodes in order. Empty if it finds no order that keeps the rules.
  std::vector<u32> run(u32 kicks, u32 seed) {
    random_.seed(seed);
    // Where many places lie together, the nearest few are not enough. So every other search looks further.
    list_neighbours(seed % 2 ? NEIGHBOURS : 2 * NEIGHBOURS);
    if (!start_greedily()) return {};
    for (u32 stop : tour_) wake(stop);
    descend();
    Snapshot best = snapshot();
    Snapshot current = best;
    for (u32 count = 0; count < kicks && size_ > 3; ++count) {
      kick(1 + count % 2);
      descend();
      double now = length();
      if (now < best.length - slack_) best = snapshot();
      // A slightly longer tour is accepted too, to get out of a deep valley.
      if (now <= std::max(current.length, best.length * (1 + 0.5 / size_)))
        current = snapshot();
      else
        restore(current);
    }
    std::vector<u32> nodes;
    for (u32 stop : best.tour) nodes.push_back(best.node[stop]);
    return nodes;
  }

 private:
  static constexpr u32 NEIGHBOURS = 10, KICK_REACH = 30, KICK_TRIES = 40;

  struct Snapshot {
    std::vector<u32> tour, node;
    double length;
  };
  Snapshot snapshot() const { return {tour_, node_, length()}; }
  void restore(const Snapshot& saved) {
    tour_ = saved.tour;
    node_ = saved.node;
    renumber();
  }

  double cost(u32 from, u32 to) const { return problem_.cost[node_[from]][node_[to]]; }
  u32 at(u32 position) const { return tour_[position == size_ ? 0 : position]; }
  u32 end_position(u32 stop) const { return stop ? position_[stop] : size_; }
  double into(u32 position) const { return cost(at(position - 1), at(position)); }
  double length() const {
    watch_.spend(size_);
    double total = 0;
    for (u32 position = 1; position <= size_; ++position) total += into(position);
    return total;
  }
  void renumber() {
    for (u32 position = 0; position < size_; ++position) position_[tour_[position]] = position;
  }
  void wake(u32 stop) {
    if (!std::exchange(is_waiting_[stop], true)) waiting_.push_back(stop);
  }

  // By a cost that is worse than any tour without them, so that sums stay numbers.
  void replace_endless_arcs() {
    double longest = 0;
    for (const auto& row : problem_.cost)
      for (double cost : row)
        if (cost < HUGE_VAL) longest = std::max(longest, cost);
    slack_ = 1e-14 * size_ * longest;
    for (auto& row : problem_.cost)
      for (double& cost : row) cost = std::min(cost, 2.0 * size_ * longest + 1);
  }

  void list_neighbours(u32 count) {
    watch_.spend(problem_.cost.size() * problem_.cost.size());
    for (const auto& nodes : problem_.nodes_of) {
      std::vector<double> gap(size_, HUGE_VAL);
      for (u32 from : nodes)
        for (u32 stop = 0; stop < size_; ++stop)
          for (u32 to : problem_.nodes_of[stop]) gap[stop] = std::min(gap[stop], problem_.cost[from][to]);
      std::vector<u32>& near = near_.emplace_back(size_);
      std::iota(near.begin(), near.end(), 0);
      std::stable_sort(near.begin(), near.end(), [&](u32 a, u32 b) { return gap[a] < gap[b]; });
      near.resize(std::min(size_, count));
    }
  }

  // Always on to the nearest node that the rules allow.
  bool start_greedily() {
    std::vector<char> done(size_, false);
    tour_ = {0};
    node_[0] = problem_.nodes_of[0][0];
    done[0] = true;
    while (tour_.size() < size_) {
      watch_.spend(problem_.cost.size() + problem_.earlier.size() + problem_.outside.size());
      std::vector<char> barred = done;
      for (auto [first, second] : problem_.earlier) barred[second] |= !done[first];
      for (auto [first, last, other] : problem_.outside) barred[other] |= done[first] && !done[last];
      const std::vector<double>& row = problem_.cost[node_[tour_.back()]];
      u32 next = NONE;
      u32 nearest = NONE;
      for (u32 stop = 0; stop < size_; ++stop)
        for (u32 node : problem_.nodes_of[stop])
          if (!barred[stop] && (next == NONE || row[node] < row[nearest])) {
            next = stop;
            nearest = node;
          }
      if (next == NONE) return false;
      tour_.push_back(next);
      node_[next] = nearest;
      done[next] = true;
    }
    renumber();
    return true;
  }

  bool keeps_the_rules() {
    watch_.spend(size_ / 4 + problem_.earlier.size() / 2 + problem_.outside.size() / 2);
    renumber();
    for (auto [first, second] : problem_.earlier)
      if (position_[first] > position_[second]) return false;
    for (auto [first, last, other] : problem_.outside)
      if (position_[first] < position_[other] && position_[other] < position_[last]) return false;
    return true;
  }

  // Makes a change that cuts the tour before three positions, unless that breaks a rule.
  template <class Change, class Undo>
  bool attempt(std::array<u32, 3> cuts, Change change, Undo undo) {
    std::array<u32, 6> ends;
    for (size_t i = 0; i < 3; ++i) {
      ends[2 * i] = at(cuts[i] - 1);
      ends[2 * i + 1] = at(cuts[i]);
    }
    change(tour_.begin());
    if (!keeps_the_rules()) {
      undo(tour_.begin());
      renumber();
      return false;
    }
    for (u32 stop : ends) wake(stop);
    return true;
  }

  // The stretches from i to j and from j to k.
  bool swap_stretches(u32 i, u32 j, u32 k) {
    return attempt(
        {i, j, k}, [&](auto tour) { std::rotate(tour + i, tour + j, tour + k); },
        [&](auto tour) { std::rotate(tour + i, tour + (i + k - j), tour + k); });
  }

  bool reverse_if_shorter(u32 i, u32 k) {
    if (!may_reverse_ || i + 1 >= k) return false;
    double gain = into(i) + into(k) - cost(at(i - 1), at(k - 1)) - cost(at(i), at(k));
    auto change = [&](auto tour) { std::reverse(tour + i, tour + k); };
    return gain > slack_ && attempt({i, k, k}, change, change);
  }

  // Looks for a move that sends `stop` on to one of its neighbours.
  bool reconnect(u32 stop) {
    u32 i = position_[stop] + 1;
    watch_.spend(near_[stop].size() * 3);
    for (u32 next : near_[stop]) {
      u32 j = end_position(next);
      u32 after_next = position_[next] + 1;
      if (reverse_if_shorter(std::min(i, after_next), std::max(i, after_next))) return true;
      if (stop && reverse_if_shorter(std::min(i - 1, j), std::max(i - 1, j))) return true;
      if (j == i || next == stop || cost(stop, next) >= into(i)) continue;
      for (u32 third : near_[at(j - 1)]) {
        u32 k = end_position(third);
        bool is_cyclic_order = (i < j && j < k) || (j < k && k < i) || (k < i && i < j);
        if (!is_cyclic_order) continue;
        double added = cost(stop, next) + cost(at(j - 1), third) + cost(at(k - 1), at(i));
        if (into(i) + into(j) + into(k) - added <= slack_) continue;
        std::array<u32, 3> cuts{i, j, k};
        std::sort(cuts.begin(), cuts.end());
        if (swap_stretches(cuts[0], cuts[1], cuts[2])) return true;
      }
    }
    return false;
  }

  // Looks for a better node of `stop`, where it is or between two other stops.
  bool reinsert(u32 stop) {
    const std::vector<u32>& nodes = problem_.nodes_of[stop];
    if (nodes.size() < 2 || size_ < 3) return false;
    watch_.spend(size_ * nodes.size() / 2);
    u32 own = position_[stop];
    u32 before = at(end_position(stop) - 1);
    u32 after = at(own + 1);
    auto detour = [&](u32 from, u32 node, u32 to) {
      return problem_.cost[node_[from]][node] + problem_.cost[node][node_[to]] - cost(from, to);
    };
    double least = detour(before, node_[stop], after) - slack_;
    u32 best_node = NONE;
    u32 best_gap = NONE;  // the position before which it goes, or NONE to stay
    auto consider = [&](u32 from, u32 to, u32 gap) {
      for (u32 node : nodes) {
        double added = detour(from, node, to);
        if (added >= least) continue;
        least = added;
        best_node = node;
        best_gap = gap;
      }
    };
    consider(before, after, NONE);
    for (u32 gap = 1; gap <= size_ && stop != 0; ++gap)
      if (gap != own && gap != own + 1) consider(at(gap - 1), at(gap), gap);
    if (best_node == NONE) return false;
    if (best_gap != NONE) {
      bool moved =
          best_gap < own ? swap_stretches(best_gap, own, own + 1) : swap_stretches(own, own + 1, best_gap);
      if (!moved) return false;
    }
    node_[stop] = best_node;
    for (u32 changed : {before, stop, after}) wake(changed);
    return true;
  }

  // The best nodes for this order and this node of stop 0: a shortest path through the stops.
  void choose_nodes() {
    const Distances& table = problem_.cost;
    std::vector<double> distance(table.size(), HUGE_VAL);
    std::vector<u32> via(table.size(), NONE);
    const std::vector<u32> origin{node_[0]};
    const std::vector<u32>* layer = &origin;
    distance[node_[0]] = 0;
    for (u32 position = 1; position <= size_; ++position) {
      const std::vector<u32>& next = position < size_ ? problem_.nodes_of[tour_[position]] : origin;
      watch_.spend(1 + layer->size() * next.size() / 4);
      for (u32 to : next) {
        distance[to] = HUGE_VAL;
        for (u32 from : *layer)
          if (distance[from] + table[from][to] < distance[to]) {
            distance[to] = distance[from] + table[from][to];
            via[to] = from;
          }
      }
      layer = &next;
    }
    if (distance[node_[0]] >= length() - slack_) return;
    u32 node = via[node_[0]];
    for (u32 position = size_ - 1; position > 0; --position) {
      if (std::exchange(node_[tour_[position]], node) != node) wake(tour_[position]);
      node = via[node];
    }
  }

  void kick(u32 swaps) {
    u32 reach = std::min(size_ - 1, KICK_REACH);
    for (u32 tries = 0; tries < KICK_TRIES && swaps > 0; ++tries) {
      u32 i = u32(1 + random_() % (size_ - 1));
      u32 j = u32(i + 1 + random_() % reach);
      u32 k = u32(j + 1 + random_() % reach);
      if (k <= size_ && swap_stretches(i, j, k)) --swaps;
    }
    if (!has_choices_) return;
    u32 stop = u32(random_() % size_);
    node_[stop] = problem_.nodes_of[stop][random_() % problem_.nodes_of[stop].size()];
    choose_nodes();
  }

  void descend() {
    while (!waiting_.empty()) {
      u32 stop = waiting_.back();
      waiting_.pop_back();
      is_waiting_[stop] = false;
      if (!reconnect(stop)) reinsert(stop);
      if (waiting_.empty() && has_choices_ && size_ > 1) choose_nodes();
    }
  }

  TourProblem problem_;
  u32 size_;
  bool may_reverse_;
  bool has_choices_ = false;
  Watch& watch_;
  double slack_ = 0;  // a smaller gain may be rounding
  std::mt19937 random_;
  std::vector<u32> tour_;             // the stops in order
  std::vector<u32> position_, node_;  // of each stop
  std::vector<u32> waiting_;          // stops around which a move may pay
  std::vector<char> is_waiting_;
  std::vector<std::vector<u32>> near_;
};

}  // namespace minviol
