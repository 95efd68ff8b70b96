// Wide values behind 32-bit names (hash consing): exact amounts of any size, and sets of any number of
// marks. Equal values have equal names, and each sum or union is worked out once.
#pragma once

#include "native/tables.hpp"

namespace minviol {

// Whole numbers as rows of words, least first. Name 0 is zero, and NEVER is above all.
class Amounts {
 public:
  static constexpr u32 NEVER = NONE;

  Amounts(size_t width, Watch& watch) : pool_(width, watch), sums_(watch), row_(width) { pool_.intern(row_); }

  u32 of(Row words) {
    if (words.empty()) return NEVER;
    words.resize(pool_.width());
    return pool_.intern(words);
  }

  Row words(u32 amount) const { return Row(pool_[amount], pool_[amount] + pool_.width()); }

  u32 add(u32 a, u32 b) {
    if (a == 0) return b;
    if (b == 0) return a;
    if (a == NEVER || b == NEVER) return NEVER;
    return sums_.remember(pair_key(a, b), [&] {
      u64 carry = 0;
      for (size_t i = 0; i < row_.size(); ++i) {
        u64 partial = pool_[a][i] + carry;
        row_[i] = partial + pool_[b][i];
        carry = partial < carry || row_[i] < partial;
      }
      return pool_.intern(row_);
    });
  }

  bool less(u32 a, u32 b) const {
    if (a == b || a == NEVER) return false;
    if (b == NEVER) return true;
    size_t i = pool_.width() - 1;
    while (pool_[a][i] == pool_[b][i]) --i;
    return pool_[a][i] < pool_[b][i];
  }

 private:
  Pool pool_;
  IntMap<u32> sums_;
  Row row_;
};

// Name 0 is the empty set.
class MarkSets {
 public:
  MarkSets(size_t width, Watch& watch) : pool_(width, watch), unions_(watch), row_(width) {
    pool_.intern(row_);
  }

  size_t width() const { return pool_.width(); }
  u32 of(const Row& bits) { return pool_.intern(bits); }
  const u64* operator[](u32 set) const { return pool_[set]; }

  u32 unite(u32 a, u32 b) {
    if (a == b || b == 0) return a;
    if (a == 0) return b;
    return unions_.remember(pair_key(a, b), [&] {
      for (size_t i = 0; i < row_.size(); ++i) row_[i] = pool_[a][i] | pool_[b][i];
      return pool_.intern(row_);
    });
  }

 private:
  Pool pool_;
  IntMap<u32> unions_;
  Row row_;
};

}  // namespace minviol
