// A formula as a generalized Büchi automaton, by the tableau of Gerth, Peled, Vardi and Wolper (PSTV 1995).
//
// A state is a set of *obligations*: subformulas that must hold from here on. Its automata are larger than
// Spot's, but it counts its work, so it can be stopped at a point that does not depend on the machine.
//
// An obligation that counts steps carries how many have passed. Of two copies of a deadline only the more
// urgent is kept, so `G(a -> F[0..n] b)` has n + 1 states.
#pragma once

#include <map>

#include "automaton.hpp"

namespace minviol {

// As in logic/normal.py: formula 2n is node n, and 2n + 1 is its negation.
struct FormulaNode {
  enum Kind : u32 { TRUTH, ATOM, AND, NEXT, UNTIL };
  u32 kind;
  std::vector<u32> operands;
  u32 atom;   // NONE for a memory, which no letter shows
  u32 steps;  // how far an X looks, and the most that a U may wait, or NONE
  bool weak;
};

struct TooManyEdges {};

class Tableau {
 public:
  std::vector<Transition> transitions;
  u32 states = 0, sets = 0;

  // On finite words, proposition `alive` holds until the word has ended, and one last state reads the rest.
  Tableau(const std::vector<FormulaNode>& nodes, u32 root, u32 alive, size_t most_edges, Watch& watch)
      : nodes_(nodes), alive_(alive), watch_(watch), marks_(nodes.size(), NONE) {
    for (const FormulaNode& node : nodes) {
      auto plain = [&](u32 operand) { return is_plain(operand); };
      plain_.push_back(node.kind <= FormulaNode::AND &&
                       std::all_of(node.operands.begin(), node.operands.end(), plain));
    }
    sets = finite();
    number({{root}, finite()});
    for (u32 state = 0; state < states; ++state) {
      expand(state, most_edges);
    }
    for (Transition& t : transitions) t.marks = ~t.marks & u32((u64(1) << sets) - 1);
    trim();
  }

 private:
  using Obligation = u64;  // a formula, and above it the steps that have passed
  struct State {
    std::vector<Obligation> obligations;
    bool must_go_on;  // a finite word cannot end before this step
    bool operator<(const State& b) const {
      return std::tie(must_go_on, obligations) < std::tie(b.must_go_on, b.obligations);
    }
  };
  // One way to meet a state's obligations, as far as it has been worked out.
  struct Branch {
    std::vector<Obligation> certain, choices, met;
    State next{{}, false};
    u32 postponed = 0;
  };
  static constexpr Obligation FALSEHOOD = 1, ONE_STEP = u64(1) << 32;

  bool finite() const { return alive_ != NONE; }
  const FormulaNode& node_of(Obligation formula) const { return nodes_[u32(formula) / 2]; }
  bool is_plain(Obligation formula) const { return plain_[u32(formula) / 2]; }  // it has no temporal operator
  static bool has(const std::vector<Obligation>& list, Obligation item) {
    return std::find(list.begin(), list.end(), item) != list.end();
  }

  u32 number(State state) {
    watch_.spend(40 + 4 * state.obligations.size());
    auto [entry, is_new] = numbers_.try_emplace(std::move(state), states);
    if (is_new) ++states, all_.push_back(&entry->first);
    return entry->second;
  }

  void expand(u32 source, size_t most_edges) {
    const State& state = *all_[source];
    if (finite() && !state.must_go_on) {
      // The state that no word of a formula reaches stands for the end.
      u32 end = number({{FALSEHOOD, FALSEHOOD}, false});
      transitions.push_back({source, end, source != end, false, {2 * alive_ + 1}});
    }
    waiting_.assign(1, {state.obligations, {}, {}});
    while (!waiting_.empty()) {
      Branch branch = std::move(waiting_.back());
      waiting_.pop_back();
      if (work_out(branch)) add_transition(source, branch);
      if (transitions.size() > most_edges) throw TooManyEdges();
    }
  }

  // False if the branch contradicts itself. What leaves no choice comes first, to find that out early.
  bool work_out(Branch& branch) {
    while (!branch.certain.empty() || !branch.choices.empty()) {
      bool is_choice = branch.certain.empty();
      std::vector<Obligation>& list = is_choice ? branch.choices : branch.certain;
      Obligation formula = list.back();
      list.pop_back();
      watch_.spend(3 + branch.met.size() / 8);
      if (is_choice) {
        choose(branch, formula);
      } else if (formula == FALSEHOOD || has(branch.met, formula ^ 1)) {
        return false;
      } else if (!has(branch.met, formula)) {
        branch.met.push_back(formula);
        unfold(branch, formula);
      }
    }
    return true;
  }

  void unfold(Branch& branch, Obligation formula) {
    const FormulaNode& node = node_of(formula);
    u32 negated = formula % 2;
    if (node.kind == FormulaNode::AND && !negated) {
      branch.certain.insert(branch.certain.end(), node.operands.begin(), node.operands.end());
    } else if (node.kind == FormulaNode::NEXT) {
      bool is_due = formula / ONE_STEP + 1 == node.steps;
      postpone(branch, is_due ? node.operands[0] ^ negated : formula + ONE_STEP, !negated);
    } else if (node.kind == FormulaNode::AND || node.kind == FormulaNode::UNTIL) {
      if (node.kind == FormulaNode::UNTIL && negated) branch.certain.push_back(node.operands[1] ^ 1);
      branch.choices.push_back(formula);
    }
  }

  void choose(Branch& branch, Obligation formula) {
    const FormulaNode& node = node_of(formula);
    if (node.kind == FormulaNode::AND) {
      std::vector<Obligation> options;
      for (u32 operand : node.operands) options.push_back(operand ^ 1);
      if (std::any_of(options.begin(), options.end(),
                      [&](Obligation option) { return has(branch.met, option); }))
        return;
      std::stable_partition(options.begin(), options.end(),
                            [&](Obligation option) { return is_plain(option); });
      for (size_t i = 0; i + 1 < options.size(); ++i) fork(branch, options[i], !is_plain(formula));
      branch.certain.push_back(options.back());
      return;
    }
    // a U b is b, or else a and later again. Its negation needs !b, and then !a or later again.
    bool negated = formula % 2;
    u32 ending = negated ? node.operands[0] ^ 1 : node.operands[1];
    bool is_counted = node.steps != NONE;
    if (is_counted && formula / ONE_STEP == node.steps) {
      if (!negated) branch.certain.push_back(ending);
      return;
    }
    if (has(branch.met, ending)) return;
    fork(branch, ending, true);
    postpone(branch, formula + (is_counted ? ONE_STEP : 0), negated == node.weak);
    if (negated) return;
    branch.certain.push_back(node.operands[0]);
    if (!finite() && !is_counted) branch.postponed |= 1u << mark_of(formula);
  }

  // Sets aside a branch in which the option holds. If it is plain, the rest of this branch can assume that
  // it does not, which keeps the automata of most rules deterministic.
  void fork(Branch& branch, Obligation option, bool exclusive) {
    if (option == FALSEHOOD || has(branch.met, option ^ 1)) return;
    watch_.spend(20 + branch.met.size() / 4);
    waiting_.push_back(branch);
    waiting_.back().certain.push_back(option);
    if (exclusive && is_plain(option)) branch.certain.push_back(option ^ 1);
  }

  void postpone(Branch& branch, Obligation formula, bool is_strong) const {
    const FormulaNode& node = node_of(formula);
    branch.next.must_go_on |= is_strong && finite();
    if (node.kind == FormulaNode::AND && formula % 2 == 0)
      branch.next.obligations.insert(branch.next.obligations.end(), node.operands.begin(),
                                     node.operands.end());
    else if (formula)
      branch.next.obligations.push_back(formula);
  }

  u32 mark_of(Obligation until) {
    if (marks_[until / 2] != NONE) return marks_[until / 2];
    if (sets == 32) throw TooManyEdges();
    return marks_[until / 2] = sets++;
  }

  void add_transition(u32 source, Branch& branch) {
    std::vector<u32> literals;
    for (Obligation formula : branch.met)
      if (const FormulaNode& node = node_of(formula); node.kind == FormulaNode::ATOM)
        if (node.atom != NONE) literals.push_back(2 * node.atom + formula % 2);
    if (finite()) literals.push_back(2 * alive_);
    std::sort(literals.begin(), literals.end());
    simplify(branch.next.obligations);
    // Until the end, a transition has the marks that it lacks.
    u32 lacking = finite() ? 1 : branch.postponed;
    transitions.push_back({source, number(std::move(branch.next)), lacking, false, std::move(literals)});
  }

  // `G F p` renews `F p` at each step, so the state need not remember it.
  void simplify(std::vector<Obligation>& obligations) const {
    std::vector<Obligation> renewed;
    for (Obligation formula : obligations)
      if (const FormulaNode& node = node_of(formula); node.kind == FormulaNode::UNTIL && formula % 2) {
        u32 body = node.operands[1] ^ 1;
        const FormulaNode& inner = nodes_[body / 2];
        renewed.push_back(body);
        if (inner.kind == FormulaNode::AND && body % 2 == 0)
          renewed.insert(renewed.end(), inner.operands.begin(), inner.operands.end());
      }
    auto is_renewed = [&](Obligation formula) { return has(renewed, formula); };
    obligations.erase(std::remove_if(obligations.begin(), obligations.end(), is_renewed), obligations.end());
    // The copy that implies the others comes first: the oldest of a U, the youngest of a negated one.
    auto rank = [](Obligation formula) { return std::pair(u32(formula), formula % 2 ? formula : ~formula); };
    auto implies = [&](Obligation a, Obligation b) {
      return a == b || (u32(a) == u32(b) && node_of(a).kind == FormulaNode::UNTIL);
    };
    std::sort(obligations.begin(), obligations.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
    obligations.erase(std::unique(obligations.begin(), obligations.end(), implies), obligations.end());
  }

  // Keeps the states that accept some word, and the first.
  void trim() {
    Automaton whole(states, 0, sets, false, std::move(transitions), watch_);
    std::vector<u32> renamed = whole.distances([](u32) { return true; }, watch_);
    states = 0;
    for (u32& name : renamed) name = name == NONE ? NONE : states++;
    states = std::max(states, 1u);
    transitions.clear();
    for (Transition& t : whole.transitions)
      if (renamed[t.target] != NONE)
        transitions.push_back({renamed[t.source], renamed[t.target], t.marks, false, std::move(t.literals)});
  }

  const std::vector<FormulaNode>& nodes_;
  u32 alive_;
  Watch& watch_;
  std::vector<char> plain_;
  std::vector<u32> marks_;  // of each U
  std::map<State, u32> numbers_;
  std::vector<const State*> all_;
  std::vector<Branch> waiting_;
};

}  // namespace minviol
