//! Any fragment opens what it can, and what it opened survives being written as a link again.
#![no_main]

use lockstep::draw::{narrate, picture, table, timeline};
use lockstep::machine::Machine;
use lockstep::replay::Trace;
use lockstep::replay::link::Link;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let link = Link::parse(&String::from_utf8_lossy(bytes)).0;
    let again = Link::parse(&link.fragment()).0;
    assert_eq!(
        (&again.schedule, again.settings, again.at),
        (&link.schedule, link.settings, link.at)
    );
    let Some(source) = link
        .code
        .as_deref()
        .or(link.algorithm.map(|entry| entry.code()))
    else {
        return;
    };
    let Ok(machine) = Machine::load(source, link.settings) else {
        return;
    };
    let _ = lockstep::lang::Condition::new(&link.reach, &machine.program, source);
    let trace = Trace::replay(
        machine.into(),
        source.into(),
        &link.schedule,
        link.quantum.unwrap_or(3),
    )
    .0;
    let at = link.at.unwrap_or(usize::MAX).min(trace.steps.len());
    let frame = trace.frame(at);
    narrate(&trace, at, &frame);
    picture::picture(&trace, at, &frame, picture::EXPORT_ROOM).standalone();
    timeline::timeline(
        &trace,
        at,
        timeline::window(at, 40),
        link.loop_from.map(|from| from..trace.steps.len()),
    );
    table::table(&trace, timeline::window(at, 8));
});
