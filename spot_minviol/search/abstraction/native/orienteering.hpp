// The richest way through places whose goals expire, and of those the earliest to end. Stop 0 is the start.
//
// Dynamic programming over labels in order of time. Less time spent is never worse, so a label is dropped if
// an earlier one at its place, with the same goals open, has earned as much. Each pass keeps only the most
// promising labels of a moment, and the next keeps more, until one has dropped none.
#pragma once

#include <map>

#include "shortest_paths.hpp"

namespace minviol {

class Orienteering {
 public:
  std::vector<u32> order;
  u64 reached = 0;
  u32 finish = 0;
  bool is_best = false;

  Orienteering(const Distances& steps, const std::vector<u64>& goals_at, const std::vector<u32>& due,
               const std::vector<u64>& worth, u64 wanted)
      : steps_(steps), goals_at_(goals_at), due_(due), worth_(worth), wanted_(wanted) {
    for (const auto& row : steps) {
      std::vector<double>& nearest = nearest_.emplace_back(due.size(), HUGE_VAL);
      for (size_t stop = 1; stop < row.size(); ++stop)
        each(goals_at[stop], [&](u32 goal) { nearest[goal] = std::min(nearest[goal], row[stop]); });
    }
  }

  void run(Watch& watch) {
    for (size_t width = 4; !is_best; width *= 8) is_best = pass(width, watch);
  }

 private:
  struct Label {
    u64 open, met, earned, hope;
    u32 stop, before;
  };

  template <class Visit>
  static void each(u64 goals, Visit visit) {
    for (; goals; goals &= goals - 1) visit(u32(__builtin_ctzll(goals)));
  }

  bool may_win(u64 hope, u32 now) const {
    return hope >= wanted_ && (hope > best_ || (hope == best_ && now < finish));
  }

  Label arrive(const Label& from, u32 before, u32 stop, u32 now) const {
    Label label{0, from.met, from.earned, from.earned, stop, before};
    each(from.open, [&](u32 goal) {
      if (now + nearest_[stop][goal] > due_[goal]) return;
      label.hope += worth_[goal];
      if (goals_at_[stop] >> goal & 1)
        label.met |= u64(1) << goal, label.earned += worth_[goal];
      else
        label.open |= u64(1) << goal;
    });
    return label;
  }

  bool pass(size_t width, Watch& watch) {
    Pool states(2, watch);
    Buffer<u64> most_earned;
    Buffer<Label> served;
    u64 all = due_.empty() ? 0 : UINT64_MAX >> (64 - due_.size());
    std::map<u32, std::vector<Label>> waiting{{0, {arrive({all, 0, 0, 0, 0, NONE}, NONE, 0, 0)}}};
    bool is_complete = true;
    for (Row key(2); !waiting.empty();) {
      u32 now = waiting.begin()->first;
      std::vector<Label> labels = std::move(waiting.extract(waiting.begin()).mapped());
      watch.spend(10 * labels.size());
      auto rank = [](const Label& a) {
        return std::tuple(a.hope / 2 + a.earned, a.earned, a.open, a.before);
      };
      std::sort(labels.begin(), labels.end(),
                [&](const Label& a, const Label& b) { return rank(a) > rank(b); });
      size_t taken = 0;
      for (const Label& label : labels) {
        if (!may_win(label.hope, now)) continue;
        key[0] = label.open, key[1] = label.stop;
        u32 state = states.intern(key);
        if (state == most_earned.size()) most_earned.push_back(0);
        if (most_earned[state] > label.earned) continue;
        if (taken++ == width) {
          is_complete = false;
          break;
        }
        most_earned[state] = label.earned + 1;
        u32 here = u32(served.size());
        served.push_back(label);
        if (label.earned > best_ || (label.earned == best_ && now < finish)) record(served, now);
        watch.spend(steps_.size() * (1 + u64(__builtin_popcountll(label.open)) / 4));
        for (u32 stop = 1; stop < steps_.size(); ++stop) {
          double then = now + steps_[label.stop][stop];
          if (!(goals_at_[stop] & label.open) || then >= NONE) continue;
          Label next = arrive(label, here, stop, u32(then));
          if (next.met != label.met && may_win(next.hope, u32(then))) waiting[u32(then)].push_back(next);
        }
      }
    }
    return is_complete;
  }

  void record(Buffer<Label>& served, u32 now) {
    u32 at = u32(served.size() - 1);
    best_ = served[at].earned, reached = served[at].met, finish = now;
    for (order.clear(); served[at].stop; at = served[at].before) order.insert(order.begin(), served[at].stop);
  }

  const Distances& steps_;
  const std::vector<u64>& goals_at_;
  const std::vector<u32>& due_;
  const std::vector<u64>& worth_;
  u64 wanted_, best_ = 0;
  Distances nearest_;  // from each stop to each goal
};

}  // namespace minviol
