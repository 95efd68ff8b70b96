// A lasso of few steps, without proof, where counters make the product too large to search.
// Of the product states that differ only in their counters, a search keeps the first that it reaches: for
// deadlines that run from the start, the earliest arrival dominates. The counters are still carried along,
// so each lasso is a real one. All the query's goals must be required.
#pragma once

#include <algorithm>
#include <map>
#include <queue>
#include <set>

#include "frontier.hpp"

namespace minviol {

// A phase is a joint state without its counters.
class Phases {
 public:
  Phases(const Space& space, const Joint& joint, u32 least_counter, Watch& watch)
      : joint_(joint), watch_(watch), rows_(joint.members.size() + 1, watch) {
    for (const Joint::Member& member : joint.members)
      alike_.push_back(alike_states(*member.automaton, space.steps_to_accept(0)[member.part], least_counter));
  }

  u32 of(u32 state) {
    while (known_.size() <= state) {
      watch_.spend(rows_.width());
      Row row(rows_.width());
      for (size_t i = 0; i < alike_.size(); ++i) {
        u32 q = joint_.state(joint_.members[i], u32(known_.size()));
        row[i] = q == Joint::LOST ? NONE : alike_[i][q];
      }
      known_.push_back(rows_.intern(row));
    }
    return known_[state];
  }

 private:
  // For each state, the first that is as far from accepting and has the same guards.
  std::vector<u32> alike_states(const Automaton& part, const std::vector<u32>& steps_left,
                                u32 least_counter) {
    using Guards = std::set<std::vector<u32>>;
    std::map<std::pair<u32, Guards>, u32> first;
    std::vector<u32> alike;
    for (u32 q = 0; q < part.states; ++q) {
      alike.push_back(q);
      if (part.states < least_counter) continue;
      Guards guards;
      for (u32 i = part.offsets[q]; i < part.offsets[q + 1]; ++i) guards.insert(part.transitions[i].literals);
      watch_.spend(10 * guards.size());
      alike[q] = first.try_emplace({steps_left[q], std::move(guards)}, q).first->second;
    }
    return alike;
  }

  const Joint& joint_;
  Watch& watch_;
  Pool rows_;
  std::vector<std::vector<u32>> alike_;  // member, state
  std::vector<u32> known_;
};

class EarliestArrival {
 public:
  // A greedy search takes the nearest progress first. Otherwise it goes breadth first.
  EarliestArrival(const Space& space, const Query& query, u32 least_counter, bool is_greedy, Watch& watch)
      : graph_(space.graph),
        watch_(watch),
        joint_(space, query, watch),
        phases_(space, joint_, least_counter, watch),
        tags_(watch),
        is_greedy_(is_greedy) {}

  // The answer has the best lasso so far, in case the work runs out.
  void run(Answer& answer) {
    Path cycle;
    Path prefix = from_the_start(NONE, [&](const Visit& visit) {
      if (joint_.least_loss(visit.state)) return false;
      cycle = cycle_through(visit.state, visit.node, NONE);
      return !cycle.empty();
    });
    if (cycle.empty()) return;
    keep(prefix, cycle, answer);
    if (cycle.size() > 1) move_the_cycle(cycle, answer);
    answer.complete = true;
  }

 private:
  using Path = std::vector<ProductTransition>;
  struct Visit {
    u32 state, node, seen, steps;
    u32 parent, edge, move;  // by which it was reached
  };

  // The first cycle goes through the end of the prefix, which may be out of its way.
  void move_the_cycle(Path cycle, Answer& answer) {
    for (const ProductTransition& anchor : anchors(cycle)) {
      Path other = cycle_through(anchor.joint, graph_.source(anchor.edge), u32(cycle.size()));
      if (other.empty()) continue;
      cycle = other;
      join(cycle, answer);
    }
  }

  // Steps that a better cycle is likely to share: the one where most ways meet, such as a full battery at
  // the charger, and the first and the last that collect a mark.
  Path anchors(const Path& cycle) {
    watch_.spend(graph_.edges());
    std::vector<u32> ways_in(graph_.nodes());
    for (u32 target : graph_.target) ++ways_in[target];
    auto has_fewer_ways = [&](const ProductTransition& a, const ProductTransition& b) {
      return ways_in[graph_.source(a.edge)] < ways_in[graph_.source(b.edge)];
    };
    Path found{*std::max_element(cycle.begin(), cycle.end(), has_fewer_ways)};
    Path marked;
    for (const ProductTransition& transition : cycle)
      if (joint_.move(transition.move).marks) marked.push_back(transition);
    if (!marked.empty()) found.push_back(marked.front());
    if (marked.size() > 1) found.push_back(marked.back());
    return found;
  }

  // Keeps the cycle, behind the shortest prefix to any of its steps.
  void join(Path cycle, Answer& answer) {
    std::map<u64, size_t> step_at;
    for (size_t step = 0; step < cycle.size(); ++step)
      step_at.emplace(pair_key(cycle[step].joint, graph_.source(cycle[step].edge)), step);
    auto joined = step_at.end();
    Path prefix = from_the_start(u32(answer.lasso->edges.size() - cycle.size()), [&](const Visit& visit) {
      joined = step_at.find(pair_key(visit.state, visit.node));
      return joined != step_at.end();
    });
    if (joined == step_at.end()) return;
    std::rotate(cycle.begin(), cycle.begin() + std::ptrdiff_t(joined->second), cycle.end());
    keep(prefix, cycle, answer);
  }

  void keep(Path path, const Path& cycle, Answer& answer) {
    size_t loop = path.size();
    path.insert(path.end(), cycle.begin(), cycle.end());
    answer.lasso = joint_.spell(path, loop);
  }

  template <class Arrived>
  Path from_the_start(u32 most_steps, Arrived arrived) {
    return search(joint_.start, graph_.initial, false, most_steps, arrived);
  }

  // An accepting one. Empty if none is found.
  Path cycle_through(u32 state, u32 node, u32 most_steps) {
    return search(state, {node}, true, most_steps, [&](const Visit& visit) {
      return visit.steps && visit.node == node && visit.state == state && !joint_.loss(state, visit.seen);
    });
  }

  // The path to the first visit that has arrived. Empty if there is none.
  template <class Arrived>
  Path search(u32 state, const std::vector<u32>& nodes, bool is_cycle, u32 most_steps, Arrived arrived) {
    Buffer<Visit> visits;
    StateTable<u32> fewest_steps(NONE, watch_);
    Queue queue;
    auto reach = [&](const Visit& visit) {
      // The way home must not be dominated, since only the very same counters close a cycle.
      bool is_home = is_cycle && visit.steps && visit.node == nodes[0] && visit.state == state;
      u32 slot = fewest_steps.slot(tag_of(visit, is_home), visit.node);
      if (fewest_steps[slot] <= visit.steps) return;
      fewest_steps[slot] = visit.steps;
      watch_.spend(4);
      queue.push(rank_of(visit, is_cycle), u32(visits.size()));
      visits.push_back(visit);
    };
    for (u32 node : nodes) reach({state, node, 0, 0, NONE, NONE, NONE});
    for (u32 at = queue.pop(); at != NONE; at = queue.pop()) {
      Visit visit = visits[at];
      if (arrived(visit)) return path_to(visits, at);
      if (visit.steps == most_steps) continue;
      auto follow = [&](u32 edge, u32 index, JointMove move) {
        if (is_cycle && joint_.least_loss(move.joint)) return;
        u32 seen = is_cycle ? joint_.marks.unite(visit.seen, move.marks) : 0;
        reach({move.joint, graph_.target[edge], seen, visit.steps + 1, at, edge, index});
      };
      for_each_move(graph_, joint_, visit.state, visit.node, watch_, follow);
    }
    return {};
  }

  // First in, first out, within the lowest rank.
  class Queue {
   public:
    void push(u64 rank, u32 visit) { ranks_[rank].push(visit); }
    u32 pop() {
      while (!ranks_.empty() && ranks_.begin()->second.empty()) ranks_.erase(ranks_.begin());
      if (ranks_.empty()) return NONE;
      std::queue<u32>& lowest = ranks_.begin()->second;
      u32 visit = lowest.front();
      lowest.pop();
      return visit;
    }

   private:
    std::map<u64, std::queue<u32>> ranks_;
  };

  u64 rank_of(const Visit& visit, bool is_cycle) {
    if (!is_greedy_) return 0;
    if (is_cycle) {
      u64 missing = UINT64_MAX;
      for (const Joint::Member& member : joint_.members)
        missing -= u64(__builtin_popcount(joint_.marks_of(member, visit.seen) & needs_of(member, visit)));
      watch_.spend(joint_.members.size());
      return missing;
    }
    while (steps_left_.size() <= visit.state)
      steps_left_.push_back(joint_.steps_left(u32(steps_left_.size())));
    return steps_left_[visit.state];
  }

  u32 needs_of(const Joint::Member& member, const Visit& visit) const {
    return member.automaton->needs[joint_.state(member, visit.state)];
  }

  u32 tag_of(const Visit& visit, bool is_home) {
    u32 phase = is_home ? 0 : phases_.of(visit.state) + 1;
    return tags_.remember(pair_key(phase, visit.seen), [&] { return tag_count_++; });
  }

  static Path path_to(const Buffer<Visit>& visits, u32 at) {
    Path path;
    for (; visits[at].parent != NONE; at = visits[at].parent)
      path.push_back({visits[visits[at].parent].state, visits[at].edge, visits[at].move});
    std::reverse(path.begin(), path.end());
    return path;
  }

  const Graph& graph_;
  Watch& watch_;
  Joint joint_;
  Phases phases_;
  IntMap<u32> tags_;  // of a phase and the marks seen
  u32 tag_count_ = 0;
  bool is_greedy_;
  std::vector<u64> steps_left_;
};

}  // namespace minviol
