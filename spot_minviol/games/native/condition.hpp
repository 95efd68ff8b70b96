// Who wins an infinite play: the robot, if some assumption's monitor rejects or every guarantee's accepts.
//
// An edge's *marks* are a row of bits. A monitor has one for each priority above its least, and sets all
// those up to the priority of its transition. So the marks that recur, taken together, tell the winner.
#pragma once

#include "native/tables.hpp"

namespace minviol {

class Condition {
 public:
  // Returns the first of its bits.
  u32 add(bool is_assumed, u32 least, u32 greatest) {
    members_.push_back({is_assumed, least, bits_, greatest - least});
    bits_ += greatest - least;
    return members_.back().first_bit;
  }

  size_t words() const { return words_for(bits_); }

  bool robot_wins(const Row& marks) const { return !all_accept(marks, true) || all_accept(marks, false); }

  // The largest sets of these marks by which the other player wins: the children in the Zielonka tree.
  std::vector<Row> children(const Row& marks) const {
    std::vector<Row> found;
    Row mended = marks;
    if (!robot_wins(marks)) {
      if (mend(mended, false)) found.push_back(mended);
      spoil_each(marks, true, found);
    } else if (mend(mended, true)) {
      if (all_accept(mended, false))
        spoil_each(mended, false, found);
      else
        found.push_back(mended);
    }
    return found;
  }

 private:
  struct Member {
    bool is_assumed;
    u32 least, first_bit, bits;
  };

  static u32 height(const Member& member, const Row& marks) {
    u32 count = 0;
    while (count < member.bits && has_bit(marks.data(), member.first_bit + count)) ++count;
    return count;
  }

  static bool accepts(const Member& member, const Row& marks) {
    return (member.least + height(member, marks)) % 2 == 0;
  }

  // Takes its greatest priority away, which turns its verdict round. False if it has only one left.
  static bool lower(const Member& member, Row& marks) {
    u32 count = height(member, marks);
    if (count) flip_bit(marks.data(), member.first_bit + count - 1);
    return count > 0;
  }

  bool all_accept(const Row& marks, bool of_assumptions) const {
    return std::all_of(members_.begin(), members_.end(), [&](const Member& member) {
      return member.is_assumed != of_assumptions || accepts(member, marks);
    });
  }

  // Makes all of one side accept, if it can.
  bool mend(Row& marks, bool of_assumptions) const {
    for (const Member& member : members_)
      if (member.is_assumed == of_assumptions && !accepts(member, marks) && !lower(member, marks))
        return false;
    return true;
  }

  // All of that side accept. Adds each way to make one of them reject.
  void spoil_each(const Row& marks, bool of_assumptions, std::vector<Row>& found) const {
    for (const Member& member : members_) {
      Row spoilt = marks;
      if (member.is_assumed == of_assumptions && lower(member, spoilt)) found.push_back(spoilt);
    }
  }

  std::vector<Member> members_;
  u32 bits_ = 0;
};

}  // namespace minviol
