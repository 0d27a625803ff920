// Moves that keep the steps and change their brackets, their sequence or their links.
#pragma once

#include <utility>
#include <vector>

#include "../builder.hpp"

namespace planflex {

// Each move rewrites the children of one block near a random step. It returns the new root, or
// kNone if it found nothing to do or the result is not valid.
class StructureMoves {
 public:
  StructureMoves(Builder& builder, const Context& context, Random& random)
      : builder_(builder),
        parts_(builder.parts),
        context_(context),
        random_(random),
        carried_(builder.problem.facts()) {}

  // Brackets one, a few or all of the excursions of a fact.
  int bracket(int root) {
    const int focus = visit(root);
    const bool restoring = random_.chance(0.6);
    const int fact = any_of(restoring ? part(focus).breaks : part(focus).makes);
    if (fact == kNone) return kNone;
    const bool all = random_.chance(0.3);
    int wanted = all ? count(old_) : 1 + random_.below(3);
    int copied = 0;
    for (int start = all ? 0 : focus; start < count(old_) && wanted > 0; ++start) {
      if (!contains(parts_[restoring ? part(start).breaks : part(start).makes], fact)) continue;
      if (!find_excursion(start, fact, restoring)) continue;
      keep(copied, start);
      enclose(start, false);
      start = ends_.back();
      copied = start + 1;
      --wanted;
    }
    return copied == 0 ? kNone : commit(copied);
  }

  // Dissolves a block, and sometimes the next ones that need one of the same facts.
  int unbracket(int root) {
    const int focus = visit_block(root);
    if (focus == kNone) return kNone;
    const int fact = random_.chance(0.25) ? any_of(part(focus).needs) : kNone;
    const int end = fact == kNone ? focus + 1 : focus + 1 + random_.below(count(old_) - focus);
    keep(0, focus);
    for (int at = focus; at < end; ++at) {
      place(new_, old_[at], at == focus || contains(parts_[part(at).needs], fact));
    }
    return commit(end);
  }

  // Joins a step or block with a neighbour, and with all that is ordered between them.
  int grow(int root) {
    const int focus = random_.chance(0.7) ? visit_block(root) : visit(root);
    if (focus == kNone) return kNone;
    const int other = neighbour(focus);
    if (other == kNone) return kNone;
    const int start = std::min(focus, other);
    ends_.assign(1, std::max(focus, other));
    keep(0, start);
    enclose(start, random_.chance(0.7));
    return commit(ends_.back() + 1);
  }

  // Puts a child of a block, and all that precedes it or all that follows it, outside.
  int shrink(int root) {
    const int focus = visit_block(root);
    if (focus == kNone) return kNone;
    const int block = old_[focus];
    const int size = parts_[block].children.size;
    const bool front = random_.chance(0.5);
    const int depth = random_.below(1 + random_.below(size));
    const int pivot = front ? depth : size - 1 - depth;
    inside_.clear();
    outside_.clear();
    for (int at = 0; at < size; ++at) {
      const bool leaves =
          front ? test(parts_.closure(block, pivot), at) : test(parts_.closure(block, at), pivot);
      (leaves ? outside_ : inside_).push_back(parts_.children(block)[at]);
    }
    if (inside_.empty()) return kNone;
    if (random_.chance(0.3)) outside_.assign(1, builder_.block(outside_));
    keep(0, focus);
    if (front) append(new_, outside_);
    new_.push_back(builder_.block(inside_));
    if (!front) append(new_, outside_);
    return commit(focus + 1);
  }

  // Another linearisation: the orders stay, but other producers may come first.
  int relinearise(int root) {
    const int focus = visit(root);
    const int target = random_.below(count(old_));
    const int start = std::min(focus, target);
    const int end = std::max(focus, target) + 1;
    return split(start, end, [&](int at) {
      return target < focus ? precedes(at, focus) : !precedes(focus, at);
    });
  }

  // Moves a sibling or an excursion against the orders, with some of what it feeds or feeds on.
  int reorder(int root) {
    const int focus = visit(root);
    moving_.assign(old_.size(), 0);
    moving_[focus] = 1;
    int last = focus;
    const int fact = random_.chance(0.6) ? any_of(part(focus).breaks) : kNone;
    if (fact != kNone && find_excursion(focus, fact, true)) {
      last = ends_.back();
      for (int at = focus; at <= last; ++at)
        moving_[at] = precedes(focus, at) && precedes(at, last) ? 1 : 0;
    }
    const bool earlier = random_.chance(0.5);
    const int room = earlier ? focus : count(old_) - 1 - last;
    if (room == 0) return kNone;
    const int distance = 1 + random_.below(1 + random_.below(room));
    const int start = earlier ? focus - distance : focus;
    const int end = 1 + (earlier ? last : last + distance);
    if (random_.chance(0.5)) drag(start, end, earlier);
    return split(start, end, [&](int at) { return (moving_[at] != 0) == earlier; });
  }

  // Links one need to another producer.
  int relink(int root) {
    const int focus = visit(root);
    const Picks picks = part(focus).picks;
    if (part(focus).needs.size == 0) return kNone;
    const int need = random_.below(part(focus).needs.size);
    const int fact = parts_[part(focus).needs][need];
    int choices = 1;
    for (int at = focus - 1; at >= 0; --at) {
      choices += contains(parts_[part(at).makes], fact) ? 1 : 0;
      if (!contains(parts_[part(at).breaks], fact)) continue;
      --choices;
      break;
    }
    if (path_.empty() && context_.entry[fact] == 0 && choices == 2 && picks == 0) return kNone;
    const Picks rank = random_.below(std::min(choices, kLastPick + 1));
    const int shift = pick_shift(need);
    const Picks changed = (picks & ~(Picks{kLastPick} << shift)) | (rank << shift);
    if (changed == picks) return kNone;
    keep(0, focus);
    new_.push_back(builder_.with_picks(old_[focus], changed));
    return commit(focus + 1);
  }

  // Frees a block from restoring a fact in every inner order, or binds it again.
  int loosen(int root) {
    const int focus = visit_block(root);
    if (focus == kNone) return kNone;
    const Part& block = part(focus);
    const int choices = block.loose.size + block.sealed.size;
    if (choices == 0) return kNone;
    outside_.clear();
    append(outside_, parts_[block.loose]);
    const int choice = random_.below(choices);
    if (choice < block.loose.size) {
      outside_.erase(outside_.begin() + choice);
    } else if (random_.chance(0.3)) {
      append(outside_, parts_[block.sealed]);
    } else {
      outside_.push_back(parts_[block.sealed][choice - block.loose.size]);
    }
    inside_.clear();
    append(inside_, parts_.children(old_[focus]));
    keep(0, focus);
    new_.push_back(builder_.block(inside_, outside_));
    return commit(focus + 1);
  }

  // Brackets a step with one a little way down its chain, as a window for another move.
  // Returns the new root and the block.
  std::pair<int, int> window(int root) {
    const int focus = visit(root);
    if (part(focus).op == kNone && random_.chance(0.5)) return {root, old_[focus]};
    ends_.assign(1, focus);
    for (int at = focus + 1, reach = 1 + random_.below(1 + random_.below(20));
         at < count(old_) && reach > 0; ++at) {
      if (!precedes(focus, at)) continue;
      ends_[0] = at;
      --reach;
    }
    keep(0, focus);
    const int block = enclose(focus, false);
    return {commit(ends_.back() + 1), block};
  }

  Work work = 0;

 private:
  const Part& part(int position) const { return parts_[old_[position]]; }
  bool precedes(int earlier, int later) const {
    return test(parts_.closure(level_, later), earlier);
  }
  int any_of(Range facts) { return facts.size == 0 ? kNone : random_.pick(parts_[facts]); }

  // Walks towards a random step, stops at one of the blocks on the way, and loads its children.
  int visit(int root) {
    path_.clear();
    level_ = root;
    for (int step = random_.below(parts_[root].steps);;) {
      const View children = parts_.children(level_);
      int position = 0;
      for (; step >= parts_[children[position]].steps; ++position) {
        step -= parts_[children[position]].steps;
      }
      work += 4 + (count(children) / 2);
      const Part& child = parts_[children[position]];
      const double share = static_cast<double>(child.steps) / parts_[level_].steps;
      if (child.op != kNone || random_.chance(0.6 * (1 - share))) {
        old_.assign(children.begin(), children.end());
        new_.clear();
        return position;
      }
      path_.emplace_back(level_, position);
      level_ = children[position];
    }
  }

  int visit_block(int root) {
    const int start = visit(root);
    for (int offset = 0; offset < count(old_); ++offset) {
      const int position = (start + offset) % count(old_);
      if (part(position).op == kNone) return position;
    }
    if (path_.empty()) return kNone;
    const auto [parent, position] = path_.back();
    path_.pop_back();
    level_ = parent;
    old_.clear();
    append(old_, parts_.children(parent));
    return position;
  }

  // A sibling that is ordered with `focus`, most often one of the nearest.
  int neighbour(int focus) {
    const int direction = random_.chance(0.5) ? 1 : -1;
    for (int at = focus + direction; at >= 0 && at < count(old_); at += direction) {
      const bool ordered = precedes(std::min(at, focus), std::max(at, focus));
      if (random_.chance(ordered ? 0.5 : 0.02)) return at;
    }
    return kNone;
  }

  // Fills `ends_` with the sibling that restores `fact`, or with those that use it.
  bool find_excursion(int start, int fact, bool restoring) {
    ends_.clear();
    for (int at = start + 1; at < count(old_); ++at) {
      work += 3;
      if (contains(parts_[restoring ? part(at).makes : part(at).needs], fact)) ends_.push_back(at);
      if (restoring ? !ends_.empty() : contains(parts_[part(at).breaks], fact)) break;
    }
    return !ends_.empty();
  }

  void keep(int from, int to) { new_.insert(new_.end(), old_.begin() + from, old_.begin() + to); }

  void place(Ids& into, int id, bool opened) const {
    if (opened && parts_[id].op == kNone) {
      append(into, parts_.children(id));
    } else {
      into.push_back(id);
    }
  }

  // Rewrites the siblings from `start` to the last of `ends_`, with a block around their convex
  // hull, and returns the block. With `merge`, blocks at its two ends dissolve into it.
  int enclose(int start, bool merge) {
    inside_.clear();
    outside_.clear();
    for (int at = start; at <= ends_.back(); ++at) {
      const bool needed = std::ranges::any_of(ends_, [&](int end) { return precedes(at, end); });
      const bool at_end = at == start || at == ends_.back();
      if (at_end || (needed && precedes(start, at))) {
        place(inside_, old_[at], merge && at_end);
      } else {
        (needed ? new_ : outside_).push_back(old_[at]);
      }
    }
    const int block = builder_.block(inside_);
    new_.push_back(block);
    append(new_, outside_);
    return block;
  }

  // Adds to `moving_` the producers of its needs, or the consumers of what it makes.
  void drag(int start, int end, bool earlier) {
    carried_.clear();
    for (int offset = 0; offset < end - start; ++offset) {
      const int at = earlier ? end - 1 - offset : start + offset;
      const View given = parts_[earlier ? part(at).makes : part(at).needs];
      if (moving_[at] == 0 && (carried_.count_in(given) == 0 || random_.chance(0.3))) continue;
      moving_[at] = 1;
      for (const int fact : given) carried_.remove(fact);
      for (const int fact : parts_[earlier ? part(at).needs : part(at).makes]) carried_.add(fact);
    }
    work += Work{4} * (end - start);
  }

  // Within a range of siblings, puts those that satisfy `goes_first` before the rest.
  int split(int start, int end, const auto& goes_first) {
    keep(0, start);
    outside_.clear();
    for (int at = start; at < end; ++at) (goes_first(at) ? new_ : outside_).push_back(old_[at]);
    append(new_, outside_);
    return commit(end);
  }

  // Completes the new children with the old ones from `rest` on, and rebuilds up to the root.
  int commit(int rest) {
    keep(rest, count(old_));
    if (new_ == old_) return kNone;
    int made = rebuild(level_, path_.empty());
    while (made != kNone && !path_.empty()) {
      const auto [parent, position] = path_.back();
      path_.pop_back();
      new_.clear();
      append(new_, parts_.children(parent));
      const int was = std::exchange(new_[position], made);
      made = builder_.look_alike(was, made) ? builder_.with_look_alike(parent, new_, was, made)
                                            : rebuild(parent, path_.empty());
    }
    return made;
  }

  int rebuild(int block, bool is_root) {
    if (is_root) return builder_.root(new_, context_);
    outside_.clear();
    append(outside_, parts_[parts_[block].loose]);
    return builder_.block(new_, outside_);
  }

  Builder& builder_;
  const Parts& parts_;
  const Context& context_;
  Random& random_;
  std::vector<std::pair<int, int>> path_;  // blocks above `level_`, and the position taken in each
  int level_ = kNone;
  Ids old_, new_, inside_, outside_, ends_;
  State moving_;
  Marks carried_;
};

}  // namespace planflex
