// The open and closed lists of a best-first search (Dijkstra or A*) over (tag, node) states.
// A tag is what the search knows besides the node, such as a joint state.
#pragma once

#include <cmath>

#include "product/native/joint.hpp"

namespace minviol {

// Ordered by amount, then by travel.
struct Distance {
  u32 amount;
  double travel;
};

constexpr Distance UNREACHED{Amounts::NEVER, HUGE_VAL};

// The slack keeps rounding from passing for a gain. It is below the grain of every cost that
// model/precision.py takes for exact.
inline bool cheaper(const Amounts& amounts, Distance a, Distance b) {
  if (a.amount != b.amount) return amounts.less(a.amount, b.amount);
  return a.travel < std::max(b.travel * (1 - 1e-14), b.travel - 0.5);
}

class Frontier {
 public:
  struct Visit {
    double travel;
    u32 amount;
    u32 parent;      // the slot that it was reached from
    u32 edge, move;  // by which it was reached
    u32 ticket;      // of its place in the queue; 0 once it is served
    Distance distance() const { return {amount, travel}; }
  };
  StateTable<Visit> table;

  Frontier(const Amounts& amounts, Watch& watch)
      : table({UNREACHED.travel, UNREACHED.amount, NONE, NONE, NONE, NONE}, watch), amounts_(amounts) {}

  // Records a better way to a state, and queues it by rank().
  template <class Rank>
  void reach(u32 tag, u32 node, Distance cost, u32 parent, u32 edge, u32 move, Rank rank) {
    u32 slot = table.slot(tag, node);
    if (!cheaper(amounts_, cost, table[slot].distance())) return;
    ++tickets_;
    if (tickets_ == NONE) throw std::bad_alloc();
    table[slot] = {cost.travel, cost.amount, parent, edge, move, tickets_};
    Distance key = rank();
    if (key.amount == Amounts::NEVER) return;
    queue_.push_back({key.travel, key.amount, tickets_, slot});
    std::push_heap(queue_.begin(), queue_.end(), Later{amounts_});
  }

  // The next slot and its rank; NONE when the queue is empty.
  std::pair<u32, Distance> pop() {
    while (!queue_.empty()) {
      std::pop_heap(queue_.begin(), queue_.end(), Later{amounts_});
      Entry entry = queue_.back();
      queue_.pop_back();
      if (table[entry.slot].ticket != entry.ticket) continue;  // a better way was found since
      table[entry.slot].ticket = 0;
      return {entry.slot, {entry.amount, entry.travel}};
    }
    return {NONE, UNREACHED};
  }

  // The slots from a start to `slot`.
  std::vector<u32> trail(u32 slot) {
    std::vector<u32> slots;
    for (; slot != NONE; slot = table[slot].parent) slots.push_back(slot);
    std::reverse(slots.begin(), slots.end());
    return slots;
  }

  // The same as transitions, where tags are joint states.
  std::vector<ProductTransition> path_to(u32 slot) {
    std::vector<ProductTransition> path;
    for (u32 at : trail(slot))
      if (table[at].parent != NONE)
        path.push_back({table.tag(table[at].parent), table[at].edge, table[at].move});
    return path;
  }

 private:
  struct Entry {
    double travel;
    u32 amount, ticket, slot;
  };
  // Ties go first come, first served, so free edges do not make a path wander.
  struct Later {
    const Amounts& amounts;
    bool operator()(const Entry& a, const Entry& b) const {
      if (a.amount != b.amount) return amounts.less(b.amount, a.amount);
      return a.travel != b.travel ? a.travel > b.travel : a.ticket > b.ticket;
    }
  };

  const Amounts& amounts_;
  Buffer<Entry> queue_;
  u32 tickets_ = 0;
};

// Calls visit(edge, index, move) for each move from a product state that can still beat the cap.
template <class Visit>
void for_each_move(const Graph& graph, Joint& joint, u32 state, u32 node, Watch& watch, Visit visit) {
  watch.spend(8);
  for (u32 edge = graph.offsets[node]; edge < graph.offsets[node + 1]; ++edge) {
    JointMoves moves = joint.moves(state, edge);
    watch.spend(1 + moves.last - moves.first);
    for (u32 index = moves.first; index < moves.last; ++index) {
      JointMove move = joint.move(index);
      if (joint.worthwhile(move.joint)) visit(edge, index, move);
    }
  }
}

}  // namespace minviol
