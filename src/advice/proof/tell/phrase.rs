//! A literal, or a choice among several, both as English and as a condition.

use crate::advice::proof::own::Spelling;
use crate::advice::proof::pattern::{Literal, Part};
use crate::advice::proof::vocabulary::{Feature, PHASES, Role, Term, Vocabulary};
use crate::lang::{LineRange, StepPlace, ValueType};
use crate::machine::Phase;
use crate::text;

/// One thing said in both ways. In the English, backticks mark code.
#[derive(Clone)]
pub struct Phrase {
    pub english: String,
    /// It binds at least as tightly as `&&`.
    pub condition: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sense {
    Affirmed,
    Denied,
}

/// What a role is called.
#[derive(Clone)]
pub enum Name {
    Free(String),
    Process(usize),
}

pub struct Phraser<'a> {
    pub words: &'a Vocabulary<'a>,
    /// For each role.
    pub names: Vec<Name>,
}

impl Phraser<'_> {
    /// A denied part must have several cases, or only one literal.
    pub fn part(&self, part: &Part, sense: Sense) -> Phrase {
        if let Some(role) = part.role_of_places() {
            return self.places(role, &part.cases.concat(), sense);
        }
        let all = |literals: &[Literal], sense| {
            Phrase::all(
                literals
                    .iter()
                    .map(|literal| self.literal(literal, sense))
                    .collect(),
            )
        };
        let cases = part.cases.iter().map(|case| all(case, Sense::Affirmed));
        let affirmed = Phrase::any(cases.collect());
        match sense {
            Sense::Affirmed => affirmed,
            Sense::Denied if part.cases.iter().all(|case| case.len() == 1) => {
                all(&part.cases.concat(), Sense::Denied)
            }
            Sense::Denied => Phrase {
                english: format!("it is not so that {}", affirmed.english),
                condition: format!("!{}", affirmed.condition),
            },
        }
    }

    /// `P0`, or `` `p` ``.
    pub fn subject(&self, role: Role) -> String {
        match &self.names[role] {
            Name::Free(name) => format!("`{name}`"),
            Name::Process(process) => format!("P{process}"),
        }
    }

    fn literal(&self, literal: &Literal, sense: Sense) -> Phrase {
        let range = self.words.range(literal.feature);
        let admitted = |sense| -> Vec<i32> {
            let is_wanted = |value: &i32| literal.test.admits(*value) == (sense == Sense::Affirmed);
            range.iter().copied().filter(is_wanted).collect()
        };
        match literal.feature {
            Feature::Place(role) => self.places(role, &[*literal], sense),
            Feature::Phase(role) => self.phases(role, &admitted(Sense::Affirmed), sense),
            Feature::Value(term) => self.values(term, &admitted(sense), &range),
            Feature::Same(first, second) => {
                let signs: &[i32] = if admitted(sense) == [1] {
                    &[0]
                } else {
                    &[-1, 1]
                };
                self.comparison(first, signs, self.operand(second))
            }
            Feature::Order(first, second) => {
                self.comparison(first, &admitted(sense), self.operand(second))
            }
        }
    }

    /// The role is at the places of one of the literals.
    fn places(&self, role: Role, literals: &[Literal], sense: Sense) -> Phrase {
        let places = &self.words.places;
        let process = self.number(role, 0);
        let mut whole_lines = Vec::new();
        let mut ways = Vec::new();
        let mut calls = Vec::new();
        for (first, last) in literals.iter().filter_map(Literal::places) {
            let from = self.end(
                first,
                places.starts_line(first) && (first < last || places.ends_line(last)),
            );
            let to = self.end(
                last,
                places.ends_line(last) && (first < last || places.starts_line(first)),
            );
            if places.starts_line(first) && places.ends_line(last) {
                whole_lines.push(places.lines(first, last));
            } else if first == last {
                ways.push(format!("at {}", from.english));
            } else if places.starts_line(first) {
                ways.push(format!(
                    "anywhere from the start of {} to {}",
                    from.english, to.english
                ));
            } else if places.ends_line(last) {
                ways.push(format!(
                    "anywhere from {} to the end of {}",
                    from.english, to.english
                ));
            } else {
                ways.push(format!("anywhere from {} to {}", from.english, to.english));
            }
            calls.push(match from.condition == to.condition {
                true => format!("at({process}, {})", from.condition),
                false => format!("at({process}, {}, {})", from.condition, to.condition),
            });
        }
        ways.extend((!whole_lines.is_empty()).then(|| on_lines(&whole_lines)));
        self.is(role, &ways.join(" or "), &calls, sense)
    }

    /// One end of a run of places: its whole line, or else its step.
    fn end(&self, index: usize, is_whole_line: bool) -> Phrase {
        let places = &self.words.places;
        let StepPlace { line, step } = places.all[index].at;
        if is_whole_line {
            return Phrase {
                english: format!("line {line}"),
                condition: line.to_string(),
            };
        }
        Phrase {
            english: places.describe_step(index),
            condition: format!("({line}, {step})"),
        }
    }

    fn phases(&self, role: Role, phases: &[i32], sense: Sense) -> Phrase {
        let process = self.number(role, 0);
        let phases = phases.iter().map(|place| PHASES[*place as usize]);
        let names: Vec<&str> = phases.map(Phase::name).collect();
        let calls: Vec<String> = names
            .iter()
            .map(|name| format!("in_{name}({process})"))
            .collect();
        let place = format!("in its {} section", names.join(" or "));
        self.is(role, &place, &calls, sense)
    }

    /// One of the calls is true if the role is in the place.
    fn is(&self, role: Role, place: &str, calls: &[String], sense: Sense) -> Phrase {
        let condition = match calls {
            [only] => only.clone(),
            _ => format!("({})", calls.join(" || ")),
        };
        let subject = self.subject(role);
        match sense {
            Sense::Affirmed => Phrase {
                english: format!("{subject} is {place}"),
                condition,
            },
            Sense::Denied => Phrase {
                english: format!("{subject} is not {place}"),
                condition: format!("!{condition}"),
            },
        }
    }

    /// `admitted` is a run of `range`, or all but such a run.
    fn values(&self, term: Term, admitted: &[i32], range: &[i32]) -> Phrase {
        let ty = self.words.value_type(term);
        let compare = |signs: &[i32], value| self.comparison(term, signs, self.constant(ty, value));
        let excluded: Vec<i32> = range
            .iter()
            .copied()
            .filter(|value| !admitted.contains(value))
            .collect();
        match (admitted, &excluded[..]) {
            ([value], _) if *ty == ValueType::Bool => {
                let name = self.term(term);
                Phrase {
                    english: format!("`{name}` is {}", ty.show(*value)),
                    condition: if *value == 0 {
                        format!("!{name}")
                    } else {
                        name
                    },
                }
            }
            ([value], _) => compare(&[0], *value),
            (_, [value]) => compare(&[-1, 1], *value),
            ([.., most], _) if range.starts_with(admitted) => compare(&[-1, 0], *most),
            ([least, ..], _) if range.ends_with(admitted) => compare(&[0, 1], *least),
            ([least, ..], [first, .., last]) if least < first => {
                Phrase::any(vec![compare(&[-1], *first), compare(&[1], *last)])
            }
            _ => {
                let ends = [admitted.first(), admitted.last()].into_iter().flatten();
                let bounds = ends.zip([[0, 1], [-1, 0]]);
                Phrase::all(bounds.map(|(end, signs)| compare(&signs, *end)).collect())
            }
        }
    }

    /// `signs` are those that the term minus `other` may have.
    fn comparison(&self, term: Term, signs: &[i32], other: Phrase) -> Phrase {
        let (verb, operator) = match signs {
            [0] => ("is", "=="),
            [-1] => ("is less than", "<"),
            [1] => ("is more than", ">"),
            [-1, 0] => ("is at most", "<="),
            [0, 1] => ("is at least", ">="),
            _ => ("is not", "!="),
        };
        let term = self.operand(term);
        Phrase {
            english: format!("{} {verb} {}", term.english, other.english),
            condition: format!("{} {operator} {}", term.condition, other.condition),
        }
    }

    fn constant(&self, ty: &ValueType, value: i32) -> Phrase {
        let english = ty.show(value);
        let constants = &self.words.space.machine.program.constants;
        let is_named = constants.contains(&(english.clone(), value));
        Phrase {
            condition: if is_named {
                english.clone()
            } else {
                value.to_string()
            },
            english: if is_named {
                format!("`{english}`")
            } else {
                english
            },
        }
    }

    fn operand(&self, term: Term) -> Phrase {
        let condition = self.term(term);
        let is_numeral = condition.parse::<i32>().is_ok();
        Phrase {
            english: if is_numeral {
                condition.clone()
            } else {
                format!("`{condition}`")
            },
            condition,
        }
    }

    fn term(&self, term: Term) -> String {
        let program = &self.words.space.machine.program;
        let (role, own) = match term {
            Term::Cell(cell) => return program.cell_name(cell),
            Term::Own(role, own) => (role, &self.words.owns[own]),
        };
        let value = match (&own.spelling, &self.names[role]) {
            (Spelling::Number { offset }, _) => self.number(role, *offset),
            (Spelling::Private(name), Name::Free(owner)) => format!("{owner}.{name}"),
            (Spelling::Private(name), Name::Process(owner)) => format!("P{owner}.{name}"),
        };
        match own.array {
            Some(base) => format!("{}[{value}]", program.variable(base).name),
            None => value,
        }
    }

    fn number(&self, role: Role, offset: i32) -> String {
        match &self.names[role] {
            Name::Process(process) => (*process as i32 + offset).to_string(),
            Name::Free(name) if offset == 0 => name.clone(),
            Name::Free(name) if offset < 0 => format!("{name} - {}", -offset),
            Name::Free(name) => format!("{name} + {offset}"),
        }
    }
}

/// "on line 3 or 4", "on lines 3 to 5 or 9".
fn on_lines(ranges: &[LineRange]) -> String {
    let mut spans = Vec::new();
    let mut noun = "line";
    for &LineRange { from, to } in ranges {
        if to - from > 1 {
            noun = "lines";
            spans.push(format!("{from} to {to}"));
        } else {
            spans.extend((from..=to).map(|line| line.to_string()));
        }
    }
    format!("on {noun} {}", text::alternatives(&spans))
}

impl Phrase {
    pub fn all(phrases: Vec<Phrase>) -> Phrase {
        let english: Vec<String> = phrases.iter().map(|each| each.english.clone()).collect();
        let conditions: Vec<&str> = phrases.iter().map(|each| &each.condition[..]).collect();
        Phrase {
            english: text::list(&english),
            condition: conditions.join(" && "),
        }
    }

    /// The English is in parentheses too, so that it cannot be misread within a longer list.
    fn any(mut phrases: Vec<Phrase>) -> Phrase {
        if phrases.len() == 1 {
            return phrases.remove(0);
        }
        let english: Vec<&str> = phrases.iter().map(|each| &each.english[..]).collect();
        let conditions: Vec<&str> = phrases.iter().map(|each| &each.condition[..]).collect();
        Phrase {
            english: format!("({})", english.join(", or ")),
            condition: format!("({})", conditions.join(" || ")),
        }
    }
}
