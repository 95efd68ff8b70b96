// Optimal lasso search among the graph's own lassos: least in loss, then in travel.
//
// A lasso of the product has to wait until every automaton repeats its state, which can take several passes
// of the graph's cycle. This search has no such gap. Dijkstra first finds the cheapest prefix to each node
// for each state of a LassoReader. Then A* goes round the cycles, and lets any prefix join on the way.
//
// Each cycle is met once, from its *anchor*: a step that reads the cycle's rarest symbol.
#pragma once

#include <numeric>

#include "landmarks.hpp"
#include "lasso_reader.hpp"

namespace minviol {

class OwnLassos {
 public:
  OwnLassos(const Space& space, const Query& query, Metric metric, u32 precision, const Row& amount_to_beat,
            double travel_to_beat, Watch& watch)
      : graph_(space.graph),
        watch_(watch),
        reader_(space, query, precision, watch),
        amounts_(reader_.amounts),
        prefix_(amounts_, watch),
        metric_(metric),
        floor_(amounts_.of(query.floor)),
        room_(query.bound_room),
        best_{amounts_.of(amount_to_beat), travel_to_beat} {}

  // Leaves each improvement in `answer`, so a caller that is stopped keeps the last one.
  void run(Answer& answer) {
    answer_ = &answer;
    settle_prefixes();
    list_anchors();
    place_landmarks();
    for (; rarest_ > 0; --rarest_) {
      if (anchors_[by_frequency_[rarest_ - 1]].empty()) continue;
      estimate_cycles();
      retired_.assign(graph_.nodes(), false);
      watch_.spend(graph_.nodes() / 16);
      for (u32 anchor : anchors_[by_frequency_[rarest_ - 1]]) {
        search_cycles(anchor);
        retired_[anchor] = true;
      }
    }
    answer.complete = true;
  }

 private:
  using Spelling = LassoReader::Spelling;

  // A landmark pays for its shortest-path search only if it stands for a few nodes or more.
  static constexpr u32 NODES_PER_LANDMARK = 4;
  static constexpr u32 MOST_LANDMARKS = 64;

  Distance plus(Distance a, Distance b) { return {amounts_.add(a.amount, b.amount), a.travel + b.travel}; }
  Distance floored(Distance cost) const {
    return {amounts_.less(cost.amount, floor_) ? floor_ : cost.amount, cost.travel};
  }
  bool improves(Distance cost) const { return cost.travel != HUGE_VAL && cheaper(amounts_, cost, best_); }

  // Calls visit(edge, index of the spelling, symbol) for each way to leave a node.
  template <class Visit>
  void for_each_exit(u32 node, Visit visit) {
    watch_.spend(20);
    for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
      const std::vector<Spelling>& spellings = reader_.spellings[graph_.letter[edge]];
      watch_.spend(1 + 4 * spellings.size());
      for (u32 index = 0; index < spellings.size(); ++index) visit(edge, index, spellings[index].symbol);
    }
  }

  // A prefix is dropped once it is no improvement even with a free cycle: lost goals stay lost.
  void settle_prefixes() {
    auto reach = [&](u32 state, u32 node, Distance cost, u32 parent, u32 edge, u32 index) {
      Distance rank = floored(plus(cost, {reader_.lost(state), 0}));
      if (improves(rank)) prefix_.reach(state, node, cost, parent, edge, index, [&] { return rank; });
    };
    for (u32 node : graph_.initial) reach(reader_.empty_prefix, node, {0, 0}, NONE, NONE, NONE);
    last_entry_.assign(graph_.nodes(), NONE);
    while (true) {
      u32 slot = prefix_.pop().first;
      if (slot == NONE) return;
      u32 state = prefix_.table.tag(slot);
      u32 node = prefix_.table.node(slot);
      Distance cost = prefix_.table[slot].distance();
      entries_.push_back({slot, last_entry_[node]});
      last_entry_[node] = u32(entries_.size() - 1);
      double& least = least_entry_.try_emplace(state, cost.travel).first->second;
      least = std::min(least, cost.travel);
      for_each_exit(node, [&](u32 edge, u32 index, u32 symbol) {
        auto [next, penalty] = reader_.read(state, symbol);
        reach(next, graph_.target[edge], plus(cost, {penalty, metric_.of(graph_, edge)}), slot, edge, index);
      });
    }
  }

  // Lists the nodes where each symbol can be read, and orders the symbols from the commonest.
  void list_anchors() {
    u32 symbols = reader_.symbols();
    anchors_.resize(symbols);
    for (u32 node = 0; node < graph_.nodes(); ++node)
      for_each_exit(node, [&](u32, u32, u32 symbol) {
        if (anchors_[symbol].empty() || anchors_[symbol].back() != node) anchors_[symbol].push_back(node);
      });
    rarest_ = symbols;
    by_frequency_.resize(symbols);
    std::iota(by_frequency_.begin(), by_frequency_.end(), 0);
    std::stable_sort(by_frequency_.begin(), by_frequency_.end(),
                     [&](u32 a, u32 b) { return anchors_[a].size() > anchors_[b].size(); });
    place_.resize(symbols);
    for (u32 place = 0; place < symbols; ++place) place_[by_frequency_[place]] = place;
  }

  void place_landmarks() {
    u32 symbols = reader_.symbols();
    if (!room_ || !symbols || symbols > MOST_LANDMARKS || graph_.nodes() < NODES_PER_LANDMARK * symbols)
      return;
    std::vector<std::vector<u32>> of_letter(graph_.letters.size());
    for (size_t letter = 0; letter < of_letter.size(); ++letter)
      for (const Spelling& spelling : reader_.spellings[letter])
        of_letter[letter].push_back(place_[spelling.symbol]);
    landmarks_.emplace(graph_, symbols, of_letter, metric_, watch_);
  }

  // The landmark bound for the cycles whose rarest symbol is the current one, in units of cycle travel.
  void estimate_cycles() {
    bound_.reset();
    if (!landmarks_) return;
    LandmarkBound& bound = bound_.emplace(reader_.symbols());
    std::vector<u32> states;
    local_.clear();
    auto number = [&](u32 state) {
      if (state >= local_.size()) local_.resize(state + 1, NONE);
      if (local_[state] == NONE) {
        local_[state] = u32(states.size());
        states.push_back(state);
      }
      return local_[state];
    };
    auto is_affordable = [&](u32 loss) { return !amounts_.less(best_.amount, loss); };
    number(reader_.read(reader_.empty_cycle, by_frequency_[rarest_ - 1]).state);
    for (u32 from = 0; from < states.size(); ++from) {
      if (bound.size() > room_) {
        bound_.reset();
        landmarks_.reset();
        return;
      }
      u32 state = states[from];
      // A move to itself makes the state known, even if it leads nowhere.
      bound.add_move(from, Landmarks::FREE, from);
      if (!is_affordable(reader_.lost(state))) continue;
      watch_.spend(4 * rarest_);
      for (u32 place = 0; place < rarest_; ++place)
        bound.add_move(from, place, number(reader_.read(state, by_frequency_[place]).state));
      if (!reader_.has_joined(state)) {
        for (auto [prefix, travel] : least_entry_)
          bound.add_move(from, Landmarks::FREE, number(reader_.join(state, prefix)),
                         travel / metric_.cycle_weight);
      } else if (is_affordable(reader_.closing_loss(state))) {
        bound.add_goal(from, rarest_ - 1);
      }
    }
    bound.solve(*landmarks_, watch_);
  }

  // A* round the cycles through one anchor.
  // Joining is a move without an edge, which pays for the prefix and notes its slot.
  void search_cycles(u32 anchor) {
    Frontier lap(amounts_, watch_);
    auto reach = [&](u32 state, u32 node, Distance cost, u32 parent, u32 edge, u32 detail) {
      lap.reach(state, node, cost, parent, edge, detail, [&] {
        watch_.spend(bound_ ? 10 + reader_.symbols() / 2 : 10);
        double ahead = bound_ ? metric_.cycle_weight * (*bound_)(local_[state], node) : 0;
        Distance rank = floored(plus(cost, {reader_.lost(state), ahead}));
        return improves(rank) ? rank : UNREACHED;
      });
    };
    auto leave = [&](u32 state, u32 node, Distance cost, u32 slot) {
      for_each_exit(node, [&](u32 edge, u32 index, u32 symbol) {
        bool is_rarest = place_[symbol] + 1 == rarest_;
        // Cycles with a rarer symbol, or through a retired anchor, have all been searched.
        if (place_[symbol] >= rarest_) return;
        if (is_rarest && retired_[node]) return;
        if (!is_rarest && slot == NONE) return;  // a cycle starts with its rarest symbol
        auto [next, penalty] = reader_.read(state, symbol);
        Distance move_cost{penalty, metric_.cycle_weight * metric_.of(graph_, edge)};
        reach(next, graph_.target[edge], plus(cost, move_cost), slot, edge, index);
      });
    };
    leave(reader_.empty_cycle, anchor, {0, 0}, NONE);
    while (true) {
      auto [slot, rank] = lap.pop();
      if (slot == NONE || !improves(rank)) return;
      u32 state = lap.table.tag(slot);
      u32 node = lap.table.node(slot);
      Distance cost = lap.table[slot].distance();
      if (!reader_.has_joined(state)) {
        for (u32 i = last_entry_[node]; i != NONE; i = entries_[i].earlier) {
          u32 entry = entries_[i].slot;
          watch_.spend(8);
          reach(reader_.join(state, prefix_.table.tag(entry)), node,
                plus(cost, prefix_.table[entry].distance()), slot, NONE, entry);
        }
      } else if (node == anchor) {
        propose(lap, slot, floored(plus(cost, {reader_.closing_loss(state), 0})));
      }
      leave(state, node, cost, slot);
    }
  }

  void propose(Frontier& lap, u32 last, Distance cost) {
    if (!improves(cost)) return;
    std::vector<u32> trail = lap.trail(last);
    auto join =
        std::find_if(trail.begin(), trail.end(), [&](u32 slot) { return lap.table[slot].edge == NONE; });
    Lasso lasso;
    auto append = [&](const Frontier::Visit& visit) {
      if (visit.edge == NONE) return;
      lasso.edges.push_back(visit.edge);
      lasso.values.push_back(reader_.spellings[graph_.letter[visit.edge]][visit.move].values);
    };
    for (u32 slot : prefix_.trail(lap.table[*join].move)) append(prefix_.table[slot]);
    lasso.loop = u32(lasso.edges.size());
    std::rotate(trail.begin(), join, trail.end());
    for (u32 slot : trail) append(lap.table[slot]);
    answer_->lasso = std::move(lasso);
    answer_->loss = amounts_.words(cost.amount);
    // Steps only guide the search to a short lasso: nothing is claimed about them.
    best_ = {cost.amount, metric_.count_steps ? 0 : cost.travel};
  }

  struct Entry {
    u32 slot, earlier;  // a linked list for each node
  };

  const Graph& graph_;
  Watch& watch_;
  LassoReader reader_;
  Amounts& amounts_;
  Frontier prefix_;
  Metric metric_;
  u32 floor_;
  size_t room_;
  Distance best_;
  Answer* answer_ = nullptr;

  // The prefixes that end at each node, and the least travel of those in each state.
  Buffer<Entry> entries_;
  std::vector<u32> last_entry_;
  std::map<u32, double> least_entry_;

  // Symbols from the commonest. Only the first `rarest_` are still read, and the last of them only at
  // nodes that are not yet retired as anchors.
  std::vector<u32> by_frequency_;
  std::vector<u32> place_;  // of each symbol in that order
  u32 rarest_ = 0;
  std::vector<std::vector<u32>> anchors_;
  std::vector<char> retired_;

  std::optional<Landmarks> landmarks_;
  std::optional<LandmarkBound> bound_;
  std::vector<u32> local_;  // the number of each of the reader's states in the bound
};

}  // namespace minviol
