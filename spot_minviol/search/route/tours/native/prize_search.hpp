// A rich tour within a budget, by ruin and recreate: take some stops out, shorten what is left, and fill it
// up again with those that earn most for their detour. Worse tours are accepted less and less often.
#pragma once

#include <random>

#include "tour_problem.hpp"

namespace minviol {

class PrizeSearch {
 public:
  // A stop with no prize is required.
  PrizeSearch(const TourProblem& problem, std::vector<double> prizes, double budget, bool may_reverse,
              Watch& watch)
      : cost_(problem.cost),
        nodes_of_(problem.nodes_of),
        prizes_(std::move(prizes)),
        budget_(budget),
        may_reverse_(may_reverse),
        stop_of_(cost_.size()),
        watch_(watch) {
    double total = 0;
    for (double prize : prizes_) total += prize;
    usual_prize_ = total / double(prizes_.size());
    for (u32 stop = 0; stop < nodes_of_.size(); ++stop) {
      if (stop && !prizes_[stop]) {
        prizes_[stop] = total + 1;
        required_.push_back(stop);
      }
      for (u32 node : nodes_of_[stop]) stop_of_[node] = stop;
    }
  }

  // The nodes in order, from node 0. Empty if it found no tour with all the required stops.
  std::vector<u32> run(u32 rounds, u32 seed) {
    random_.seed(seed);
    Tour best{{0, 0}, cost_[0][0], 0};
    if (best.length > budget_) return {};
    Tour current = best;
    for (u32 round = 0; round < rounds; ++round) {
      Tour tour = current;
      ruin(tour);
      recreate(tour);
      if (tour.length > budget_) continue;
      double heat = HEAT * usual_prize_ * (1 - double(round) / rounds);
      if (tour.prize + heat * chance() >= current.prize) current = tour;
      if (std::pair(tour.prize, -tour.length) > std::pair(best.prize, -best.length)) best = tour;
    }
    std::vector<char> is_taken = taken(best);
    for (u32 stop : required_)
      if (!is_taken[stop]) return {};
    best.nodes.pop_back();
    return best.nodes;
  }

 private:
  static constexpr double HEAT = 2;  // the usual prizes that a tour may lose in one round, at first

  struct Tour {
    std::vector<u32> nodes;  // from node 0, and back to it
    double length, prize;
  };
  struct Gap {
    double detour = HUGE_VAL;
    size_t before = 0;
  };

  double chance() { return double(random_() % 1024) / 1024; }

  std::vector<char> taken(const Tour& tour) const {
    std::vector<char> is_taken(nodes_of_.size(), false);
    for (u32 node : tour.nodes) is_taken[stop_of_[node]] = true;
    return is_taken;
  }

  double detour(u32 from, u32 node, u32 to) const {
    return cost_[from][node] + cost_[node][to] - cost_[from][to];
  }

  Gap best_gap(const Tour& tour, u32 node) const {
    Gap best;
    for (size_t at = 1; at < tour.nodes.size(); ++at) {
      double more = detour(tour.nodes[at - 1], node, tour.nodes[at]);
      if (more < best.detour) best = {more, at};
    }
    return best;
  }

  void insert(Tour& tour, u32 node, Gap gap) const {
    tour.nodes.insert(tour.nodes.begin() + std::ptrdiff_t(gap.before), node);
    tour.length += gap.detour;
    tour.prize += prizes_[stop_of_[node]];
  }

  void remove(Tour& tour, size_t at) const {
    tour.length -= detour(tour.nodes[at - 1], tour.nodes[at], tour.nodes[at + 1]);
    tour.prize -= prizes_[stop_of_[tour.nodes[at]]];
    tour.nodes.erase(tour.nodes.begin() + std::ptrdiff_t(at));
  }

  // Takes out a stretch, or scattered stops. Then it may force one in, which leads the tour somewhere new.
  void ruin(Tour& tour) {
    size_t stops = tour.nodes.size() - 2;
    size_t count = std::min<size_t>(stops, 1 + random_() % (2 + stops / (random_() % 8 ? 4 : 1)));
    bool is_stretch = random_() % 2;
    size_t first = 1 + random_() % (stops - count + 1);
    for (; count; --count) remove(tour, is_stretch ? first : 1 + random_() % (tour.nodes.size() - 2));
    u32 node = u32(random_() % cost_.size());
    Gap gap = best_gap(tour, node);
    if (taken(tour)[stop_of_[node]] || gap.detour == HUGE_VAL) return;
    insert(tour, node, gap);
    shorten(tour);
    while (tour.length > budget_ && tour.nodes.size() > 2) remove(tour, poorest(tour));
  }

  size_t poorest(const Tour& tour) const {
    std::pair<double, size_t> worst{-1, 1};
    for (size_t at = 1; at + 1 < tour.nodes.size(); ++at) {
      u32 node = tour.nodes[at];
      worst = std::max(worst,
                       {detour(tour.nodes[at - 1], node, tour.nodes[at + 1]) / prizes_[stop_of_[node]], at});
    }
    return worst.second;
  }

  void recreate(Tour& tour) {
    std::vector<double> appeal = prizes_;
    for (double& each : appeal) each *= 0.5 + chance();
    do shorten(tour);
    while (fill(tour, appeal));
  }

  // Whether it added a stop.
  bool fill(Tour& tour, const std::vector<double>& appeal) {
    std::vector<char> is_taken = taken(tour);
    for (bool has_added = false;; has_added = true) {
      watch_.spend(1 + cost_.size() * tour.nodes.size() / 8);
      u32 chosen = NONE;
      Gap chosen_gap;
      double least_price = HUGE_VAL;
      for (u32 node = 0; node < cost_.size(); ++node) {
        if (is_taken[stop_of_[node]]) continue;
        Gap gap = best_gap(tour, node);
        double price = gap.detour / appeal[stop_of_[node]];
        if (tour.length + gap.detour > budget_ || price >= least_price) continue;
        chosen = node;
        chosen_gap = gap;
        least_price = price;
      }
      if (chosen == NONE) return has_added;
      insert(tour, chosen, chosen_gap);
      is_taken[stop_of_[chosen]] = true;
    }
  }

  // Lengths are whole numbers, so each move gains 1 at least.
  void shorten(Tour& tour) {
    for (double before = HUGE_VAL; tour.length < before;) {
      watch_.spend(1 + tour.nodes.size() * tour.nodes.size() / 3);
      before = tour.length;
      if (may_reverse_) reverse_stretches(tour);
      for (size_t at = 1; at + 1 < tour.nodes.size(); ++at) {
        u32 node = tour.nodes[at];
        remove(tour, at);
        insert(tour, node, best_gap(tour, node));
      }
    }
  }

  void reverse_stretches(Tour& tour) const {
    std::vector<u32>& nodes = tour.nodes;
    for (size_t first = 1; first + 2 < nodes.size(); ++first)
      for (size_t last = first + 1; last + 1 < nodes.size(); ++last) {
        double change = cost_[nodes[first - 1]][nodes[last]] + cost_[nodes[first]][nodes[last + 1]] -
                        cost_[nodes[first - 1]][nodes[first]] - cost_[nodes[last]][nodes[last + 1]];
        if (change >= 0) continue;
        std::reverse(nodes.begin() + std::ptrdiff_t(first), nodes.begin() + std::ptrdiff_t(last + 1));
        tour.length += change;
      }
  }

  const Distances& cost_;
  const std::vector<std::vector<u32>>& nodes_of_;
  std::vector<double> prizes_;
  double budget_, usual_prize_ = 0;
  bool may_reverse_;
  std::vector<u32> stop_of_, required_;
  std::mt19937 random_;
  Watch& watch_;
};

}  // namespace minviol
