// A short closed tour from stop 0, by iterated local search (Martin, Otto and Felten, 1991). It proves
// nothing.
//
// A move swaps two adjacent stretches of the tour, or reverses one. A kick is such a swap made at random.
#pragma once

#include <array>
#include <numeric>
#include <random>

#include "search/abstraction/native/shortest_paths.hpp"

namespace minviol {

class LocalSearch {
 public:
  using Earlier = std::vector<std::pair<u32, u32>>;
  using Outside = std::vector<std::tuple<u32, u32, u32>>;

  LocalSearch(Distances table, Earlier earlier, Outside outside, bool may_reverse, Watch& watch)
      : cost_(std::move(table)),
        earlier_(std::move(earlier)),
        outside_(std::move(outside)),
        size_(u32(cost_.size())),
        may_reverse_(may_reverse),
        watch_(watch),
        place_(size_) {
    double longest = 0;
    for (auto& row : cost_)
      for (double cost : row) longest = cost < HUGE_VAL ? std::max(longest, cost) : longest;
    slack_ = 1e-14 * size_ * longest;
    for (auto& row : cost_) {
      for (double& cost : row) cost = std::min(cost, 2.0 * size_ * longest + 1);
      std::vector<u32>& near = near_.emplace_back(size_);
      std::iota(near.begin(), near.end(), 0);
      std::stable_sort(near.begin(), near.end(), [&](u32 a, u32 b) { return row[a] < row[b]; });
      near.resize(std::min(size_, NEIGHBOURS));
    }
  }

  // Empty if it finds no order that keeps the rules.
  std::vector<u32> run(u32 kicks) {
    if (!start_greedily()) return {};
    waiting_ = tour_;
    descend();
    std::vector<u32> best = tour_, current = tour_;
    double best_length = length(), current_length = best_length;
    std::mt19937 random(0);
    for (u32 kick = 0; kick < kicks && size_ > 3; ++kick) {
      u32 reach = std::min(size_ - 1, KICK_REACH);
      for (u32 tries = 0, made = 0; tries < 40 && made < 1 + kick % 2; ++tries) {
        u32 i = u32(1 + random() % (size_ - 1)), j = u32(i + 1 + random() % reach);
        u32 k = u32(j + 1 + random() % reach);
        made += k <= size_ && swap_stretches(i, j, k);
      }
      descend();
      double now = length();
      if (now < best_length - slack_) best = tour_, best_length = now;
      // A slightly longer tour is accepted too, to get out of a deep valley.
      if (now <= std::max(current_length, best_length * (1 + 0.5 / size_)))
        current = tour_, current_length = now;
      else
        tour_ = current, number();
    }
    return best;
  }

 private:
  static constexpr u32 NEIGHBOURS = 10, KICK_REACH = 30;

  u32 at(u32 position) const { return tour_[position == size_ ? 0 : position]; }
  u32 end_place(u32 stop) const { return stop ? place_[stop] : size_; }
  double into(u32 position) const { return cost_[at(position - 1)][at(position)]; }
  double length() const {
    double total = 0;
    for (u32 position = 1; position <= size_; ++position) total += into(position);
    return total;
  }
  void number() {
    for (u32 position = 0; position < size_; ++position) place_[tour_[position]] = position;
  }

  bool start_greedily() {
    std::vector<char> done(size_, false), barred;
    for (tour_ = {0}, done[0] = true; tour_.size() < size_; done[tour_.back()] = true) {
      watch_.spend(size_ + earlier_.size() + outside_.size());
      barred = done;
      for (auto [first, second] : earlier_) barred[second] |= !done[first];
      for (auto [first, last, other] : outside_) barred[other] |= done[first] && !done[last];
      u32 next = NONE;
      for (u32 stop = 0; stop < size_; ++stop)
        if (!barred[stop] && (next == NONE || cost_[tour_.back()][stop] < cost_[tour_.back()][next]))
          next = stop;
      if (next == NONE) return false;
      tour_.push_back(next);
    }
    number();
    return true;
  }

  bool keeps_the_rules() {
    watch_.spend(size_ + earlier_.size() + outside_.size() / 2);
    number();
    for (auto [first, second] : earlier_)
      if (place_[first] > place_[second]) return false;
    for (auto [first, last, other] : outside_)
      if (place_[first] < place_[other] && place_[other] < place_[last]) return false;
    return true;
  }

  template <class Change, class Undo>
  bool attempt(std::array<u32, 3> cuts, Change change, Undo undo) {
    std::array<u32, 6> ends;
    for (size_t i = 0; i < 3; ++i) ends[2 * i] = at(cuts[i] - 1), ends[2 * i + 1] = at(cuts[i]);
    change(tour_.begin());
    if (!keeps_the_rules()) return undo(tour_.begin()), number(), false;
    waiting_.insert(waiting_.end(), ends.begin(), ends.end());
    return true;
  }
  bool swap_stretches(u32 i, u32 j, u32 k) {
    return attempt(
        {i, j, k}, [&](auto t) { std::rotate(t + i, t + j, t + k); },
        [&](auto t) { std::rotate(t + i, t + (i + k - j), t + k); });
  }
  bool reverse(u32 i, u32 k) {
    if (!may_reverse_ || i + 1 >= k) return false;
    if (into(i) + into(k) - cost_[at(i - 1)][at(k - 1)] - cost_[at(i)][at(k)] <= slack_) return false;
    auto change = [&](auto t) { std::reverse(t + i, t + k); };
    return attempt({i, k, k}, change, change);
  }

  // Looks for a move that sends `stop` on to one of its neighbours.
  bool improve(u32 stop) {
    u32 i = place_[stop] + 1;
    watch_.spend(NEIGHBOURS * NEIGHBOURS / 2);
    for (u32 next : near_[stop]) {
      u32 j = end_place(next), p = place_[next];
      if (reverse(std::min(i, p + 1), std::max(i, p + 1))) return true;
      if (stop && reverse(std::min(i - 1, j), std::max(i - 1, j))) return true;
      if (j == i || next == stop || cost_[stop][next] >= into(i)) continue;
      for (u32 third : near_[at(j - 1)]) {
        u32 k = end_place(third);
        if (!((i < j && j < k) || (j < k && k < i) || (k < i && i < j))) continue;
        double added = cost_[stop][next] + cost_[at(j - 1)][third] + cost_[at(k - 1)][at(i)];
        std::array<u32, 3> cuts{i, j, k};
        std::sort(cuts.begin(), cuts.end());
        if (into(i) + into(j) + into(k) - added > slack_ && swap_stretches(cuts[0], cuts[1], cuts[2]))
          return true;
      }
    }
    return false;
  }

  void descend() {
    while (!waiting_.empty()) {
      u32 stop = waiting_.back();
      waiting_.pop_back();
      improve(stop);
    }
  }

  Distances cost_;
  Earlier earlier_;
  Outside outside_;
  u32 size_;
  bool may_reverse_;
  Watch& watch_;
  double slack_;  // a smaller gain may be rounding
  std::vector<u32> tour_, place_, waiting_;
  std::vector<std::vector<u32>> near_;
};

}  // namespace minviol
