//! The native figures of `docs/figures.md`. Run it with `cargo xtask bench`.

#[path = "../tests/suite/external.rs"]
mod external;

use lockstep::check::{self, Limits, Report};
use lockstep::live::baseline;
use lockstep::machine::{Machine, Settings};
use std::path::Path;
use std::time::Instant;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed().as_secs_f64(), result)
}

fn check_ring(n: usize) -> (f64, Report) {
    let source = lockstep::catalogue::find("bounded-waiting").unwrap().source;
    timed(|| {
        check::check(
            &Machine::load(
                source,
                Settings {
                    n: Some(n),
                    ..Settings::default()
                },
            )
            .unwrap(),
            None,
            Limits::default(),
            &mut |_| {},
        )
    })
}

fn against_spin() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let run = |line| external::run_in(scratch, line);
    let model = include_str!("bounded-waiting.pml");
    std::fs::write(scratch.join("ring.pml"), model).unwrap();
    run("spin -DN=7 -a ring.pml");
    run("cc -O2 -DSAFETY -DNOCLAIM -o safety pan.c");
    run("cc -O2 -DNFAIR=4 -o liveness pan.c");
    let search = |line| timed(|| assert!(run(line).contains("errors: 0"))).0;
    let rounds: Vec<[f64; 3]> = (0..3)
        .map(|_| {
            [
                search("./safety -m10000000 -w24"),
                search("./liveness -a -f -m10000000 -w24"),
                check_ring(7).0,
            ]
        })
        .collect();
    let [safety, liveness, ours] =
        [0, 1, 2].map(|at| median(rounds.iter().map(|round| round[at]).collect()));
    println!(
        "n = 7: Spin {safety:.2} s + {liveness:.2} s, Lockstep {ours:.2} s: {:.1} times faster (target 10)",
        (safety + liveness) / ours
    );
}

fn main() {
    println!("Checking bounded-waiting natively");
    for n in 5..=8 {
        let report = check_ring(n).1;
        let seconds = median((0..3).map(|_| check_ring(n).0).collect());
        let each = seconds * 1e9 / report.states as f64;
        println!(
            "n = {n}: {} states, {seconds:.3} s, {each:.0} ns and {} bytes a state",
            report.states,
            report.bytes / report.stored
        );
    }
    against_spin();

    println!("\nEntries per second natively: interpreted against written in Rust");
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build_global()
        .unwrap();
    let start = Instant::now();
    for (ring, threads) in [(false, 2), (true, 2), (false, 1), (true, 1)] {
        let rate = |interpreted| {
            baseline::rate(ring, interpreted, threads, 300, &|| {
                start.elapsed().as_secs_f64() * 1000.0
            })
            .unwrap() as f64
        };
        let (ours, by_hand): (Vec<f64>, Vec<f64>) =
            (0..9).map(|_| (rate(true), rate(false))).unzip();
        let (ours, by_hand) = (median(ours), median(by_hand));
        let (name, target) = (
            if ring {
                "bounded-waiting"
            } else {
                "test-and-set"
            },
            if threads == 2 { " (target 0.5)" } else { "" },
        );
        println!(
            "{name}, {threads} thread(s): {:.1} M against {:.1} M: {:.2}{target}",
            ours / 1e6,
            by_hand / 1e6,
            ours / by_hand
        );
    }
}
