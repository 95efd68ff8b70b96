// Decision diagrams with numbers at their leaves: what a letter does to a monitor, or which choice an input
// leaves the robot. A proposition is known by its *level*, and the inputs have the lowest.
#pragma once

#include "native/tables.hpp"

namespace minviol {

using Literals = std::vector<std::pair<u32, bool>>;  // by level

class Diagrams {
 public:
  static constexpr u32 LEAF = NONE;  // as a level, so that leaves come last
  static constexpr u32 DEAD = 0;     // no letter gets here
  static constexpr u32 IDLE = 1;     // a leaf that says nothing

  struct Node {
    u32 level, low, high;  // a leaf has its two numbers in place of the branches
  };

  explicit Diagrams(Watch& watch) : watch_(watch), nodes_(2, watch), unions_(watch), restrictions_(watch) {
    leaf(NONE, NONE);
    leaf(NONE, 0);
  }

  Node operator[](u32 node) const {
    const u64* row = nodes_[node];
    return {u32(row[0]), u32(row[1] >> 32), u32(row[1])};
  }

  u32 level(u32 node) const { return u32(nodes_[node][0]); }
  u32 leaf(u32 first, u32 second) { return intern(LEAF, first, second); }
  u32 branch(u32 level, u32 low, u32 high) { return low == high ? low : intern(level, low, high); }

  // For a level that is not below the node's own.
  u32 cofactor(u32 node, u32 level, bool value) const {
    Node own = (*this)[node];
    if (own.level != level) return node;
    return value ? own.high : own.low;
  }

  u32 with_literal(u32 level, bool value, u32 below) {
    return value ? branch(level, DEAD, below) : branch(level, below, DEAD);
  }

  u32 cube(const Literals& literals, u32 end = IDLE) {
    for (size_t at = literals.size(); at--;) end = with_literal(literals[at].first, literals[at].second, end);
    return end;
  }

  Literals literals_of(u32 cube) const {
    Literals literals;
    for (Node node = (*this)[cube]; node.level != LEAF;) {
      literals.emplace_back(node.level, node.low == DEAD);
      node = (*this)[node.low == DEAD ? node.high : node.low];
    }
    return literals;
  }

  // Where neither is dead, they must agree.
  u32 either(u32 a, u32 b) {
    if (a == DEAD || a == b) return b;
    u32 top = std::min(level(a), level(b));
    if (b == DEAD || top == LEAF) return a;
    return unions_.remember(pair_key(a, b), [&] {
      watch_.spend(10);
      u32 low = either(cofactor(a, top, false), cofactor(b, top, false));
      return branch(top, low, either(cofactor(a, top, true), cofactor(b, top, true)));
    });
  }

  // With the propositions of a cube at their values.
  u32 restricted(u32 node, u32 cube) {
    Node own = (*this)[node];
    if (own.level == LEAF) return node;
    while (level(cube) < own.level) cube = rest_of(cube);
    if (level(cube) == LEAF) return node;
    return restrictions_.remember(pair_key(node, cube), [&] {
      watch_.spend(10);
      if (level(cube) == own.level) return restricted((*this)[cube].low == DEAD ? own.high : own.low, cube);
      u32 low = restricted(own.low, cube);
      return branch(own.level, low, restricted(own.high, cube));
    });
  }

 private:
  u32 rest_of(u32 cube) const {
    Node node = (*this)[cube];
    return node.low == DEAD ? node.high : node.low;
  }

  u32 intern(u32 level, u32 low, u32 high) {
    key_[0] = level;
    key_[1] = pair_key(low, high);
    return nodes_.intern(key_);
  }

  Watch& watch_;
  Pool nodes_;
  Row key_{0, 0};
  IntMap<u32> unions_, restrictions_;
};

}  // namespace minviol
