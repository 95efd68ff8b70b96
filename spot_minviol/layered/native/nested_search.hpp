// The weighted nested depth-first search of Tůmová et al. (ACC 2013), on the fly. nested_dfs.py is the same
// search on a stored product, and says why sharing the visited states is sound.
//
// A state is (node, joint state, component). Component 0 is the accepting one. Each other waits, in the layer
// of one goal, for one acceptance set of one of its parts. The required goal has the last layer.
#pragma once

#include "product/native/joint.hpp"

namespace minviol {

class NestedSearch {
 public:
  // Only the query's last goal may be required. The prices of the others are their rewards.
  NestedSearch(const Space& space, const Query& query, Watch& watch)
      : graph_(space.graph),
        watch_(watch),
        joint_(space, query, watch),
        table_({}, watch),
        open_layers_(watch) {
    components_.push_back({});
    for (const auto& member : joint_.members) {
      if (layers_.empty() || components_.back().member->goal != member.goal) {
        bool is_hard = member.price == Amounts::NEVER;
        layers_.push_back({u32(components_.size()), is_hard ? 0 : member.price, is_hard});
        all_rewards_ = joint_.amounts.add(all_rewards_, layers_.back().reward);
      }
      u32 sets = 0;
      for (u32 needs : member.automaton->needs) sets |= needs;
      do {
        components_.push_back({&member, u32(layers_.size() - 1), sets & -sets});
        sets &= sets - 1;
      } while (sets);
    }
  }

  // The outer search. It leaves each heavier lasso in `answer`, with its reward as the answer's amount.
  void run(Answer& answer) {
    for (u32 node : graph_.initial) {
      if (!joint_.worthwhile(joint_.start)) break;
      enter(slot_of(joint_.start, 0, node));
      while (!stack_.empty()) {
        if (pending_.size() > stack_.back().first_pending) {
          u32 next = pending_.back();
          pending_.pop_back();
          enter(next);
          continue;
        }
        if (component_of(stack_.back().slot) == 0) search_from(stack_.back().slot, answer);
        if (heaviest_ == all_rewards_) return void(answer.complete = true);
        stack_.pop_back();
      }
    }
    answer.complete = true;
  }

 private:
  struct Component {
    const JointStates::Member* member = nullptr;
    u32 layer = NONE, set = 0;  // set: as a bit; 0 if the part only has to be in an accepting component
  };
  struct Layer {
    u32 first, reward;
    bool is_hard;
  };
  // The state before this one in an inner search, and in a search for the way back; NONE until visited.
  struct Visits {
    u32 inner = NONE, back = NONE;
    bool outer = false;
  };
  struct Frame {
    u32 slot;
    size_t first_pending;
  };
  struct Entry {
    u32 distance, from, slot;
  };

  u32 component_of(u32 slot) const { return table_.tag(slot) % u32(components_.size()); }
  u32 slot_of(u32 joint, u32 component, u32 node) {
    u64 tag = u64(joint) * components_.size() + component;
    if (tag >= NONE) throw std::bad_alloc();
    return table_.slot(u32(tag), node);
  }

  bool is_settled(const JointStates::Member& member, u32 joint) const {
    u32 q = joint_.state(member, joint);
    return q != Joint::LOST && member.automaton->settled[q];
  }

  // The layers that may follow one. No cycle changes whether a spec is settled, so the others are left out.
  const std::vector<u32>& layers_after(u32 joint, u32 layer) {
    return choices_[open_layers_.remember(pair_key(joint, layer + 1), [&] {
      std::vector<char> open(layers_.size(), true);
      for (size_t c = 1; c < components_.size(); ++c)
        open[components_[c].layer] &= is_settled(*components_[c].member, joint);
      std::vector<u32>& later = choices_.emplace_back();
      for (u32 next = layer + 1; next < layers_.size(); ++next)
        if (open[next] || layers_[next].is_hard) later.push_back(next);
      if (later.empty() || !layers_[later.back()].is_hard) later.push_back(NONE);
      return u32(choices_.size() - 1);
    })];
  }

  // Calls visit(step, slot, layer) for each successor. `layer` is the one entered, if any.
  template <class Visit>
  void for_each_successor(u32 slot, Visit visit) {
    u32 joint = table_.tag(slot) / u32(components_.size()), now = component_of(slot),
        node = table_.node(slot);
    const Component& component = components_[now];
    bool may_pass = !now || is_settled(*component.member, joint);
    u32 awaited =
        now && may_pass
            ? component.set & component.member->automaton->needs[joint_.state(*component.member, joint)]
            : 0;
    bool ends_layer = !now || now + 1 == components_.size() || components_[now + 1].layer != component.layer;
    const std::vector<u32>* later = may_pass && ends_layer ? &layers_after(joint, component.layer) : nullptr;
    watch_.spend(4 + (graph_.offsets[node + 1] - graph_.offsets[node]) * (later ? later->size() : 1));
    for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
      JointMoves moves = joint_.moves(joint, edge);
      for (u32 index = moves.first; index < moves.last; ++index) {
        JointMove move = joint_.move(index);
        auto go = [&](u32 next, u32 layer) {
          visit(ProductTransition{joint, edge, index}, slot_of(move.joint, next, graph_.target[edge]), layer);
        };
        if (!may_pass || (awaited && !(awaited & joint_.marks_of(*component.member, move.marks))))
          go(now, NONE);
        else if (!later)
          go(now + 1, NONE);
        else
          for (u32 layer : *later) go(layer == NONE ? 0 : layers_[layer].first, layer);
      }
    }
  }

  void enter(u32 slot) {
    if (std::exchange(table_[slot].outer, true)) return;
    stack_.push_back({slot, pending_.size()});
    for_each_successor(slot, [&](ProductTransition, u32 next, u32) {
      if (!table_[next].outer) pending_.push_back(next);
    });
  }

  // The inner search: the heaviest fragment from the seed that can be closed into a cycle.
  void search_from(u32 seed, Answer& answer) {
    std::vector<Entry> arrivals = propagate(seed);
    heaviest_first(arrivals);
    for (const Entry& arrival : arrivals) {
      if (heaviest_ != NONE && !joint_.amounts.less(heaviest_, arrival.distance)) return;
      if (!find_way_back(arrival.slot, seed)) continue;
      std::vector<u32> slots;
      for (const Frame& frame : stack_) slots.push_back(frame.slot);
      append_trail(slots, arrival.from, seed, &Visits::inner);
      slots.push_back(arrival.slot);
      append_trail(slots, seed, arrival.slot, &Visits::back);
      answer.lasso = spell(slots, stack_.size() - 1);
      answer.loss = joint_.amounts.words(heaviest_ = arrival.distance);
      return;
    }
  }

  // Layer by layer. A state is expanded once, so within a layer the greatest distance goes first.
  std::vector<Entry> propagate(u32 seed) {
    std::vector<Entry> arrivals;
    entries_.resize(layers_.size());
    auto flood = [&](u32 start, u32 distance) {
      queue_.assign(1, start);
      for (size_t head = 0; head < queue_.size(); ++head)
        for_each_successor(queue_[head], [&, from = queue_[head]](ProductTransition, u32 next, u32 layer) {
          if (table_[next].inner != NONE && component_of(next) != 0) return;
          if (layer != NONE)
            entries_[layer].push_back({joint_.amounts.add(distance, layers_[layer].reward), from, next});
          else if (component_of(next) != 0)
            table_[next].inner = from, queue_.push_back(next);
          else if (table_[next].back == NONE || next == seed)
            arrivals.push_back({distance, from, next});
        });
    };
    flood(seed, 0);
    for (std::vector<Entry>& entries : entries_) {
      heaviest_first(entries);
      for (const Entry& entry : entries)
        if (table_[entry.slot].inner == NONE)
          table_[entry.slot].inner = entry.from, flood(entry.slot, entry.distance);
      entries.clear();
    }
    return arrivals;
  }

  // Entries come in long runs of one distance, and often in order already.
  void heaviest_first(std::vector<Entry>& entries) {
    auto heavier = [&](const Entry& a, const Entry& b) {
      return joint_.amounts.less(b.distance, a.distance);
    };
    watch_.spend(entries.size());
    if (!std::is_sorted(entries.begin(), entries.end(), heavier))
      std::stable_sort(entries.begin(), entries.end(), heavier);
  }

  bool find_way_back(u32 start, u32 seed) {
    if (start == seed) return true;
    if (table_[start].back != NONE || table_[seed].back != NONE) return false;
    table_[start].back = start;
    queue_.assign(1, start);
    for (size_t head = 0; head < queue_.size() && table_[seed].back == NONE; ++head)
      for_each_successor(queue_[head], [&, from = queue_[head]](ProductTransition, u32 next, u32) {
        if (table_[next].back == NONE) table_[next].back = from, queue_.push_back(next);
      });
    return table_[seed].back != NONE;
  }

  // Appends the states after `first`, up to `last`.
  void append_trail(std::vector<u32>& slots, u32 last, u32 first, u32 Visits::* before) {
    size_t size = slots.size();
    for (u32 slot = last; slot != first; slot = table_[slot].*before) slots.push_back(slot);
    std::reverse(slots.begin() + std::ptrdiff_t(size), slots.end());
  }

  Lasso spell(const std::vector<u32>& slots, size_t loop) {
    std::vector<ProductTransition> steps(slots.size() - 1);
    for (size_t i = 0; i < steps.size(); ++i)
      for_each_successor(slots[i], [&](ProductTransition step, u32 next, u32) {
        if (next == slots[i + 1]) steps[i] = step;
      });
    return joint_.spell(steps, loop);
  }

  const Graph& graph_;
  Watch& watch_;
  Joint joint_;
  StateTable<Visits> table_;
  std::vector<Component> components_;
  std::vector<Layer> layers_;
  IntMap<u32> open_layers_;
  std::vector<std::vector<u32>> choices_;
  u32 all_rewards_ = 0, heaviest_ = NONE;

  Buffer<Frame> stack_;
  Buffer<u32> pending_;  // successors that the states on the stack have yet to try
  std::vector<u32> queue_;
  std::vector<std::vector<Entry>> entries_;  // into each layer
};

}  // namespace minviol
