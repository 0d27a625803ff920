// Edits a plan as a script, for the moves that change the steps.
//
// A move opens the plan, makes a small edit that may well leave it invalid, and commits, which
// repairs the script and drops its idle steps.
#pragma once

#include <utility>

#include "search/repair.hpp"

namespace planflex {

// Positions in a script, from `start` up to but not including `end`.
struct Stretch {
  int start, end;
};

// Two objects that can stand in one place of an action.
struct Rivals {
  int object = kNone;
  int other = kNone;

  bool differ() const { return object != other; }
};

class ScriptEditor {
 public:
  ScriptEditor(Builder& builder, const Context& context, Random& random, const double& bound)
      : repair(builder.problem, context, random),
        problem_(builder.problem),
        parts_(builder.parts),
        context_(context),
        random_(random),
        bound_(bound),
        assembler_(builder) {}

  void open(int root) {
    if (parts_[root].serial != opened_serial_) {
      opened_serial_ = parts_[root].serial;
      opened_.clear();
      write_script(parts_, root, opened_);
      work_ += kTokenWork * count(opened_);
    }
    script = opened_;
    work_ += size() / kTokensCopiedAWork;
  }

  // Opens the plan, and returns the position of a random step.
  int visit(int root) {
    open(root);
    return script.empty() ? kNone : any_step();
  }

  // Opens the plan, and returns the position of the first step of one of the root's children.
  int visit_child(int root, int child) {
    open(root);
    int steps_before = 0;
    for (const int id : parts_.children(root).first(child)) steps_before += parts_[id].steps;
    for (int position = 0;; ++position) {
      if (!is_step(position)) continue;
      if (steps_before == 0) return position;
      --steps_before;
    }
  }

  // The new root, or kNone if the script could not be repaired within the bound. Also kNone if
  // the edit came to nothing, as most do: the repair often puts back just what was taken out.
  int commit() {
    if (is_as_opened() || !repair.mend(script, bound_) || is_as_opened()) return kNone;
    if (repair.drop_idle(script) && is_as_opened()) return kNone;
    work_ += size();
    return assembler_.assemble(script, context_);
  }

  // `root` itself if no step of it is idle.
  int without_idle(int root) {
    visit(root);
    if (!repair.drop_idle(script)) return root;
    while (repair.drop_idle(script)) {  // dropping idle steps can make others idle
    }
    return assembler_.assemble(script, context_);
  }

  // The same for any order of the same steps.
  Word fingerprint(int root) {
    visit(root);
    Word hash = 0;
    for (const Token token : script) {
      if (token.is_step()) hash += scramble(token.op);
    }
    return hash;
  }

  // Where the last commit added or dropped a step, counted in steps and not in brackets.
  void list_changes(Ids& places) const {
    places.clear();
    int steps = 0;
    for (const Token token : script) {
      if (token.is_new() || token.op == kNone) places.push_back(steps);
      if (token.is_step()) ++steps;
    }
  }

  int any_step() {
    int position = random_.below(size());
    while (!is_step(position)) position = random_.below(size());
    return position;
  }

  int size() const { return count(script); }
  int op(int position) const { return script[position].op; }
  bool is_step(int position) const { return script[position].is_step(); }
  void replace(int position, int op) { script[position] = {op}; }
  int remove(int position) { return std::exchange(script[position].op, kNone); }

  void insert(int position, View ops) {
    script.insert(script.begin() + position, ops.size(), Token{kNone});
    for (const int op : ops) replace(position++, op);
  }

  const State& state_before(int position) {
    state_ = context_.entry;
    for (int at = 0; at < position; ++at) {
      if (is_step(at)) problem_.apply(op(at), state_);
    }
    work_ += kTokenWork * position;
    return state_;
  }

  Amounts amounts_before(int position) const {
    Amounts amounts = context_.amounts;
    for (int at = 0; at < position; ++at) {
      if (is_step(at)) draw_from(amounts, problem_.draws(op(at)));
    }
    return amounts;
  }

  // Drops the steps that supplied `old_op` with what its stand-in does not need. The repair brings
  // back those that were of use to others too.
  void drop_feeders(int position, int old_op, int stand_in = kNone) {
    for (const int fact : problem_.needs[old_op]) {
      if (stand_in != kNone && contains(problem_.needs[stand_in], fact)) continue;
      const bool used_up = contains(problem_.breaks[old_op], fact);
      if (used_up && random_.chance(kKeepsFeederOfUsedUpFact)) continue;
      const int feeder = maker_before(position, fact);
      if (feeder != kNone && !script[feeder].is_new()) remove(feeder);
    }
  }

  int consumer_after(int position, int fact) {
    for (int at = position + 1; at < size(); ++at, ++work_) {
      if (is_step(at) && contains(problem_.needs[op(at)], fact)) return at;
    }
    return kNone;
  }

  Stretch whole() const { return {0, size()}; }
  Stretch onward(int position) const { return {position, size()}; }
  Stretch around(int position) {
    const int reach = 2 + random_.below(size());
    const int start = random_.coin() ? position : std::max(0, position - random_.below(reach));
    return {start, std::min(size(), position + 1 + random_.below(reach))};
  }

  // An argument of a step, and an object that stands in the same place in another operator.
  Rivals rivals(int position) {
    const View name = problem_.name(op(position));
    if (problem_.args(op(position)).empty()) return {};
    const int place = 1 + random_.below(count(name) - 1);
    View other = problem_.name(random_.pick(repair.applicable.kin(op(position))));
    const int looks = random_.coin() ? kLooksForRivalInUse : 0;
    for (int look = 0; look < looks; ++look) {
      const View used = problem_.name(op(any_step()));
      const bool same_action = used.size() == name.size() && used[0] == name[0];
      if (same_action && used[place] != name[place]) other = used;
    }
    return {name[place], place < count(other) ? other[place] : name[place]};
  }

  // Puts the other object in the place of the first, in the steps that also name `anchor`.
  void rebind(Stretch stretch, int anchor, Rivals rivals, bool without_feeders) {
    const auto new_term = [&](int term) { return term == rivals.object ? rivals.other : term; };
    for (int at = stretch.start; at < stretch.end; ++at) {
      const int old_op = op(at);
      if (!is_step(at) || !contains(problem_.args(old_op), anchor)) continue;
      if (rename(at, new_term) && without_feeders) drop_feeders(at, old_op, op(at));
    }
  }

  bool exchange(int position, Rivals rivals) {
    return rename(position, [&](int term) {
      if (term == rivals.object) return rivals.other;
      return term == rivals.other ? rivals.object : term;
    });
  }

  Work work() const { return work_ + repair.work(); }

  Script script;
  Repair repair;

 private:
  static constexpr double kKeepsFeederOfUsedUpFact = 0.8;
  static constexpr int kLooksForRivalInUse = 8;
  static constexpr Work kTokenWork = 2;
  static constexpr int kTokensCopiedAWork = 16;
  static constexpr Work kNameWork = 3;
  static constexpr Work kLookUpWork = 24;

  bool is_as_opened() const {
    auto was = opened_.begin();
    for (const Token token : script) {
      if (token.op == kNone) continue;
      if (was == opened_.end() || was->op != token.op) return false;
      ++was;
    }
    return was == opened_.end();
  }

  int maker_before(int position, int fact) {
    for (int at = position - 1; at >= 0; --at, ++work_) {
      if (is_step(at) && contains(problem_.makes[op(at)], fact)) return at;
    }
    return kNone;
  }

  // Returns whether the step changed. One that cannot take the new name is left to the repair.
  bool rename(int position, const auto& new_term) {
    const View old_name = problem_.name(op(position));
    assign(name_, old_name);
    for (int& term : std::span(name_).subspan(1)) term = new_term(term);
    if (std::ranges::equal(name_, old_name)) {
      work_ += kNameWork;
      return false;
    }
    work_ += kLookUpWork;
    const int renamed = problem_.find(name_);
    if (renamed != kNone) replace(position, renamed);
    return renamed != kNone;
  }

  const Problem& problem_;
  const Parts& parts_;
  const Context& context_;
  Random& random_;
  const double& bound_;
  Assembler assembler_;
  Script opened_;
  std::int64_t opened_serial_ = kNone;
  State state_;
  Ids name_;
  Work work_ = 0;
};

}  // namespace planflex
