// Goes back to a fact that the plan uses up elsewhere, so that one excursion may become two.
#pragma once

#include "search/moves/move.hpp"

namespace planflex {

class Revisit final : public StepMove {
 public:
  static constexpr auto kName = "revisit";
  static constexpr auto kGroup = "steps";
  static constexpr double kShare = 3;

  using StepMove::StepMove;

  int propose(int root) override {
    const int focus = editor_.visit(root);
    const State& state = editor_.state_before(focus);
    const int fact = absent_fact(editor_.op(focus), state);
    if (fact == kNone) return kNone;
    Bridge& bridge = editor_.repair.bridge;
    if (!bridge.find(state, View(&fact, 1), bench_.bound, kPatience, way_back_)) return kNone;
    editor_.insert(focus, way_back_);
    return editor_.commit();
  }

 private:
  static constexpr int kLooks = 12;
  static constexpr int kLooksAtTheSameAction = 6;
  static constexpr Work kPatience = 1000;

  // One that some step uses up, and by preference a step of the same action as `op`.
  int absent_fact(int op, const State& state) {
    for (int look = 0; look < kLooks; ++look) {
      const int other = editor_.op(editor_.any_step());
      if (look < kLooksAtTheSameAction && !problem_.same_action(op, other)) continue;
      const int fact = random_.pick_if_any(problem_.breaks[other]);
      if (fact != kNone && state[fact] == 0 && contains(problem_.needs[other], fact)) return fact;
    }
    return kNone;
  }

  Ids way_back_;
};

}  // namespace planflex
