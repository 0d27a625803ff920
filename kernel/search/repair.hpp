// Makes an edited script valid again, by running it and mending each step that cannot run.
#pragma once

#include <array>

#include "core/idle.hpp"
#include "search/applicable.hpp"
#include "search/bridge.hpp"
#include "search/raiser.hpp"
#include "search/script.hpp"

namespace planflex {

class Repair {
 public:
  Repair(const Problem& problem, const Context& context, Random& random)
      : applicable(problem),
        bridge(problem, random),
        problem_(problem),
        context_(context),
        random_(random),
        raiser_(problem, random),
        idle_(problem),
        needed_(problem.facts()),
        model_(problem.facts()),
        surplus_(problem.facts()),
        last_need_(problem.facts()) {}

  // Leaves a valid script, or returns false. `bound` limits the cost.
  bool mend(Script& script, double bound) {
    prepare(script, bound);
    int mended = 0;
    for (position_ = 0; position_ < count(script); ++position_) {
      const Token token = script[position_];
      if (!token.is_step()) {
        mended_.push_back(token);
      } else if (problem_.can_run(token.op, state_, amounts_)) {
        run(token);
      } else {
        ++mended;
        if (mended > kMostMends || !mend_step(token.op) || added_ > allowance_) return false;
      }
    }
    if (!all_hold(context_.goal, state_) && !supply(context_.goal)) return false;
    if (!top_up(context_.minimums, context_.goal)) return false;
    script.swap(mended_);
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
    int best = kNone;
    double best_score = kLeastLuck * noise;
    for (const int other : applicable.kin_in(op, state)) {
      const double score = likeness(op, other, state) + (noise * random_.unit());
      work_ += kLikenessWork;
      if (other == op || score <= best_score) continue;
      best = other;
      best_score = score;
    }
    return best;
  }

  Work work() const { return work_ + applicable.work + bridge.work + raiser_.work + idle_.work; }

  Applicable applicable;
  Bridge bridge;

 private:
  enum Way : std::uint8_t { kAlike, kSupplyNeeds, kSupplyEffects, kDrop };
  static constexpr int kMostMends = 24;
  static constexpr int kMostTopUps = 16;
  static constexpr double kTopsUp = 0.7;
  static constexpr double kStepsWonBack = 6;  // about so many turn out idle after a repair
  static constexpr double kMendingNoise = 0.75;
  static constexpr double kLeastLuck = 0.9;  // what an operator that is not alike at all needs
  // Likeness is counted in shared needs.
  static constexpr double kSameEffect = 2;
  static constexpr double kSameEffectWanted = 2;
  static constexpr double kOtherEffectWanted = 0.5;
  static constexpr double kSameArgument = 0.5;
  static constexpr Work kLikenessWork = 12;
  static constexpr Work kTokenWork = 7;
  static constexpr int kStyleSeeds = 1 << 30;
  static constexpr double kDoublesPatience = 0.4;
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

  double likeness(int op, int other, const State& state) const {
    const View needs = problem_.needs[other];
    double score = model_.count_in(needs) + surplus_.count_in(needs);
    for (const int fact : problem_.makes[other]) {
      const bool same = model_.has(fact);
      const bool wanted = state[fact] == 0 && needed_later(fact);
      if (same) score += kSameEffect;
      if (wanted) score += same ? kSameEffectWanted : kOtherEffectWanted;
    }
    const View args = problem_.args(op);
    const View other_args = problem_.args(other);
    for (int at = 0; at < std::min(count(args), count(other_args)); ++at) {
      if (args[at] == other_args[at]) score += kSameArgument;
    }
    return score;
  }

  void prepare(const Script& script, double bound) {
    state_ = context_.entry;
    amounts_ = context_.amounts;
    top_ups_ = 0;
    mended_.clear();
    bridges_.clear();
    needed_.clear();
    surplus_.clear();
    added_ = 0;
    patience_ = kLeastPatience;
    while (patience_ < kMostPatience && random_.chance(kDoublesPatience)) patience_ *= 2;
    style_ = random_.below(kStyleSeeds);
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
    work_ += (kTokenWork * count(script)) + copying_work(state_);
    const double won_back = bound * std::min(1.0, kStepsWonBack / (1 + count(script)));
    allowance_ = bound - cost + won_back;
  }

  bool needed_later(int fact) const { return needed_.has(fact) && last_need_[fact] > position_; }

  void run(Token token) {
    problem_.run(token.op, state_, amounts_);
    mended_.push_back(token);
  }

  // The facts that `op` needs must hold.
  bool insert(int op) {
    if (!top_up(problem_.draws(op), problem_.needs[op])) return false;
    added_ += problem_.costs[op];
    run({op});
    return true;
  }

  // Raises the gauges until they suffice for `draws`. The `facts` hold before, and again after.
  bool top_up(DrawView draws, View facts) {
    while (!suffice(amounts_, draws)) {
      const auto is_short = [&](Draw draw) { return amounts_[draw.gauge] < draw.least; };
      const int op = raiser_.find(std::ranges::find_if(draws, is_short)->gauge, state_, amounts_);
      ++top_ups_;
      if (op == kNone || top_ups_ > kMostTopUps || added_ > allowance_) return false;
      if (!supply_missing(problem_.needs[op]) || !insert(op)) return false;
      if (suffice(amounts_, draws) && !supply_missing(facts)) return false;
    }
    return true;
  }

  bool supply_missing(View facts) { return all_hold(facts, state_) || supply(facts); }

  bool supply(View facts) {
    if (!bridge.find(state_, facts, allowance_ - added_, patience_, ops_)) return false;
    // A top-up on the way may look for a bridge of its own.
    const int first = count(bridges_);
    append(bridges_, ops_);
    const int end = count(bridges_);
    for (int at = first; at < end; ++at) {
      if (!insert(bridges_[at])) return false;
    }
    return all_hold(facts, state_);
  }

  // Within one repair, all steps of a kind are mended the same way: a counter that is off by one
  // is off in each of them.
  bool mend_step(int op) {
    added_ -= problem_.costs[op];
    const bool lacks_only_amounts = all_hold(problem_.needs[op], state_);
    if (lacks_only_amounts && random_.chance(kTopsUp)) return insert(op);
    effects_.clear();
    for (const int fact : problem_.makes[op]) {
      if (needed_later(fact)) effects_.push_back(fact);
    }
    if (all_hold(effects_, state_)) return true;
    const int alike = most_alike(op, state_, kMendingNoise);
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
    return insert(op);
  }

  const Problem& problem_;
  const Context& context_;
  Random& random_;
  Raiser raiser_;
  IdleFinder idle_;
  Marks needed_;
  Marks model_;    // the facts of the step being mended
  Marks surplus_;  // what stand-ins made that their originals did not
  Ids last_need_, ops_, effects_, bridges_;
  State state_;
  Amounts amounts_;
  Script mended_;
  int position_ = 0;
  int top_ups_ = 0;
  Word style_ = 0;
  double added_ = 0;      // cost, by the mending so far
  double allowance_ = 0;  // the most that it may add
  Work patience_ = 0;     // with each bridge: most are found at once or never
  Work work_ = 0;
};

}  // namespace planflex
