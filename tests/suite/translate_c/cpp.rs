use super::*;
use Language::Cpp;

#[test]
fn members_defined_outside_join_their_class() {
    check(
        Cpp,
        "class A : public B { static int n; static void s(int = 3); A(int); ~A(); virtual void p() = 0; };
         int A::n = 5; void A::s(int k) { A::n++; } A::A(int k) : B(k), t{k} {} A::~A() {}",
        "class A : B {Static n: i32 = 5; Static s(k: i32 = 3) {(A.n++)}; \
         Constructor A(k: i32) : B(k), t({k}) {}; Destructor ~A() {}}",
    );
    check(
        Cpp,
        "void A::f() {} A::A() {}",
        "class A {fn f() {}; Constructor A() {}}",
    );
}

#[test]
fn special_members() {
    check(
        Cpp,
        "struct A { A() = default; A(A &) = delete; void operator ()() {} operator bool() { return this->b; } };",
        "class A {Constructor A() {}; fn operator()() {}; fn operator bool() -> Bool {return((*This).b)}}",
    );
}

#[test]
fn a_method_sees_what_is_declared_after_it() {
    check(
        Cpp,
        "class A { void f() { I i(n); } using I = long; int n; };",
        "class A {n: i32; fn f() {i: i64 = make i64(n)}}",
    );
}

#[test]
fn brackets_after_a_name_construct_unless_they_hold_types() {
    check_body(Cpp, "S s(a, b); T g(T); T h();", "s: S = make S(a, b)");
    check_body(
        Cpp,
        "std::thread t(run, std::ref(a));",
        "t: thread = make thread(run, std::ref(a))",
    );
    check(
        Cpp,
        "std::atomic_flag f(ATOMIC_FLAG_INIT);",
        "f: atomic Bool = make atomic Bool(ATOMIC_FLAG_INIT)",
    );
}

#[test]
fn a_pointer_may_take_its_value_in_brackets() {
    check(
        Cpp,
        "int *a(nullptr); unique_ptr<S> b(new S);",
        "a: *i32 = Null; b: *S = make *S(new S())",
    );
    check_body(
        Cpp,
        "T *q(p); T *r(new T); T &s(a);",
        "q: *i32 = p; r: *i32 = new i32(); s: &i32 = a",
    );
}

#[test]
fn library_types() {
    check_body(
        Cpp,
        "std::array<std::atomic<T>, a> v; std::string s;",
        "v: array<atomic i32, =a>; s: Text",
    );
    check_body(
        Cpp,
        "unique_ptr<T[]> u; shared_ptr<std::thread> s;",
        "u: *i32; s: *thread",
    );
    check_body(
        Cpp,
        "g(vector<T>(2), std::thread(h), std::max<T>(a, b));",
        "g(make vector<i32>(2), std::thread(h), std::max(a, b))",
    );
    check_body(Cpp, "g(std::numeric_limits<short>::min());", "g(-32768i16)");
}

#[test]
fn templates() {
    check(
        Cpp,
        "template <class T, int N> struct L { T a[N]; void f(); };
         template <class T, int N> void L<T, N>::f() { T t; } L<int, 2> l;",
        "class L<_, N> {a: [N]_; fn f() {t}}; l: L<i32, =2>",
    );
    check(
        Cpp,
        "template <int N> int f(); int a = f<2>();",
        "a: i32 = <<2> | the template arguments of `f`>()",
    );
}

#[test]
fn flattening_keeps_names_apart() {
    check(
        Cpp,
        "namespace a { int x; } namespace b { int x; void f() { x = a::x + ::y; } }",
        "x: i32; b::x: i32; fn f() {(b::x = (::x + ::y))}",
    );
    check(
        Cpp,
        "struct A { struct N {}; }; struct B { struct N {}; N n; };",
        "class A {class N {}}; class B {class B::N {}; n: B::N}",
    );
    check(
        Cpp,
        "struct mutex {}; mutex a; std::mutex b;",
        "class global::mutex {}; a: global::mutex; b: mutex",
    );
    check(
        Cpp,
        "enum class E { P }; E e = E::P;",
        "enum class E {P}; e: E = E.P",
    );
}

#[test]
fn lambdas() {
    check_body(Cpp, "g([=, &a] {});", "g([=, &a] fn () {})");
    check_body(
        Cpp,
        "g([&, a, n = 2](T i) mutable -> long { return i; });",
        "g([a = a, n = 2] fn (i: i32) -> i64 {return(i)})",
    );
}

#[test]
fn casts_and_allocation() {
    check_body(
        Cpp,
        "g(static_cast<long>(a), T(b), unsigned(c));",
        "g((a as i64), (b as i32), (c as u32))",
    );
    check_body(
        Cpp,
        "g(new S{1}, new T[a](), new T *[a]);",
        "g(new S(1), new [a]i32 = {}, new [a]*i32)",
    );
    check_body(
        Cpp,
        "g(make_shared<S>(1), std::make_unique<T[]>(a));",
        "g(new S(1), new [a]i32 = {})",
    );
    check_body(Cpp, "delete[] p;", "operator delete(p)");
}

#[test]
fn statements() {
    check_body(
        Cpp,
        "for (auto &t : all) t.join();",
        "each t: &_ in all {t.join()}",
    );
    check_body(
        Cpp,
        "if (T k = g(); not k and a) h();",
        "{k: i32 = g(); if ((!k) && a) {h()}}",
    );
    check_body(
        Cpp,
        "try { throw 1; } catch (const std::exception &e) {} catch (...) {}",
        "try {throw(1)} catch(exception) catch()",
    );
    check_body(Cpp, "auto [i, j] = g();", "<[i, j] | a structured binding>");
}
