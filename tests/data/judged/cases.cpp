#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <thread>
#include <vector>
#define P(x) printf("%d\n", (int) (x))
/* Changed before they are used, so that a thread must read them. */
int one, two;
static void prepare() { one++; two += 2; }

// case: references
int cells[3] = {1, 2, 3};
int &at(int i) { return cells[i]; }
void add(int &to, const int &amount) { to += amount; to += amount; }
void work() {
    at(one) = 7; at(two)++;
    int i = one;
    int &cell = cells[i];
    i++;
    cell += 10;
    add(cells[0], cells[0]); add(i, 2);
    int copy = at(0);
    auto other = cell;
    other++; copy++;
    for (int &each : cells) each++;
    for (auto each : cells) P(each++);
    P(i); P(cells[0]); P(copy); P(other);
    std::swap(cells[0], cells[two]);
    P(cells[0]);
}

// case: operators_give_variables
int a, b;
void work() {
    (one ? a : b) = 5;
    (one > 1 ? a : b) += 6;
    P(a); P(b);
}

// case: increments_give_variables
int a;
void work() { ++ ++a; (a += two) *= 3; P(a); }

// case: constant_references_convert
int widen(const unsigned char &byte) { return byte; }
void work() { int n = 255 + two; P(widen(n)); P(widen(256 + two)); const bool &b = n; P(b); }

// case: constructors_and_destructors
int trail;
struct Guard {
    int id;
    Guard(int id) : id(id) { trail = trail * 3 + id; }
    ~Guard() { P(id); }
};
int inner(int n) { Guard a(1); if (n) { Guard b(2); return trail; } Guard c(3); return 0; }
void work() {
    P(inner(one)); P(inner(one - 1));
    for (int i = 0; i < 3; i++) { Guard g(i + 4); if (i == one) continue; if (i == two) break; P(-i); }
}

// case: virtual_methods
struct Base { int n = 1; virtual int get() { return n; } int plain() { return 10; } int twice() { return 2 * get(); } };
struct Derived : Base { int m; Derived(int m) : m(m) {} int get() override { return m + Base::get(); } };
Base base;
Derived derived(5);
void work() {
    Base *p = one ? &derived : &base;
    p->n += two;
    P(p->get()); P(p->twice()); P(base.twice()); P(p->plain());
}

// case: methods_that_are_not_virtual
struct Base { int get() { return 1; } int twice() { return 2 * get(); } };
struct Derived : Base { int get() { return 5; } };
Derived derived;
void work() { P(derived.get()); P(derived.twice()); Base *p = &derived; P(p->get()); }

// case: overloads_and_defaults
int f(int) { return 1; }
int f(long) { return 2; }
int f(bool) { return 3; }
int f(unsigned) { return 4; }
int g(int a, int b = 7) { return a * b; }
void work() { short s = one; P(f(one)); P(f(one + 1L)); P(f(one > 0)); P(f(1u)); P(f(s)); P(g(two)); P(g(two, 2)); }

// case: templates
template <typename T> T larger(T a, T b) { return a > b ? a : b; }
template <int N> struct Ring { int cells[N] = {}; int at = 0; void put(int v) { cells[at++ % N] = v; } };
Ring<2> ring;
void work() { for (int i = 0; i < 3; i++) ring.put(larger(i, one)); P(ring.cells[0]); P(ring.cells[1]); }

// case: lambdas_capture
void work() {
    int n = two;
    auto copied = [n](int k) { return n + k; };
    auto shared = [&](int k) { n += k; return n; };
    auto counter = [=]() mutable { return n++; };
    P(shared(5)); P(copied(1)); P(counter()); P(counter()); P(n);
}

// case: containers
std::vector<int> cells(3, 4);
std::array<int, 3> fixed = {1, 2, 3};
void work() {
    cells[one] += 2;
    auto copy = fixed;
    copy[two] = 9;
    for (size_t i = 0; i < cells.size(); i++) P(cells.at(i) + fixed[i]);
    P(copy[2]); P(cells.back()); P(*std::max_element(cells.begin(), cells.end()));
    P(cells.size() - 4 * one > 0);
}

// case: static_members_and_enums
enum class State : unsigned char { Idle, Busy = 200 };
struct Counter { static int made; static constexpr int STEP = 3; int id; Counter() : id(made += STEP) {} };
int Counter::made = 1;
State state;
void work() {
    Counter a, b;
    P(a.id); P(b.id); P(Counter::made);
    if (one) state = State::Busy;
    P(static_cast<int>(state)); P(state == State::Idle); P(int(3.9)); P(bool(two)); P(char(200 + one));
    if (int k = two * 2; k > 3) P(k);
}

// case: atomic_objects
std::atomic<bool> flag{false};
std::atomic<unsigned> ticket{0};
std::atomic<int> cells[2];
int a = 1, b = 2;
std::atomic<int *> pointer{&a};
void work() {
    P(flag.exchange(true)); P(flag); P(--ticket > 5); P(ticket.fetch_add(2)); P(ticket |= 6);
    int wanted = 3;
    P(cells[one].compare_exchange_strong(wanted, 4)); P(wanted);
    cells[one] = 8;
    int plain = cells[1];
    P(plain); P(*pointer.exchange(&b)); P(*pointer.load());
}

// case: statements_that_start_with_a_complement
int n;
int bump() { return ++n; }
struct Thing { ~Thing() { P(9); } };
void work() {
    ~bump();
    ~n;
    ~n & bump();
    if (one) ~bump(); else ~bump();
    for (~n; n < 5; ~bump()) ~(n);
    P(n);
    Thing thing;
}

// case: objects_are_copied
struct Pair { int a, b; Pair sum(Pair other) const { other.a += a; return other; } bool operator<(const Pair &o) const { return a < o.a; } };
Pair first{1, 2};
Pair get() { return first; }
void work() {
    first.a += one;
    Pair second = first.sum(first);
    auto third = get();
    third.a = 30;
    P(first.a); P(second.a); P(third.a);
}
