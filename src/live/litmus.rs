//! A program that ends, run many times from a common start. Each run of a batch has its own cells, so that the
//! threads need a full rendezvous only between batches.

use super::memory::{self, Line, Port, through_port};
use super::{Crew, Job, Outside, Pulse, Run, meter};
use crate::lang::{Op, Program};
use crate::limits;
use crate::machine::{Host, Process};
use crate::random::Random;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};

const LEAST_RUNS: u64 = 100_000;
/// How long past its time a run may go on to reach that number.
const GRACE_MILLIS: u32 = 20_000;

pub fn run(
    program: &Program,
    job: &Job,
    plain: bool,
    outside: &mut Outside,
) -> Result<Run, String> {
    let (n, width) = (program.processes(), program.initial.len().max(1));
    let batch = (2048 / width).clamp(1, 256);
    let cells = memory::words(&vec![0; batch * width]);
    let arrivals: Vec<Line<AtomicUsize>> = (0..batch).map(|_| Line::default()).collect();
    let (crew, meetings, runs, pulses) = (
        Crew::default(),
        AtomicU64::new(0),
        AtomicU64::new(0),
        AtomicU64::new(0),
    );
    let work = |number: usize| {
        let body = &program.bodies[number];
        let (fresh, mut random) = (
            Process::new(body, program.has_critical_section()),
            Random(number as u64),
        );
        let mut host = Runner {
            crew: &crew,
            port: Port::new(&cells, plain),
        };
        let (mut process, mut outcomes, mut together, mut met) =
            (fresh.clone(), BTreeMap::<Vec<i32>, u64>::new(), 0, 0);
        let mut meet = || {
            met += n as u64;
            meetings.fetch_add(1, SeqCst);
            crew.wait_for(|| meetings.load(SeqCst) >= met);
            meetings.load(SeqCst) >= met
        };
        'batches: while !crew.stopped() {
            for (run, arrived) in cells.chunks(width).zip(&arrivals).filter(|_| number == 0) {
                let start = program.start(random.below(program.starts()));
                run.iter()
                    .zip(start)
                    .for_each(|(word, value)| word.0.store(value, SeqCst));
                arrived.0.store(0, SeqCst);
            }
            meet();
            for (run, arrived) in cells.chunks(width).zip(&arrivals) {
                let mut registers = std::mem::take(&mut process.registers);
                registers.copy_from_slice(&fresh.registers);
                (process, host.port.cells) = (
                    Process {
                        registers,
                        phase: fresh.phase,
                        ..Process::default()
                    },
                    run,
                );
                // The wait is short, so that a thread without a core holds nobody up for long.
                let early = arrived.0.fetch_add(1, SeqCst) + 1 < n;
                together += u64::from((0..1000).any(|_| arrived.0.load(SeqCst) == n) && early);
                meter::idle(random.below(64) as u32);
                process.run(body, &mut host);
                if crew.stopped() || process.fault.is_some() {
                    break 'batches;
                }
                if number == 0 {
                    pulses.fetch_add(1, SeqCst);
                }
            }
            if meet() && !crew.stopped() && number == 0 {
                for run in cells.chunks(width) {
                    let outcome = run[..program.initial.len()]
                        .iter()
                        .map(|word| word.0.load(SeqCst))
                        .collect();
                    let outcome = program.outcome(outcome);
                    if outcomes.len() < limits::OUTCOMES || outcomes.contains_key(&outcome) {
                        *outcomes.entry(outcome).or_default() += 1;
                    }
                }
                runs.fetch_add(batch as u64, SeqCst);
            }
        }
        crew.verdict(program, &job.source, number, &process, host.port.too_wide)
            .map(|place| (place, outcomes, together))
    };
    let mut pulse = Pulse::default();
    let (results, millis) = crew.run(n, outside, &work, &mut |elapsed, outside| {
        pulse.take(pulses.load(SeqCst), Vec::new, elapsed, outside);
        elapsed >= job.millis
            && (runs.load(SeqCst) >= LEAST_RUNS
                || pulse.stuck
                || elapsed - job.millis >= GRACE_MILLIS)
    });
    let mut run = Run {
        millis,
        runs: runs.into_inner(),
        stuck: pulse.stuck,
        ..Run::default()
    };
    for result in results {
        let (place, outcomes, together) = result?;
        run.places.push(place);
        run.outcomes.extend(outcomes);
        run.together += together;
    }
    run.together /= (n as u64 - 1).max(1);
    Ok(run)
}

struct Runner<'a> {
    crew: &'a Crew,
    port: Port<'a>,
}

impl Host for Runner<'_> {
    through_port!();

    #[inline(always)]
    fn proceed(&mut self, _: usize, _: &Op) -> bool {
        !self.crew.stopped()
    }
}
