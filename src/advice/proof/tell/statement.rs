//! A pattern's claim as "if these, then that".

use super::phrase::{Name, Phrase, Phraser, Sense};
use crate::advice::proof::pattern::{Literal, Part, Pattern};
use crate::advice::proof::vocabulary::{Cast, Feature, MOST_ROLES, Role, Term, Vocabulary};
use crate::lang::{LineRange, unused_name};

const ROLE_NAMES: [&str; MOST_ROLES] = ["p", "q", "r"];

pub struct Statement<'a> {
    pub words: &'a Vocabulary<'a>,
    pub pattern: &'a Pattern,
    /// They are never all true. The last is the one that the conclusion denies.
    pub clauses: Vec<Clause>,
    /// Those for which the pattern can fit at all.
    pub casts: Vec<Vec<usize>>,
}

pub struct Clause {
    pub part: Part,
    /// It says that this role has the key.
    holder: Option<Role>,
}

impl<'a> Statement<'a> {
    /// `key` is what it means for role 0 to have the key.
    pub fn new(words: &'a Vocabulary, pattern: &'a Pattern, key: Option<&Part>) -> Statement<'a> {
        let mut casts = words.casts(pattern.roles.len());
        casts.retain(|cast| {
            let mut points = words.space.combinations(cast);
            points.any(|point| pattern.fits(words, &point, cast))
        });
        let mut clauses = Vec::new();
        for part in pattern.parts() {
            let roles = part
                .cases
                .iter()
                .flatten()
                .flat_map(|literal| literal.feature.roles());
            let holder = roles.min().filter(|_| Some(&part.recast(&|_| 0)) == key);
            match holder {
                Some(_) => clauses.push(Clause {
                    part: part.clone(),
                    holder,
                }),
                None => clauses.extend(Clause::factors(part)),
            }
        }
        // With the processes named, what is said of their numbers is plainly true.
        if casts.len() == 1 {
            clauses.retain(|clause| !clause.is_of_numbers(words));
        }
        clauses.sort_by_key(|clause| clause.place_in_sentence(words));
        Statement {
            words,
            pattern,
            clauses,
            casts,
        }
    }

    /// Calls the roles `p`, `q` and `r`, unless only one cast is possible.
    pub fn phraser(&self) -> Phraser<'a> {
        if let [only] = &self.casts[..] {
            return self.phraser_for(only);
        }
        let program = &self.words.space.machine.program;
        let names = ROLE_NAMES.iter().take(self.pattern.roles.len());
        Phraser {
            words: self.words,
            names: names
                .map(|name| Name::Free(unused_name(name, program)))
                .collect(),
        }
    }

    pub fn phraser_for(&self, cast: &Cast) -> Phraser<'a> {
        Phraser {
            words: self.words,
            names: cast.iter().copied().map(Name::Process).collect(),
        }
    }

    /// Whether it is told as "at most one process".
    pub fn is_at_most_one(&self) -> bool {
        self.pattern.is_pair_of_equals() && self.clauses.len() == 2 && self.casts.len() > 1
    }

    pub fn sentence(&self) -> String {
        let phraser = self.phraser();
        if self.is_at_most_one()
            && let Some(predicate) = self.predicate(&phraser)
        {
            return format!("At most one process {predicate}.");
        }
        let (premise, conclusion) = self.halves(&phraser);
        match premise {
            Some(premise) => format!("If {}, then {}.", premise.english, conclusion.english),
            None => format!("Always, {}.", conclusion.english),
        }
    }

    /// Its first clause without the subject, such as "has the key", if that can be said.
    pub fn predicate(&self, phraser: &Phraser) -> Option<String> {
        let first = self.clauses[0].phrase(phraser, Sense::Affirmed).english;
        let predicate = first.strip_prefix(&phraser.subject(0))?;
        Some(predicate.trim_start().into())
    }

    pub fn condition(&self) -> String {
        let phraser = self.phraser();
        let (premise, conclusion) = self.halves(&phraser);
        let affirmed = |clause: &Clause| clause.phrase(&phraser, Sense::Affirmed);
        let body = match premise {
            _ if self.is_at_most_one() => {
                let all = Phrase::all(self.clauses.iter().map(affirmed).collect());
                format!("!({})", all.condition)
            }
            Some(premise) => format!("{} -> {}", premise.condition, conclusion.condition),
            None => conclusion.condition,
        };
        // Only two names can be free.
        let [Name::Free(p), Name::Free(q), Name::Free(r)] = &phraser.names[..] else {
            return body;
        };
        let last = self.words.space.processes() - 1;
        let joint = if body.contains("->") { "&&" } else { "->" };
        format!("for all {r} in 0 .. {last}: {r} != {p} && {r} != {q} {joint} {body}")
    }

    /// The premise, if there is one, and the conclusion.
    pub fn halves(&self, phraser: &Phraser) -> (Option<Phrase>, Phrase) {
        let clauses: Vec<&Clause> = self.clauses.iter().collect();
        halves(&clauses, phraser)
    }

    /// The lines that it names.
    pub fn lines(&self) -> Vec<LineRange> {
        let runs = self.pattern.literals().filter_map(Literal::places);
        runs.map(|(first, last)| self.words.places.lines(first, last))
            .collect()
    }
}

/// That the clauses are not all true, as a premise and a conclusion.
pub fn halves(clauses: &[&Clause], phraser: &Phraser) -> (Option<Phrase>, Phrase) {
    let (last, earlier) = clauses.split_last().expect("a pattern says something");
    let affirmed = earlier
        .iter()
        .map(|clause| clause.phrase(phraser, Sense::Affirmed));
    let premise = (!earlier.is_empty()).then(|| Phrase::all(affirmed.collect()));
    (premise, last.phrase(phraser, Sense::Denied))
}

impl Clause {
    /// A clause for each literal that all the cases have, and one for what is left of them.
    fn factors(part: &Part) -> Vec<Clause> {
        let is_common = |literal: &Literal| part.cases.iter().all(|case| case.contains(literal));
        let common = part.cases[0].iter().copied().filter(is_common);
        let mut factors: Vec<Part> = common.map(|literal| Part::of_case(vec![literal])).collect();
        let mut rest = part.clone();
        for case in &mut rest.cases {
            case.retain(|literal| !is_common(literal));
        }
        factors.extend((!rest.says_nothing()).then_some(rest));
        let clause = |part| Clause { part, holder: None };
        factors.into_iter().map(clause).collect()
    }

    pub fn phrase(&self, phraser: &Phraser, sense: Sense) -> Phrase {
        let mut phrase = phraser.part(&self.part, sense);
        if let Some(role) = self.holder {
            let verb = match sense {
                Sense::Affirmed => "has",
                Sense::Denied => "does not have",
            };
            phrase.english = format!("{} {verb} the key", phraser.subject(role));
        }
        phrase
    }

    fn features(&self) -> impl Iterator<Item = Feature> {
        self.part
            .cases
            .iter()
            .flatten()
            .map(|literal| literal.feature)
    }

    fn is_of_numbers(&self, words: &Vocabulary) -> bool {
        let is_number = |term: &Term| words.is_number(*term);
        self.features()
            .all(|feature| !feature.is_whereabouts() && feature.terms().iter().all(is_number))
    }

    /// Places come first, since they guard the values. A conclusion is best about shared memory.
    fn place_in_sentence(&self, words: &Vocabulary) -> usize {
        let is_shared = |term: Term| match term {
            Term::Own(_, own) => words.owns[own].array.is_some(),
            Term::Cell(_) => true,
        };
        let mut terms = self.features().flat_map(Feature::terms);
        if self.features().any(Feature::is_whereabouts) {
            0
        } else if !terms.any(is_shared) {
            1
        } else {
            2
        }
    }
}
