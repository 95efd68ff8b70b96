// The shortest tour by dynamic programming over the stops still open (Bellman; Held and Karp, 1962).
//
// Of two beginnings that have made the same stops and are at the same node, the dearer is dropped. Rules of
// order leave few such states. A tour costs at least a known base plus the *slack* of its arcs, so a
// beginning whose slack has used up the gap to the best tour is dropped too.
//
// Each layer keeps only the `width` labels of least slack. If none had to go, the result is proven.
#pragma once

#include <map>
#include <numeric>

#include "tour_problem.hpp"

namespace minviol {

class DynamicProgram {
 public:
  struct Result {
    std::vector<u32> tour;  // the nodes of the best one that was found below `to_beat`, if any
    double bound = 0;       // no tour costs less than this, or else less than `to_beat`
    bool is_complete = true;
  };

  // `joined` is empty, or has other costs for the arcs, of which a tour pays exactly one.
  // An arc with endless slack is in no tour that is cheaper than `to_beat`.
  DynamicProgram(const TourProblem& problem, const Distances& joined, const Distances& slack, double base,
                 double to_beat, Watch& watch)
      : problem_(problem),
        joined_(joined),
        slack_(slack),
        base_(base),
        to_beat_(to_beat),
        watch_(watch),
        words_(words_for(problem.stops())),
        stop_of_(problem.stop_of_each_node()),
        before_(problem.stops(), Row(words_, 0)),
        onward_(problem.cost.size()) {
    for (auto [first, second] : problem.earlier) before_[second][first / 64] |= u64(1) << first % 64;
    for (auto [first, last, other] : problem.outside) {
      Row& excluded = excluded_.try_emplace({first, last}, words_, 0).first->second;
      excluded[other / 64] |= u64(1) << other % 64;
    }
    for (u32 from = 0; from < onward_.size(); ++from) {
      for (u32 to = 0; to < onward_.size(); ++to)
        if (stop_of_[to] != 0 && problem.cost[from][to] < HUGE_VAL) onward_[from].push_back(to);
      std::stable_sort(onward_[from].begin(), onward_[from].end(),
                       [&](u32 a, u32 b) { return slack[from][a] < slack[from][b]; });
    }
  }

  Result run(size_t width) {
    Layer layer;
    for (u32 origin : problem_.nodes_of[0]) {
      Row key(words_ + 1, 0);
      key[0] = 1;
      key[words_] = whereabouts(origin, origin, joined_.empty());
      layer.keys.insert(layer.keys.end(), key.begin(), key.end());
      layer.labels.push_back({0, 0, NONE, origin});
    }
    for (u32 made = 1; made < problem_.stops(); ++made) layer = next_layer(layer, width);
    return closed(layer);
  }

 private:
  struct Label {
    double cost, slack;
    u32 before;  // in the trail
    u32 node;
  };
  struct Footprint {
    u32 before, node;
  };
  // A key has a bit for each stop that is made, and then the whereabouts.
  struct Layer {
    std::vector<u64> keys;
    std::vector<Label> labels;
  };

  static u64 whereabouts(u32 node, u32 origin, bool has_joined) {
    return u64(origin) << 32 | node << 1 | has_joined;
  }

  Layer next_layer(const Layer& layer, size_t width) {
    Pool keys(words_ + 1, watch_);
    std::vector<Label> labels;
    double gap = to_beat_ - base_;
    Row key(words_ + 1);
    auto reach = [&](Label label) {
      watch_.spend(25);  // most are cache misses
      if (label.cost >= to_beat_) return;
      u32 number = keys.intern(key);
      if (number == labels.size()) {
        if (labels.size() == labels.capacity()) watch_.announce(2 * labels.size() * sizeof(Label));
        labels.push_back(label);
        return;
      }
      // The cheaper beginning does as well as the dearer, so the bound of the cheaper holds for both.
      Label& known = labels[number];
      if (std::tie(label.cost, known.slack) < std::tie(known.cost, label.slack)) known = label;
    };
    for (size_t at = 0; at < layer.labels.size(); ++at) {
      const Label& label = layer.labels[at];
      const u64* made = &layer.keys[at * (words_ + 1)];
      u32 origin = u32(made[words_] >> 32);
      bool has_joined = made[words_] & 1;
      u32 here = u32(trail_.size());
      trail_.push_back({label.before, label.node});
      const Row& barred = barred_after(made);
      for (u32 next : onward_[label.node]) {
        double slack = label.slack + slack_[label.node][next];
        if (slack >= gap) break;
        watch_.spend(1);
        u32 stop = stop_of_[next];
        if (has_bit(barred.data(), stop) || !includes(made, before_[stop])) continue;
        std::copy(made, made + words_, key.begin());
        flip_bit(key.data(), stop);
        key[words_] = whereabouts(next, origin, has_joined);
        reach({label.cost + problem_.cost[label.node][next], slack, here, next});
        if (has_joined) continue;
        key[words_] = whereabouts(next, origin, true);
        reach({label.cost + joined_[label.node][next], slack, here, next});
      }
    }
    return narrowed(keys, labels, width);
  }

  bool includes(const u64* made, const Row& wanted) const {
    for (size_t word = 0; word < words_; ++word)
      if (wanted[word] & ~made[word]) return false;
    return true;
  }

  // The stops that are made, and those that must wait for the end of a stretch that has begun.
  const Row& barred_after(const u64* made) {
    watch_.spend(4 + excluded_.size() / 2);
    barred_.assign(made, made + words_);
    for (const auto& [stretch, excluded] : excluded_)
      if (has_bit(made, stretch.first) && !has_bit(made, stretch.second))
        for (size_t word = 0; word < words_; ++word) barred_[word] |= excluded[word];
    return barred_;
  }

  Layer narrowed(const Pool& keys, const std::vector<Label>& labels, size_t width) {
    std::vector<u32> order(labels.size());
    std::iota(order.begin(), order.end(), 0);
    if (order.size() > width) {
      watch_.spend(4 * order.size());
      auto rank = [&](u32 at) { return std::tuple(labels[at].slack, labels[at].cost, at); };
      std::nth_element(order.begin(), order.begin() + std::ptrdiff_t(width), order.end(),
                       [&](u32 a, u32 b) { return rank(a) < rank(b); });
      least_dropped_ = std::min(least_dropped_, base_ + labels[order[width]].slack);
      order.resize(width);
      std::sort(order.begin(), order.end());
    }
    Layer layer;
    watch_.announce(order.size() * (sizeof(Label) + 8 * (words_ + 2)));
    for (u32 at : order) {
      layer.keys.insert(layer.keys.end(), keys[at], keys[at] + words_ + 1);
      layer.labels.push_back(labels[at]);
    }
    return layer;
  }

  Result closed(const Layer& layer) {
    Result result;
    double least = to_beat_;
    const Label* best = nullptr;
    for (size_t at = 0; at < layer.labels.size(); ++at) {
      const Label& label = layer.labels[at];
      u64 where = layer.keys[at * (words_ + 1) + words_];
      const Distances& last_arc = where & 1 ? problem_.cost : joined_;
      double cost = label.cost + last_arc[label.node][where >> 32];
      if (cost >= least) continue;
      least = cost;
      best = &label;
    }
    result.is_complete = least_dropped_ >= least;
    result.bound = std::min(least, least_dropped_);
    if (!best) return result;
    result.tour.push_back(best->node);
    for (u32 at = best->before; at != NONE; at = trail_[at].before) result.tour.push_back(trail_[at].node);
    std::reverse(result.tour.begin(), result.tour.end());
    return result;
  }

  const TourProblem& problem_;
  const Distances &joined_, &slack_;
  double base_, to_beat_;
  Watch& watch_;
  size_t words_;
  std::vector<u32> stop_of_;
  std::vector<Row> before_;                      // of each stop: those that it must wait for
  std::map<std::pair<u32, u32>, Row> excluded_;  // from between two stops
  std::vector<std::vector<u32>> onward_;         // from each node, by slack
  Buffer<Footprint> trail_;
  Row barred_;
  double least_dropped_ = HUGE_VAL;  // a bound on the tours that were dropped for want of room
};

}  // namespace minviol
