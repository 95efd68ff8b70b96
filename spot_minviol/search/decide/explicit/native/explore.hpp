// The lasso that forgoes the least in prices: an emptiness check with branch and bound.
//
// One depth-first search finds the product's strongly connected components (Couvreur, FM 1999).
// A cycle can cover its whole component, so a component's marks decide its worth. A state that has already
// lost as much as the best component is cut off, since a lost goal never comes back.
#pragma once

#include "impasse.hpp"

namespace minviol {

class Explorer {
 public:
  Explorer(const Space& space, const Query& query, Watch& watch)
      : space_(space),
        graph_(space.graph),
        query_(query),
        watch_(watch),
        joint_(space, query, watch),
        table_(0, watch),
        rotor_(graph_.nodes(), NONE) {
    watch.spend(graph_.nodes() / 16);
    starts_ = graph_.initial;
    if (query.resume.empty()) return;
    starts_.resize(graph_.nodes());
    for (u32 node = 0; node < graph_.nodes(); ++node) starts_[node] = node;
  }

  Answer run() {
    Answer answer;
    try {
      if (joint_.worthwhile(joint_.start))
        for (size_t i = 0; i < starts_.size() && !perfect(); ++i) search(starts_[i]);
      answer.complete = true;
    } catch (const OutOfWork&) {
      // The answer stays incomplete, and the best component so far still gives a lasso.
    }
    watch_.lift_limit();
    answer.states = visited_;
    if (best_.slot != NONE) {
      while (!roots_.empty()) close_component();
      answer.loss = joint_.amounts.words(joint_.cap);
      answer.met = joint_.goals_met(table_.tag(best_.slot), best_.marks, query_.goals.size());
      answer.lasso = extract();
    } else if (stuck_.slot != NONE && query_.patience) {
      answer.impasse = impasse_at(space_, joint_, table_.tag(stuck_.slot), stuck_.marks);
    }
    return answer;
  }

 private:
  // The table holds 0 for a new state, its height on `live_` from 1, or CLOSED and its component.
  static constexpr u32 CLOSED = 1u << 31;

  // A state on the depth-first stack, and how far its successors have been tried.
  struct Frame {
    u32 slot;
    u32 edge;
    u32 edges_left;
    u32 moves_done;  // on `edge`
  };
  // The first state of a component that is still open.
  struct Root {
    u32 height;
    u32 entry_marks;  // of the move that led to it
    u32 marks;        // within the component; NONE until there is a cycle
  };
  struct Cycle {
    u32 slot = NONE;
    u32 marks = 0;
  };

  // The cap is the loss of the best component, and nothing loses less than the floor.
  bool perfect() const { return best_.slot != NONE && !joint_.amounts.less(joint_.floor, joint_.cap); }

  void search(u32 start) {
    u32 slot = table_.slot(joint_.start, start);
    if (!table_[slot]) enter(slot, start, 0);
    while (!stack_.empty() && !perfect()) {
      if (advance()) continue;
      u32 done = stack_.back().slot;
      stack_.pop_back();
      if (roots_.back().height != table_[done]) continue;
      if (stuck_.slot == NONE && roots_.back().marks != NONE) stuck_ = {done, roots_.back().marks};
      close_component();
      if (stuck_.slot != NONE && query_.patience && watch_.work() > *query_.patience) throw OutOfWork();
    }
  }

  void enter(u32 slot, u32 node, u32 marks) {
    u32 first = graph_.offsets[node];
    u32 degree = graph_.offsets[node + 1] - first;
    watch_.spend(2 + degree);
    ++visited_;
    live_.push_back(slot);
    table_[slot] = u32(live_.size());
    roots_.push_back({table_[slot], marks, NONE});
    // Each visit starts where the last one left the node, so a hub tries all its spokes in turn.
    // The first visits start at scattered edges, or they would all follow the same long line.
    if (rotor_[node] == NONE) rotor_[node] = degree ? u32(scramble(node) >> 32) % degree : 0;
    stack_.push_back({slot, first + rotor_[node], degree, 0});
  }

  // Follows the top state's edges until one leads to a new state, or none is left.
  bool advance() {
    Frame frame = stack_.back();
    u32 joint = table_.tag(frame.slot);
    u32 node = table_.node(frame.slot);
    u32 first = graph_.offsets[node];
    u32 last = graph_.offsets[node + 1];
    if (!joint_.worthwhile(joint)) return false;
    while (frame.edges_left) {
      JointMoves moves = joint_.moves(joint, frame.edge);
      u32 target = graph_.target[frame.edge];
      u32 index = moves.first + frame.moves_done;
      ++frame.moves_done;
      if (index + 1 >= moves.last) {  // on to the next edge, in a circle
        frame.edge = frame.edge + 1 == last ? first : frame.edge + 1;
        --frame.edges_left;
        frame.moves_done = 0;
      }
      if (index >= moves.last) continue;
      if (frame.moves_done) watch_.spend(1);
      JointMove move = joint_.move(index);
      if (move.joint != joint && !joint_.worthwhile(move.joint)) continue;
      u32 slot = table_.slot(move.joint, target);
      u32 height = table_[slot];
      if (!height) {
        rotor_[node] = frame.edge - first;
        stack_.back() = frame;
        enter(slot, target, move.marks);
        return true;
      }
      if (height >= CLOSED) continue;
      bool improved = merge(height, move.marks, slot);
      if (improved && perfect()) return true;
    }
    return false;
  }

  // Fuses the components on the cycle just closed. True if that makes the best one so far.
  bool merge(u32 height, u32 marks, u32 slot) {
    while (roots_.back().height > height) {
      marks = joint_.marks.unite(marks, roots_.back().entry_marks);
      if (roots_.back().marks != NONE) marks = joint_.marks.unite(marks, roots_.back().marks);
      roots_.pop_back();
    }
    u32 before = roots_.back().marks;
    if (before != NONE) marks = joint_.marks.unite(marks, before);
    if (marks == before) return false;
    roots_.back().marks = marks;
    u32 joint = table_.tag(slot);
    if (!joint_.amounts.less(joint_.least_loss(joint), joint_.cap)) return false;
    u32 loss = joint_.loss(joint, marks);
    if (!joint_.amounts.less(loss, joint_.cap)) return false;
    joint_.cap = loss;
    best_ = {slot, marks};
    return true;
  }

  void close_component() {
    while (live_.size() >= roots_.back().height) {
      table_[live_.back()] = CLOSED | components_;
      live_.pop_back();
    }
    ++components_;
    roots_.pop_back();
  }

  // A shortest way into the best component, then from each missing mark to the nearest, and back.
  Lasso extract() {
    u32 component = table_[best_.slot];
    u32 loss = joint_.cap;
    // The cap is exclusive: raise it, so that the best component's own states are worthwhile again.
    joint_.cap = joint_.amounts.add(loss, joint_.amounts.of({1}));
    parents_.assign(table_.size(), NONE);
    std::vector<ProductTransition> path;
    std::vector<u32> sources;
    u32 entry = NONE;
    for (u32 node : starts_) {
      u32 slot = table_.find(joint_.start, node);
      if (slot == NONE || !table_[slot]) continue;
      sources.push_back(slot);
      if (entry == NONE && table_[slot] == component) entry = slot;
    }
    if (entry == NONE) entry = walk(sources, component, path, [](u32, u32) { return true; });
    size_t loop = path.size();
    size_t counted = loop;  // the marks of the transitions before this one are in `seen`
    u32 at = entry;
    u32 seen = 0;
    while (joint_.amounts.less(loss, joint_.loss(table_.tag(entry), seen))) {
      at = walk({at}, component, path,
                [&](u32, u32 marks) { return joint_.marks.unite(seen, marks) != seen; });
      for (; counted < path.size(); ++counted)
        seen = joint_.marks.unite(seen, joint_.move(path[counted].move).marks);
    }
    if (at != entry || path.size() == loop)
      walk({at}, component, path, [&](u32 slot, u32) { return slot == entry; });
    return joint_.spell(path, loop);
  }

  // Calls visit(transition, slot) for the known moves from a state, until it returns true.
  // With `venture` it makes new moves and states as well.
  template <class Visit>
  void any_successor(u32 from, bool venture, Visit visit) {
    u32 joint = table_.tag(from);
    u32 node = table_.node(from);
    watch_.spend(2 + graph_.offsets[node + 1] - graph_.offsets[node]);
    for (u32 edge = graph_.offsets[node]; edge < graph_.offsets[node + 1]; ++edge) {
      JointMoves moves = venture ? joint_.moves(joint, edge) : joint_.known_moves(joint, edge);
      for (u32 index = moves.first; index < moves.last; ++index) {
        u32 next = joint_.move(index).joint;
        u32 target = graph_.target[edge];
        u32 slot = venture && joint_.worthwhile(next) ? table_.slot(next, target) : table_.find(next, target);
        if (slot != NONE && visit(ProductTransition{joint, edge, index}, slot)) return;
      }
    }
  }

  // Appends a shortest path that ends with a move into the component for which arrived(slot, marks) holds.
  template <class Arrived>
  u32 walk(std::vector<u32> queue, u32 component, std::vector<ProductTransition>& path, Arrived arrived) {
    for (u32 slot : queue) parents_[slot] = slot;
    bool stay = table_[queue[0]] == component;
    // Until then, the breadth-first search may take shortcuts through states that were never visited.
    u64 venture_until = watch_.work() + query_.shortcut_work;
    size_t first = path.size();
    u32 from = NONE;
    u32 end = NONE;
    for (size_t head = 0; end == NONE; ++head) {
      from = queue.at(head);
      bool venture = watch_.work() < venture_until;
      any_successor(from, venture, [&](ProductTransition transition, u32 slot) {
        bool inside = table_[slot] == component;
        if (inside && arrived(slot, joint_.move(transition.move).marks)) {
          path.push_back(transition);
          end = slot;
          return true;
        }
        if (!inside && !venture && (stay || !table_[slot])) return false;
        parents_.resize(table_.size(), NONE);
        if (parents_[slot] == NONE) {
          parents_[slot] = from;
          queue.push_back(slot);
        }
        return false;
      });
    }
    // Only parents were stored, so each transition is found again on the way back.
    for (; parents_[from] != from; from = parents_[from])
      any_successor(parents_[from], false, [&](ProductTransition transition, u32 slot) {
        if (slot == from) path.push_back(transition);
        return slot == from;
      });
    std::reverse(path.begin() + std::ptrdiff_t(first), path.end());
    for (u32 slot : queue) parents_[slot] = NONE;
    return end;
  }

  const Space& space_;
  const Graph& graph_;
  const Query& query_;
  Watch& watch_;
  Joint joint_;
  StateTable<u32> table_;
  Buffer<Frame> stack_;
  Buffer<Root> roots_;
  Buffer<u32> live_;        // the states of the open components, in the order of their visits
  std::vector<u32> rotor_;  // for each node, the edge to try first
  std::vector<u32> starts_;
  std::vector<u32> parents_;  // scratch space for walk()
  Cycle best_;
  Cycle stuck_;  // in the first component with a cycle that was closed
  u64 visited_ = 0;
  u32 components_ = 0;
};

// The parts, among those given, that accept the word of a lasso.
inline std::vector<u32> accepting_parts(const Space& space, const Lasso& lasso, const std::vector<u32>& parts,
                                        Watch& watch) {
  Graph path;
  path.initial = {0};
  Pool distinct(lasso.values.at(0).size(), watch);
  for (u32 step = 0; step < lasso.values.size(); ++step) {
    u32 letter = distinct.intern(lasso.values[step]);
    if (letter == path.letters.size()) {
      path.letters.push_back({lasso.values[step], lasso.values[step]});
      for (u64& word : path.letters.back().no) word = ~word;
    }
    path.add_edge(step + 1 < lasso.values.size() ? step + 1 : lasso.loop, letter, step);
    path.end_node();
  }
  Space word(std::move(path), space.parts, watch, false);
  std::vector<u32> accepting;
  for (u32 part : parts) {
    Query query;
    query.goals.push_back({{part}, {}, {}, {}});
    if (Explorer(word, query, watch).run().lasso) accepting.push_back(part);
  }
  return accepting;
}

}  // namespace minviol
