//! Puts the patterns of a proof into words.

mod ending;
mod phrase;
mod statement;
mod threats;

use super::grid::{Grid, States};
use super::pattern::{Part, Pattern};
use super::space::Space;
use super::vocabulary::Vocabulary;
use super::{Application, Proof, ProvedClaim};
use crate::lang::{ValueType, unused_name};
use crate::text;
use phrase::{Name, Phraser, Sense};
use statement::Statement;
use std::collections::BTreeSet;

/// More values than this in a row are told by their ends.
const LISTED_VALUES: usize = 4;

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
        legend: legend(&statements),
        given: given(words.space),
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

fn legend(statements: &[Statement]) -> String {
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
    sentences.join(" ")
}

/// What a proof takes from the search. Empty if that is only that a `bool` is true or false.
pub fn given(space: &Space) -> String {
    let program = &space.machine.program;
    let matters = &space.values.liveness().cells;
    let mut facts = Vec::new();
    for variable in program.shown_variables() {
        let cells: Vec<usize> = variable.range().filter(|cell| matters[*cell]).collect();
        let Some(first) = cells.first().map(|cell| &space.ranges[*cell]) else {
            continue;
        };
        let mut named: Vec<(String, &Vec<i32>)> = Vec::new();
        if cells.len() > 1 && cells.iter().all(|cell| space.ranges[*cell] == *first) {
            named.push((format!("each cell of `{}`", variable.name), first));
        } else {
            let name = |cell: &usize| format!("`{}`", program.cell_name(*cell));
            named.extend(cells.iter().map(|cell| (name(cell), &space.ranges[*cell])));
        }
        for (name, range) in named {
            if variable.ty != ValueType::Bool || range.len() == 1 {
                facts.push(format!("{name} is {}", one_of(&variable.ty, range)));
            }
        }
    }
    if facts.is_empty() {
        return String::new();
    }
    format!(
        "Taken as given, since it is so in every run: {}.",
        facts.join("; ")
    )
}

fn one_of(ty: &ValueType, range: &[i32]) -> String {
    let shown: Vec<String> = range.iter().map(|value| ty.show(*value)).collect();
    let is_unbroken = range.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    match &shown[..] {
        [first, .., last] if is_unbroken && range.len() > LISTED_VALUES => {
            format!("{first} to {last}")
        }
        _ => text::alternatives(&shown),
    }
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
