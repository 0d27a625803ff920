// Simulated annealing over bracketed sequences.
//
// The search is always at one valid plan: a sequence of steps, with brackets for its blocks. A move
// proposes a neighbour, and the objective gives that an energy. The search goes there if the energy
// falls. If it rises, the search may still go, the more likely the warmer it is. On the way it
// keeps the best plan that is within the bound on cost.
//
// A lift fetches two passengers, each by `up board down`. With flex as the objective:
//
//   move     plan                                 ordered pairs
//            up board down up board down          15 of 15
//   bracket  [up board down] up board down        15    no change, so it is taken
//   bracket  [up board down] [up board down]       6    a new best plan
//   shrink   [up board] down [up board down]      15    taken only while the search is hot
//
// New steps seldom fit the old brackets. So before a change of steps is refused, it is *polished*
// by a few moves on the blocks around it.
#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <tuple>

#include "search/objectives/table.hpp"
#include "search/turns.hpp"

namespace planflex {

// The objective's lead, the ordered share, the cost, the changes to the user's steps, and the
// clutter. Smaller is better.
using Rank = std::tuple<double, double, double, int, int>;

// Temperatures and prices are energies.
struct Round {
  Work work;
  double hot, cold;  // the temperatures at the start and the end
  double thrift;     // what saving one step of average cost is worth
  double fine;       // what exceeding the bound by as much costs
  double overdraft;  // by how many such steps a detour may exceed the bound
  double loyalty;    // what it costs to add a step to the user's plan, or to remove one
  double leash;      // how far above the best plan the search may stray before it goes back there
  bool opening;      // whether it is for the objective's lead, rather than for flex
  Shares shares;
};

class Annealer {
 public:
  Annealer(const Problem& problem, const std::string& objective, Word seed)
      : bench_(problem, seed), objective_(make_objective(objective, bench_.builder)) {
    for (const MoveRow& row : kMoves) moves_.push_back(row.make(bench_));
  }
  // The moves refer to `bench_`.
  Annealer(const Annealer&) = delete;
  Annealer& operator=(const Annealer&) = delete;

  // From now on, of two equally good plans the better one is that closer to these operators.
  void stay_close_to(const Ids& ops) { bench_.original.assign(ops); }

  // Makes `plan` the current and the best plan. No later best plan costs more than `bound`, and
  // none has idle steps unless its operators are just the `given` ones.
  void start(const Context& context, const Sketch& plan, double bound, const Ids& given) {
    bench_.context = context;
    bench_.bound = bound;
    given_ = hash_of_bag(given);
    parts().clear();
    const int root = load(plan);
    setting_.steps = std::max(2, parts()[root].steps);
    setting_.step_time = mean_step_time(plan);
    current_ = best_ = scored(root, bench_.changes(root));
    plan_next_compaction();
  }

  void anneal(const Round& round, const Stop& stop) {
    round_ = round;
    bench_.stop = &stop;
    setting_.opening = round.opening;
    current_ = scored(current_.root, current_.changes);
    best_ = scored(best_.root, best_.changes);
    const auto applies = [&](int move) { return moves_[move]->applies(); };
    const auto polishes = [&](int move) { return applies(move) && kMoves[move].group == kBlocks; };
    Turns turns(round_.shares, applies);
    polishers_ = Turns(round_.shares, polishes);
    const Work began = work();
    Work next_poll = began;
    for (Work now = began; now < began + round.work && plan(current_).steps > 0; now = work()) {
      if (now >= next_poll) {
        if (stop.due()) return;
        const double done = static_cast<double>(now - began) / static_cast<double>(round.work);
        temperature_ = round.hot * std::pow(round.cold / round.hot, done);
        next_poll = now + kWorkBetweenPolls;
        if (energy(current_) > energy(best_) + round_.leash) current_ = best_;
      }
      const int move = turns.next();
      attempt(move);
      const Work spent = work() - now;
      turns.charge_last(spent);
      moves_[move]->statistics.work += spent;
    }
  }

  std::pair<Rank, Sketch> best() const { return {rank(best_), sketch(best_)}; }

  // The plan that the search is at, and its rank as worked out move by move.
  std::pair<Rank, Sketch> current() const { return {rank(current_), sketch(current_)}; }

  std::map<std::string, MoveStatistics> statistics() const {
    std::map<std::string, MoveStatistics> by_name;
    for (int move = 0; move < count(kMoves); ++move) {
      by_name[kMoves[move].name] = moves_[move]->statistics;
    }
    return by_name;
  }

 private:
  static constexpr Work kWorkBetweenPolls = 20'000;
  static constexpr Work kMoveWork = 40;
  static constexpr std::string_view kBlocks = "blocks";
  static constexpr int kPolishings = 32;
  static constexpr double kClutterEnergy = 0.004;
  static constexpr std::size_t kSpareBytes = 1 << 20;
  static constexpr std::size_t kGrowthBeforeCompacting = 4;

  struct Scored {
    int root = kNone;
    Score score{};
    int changes = 0;
  };

  Parts& parts() { return bench_.builder.parts; }
  const Part& plan(const Scored& found) const { return bench_.builder.parts[found.root]; }
  Work work() const { return bench_.work() + objective_->work(); }
  Scored scored(int root, int changes) {
    return {root, objective_->score(root, setting_), changes};
  }

  double mean_step_time(const Sketch& sketch) const {
    double total = 0;
    for (const auto& [op, children, loose, picks] : sketch) {
      if (op != kNone) total += bench_.builder.problem.durations[op];
    }
    return total > 0 ? total / setting_.steps : 1;
  }

  int load(const Sketch& sketch) {
    return bench_.builder.root(bench_.builder.build(sketch), bench_.context);
  }

  Sketch sketch(const Scored& found) const {
    Sketch made;
    bench_.builder.sketch(bench_.builder.parts.children(found.root), made);
    return made;
  }

  // By how much a plan's cost is above the bound, in steps of average cost.
  double excess(const Part& plan) const {
    return bench_.bound > 0 ? setting_.steps * ((plan.cost / bench_.bound) - 1) : plan.cost;
  }

  double energy(const Scored& found) const {
    const double above = excess(plan(found));
    const double price = above > 0 ? round_.fine : round_.thrift;
    return found.score.energy + (kClutterEnergy * plan(found).clutter) + (above * price);
  }

  Rank rank(const Scored& found) const {
    const Part& root = plan(found);
    return {found.score.lead, ordered_share(root), root.cost, found.changes, root.clutter};
  }

  bool beats_best(const Scored& found) const {
    if (plan(found).cost > bench_.bound || rank(found) >= rank(best_)) return false;
    return found.score.lead < best_.score.lead || !pads(found, best_);
  }

  // More steps make more pairs, so a longer plan can seem more flexible and be no better.
  bool pads(const Scored& found, const Scored& other) const {
    return plan(found).steps > plan(other).steps && plan(found).pairs >= plan(other).pairs &&
           found.score.burden >= other.score.burden;
  }

  // A plan above the bound is never the best. It must lose steps again, perhaps other ones.
  bool is_on_loan(const Part& plan) const {
    return plan.cost > bench_.bound && excess(plan) <= round_.overdraft &&
           plan.steps <= setting_.steps + round_.overdraft;
  }

  // The most energy that the search will go to in this move.
  double ceiling(const Scored& found) {
    const double disloyalty = round_.loyalty * (found.changes - current_.changes);
    const double luck = -temperature_ * std::log(1 - bench_.random.unit());
    return energy(current_) - disloyalty + luck;
  }

  bool accepts(Scored& found, bool steps_changed) {
    if (steps_changed) {
      bench_.editor.list_changes(changed_);
      found.changes = bench_.changes(found.root);
    }
    const double most = ceiling(found);
    const auto is_good = [&] {
      return energy(found) <= most && (!pads(found, current_) || is_on_loan(plan(found)));
    };
    if (steps_changed && is_worth_polishing(plan(found))) {
      bench_.siblings.near = changed_;
      for (int tried = 0; tried < kPolishings && !is_good(); ++tried) polish(found);
      bench_.siblings.near.clear();
    }
    return is_good();
  }

  bool is_worth_polishing(const Part& plan) const {
    return !polishers_.empty() && plan.steps > 0 && excess(plan) <= round_.overdraft;
  }

  void polish(Scored& found) {
    const Work before = work();
    bench_.other_work += kMoveWork;
    const int root = moves_[polishers_.next()]->propose(found.root);
    if (root != kNone) {
      const Scored polished = scored(root, found.changes);
      if (energy(polished) < energy(found)) found = polished;
    }
    polishers_.charge_last(work() - before);
  }

  void attempt(int move) {
    MoveStatistics& statistics = moves_[move]->statistics;
    ++statistics.tried;
    bench_.other_work += kMoveWork;
    const Parts::Mark mark = parts().mark();
    const int root = moves_[move]->propose(current_.root);
    Scored found = root == kNone ? Scored{} : scored(root, current_.changes);
    if (root == kNone || !accepts(found, kMoves[move].changes_steps)) {
      parts().drop_since(mark);
      return;
    }
    ++statistics.accepted;
    current_ = found;
    if (beats_best(current_) && shed_idle_steps() && beats_best(current_)) {
      ++statistics.gains;
      best_ = current_;
    }
    if (parts().bytes() > compact_at_) compact();
  }

  // Idle steps may stay only as long as the steps are the given ones. Another linearisation can
  // expose them, so this is checked whichever move found the plan. Returns false if it failed.
  bool shed_idle_steps() {
    if (bench_.editor.fingerprint(current_.root) == given_) return true;
    const int lean = bench_.editor.without_idle(current_.root);
    if (lean == kNone) return false;
    current_ = scored(lean, bench_.changes(lean));
    return true;
  }

  // Drops the parts of all the plans that the search has left behind.
  void compact() {
    const Sketch kept_best = sketch(best_);
    const Sketch kept_current = sketch(current_);
    parts().clear();
    best_ = scored(load(kept_best), best_.changes);
    current_ = scored(load(kept_current), current_.changes);
    plan_next_compaction();
  }

  void plan_next_compaction() {
    compact_at_ = kSpareBytes + (kGrowthBeforeCompacting * parts().bytes());
  }

  Workbench bench_;
  std::unique_ptr<Objective> objective_;
  std::vector<std::unique_ptr<Move>> moves_;
  Round round_{};
  Turns polishers_;
  Ids changed_;
  double temperature_ = 0;
  Scored current_, best_;
  Setting setting_;
  Word given_ = 0;
  std::size_t compact_at_ = 0;
};

}  // namespace planflex
