// Takes the bulk of a product apart by sweeps over the edges: trimming, and forward-backward search
// (Fleischer, Hendrickson and Pinar, IPDPS 2000; McLendon and others, JPDC 2005).
//
// Where edges lead far, a depth-first search waits for memory at every step. But there distances are short,
// so a few sweeps find the large components. They need only a byte for each node, a bit for each state.
#pragma once

#include "turns.hpp"

namespace minviol {

class Sweeps {
 public:
  // A sample tells whether many edges lead far.
  static bool suit(const Graph& graph, const TurnTable& turns) {
    if (turns.width() > MOST_STATES || graph.edges() < FEW_ARCS) return false;
    if (graph.letters.size() << turns.width() > graph.edges()) return false;  // the size of the tables
    u32 far = 0;
    for (u32 sample = 0; sample < SAMPLES; ++sample) {
      u32 edge = u32(scramble(sample) >> 32) % graph.edges();
      u32 source = graph.source(edge);
      u32 target = graph.target[edge];
      if (std::max(source, target) - std::min(source, target) > graph.nodes() / 8) ++far;
    }
    return far > SAMPLES / 4;
  }

  Sweeps(const Graph& graph, const TurnTable& turns, const Row& allowed, Watch& watch)
      : turns_(turns),
        watch_(watch),
        images_(graph.letters.size() << turns.width()),
        alive_(graph.nodes(), States((1u << turns.width()) - 1)),
        recurrent_(allowed.size(), 0) {
    tabulate();
    list_arcs(graph, allowed);
  }

  // Goes on for as long as it pays.
  void run() {
    trim();
    for (u32 misses = 0; misses < MOST_MISSES && arcs_.size() >= FEW_ARCS;) {
      size_t before = arcs_.size();
      if (!remove_a_component()) return;
      trim();
      if (!has_shrunk(before)) ++misses;
    }
  }

  // The edges of the accepting components that have been removed.
  const Row& recurrent() const { return recurrent_; }

  // Every other component lies on these edges.
  Row unsettled() const {
    Row edges(recurrent_.size(), 0);
    for (const Arc& arc : arcs_) flip_bit(edges.data(), arc.edge);
    return edges;
  }

 private:
  using States = std::uint8_t;  // a set of the automaton's
  static constexpr u32 MOST_STATES = 8;
  static constexpr u32 SAMPLES = 64;
  static constexpr u32 FEW_ARCS = 1000;         // so few stay in the cache anyway
  static constexpr u32 MOST_MISSES = 2;         // components that turn out to be small
  static constexpr u32 MOST_SWEEPS = 64;        // for one component
  static constexpr u32 MOST_STEADY_SWEEPS = 6;  // that reach about as much as the one before
  static constexpr int LOOKAHEAD = 48;          // arcs, whose targets are fetched from memory meanwhile
  static constexpr u32 ARCS_PER_WORK = 8;

  struct Arc {
    u32 source, target, edge;
    u32 row;  // of its letter in `images_`
  };
  struct Image {  // of a set of states, under a letter
    States after = 0, before = 0;
  };
  struct Reach {  // the states at a node that something leads to, and those that lead to something
    States forward = 0, backward = 0;
  };

  // Calls visit(index, q, turn) for each letter and set of states, and every turn on that letter.
  template <class Visit>
  void for_each_entry(Visit visit) {
    watch_.spend(images_.size());
    for (u32 index = 0; index < images_.size(); ++index)
      for (u32 q = 0; q < turns_.width(); ++q)
        for (Turn turn : turns_.from(q, index >> turns_.width())) visit(index, q, turn);
  }

  void tabulate() {
    for_each_entry([&](u32 index, u32 q, Turn turn) {
      if (index >> q & 1) images_[index].after |= States(1 << turn.target);
      if (index >> turn.target & 1) images_[index].before |= States(1 << q);
    });
  }

  void list_arcs(const Graph& graph, const Row& allowed) {
    size_t count = 0;
    for (u64 word : allowed) count += size_t(__builtin_popcountll(word));
    watch_.announce(count * sizeof(Arc));
    watch_.spend((graph.nodes() + count) / ARCS_PER_WORK);
    arcs_.reserve(count);
    u32 node = 0;
    for (u32 word = 0; word < allowed.size(); ++word)
      for (u64 bits = allowed[word]; bits; bits &= bits - 1) {
        u32 edge = 64 * word + u32(__builtin_ctzll(bits));
        while (graph.offsets[node + 1] <= edge) ++node;
        arcs_.push_back({node, graph.target[edge], edge, graph.letter[edge] << turns_.width()});
      }
  }

  bool has_shrunk(size_t before) const { return arcs_.size() < before - before / 16; }

  // Drops the states with no way in or no way out, and the arcs that no move is left on.
  void trim() {
    for (u32 round = 0; arcs_.size() >= FEW_ARCS; ++round) {
      size_t before = arcs_.size();
      watch_.spend((before + alive_.size() / 8) / ARCS_PER_WORK);
      reach_.assign(alive_.size(), {});
      keep_arcs_with_a_move();
      keep_where_both_reach(alive_);
      if (round > 0 && !has_shrunk(before)) return;  // arcs go one round after their states
    }
  }

  // Notes the ends of those moves in `reach_`.
  void keep_arcs_with_a_move() {
    const Image* images = images_.data();
    const States* alive = alive_.data();
    Reach* reach = reach_.data();
    Arc* kept = arcs_.data();
    for (const Arc *next = kept, *last = kept + arcs_.size(); next != last; ++next) {
      if (last - next > LOOKAHEAD) {
        __builtin_prefetch(&alive[next[LOOKAHEAD].target]);
        __builtin_prefetch(&reach[next[LOOKAHEAD].target]);
      }
      Arc arc = *next;
      States onward = images[arc.row + alive[arc.source]].after & alive[arc.target];
      reach[arc.target].forward |= onward;
      reach[arc.source].backward |= images[arc.row + onward].before;
      *kept = arc;
      kept += onward != 0;  // a branch would be guessed wrongly half of the time
    }
    arcs_.resize(size_t(kept - arcs_.data()));
  }

  void keep_where_both_reach(std::vector<States>& states) const {
    States* at = states.data();
    for (Reach reach : reach_) *at++ &= reach.forward & reach.backward;
  }

  // That of some state. False if that would take too many sweeps.
  bool remove_a_component() {
    auto pivot = std::find_if(alive_.begin(), alive_.end(), [](States states) { return states != 0; });
    if (pivot == alive_.end()) return false;
    u32 q = u32(__builtin_ctz(*pivot));
    reach_.assign(alive_.size(), {});
    reach_[size_t(pivot - alive_.begin())] = {States(1 << q), States(1 << q)};
    if (!spread_fully()) return false;
    std::vector<States> component = alive_;
    keep_where_both_reach(component);
    if (has_marks(component, turns_.needs(q))) note_recurrent(component);
    for (size_t node = 0; node < alive_.size(); ++node) alive_[node] &= States(~component[node]);
    return true;
  }

  // Where distances are short, the front swells and then ebbs quickly. It gives up on a steady one.
  bool spread_fully() {
    u64 before = 0;
    for (u32 sweep = 0, steady = 0; sweep < MOST_SWEEPS && steady < MOST_STEADY_SWEEPS; ++sweep) {
      u64 front = sweep % 2 ? spread(arcs_.rbegin(), arcs_.rend()) : spread(arcs_.begin(), arcs_.end());
      if (!front) return true;
      if (3 * std::max(front, before) < 4 * std::min(front, before)) ++steady;
      before = front;
    }
    return false;
  }

  // Counts the arcs that reach something new. It may pass dropped states, but no cycle through the pivot
  // does.
  template <class Iterator>
  u32 spread(Iterator first, Iterator last) {
    watch_.spend(arcs_.size() / ARCS_PER_WORK);
    const Image* images = images_.data();
    Reach* reach = reach_.data();
    u32 news = 0;
    for (; first != last; ++first) {
      if (last - first > LOOKAHEAD) __builtin_prefetch(&reach[first[LOOKAHEAD].target]);
      Arc arc = *first;
      States after = images[arc.row + reach[arc.source].forward].after;
      States before = images[arc.row + reach[arc.target].backward].before;
      news += ((after & ~reach[arc.target].forward) | (before & ~reach[arc.source].backward)) != 0;
      reach[arc.target].forward |= after;
      reach[arc.source].backward |= before;
    }
    return news;
  }

  bool has_marks(const std::vector<States>& component, u32 needs) {
    if (!needs) return true;
    watch_.spend(arcs_.size() / ARCS_PER_WORK);
    std::vector<States> targets(images_.size(), 0);  // that each letter and set of sources is seen with
    for (const Arc& arc : arcs_) targets[arc.row + component[arc.source]] |= component[arc.target];
    for_each_entry([&](u32 index, u32 q, Turn turn) {
      if (index >> q & 1 && targets[index] >> turn.target & 1) needs &= ~turn.marks;
    });
    return !needs;
  }

  void note_recurrent(const std::vector<States>& component) {
    watch_.spend(arcs_.size() / ARCS_PER_WORK);
    for (const Arc& arc : arcs_) {
      bool is_inside = images_[arc.row + component[arc.source]].after & component[arc.target];
      recurrent_[arc.edge / 64] |= u64(is_inside) << arc.edge % 64;
    }
  }

  const TurnTable& turns_;
  Watch& watch_;
  std::vector<Image> images_;  // by letter, and then by set of states
  std::vector<Arc> arcs_;
  std::vector<States> alive_;  // for each node, the states whose component is still to be found
  std::vector<Reach> reach_;
  Row recurrent_;
};

}  // namespace minviol
