// Scans the body of a HOA automaton without universal branching into arrays.
// Labels are only numbered here; Python reads each distinct one once.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <unordered_map>

#include "native/columns.hpp"
#include "native/tables.hpp"

namespace minviol {

struct ScanError {
  size_t offset;
  std::string cause;
};
struct UniversalBranching {};

struct HoaBody {
  // The text of a label, or the number of an implicit one, or neither for a bare dead end.
  struct Label {
    std::string_view text;
    u32 implicit, marks;
    size_t offset;
  };
  Columns columns;
  std::vector<Label> labels;
  std::vector<std::pair<u32, std::string_view>> names;
  std::vector<u32> file_order;  // of each edge; empty if the states were listed in order
};

class HoaScanner {
 public:
  // `states` is the declared number, or NONE; `known` is how many the header has mentioned.
  HoaScanner(std::string_view text, size_t offset, u32 states, u32 known, u32 props, u32 sets,
             u32 most_states, Watch& watch)
      : text_(text),
        at_(offset),
        declared_(states),
        known_(states == NONE ? known : states),
        props_(props),
        sets_(sets),
        most_states_(most_states),
        watch_(watch),
        label_numbers_(watch) {}

  HoaBody scan() {
    while (!take("--END--")) {
      if (at_ >= text_.size()) fail("the automaton is cut off: --END-- is missing");
      if (!take("State:")) fail("expected 'State:', an edge or --END--");
      scan_state();
    }
    arrange();
    return std::move(body_);
  }

 private:
  struct Listed {
    u32 state, first_edge, label;
  };

  [[noreturn]] void fail(std::string cause) const {
    throw ScanError{std::min(at_, text_.size()), std::move(cause)};
  }
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

  // The next character that is neither space nor comment.
  char peek() {
    while (at_ < text_.size()) {
      char c = text_[at_];
      if (c == ' ' || c == '\n' || c == '\t' || c == '\r')
        ++at_;
      else if (c == '/' && text_.compare(at_, 2, "/*") == 0)
        skip_comment();
      else
        return c;
    }
    return 0;
  }

  void skip_comment() {
    size_t depth = 0, at = at_;
    do {
      if (at >= text_.size()) fail("this comment is never closed");
      if (text_.compare(at, 2, "/*") == 0)
        ++depth, at += 2;
      else if (text_.compare(at, 2, "*/") == 0)
        --depth, at += 2;
      else
        ++at;
    } while (depth);
    at_ = at;
  }

  bool take(std::string_view token) {
    if (peek() != token[0] || text_.compare(at_, token.size(), token) != 0) return false;
    at_ += token.size();
    return true;
  }

  u32 number(const char* what) {
    if (!is_digit(peek()))
      fail(at_ < text_.size() ? std::string("expected ") + what
                              : "the automaton is cut off: --END-- is missing");
    u64 value = 0;
    for (; at_ < text_.size() && is_digit(text_[at_]); ++at_)
      if ((value = value * 10 + u64(text_[at_] - '0')) >= NONE) fail("this number is too large");
    return u32(value);
  }

  u32 state_number() {
    u32 state = number("a state number");
    if (state < known_) return state;
    if (declared_ != NONE)
      fail("state " + std::to_string(state) + " is out of range: the header declares " +
           std::to_string(declared_));
    if (state >= most_states_)
      fail("more than " + std::to_string(most_states_) + " states, which is the limit");
    known_ = state + 1;
    return state;
  }

  // The number of the bracketed text that comes next, if any.
  u32 bracketed() {
    if (!take("[")) return NONE;
    size_t first = at_;
    for (char c; (c = peek()) != ']'; ++at_)
      if (at_ >= text_.size() || c == '[') at_ = first, fail("this label is never closed");
    std::string_view label = text_.substr(first, at_++ - first);
    if (last_text_ != NONE && label == texts_[last_text_]) return last_text_;
    auto [entry, is_new] = text_numbers_.try_emplace(label, u32(texts_.size()));
    if (is_new) texts_.push_back(label);
    return last_text_ = entry->second;
  }

  u32 marks() {
    u32 bits = 0;
    if (!take("{")) return bits;
    while (!take("}")) {
      u32 set = number("an acceptance set or '}'");
      if (set >= sets_) fail("acceptance set " + std::to_string(set) + " is not declared");
      bits |= 1u << set;
    }
    return bits;
  }

  u32 label(u32 text, u32 implicit, u32 bits) {
    u32 key = text != NONE ? 2 * text : 2 * (implicit + 1) + 1;
    return label_numbers_.remember(pair_key(key, bits), [&] {
      std::string_view view = text == NONE ? std::string_view() : texts_[text];
      body_.labels.push_back({view, implicit, bits, text == NONE ? at_ : size_t(view.data() - text_.data())});
      return u32(body_.labels.size() - 1);
    });
  }

  void scan_name(u32 state) {
    if (!take("\"")) return;
    size_t end = at_;
    for (; end < text_.size() && text_[end] != '"'; ++end) end += text_[end] == '\\';
    if (end >= text_.size()) fail("this name is never closed");
    body_.names.emplace_back(state, text_.substr(at_, end - at_));
    at_ = end + 1;
  }

  void scan_state() {
    Columns& columns = body_.columns;
    u32 state_text = bracketed(), state = state_number();
    if (defined_.size() <= state) defined_.resize(state + 1, false);
    if (defined_[state]) fail("state " + std::to_string(state) + " is defined twice");
    defined_[state] = true;
    scan_name(state);
    u32 state_marks = marks(), first = u32(columns.targets.size()), implicit = 0;
    u32 own = state_text == NONE ? NONE : label(state_text, NONE, state_marks);
    for (char c; (c = peek()) == '[' || is_digit(c);) {
      u32 text = bracketed();
      if (text != NONE && state_text != NONE) fail("an edge has a label, and so has its state");
      columns.targets.push_back(state_number());
      if (peek() == '&') throw UniversalBranching();
      u32 bits = state_marks | marks();
      if (state_text != NONE)
        columns.edge_labels.push_back(bits == state_marks ? own : label(state_text, NONE, bits));
      else if (text != NONE)
        columns.edge_labels.push_back(label(text, NONE, bits));
      else
        columns.edge_labels.push_back(label(NONE, implicit++, bits));
    }
    u32 degree = u32(columns.targets.size()) - first;
    if (implicit && at_ < text_.size() && (implicit != degree || props_ > 30 || implicit != 1u << props_))
      fail("state " + std::to_string(state) +
           " has edges without a label; implicit labels need one edge for each of the 2^" +
           std::to_string(props_) + " valuations");
    if (!degree && own == NONE) own = label(NONE, NONE, state_marks);
    listed_.push_back({state, first, own});
    watch_.spend(4 + 2 * degree);
  }

  // Puts the edges in the order of their states.
  void arrange() {
    Columns& columns = body_.columns;
    defined_.resize(known_, false);
    auto missing = std::find(defined_.begin(), defined_.end(), false);
    if (missing != defined_.end())
      fail("state " + std::to_string(missing - defined_.begin()) + " has no 'State:' line");
    u32 edges = u32(columns.targets.size());
    auto last_edge = [&](size_t i) { return i + 1 < listed_.size() ? listed_[i + 1].first_edge : edges; };
    columns.offsets.assign(size_t(known_) + 1, 0);
    columns.state_labels.resize(known_);
    bool in_order = true;
    for (size_t i = 0; i < listed_.size(); ++i) {
      in_order &= listed_[i].state == i;
      columns.offsets[listed_[i].state + 1] = last_edge(i) - listed_[i].first_edge;
      columns.state_labels[listed_[i].state] = listed_[i].label;
    }
    for (u32 state = 0; state < known_; ++state) columns.offsets[state + 1] += columns.offsets[state];
    if (in_order) return;
    body_.file_order.resize(edges);
    for (size_t i = 0; i < listed_.size(); ++i)
      for (u32 edge = listed_[i].first_edge; edge < last_edge(i); ++edge)
        body_.file_order[columns.offsets[listed_[i].state] + edge - listed_[i].first_edge] = edge;
    for (auto* column : {&columns.targets, &columns.edge_labels}) {
      std::vector<u32> as_listed = *column;
      for (u32 edge = 0; edge < edges; ++edge) (*column)[edge] = as_listed[body_.file_order[edge]];
    }
  }

  std::string_view text_;
  size_t at_;
  u32 declared_, known_, props_, sets_, most_states_, last_text_ = NONE;
  Watch& watch_;
  HoaBody body_;
  std::vector<Listed> listed_;
  std::vector<bool> defined_;
  std::vector<std::string_view> texts_;
  std::unordered_map<std::string_view, u32> text_numbers_;
  IntMap<u32> label_numbers_;
};

}  // namespace minviol
