// Maximum flows and minimum cuts in a small sparse graph, by shortest augmenting paths (Edmonds and Karp).
#pragma once

#include "native/tables.hpp"

namespace minviol {

enum Side : u32 { FAR, NEAR, AVOIDED };  // of a cut: with the sink, with the source, or out of the graph

class FlowNetwork {
 public:
  FlowNetwork(u32 nodes, Watch& watch) : leaving_(nodes), via_(nodes), watch_(watch) {}

  // Returns its number. The arc with the next number is its reverse.
  u32 add_arc(u32 tail, u32 head, double capacity, double back_capacity) {
    u32 arc = u32(head_.size());
    leaving_[tail].push_back(arc);
    leaving_[head].push_back(arc + 1);
    head_.insert(head_.end(), {head, tail});
    capacity_.insert(capacity_.end(), {capacity, back_capacity});
    return arc;
  }
  void set_capacity(u32 arc, double capacity) { capacity_[arc] = capacity; }

  // The greatest flow that keeps out of `avoided`, or `enough` if there is that much.
  double flow(u32 source, u32 sink, const std::vector<u32>& avoided, double enough) {
    room_ = capacity_;
    double total = 0;
    while (total < enough) {
      // From the sink, which is the quicker way where the source has many arcs.
      if (sides_from(sink, avoided, true, source)[source] != FAR) return total;
      double more = HUGE_VAL;
      for (u32 node = source; node != sink; node = head_[via_[node]])
        more = std::min(more, room_[via_[node]]);
      for (u32 node = source; node != sink; node = head_[via_[node]]) {
        room_[via_[node]] -= more;
        room_[via_[node] ^ 1] += more;
      }
      total += more;
    }
    return enough;
  }

  // After a greatest flow, a minimum cut: the one closest to the source, or `backwards` to the sink.
  // With a `goal`, it only looks for a path to that.
  const std::vector<u32>& sides_from(u32 end, const std::vector<u32>& avoided, bool backwards,
                                     u32 goal = NONE) {
    const u32 own = backwards ? FAR : NEAR;
    const u32 other = backwards ? NEAR : FAR;
    sides_.assign(leaving_.size(), other);
    for (u32 node : avoided) sides_[node] = AVOIDED;
    sides_[end] = own;
    queue_ = {end};
    for (size_t at = 0; at < queue_.size() && (goal == NONE || sides_[goal] != own); ++at)
      for (u32 arc : leaving_[queue_[at]]) {
        if (sides_[head_[arc]] != other || room_[arc ^ u32(backwards)] <= EMPTY) continue;
        sides_[head_[arc]] = own;
        via_[head_[arc]] = arc ^ u32(backwards);
        queue_.push_back(head_[arc]);
      }
    watch_.spend(leaving_.size() / 8 + 3 * queue_.size());
    return sides_;
  }

 private:
  static constexpr double EMPTY = 1e-9;
  std::vector<std::vector<u32>> leaving_;
  std::vector<u32> head_, via_, sides_, queue_;
  std::vector<double> capacity_, room_;
  Watch& watch_;
};

}  // namespace minviol
