// One step of a game, for all its monitors together: the choices that the environment can leave the robot.
//
// A *joint* state has a state of each monitor. It becomes a row of their diagrams, which is split on one
// input after another, and then on the outputs. Equal rows are split once, so no letters are listed.
#pragma once

#include <deque>
#include <unordered_set>

#include "arena.hpp"
#include "condition.hpp"

namespace minviol {

// A law holds whatever else is broken, as arithmetic does.
enum class Role : u32 { ASSUMPTION, GUARANTEE, LAW };
using GameRule = std::pair<u32, Role>;  // a monitor of the arena

struct Manner {
  bool is_honest;  // the robot neither spoils a guarantee nor breaks an assumption by its outputs
  bool is_pruned;  // neither side makes a move that another of its own dominates
};

class Turns {
 public:
  // Once a guarantee is SPOILT, the robot can win only by the assumptions. Once one is BROKEN, it has won.
  enum Mode : u32 { WHOLE, SPOILT, BROKEN };

  // What the robot can do, by any edge with that label.
  struct Option {
    u32 label, joint, marks;
    u32 letter;  // a cube of the outputs that hold
    u32 leaves;  // the row that it ends in
  };

  struct Choice {
    std::vector<Option> options;
    bool is_broken;  // by the inputs, so that the robot has won even if it cannot move
  };

  struct Turn {
    // A diagram of the inputs. A leaf has a choice, and the first that differs from it only in its letters.
    // A dead branch is one that the environment gains nothing by, so it can be answered like its sibling.
    u32 inputs;
    std::vector<u32> choices;  // those first ones
  };

  Condition condition;

  Turns(Arena& arena, std::vector<GameRule> rules, Manner manner)
      : arena_(arena),
        diagrams_(arena.diagrams),
        watch_(arena.watch),
        rules_(std::move(rules)),
        is_honest_(manner.is_honest),
        is_pruned_(manner.is_pruned),
        mode_(rules_.size()),
        system_(rules_.size() + 1),
        joints_(rules_.size() + 1, watch_),
        before_inputs_(rules_.size() + 2, watch_),
        before_outputs_(rules_.size() + 2, watch_),
        marks_(number_the_marks(), watch_),
        turn_numbers_(watch_) {
    marks_.intern(Row(marks_.width(), 0));
    joints_.intern(Row(joints_.width(), 0));
  }

  static constexpr u32 START = 0;  // the first joint state
  const Pool& marks() const { return marks_; }
  const Choice& choice(u32 number) const { return choices_[number]; }
  bool is_whole(u32 joint) const { return joints_[joint][mode_] == WHOLE; }
  bool is_broken(u32 joint) const { return joints_[joint][mode_] == BROKEN; }

  const Turn& turn(u32 joint, u32 kind) {
    return turns_[turn_numbers_.remember(pair_key(joint, kind), [&] {
      Row row = diagrams_of(joint, arena_.kinds[kind].fixed);
      row[system_] = arena_.kinds[kind].labels;
      Turn made{split_inputs(row), {}};
      std::unordered_set<u32> seen;
      collect_choices(made.inputs, seen, made.choices);
      std::sort(made.choices.begin(), made.choices.end());
      made.choices.erase(std::unique(made.choices.begin(), made.choices.end()), made.choices.end());
      turns_.push_back(std::move(made));
      return u32(turns_.size() - 1);
    })];
  }

  // What a whole letter does.
  Option after(u32 joint, u32 letter) {
    Row row = diagrams_of(joint, letter);
    drop_the_dead(row);
    return option_at(row);
  }

  // Whether the robot is at least as well off after the first.
  bool dominates(const Option& option, const Option& other) const {
    const u64 *row = before_outputs_[option.leaves], *other_row = before_outputs_[other.leaves];
    if (row[mode_] == BROKEN || other_row[mode_] == BROKEN) return row[mode_] == BROKEN;
    if (row[mode_] == SPOILT && other_row[mode_] == WHOLE) return false;
    for (size_t at = 0; at < rules_.size(); ++at) {
      if (rules_[at].second == Role::GUARANTEE && other_row[mode_] == SPOILT) continue;
      if (is_fairness(at) && row[at] != other_row[at])
        return false;  // or the robot would set out to break it
      if (!suits_the_robot(at, u32(row[at]), u32(other_row[at]))) return false;
    }
    return true;
  }

 private:
  static constexpr size_t MOST_COMPARED = 64;  // options, as the work is quadratic in them

  bool is_fairness(size_t at) const {
    const ParityMonitor& monitor = arena_.monitors[rules_[at].first];
    return rules_[at].second == Role::ASSUMPTION && monitor.least < monitor.greatest;
  }

  // Whether, for one rule and each letter, the robot is at least as well off by `own` as by `other`.
  bool suits_the_robot(size_t at, u32 own, u32 other) const {
    const ParityMonitor& monitor = arena_.monitors[rules_[at].first];
    if (rules_[at].second == Role::ASSUMPTION) return monitor.is_no_better(own, other, is_pruned_);
    return monitor.is_no_better(other, own, is_pruned_);
  }

  size_t number_the_marks() {
    for (auto [monitor, role] : rules_) {
      const ParityMonitor& own = arena_.monitors[monitor];
      first_marks_.push_back(condition.add(role == Role::ASSUMPTION, own.least, own.greatest));
    }
    whole_mark_ = is_honest_ ? NONE : condition.add(false, 1, 2);
    return condition.words();
  }

  Row diagrams_of(u32 joint, u32 cube) {
    Row row(joints_[joint], joints_[joint] + joints_.width());
    for (size_t at = 0; at < rules_.size(); ++at) {
      const ParityMonitor& monitor = arena_.monitors[rules_[at].first];
      row[at] = row[at] == NONE ? Diagrams::IDLE : diagrams_.restricted(monitor.states[row[at]], cube);
    }
    row.push_back(Diagrams::IDLE);
    return row;
  }

  // The monitors that no longer matter become idle. False if a law is broken.
  bool drop_the_dead(Row& row) const {
    u64 mode = row[mode_];
    for (size_t at = 0; at < rules_.size(); ++at) {
      if (row[at] != Diagrams::DEAD) continue;
      if (rules_[at].second == Role::LAW) return false;
      mode = std::max<u64>(mode, rules_[at].second == Role::ASSUMPTION ? BROKEN : SPOILT);
    }
    if (mode == row[mode_]) return true;
    row[mode_] = mode;
    for (size_t at = 0; at < rules_.size(); ++at) {
      Role role = rules_[at].second;
      if (role == Role::GUARANTEE || (role == Role::ASSUMPTION && mode == BROKEN)) row[at] = Diagrams::IDLE;
    }
    return true;
  }

  u32 first_level(const Row& row) const {
    u32 level = Diagrams::LEAF;
    for (size_t at = 0; at < rules_.size(); ++at) level = std::min(level, diagrams_.level(u32(row[at])));
    return level;
  }

  Row cofactors(Row row, u32 level, bool value) const {
    for (size_t at = 0; at < rules_.size(); ++at) row[at] = diagrams_.cofactor(u32(row[at]), level, value);
    return row;
  }

  // The inputs

  u32 split_inputs(Row row) {
    watch_.spend(12 + rules_.size());
    drop_the_dead(row);
    u32 number = before_inputs_.intern(row);
    input_diagrams_.resize(before_inputs_.size(), NONE);
    if (input_diagrams_[number] != NONE) return input_diagrams_[number];
    u32 labels = u32(row[system_]);
    u32 level = std::min(first_level(row), arena_.list(labels).level);
    if (level >= arena_.inputs) {
      u32 leaf = choice_at(row);
      return input_diagrams_[number] = leaf;
    }
    u32 branches[2] = {Diagrams::DEAD, Diagrams::DEAD};
    for (bool value : {false, true}) {
      bool may_skip = arena_.list(labels).level != level && (!value || branches[0] != Diagrams::DEAD);
      if (may_skip && gains_nothing(row, level, value)) continue;
      Row next = cofactors(row, level, value);
      next[system_] = arena_.list_with(labels, level, value);
      branches[value] = split_inputs(std::move(next));
    }
    u32 made = diagrams_.branch(level, branches[0], branches[1]);
    return input_diagrams_[number] = made;
  }

  // Whether this value of an input breaks an assumption, or only ever suits the robot better than the other.
  bool gains_nothing(const Row& row, u32 level, bool value) {
    bool is_dominated = true;
    for (size_t at = 0; at < rules_.size(); ++at) {
      u32 node = u32(row[at]);
      if (diagrams_.level(node) != level) continue;
      bool is_assumed = rules_[at].second == Role::ASSUMPTION;
      u32 own = diagrams_.cofactor(node, level, value);
      if (is_assumed && own == Diagrams::DEAD) return true;
      is_dominated = is_dominated && (is_assumed || is_pruned_) &&
                     suits_the_robot(at, own, diagrams_.cofactor(node, level, !value));
    }
    return is_dominated;
  }

  void collect_choices(u32 diagram, std::unordered_set<u32>& seen, std::vector<u32>& found) {
    if (diagram == Diagrams::DEAD || !seen.insert(diagram).second) return;
    watch_.spend(5);
    Diagrams::Node node = diagrams_[diagram];
    if (node.level == Diagrams::LEAF) return found.push_back(node.high);
    collect_choices(node.low, seen, found);
    collect_choices(node.high, seen, found);
  }

  // Its leaf, for a row in which all inputs are known.
  u32 choice_at(Row row) {
    Choice made{{}, row[mode_] == BROKEN};
    for (auto [label, left] : arena_.list(u32(row[system_])).items) {
      if (is_honest_ && row[mode_] == SPOILT) break;
      row[system_] = left;
      for (Option option : split_outputs(row)) {
        option.label = label;
        made.options.push_back(option);
      }
    }
    watch_.spend(20 + 8 * made.options.size());
    std::vector<u32> key{made.is_broken};
    for (const Option& option : made.options)
      key.insert(key.end(), {option.label, option.joint, option.marks});
    u32 first = first_alike_.try_emplace(key, u32(choices_.size())).first->second;
    auto has_same_letter = [](const Option& a, const Option& b) { return a.letter == b.letter; };
    if (first < choices_.size() && std::equal(made.options.begin(), made.options.end(),
                                              choices_[first].options.begin(), has_same_letter))
      return diagrams_.leaf(first, first);
    choices_.push_back(std::move(made));
    return diagrams_.leaf(u32(choices_.size() - 1), first);
  }

  // The outputs. Here the row's last item is what is left of one label.

  // One option for each outcome. False comes before true, so that no output holds needlessly.
  const std::vector<Option>& split_outputs(Row row) {
    watch_.spend(12 + rules_.size());
    u64 mode = row[mode_];
    bool is_legal = row[system_] != Diagrams::DEAD && drop_the_dead(row);
    if (!is_legal || (is_honest_ && row[mode_] != mode)) return no_options_;
    u32 number = before_outputs_.intern(row);
    option_lists_.resize(before_outputs_.size());
    if (option_lists_[number].is_made) return option_lists_[number].options;
    u32 level = std::min(first_level(row), diagrams_.level(u32(row[system_])));
    std::vector<Option> options;
    if (level == Diagrams::LEAF) options.push_back(option_at(row));
    std::unordered_set<u64> outcomes;
    for (bool value : {false, true}) {
      if (level == Diagrams::LEAF) break;
      Row next = cofactors(row, level, value);
      next[system_] = diagrams_.cofactor(u32(row[system_]), level, value);
      for (Option option : split_outputs(std::move(next))) {
        watch_.spend(6);
        if (!outcomes.insert(pair_key(option.joint, option.marks)).second) continue;
        if (value) option.letter = diagrams_.with_literal(level, true, option.letter);
        add_option(options, option);
      }
    }
    option_lists_[number] = {std::move(options), true};
    return option_lists_[number].options;
  }

  void add_option(std::vector<Option>& options, const Option& option) {
    if (is_pruned_ && options.size() < MOST_COMPARED) {
      watch_.spend(2 * options.size());
      auto is_better = [&](const Option& other) { return dominates(other, option); };
      auto is_worse = [&](const Option& other) { return dominates(option, other); };
      if (std::any_of(options.begin(), options.end(), is_better)) return;
      options.erase(std::remove_if(options.begin(), options.end(), is_worse), options.end());
    }
    options.push_back(option);
  }

  // For a row of leaves.
  Option option_at(const Row& row) {
    Row joint(row.begin(), row.begin() + joints_.width());
    Row marks(marks_.width(), 0);
    for (size_t at = 0; at < rules_.size(); ++at) {
      Diagrams::Node leaf = diagrams_[u32(row[at])];
      joint[at] = leaf.low;
      for (u32 mark = 0; arena_.monitors[rules_[at].first].least + mark < leaf.high; ++mark)
        flip_bit(marks.data(), first_marks_[at] + mark);
    }
    if (whole_mark_ != NONE && row[mode_] == WHOLE) flip_bit(marks.data(), whole_mark_);
    return {NONE, joints_.intern(joint), marks_.intern(marks), Diagrams::IDLE, before_outputs_.intern(row)};
  }

  struct OptionList {
    std::vector<Option> options;
    bool is_made = false;
  };

  Arena& arena_;
  Diagrams& diagrams_;
  Watch& watch_;
  std::vector<GameRule> rules_;
  bool is_honest_, is_pruned_;
  size_t mode_, system_;  // places in a row, after those of the monitors
  std::vector<u32> first_marks_;
  u32 whole_mark_;  // a guarantee of its own: that none is spoilt
  Pool joints_, before_inputs_, before_outputs_, marks_;
  IntMap<u32> turn_numbers_;
  std::vector<u32> input_diagrams_;
  std::deque<OptionList> option_lists_;
  const std::vector<Option> no_options_;
  std::deque<Turn> turns_;
  std::deque<Choice> choices_;
  std::map<std::vector<u32>, u32> first_alike_;
};

}  // namespace minviol
