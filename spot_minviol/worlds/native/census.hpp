// Counts the reachable states of a world without building it. A state takes one bit, where the builder needs
// a hundred bytes or so.
#pragma once

#include <deque>

#include "world.hpp"

namespace minviol {

// A state is one number, whose digits are its place and its values. The caller has ruled out overflow.
class Census {
 public:
  Census(const WorldRules& rules, const Robot& ground, Watch& watch)
      : rules_(rules), ground_(ground), watch_(watch), page_of_(watch) {}

  // Whether there are more states or edges than that.
  bool exceeds(const Slots& start, size_t most_states, size_t most_edges) {
    for (u32 place : ground_.initial) reach(code_of(start), place);
    while (!waiting_.empty()) {
      if (states_ > most_states || edges_ > most_edges) return true;
      auto [code, place] = waiting_.front();
      waiting_.pop_front();
      leave(code, place);
    }
    return false;
  }

 private:
  static constexpr u64 IMPOSSIBLE = UINT64_MAX, PAGE_WORDS = 4;

  static u64 radix(const Range& range) {
    const auto& [low, high, listed] = range;
    return listed.empty() ? u64(high - low) + 1 : listed.size();
  }

  u64 code_of(const Slots& values) const {
    u64 code = 0;
    for (size_t variable = values.size(); variable-- > 0;) {
      const auto& [low, high, listed] = rules_.ranges[variable];
      int64_t value = values[variable];
      auto digit =
          listed.empty() ? value - low : std::find(listed.begin(), listed.end(), value) - listed.begin();
      if (digit < 0 || u64(digit) >= radix(rules_.ranges[variable])) return IMPOSSIBLE;
      code = code * radix(rules_.ranges[variable]) + u64(digit);
    }
    return code;
  }

  void decode(u64 code) {
    values_.clear();
    for (const Range& range : rules_.ranges) {
      const auto& [low, high, listed] = range;
      u64 digit = code % radix(range);
      values_.push_back(listed.empty() ? low + int64_t(digit) : listed[digit]);
      code /= radix(range);
    }
  }

  void load(u32 label) {
    machine_.load(values_.data(), values_.size(), rules_.letters[label], rules_.props, rules_.defined);
  }

  // The code of the values after a step, as far as `guard` allows it.
  u64 after(const Program& guard, const Rule& step) {
    if (!machine_.run(guard)) return IMPOSSIBLE;
    changed_ = values_;
    for (const auto& [variable, program] : std::get<2>(step)) changed_[variable] = machine_.run(program);
    return code_of(changed_);
  }

  void leave(u64 code, u32 place) {
    const Columns& own = ground_.columns;
    const Rule& move = rules_.steps[0];
    watch_.spend(8 + 4 * rules_.steps.size());
    decode(code);
    u32 loaded = own.state_labels[place];
    load(loaded);
    for (size_t action = 1; action < rules_.steps.size(); ++action)
      follow(after(std::get<0>(rules_.steps[action]), rules_.steps[action]), place);
    bool may_leave = machine_.run(std::get<0>(move));
    u64 moved = after(std::get<1>(move), move);
    for (u32 edge = own.offsets[place]; edge < own.offsets[place + 1]; ++edge) {
      u32 to = own.targets[edge];
      if (to == place) {
        ++edges_;
      } else if (may_leave) {
        if (own.state_labels[to] != loaded) {
          loaded = own.state_labels[to];
          load(loaded);
          moved = after(std::get<1>(move), move);
        }
        follow(moved, to);
      }
    }
  }

  void follow(u64 code, u32 place) {
    if (code == IMPOSSIBLE) return;
    ++edges_;
    reach(code, place);
  }

  void reach(u64 code, u32 place) {
    u64 state = code * ground_.columns.state_labels.size() + place;
    size_t page = page_of_.remember(state / (64 * PAGE_WORDS), [&] {
      seen_.resize(seen_.size() + PAGE_WORDS, 0);
      return seen_.size() - PAGE_WORDS;
    });
    u64& word = seen_[page + state / 64 % PAGE_WORDS];
    u64 bit = u64(1) << state % 64;
    if (word & bit) return;
    word |= bit;
    ++states_;
    waiting_.push_back({code, place});
  }

  const WorldRules& rules_;
  const Robot& ground_;
  Watch& watch_;
  IntMap<size_t> page_of_;
  Buffer<u64> seen_;
  std::deque<std::pair<u64, u32>> waiting_;
  size_t states_ = 0, edges_ = 0;
  Machine machine_;
  Slots values_, changed_;
};

}  // namespace minviol
