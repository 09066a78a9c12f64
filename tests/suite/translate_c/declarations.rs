use super::*;

#[test]
fn declarators() {
    check_both(
        "int *a[2], (*b)[2], c[2][3];",
        "a: [2]*i32; b: *[2]i32; c: [2][3]i32",
    );
    check_both("void *(*run)(void *);", "run");
    check_both("const int *a; int *const b;", "a: *i32; const b: *i32");
    check_both(
        "volatile int *a, b[2]; int *volatile c;",
        "a: *volatile i32; b: [2]volatile i32; c: volatile *i32",
    );
    check_both(
        "int *f(int a[2], char, ...) {}",
        "fn f(a: *i32, : i8, ...) -> *i32 {}",
    );
}

#[test]
fn aliases_are_replaced() {
    check_both("typedef int Row[2]; volatile Row a;", "a: [2]volatile i32");
    check_both(
        "unsigned char a; long long b; size_t c; uint16_t d; unsigned e;",
        "a: u8; b: i64; c: u64; d: u16; e: u32",
    );
    check_both("typedef int bool; bool a;", "a: i32");
    check_both("short a; __typeof__(a) b;", "a: i16; b: i16");
}

#[test]
fn atomic_types() {
    check_both(
        "atomic_uint a[2]; volatile atomic_flag b; _Atomic long c;",
        "a: [2]atomic u32; b: atomic Bool; c: atomic i64",
    );
    check_both(
        "_Atomic(struct node *) a, b;",
        "a: atomic *node; b: atomic *node",
    );
}

#[test]
fn storage() {
    check_both(
        "_Thread_local int a; static __thread int b; static int c;",
        "ThreadLocal a: i32; ThreadLocal b: i32; c: i32",
    );
    check_body_in_both(
        "static int n = 1; register int r;",
        "Static n: i32 = 1; r: i32",
    );
    check_both(
        "extern int a, b; int a = 1; void f(int);",
        "External b: i32; a: i32 = 1",
    );
    check(Language::C, "int a = 1; int a;", "a: i32 = 1");
}

#[test]
fn structs_and_enums() {
    check_both(
        "typedef struct { int a; } S, *P; P p;",
        "class S {a: i32}; p: *S",
    );
    check_both(
        "typedef struct node N; struct node { N *next; };",
        "class node {next: *node}",
    );
    check_both(
        "static struct s { struct { int a; }; } v;",
        "class s {a: i32}; v: s",
    );
    check_both(
        "enum side { LEFT, RIGHT = 4 } s;",
        "enum side {LEFT, RIGHT = 4}; s: side",
    );
}

#[test]
fn old_c_leaves_out_int() {
    check(
        Language::C,
        "main() { static n; }",
        "fn main() -> i32 {Static n: i32}",
    );
    check(
        Language::C,
        "f(a, b) long b; {}",
        "fn f(a: i32, b: i64) -> i32 {}",
    );
}

#[test]
fn attributes_are_dropped_unless_they_change_the_meaning() {
    check_both(
        "_Alignas(64) int a __attribute__((unused)); _Static_assert(1, \"\");",
        "a: i32",
    );
    check_both(
        "__attribute__((constructor)) void f() {}",
        "<constructor | the attribute `constructor`>; fn f() {}",
    );
    check_body_in_both(
        "int n __attribute__((cleanup(g)));",
        "n: i32; <cleanup | the attribute `cleanup`>",
    );
}

#[test]
fn what_is_refused_keeps_its_name() {
    check_both(
        "struct s { int a : 1; };",
        "class s {a = <: 1 | a bit-field>}",
    );
    check_both(
        "union u { int a; };",
        "class u {<union u { int a; } | a union>; a: i32}",
    );
    check_both(
        "unsigned __int128 a;",
        "a = <unsigned __int128 | the type `unsigned __int128`>",
    );
}
