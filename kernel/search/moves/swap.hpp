// Exchanges two objects from a step onward, or for a stretch.
#pragma once

#include "search/moves/move.hpp"

namespace planflex {

class Swap final : public StepMove {
 public:
  static constexpr auto kName = "swap";
  static constexpr auto kGroup = "steps";
  static constexpr double kShare = 1.5;

  using StepMove::StepMove;

  int propose(int root) override {
    const int focus = editor_.visit(root);
    const Rivals rivals = editor_.rivals(focus);
    if (!rivals.differ()) return kNone;
    const auto [start, end] =
        random_.chance(kToTheEnd) ? editor_.onward(focus) : editor_.around(focus);
    for (int at = start; at < end; ++at) {
      if (editor_.is_step(at)) editor_.exchange(at, rivals);
    }
    return editor_.commit();
  }

 private:
  static constexpr double kToTheEnd = 0.6;
};

}  // namespace planflex
