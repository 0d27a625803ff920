// Moves a sibling or an excursion against the orders, with some of what it feeds or feeds on.
#pragma once

#include "search/moves/move.hpp"

namespace planflex {

class Reorder final : public StructureMove {
 public:
  static constexpr auto kName = "reorder";
  static constexpr auto kGroup = "orders";
  static constexpr double kShare = 3;

  using StructureMove::StructureMove;

  int propose(int root) override {
    const int first = siblings_.visit(root);
    const int last = choose_what_moves(first);
    const bool earlier = random_.coin();
    const int room = earlier ? first : siblings_.size() - 1 - last;
    if (room == 0) return kNone;
    const int distance = 1 + random_.mostly_small(room);
    const int start = earlier ? first - distance : first;
    const int end = earlier ? last + 1 : last + 1 + distance;
    if (random_.coin()) drag(start, end, earlier);
    const auto goes_first = [&](int at) { return earlier ? moves(at) : !moves(at); };
    return siblings_.commit_splitting(start, end, goes_first);
  }

 private:
  static constexpr double kWholeExcursion = 0.6;
  static constexpr double kLeavesBehind = 0.3;
  static constexpr Work kDraggingWork = 4;

  bool moves(int position) const { return moving_[position] != 0; }

  // Returns the last sibling that moves.
  int choose_what_moves(int first) {
    moving_.assign(siblings_.size(), 0);
    moving_[first] = 1;
    if (!random_.chance(kWholeExcursion)) return first;
    const int fact = random_.pick_if_any(siblings_.breaks(first));
    const int last = fact == kNone ? kNone : siblings_.restorer(first, fact);
    if (last == kNone) return first;
    for (int at = first; at <= last; ++at) {
      const bool between = siblings_.leads_to(first, at) && siblings_.leads_to(at, last);
      moving_[at] = between ? 1 : 0;
    }
    return last;
  }

  // Takes along the producers of what moves earlier, or the consumers of what moves later.
  void drag(int start, int end, bool earlier) {
    carried_.clear();
    for (int offset = 0; offset < end - start; ++offset) {
      const int at = earlier ? end - 1 - offset : start + offset;
      const View towards = earlier ? siblings_.makes(at) : siblings_.needs(at);
      const View away = earlier ? siblings_.needs(at) : siblings_.makes(at);
      if (!moves(at) && (carried_.count_in(towards) == 0 || random_.chance(kLeavesBehind))) {
        continue;
      }
      moving_[at] = 1;
      for (const int fact : towards) carried_.remove(fact);
      for (const int fact : away) carried_.add(fact);
    }
    bench_.other_work += kDraggingWork * (end - start);
  }

  Flags moving_;
  Marks carried_{problem_.facts()};
};

}  // namespace planflex
