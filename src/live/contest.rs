//! A lock at full speed.

use super::memory::{self, Line, Port, through_port};
use super::meter::{self, Gauge, Meter};
use super::{Crew, Job, Outside, Pulse, Run, Tally};
use crate::lang::{Op, Program, Span};
use crate::machine::{Host, Process};

pub fn run(program: &Program, job: &Job, plain: bool, outside: &mut Outside) -> Result<Run, String> {
    let cells = memory::words(&program.initial);
    measure(program.processes(), program.sections.len(), job.millis, outside, &|crew, gauges, number| {
        let body = &program.bodies[number];
        let mut host = Contender {
            crew,
            port: Port::new(&cells, plain),
            meter: Meter::new(gauges, body.sections, plain, job.work),
        };
        let mut process = Process::new(body, program.has_critical_section());
        // Spare room keeps one thread's registers off another's cache lines.
        process.registers.reserve(64);
        process.run(body, &mut host);
        Ok((host.meter.close(), crew.verdict(program, &job.source, number, &process, host.port.too_wide)?))
    })
}

type Contend<'a> = &'a (dyn Fn(&Crew, &[Line<Gauge>], usize) -> Result<(Tally, Span), String> + Sync);

pub fn measure(n: usize, sections: usize, millis: u32, outside: &mut Outside, contend: Contend) -> Result<Run, String> {
    let gauges: Vec<Line<Gauge>> = (0..sections).map(|_| Line::default()).collect();
    let (crew, mut pulse) = (Crew::default(), Pulse::default());
    let (results, millis) = crew.run(n, outside, &|number| contend(&crew, &gauges, number), &mut |elapsed, outside| {
        if sections > 0 {
            pulse.take(meter::turns(&gauges), elapsed, outside);
        }
        if elapsed >= millis / 5 {
            meter::end_warm_up(&gauges);
        }
        elapsed >= millis
    });
    let (threads, places) = results.into_iter().collect::<Result<_, _>>()?;
    // A run too short for the usual test is stuck if its second half saw nothing.
    let stuck = pulse.stuck || (sections > 0 && millis >= 200 && pulse.changed < millis / 2);
    Ok(Run { millis, threads, places, lost_updates: meter::lost_updates(&gauges), stuck, ..Run::default() })
}

struct Contender<'a> {
    crew: &'a Crew,
    port: Port<'a>,
    meter: Meter<'a>,
}

impl Host for Contender<'_> {
    through_port!();

    #[inline(always)]
    fn proceed(&mut self, _: usize, _: &Op) -> bool {
        self.meter.steps += 1;
        !self.crew.stopped()
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.meter.leave();
    }

    #[inline(always)]
    fn requested(&mut self) {
        self.meter.requested();
    }

    #[inline(always)]
    fn enter(&mut self, section: u8) {
        self.meter.enter(section);
    }

    #[inline(always)]
    fn finish(&mut self, section: u8) {
        self.meter.finish(section);
    }
}
