//! What `main` sets up, starts, joins and does itself.

use super::*;
use Language::{C, Cpp, Java, Python};

#[test]
fn a_main_that_only_starts_and_joins_is_no_process() {
    let text = two_threads("int total;", "total++;", "printf(\"%d\", total); return 0;");
    assert_eq!(check(C, &text, "").machine.processes(), 2);
}

#[test]
fn threads_that_are_joined_in_turn_do_not_race() {
    let text = "int total; void *work(void *arg) { total++; }
        int main() { pthread_t t; for (int k = 0; k < 3; k++) { pthread_create(&t, 0, work, 0); pthread_join(t, 0); } }";
    assert_eq!(check(C, text, "--memory weak").finals("total"), ["3"]);
}

#[test]
fn a_jthread_that_nothing_holds_is_joined_at_once() {
    let text = "int total; void work() { total++; } int main() { std::jthread(work, 0); std::jthread(work, 0); }";
    assert_eq!(
        check(Cpp, &text.replace("work()", "work(int)"), "").finals("total"),
        ["2"]
    );
}

#[test]
fn the_address_of_a_loop_counter_is_a_race() {
    let text = "int seen[3]; void *work(void *arg) { seen[*(int *)arg] = 1; }
        int main() { pthread_t t[2]; for (int k = 0; k < 2; k++) pthread_create(&t[k], 0, work, &k);
        pthread_join(t[0], 0); pthread_join(t[1], 0); }";
    let endings = check(C, text, "").finals("seen");
    assert!(
        endings.contains(&"[0, 0, 1]".into()) && endings.contains(&"[1, 1, 0]".into()),
        "{endings:?}"
    );
}

#[test]
fn the_number_of_threads_can_be_asked_for() {
    let text = "import threading
total = 0
def work():
    global total
    total += 1
for _ in range(100): threading.Thread(target=work).start()";
    assert!(
        refusal(Python, text, "")
            .message
            .contains("more threads than the limit of 8")
    );
    let checked = check(Python, text, "-n 3");
    assert_eq!(checked.finals("total"), ["1", "2", "3"]);
    checked.assert_assumes("`100` is read as 3");
}

#[test]
fn a_lock_for_two_is_not_stretched_to_three() {
    let text = two_threads("int flag[2];", "flag[me] = 1;", "");
    assert!(refusal(C, &text, "-n 3").message.contains("exactly 2"));
}

#[test]
fn a_number_from_the_command_line_is_the_number_of_processes() {
    let text = "import java.util.concurrent.atomic.*;
        public class Main { static AtomicInteger total = new AtomicInteger();
        public static void main(String[] args) { int count = Integer.parseInt(args[0]);
        for (int k = 0; k < count; k++) new Thread(() -> total.incrementAndGet()).start(); } }";
    assert_eq!(check(Java, text, "-n 4").finals("total"), ["4"]);
}

#[test]
fn options_keep_their_defaults() {
    let text = "import threading, argparse
parser = argparse.ArgumentParser()
parser.add_argument('-s', '--step-size', type=int, default=5)
options = parser.parse_args()
total = [0]
def work(): total[0] += options.step_size
for _ in range(2): threading.Thread(target=work).start()";
    assert_eq!(check(Python, text, "").finals("total"), ["10", "5"]);
}

#[test]
fn a_wait_for_the_starting_signal_is_no_wish_to_enter() {
    let text = "int flag[2], turn, ready; void *work(void *arg) { int me = (long)arg;
        __sync_fetch_and_add(&ready, 1); while (ready < 2);
        while (1) { flag[me] = 1; turn = me; while (flag[1 - me] && turn == me);
        /* critical section */ flag[me] = 0; } }
        int main() { pthread_t t; pthread_create(&t, 0, work, 0); pthread_create(&t, 0, work, (void *)1); }";
    assert_eq!(check(C, text, "").verdicts(), "holds holds holds 1");
}

#[test]
fn an_unsigned_value_is_shown_as_one() {
    let text = two_threads("unsigned left;", "if (me) left--;", "");
    assert_eq!(check(C, &text, "").finals("left"), ["4294967295"]);
}

#[test]
fn an_option_that_the_program_needs_is_given() {
    let text = "int total; void *work(void *arg) { __sync_fetch_and_add(&total, 1); }
        int main(int argc, char **argv) { int count = 0, letter; pthread_t t;
        while ((letter = getopt(argc, argv, \"hn:\")) != -1) { if (letter == 'n') count = atoi(optarg); else exit(1); }
        for (int k = 0; k < count; k++) pthread_create(&t, 0, work, 0); }";
    assert_eq!(check(C, text, "-n 4").finals("total"), ["4"]);
}

#[test]
fn code_that_starts_threads_is_run_if_nothing_calls_it() {
    for heading in ["Race()", "void begin()", "static void begin()"] {
        let text = format!(
            "class Race {{ static int total;
            {heading} {{ for (int k = 0; k < 2; k++) new Thread(() -> total++).start(); }} }}"
        );
        let checked = check(Java, &text, "");
        assert_eq!(checked.finals("total"), ["1", "2"]);
        checked.assert_assumes("run as the main program");
    }
}

#[test]
fn a_delay_between_joins_does_not_hide_their_threads() {
    let text = "std::thread all[9]; bool stop; int total;
        void delay() { for (int a = 0; a < 20000 && !stop; a++) for (int b = 0; b < 20000 && !stop; b++); }
        int main() { for (int k = 0; k < 2; k++) all[k] = std::thread([] { total++; });
        for (int k = 0; k < 2; k++) { delay(); stop = true; all[k].join(); } }";
    assert_eq!(check(Cpp, text, "").finals("total"), ["1", "2"]);
}

#[test]
fn one_number_may_count_several_groups_of_threads() {
    let text = "import threading
total = 0
def work():
    global total
    total += 1
count = 100
for group in (1, 2):
    for _ in range(count): threading.Thread(target=work).start()";
    let checked = check(Python, text, "-n 2");
    checked.assert_assumes("`100` is read as 2, which starts 4 threads");
    assert_eq!(checked.finals("total"), ["1", "2", "3", "4"]);
    assert!(
        refusal(Python, text, "-n 5")
            .message
            .contains("even with 5")
    );
}

#[test]
fn fewer_threads_that_do_not_fit_the_arrays_say_so() {
    let text = "#define N 20
        int seen[N];
        void *work(void *arg) { seen[10] = 1; return 0; }
        int main() { pthread_t t; for (int k = 0; k < N; k++) pthread_create(&t, 0, work, 0); }";
    assert!(
        refusal(C, text, "-n 3")
            .message
            .contains("an index goes out of range")
    );
}

#[test]
fn an_unknown_name_is_shown_where_it_stands() {
    let text = "int main() { pthread_t nope; pthread_create(&nope, 0,\n nop, 0); }";
    let start = text.rfind("nop").unwrap();
    assert_eq!(refusal(C, text, "").span.range(), start..start + 3);
}

#[test]
fn the_library_spin_lock_is_not_said_to_sleep() {
    let text = two_threads("pthread_spinlock_t held;", "pthread_spin_lock(&held);", "");
    assert!(
        refusal(C, &text, "")
            .message
            .contains("the code of that lock is not in this file")
    );
}

#[test]
fn the_identity_of_a_thread_is_no_index() {
    let text = "import threading
flag = [False, False]
def work():
    flag[threading.get_ident()] = True
for _ in range(2): threading.Thread(target=work).start()";
    assert!(
        refusal(Python, text, "")
            .message
            .contains("identity is used as an index")
    );
}

#[test]
fn a_bound_that_nothing_changes_stays_known_round_a_wait() {
    let text = "int size, number[2], total;
        void *work(void *arg) { int me = (long) arg;
          number[me] = 1 + *std::max_element(number, number + size);
          for (int j = 0; j < size; j++) while (number[j] && number[j] < number[me]);
          total++; number[me] = 0; return 0; }
        int main() { size = 2; pthread_t t; for (long k = 0; k < size; k++) pthread_create(&t, 0, work, (void *) k); }";
    assert!(
        check(Language::Cpp, text, "")
            .verdicts()
            .starts_with("fails")
    );
}

#[test]
fn a_lock_with_a_pair_of_methods_for_each_thread_gets_a_thread_for_each() {
    let text = "class Halves { volatile boolean a, b; volatile int turn;
        void side0Lock() { a = true; turn = 1; while (b && turn == 1); } void side0Unlock() { a = false; }
        void side1Lock() { b = true; turn = 0; while (a && turn == 0); } void side1Unlock() { b = false; } }";
    let checked = check(Java, text, "");
    assert_eq!(checked.verdicts(), "holds holds holds 1");
    checked.assert_assumes("a pair of its own");
    let broken = text.replace("b = true; turn = 0;", "turn = 0; b = true;");
    assert!(check(Java, &broken, "").verdicts().starts_with("fails"));
}

#[test]
fn numbered_pairs_that_share_nothing_are_several_locks() {
    let text = "int a, b;
        void lock1() { while (__sync_lock_test_and_set(&a, 1)); } void unlock1() { a = 0; }
        void lock2() { while (__sync_lock_test_and_set(&b, 1)); } void unlock2() { b = 0; }";
    let with_count = text
        .replace("int a,", "int count, a,")
        .replace("1)); }", "1)); count++; }");
    let versions = "int a; void lock1(int me) { while (a); a = 1; } void unlock1(int me) { a = 0; }
        void lock2(int me) { a = 1; } void unlock2(int me) { a = 0; }";
    for text in [text, &with_count, versions] {
        assert!(refusal(C, text, "").message.contains("several locks"));
    }
}

#[test]
fn a_turn_that_passes_between_1_and_2_gets_two_threads_with_those_numbers() {
    let text = "int turn = 1; void lock(int me) { while (turn != me); } void unlock(int me) { turn = 3 - me; }";
    let checked = check(C, text, "");
    checked.assert_assumes("each of 2, numbered from 1");
    assert_eq!(checked.verdicts(), "holds fails fails 1");
}

#[test]
fn a_lock_that_never_looks_at_thread_0_is_numbered_from_1() {
    let text = "class Filter:
    def __init__(self, n):
        self.n = n
        self.level = [0] * (n + 1)
        self.last = [0] * (n + 1)
    def lock(self, me):
        for k in range(1, self.n):
            self.level[me] = k
            self.last[k] = me
            while self.last[k] == me and any(self.level[j] >= k for j in range(1, self.n + 1) if j != me): pass
    def unlock(self, me):
        self.level[me] = 0";
    let checked = check(Python, text, "");
    checked.assert_assumes("each of 3, numbered from 1");
    assert!(checked.verdicts().starts_with("holds holds holds"));
}

#[test]
fn a_timer_is_a_thread() {
    let text = "import threading
total = 0
def add(amount):
    global total
    total += amount
threading.Timer(0.5, add, (1,)).start()
threading.Timer(function=add, interval=1, args=(2,)).start()";
    assert_eq!(check(Python, text, "").finals("total"), ["1", "2", "3"]);
    let by_name = text.replace("(1,)", "None, {'amount': 1}");
    assert!(refusal(Python, &by_name, "").message.contains("`kwargs`"));
}
