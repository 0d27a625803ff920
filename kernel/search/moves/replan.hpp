// Searches for other steps in the place of a window: a block, or a short chain of steps.
#pragma once

#include "search/moves/move.hpp"
#include "subplans/search.hpp"

namespace planflex {

class Replan final : public StepMove {
 public:
  static constexpr auto kName = "replan";
  static constexpr auto kGroup = "steps";
  static constexpr double kShare = 1.5;

  using StepMove::StepMove;

  int propose(int root) override {
    const auto [bracketed, window] = bracket_window(root);
    if (bracketed == kNone || parts_[window].steps > kLongestWindow) return kNone;
    editor_.visit(bracketed);
    const int gap = cut_out(window);
    if (gap == kNone) return kNone;
    subtask_.entry = editor_.state_before(gap);
    regress_goal_to(gap);
    if (problem_.gauges() > 0) set_amounts_at(gap);
    const double slack = std::max(0.0, bench_.bound - parts_[bracketed].cost);
    const auto found = search(parts_[window].steps, parts_[window].cost + slack);
    if (found.empty()) return kNone;
    editor_.insert(gap, found.back());
    return editor_.commit();
  }

 private:
  static constexpr int kLongestChain = 20;
  static constexpr int kLongestWindow = 24;
  static constexpr int kSpareSteps = 2;
  static constexpr int kEfforts = 3;  // each twice the one before
  static constexpr int kNodesAStep = 4;
  static constexpr int kLeastOperators = 40;
  static constexpr int kOperatorsAStep = 12;
  static constexpr double kTollNoise = 2;
  static constexpr double kTollOnChange = 3;
  static constexpr Work kRegressingWork = 4;

  // A root in which the window is one part, and that part.
  std::pair<int, int> bracket_window(int root) {
    SiblingEditor& siblings = bench_.siblings;
    const int focus = siblings.visit(root);
    if (siblings.part(focus).is_block() && random_.coin()) return {root, siblings.id(focus)};
    int last = focus;
    int wanted = 1 + random_.mostly_small(kLongestChain);
    for (int at = focus + 1; at < siblings.size() && wanted > 0; ++at) {
      if (!siblings.leads_to(focus, at)) continue;
      last = at;
      --wanted;
    }
    siblings.keep(0, focus);
    const int window = siblings.enclose(focus, View(&last, 1), SiblingEditor::kKeepEnds);
    return {siblings.commit(last + 1), window};
  }

  // Takes a part out of the script, and returns where it stood.
  int cut_out(int part) {
    Script& script = editor_.script;
    const auto is_the_part = [&](Token token) { return token.part == part; };
    const auto first = std::ranges::find_if(script, is_the_part);
    if (first == script.end()) return kNone;
    const auto last = first->is_step() ? first : std::find_if(first + 1, script.end(), is_the_part);
    const int position = static_cast<int>(first - script.begin());
    script.erase(first, last + 1);
    return position;
  }

  // Sets the subtask's goal to what the script needs from `position` on.
  void regress_goal_to(int position) {
    wanted_.assign(problem_.facts(), 0);
    for (const int fact : bench_.context.goal) wanted_[fact] = 1;
    for (int at = editor_.size() - 1; at >= position; --at) {
      if (!editor_.is_step(at)) continue;
      for (const int fact : problem_.makes[editor_.op(at)]) wanted_[fact] = 0;
      for (const int fact : problem_.needs[editor_.op(at)]) wanted_[fact] = 1;
    }
    list_flagged(wanted_, subtask_.goal);
    bench_.other_work += count(wanted_) + (kRegressingWork * editor_.size());
  }

  void set_amounts_at(int position) {
    subtask_.amounts = editor_.amounts_before(position);
    rest_.clear();
    for (int at = position; at < editor_.size(); ++at) {
      if (editor_.is_step(at)) rest_.add(problem_.draws(editor_.op(at)));
    }
    rest_.add(bench_.context.minimums);
    subtask_.minimums = rest_.minimums();
    bench_.other_work += kRegressingWork * editor_.size();
  }

  std::vector<Ids> search(int steps, double bound) {
    const int size = (kSpareSteps + steps) << random_.below(kEfforts);
    const SearchLimits limits{.plans = 1,
                              .nodes = kNodesAStep * size,
                              .operators = kLeastOperators + (kOperatorsAStep * size)};
    const Toll toll = bench_.original.known() ? toll_on_change() : toll_on_sharing();
    const Work before = search_.work();
    auto found = search_.find(subtask_, bound, limits, *bench_.stop, toll);
    bench_.other_work += search_.work() - before;
    return found;
  }

  // Favours the operators of the user's plan that the script lacks.
  Toll toll_on_change() {
    bench_.original.compare(editor_.script);
    return [this](int op) {
      return (contains(bench_.original.missing, op) ? 0 : kTollOnChange) + random_.unit();
    };
  }

  // Favours operators whose facts the rest of the plan leaves alone.
  Toll toll_on_sharing() {
    needed_.clear();
    broken_.clear();
    for (const Token token : editor_.script) {
      if (!token.is_step()) continue;
      for (const int fact : problem_.needs[token.op]) needed_.add(fact);
      for (const int fact : problem_.breaks[token.op]) broken_.add(fact);
    }
    return [this, weight = random_.unit()](int op) {
      const int shared =
          broken_.count_in(problem_.needs[op]) + needed_.count_in(problem_.breaks[op]);
      return (weight * shared) + (kTollNoise * random_.unit());
    };
  }

  SubplanSearch search_{problem_};
  Context subtask_;
  Flags wanted_;
  Total rest_{problem_.gauges()};
  Marks needed_{problem_.facts()};
  Marks broken_{problem_.facts()};
};

}  // namespace planflex
