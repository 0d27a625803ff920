// Rewrites the children of one block, for the moves that keep the steps.
//
// A move first visits a block near a random step. It then reads the old children by position,
// lists the new ones in order, and commits, which rebuilds the blocks up to the root.
#pragma once

#include <utility>

#include "core/builder.hpp"

namespace planflex {

class SiblingEditor {
 public:
  SiblingEditor(Builder& builder, const Context& context, Random& random)
      : builder_(builder), parts_(builder.parts), context_(context), random_(random) {}

  // Walks towards a random step and stops at a block on the way. Returns the position of the child
  // that holds the step.
  int visit(int root) {
    path_.clear();
    block_ = root;
    int step = any_step(parts_[root].steps);
    while (true) {
      const View children = parts_.children(block_);
      int position = 0;
      for (; step >= parts_[children[position]].steps; ++position) {
        step -= parts_[children[position]].steps;
      }
      work += kVisitWork + (count(children) / 2);
      const Part& child = parts_[children[position]];
      const double share = static_cast<double>(child.steps) / parts_[block_].steps;
      if (!child.is_block() || random_.chance(kStopsOutside * (1 - share))) {
        open(block_);
        return position;
      }
      path_.emplace_back(block_, position);
      block_ = children[position];
    }
  }

  void visit_root(int root) {
    path_.clear();
    open(root);
  }

  // As `visit`, but the position is that of a block. kNone if the plan has none.
  int visit_block(int root) {
    const int start = visit(root);
    for (int offset = 0; offset < size(); ++offset) {
      const int position = (start + offset) % size();
      if (part(position).is_block()) return position;
    }
    if (at_root()) return kNone;
    const auto [parent, position] = path_.back();
    path_.pop_back();
    open(parent);
    return position;
  }

  bool at_root() const { return path_.empty(); }
  int size() const { return count(old_); }
  int id(int position) const { return old_[position]; }
  const Part& part(int position) const { return parts_[old_[position]]; }
  View needs(int position) const { return parts_[part(position).needs]; }
  View makes(int position) const { return parts_[part(position).makes]; }
  View breaks(int position) const { return parts_[part(position).breaks]; }
  DrawView draws(int position) const { return parts_.draws(part(position)); }
  bool leads_to(int earlier, int later) const { return parts_.leads_to(block_, earlier, later); }

  // The first sibling after `start` that makes `fact`, if there is one.
  int restorer(int start, int fact) {
    for (int at = start + 1; at < size(); ++at) {
      work += kScanWork;
      if (contains(makes(at), fact)) return at;
    }
    return kNone;
  }

  // The siblings after `start` that need `fact`, until it is broken.
  void find_users(int start, int fact, Ids& users) {
    users.clear();
    for (int at = start + 1; at < size(); ++at) {
      work += kScanWork;
      if (contains(needs(at), fact)) users.push_back(at);
      if (contains(breaks(at), fact)) break;
    }
  }

  void keep(int from, int to) { new_.insert(new_.end(), old_.begin() + from, old_.begin() + to); }
  void add(int id) { new_.push_back(id); }
  void add(View ids) { append(new_, ids); }
  void add_dissolved(int position) { dissolve(position, new_); }

  enum Ends : std::uint8_t { kKeepEnds, kDissolveEnds };

  // Adds the siblings from `start` to the last of `ends`, with a block around those that lie
  // between `start` and one of `ends`. Returns the block.
  int enclose(int start, View ends, Ends blocks_at_ends) {
    inside_.clear();
    later_.clear();
    for (int at = start; at <= ends.back(); ++at) {
      const bool needed = std::ranges::any_of(ends, [&](int end) { return leads_to(at, end); });
      const bool at_end = at == start || at == ends.back();
      if (at_end && blocks_at_ends == kDissolveEnds) {
        dissolve(at, inside_);
      } else if (at_end || (needed && leads_to(start, at))) {
        inside_.push_back(old_[at]);
      } else if (needed) {
        new_.push_back(old_[at]);
      } else {
        later_.push_back(old_[at]);
      }
    }
    const int block = builder_.block(inside_);
    add(block);
    add(later_);
    return block;
  }

  // Completes the new children with the old ones from `rest` on. Returns the new root, or kNone if
  // nothing changed or the plan is not valid.
  int commit(int rest) {
    keep(rest, size());
    if (new_ == old_) return kNone;
    int made = rebuild(block_);
    while (made != kNone && !at_root()) {
      const auto [parent, position] = path_.back();
      path_.pop_back();
      assign(new_, parts_.children(parent));
      const int was = std::exchange(new_[position], made);
      if (builder_.look_alike(was, made)) {
        made = builder_.with_look_alike(parent, new_, was, made);
      } else {
        made = rebuild(parent);
      }
    }
    return made;
  }

  int commit_replacing(int position, int id) {
    keep(0, position);
    add(id);
    return commit(position + 1);
  }

  // Within a range of siblings, puts those that satisfy `goes_first` before the rest.
  int commit_splitting(int start, int end, const auto& goes_first) {
    keep(0, start);
    later_.clear();
    for (int at = start; at < end; ++at) {
      Ids& side = goes_first(at) ? new_ : later_;
      side.push_back(old_[at]);
    }
    add(later_);
    return commit(end);
  }

  Ids near;  // unless it is empty, visits go only to these steps and their neighbours
  Work work = 0;

 private:
  static constexpr double kStopsOutside = 0.6;  // of a child that holds few of its block's steps
  static constexpr int kStepAndNeighbours = 3;
  static constexpr Work kVisitWork = 4;
  static constexpr Work kScanWork = 3;

  int any_step(int steps) {
    if (near.empty()) return random_.below(steps);
    const int before = random_.pick(near) - 1;
    return std::clamp(before + random_.below(kStepAndNeighbours), 0, steps - 1);
  }

  void open(int block) {
    block_ = block;
    assign(old_, parts_.children(block));
    new_.clear();
  }

  void dissolve(int position, Ids& into) const {
    if (part(position).is_block()) {
      append(into, parts_.children(old_[position]));
    } else {
      into.push_back(old_[position]);
    }
  }

  int rebuild(int block) {
    if (at_root()) return builder_.root(new_, context_);
    assign(loose_, parts_[parts_[block].loose]);
    return builder_.block(new_, loose_);
  }

  Builder& builder_;
  const Parts& parts_;
  const Context& context_;
  Random& random_;
  std::vector<std::pair<int, int>> path_;  // blocks above `block_`, and the position taken in each
  int block_ = kNone;
  Ids old_, new_, inside_, later_, loose_;
};

}  // namespace planflex
