//! One-thread programs print the same under gcc, g++, javac and python3 as in Lockstep.
//!
//! Run them with `cargo test judges -- --ignored`. Some are seeded, and `LOCKSTEP_JUDGE_SEEDS` asks for more of
//! those. All stay in `target/tmp/judges-*`.

mod atomics;
mod control;
mod expressions;
mod frames;
mod generator;
mod statements;
mod tools;
mod value;
mod written;

use crate::support::scratch;
use generator::{Form, Sample};
use lockstep::lang::source::{self, Outcome, Request};
use lockstep::lang::{Language, Listing};
use lockstep::machine::{self, Machine, Settings};

const SEEDS: u64 = 20;
/// Far more than any of the programs takes.
const STEPS: usize = 100_000;
/// The machine keeps no more, so what follows such a step cannot be compared.
const PRINTS_IN_A_STEP: usize = 64;

#[test]
#[ignore = "needs gcc; `cargo xtask test` runs it"]
fn gcc_agrees() {
    judge(Language::C);
}

#[test]
#[ignore = "needs g++; `cargo xtask test` runs it"]
fn gpp_agrees() {
    judge(Language::Cpp);
}

#[test]
#[ignore = "needs javac; `cargo xtask test` runs it"]
fn javac_agrees() {
    judge(Language::Java);
}

#[test]
#[ignore = "needs python3; `cargo xtask test` runs it"]
fn python3_agrees() {
    judge(Language::Python);
}

fn judge(language: Language) {
    let tool = tools::name(language);
    let seeds = std::env::var("LOCKSTEP_JUDGE_SEEDS").map_or(SEEDS, |count| count.parse().unwrap());
    let mut samples = written::samples(language);
    for seed in 0..seeds {
        samples.extend(Form::BOTH.map(|form| Sample::seeded(language, form, seed)));
    }
    let folder = scratch(&format!("judges-{tool}"));
    let expected = tools::prints(language, &samples, &folder);

    let mut disagreements = Vec::new();
    for (sample, expected) in samples.iter().zip(&expected) {
        if let Err(trouble) = agree(language, sample, expected) {
            let path = folder.join(&sample.file);
            disagreements.push(format!("{}: {trouble}", path.display()));
        }
    }
    assert!(
        disagreements.is_empty(),
        "{} of {} programs disagree:\n{}",
        disagreements.len(),
        samples.len(),
        disagreements.join("\n")
    );
}

/// Says how Lockstep's reading of the sample differs from what the real tool printed.
fn agree(language: Language, sample: &Sample, expected: &[i32]) -> Result<(), String> {
    let text = &sample.text;
    let reading = match source::read(text, language, Request::default(), &source::parse) {
        Ok(Outcome::Read(listing)) => Ok(listing),
        Ok(Outcome::Fragment(fragment)) => Err(fragment.refusal),
        Err(refusal) => Err(refusal),
    };
    match (reading, &sample.refusal) {
        (Ok(listing), None) => compare(&listing, expected),
        (Ok(_), Some(words)) => Err(format!("it should be refused with: {words}")),
        (Err(refusal), Some(words)) if refusal.message.contains(words) => Ok(()),
        (Err(refusal), _) => Err(refusal.describe(text)),
    }
}

/// `main` only waits for its thread, so any schedule will do.
fn compare(listing: &Listing, expected: &[i32]) -> Result<(), String> {
    let settings = Settings::default();
    let program = machine::compile(listing, settings.build());
    let machine = Machine::new(program.map_err(|error| error.message)?, settings)?;
    let (mut state, mut events) = machine.start(0);
    for _ in 0..STEPS {
        let Some(&choice) = machine.choices(&state).first() else {
            break;
        };
        events.push(machine.apply(&mut state, choice)?);
    }
    if let Some(fault) = state.processes.iter().find_map(|process| process.fault) {
        return Err(format!("it {}", fault.describe()));
    }
    if !state.has_ended() {
        return Err("it does not end".into());
    }
    let mut found = Vec::new();
    for event in events {
        found.extend(&event.prints);
        if event.prints.len() == PRINTS_IN_A_STEP {
            return compare_prints(&found, expected.get(..found.len()).unwrap_or(expected));
        }
    }
    compare_prints(&found, expected)
}

fn compare_prints(found: &[i32], expected: &[i32]) -> Result<(), String> {
    if found == expected {
        return Ok(());
    }
    let pairs = found.iter().zip(expected);
    let same = pairs.take_while(|(ours, theirs)| ours == theirs).count();
    let show = |prints: &[i32]| prints.get(same).map_or("missing".into(), i32::to_string);
    Err(format!(
        "print {} is {}, and should be {}",
        same + 1,
        show(found),
        show(expected)
    ))
}
