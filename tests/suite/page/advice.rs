//! "Why?", "Prove it yourself" and "Suggest a repair".

use super::*;
use lockstep::check::{Property, Verdict};
use lockstep::lang::LineRange;
use lockstep::replay::link::Mode;
use lockstep::ui::model::{Export, Mending, Proving};

impl Tab {
    fn prove(&mut self, proving: Proving) {
        self.send(Msg::Proving(proving));
    }

    fn mend(&mut self, mending: Mending) {
        self.send(Msg::Mending(mending));
    }

    fn submit(&mut self, claims: &str) {
        self.prove(Proving::Typed(claims.into()));
        self.prove(Proving::Submit);
    }

    fn mutual_exclusion(&self) -> Verdict {
        let lock = self.model.checker.report().unwrap().lock.as_ref();
        lock.unwrap().mutual_exclusion.verdict
    }

    fn repairs(&self) -> Vec<&str> {
        let advice = self.model.checker.inquiry(Channel::Repair).repairs.iter();
        let repairs = advice.flat_map(|advice| &advice.repairs);
        repairs.map(|repair| &repair.description[..]).collect()
    }
}

#[test]
fn why_opens_the_proof_in_check_and_the_link_keeps_it() {
    let mut tab = Tab::open("algorithm=peterson");
    assert!(tab.model.proof().is_none());
    tab.prove(Proving::Why);
    assert_eq!(tab.address(), "algorithm=peterson&mode=check&proof=1");
    assert_eq!(tab.reloaded().model.proof().unwrap().claims.len(), 2);
    tab.prove(Proving::Toggle(0));
    assert_eq!(tab.model.lit_lines(), [LineRange { from: 9, to: 12 }]);
    tab.send(Msg::Export(Export::ProofAsMarkdown));
    assert!(tab.downloaded().contains("Claim 2."));
    tab.send(Msg::Mode(Mode::Step));
    tab.step("0,0");
    assert!(tab.model.proof().is_some());
}

#[test]
fn a_proof_is_never_shown_for_other_code_or_another_machine() {
    let mut tab = Tab::open("algorithm=peterson&mode=check&proof=1");
    let source = tab.model.text().source.to_string();
    tab.type_in(&format!("\n{source}"));
    assert!(
        tab.model.proof().unwrap().claims[0]
            .condition
            .starts_with("at(p, 10, 13)")
    );
    tab.type_in(&source.replace("turn = j", "turn = i"));
    assert!(tab.model.proof().is_none() && !tab.model.offers_proof());
    for fragment in [
        "algorithm=peterson-barriers&memory=tso&proof=1",
        "algorithm=peterson&verdicts=hidden&proof=1",
    ] {
        assert!(Tab::open(fragment).model.proof().is_none(), "{fragment}");
    }
}

#[test]
fn claims_are_judged_when_they_are_submitted_and_survive_a_reload() {
    let mut tab = Tab::open("algorithm=peterson&mode=check");
    tab.prove(Proving::Typed(
        "at(p, 10, 11) -> flag[p]\n\n at(p, 10) -> flag[p]".into(),
    ));
    assert!(
        tab.model
            .checker
            .inquiry(Channel::Claims)
            .examination
            .is_none()
    );
    let mut tab = tab.reloaded();
    let shown = tab.model.prover.supposition.clone().unwrap();
    assert_eq!(shown.claim, Some(0));
    assert_eq!(shown.player.frame.state.memory.cells, [0, 0, 0]);
    tab.prove(Proving::Suppose(1));
    tab.prove(Proving::ShowStep(1));
    let shown = tab.model.prover.supposition.as_ref().unwrap();
    assert_eq!(shown.claim, Some(1));
    assert!(shown.player.narration.text.contains("`turn`"));
    assert_eq!(tab.schedule(), "");
    tab.submit("");
    assert!(tab.model.prover.supposition.is_none());
}

#[test]
fn a_prove_challenge_is_won_by_claims_and_gives_no_proof_away() {
    let mut tab = Tab::open("lesson=proof&challenge=prove");
    assert_eq!(tab.model.mode, Mode::Check);
    tab.prove(Proving::Why);
    assert!(tab.model.proof().is_none());
    let source = tab.model.text().source.clone();
    tab.type_in(&format!("{source} "));
    assert!(tab.model.proof().is_none());
    tab.type_in(&source);
    tab.submit("at(p, 9, 11) -> flag[p]");
    assert_eq!(tab.won(), [""; 0]);
    tab.send(Msg::Mode(Mode::Step));
    assert!(tab.model.feedback().unwrap().has_left_claims);
    tab.submit("at(p, 9, 11) -> flag[p]\nin_critical(p) && at(q, 10, 11) -> turn == p");
    assert_eq!(tab.won(), ["proof/prove"]);
    assert!(tab.storage["lockstep.v1.won.proof/prove"].starts_with("proof:at(p, 9, 11)"));
    assert!(tab.model.proof().is_some());
}

#[test]
fn a_proof_of_other_code_wins_nothing() {
    let mut tab = Tab::open("lesson=proof&challenge=prove");
    tab.type_in(
        lockstep::catalogue::find("strict-alternation")
            .unwrap()
            .code(),
    );
    tab.submit("at(p, 8, 9) -> turn == p");
    assert!(
        tab.model
            .checker
            .inquiry(Channel::Claims)
            .examination
            .as_ref()
            .unwrap()
            .is_proof()
    );
    assert_eq!(tab.won(), [""; 0]);
}

#[test]
fn a_repair_applies_and_is_undone() {
    let mut tab = Tab::open("algorithm=peterson&memory=tso");
    tab.mend(Mending::Suggest(Property::MutualExclusion));
    assert_eq!(tab.model.mode, Mode::Check);
    assert_eq!(tab.repairs()[0], "add `memory_barrier();` after line 9");
    tab.mend(Mending::Apply(0));
    assert!(tab.mutual_exclusion().holds());
    assert!(
        tab.model
            .text()
            .source
            .contains("turn = j;\n    memory_barrier();")
    );
    assert_eq!(tab.repairs(), [""; 0]);
    tab.mend(Mending::Undo);
    assert_eq!(tab.address(), "algorithm=peterson&mode=check&memory=tso");
    assert_eq!(tab.mutual_exclusion(), Verdict::Fails);
    assert!(!tab.repairs().is_empty());
}

#[test]
fn undo_never_throws_away_a_later_edit() {
    let mut tab = Tab::open("algorithm=peterson&memory=tso");
    tab.mend(Mending::Suggest(Property::MutualExclusion));
    tab.mend(Mending::Apply(0));
    let edited = format!("{}// mine\n", tab.model.text().source);
    tab.type_in(&edited);
    tab.mend(Mending::Undo);
    assert_eq!(*tab.model.text().source, edited);
}

#[test]
fn the_counterexample_of_a_repair_plays_and_the_repairs_stay() {
    let mut tab = Tab::open("algorithm=peterson&memory=tso");
    tab.mend(Mending::Suggest(Property::MutualExclusion));
    let advice = tab
        .model
        .checker
        .inquiry(Channel::Repair)
        .repairs
        .clone()
        .unwrap();
    tab.send(Msg::Witness(advice.repairs[0].stops.witness.clone()));
    tab.wait(50);
    assert!(
        tab.model
            .player
            .as_ref()
            .unwrap()
            .frame
            .state
            .overlap()
            .is_some()
    );
    assert!(!tab.repairs().is_empty());
}

#[test]
fn a_repair_challenge_offers_no_repair() {
    let mut tab = Tab::open("lesson=peterson&challenge=order");
    assert!(!tab.model.offers_repair());
    tab.mend(Mending::Suggest(Property::MutualExclusion));
    assert_eq!(tab.repairs(), [""; 0]);
}

#[test]
fn a_proof_for_one_cpu_does_not_stand_beside_a_recording_on_several() {
    let proof_beside = |more: &str| {
        let tab = Tab::open(&format!(
            "algorithm=disable-interrupts&cpus=1&proof=1&schedule=0{more}"
        ));
        tab.model
            .proof_for(tab.model.player.as_ref().unwrap())
            .is_some()
    };
    assert!(proof_beside(""));
    assert!(!proof_beside("&recording=1"));
}

#[test]
fn claims_that_are_left_behind_come_back() {
    let mut tab = Tab::open("algorithm=peterson&mode=check");
    tab.prove(Proving::Typed("flag[p]".into()));
    tab.pick("dekker");
    assert!(tab.model.notices[0].contains("Back returns to them"));
    tab.go_back();
    assert_eq!(tab.model.prover.typed, "flag[p]");
}
