// Goals with time windows, and the stops at which they are met. abstraction/course.py describes the fields.
#pragma once

#include "shortest_paths.hpp"

namespace minviol {

struct Course {
  Distances times, costs;
  double rate = 0;
  std::vector<std::vector<u32>> stops_of;
  std::vector<double> opens, due;
  std::vector<u64> worth;
  std::vector<u32> required;
  std::vector<double> latest, rest;

  u32 goals() const { return u32(stops_of.size()); }
  u32 stops() const { return u32(times.size()); }
  double cost(u32 from, u32 to) const { return costs.empty() ? 0 : costs[from][to]; }
  double closes(u32 goal, u32 stop) const { return std::min(due[goal], latest[stop]); }
};

template <class Visit>
void each_bit(const u64* row, size_t words, Visit visit) {
  for (size_t word = 0; word < words; ++word)
    for (u64 left = row[word]; left; left &= left - 1) visit(u32(64 * word) + u32(__builtin_ctzll(left)));
}

// The sum of a number for each member of a set, a byte of the set at a time.
template <class Number>
class SubsetSums {
 public:
  explicit SubsetSums(const std::vector<Number>& numbers) : sums_(8 * 256 * words_for(numbers.size())) {
    for (size_t member = 0; member < numbers.size(); ++member)
      for (size_t byte = 0; byte < 256; ++byte)
        if (byte >> member % 8 & 1) sums_[member / 8 * 256 + byte] += numbers[member];
  }

  Number of_word(size_t word, u64 members) const {
    Number total = 0;
    for (size_t table = 8 * 256 * word; members; members >>= 8, table += 256)
      total += sums_[table + (members & 255)];
    return total;
  }

  // The last word of a state is its stop, and no part of the set.
  Number of(const Row& members) const {
    Number total = 0;
    for (size_t word = 0; word + 1 < members.size(); ++word) total += of_word(word, members[word]);
    return total;
  }

 private:
  std::vector<Number> sums_;
};

// The goals that can still be met from each stop, at any time.
class CourseLookahead {
 public:
  explicit CourseLookahead(const Course& course) : words_(words_for(course.goals())) {
    for (u32 from = 0; from < course.stops(); ++from) {
      std::vector<std::pair<double, u32>> departures;
      for (u32 goal = 0; goal < course.goals(); ++goal)
        departures.push_back({last_departure(course, from, goal), goal});
      std::sort(departures.begin(), departures.end());
      std::vector<double>& times = leave_by_.emplace_back();
      Row& sets = sets_.emplace_back((departures.size() + 1) * words_, 0);
      for (auto [time, goal] : departures) times.push_back(time);
      for (size_t at = departures.size(); at-- > 0;) {
        std::copy_n(&sets[(at + 1) * words_], words_, &sets[at * words_]);
        flip_bit(&sets[at * words_], departures[at].second);
      }
    }
  }

  const u64* reachable(u32 stop, double now) const {
    const std::vector<double>& times = leave_by_[stop];
    auto first = std::lower_bound(times.begin(), times.end(), now);
    return &sets_[stop][size_t(first - times.begin()) * words_];
  }

 private:
  static double last_departure(const Course& course, u32 from, u32 goal) {
    double last = -HUGE_VAL;
    for (u32 stop : course.stops_of[goal])
      if (course.times[from][stop] < HUGE_VAL && course.opens[goal] <= course.closes(goal, stop))
        last = std::max(last, course.closes(goal, stop) - course.times[from][stop]);
    return last;
  }

  size_t words_;
  Distances leave_by_;
  std::vector<Row> sets_;
};

}  // namespace minviol
