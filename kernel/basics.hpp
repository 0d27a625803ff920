// Small containers and tools that the rest of the kernel shares.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

namespace planflex {

using Ids = std::vector<int>;
using View = std::span<const int>;
using Word = std::uint64_t;
using Work = std::int64_t;  // counted effort, in units of about one fact looked at

constexpr int kNone = -1;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

int count(const auto& items) { return static_cast<int>(items.size()); }
inline bool contains(View items, int item) { return std::ranges::find(items, item) != items.end(); }
inline void append(Ids& to, View items) { to.insert(to.end(), items.begin(), items.end()); }

// The finaliser of SplitMix64.
inline Word scramble(Word value) {
  value += 0x9e3779b97f4a7c15;
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

// The same numbers on every platform, which <random>'s distributions do not promise.
class Random {
 public:
  explicit Random(Word seed) : state_(scramble(seed)) {}
  int below(int bound) { return static_cast<int>(((next() >> 32) * bound) >> 32); }
  double unit() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  bool chance(double probability) { return unit() < probability; }
  int pick(View items) { return items[below(count(items))]; }

 private:
  Word next() { return scramble(state_ += 0x9e3779b97f4a7c15); }
  Word state_;
};

// Many lists of numbers in one allocation.
class Lists {
 public:
  void add(View list) {
    append(items_, list);
    starts_.push_back(count(items_));
  }
  int size() const { return count(starts_) - 1; }
  View operator[](int list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }

  // For each number below `range`, the lists that hold it.
  Lists inverted(int range) const {
    Lists result;
    result.starts_.assign(range + 1, 0);
    for (const int item : items_) ++result.starts_[item + 1];
    for (int item = 0; item < range; ++item) result.starts_[item + 1] += result.starts_[item];
    Ids next = result.starts_;
    result.items_.resize(items_.size());
    for (int list = 0; list < size(); ++list) {
      for (const int item : (*this)[list]) result.items_[next[item]++] = list;
    }
    return result;
  }

 private:
  Ids starts_{0};
  Ids items_;
};

// Numbers tuples in the order in which they first come.
class Interner {
 public:
  int size() const { return keys_.size(); }
  View operator[](int id) const { return keys_[id]; }
  int find(View key) const { return table_[slot(key)]; }

  int intern(View key) {
    const std::size_t at = slot(key);
    if (table_[at] != kNone) return table_[at];
    table_[at] = size();
    keys_.add(key);
    if (2 * size() > count(table_)) {
      table_.assign(4 * table_.size(), kNone);
      for (int id = 0; id < size(); ++id) table_[slot(keys_[id])] = id;
    }
    return size() - 1;
  }

 private:
  std::size_t slot(View key) const {
    Word hash = 0;
    for (const int item : key) hash = (hash + item + 1) * 0x9e3779b97f4a7c15;
    const std::size_t mask = table_.size() - 1;
    std::size_t at = scramble(hash) & mask;
    while (table_[at] != kNone && !std::ranges::equal(keys_[table_[at]], key)) at = (at + 1) & mask;
    return at;
  }

  Lists keys_;
  Ids table_ = Ids(16, kNone);
};

// A set of small numbers that empties in constant time.
class Marks {
 public:
  explicit Marks(int range) : stamps_(range, 0) {}
  void clear() { ++now_; }
  bool has(int item) const { return stamps_[item] == now_; }
  void remove(int item) { stamps_[item] = 0; }
  bool add(int item) {
    const bool fresh = !has(item);
    stamps_[item] = now_;
    return fresh;
  }
  void assign(View items) {
    clear();
    for (const int item : items) add(item);
  }
  int count_in(View items) const {
    int found = 0;
    for (const int item : items) found += has(item) ? 1 : 0;
    return found;
  }

 private:
  std::vector<Word> stamps_;
  Word now_ = 1;
};

// A priority queue, smallest first, that keeps its memory when cleared.
template <class Item>
class Heap {
 public:
  bool empty() const { return items_.empty(); }
  void clear() { items_.clear(); }
  void push(Item item) {
    items_.push_back(item);
    std::ranges::push_heap(items_, std::greater<>());
  }
  Item pop() {
    std::ranges::pop_heap(items_, std::greater<>());
    const Item top = items_.back();
    items_.pop_back();
    return top;
  }

 private:
  std::vector<Item> items_;
};

// Tells long loops to return what they have: on request, or when time is up.
class Stop {
 public:
  explicit Stop(double seconds = kInfinity) : deadline_(now() + seconds) {}
  void request() { requested_ = true; }
  bool due() const { return requested_ || now() >= deadline_; }

 private:
  static double now() {
    const auto since = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(since).count();
  }
  std::atomic<bool> requested_ = false;
  double deadline_;
};

}  // namespace planflex
