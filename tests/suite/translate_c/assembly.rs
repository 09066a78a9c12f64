use super::*;

#[track_caller]
fn check_asm(inside: &str, expected: &str) {
    let expected = expected.replace('%', "register ");
    check_body_in_both(&format!("__asm__ __volatile__({inside});"), &expected);
}

#[track_caller]
fn check_templates(templates: &[&str], expected: &str) {
    for template in templates {
        check_asm(&format!(r#""{template}" ::: "memory""#), expected);
    }
}

#[test]
fn fences() {
    let full = [
        "mfence",
        "lock; addl $0,0(%%rsp)",
        "dmb ish",
        "fence rw, rw",
        "sync",
    ];
    check_templates(&full, "__sync_synchronize()");
    check_templates(
        &["lfence", "dmb ishld"],
        "__atomic_thread_fence(__ATOMIC_ACQUIRE)",
    );
    check_templates(
        &["sfence", "fence rw,w"],
        "__atomic_thread_fence(__ATOMIC_RELEASE)",
    );
    check_templates(&["", "pause", "rep; nop", "yield"], "({})");
    check_body_in_both(
        "__asm { mfence }\n__asm pause",
        "__sync_synchronize(); ({})",
    );
}

#[test]
fn exchange_is_atomic_without_lock() {
    let expected = "({%0 = __atomic_exchange_n((&b), 1, __ATOMIC_SEQ_CST); (a = %0)})";
    check_asm(r#""xchgl %0, %1" : "+m"(b), "=a"(a) : "1"(1)"#, expected);
    check_asm(
        r#""movl $1, %%eax; xchg %%eax, %[cell]" : "=a"(a), [cell] "+m"(b)"#,
        expected,
    );
}

#[test]
fn locked_updates() {
    check_asm(
        r#""lock; xaddl %0, (%1)" : "+r"(a) : "r"(p)"#,
        "({%0 = a; %1 = p; %2 = __atomic_fetch_add((&(*%1)), %0, __ATOMIC_SEQ_CST); (a = %2)})",
    );
    check_asm(
        r#""lock cmpxchgl %2, %1\n\t" "sete %0" : "=q"(a), "+m"(b) : "r"(1), "a"(0)"#,
        "({%0 = __sync_val_compare_and_swap((&b), 0, 1); %1 = (%0 == 0); (a = %1)})",
    );
    check_asm(
        r#""lock btsl $2, %1" : "=@ccc"(a), "+m"(b)"#,
        "({%0 = __atomic_fetch_or((&b), 4, __ATOMIC_SEQ_CST); (a = ((%0 & 4) != 0))})",
    );
}

#[test]
fn an_update_without_lock_is_a_read_and_a_write() {
    check_asm(r#""incl %0" : "+m"(a)"#, "({%0 = a; (a = (%0 + 1))})");
    check_asm(
        r#""cmpxchgl %1, %0" : "+m"(b) : "r"(1), "a"(0)"#,
        "({%0 = b; (b = ((%0 == 0) ? 1 : %0))})",
    );
}

#[test]
fn other_instructions_are_refused_by_name() {
    check_body_in_both(
        r#"asm("nop; jnz 1b");"#,
        r#"<asm("nop; jnz 1b") | the instruction `jnz 1b` in assembly>"#,
    );
    check_body_in_both(
        r#"asm("" : "=r"(a));"#,
        r#"<asm("" : "=r"(a)) | assembly that leaves an output unset>"#,
    );
}
