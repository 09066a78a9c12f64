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

// case: operators_give_variables; refused: not a variable
int a, b;
void work() {
    (one ? a : b) = 5;
    (one > 1 ? a : b) += 6;
    P(a); P(b);
}

// case: increments_give_variables; refused: not a variable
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

// case: methods_that_are_not_virtual; refused: `get` that hides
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
    std::array<int, 3> copy = fixed;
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

// case: auto_copies_results
struct S { int v; } g;
S get() { return g; }
void work() { auto a = get(); a.v = 5; P(g.v); }

// case: results_are_copies
struct S { int v; int bump() { return ++v; } } g;
S get() { return g; }
void work() { get().bump(); P(g.v); const S &r = get(); g.v = 3; P(r.v); }

// case: auto_copies_arrays; refused: `auto`
void work() { std::array<int, 2> a = {1, 2}; auto b = a; b[0] = 7; P(a[0]); }

// case: auto_takes_the_type
void work() { unsigned char c = 255; auto d = c; d++; P(d); auto u = 0u; u -= one; P(u > 0); }

// case: temporaries_are_destroyed
struct G { G() { P(1); } ~G() { P(2); } };
void work() { G(); P(3); G{}; P(4); }

// case: auto_guard
struct G { int v; G(int v) : v(v) { P(1); } ~G() { P(2); } };
void work() { auto g = G(1); P(3); }

// case: guard_in_for
struct G { G() { P(1); } ~G() { P(2); } };
void work() { int i = 0; for (G g; i < 1; i++) P(3); P(4); }

// case: guard_returned
struct G { int v = 0; ~G() { P(2); } };
G make() { return G(); }
void work() { G g = make(); P(3); }

// case: assignment_operator
struct S { int v = 0; S &operator=(const S &o) { v = o.v + 1; return *this; } };
void work() { S a, b; a = b; P(a.v); }

// case: equality_operator; refused: `operator==`
struct S { int v; bool operator==(const S &o) const { return v == o.v; } };
void work() { S a{1}, b{1}; P(a == b); }

// case: bool_operator; refused: `operator bool`
struct S { int v; explicit operator bool() const { return v; } };
void work() { S a{0}; if (a) P(1); else P(2); }

// case: template_fields; refused: a template
template <class T> struct Box { T v; };
void work() { Box<unsigned char> b{255}; b.v += one; P(b.v); }

// case: hidden_field; refused: `v` that hides
struct A { int v = 1; int get() { return v; } }; struct B : A { int v = 2; };
void work() { B b; P(b.get()); P(b.v); }

// case: base_call
struct A { virtual int f() { return 1; } }; struct B : A { int f() override { return A::f() + 2; } };
void work() { B b; P(b.f()); A a = b; P(a.f()); }

// case: converting_constructor
struct S { int v; S(int v) : v(v * 2) {} };
int f(S s) { return s.v; } S g() { return 4; }
void work() { P(f(3)); P(g().v); S s = 1; s = 5; P(s.v); }

// case: nested_array_braces
void work() { std::array<int, 2> a = {{1, 2}}; P(a[0]); P(a[1]); }

// case: destructor_sees_result
int g; struct G { ~G() { g = 9; } };
int f() { G x; return g; }
void work() { P(f()); P(g); }

// case: pure_virtual_methods
struct Base { virtual int get() = 0; int twice() { return 2 * get(); } };
struct Middle : Base { int get() { return 4; } };
struct Last : Middle { int get() { return 5; } };
void work() { Last last; P(last.twice()); }
