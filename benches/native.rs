//! The native figures of `docs/figures.md`. Run it with `cargo xtask bench`.

#[path = "../tests/suite/external.rs"]
mod external;

use lockstep::check::{self, Limits, Report};
use lockstep::live::baseline;
use lockstep::machine::{Machine, Settings};
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Set this to another build of the command, and the large checks are timed side by side with it.
const EARLIER: &str = "LOCKSTEP_EARLIER";

/// What one run of the command took.
struct Cost {
    seconds: f64,
    /// At its peak. 0 where the system does not say.
    megabytes: f64,
}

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
        "n = 7: Spin {safety:.2} s + {liveness:.2} s, Lockstep {ours:.3} s: {:.0} times faster (target 50)",
        (safety + liveness) / ours
    );
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().nth(1)?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

fn cost_of_check(command: &OsStr, arguments: &str) -> Cost {
    let mut megabytes = 0.0;
    let (seconds, ()) = timed(|| {
        let mut check = Command::new(command);
        check.arg("check").args(arguments.split(' '));
        let quiet = check.stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = quiet.spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            megabytes = peak_megabytes(child.id()).unwrap_or(megabytes);
            std::thread::sleep(Duration::from_millis(10));
        }
    });
    Cost { seconds, megabytes }
}

fn median_cost(costs: &[Cost]) -> Cost {
    Cost {
        seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
        megabytes: median(costs.iter().map(|cost| cost.megabytes).collect()),
    }
}

fn without_symmetry() {
    println!("\nLocks with no symmetry, by the command; medians of 3");
    let earlier = std::env::var_os(EARLIER);
    for arguments in [
        "eisenberg-mcguire -n 5",
        "bakery -n 4",
        "filter -n 5 --max-states 30000000",
    ] {
        let mut ours = Vec::new();
        let mut theirs = Vec::new();
        for _ in 0..3 {
            ours.push(cost_of_check(
                env!("CARGO_BIN_EXE_lockstep").as_ref(),
                arguments,
            ));
            theirs.extend(earlier.as_ref().map(|it| cost_of_check(it, arguments)));
        }
        let ours = median_cost(&ours);
        println!(
            "{arguments}: {:.2} s, {:.0} MB",
            ours.seconds, ours.megabytes
        );
        if earlier.is_some() {
            let theirs = median_cost(&theirs);
            println!(
                "  the earlier build: {:.2} s, {:.0} MB; {:.1} times as fast (target 2.5), in {:.0}% of the memory",
                theirs.seconds,
                theirs.megabytes,
                theirs.seconds / ours.seconds,
                100.0 * ours.megabytes / theirs.megabytes
            );
        }
    }
}

fn main() {
    println!("Checking bounded-waiting natively");
    for n in 5..=8 {
        let report = check_ring(n).1;
        let seconds = median((0..3).map(|_| check_ring(n).0).collect());
        println!(
            "n = {n}: {} states, {} stored, {seconds:.3} s, {:.1} MB",
            report.states,
            report.stored,
            report.bytes as f64 / 1e6
        );
    }
    against_spin();
    without_symmetry();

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
