use crate::external::run_in;
use crate::support::*;
use lockstep::draw::{definition, listing, narrate, picture, table, timeline};
use lockstep::machine::Phase;
use lockstep::replay::scheduler::{Scheduler, tour};
use lockstep::replay::{Passing, Trace};

fn passings(trace: &Trace) -> Vec<Passing> {
    trace
        .steps
        .iter()
        .filter_map(|step| step.passing)
        .filter(|passing| *passing != Passing::Take)
        .collect()
}

fn alert(trace: &Trace) -> String {
    narrate(trace, trace.steps.len(), trace.last())
        .alert
        .unwrap_or_default()
}

#[test]
fn the_ring_hands_on_past_idle_processes_and_then_releases() {
    // A pasted lock with other names gets all that the built-in one gets.
    for source in [
        source("bounded-waiting"),
        source("bounded-waiting-cas"),
        &read("notations/bare-body.txt"),
    ] {
        let tour = tour(&trace(source, "-n 4", ""));
        assert_eq!(
            passings(&tour),
            [
                Passing::Handoff { from: 0, to: 2 },
                Passing::Handoff { from: 2, to: 3 },
                Passing::Release { from: 3 }
            ]
        );
        let at = tour
            .steps
            .iter()
            .position(|step| matches!(step.passing, Some(Passing::Handoff { .. })))
            .unwrap()
            + 1;
        let frame = tour.frame(at);
        assert_eq!(
            (
                frame.key,
                frame.scan.as_ref().unwrap().cells.len(),
                &frame.waited[2..]
            ),
            (Some(2), 2, &[Some(1), Some(1)][..])
        );
        assert!(
            narrate(&tour, at, &frame)
                .text
                .contains("so nobody can jump the queue")
        );
        assert!(
            narrate(&tour, at - 1, &tour.frame(at - 1))
                .text
                .contains("next step hands the lock to P2")
        );
    }
}

#[test]
fn test_and_set_only_releases() {
    let found = passings(&tour(&trace("test-and-set", "-n 3", "")));
    assert_eq!(
        found,
        [Passing::Release { from: 0 }, Passing::Release { from: 2 }]
    );
}

#[test]
fn trouble_is_announced_the_moment_it_happens() {
    let cases = [
        (
            "plain-flag",
            "0,1,0,1,0,1",
            "Mutual exclusion is broken: P0 and P1",
        ),
        ("counter-race", "0,1,0,1", "Lost update: P1"),
        ("flag-only", "0,1,0,1", "Deadlock: P0 and P1"),
    ];
    for (name, schedule, words) in cases {
        assert!(
            alert(&trace(name, "-n 2", schedule)).starts_with(words),
            "{name}"
        );
        assert_eq!(
            alert(&trace(name, "-n 2", &schedule[..schedule.len() - 2])),
            "",
            "{name}"
        );
    }
    assert!(
        alert(&trace(
            "test-and-set",
            "-n 2 --cpus 1 --priorities",
            "0,0,1"
        ))
        .contains("keeps P0 off the CPU")
    );
    assert_eq!(alert(&trace("counter-race", "", "0,0,1,1")), "");
}

#[test]
fn a_correct_lock_raises_no_alarm_and_any_step_can_be_revisited() {
    for name in ["bounded-waiting", "bakery", "eisenberg-mcguire", "ticket"] {
        let (mut run, mut frames) = (trace(name, "-n 3", ""), Vec::new());
        for _ in 0..500 {
            frames.push(run.last().clone());
            run.push(Scheduler::Random(5).next(&run).unwrap()).unwrap();
            assert_eq!(alert(&run), "", "{name}");
            assert!(run.last().waited.iter().flatten().all(|turns| *turns <= 2));
        }
        assert!(
            frames
                .iter()
                .enumerate()
                .all(|(at, frame)| run.frame(at) == *frame)
        );
        run.truncate(130);
        assert_eq!(*run.last(), frames[130]);
    }
}

#[test]
fn round_robin_gives_each_its_quantum() {
    let mut run = trace("test-and-set", "-n 3", "");
    (0..10).for_each(|_| run.push(Scheduler::RoundRobin.next(&run).unwrap()).unwrap());
    assert_eq!(run.schedule().to_string(), "0,0,0,1,1,1,2,2,2,0");
}

#[test]
fn a_failed_compare_and_swap_shows_its_retry_and_its_values() {
    let run = trace("atomic-counter", "", "0,1,0,1");
    assert!(
        narrate(&run, 4, run.last())
            .text
            .ends_with("Nothing is written. It goes back to try again.")
    );
    assert_eq!(
        definition(&run.machine.program, &run.steps[3]).unwrap().1[1],
        (
            "if (old == 0) counter = 1;".into(),
            "counter stays 1".into()
        )
    );
}

#[test]
fn places_and_phases_are_in_the_users_own_text() {
    let source = read("notations/from-a-pdf.txt");
    let run = trace(&source, "-n 2", "0,0,1");
    assert_eq!(
        [0, 1].map(|process| listing::place(&run, run.last(), process).of(&source)),
        ["… critical section …", "test and set(&gate)"]
    );
    let phases = listing::phases(&run.machine.program, &source);
    assert_eq!(
        [1, 3, 4, 5].map(|line| phases[line].unwrap()),
        [Phase::Entry, Phase::Critical, Phase::Exit, Phase::Remainder]
    );
}

#[test]
fn the_table_has_a_column_for_each_process_and_variable() {
    let expected = "| step | P0 | P1 | counter |\n| --- | --- | --- | --- |\n| 0 |  |  | 5 |\n| 1 | counter is 5 |  | 5 |\n| 2 | counter = 6 |  | 6 |\n";
    assert_eq!(
        table::table(&trace("counter-race", "", "0,0"), 0..9).markdown(),
        expected
    );
}

const ODD_NAMES: &str =
    "shared int größe_1[2], 锁, __x; process P(i) { größe_1[i] = 锁; critical(a_b) { __x = 1; } }";

#[test]
fn drawings_stand_alone_whatever_the_names() {
    let run = trace(ODD_NAMES, "-n 2", "0,0,0,0,0");
    for svg in [
        picture::picture(&run, 5, run.last(), picture::EXPORT_ROOM),
        timeline::timeline(&run, 5, 0..5, None),
    ]
    .map(|drawing| drawing.standalone())
    {
        assert!(
            svg.starts_with("<svg")
                && svg.contains("xmlns=")
                && svg.contains("<style>")
                && !svg.contains("var(--")
        );
    }
}

#[test]
#[ignore = "needs LaTeX; `cargo xtask test` runs it"]
fn pdflatex_takes_the_table_whatever_the_names() {
    let run = trace(ODD_NAMES, "-n 2", "0,0,0,0,0");
    let folder = scratch("latex");
    std::fs::write(folder.join("table.tex"), table::table(&run, 0..9).latex()).unwrap();
    let printed = run_in(
        &folder,
        "pdflatex -halt-on-error -interaction=nonstopmode table.tex",
    );
    assert!(printed.contains("Output written on table.pdf"), "{printed}");
}

#[test]
fn a_turn_that_only_one_can_take_is_a_handoff_even_to_an_idle_process() {
    let run = trace("strict-alternation", "", "0,0,0,0");
    assert_eq!(passings(&run), [Passing::Handoff { from: 0, to: 1 }]);
}

#[test]
fn a_value_that_has_come_back_loses_no_update() {
    let source = "shared int x = 5; process a { x++; } process b { x++; x--; }";
    assert_eq!(alert(&trace(source, "", "0,1,1,1,1,0")), "");
}

#[test]
fn while_both_writes_are_buffered_either_may_be_lost() {
    let run = trace("counter-race", "--memory tso", "0,0,1,1");
    assert!(alert(&run).ends_with("either its change or P0's will be wiped out."));
}

#[test]
fn a_lock_that_was_seen_free_is_in_flight_until_it_is_taken() {
    for (name, options) in [
        ("plain-flag", "-n 2"),
        ("test-and-set", "-n 2 --split-atomics"),
    ] {
        let run = trace(name, options, "0,1,0,1");
        let words = lockstep::draw::in_flight(&run, run.last(), 1).unwrap();
        assert_eq!(words, "has read `lock` = false, and will write true");
    }
}

#[test]
fn a_private_value_that_never_changes_is_always_shown() {
    let run = trace(
        "shared int x; process P(i) { int amount = 30; x = x - amount; }",
        "",
        "0",
    );
    let amount = &run.machine.program.bodies[0].privates[0];
    assert_eq!(
        listing::private_value(&run, run.last(), 0, amount).unwrap(),
        "30"
    );
}

#[test]
fn a_process_spins_only_once_it_is_in_its_loop() {
    // P1 is about to write the value that `turn` has already.
    let before = trace("peterson", "-n 2", "0,0,1,1");
    assert!(!before.spins(before.last(), 1));
    assert!(before.is_held_up(before.last(), 1));
    let after = trace("peterson", "-n 2", "0,0,1,1,1");
    assert!(after.spins(after.last(), 1));
}
