//! One-thread programs print the same under gcc, g++, javac and python3 as in Lockstep.
//!
//! Some are seeded, and `LOCKSTEP_JUDGE_SEEDS` asks for more of those. All stay in `target/tmp/judges-*`.

mod atomics;
mod control;
mod expressions;
mod frames;
mod generator;
mod statements;
mod tools;
mod value;
mod written;

use crate::support::{has_tool, scratch};
use generator::{Form, Sample};
use lockstep::lang::Language;
use lockstep::lang::source::{self, Outcome, Request};
use lockstep::machine::{self, Machine, Settings};

const SEEDS: u64 = 20;
/// Far more than any of the programs takes.
const STEPS: usize = 100_000;

#[test]
fn gcc_agrees() {
    judge(Language::C);
}

#[test]
fn gpp_agrees() {
    judge(Language::Cpp);
}

#[test]
fn javac_agrees() {
    judge(Language::Java);
}

#[test]
fn python3_agrees() {
    judge(Language::Python);
}

fn judge(language: Language) {
    if !has_tool(tools::name(language)) {
        return;
    }
    let seeds = std::env::var("LOCKSTEP_JUDGE_SEEDS").map_or(SEEDS, |count| count.parse().unwrap());
    let mut samples = written::samples(language);
    for seed in 0..seeds {
        samples.extend(Form::BOTH.map(|form| Sample::seeded(language, form, seed)));
    }
    let folder = scratch(&format!("judges-{}", tools::name(language)));
    let expected = tools::prints(language, &samples, &folder);

    let mut disagreements = Vec::new();
    for (sample, expected) in samples.iter().zip(&expected) {
        let found = prints(language, &sample.text);
        if let Err(trouble) = found.and_then(|found| compare(&found, expected)) {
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

/// What the program prints in Lockstep. `main` only waits for its thread, so any schedule will do.
fn prints(language: Language, text: &str) -> Result<Vec<i32>, String> {
    let listing = match source::read(text, language, Request::default(), &source::parse) {
        Ok(Outcome::Read(listing)) => listing,
        Ok(Outcome::Fragment(fragment)) => return Err(fragment.refusal.describe(text)),
        Err(refusal) => return Err(refusal.describe(text)),
    };
    let settings = Settings::default();
    let program = machine::compile(&listing, settings.build());
    let machine = Machine::new(program.map_err(|error| error.describe(text))?, settings)?;
    let (mut state, events) = machine.start(0);
    let mut prints: Vec<i32> = events.into_iter().flat_map(|event| event.prints).collect();
    for _ in 0..STEPS {
        let Some(&choice) = machine.choices(&state).first() else {
            break;
        };
        prints.extend(machine.apply(&mut state, choice)?.prints);
    }
    match state.processes.iter().find_map(|process| process.fault) {
        Some(fault) => Err(format!(
            "after {} prints it {}",
            prints.len(),
            fault.describe()
        )),
        None if state.has_ended() => Ok(prints),
        None => Err(format!("after {} prints it has not ended", prints.len())),
    }
}

fn compare(found: &[i32], expected: &[i32]) -> Result<(), String> {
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
