//! Puts the patterns of a proof into words.

mod ending;
mod phrase;
mod statement;
mod threats;

use super::grid::{Grid, States};
use super::pattern::{Part, Pattern};
use super::vocabulary::Vocabulary;
use super::{Application, Proof, ProvedClaim, ranges};
use crate::lang::{Program, unused_name};
use crate::text;
use phrase::{Name, Phraser, Sense};
use statement::Statement;
use std::collections::BTreeSet;

/// The proof has yet to be verified.
pub fn tell(words: &Vocabulary, grid: &Grid, patterns: &[Pattern]) -> Proof {
    let key = key(words, patterns);
    let statement = |pattern| Statement::new(words, pattern, key);
    let mut statements: Vec<Statement> = patterns.iter().map(statement).collect();
    // The notion comes before its uses.
    statements.sort_by_key(|each| !(each.is_at_most_one() && Some(&each.pattern.roles[0]) == key));
    let states = |statement: &Statement| grid.states(words, statement.pattern);
    let forbidden: Vec<States> = statements.iter().map(states).collect();
    let claim = |(at, statement): (usize, &Statement)| ProvedClaim {
        sentence: statement.sentence(),
        condition: statement.condition(),
        lines: statement.lines(),
        threats: threats::threats(statement, at, grid, &forbidden),
        applications: applications(statement),
    };
    Proof {
        processes: words.space.processes(),
        legend: legend(&words.space.machine.program, &statements),
        ranges: ranges::describe(words.space),
        key: key.map(|key| definition(words, key)).unwrap_or_default(),
        claims: statements.iter().enumerate().map(claim).collect(),
        ending: ending::ending(words.space, &statements),
        states: 0,
    }
}

/// What is true of at most one process, and of each that is inside. It is worth a name if it takes
/// more than lines to say.
fn key<'a>(words: &Vocabulary, patterns: &'a [Pattern]) -> Option<&'a Part> {
    let space = words.space;
    let covers_section = |part: &Part, process: usize| {
        let cast = [process];
        let mut points = space.combinations(&cast);
        points.all(|point| {
            space.local(&point, process).inside == 0 || part.fits(words, &point, &cast)
        })
    };
    let at_most_one = patterns
        .iter()
        .filter(|pattern| pattern.is_pair_of_equals());
    at_most_one.map(|pattern| &pattern.roles[0]).find(|part| {
        let is_intricate = part.cases.len() > 1 && part.role_of_places().is_none();
        is_intricate && (0..space.processes()).all(|process| covers_section(part, process))
    })
}

/// Each way of having the key, the plainest first.
fn definition(words: &Vocabulary, key: &Part) -> Vec<String> {
    let name = unused_name("p", &words.space.machine.program);
    let phraser = Phraser {
        words,
        names: vec![Name::Free(name)],
    };
    let mut cases = key.cases.clone();
    cases.sort_by_key(Vec::len);
    let way = |case| phraser.part(&Part::of_case(case), Sense::Affirmed).english;
    cases.into_iter().map(way).collect()
}

fn legend(program: &Program, statements: &[Statement]) -> String {
    let mut names = BTreeSet::new();
    for name in statements.iter().flat_map(|each| each.phraser().names) {
        if let Name::Free(name) = name {
            names.insert(format!("`{name}`"));
        }
    }
    let names = Vec::from_iter(names);
    let mut sentences = Vec::new();
    match &names[..] {
        [] => {}
        [only] => sentences.push(format!("Here {only} is any process.")),
        _ => sentences.push(format!(
            "Here {} are any different processes.",
            text::list(&names)
        )),
    }
    if statements.iter().any(|each| !each.lines().is_empty()) {
        sentences.push("A process is on a line if its next step is there.".into());
    }
    sentences.extend(numbering(program));
    sentences.join(" ")
}

/// Which process runs which body, where the code has its own names for them.
fn numbering(program: &Program) -> Option<String> {
    let bodies = || program.bodies.iter().map(|body| &body.name).enumerate();
    let names: BTreeSet<&String> = bodies().map(|(_, name)| name).collect();
    let is_own = |(number, name): (usize, &String)| *name != format!("P{number}");
    let each = bodies().map(|(number, name)| format!("P{number} runs {}", text::quote(name)));
    (names.len() > 1 && bodies().any(is_own)).then(|| text::list(&each.collect::<Vec<_>>()) + ".")
}

/// The claim for each choice of processes, as it is told while its premise is true.
fn applications(statement: &Statement) -> Vec<Application> {
    let mut applications = Vec::new();
    for cast in &statement.casts {
        let (premise, conclusion) = statement.halves(&statement.phraser_for(cast));
        let conclusion = match statement.is_at_most_one() {
            true => "that is true of no other process".into(),
            false => conclusion.english,
        };
        let application = match premise {
            Some(premise) => Application {
                premise: premise.condition,
                sentence: format!("{}, so {conclusion}.", premise.english),
            },
            None => Application {
                premise: "true".into(),
                sentence: format!("{conclusion}."),
            },
        };
        if !applications.contains(&application) {
            applications.push(application);
        }
    }
    applications
}
