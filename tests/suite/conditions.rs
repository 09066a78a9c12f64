//! What a condition means, what it refuses, and that the search answers as the interpreter does.

use crate::mutants::mutants;
use crate::support::*;
use lockstep::check::service::{self, Question, Reply};
use lockstep::check::{self, Limits, Report, Witness};
use lockstep::draw::listing::place;
use lockstep::lang::{Condition, Lines};
use lockstep::machine::{Machine, State};
use lockstep::random::Random;

/// Line 1 is the first declaration.
const SCAN: &str = "shared int x; shared int at = 9; hidden shared int secret;
process writer {
  const int last = 3;
  int sent = 1;
  x = sent;
  atomic {
    x = x + 1;
  }
  sent = last;
  x = sent;
}
process reader {
  int seen[3]; hidden int spare;
  for (int k = 0; k < 3; k++)
    seen[k] = x;
}";

/// Also replays the witness, which must end in the first state that meets the condition.
fn search(machine: &Machine, condition: &Condition, limits: Limits) -> Report {
    let report = check::check(machine, Some(condition), limits, &mut |_| {});
    if let Some(witness) = witness(&report) {
        let mut state = machine.start(witness.schedule.start).0;
        for choice in &witness.schedule.choices {
            assert!(!machine.satisfies(condition, &state));
            machine.apply(&mut state, *choice).unwrap();
        }
        assert!(machine.satisfies(condition, &state));
    }
    report
}

fn witness(report: &Report) -> Option<&Witness> {
    report.reach.as_ref().unwrap().as_ref()
}

/// A shortest schedule, or `never`.
pub fn reach(program: &str, options: &str, text: &str) -> String {
    let machine = machine(program, options);
    let condition = Condition::new(text, &machine.program, source(program))
        .unwrap_or_else(|error| panic!("{text}: {}", error.describe(text)));
    let report = search(&machine, &condition, Limits::default());
    match witness(&report) {
        Some(witness) => witness.schedule.to_string(),
        None if report.cuts.is_empty() => "never".into(),
        None => "unknown".into(),
    }
}

fn refused(program: &str, text: &str) -> String {
    match Condition::new(text, &machine(program, "").program, source(program)) {
        Ok(_) => panic!("this is read: {text}"),
        Err(error) => format!("{}; {}", error.message, error.hint),
    }
}

#[test]
fn a_condition_gets_a_shortest_schedule_or_never() {
    let ring = |text| reach("bounded-waiting", "-n 3", text);
    assert_eq!(ring("in_critical(0) && !lock"), "never");
    assert_eq!(ring("waiting[n - 1]"), "2,2");
    assert_eq!(ring("in_remainder(1)"), "");
    // The counter is forgotten unless the condition asks about it.
    let counted = reach("no-lock", "-n 2", "counter == 2");
    assert_eq!(counted.split(',').count(), 6);
}

#[test]
fn at_is_the_line_of_the_next_step() {
    for (text, schedule) in [
        ("at(0, 5)", ""),
        ("at(P0, 6)", "0"),
        ("at(0, 7, 12)", "0,0"),
        ("at(0, 10) && x != 2", "never"),
        ("at(0, 1, 99) && finished(0)", "never"),
        ("at(0, 10) && at == 9", "0,0"),
        ("at(x, 15)", "0"),
        ("!(for some k in 0 .. 1: at(k, 5))", "0"),
    ] {
        assert_eq!(reach(SCAN, "", text), schedule, "{text}");
    }
}

#[test]
fn at_agrees_with_the_place_that_step_shows() {
    let text = source("bounded-waiting");
    let trace = trace(text, "-n 2", "0,0,1,1,0,0,1,1,0,0,0,0,1,1,1,1,1");
    for steps in 0..=trace.steps.len() {
        let frame = trace.frame(steps);
        for process in 0..2 {
            let line = Lines::new(text).line(place(&trace, &frame, process));
            let asked = format!("at({process}, {line})");
            let condition = Condition::new(&asked, &trace.machine.program, text).unwrap();
            assert!(trace.machine.satisfies(&condition, &frame.state));
        }
    }
}

#[test]
fn a_line_number_raises_no_limit_on_values() {
    let text = format!("{}{}", "\n".repeat(30), source("ticket"));
    let machine = machine(&text, "-n 2");
    let condition = Condition::new("at(0, 1, 60)", &machine.program, &text).unwrap();
    let asked = search(&machine, &condition, Limits::default());
    assert_eq!(asked.states, report(&machine).states);
}

#[test]
fn a_private_value_is_seen_though_the_code_never_reads_it() {
    for (text, schedule) in [
        ("P1.seen[2] == 3 && P1.seen[1] == 0", "1,1,0,0,0,1"),
        ("P1.seen[0] > P1.seen[1] && finished(1)", "never"),
        ("max(P1.seen) == 2", "0,0,1"),
        ("P1.k > 0 && P1.seen[P1.k - 1] == 1", "0,1"),
        ("P0.sent == P0.last", "0,0"),
        ("finished(0) && P0.sent != 3", "never"),
    ] {
        assert_eq!(reach(SCAN, "", text), schedule, "{text}");
    }
    assert_eq!(reach("peterson", "", "P0.j != 1 || P1.j != 0"), "never");
}

#[test]
fn a_private_counter_is_not_held_at_its_last_constant() {
    let counting = "shared int x;
        process P { int count; int copy; while (true) { x = count > 1; count++; copy = count; } }";
    assert_eq!(reach(counting, "", "P0.count == 6"), "0,0,0,0,0,0");
    assert_eq!(reach(counting, "", "P0.copy == 6"), "0,0,0,0,0,0");
    assert_eq!(reach(counting, "", "P0.count < 0"), "unknown");
}

#[test]
fn a_process_that_has_gone_wrong_keeps_its_values_and_is_at_no_line() {
    let failing = "shared int x = 7; process P { int got = x; assert(got == 0); x = 1; }";
    assert_eq!(reach(failing, "", "P0.got == 7"), "0");
    assert_eq!(reach(failing, "", "P0.got == 7 && at(0, 1)"), "never");
}

#[test]
fn an_arrow_implies() {
    let machine = machine("peterson", "");
    let start = machine.start(0).0;
    for (text, holds) in [
        ("true -> false", false),
        ("false -> false -> false", true),
        ("(false -> false) -> false", false),
        ("true || true -> false", false),
        ("false -> true && false", true),
        ("true ? true : true -> false", false),
        ("turn->turn == 1", true),
        ("flag[0] -> in_entry(0)", true),
        ("!flag[0] → P0.j == 0", false),
        ("flag[turn -> turn] == false", true),
        ("for all k in 0 .. 1: k == 1 -> in_entry(k)", false),
        ("(for all k in 0 .. 1: k == 1) -> in_entry(0)", true),
    ] {
        let condition = Condition::new(text, &machine.program, "").unwrap();
        assert_eq!(machine.satisfies(&condition, &start), holds, "{text}");
    }
    let claim = "!(for all k in 0 .. 1: at(k, 12, 15) -> flag[k])";
    assert_eq!(reach("peterson", "", claim), "never");
}

#[test]
fn a_refusal_names_its_cause_and_a_remedy() {
    for (text, message) in [
        (
            "at(0, 9)",
            "P0 has no step that starts on line 9; the nearest steps are on lines 6 and 10",
        ),
        (
            "at(0, 7, 8)",
            "P0 has no step that starts on lines 7 to 8; the nearest steps are on lines 6 and 10",
        ),
        (
            "at(1, 5)",
            "P1 has no step that starts on line 5; the nearest step is on line 15",
        ),
        (
            "at(x, 99)",
            "no process has a step that starts on line 99; the nearest step is on line 15",
        ),
        (
            "at(0, 10, 5)",
            "line 10 comes after line 5; put the earlier line first: `5, 10`",
        ),
        ("at(0, 0)", "there is no line 0"),
        ("at(0, x)", "a line must be a fixed number"),
        ("at(0)", "`at` takes a process, and one line or two"),
        (
            "at(2, 5)",
            "there is no such process; the processes are numbered 0 to 1",
        ),
        ("in_critical(2)", "there is no such process"),
        ("P2.sent", "there is no such process"),
        ("reader.k", "write it as `P1.k`"),
        ("p1.k", "write it as `P1.k`"),
        (
            "P0.snet",
            "P0 has no private value named `snet`; did you mean `P0.sent`?",
        ),
        ("P0.k", "did you mean `P1.k`?"),
        ("P0.x", "it is shared, so write just `x`"),
        (
            "P1.spare",
            "P1 has no private value named `spare`; it has `k` and `seen`",
        ),
        ("P1.seen", "say which cell"),
        (
            "seen[0]",
            "`seen` is private to a process; say whose it is, as in `P1.seen`",
        ),
        ("spare", "`spare` is not a shared variable"),
        ("secret", "`secret` is not a shared variable"),
        ("P0.sent++", "a condition cannot do this"),
        ("test_and_set(&x)", "a condition cannot do this"),
        (
            "x => 1",
            "write `->` for \"implies\", or `>=` for \"at least\"",
        ),
        ("x ->", "expected a value"),
        ("x = = ", "expected a value"),
    ] {
        let found = refused(SCAN, text);
        assert!(found.contains(message), "{text}: {found}");
    }
}

#[test]
fn a_name_with_several_values_is_refused() {
    let twice = "shared int x; void put(int v) { x = v; }
        process P { for (int k = 0; k < 2; k++) put(1); for (int k = 0; k < 2; k++) put(2); }";
    for text in ["P0.k", "P0.v"] {
        assert!(refused(twice, text).contains("more than one value in P0"));
    }
}

#[test]
fn a_huge_condition_is_refused() {
    let chain = format!("{}x", "x -> ".repeat(5000));
    assert!(refused(SCAN, &chain).contains("longer than the limit"));
    let nested = format!("{}5{}", "at(0, ".repeat(60), ")".repeat(60));
    assert!(refused(SCAN, &nested).contains("a fixed number"));
    let places: Vec<String> = (15..3000).map(|last| format!("at(x,1,{last})")).collect();
    let many = format!("max({})", places.join(","));
    assert!(refused(SCAN, &many).contains("limit"));
}

#[test]
fn the_service_counts_lines_in_the_source_that_it_is_sent() {
    let question = Question::Check {
        program: machine(SCAN, "").program.into(),
        settings: settings(""),
        reach: Some("at(0, 10)".into()),
        source: SCAN.into(),
        limits: Limits::default(),
    };
    let mut replies = Vec::new();
    service::answer(&question, &mut |reply| replies.push(reply));
    let [Reply::Report(report)] = &replies[..] else {
        panic!("{replies:?}");
    };
    assert_eq!(witness(report).unwrap().schedule.to_string(), "0,0");
}

/// The state after some choices made at random.
fn wander(machine: &Machine, random: &mut Random) -> State {
    let mut state = machine.start(0).0;
    for _ in 0..random.below(30) {
        let choices = machine.choices(&state);
        if !choices.is_empty() {
            let choice = choices[random.below(choices.len())];
            machine.apply(&mut state, choice).unwrap();
        }
    }
    state
}

/// Things that are true of one process in `state`, read off the state itself.
fn truths(machine: &Machine, source: &str, state: &State, number: usize) -> Vec<String> {
    let body = &machine.program.bodies[number];
    let process = &state.processes[number];
    let line = Lines::new(source).line(body.spans[usize::from(process.pc)]);
    let mut truths = vec![format!("at({number}, {line})")];
    for variable in &body.privates {
        let namesakes = body.privates.iter();
        if namesakes
            .filter(|other| other.name == variable.name)
            .count()
            > 1
        {
            continue;
        }
        for register in variable.range() {
            let name = variable.element_name(register);
            let value = process.registers[register];
            truths.push(format!("P{number}.{name} == {value}"));
        }
    }
    truths
}

#[test]
fn the_reductions_change_no_answer() {
    let mut random = Random(14);
    let mut possible = 0;
    let mut impossible = 0;
    for (source, options) in mutants(150) {
        let memory = ["sc", "sc", "tso", "weak"][random.below(4)];
        let machine = machine(&source, &format!("{options} --memory {memory}"));
        for is_of_one_state in [true, false, false] {
            // Truths of one state can happen together. Those of several states may not.
            let mut state = wander(&machine, &mut random);
            let mut parts = Vec::new();
            for _ in 0..4 {
                let number = random.below(machine.processes());
                let mut truths = truths(&machine, &source, &state, number);
                parts.push(truths.swap_remove(random.below(truths.len())));
                if !is_of_one_state {
                    state = wander(&machine, &mut random);
                }
            }
            let text = parts.join(" && ");
            let condition = Condition::new(&text, &machine.program, &source).unwrap();
            let limits = |reduce| Limits {
                states: 20_000,
                value: Some(4),
                buffer: Some(3),
                reduce,
                ..Limits::default()
            };
            let reduced = search(&machine, &condition, limits(true));
            let plain = search(&machine, &condition, limits(false));
            if !plain.cuts.is_empty() {
                continue;
            }
            let length = |report| witness(report).map(|found| found.schedule.choices.len());
            assert_eq!(length(&reduced), length(&plain), "{text}\n{source}");
            match witness(&reduced) {
                Some(_) => possible += 1,
                None => {
                    assert!(!is_of_one_state, "{text}\n{source}");
                    impossible += 1;
                }
            }
        }
    }
    assert!(possible > 50 && impossible > 50, "{possible}, {impossible}");
}
