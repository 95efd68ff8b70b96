// Expressions over whole numbers, in postfix. model/variables.py writes them, and has ruled out overflow.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "native/basics.hpp"

namespace minviol {

using Slots = std::vector<int64_t>;
using Program = std::vector<std::pair<u32, int64_t>>;

class Machine {
 public:
  Slots slots;  // the variables, and then the propositions

  int64_t run(const Program& program) {
    stack_.clear();
    for (auto [operation, argument] : program) {
      if (operation <= LOAD) {
        stack_.push_back(operation == LOAD ? slots[size_t(argument)] : argument);
      } else if (operation <= NEGATE) {
        stack_.back() = operation == NOT ? !stack_.back() : -stack_.back();
      } else {
        int64_t b = stack_.back();
        stack_.pop_back();
        stack_.back() = apply(operation, stack_.back(), b);
      }
    }
    return stack_.back();
  }

  // Of the `props` that a place has, those in `letter` hold. Each of the `defined` may read earlier ones.
  template <class Value>
  void load(const Value* values, size_t count, const std::vector<u32>& letter, u32 props,
            const std::vector<Program>& defined) {
    slots.assign(values, values + count);
    slots.resize(count + props, 0);
    for (u32 prop : letter) slots[count + prop] = 1;
    for (const Program& program : defined) slots.push_back(run(program));
  }

 private:
  enum : u32 { CONSTANT, LOAD, NOT, NEGATE, ADD, MULTIPLY, MIN, MAX, AND, OR, EQ, NE, LE, GE, LT };

  static int64_t apply(u32 operation, int64_t a, int64_t b) {
    switch (operation) {
      case ADD:
        return a + b;
      case MULTIPLY:
        return a * b;
      case MIN:
      case AND:
        return std::min(a, b);
      case MAX:
      case OR:
        return std::max(a, b);
      case EQ:
        return a == b;
      case NE:
        return a != b;
      case LE:
        return a <= b;
      case GE:
        return a >= b;
      case LT:
        return a < b;
      default:
        return a > b;
    }
  }

  Slots stack_;
};

}  // namespace minviol
