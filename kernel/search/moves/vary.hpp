// Replaces a step by one like it, or by another maker of one of its facts.
#pragma once

#include "search/moves/move.hpp"

namespace planflex {

class Vary final : public StepMove {
 public:
  static constexpr auto kName = "vary";
  static constexpr auto kGroup = "steps";
  static constexpr double kShare = 4;

  using StepMove::StepMove;

  int propose(int root) override {
    const int focus = editor_.visit(root);
    const int op = editor_.op(focus);
    int other = kNone;
    if (random_.chance(kOneLikeIt) || problem_.makes[op].empty()) {
      other = editor_.repair.most_alike(op, editor_.state_before(focus), kNoise);
    } else {
      other = random_.pick(problem_.makers[random_.pick(problem_.makes[op])]);
    }
    if (other == kNone || other == op) return kNone;
    editor_.replace(focus, other);
    if (random_.coin()) editor_.drop_feeders(focus, op, other);
    return editor_.commit();
  }

 private:
  static constexpr double kOneLikeIt = 0.6;
  static constexpr double kNoise = 4;  // in shared facts
};

}  // namespace planflex
