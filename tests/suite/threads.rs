mod sleeping;

use crate::support::*;
use lockstep::check::Cut;
use lockstep::live::comparison::Comparison;
use lockstep::live::summary::Standing;
use lockstep::live::{self, Job, Logged, News, Outside, Pace, Run, Tally, Work};
use lockstep::machine::Choice;
use lockstep::ui::model::charts;
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

/// One run at a time, since each wants all of the pool.
static POOL: LazyLock<Mutex<()>> = LazyLock::new(|| {
    rayon::ThreadPoolBuilder::new()
        .num_threads(8)
        .build_global()
        .map(Mutex::new)
        .unwrap()
});

fn try_run(program: &str, options: &str, pace: Pace, millis: u32) -> Result<Run, String> {
    run_telling(program, options, pace, millis, &mut |_| {})
}

fn run_telling(
    program: &str,
    options: &str,
    pace: Pace,
    millis: u32,
    tell: &mut dyn FnMut(News),
) -> Result<Run, String> {
    run_until(program, options, pace, millis, tell, &|| false)
}

fn run_until(
    program: &str,
    options: &str,
    pace: Pace,
    millis: u32,
    tell: &mut dyn FnMut(News),
    cancelled: &dyn Fn() -> bool,
) -> Result<Run, String> {
    let job = Job {
        program: machine(program, options).program,
        source: source(program).into(),
        settings: settings(options),
        pace,
        millis,
        work: Work::default(),
    };
    let (_pool, start) = (
        POOL.lock().unwrap_or_else(|poisoned| poisoned.into_inner()),
        Instant::now(),
    );
    live::run(
        &job,
        &mut Outside {
            now: &|| start.elapsed().as_secs_f64() * 1000.0,
            cancelled,
            tell,
        },
    )
}

fn run(program: &str, options: &str) -> Run {
    try_run(program, options, Pace::Full, 150).unwrap()
}

fn eventually(attempt: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !attempt() {
        assert!(Instant::now() < deadline, "it never happened");
    }
}

fn has_two_cores() -> bool {
    std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

#[test]
fn no_lock_loses_updates() {
    eventually(|| {
        let run = run("no-lock", "-n 2");
        run.lost_updates > 0 && run.overlaps() > 0
    });
}

#[test]
fn correct_locks_never_look_wrong() {
    let locks = [
        ("bounded-waiting", 2, 1),
        ("bounded-waiting", 5, 4),
        ("ticket", 3, 2),
        ("peterson", 2, 1),
        ("bakery", 3, 2),
        ("swap", 3, u64::MAX),
        ("separate-locks", 2, u64::MAX),
    ];
    let defined = read("notations/true-on-success.txt");
    for (program, n, bound) in locks.into_iter().chain([(&defined[..], 3, u64::MAX)]) {
        eventually(|| {
            let run = run(program, &format!("-n {n}"));
            assert_eq!((run.lost_updates, run.overlaps()), (0, 0), "{program}");
            assert!(
                run.longest_wait() <= bound,
                "{program} waited {}",
                run.longest_wait()
            );
            run.threads.iter().all(|thread| thread.entries > 0)
        });
    }
}

fn returns(run: &Run) -> u64 {
    (0..run.passes.len())
        .map(|thread| run.passes[thread][thread])
        .sum()
}

#[test]
fn a_fair_lock_never_goes_back_past_a_waiter() {
    for (program, n) in [
        ("strict-alternation", 2),
        ("bounded-waiting", 2),
        ("bounded-waiting", 4),
        ("ticket", 2),
    ] {
        eventually(|| {
            let run = run(program, &format!("-n {n}"));
            assert_eq!(returns(&run), 0, "{program}: {:?}", run.passes);
            (0..n).all(|from| run.passes[from][(from + 1) % n] > 0)
        });
    }
}

#[test]
fn test_and_set_goes_back_past_a_waiter_and_each_pass_is_an_entry() {
    eventually(|| {
        let run = run("test-and-set", "-n 3");
        for (to, thread) in run.threads.iter().enumerate() {
            let received: u64 = run.passes.iter().map(|row| row[to]).sum();
            assert!(received <= thread.entries, "{run:?}");
            assert!(
                received - run.passes[to][to] <= thread.alternations,
                "{run:?}"
            );
        }
        returns(&run) > 0
    });
}

#[test]
fn every_entry_of_strict_alternation_but_the_first_changes_hands() {
    let run = run("strict-alternation", "");
    assert_eq!(
        run.total(|thread| thread.alternations),
        run.entries().saturating_sub(1)
    );
}

#[test]
fn a_thread_alone_and_a_program_that_ends_pass_nothing() {
    eventually(|| {
        let alone = run("test-and-set", "-n 1");
        assert_eq!(alone.passes, [[0]]);
        alone
            .passing_in_words()
            .is_some_and(|words| words.contains("never changed hands"))
    });
    let ended = run("counter-race", "");
    assert!(ended.passes.is_empty());
    assert_eq!(ended.passing_in_words(), None);
}

#[test]
fn passes_are_told_during_the_run() {
    eventually(|| {
        let mut told = 0;
        let mut tell = |news| {
            if let News::Progress(progress) = news {
                assert!(progress.passes[0][1] >= told);
                told = progress.passes[0][1];
            }
        };
        let run = run_telling("strict-alternation", "", Pace::Full, 350, &mut tell).unwrap();
        assert!(told <= run.passes[0][1]);
        told > 0
    });
}

#[test]
fn passing_is_put_in_words_from_the_counts() {
    let words = |passes| {
        Run {
            passes,
            ..Run::default()
        }
        .passing_in_words()
        .unwrap()
    };
    assert_eq!(
        words(vec![vec![0, 5, 0], vec![0, 0, 5], vec![5, 0, 0]]),
        "Of 15 passes of the lock, all went to the next thread round the ring and none went back to the same thread while another waited."
    );
    assert_eq!(
        words(vec![vec![999, 1], vec![1, 999]]),
        "Of 2,000 passes of the lock, over 99% went back to the same thread while another waited and under 1% went to the other thread."
    );
    assert!(
        words(vec![vec![0, 0, 3], vec![0; 3], vec![1, 0, 0]])
            .contains("75% went to a thread beyond the next")
    );
}

#[test]
fn an_outcome_that_no_interleaving_gives_is_the_headline() {
    let machine = machine("store-buffering", "");
    let mut sequential = report(&machine);
    let ending_in = |cells: [i32; 4]| Run {
        runs: 2000,
        outcomes: vec![(vec![1, 1, 1, 1], 1988), (cells.into(), 12)],
        ..Run::default()
    };
    let reordered = ending_in([1, 1, 0, 0]);
    let headline = reordered.headline(&machine.program, &sequential).unwrap();
    let outcome = machine.program.show_memory(&[1, 1, 0, 0]);
    assert!(
        headline.starts_with(&format!("12 of 2,000 runs ended with `{outcome}`")),
        "{headline}"
    );
    assert_eq!(
        ending_in([1, 1, 0, 1]).headline(&machine.program, &sequential),
        None
    );

    sequential.cuts.push(Cut::States);
    assert_eq!(reordered.headline(&machine.program, &sequential), None);
}

#[test]
fn an_overlap_is_the_headline_only_where_the_lock_is_proved() {
    let headline = |program, overlaps| {
        let machine = machine(program, "-n 2");
        let run = Run {
            threads: vec![Tally {
                overlaps,
                ..Tally::default()
            }],
            ..Run::default()
        };
        run.headline(&machine.program, &report(&machine))
    };
    assert!(headline("peterson", 7).unwrap().contains("at once 7 times"));
    assert_eq!(headline("peterson", 0), None);
    assert_eq!(headline("plain-flag", 7), None);
    assert_eq!(headline("bakery", 7), None);
}

#[test]
fn the_cpu_breaks_petersons_lock_unless_it_has_barriers() {
    eventually(|| {
        let fenced = run("peterson-barriers", "--memory tso");
        assert_eq!((fenced.overlaps(), fenced.lost_updates), (0, 0));
        !has_two_cores() || run("peterson", "--memory tso").overlaps() > 0
    });
}

#[test]
fn store_buffering_shows_only_on_plain_accesses() {
    let sc = report(&machine("store-buffering", ""));
    let forbidden = |options| {
        let run = run("store-buffering", options);
        assert!(run.runs >= 100_000);
        run.histogram(Some(&sc))
            .into_iter()
            .filter(|bar| bar.standing == Standing::Forbidden)
            .map(|bar| bar.cells)
            .collect::<Vec<_>>()
    };
    assert!(forbidden("").is_empty());
    eventually(|| !has_two_cores() || forbidden("--memory tso") == [[1, 1, 0, 0]]);
}

#[test]
fn outcomes_past_the_limit_are_still_runs_and_are_never_called_unseen() {
    let values = (0..40)
        .map(|value| value.to_string())
        .collect::<Vec<_>>()
        .join(", ");
    let text = format!(
        "shared int x = any({values}), y = any({values}); processes 1; process P(i) {{ x = x; }}"
    );
    let (run, machine) = (run(&text, ""), machine(&text, ""));
    let report = report(&machine);
    let rows = run.histogram(Some(&report));
    let with = |standing| rows.iter().filter(|bar| bar.standing == standing).count();
    assert!(run.runs >= 100_000);
    assert_eq!(
        (
            with(Standing::Seen),
            with(Standing::Uncounted),
            with(Standing::NotSeen)
        ),
        (1000, 600, 0)
    );
    assert!(
        run.remarks(
            &machine.program,
            &text,
            settings(""),
            Some(2),
            Some(&report)
        )[1]
        .contains("the first 1,000")
    );
}

#[test]
fn a_deadlock_is_reported_with_where_each_thread_spins() {
    eventually(|| {
        let run = try_run("flag-only", "", Pace::Full, 700).unwrap();
        let remarks = run.remarks(
            &machine("flag-only", "").program,
            source("flag-only"),
            settings(""),
            Some(2),
            None,
        );
        run.stuck && remarks[0].contains("P0 at line 11 (`flag[j]`) and P1 at line 11")
    });
}

#[test]
fn a_clean_run_is_no_proof_and_on_one_core_shows_little() {
    let remarks = run("swap", "-n 2")
        .remarks(
            &machine("swap", "-n 2").program,
            source("swap"),
            settings(""),
            Some(1),
            None,
        )
        .join(" ");
    assert!(
        remarks.contains("does not prove") && remarks.contains("shows little"),
        "{remarks}"
    );
}

#[test]
fn a_fault_stops_every_thread_and_is_named() {
    let faulty = "shared bool lock; shared int a[2];\nprocess P(i) { while (true) { while (test_and_set(&lock)); a[i + 2] = 1; critical_section(); remainder_section(); } }";
    assert!(
        try_run(faulty, "-n 2", Pace::Full, 600_000)
            .unwrap_err()
            .contains("at line 2")
    );
    assert!(
        try_run(
            "shared int x, y; process P(i) { atomic { x = y; } }",
            "",
            Pace::Full,
            600_000
        )
        .unwrap_err()
        .contains("more than one shared cell")
    );
}

#[test]
fn a_recording_replays_and_ends_at_the_first_overlap() {
    eventually(|| {
        let schedule = try_run("plain-flag", "-n 3", Pace::Record, 200)
            .unwrap()
            .recording
            .unwrap();
        let run = trace("plain-flag", "-n 3", &schedule.to_string());
        assert!((0..run.steps.len()).all(|at| run.frame(at).state.overlap().is_none()));
        run.last().state.overlap().is_some()
    });
}

#[test]
fn a_recording_whose_read_differs_is_refused() {
    let machine = machine("test-and-set", "-n 2");
    let mut state = machine.start(0).0;
    live::verify(
        &machine,
        &mut state,
        Logged {
            choice: Choice::Step(0),
            value: None,
        },
    )
    .unwrap();
    assert!(
        live::verify(
            &machine,
            &mut state.clone(),
            Logged {
                choice: Choice::Step(0),
                value: Some(1)
            }
        )
        .unwrap_err()
        .contains("does not replay")
    );
    live::verify(
        &machine,
        &mut state,
        Logged {
            choice: Choice::Step(0),
            value: Some(0),
        },
    )
    .unwrap();
}

#[test]
fn a_comparison_has_a_row_for_each_thread_and_marks_the_cores() {
    let mut comparison = Comparison {
        cores: Some(2),
        ..Comparison::default()
    };
    (1..=2)
        .for_each(|n| comparison.add("=a \"lock\" <b>", run("test-and-set", &format!("-n {n}"))));
    let csv = comparison.csv();
    assert_eq!(csv.lines().count(), 4);
    assert!(
        csv.lines()
            .nth(3)
            .unwrap()
            .starts_with("\"'=a \"\"lock\"\" <b>\",2,2,")
    );
    let svg = charts(&comparison, 2)[0].draw(460).standalone();
    assert!(svg.contains(">2 cores<") && svg.contains("&lt;b&gt;"));
}

#[test]
fn an_unknown_number_of_cores_is_not_stated() {
    let crowded = run("test-and-set", "-n 3");
    let program = machine("test-and-set", "-n 3").program;
    let remarks = crowded.remarks(&program, source("test-and-set"), settings(""), None, None);
    let remarks = remarks.join(" ");
    assert!(
        remarks.contains("There may be fewer cores than these 3 threads."),
        "{remarks}"
    );

    let mut comparison = Comparison::default();
    comparison.add("lock", crowded);
    let csv = comparison.csv();
    assert!(csv.lines().nth(1).unwrap().contains("lock\",,3,"), "{csv}");
    let svg = charts(&comparison, 3)[0].draw(460).standalone();
    assert!(!svg.contains("core"), "{svg}");
}

#[test]
fn ordered_accesses_are_atomics_even_among_plain_ones() {
    let source = "processes 2; shared bool flag[2]; shared int turn;
        process P(i) { while (true) {
          ordered(flag[i]) = true;
          ordered(turn) = 1 - i;
          while (ordered(flag[1 - i]) && ordered(turn) != i);
          critical_section();
          ordered(flag[i], memory_order_release) = false;
          remainder_section();
        } }";
    assert_eq!(run(source, "--memory tso").overlaps(), 0);
}

#[test]
fn the_bitwise_instructions_lose_no_bit() {
    let source = "shared int x = 12; process a { fetch_and_or(&x, 1, memory_order_relaxed); fetch_and_and(&x, 7); }
        process b { fetch_and_xor(&x, 6, memory_order_release); }";
    let outcomes = run(source, "--memory weak").outcomes;
    assert!(outcomes.iter().all(|(cells, _)| *cells == [3]));
}

#[test]
fn a_join_waits_at_full_speed_and_in_a_recording() {
    let source = crate::primitives::join("release");
    let outcomes = run(&source, "--memory tso").outcomes;
    assert!(outcomes.iter().all(|(cells, _)| *cells == [1, 0]));
    let recording = try_run(&source, "", Pace::Record, 150).unwrap().recording;
    assert_eq!(recording.unwrap().choices.len(), 5);
}

#[test]
fn a_run_stops_though_a_thread_blocks_for_ever() {
    let source = "shared int done; process P { while (true) { critical_section(); } }
        process main { other_work(); block_until(&done, 1); }";
    assert_eq!(run(source, "").threads[1].entries, 0);
}
