//! The verdicts of a search that has not ended.

use super::*;
use lockstep::check::service::Reply;
use lockstep::check::{Answer, Property, Verdict};

fn early(tab: &Tab) -> Vec<(Property, Verdict)> {
    let inquiry = tab.model.checker.inquiry(Channel::Verdicts);
    let verdict = |(property, answer): &(Property, Answer)| (*property, answer.verdict);
    inquiry.early.iter().map(verdict).collect()
}

#[test]
fn a_quick_search_sends_only_its_report() {
    let tab = Tab::open("algorithm=plain-flag");
    assert!(tab.model.checker.report().is_some());
    assert_eq!(early(&tab), []);
}

#[test]
fn a_slow_search_sends_its_verdicts_ahead() {
    let tab = Tab::open("algorithm=bounded-waiting&n=7");
    let all_hold = Property::OF_A_LOCK.map(|property| (property, Verdict::Holds));
    assert_eq!(early(&tab), all_hold);
}

#[test]
fn a_worker_that_dies_leaves_its_verdicts_and_makes_the_rest_unknown() {
    let mut tab = Tab::open("algorithm=plain-flag");
    let mut hear = |heard| tab.send(Msg::Checking(Checking::Heard(Channel::Verdicts, heard)));
    let failure = Box::new(Answer {
        verdict: Verdict::Fails,
        ..Answer::default()
    });
    let verdict = Reply::Verdict(Property::Progress, failure);
    hear(Ok(worker::Reply::Check(verdict)));
    hear(Err("It stopped.".into()));
    let expected = Property::ALL.map(|property| match property {
        Property::Progress => (property, Verdict::Fails),
        _ => (property, Verdict::Unknown),
    });
    assert_eq!(early(&tab), expected);
}
