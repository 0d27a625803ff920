// The kernel as the Python module planflex.engine.kernel, which _kernel.pyi documents.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/unordered_map.h>
#include <nanobind/stl/vector.h>

#include "core/excerpt.hpp"
#include "core/strips.hpp"
#include "ground/grounder.hpp"
#include "nesting/nester.hpp"
#include "recovery/mender.hpp"
#include "search/annealer.hpp"

namespace nb = nanobind;
using nb::literals::operator""_a;

namespace planflex {
namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using Patterns = std::vector<Pattern>;

// The amounts at an entry, and for some gauges the least that its goal asks.
using Stock = std::pair<Amounts, std::vector<std::pair<int, Amount>>>;

Context context_of(const Problem& problem, const Ids& entry, Ids goal, const Stock& stock) {
  Context context{State(problem.facts(), 0), std::move(goal), stock.first, {}};
  if (count(context.amounts) != problem.gauges()) throw nb::value_error("a gauge has no amount");
  for (const int fact : entry) context.entry.at(fact) = 1;
  for (const auto& [gauge, least] : stock.second) context.minimums.push_back({gauge, least});
  return context;
}

// That of a gap in a plan, between the parts `before` and `after` it.
Stock stock_between(const Builder& builder, const Context& context, const Ids& before,
                    const Ids& after) {
  const Parts& parts = builder.parts;
  Stock stock{context.amounts, {}};
  for (const int id : before) draw_from(stock.first, parts.draws(parts[id]));
  Total rest(builder.problem.gauges());
  for (const int id : after) rest.add(parts.draws(parts[id]));
  rest.add(context.minimums);
  for (const Draw& draw : rest.minimums()) stock.second.emplace_back(draw.gauge, draw.least);
  return stock;
}

Ids facts_of(const State& state) {
  Ids facts;
  list_flagged(state, facts);
  return facts;
}

// What `ask` says of a valid sequence, whose root is then dropped again.
auto with_root(Builder& builder, const Ids& siblings, const Context& context, const auto& ask) {
  const Parts::Mark mark = builder.parts.mark();
  const int root = builder.root(siblings, context);
  if (root == kNone) throw nb::value_error("the sequence is not valid");
  auto answer = ask(root);  // NOLINT(misc-const-correctness): a list must be moved out
  builder.parts.drop_since(mark);
  return answer;
}

nb::object derive_in_strips(Builder& builder, const Ids& steps, const Context& context) {
  if (!builder.orders.link_plan(builder.parts, steps, context)) return nb::none();
  const auto& links = builder.orders.links;
  const Strips strips(builder.parts, steps, links, builder.problem.facts());
  return nb::make_tuple(strips.pairs, strips.basic,
                        nb::bytes(links.data(), links.size() * sizeof(Link)));
}

void bind_problem(const nb::module_& module) {
  nb::class_<Stop>(module, "Stop")
      .def(nb::init<double>())
      .def("request", &Stop::request)
      .def("due", &Stop::due)
      .def("seconds_left", &Stop::seconds_left);
  nb::class_<Schema>(module, "Schema")
      .def(nb::init<Pattern, Patterns, Patterns, Patterns, Patterns, Patterns, Patterns, double>());
  nb::class_<Grounder>(module, "Grounder")
      .def(nb::init<const std::vector<Ids>&, Ids, Ids, bool>())
      .def("add_step", &Grounder::add_step)
      .def("add_footprint", &Grounder::add_footprint)
      .def("set_judge", &Grounder::set_judge)
      .def("ground", &Grounder::ground, Unlocked())
      .def("finish", &Grounder::finish, Unlocked());
  nb::class_<Draw>(module, "Draw")
      .def(
          "__init__",
          [](Draw* self, int gauge, std::optional<Amount> least, Amount change, bool sets) {
            new (self) Draw{gauge, least.value_or(kAnyAmount), change, sets};
          },
          "gauge"_a, "least"_a.none(), "change"_a, "sets"_a)
      .def_ro("gauge", &Draw::gauge)
      .def_prop_ro("needs", &Draw::needs)
      .def_prop_ro("lowers", &Draw::lowers)
      .def_prop_ro("may_raise", &Draw::may_raise);
  nb::class_<Context>(module, "Context")
      .def("__init__",
           [](Context* self, const Problem& problem, const Ids& entry, const Ids& goal,
              const Stock& stock) { new (self) Context(context_of(problem, entry, goal, stock)); })
      .def_prop_ro("entry", [](const Context& self) { return facts_of(self.entry); })
      .def_prop_ro("packed_entry",
                   [](const Context& self) {
                     const Ids facts = facts_of(self.entry);
                     return nb::bytes(facts.data(), facts.size() * sizeof(int));
                   })
      .def_ro("goal", &Context::goal);
  nb::class_<Problem>(module, "Problem")
      .def_ro("whole", &Problem::whole)
      .def_prop_ro("facts", [](const Problem& self) { return self.facts(); })
      .def("__len__", [](const Problem& self) { return self.size(); })
      .def("name", [](const Problem& self, int op) { return copied(self.name(op)); })
      .def("set_durations", &Problem::set_durations)
      .def_rw("durations", &Problem::durations)
      .def_rw("longest", &Problem::longest)
      .def("set_gauges", &Problem::set_gauges)
      .def_prop_ro("gauges", &Problem::gauges)
      .def("find", [](const Problem& self, const Ids& name) { return self.find(name); })
      .def("operator",
           [](const Problem& self, int op) {
             return std::tuple(copied(self.needs[op]), copied(self.makes[op]),
                               copied(self.breaks[op]), self.costs[op]);
           })
      .def("strike_idle", [](const Problem& self, Ids ops, const Context& context) {
        IdleFinder(self).strike(ops, context);
        return ops;
      });
  nb::class_<Excerpt>(module, "Excerpt")
      .def(nb::init<const Problem&, const Ids&, const Ids&, int>())
      .def_ro("problem", &Excerpt::problem)
      .def_ro("operators", &Excerpt::operators)
      .def_ro("facts", &Excerpt::facts)
      .def_ro("fingerprint", &Excerpt::fingerprint);
}

void bind_builder(nb::module_& module) {
  module.def("picks_of", [](const Ids& ranks) {
    Picks picks;
    for (int need = 0; need < std::min(count(ranks), Picks::kNeeds); ++need) {
      if (ranks[need] <= Picks::kLastRank) picks = picks.with_rank(need, ranks[need]);
    }
    return picks.bits();
  });
  const nb::class_<Parts::Mark> opaque(module, "Mark");
  nb::class_<Builder>(module, "Builder")
      .def(nb::init<const Problem&>(), nb::keep_alive<1, 2>())
      .def("step", &Builder::step)
      .def("block", &Builder::block)
      .def_prop_ro("memory", [](const Builder& self) { return self.parts.bytes(); })
      .def("mark", [](const Builder& self) { return self.parts.mark(); })
      .def("drop_since", [](Builder& self, Parts::Mark since) { self.parts.drop_since(since); })
      .def("with_picks",
           [](Builder& self, int id, Word picks) { return self.with_picks(id, Picks(picks)); })
      .def("summary",
           [](const Builder& self, int id) {
             const Parts& parts = self.parts;
             const Part& part = parts[id];
             return std::tuple(copied(parts[part.needs]), copied(parts[part.makes]),
                               copied(parts[part.breaks]), part.steps, part.cost);
           })
      .def("draws",
           [](const Builder& self, int id) {
             const DrawView draws = self.parts.draws(self.parts[id]);
             return Draws(draws.begin(), draws.end());
           })
      .def("stock_between", &stock_between)
      .def("sealed",
           [](const Builder& self, int id) { return copied(self.parts[self.parts[id].sealed]); })
      .def("order", [](const Builder& self, int id) { return basic_orderings(self.parts, id); })
      .def("derive",
           [](Builder& self, const Ids& siblings, const Context& context) -> nb::object {
             const Parts::Mark mark = self.parts.mark();
             const int root = self.root(siblings, context);
             if (root == kNone) return nb::none();
             const auto closure = self.orders.closure();
             const auto& links = self.orders.links;
             nb::tuple derived = nb::make_tuple(
                 self.parts[root].pairs, nb::bytes(closure.data(), closure.size_bytes()),
                 nb::bytes(links.data(), links.size() * sizeof(Link)));
             self.parts.drop_since(mark);
             return derived;
           })
      .def("derive_in_strips", &derive_in_strips)
      .def("order_of", [](Builder& self, const Ids& siblings, const Context& context) {
        return with_root(self, siblings, context,
                         [&](int root) { return basic_orderings(self.parts, root); });
      });
}

void bind_subplans(const nb::module_& module) {
  nb::class_<SubplanSearch>(module, "SubplanSearch")
      .def(nb::init<const Problem&>(), nb::keep_alive<1, 2>())
      .def_prop_ro("work", &SubplanSearch::work)
      .def(
          "find",
          [](SubplanSearch& self, const Context& subtask, double bound, int plans, int nodes,
             int operators, const Stop& stop) {
            return self.find(subtask, bound, {plans, nodes, operators}, stop);
          },
          Unlocked());
}

void bind_mender(const nb::module_& module) {
  nb::class_<Mender>(module, "Mender")
      .def(nb::init<const Problem&, const Ids&, const Ids&, const Ids&, const Stop&>(),
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 6>())
      .def("mend", &Mender::mend, Unlocked())
      .def_ro("cut_off", &Mender::cut_off)
      .def_ro("exhausted", &Mender::exhausted);
}

void bind_nester(const nb::module_& module) {
  nb::class_<Nester>(module, "Nester")
      .def(nb::init<const Problem&, Word>(), nb::keep_alive<1, 2>())
      .def("nested", &Nester::nested, Unlocked());
}

void bind_annealer(nb::module_& module) {
  module.def("moves", [] {
    std::vector<std::tuple<std::string, std::string, double, bool>> rows;
    rows.reserve(kMoves.size());
    for (const MoveRow& row : kMoves) {
      rows.emplace_back(row.name, row.group, row.share, row.changes_steps);
    }
    return rows;
  });
  nb::class_<Objective>(module, "Objective")
      .def_static("named", &make_objective, nb::keep_alive<0, 2>())
      .def("lead",
           [](Objective& self, Builder& builder, const Ids& siblings, const Context& context) {
             return with_root(builder, siblings, context,
                              [&](int root) { return self.score(root, {}).lead; });
           });
  nb::class_<Round>(module, "Round")
      .def(nb::init<Work, double, double, double, double, double, double, double, bool, Shares>(),
           "work"_a, "hot"_a, "cold"_a, "thrift"_a, "fine"_a, "overdraft"_a, "loyalty"_a, "leash"_a,
           "opening"_a, "shares"_a);
  nb::class_<MoveStatistics>(module, "MoveStatistics")
      .def_ro("tried", &MoveStatistics::tried)
      .def_ro("accepted", &MoveStatistics::accepted)
      .def_ro("gains", &MoveStatistics::gains)
      .def_ro("work", &MoveStatistics::work);
  nb::class_<Annealer>(module, "Annealer")
      .def(nb::init<const Problem&, const std::string&, Word>(), nb::keep_alive<1, 2>())
      .def("stay_close_to", &Annealer::stay_close_to)
      .def("start", &Annealer::start)
      .def("anneal", &Annealer::anneal, Unlocked())
      .def("best", &Annealer::best)
      .def("current", &Annealer::current)
      .def("statistics", &Annealer::statistics);
}

}  // namespace
}  // namespace planflex

NB_MODULE(_kernel, module) {
  nb::set_leak_warnings(false);  // the command line exits without collecting its garbage
  planflex::bind_problem(module);
  planflex::bind_builder(module);
  planflex::bind_subplans(module);
  planflex::bind_mender(module);
  planflex::bind_nester(module);
  planflex::bind_annealer(module);
}
