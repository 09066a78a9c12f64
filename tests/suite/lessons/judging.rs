//! What a student is told about a try.

use super::*;
use lockstep::check::{Limits, Witness};

fn witness(judgement: &Judgement) -> Option<&Witness> {
    match judgement {
        Judgement::Wrong { witness, .. } => witness.as_ref(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_win_is_cut_at_its_step_and_needs_that_step_on_screen() {
    let task = Task::named("promises/both");
    let trace = task.trace("0,0,1,1,0,1,0,0");
    let won = Standing::Won(schedule("0,0,1,1,0,1"));
    assert_eq!(task.challenge.follow(&trace, 8), won);
    assert_eq!(task.challenge.follow(&trace, 5), Standing::Going);
}

#[test]
fn a_run_on_another_machine_wins_nothing() {
    let other = Task::named("atomics/split").trace("0,0,1,1,0,1");
    let standing = Task::named("promises/both").challenge.follow(&other, 6);
    assert_eq!(standing, Standing::Going);
}

#[test]
fn a_wait_is_counted_and_a_slip_is_named_at_once() {
    let task = Task::named("starvation/starve");
    let remarks = [
        ("1,1,0,0,1", "So far: 1 turn."),
        ("1,1,0,0,1,1,0", "P0 got in too early, after 1 of 3 turns"),
        ("1,1,0,0,1,1,1,1,1", "did not count: P0 had not stepped"),
        ("1,1,0,1", "P0 has not yet got far enough"),
    ];
    for (list, words) in remarks {
        let Standing::Remark(remark) = task.follow(list) else {
            panic!("{list}")
        };
        assert_says(&remark, words);
    }
    assert_eq!(task.follow("1,1,1"), Standing::Going);
}

#[test]
fn a_hint_gives_the_next_move() {
    let hint = Task::named("race/lose").outlook("0").hint();
    assert_eq!(hint, "Run P1 next. The goal is 3 steps away.");
}

#[test]
fn a_lost_run_is_told_which_step_closed_the_way() {
    let task = Task::named("race/lose");
    let why = "All have finished, with `counter = 5`. The goal can no longer be reached: \
        step 2 ruled it out, when P0 wrote `counter = 6`.";
    let lost = Outlook::Lost {
        why: why.into(),
        last_chance: Some(1),
    };
    assert_eq!(task.outlook("0,0,1,1"), lost);
    assert!(matches!(
        task.outlook("0,1,1"),
        Outlook::Lost {
            last_chance: Some(2),
            ..
        }
    ));
    let hopeless = Task::of("open: algorithm=counter-race\nreach: counter == 7");
    assert_says(&hopeless.outlook("0").hint(), "No schedule reaches");
}

#[test]
fn a_run_that_has_won_is_never_called_lost() {
    let task = Task::of("open: algorithm=counter-race\nreach: counter == 6");
    let replies = ask(Question::Outlook {
        lesson: task.file,
        challenge: task.challenge.id,
        schedule: schedule("0,0,1,1"),
    });
    assert_eq!(replies, [Reply::Judgement(Judgement::Right)]);
}

#[test]
fn a_cut_search_does_not_call_a_run_lost() {
    let task = Task::of("open: algorithm=ticket&n=2\nreach: serving == 500");
    assert_eq!(task.outlook(""), Outlook::Unknown);
}

#[test]
fn a_wrong_answer_gets_the_reason_and_the_run() {
    let livelock = Task::named("flags/polite").judge(Solution::Answer(true));
    assert!(witness(&livelock).unwrap().cycle.is_some());
    assert_says(&why_wrong(livelock), "Not so: it fails. Livelock");

    let task = Task::named("proof/turn");
    let possible = task.judge(Solution::Answer(false));
    assert_eq!(witness(&possible).unwrap().schedule, schedule("0,0,0,0"));
    assert_eq!(why_wrong(possible), "Not so: it can happen, in 4 steps.");

    let task = Task::of("open: algorithm=peterson\npredict: bounded_waiting");
    let bounded = task.judge(Solution::Answer(false));
    assert_eq!(witness(&bounded), None);
    assert_says(&why_wrong(bounded), "at most 1 turn");
}

#[test]
fn questions_on_a_ticket_lock_can_be_won_and_claim_no_certainty() {
    let on_tickets = |goal: &str| Task::of(&format!("open: algorithm=ticket&n=2\n{goal}"));
    let never = on_tickets("possible: serving > next");
    assert_eq!(never.judge(Solution::Answer(false)), Judgement::Right);
    let Judgement::Undecided(why) = never.judge(Solution::Answer(true)) else {
        panic!()
    };
    assert_says(&why, "up to");

    let far_off = on_tickets("possible: serving == 5000");
    assert_eq!(far_off.judge(Solution::Answer(true)), Judgement::Right);

    let safe = on_tickets("predict: mutual_exclusion");
    assert_eq!(safe.judge(Solution::Answer(true)), Judgement::Right);
    let why = why_wrong(safe.judge(Solution::Answer(false)));
    assert_says(&why, "holds for tickets up to");
}

#[test]
fn a_search_that_gives_up_decides_nothing() {
    let limits = Limits {
        states: 5,
        ..Limits::default()
    };
    let attempts = [
        ("proof/last", Solution::Answer(false)),
        ("proof/last", Solution::Answer(true)),
        ("starvation/peterson", Solution::Answer(true)),
        ("starvation/peterson", Solution::Answer(false)),
        (
            "peterson/order",
            Solution::Repair(read("repairs/peterson-order.lock")),
        ),
    ];
    for (id, attempt) in attempts {
        let Judgement::Undecided(why) = Task::named(id).challenge.judge(&attempt, limits) else {
            panic!("{id}")
        };
        assert_says(&why, "could not decide");
    }
}
