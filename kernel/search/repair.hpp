// Makes an edited script valid again, by running it and mending each step that cannot run.
#pragma once

#include <array>
#include <vector>

#include "../idle.hpp"
#include "applicable.hpp"
#include "bridge.hpp"
#include "script.hpp"

namespace planflex {

class Repair {
 public:
  Repair(const Problem& problem, const Context& context, Random& random)
      : applicable(problem),
        problem_(problem),
        context_(context),
        random_(random),
        bridge_(problem, random),
        idle_(problem),
        needed_(problem.facts()),
        model_(problem.facts()),
        surplus_(problem.facts()),
        last_need_(problem.facts()) {}

  // Leaves a valid script without idle steps, or returns false. `bound` limits the cost.
  [[gnu::flatten]] bool mend(Script& script, double bound) {
    const double spare = prepare(script, bound);
    int mended = 0;
    for (position_ = 0; position_ < count(script); ++position_) {
      const Token token = script[position_];
      if (!token.is_step()) {
        mended_.push_back(token);
      } else if (all_hold(problem_.needs[token.op], state_)) {
        run(token);
      } else if (++mended > kMostMends || !mend_step(token.op) || added_ > spare) {
        return false;
      }
    }
    if (!all_hold(context_.goal, state_) && !supply(context_.goal)) return false;
    script.swap(mended_);
    drop_idle(script);
    return true;
  }

  // Returns whether any step was idle.
  bool drop_idle(Script& script) {
    ops_.clear();
    for (const Token token : script) {
      if (token.is_step()) ops_.push_back(token.op);
    }
    if (idle_.strike(ops_, context_) == 0) return false;
    auto kept = ops_.begin();
    for (Token& token : script) {
      if (token.is_step()) token.op = *kept++;
    }
    return true;
  }

  // Among the operators of the kind of `op` that can run, the most alike, give or take `noise`.
  int most_alike(int op, const State& state, double noise) {
    model_.assign(problem_.needs[op]);
    for (const int fact : problem_.makes[op]) model_.add(fact);
    const View name = problem_.name(op);
    int best = kNone;
    double best_score = 0.9 * noise;
    for (const int other : applicable.kin_in(op, state)) {
      double score =
          model_.count_in(problem_.needs[other]) + surplus_.count_in(problem_.needs[other]);
      for (const int fact : problem_.makes[other]) {
        if (model_.has(fact)) score += 2;
        if (state[fact] == 0 && needed_later(fact)) score += model_.has(fact) ? 2 : 0.5;
      }
      const View other_name = problem_.name(other);
      for (int at = 1; at < std::min(count(name), count(other_name)); ++at) {
        if (name[at] == other_name[at]) score += 0.5;
      }
      score += noise * random_.unit();
      work_ += 12;
      if (other == op || score <= best_score) continue;
      best = other;
      best_score = score;
    }
    return best;
  }

  Work work() const { return work_ + applicable.work + bridge_.work + idle_.work; }

  Applicable applicable;

 private:
  enum Way : std::uint8_t { kAlike, kSupplyNeeds, kSupplyEffects, kDrop };
  static constexpr int kMostMends = 24;
  static constexpr Work kLeastPatience = 1000;
  static constexpr Work kMostPatience = 20'000;
  static constexpr std::array<std::array<Way, 2>, 8> kStyles{{{kAlike, kSupplyNeeds},
                                                              {kAlike, kSupplyEffects},
                                                              {kAlike, kDrop},
                                                              {kSupplyNeeds, kAlike},
                                                              {kSupplyNeeds, kAlike},
                                                              {kSupplyEffects, kAlike},
                                                              {kSupplyEffects, kSupplyNeeds},
                                                              {kDrop, kDrop}}};

  // Returns how much cost the mending may add. Some of it is won back from idle steps.
  double prepare(const Script& script, double bound) {
    state_ = context_.entry;
    mended_.clear();
    needed_.clear();
    surplus_.clear();
    added_ = 0;
    patience_ = kLeastPatience;
    while (patience_ < kMostPatience && random_.chance(0.4)) patience_ *= 2;
    style_ = random_.below(1 << 30);
    double cost = 0;
    const auto note = [&](View facts, int position) {
      for (const int fact : facts) {
        needed_.add(fact);
        last_need_[fact] = position;
      }
    };
    for (int position = 0; position < count(script); ++position) {
      if (!script[position].is_step()) continue;
      note(problem_.needs[script[position].op], position);
      cost += problem_.costs[script[position].op];
    }
    note(context_.goal, count(script));
    work_ += (Work{7} * count(script)) + (count(state_) / 256);
    allowance_ = bound - cost + (bound * std::min(1.0, 6.0 / (1 + count(script))));
    return allowance_;
  }

  bool needed_later(int fact) const { return needed_.has(fact) && last_need_[fact] > position_; }

  void run(Token token) {
    problem_.apply(token.op, state_);
    mended_.push_back(token);
  }

  void insert(int op) {
    added_ += problem_.costs[op];
    run({op});
  }

  bool supply(View facts) {
    if (!bridge_.find(state_, facts, allowance_ - added_, patience_, ops_)) return false;
    for (const int op : ops_) insert(op);
    return true;
  }

  // Within one repair, all steps of a kind are mended the same way: a counter that is off by one
  // is off in each of them.
  bool mend_step(int op) {
    added_ -= problem_.costs[op];
    effects_.clear();
    for (const int fact : problem_.makes[op]) {
      if (needed_later(fact)) effects_.push_back(fact);
    }
    if (all_hold(effects_, state_)) return true;
    const int alike = most_alike(op, state_, 0.75);
    const auto made_by_alike = [&](int fact) {
      return state_[fact] != 0 || contains(problem_.makes[alike], fact);
    };
    if (alike != kNone && std::ranges::all_of(effects_, made_by_alike)) return take(alike, op);
    for (const Way way : kStyles[scramble(style_ + applicable.kind(op)) % kStyles.size()]) {
      if (way == kDrop || (way == kSupplyEffects && supply(effects_))) return true;
      if (way == kAlike && alike != kNone) return take(alike, op);
      if (way == kSupplyNeeds && supply(problem_.needs[op])) return take(op, op);
    }
    return false;
  }

  bool take(int op, int instead_of) {
    for (const int fact : problem_.makes[op]) {
      if (!contains(problem_.makes[instead_of], fact)) surplus_.add(fact);
    }
    insert(op);
    return true;
  }

  const Problem& problem_;
  const Context& context_;
  Random& random_;
  Bridge bridge_;
  IdleFinder idle_;
  Marks needed_;
  Marks model_;    // the facts of the step being mended
  Marks surplus_;  // what stand-ins made that their originals did not
  Ids last_need_, ops_, effects_;
  State state_;
  Script mended_;
  int position_ = 0;
  Word style_ = 0;
  double added_ = 0;
  double allowance_ = 0;
  Work patience_ = 0;  // with each bridge: most are found at once or never
  Work work_ = 0;
};

}  // namespace planflex
