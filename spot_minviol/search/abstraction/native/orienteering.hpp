// The richest way through goals with time windows, or the cheapest that is rich enough. Stop 0 is the start.
//
// Dynamic programming over the goals still open and the stop (Dumas, Desrosiers, Gelinas and Solomon, 1995).
// A label is dropped if another is as early, as rich and as cheap. Each pass keeps only the most promising
// labels of a layer, and the next keeps more, until none that was left out could have won.
#pragma once

#include <map>
#include <memory>

#include "course.hpp"

namespace minviol {

class Orienteering {
 public:
  // The best route so far. It makes each visit, a goal and a stop, as soon as it can.
  std::vector<std::pair<u32, u32>> visits;
  u64 earned = 0;
  bool has_route = false;
  // What is proven of the routes that earn what was wanted.
  u64 most_earned = UINT64_MAX;
  double least_cost = 0;
  bool is_best = false;

  // With a cost to beat, it looks for the cheapest route that earns what is wanted. Otherwise the richest.
  Orienteering(Course course, u64 wanted, std::optional<double> to_beat)
      : course_(std::move(course)),
        words_(words_for(course_.goals())),
        minds_cost_(to_beat),
        wanted_(wanted),
        to_beat_(to_beat.value_or(HUGE_VAL)),
        goals_at_(goals_at(course_)),
        required_(words_, 0),
        lookahead_(course_),
        worth_(course_.worth),
        entries_(least_entries()),
        urgency_(capped_dues()),
        watch_(Poll()),
        parent_(words_ + 1),
        child_(words_ + 1) {
    for (u32 goal : course_.required) flip_bit(required_.data(), goal);
    has_choice_ = course_.required.size() < course_.goals();
  }

  // Goes on where it stopped, and returns the work.
  u64 run(u64 work, Poll poll) {
    watch_ = Watch(std::move(poll));
    try {
      while (!is_best && watch_.work() < work) step();
    } catch (...) {
      pass_.reset();  // a label may be half expanded
      watch_ = Watch(Poll());
      throw;
    }
    return std::exchange(watch_, Watch(Poll())).work();
  }

 private:
  static constexpr size_t FIRST_WIDTH = 4, GROWTH = 6;
  static constexpr double LAYERS = 256;  // into which time is cut
  static constexpr size_t RIVALS = 128;  // the richest labels of a stop, with which each other is compared

  struct Label {
    double time, cost;
    u64 earned;
    u32 state, before, goal;
    u32 sibling;  // the next label of its state that is not dominated
    bool is_dominated;
  };
  struct Ranked {
    double rank;  // the least is the most promising
    u32 label;
    bool operator<(const Ranked& b) const { return std::tie(rank, label) < std::tie(b.rank, b.label); }
  };
  struct Rival {
    u64 earned;
    double time, cost;
    u32 state;
  };
  struct Visit {
    double time;
    u32 goal, stop;
  };
  struct Pass {
    Pool states;  // the open goals, and then the stop
    Buffer<u32> first_label{};
    Buffer<Label> labels{};
    std::map<u64, std::vector<Ranked>> layers{};
    std::vector<Ranked> batch{};
    std::vector<std::vector<Rival>> rivals{};
    // Of the labels that the beam left out.
    std::optional<u64> most_hope{};
    double least_cost = HUGE_VAL;
  };

  // The passes

  void step() {
    if (!pass_) return begin_pass();
    if (!pass_->batch.empty()) {
      u32 label = pass_->batch.back().label;
      pass_->batch.pop_back();
      return expand(label);
    }
    if (pass_->layers.empty()) return end_pass();
    take_layer();
  }

  void begin_pass() {
    pass_.reset(new Pass{Pool(words_ + 1, watch_)});
    pass_->rivals.resize(course_.stops());
    std::fill(parent_.begin(), parent_.end(), 0);
    for (u32 goal = 0; goal < course_.goals(); ++goal) flip_bit(parent_.data(), goal);
    if (course_.latest[0] >= 0) arrive(Label{}, NONE, {0, NONE, 0});
  }

  void end_pass() {
    most_earned = std::min(most_earned, std::max(earned, pass_->most_hope.value_or(0)));
    least_cost = std::max(least_cost, std::min(to_beat_, pass_->least_cost));
    is_best = !pass_->most_hope || !may_win(*pass_->most_hope, pass_->least_cost);
    width_ *= GROWTH;
    pass_.reset();
  }

  void take_layer() {
    std::vector<Ranked> layer = std::move(pass_->layers.extract(pass_->layers.begin()).mapped());
    watch_.spend(10 * layer.size());
    std::sort(layer.begin(), layer.end());
    for (const Ranked& ranked : layer) {
      const Label& label = pass_->labels[ranked.label];
      if (label.is_dominated) continue;
      load(label, child_);
      u64 hope = label.earned + worth_.of(child_);
      double cost = cost_bound(label, child_);
      if (!may_win(hope, cost)) continue;
      if (pass_->batch.size() == width_) {
        pass_->most_hope = std::max(pass_->most_hope.value_or(0), hope);
        pass_->least_cost = std::min(pass_->least_cost, cost);
      } else if (!has_choice_ || !is_outdone(label, child_)) {
        pass_->batch.push_back(ranked);
        if (has_choice_) note_rival(label, stop_of(child_));
      }
    }
    std::reverse(pass_->batch.begin(), pass_->batch.end());
  }

  // Labels

  void expand(u32 number) {
    const Label label = pass_->labels[number];
    load(label, parent_);
    if (label.is_dominated || !may_win(label.earned + worth_.of(parent_), cost_bound(label, parent_))) return;
    const std::vector<double>& times = course_.times[stop_of(parent_)];
    next_.clear();
    Visit soonest{HUGE_VAL, NONE, NONE};
    each_bit(parent_.data(), words_, [&](u32 goal) {
      for (u32 stop : course_.stops_of[goal]) {
        double time = std::max(label.time + times[stop], course_.opens[goal]);
        if (time == HUGE_VAL || time > course_.closes(goal, stop)) continue;
        next_.push_back({time, goal, stop});
        if (time < soonest.time) soonest = next_.back();
      }
    });
    watch_.spend(10 + next_.size());
    for (const Visit& visit : next_)
      if (!has_time_for(soonest, visit)) arrive(label, number, visit);
  }

  // Whether another visit fits in before this one, at no loss.
  bool has_time_for(const Visit& other, const Visit& visit) const {
    if (!course_.costs.empty() || goals_at_[visit.stop].size() > 1) return false;
    return other.time < visit.time && other.time + course_.times[other.stop][visit.stop] <= visit.time;
  }

  void arrive(const Label& from, u32 before, const Visit& visit) {
    watch_.spend(4);
    const u32 last_stop = stop_of(parent_);
    const double arrival = from.time + course_.times[last_stop][visit.stop];
    Label label{
        visit.time, from.cost + course_.cost(last_stop, visit.stop), from.earned, 0, before, visit.goal, NONE,
        false};
    std::copy(parent_.begin(), parent_.end(), child_.begin());
    child_.back() = visit.stop;
    for (u32 goal : goals_at_[visit.stop]) {
      if (!has_bit(child_.data(), goal) || course_.opens[goal] > visit.time) continue;
      if (std::max(arrival, course_.opens[goal]) > course_.due[goal]) continue;
      flip_bit(child_.data(), goal);
      label.earned += course_.worth[goal];
    }
    const u64* reachable = lookahead_.reachable(visit.stop, visit.time);
    u32 owed = 0;
    for (size_t word = 0; word < words_; ++word) {
      if (child_[word] & required_[word] & ~reachable[word]) return;
      child_[word] &= reachable[word];
      owed += u32(__builtin_popcountll(child_[word] & required_[word]));
    }
    const u64 hope = label.earned + worth_.of(child_);
    const double cost = cost_bound(label, child_);
    if (!may_win(hope, cost) || (has_choice_ && is_outdone(label, child_)) || !add(label)) return;
    const u32 number = u32(pass_->labels.size() - 1);
    if (!owed && may_win(label.earned, cost)) record(number, cost);
    // With no choice of goals, labels that have met as many compare best.
    u64 layer = has_choice_ && horizon_ ? u64(label.time / std::ceil(horizon_ / LAYERS)) : depth();
    pass_->layers[layer].push_back({rank(label, hope, cost), number});
  }

  u64 depth() const {
    u64 closed = course_.goals();
    for (size_t word = 0; word < words_; ++word) closed -= u64(__builtin_popcountll(child_[word]));
    return closed;
  }

  double rank(const Label& label, u64 hope, double cost) const {
    if (minds_cost_) return cost;
    if (has_choice_) return label.time / (2 * horizon_ + 1) - double(hope / 2) - double(label.earned);
    return label.time - urgency_.of(child_);  // it is best to have left the goals that can wait
  }

  // To the Pareto front of its state, unless it is dominated there.
  bool add(Label& label) {
    watch_.spend(12);
    label.state = pass_->states.intern(child_);
    if (label.state == pass_->first_label.size()) pass_->first_label.push_back(NONE);
    for (u32* link = &pass_->first_label[label.state]; *link != NONE;) {
      Label& other = pass_->labels[*link];
      if (dominates(other, label)) return false;
      other.is_dominated = dominates(label, other);
      if (other.is_dominated)
        *link = other.sibling;
      else
        link = &other.sibling;
    }
    if (pass_->labels.size() >= NONE / 2) throw std::bad_alloc();
    label.sibling = std::exchange(pass_->first_label[label.state], u32(pass_->labels.size()));
    pass_->labels.push_back(label);
    return true;
  }

  static bool dominates(const Label& a, const Label& b) {
    return a.time <= b.time && a.cost <= b.cost && a.earned >= b.earned;
  }

  // A rival can follow any way on from the label, and skip the goals that it has met already. It may be so
  // rich that it then still earns as much (Chabrier, 2006).
  bool is_outdone(const Label& label, const Row& state) {
    u64 compared = 0;
    bool found = false;
    for (const Rival& rival : pass_->rivals[stop_of(state)]) {
      if (found || rival.earned < label.earned) break;
      ++compared;
      if (rival.time > label.time || rival.cost > label.cost) continue;
      const u64* open = pass_->states[rival.state];
      u64 skipped = 0, still_owed = 0;
      for (size_t word = 0; word < words_; ++word) {
        skipped += worth_.of_word(word, state[word] & ~open[word]);
        still_owed |= open[word] & ~state[word] & required_[word];
      }
      found = !still_owed && rival.earned - label.earned >= skipped;
    }
    watch_.spend(compared);
    return found;
  }

  void note_rival(const Label& label, u32 stop) {
    std::vector<Rival>& rivals = pass_->rivals[stop];
    auto is_richer = [&](const Rival& rival) { return rival.earned > label.earned; };
    auto place = std::partition_point(rivals.begin(), rivals.end(), is_richer);
    rivals.insert(place, {label.earned, label.time, label.cost, label.state});
    if (rivals.size() > RIVALS) rivals.pop_back();
  }

  void record(u32 number, double cost) {
    has_route = true;
    earned = pass_->labels[number].earned;
    if (minds_cost_)
      to_beat_ = cost;
    else
      wanted_ = earned + 1;
    visits.clear();
    for (Label at = pass_->labels[number]; at.before != NONE; at = pass_->labels[at.before])
      visits.push_back({at.goal, u32(pass_->states[at.state][words_])});
    std::reverse(visits.begin(), visits.end());
  }

  void load(const Label& label, Row& state) const {
    std::copy_n(pass_->states[label.state], words_ + 1, state.begin());
  }
  static u32 stop_of(const Row& state) { return u32(state.back()); }

  // Bounds

  bool may_win(u64 hope, double cost) const { return hope >= wanted_ && cost < to_beat_; }

  // It is exact for a label that owes no goal, and goes no further.
  double cost_bound(const Label& label, const Row& state) const {
    if (!minds_cost_) return 0;
    return label.cost + course_.rate * label.time +
           std::max(entries_.of(state), course_.rest[stop_of(state)]);
  }

  // What it costs at least to go to each required goal that shares no stop with another.
  std::vector<double> least_entries() const {
    std::vector<double> earliest(course_.stops(), HUGE_VAL);
    earliest[0] = 0;
    for (u32 stop = 1; stop < course_.stops(); ++stop)
      for (u32 goal : goals_at_[stop])
        earliest[stop] = std::min(earliest[stop], std::max(course_.opens[goal], course_.times[0][stop]));
    std::vector<double> entries(course_.goals(), 0);
    for (u32 goal : course_.required) {
      double least = HUGE_VAL;
      for (u32 stop : course_.stops_of[goal]) {
        if (goals_at_[stop].size() > 1) least = 0;
        for (u32 from = 0; from < course_.stops(); ++from) {
          double time = course_.times[from][stop];
          if (from != stop && time < HUGE_VAL && earliest[from] + time <= course_.closes(goal, stop))
            least = std::min(least, course_.cost(from, stop) + course_.rate * time);
        }
      }
      entries[goal] = least;
    }
    return entries;
  }

  static std::vector<std::vector<u32>> goals_at(const Course& course) {
    std::vector<std::vector<u32>> goals(course.stops());
    for (u32 goal = 0; goal < course.goals(); ++goal)
      for (u32 stop : course.stops_of[goal]) goals[stop].push_back(goal);
    return goals;
  }

  double last_due() const {
    double last = 0;
    for (double due : course_.due)
      if (due < HUGE_VAL) last = std::max(last, due);
    return last;
  }

  std::vector<double> capped_dues() const {
    std::vector<double> dues;
    for (double due : course_.due) dues.push_back(std::min(due, horizon_));
    return dues;
  }

  const Course course_;
  const size_t words_;
  const bool minds_cost_;
  u64 wanted_;
  double to_beat_;
  const double horizon_ = last_due();
  const std::vector<std::vector<u32>> goals_at_;
  Row required_;
  bool has_choice_ = false;
  const CourseLookahead lookahead_;
  const SubsetSums<u64> worth_;
  const SubsetSums<double> entries_, urgency_;
  Watch watch_;
  size_t width_ = FIRST_WIDTH;
  std::unique_ptr<Pass> pass_;
  Row parent_, child_;
  std::vector<Visit> next_;
};

}  // namespace minviol
