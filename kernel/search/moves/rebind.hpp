// Puts one object in the place of another, in the steps that handle some third object with it.
#pragma once

#include "search/moves/move.hpp"

namespace planflex {

class Rebind final : public StepMove {
 public:
  static constexpr auto kName = "rebind";
  static constexpr auto kGroup = "steps";
  static constexpr double kShare = 2;

  using StepMove::StepMove;

  int propose(int root) override {
    const int focus = editor_.visit(root);
    const Rivals rivals = editor_.rivals(focus);
    if (!rivals.differ()) return kNone;
    const int anchor = random_.pick(problem_.args(editor_.op(focus)));
    const bool without_feeders = random_.chance(kDropsFeeders);
    const bool everywhere = random_.chance(anchor == rivals.object ? kAllItsSteps : kAllWithAnchor);
    const Stretch stretch = everywhere ? editor_.whole() : editor_.around(focus);
    editor_.rebind(stretch, anchor, rivals, without_feeders);
    return editor_.commit();
  }

 private:
  static constexpr double kDropsFeeders = 0.6;
  static constexpr double kAllWithAnchor = 0.6;
  static constexpr double kAllItsSteps = 0.1;
};

}  // namespace planflex
