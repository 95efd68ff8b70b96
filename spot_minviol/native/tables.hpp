// Open-addressing hash tables on flat arrays.
#pragma once

#include <algorithm>
#include <vector>

#include "basics.hpp"
#include "watch.hpp"

namespace minviol {

inline u64 scramble(u64 key) { return (key ^ key >> 29) * 0x9E3779B97F4A7C15ull; }

// A map from 64-bit keys, other than all ones, to small values.
template <class Value>
class IntMap {
 public:
  explicit IntMap(Watch& watch) : watch_(watch), slots_(16) {}

  const Value* find(u64 key) const {
    const Slot& slot = slots_[locate(key)];
    return slot.key == key ? &slot.value : nullptr;
  }

  // The key must be new.
  void insert(u64 key, Value value) {
    if (++size_ * 8 > slots_.size() * 5) grow();
    slots_[locate(key)] = {key, value};
  }

  template <class Compute>
  Value remember(u64 key, Compute compute) {
    if (key == last_.key) return last_.value;  // neighbouring edges mostly ask the same
    const Value* known = find(key);
    Value value = known ? *known : compute();
    if (!known) insert(key, value);
    last_ = {key, value};
    return value;
  }

 private:
  struct Slot {
    u64 key = UINT64_MAX;
    Value value{};
  };

  size_t locate(u64 key) const {
    size_t at = scramble(key) >> shift_;
    while (slots_[at].key != key && slots_[at].key != UINT64_MAX) at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  void grow() {
    watch_.announce(2 * slots_.size() * sizeof(Slot));
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    --shift_;
    for (const Slot& slot : old)
      if (slot.key != UINT64_MAX) slots_[locate(slot.key)] = slot;
  }

  Watch& watch_;
  std::vector<Slot> slots_;
  Slot last_;
  size_t size_ = 0;
  int shift_ = 60;
};

using Row = std::vector<u64>;

inline size_t words_for(size_t bits) { return bits / 64 + 1; }
inline bool has_bit(const u64* row, u32 bit) { return row[bit / 64] >> bit % 64 & 1; }
inline void flip_bit(u64* row, u32 bit) { row[bit / 64] ^= u64(1) << bit % 64; }

// Numbers the distinct rows of one width, from 0.
class Pool {
 public:
  Pool(size_t width, Watch& watch) : width_(width), watch_(watch), slots_(16, NONE) {}

  size_t width() const { return width_; }
  u32 size() const { return size_; }
  // Valid until the next new row.
  const u64* operator[](u32 id) const { return rows_.begin() + id * width_; }

  u32 intern(const Row& row) {
    size_t at = locate(row.data());
    if (slots_[at] != NONE) return slots_[at];
    for (u64 word : row) rows_.push_back(word);
    slots_[at] = size_++;
    if (size_t(size_) * 2 > slots_.size()) grow();
    return size_ - 1;
  }

 private:
  size_t locate(const u64* row) const {
    u64 hash = 0;
    for (size_t i = 0; i < width_; ++i) hash = scramble(hash + row[i] + 1);
    size_t at = scramble(hash) >> shift_;
    while (slots_[at] != NONE && !std::equal(row, row + width_, (*this)[slots_[at]]))
      at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  void grow() {
    watch_.announce(2 * slots_.size() * sizeof(u32));
    slots_.assign(2 * slots_.size(), NONE);
    --shift_;
    for (u32 id = 0; id < size_; ++id) slots_[locate((*this)[id])] = id;
  }

  size_t width_;
  Watch& watch_;
  Buffer<u64> rows_;
  std::vector<u32> slots_;
  u32 size_ = 0;
  int shift_ = 60;
};

// Gives each (tag, node) pair a slot that holds a Value. Eight consecutive nodes share one
// hash entry, so a densely visited system costs little more than its values.
template <class Value>
class StateTable {
 public:
  StateTable(Value blank, Watch& watch) : blank_(blank), pages_(watch) {}

  u32 slot(u32 tag, u32 node) {
    u64 key = pair_key(tag, node / PAGE);
    u32 first = pages_.remember(key, [&] {
      if (size() > NONE / 2) throw std::bad_alloc();
      keys_.push_back(key);
      values_.resize(size() + PAGE, blank_);
      return size() - PAGE;
    });
    return first + node % PAGE;
  }

  u32 find(u32 tag, u32 node) const {
    const u32* first = pages_.find(pair_key(tag, node / PAGE));
    return first ? *first + node % PAGE : NONE;
  }

  u32 tag(u32 slot) const { return u32(keys_[slot / PAGE] >> 32); }
  u32 node(u32 slot) const { return u32(keys_[slot / PAGE]) * PAGE + slot % PAGE; }
  u32 size() const { return u32(values_.size()); }
  Value& operator[](u32 slot) { return values_[slot]; }

 private:
  static constexpr u32 PAGE = 8;
  Value blank_;
  IntMap<u32> pages_;
  Buffer<u64> keys_;
  Buffer<Value> values_;
};

}  // namespace minviol
