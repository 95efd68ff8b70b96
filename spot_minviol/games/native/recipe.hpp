// A winning strategy as the solver finds it: a tree that mirrors its recursion.
//
// Where the player wins by the marks that may recur, it *takes turns*: it heads for a mark of one part, and
// then of the next. Elsewhere each node belongs to one part. The *memory* is a path of parts from the root.
#pragma once

#include <memory>

#include "native/tables.hpp"

namespace minviol {

// A number for each of some nodes. It is written in any order, and then only read.
class NodeMap {
 public:
  void add(u32 node, u32 value) { items_.push_back(pair_key(node, value)); }

  u32 find(u32 node) {
    if (!is_sorted_) std::sort(items_.begin(), items_.end());
    is_sorted_ = true;
    auto found = std::lower_bound(items_.begin(), items_.end(), pair_key(node, 0));
    return found != items_.end() && *found >> 32 == node ? u32(*found) : NONE;
  }

 private:
  std::vector<u64> items_;
  bool is_sorted_ = false;
};

inline bool meets(const u64* marks, const Row& others) {
  for (size_t word = 0; word < others.size(); ++word)
    if (marks[word] & others[word]) return true;
  return false;
}

struct Recipe {
  using Memory = std::vector<u32>;

  struct Part {
    NodeMap moves;  // which of its edges to take at a node. The other nodes are left to `inner`
    std::unique_ptr<Recipe> inner;
    Row goal;  // the marks that end its turn
  };

  bool takes_turns = false;
  std::vector<Part> parts;
  NodeMap part_of;

  // At a node of the player's that it wins.
  u32 move(u32 node, Memory& memory, size_t depth = 0) {
    bool is_known = depth < memory.size();
    u32 part = takes_turns ? (is_known ? memory[depth] : 0) : part_of.find(node);
    if (!is_known || memory[depth] != part) {
      memory.resize(depth);
      memory.push_back(part);
    }
    u32 edge = parts.at(part).moves.find(node);
    if (edge == NONE) return parts[part].inner->move(node, memory, depth + 1);
    memory.resize(depth + 1);
    return edge;
  }

  // After each move. What `move` would work out again is forgotten, so that the machine has fewer states.
  void observe(const u64* marks, Memory& memory, size_t depth = 0) const {
    u32& part = memory[depth];
    size_t done = 0;
    for (; takes_turns && done < parts.size() && meets(marks, parts[part].goal); ++done)
      part = u32((part + 1) % parts.size());
    if (done == parts.size()) part = 0;
    if (done) memory.resize(depth + 1);
    if (depth + 1 < memory.size()) parts[memory[depth]].inner->observe(marks, memory, depth + 1);
    if (depth + 1 == memory.size() && (!takes_turns || memory[depth] == 0)) memory.pop_back();
  }
};

}  // namespace minviol
