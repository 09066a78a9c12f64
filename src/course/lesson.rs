//! A lesson is Markdown with `challenge` blocks in it, which the machine judges. `docs/lecturers.md` has the format.

use crate::check::{Goal, Property, Report, Tally, Verdict};
use crate::lang::{self, Condition};
use crate::machine::Machine;
use crate::replay::Trace;
use crate::replay::link::Link;
use crate::text;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lesson {
    pub title: String,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Markdown(String),
    Challenge(Box<Challenge>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Challenge {
    /// Names it in the student's saved progress.
    pub id: String,
    pub task: String,
    /// The program and machine that it is set on.
    pub open: Link,
    pub kind: Kind,
    /// Shown once it is won.
    pub after: String,
    pub hint: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Reach(String),
    Wait {
        process: usize,
        turns: u32,
        running: bool,
    },
    /// Say whether the property holds.
    Predict(Property),
    /// Say whether the condition can come true.
    Possible(String),
    /// Edit the code until these hold.
    Repair(Vec<Property>),
}

impl Lesson {
    pub fn parse(markdown: &str) -> Result<Lesson, String> {
        let (mut lesson, mut prose) = (Lesson::default(), String::new());
        let markdown = lang::normalize(markdown);
        let mut lines = markdown.lines().enumerate();
        while let Some((number, line)) = lines.next() {
            if let Some(title) = line.strip_prefix("# ").filter(|_| lesson.title.is_empty()) {
                lesson.title = title.trim().into();
            } else if line
                .trim()
                .strip_prefix("```")
                .is_some_and(|tag| tag.trim().eq_ignore_ascii_case("challenge"))
            {
                let block: Vec<&str> = lines
                    .by_ref()
                    .map(|line| line.1)
                    .take_while(|line| line.trim() != "```")
                    .collect();
                let challenge = Challenge::parse(&block, lesson.challenges().count() + 1)
                    .map_err(|why| format!("the challenge at line {}: {why}", number + 1))?;
                lesson.parts.extend([
                    Part::Markdown(std::mem::take(&mut prose)),
                    Part::Challenge(Box::new(challenge)),
                ]);
            } else {
                prose = prose + line + "\n";
            }
        }
        lesson.parts.push(Part::Markdown(prose));
        if lesson.title.is_empty() {
            Err("it has no title: start it with a line such as `# Peterson's lock`".into())
        } else {
            Ok(lesson)
        }
    }

    pub fn challenges(&self) -> impl Iterator<Item = &Challenge> {
        self.parts.iter().filter_map(|part| {
            if let Part::Challenge(challenge) = part {
                Some(&**challenge)
            } else {
                None
            }
        })
    }
}

impl Challenge {
    fn parse(block: &[&str], number: usize) -> Result<Challenge, String> {
        let code_at = block
            .iter()
            .position(|line| line.trim().eq_ignore_ascii_case("code:"))
            .unwrap_or(block.len());
        let mut fields: Vec<(String, String)> = Vec::new();
        for line in block[..code_at]
            .iter()
            .filter(|line| !line.trim().is_empty())
        {
            match (line.split_once(':'), fields.last_mut()) {
                (_, Some(last)) if line.starts_with([' ', '\t']) => {
                    last.1 = format!("{} {}", last.1, line.trim())
                }
                (Some((key, value)), _) => {
                    fields.push((key.trim().to_ascii_lowercase(), value.trim().into()))
                }
                _ => {
                    return Err(format!(
                        "`{}` is not of the form `key: value`",
                        text::excerpt(line)
                    ));
                }
            }
        }
        let field = |key: &str| {
            fields
                .iter()
                .find(|field| field.0 == key)
                .map(|field| field.1.clone())
        };
        let (mut open, problems) = Link::parse(&field("open").unwrap_or_default());
        problems.into_iter().next().map_or(Ok(()), Err)?;
        open.code = block
            .get(code_at + 1..)
            .map(|code| code.join("\n") + "\n")
            .or(open.code);
        let mut kind = None;
        for (key, value) in &fields {
            kind = Some(match &key[..] {
                "id" | "task" | "open" | "after" | "hint" => continue,
                "reach" => Kind::Reach(value.clone()),
                "possible" => Kind::Possible(value.clone()),
                "predict" => Kind::Predict(property(value)?),
                "repair" => Kind::Repair(value.split(',').map(property).collect::<Result<_, _>>()?),
                "wait" | "starve" => {
                    let numbers: Vec<u32> = value
                        .split(|c: char| !c.is_ascii_digit())
                        .filter_map(|number| number.parse().ok())
                        .collect();
                    let [process, turns @ 1..=20] = numbers[..] else {
                        return Err(format!("write `{key}: P0 for 3 turns`, with 1 to 20 turns"));
                    };
                    Kind::Wait {
                        process: process as usize,
                        turns,
                        running: key == "starve",
                    }
                }
                _ => return Err(format!("there is no key `{}`", text::excerpt(key))),
            });
        }
        let kind = kind.ok_or(
            "it needs one of `reach`, `wait`, `starve`, `predict`, `possible` and `repair`",
        )?;
        let (id, task) = (
            field("id").unwrap_or(number.to_string()),
            field("task").ok_or("it needs a `task`")?,
        );
        let challenge = Challenge {
            id,
            task,
            open,
            kind,
            after: field("after").unwrap_or_default(),
            hint: field("hint").unwrap_or_default(),
        };
        let source = challenge
            .source()
            .ok_or("it needs `open: algorithm=...`, or `code:` and a listing")?;
        let machine = Machine::load(source, challenge.open.settings)
            .map_err(|error| format!("its code, {}", error.describe(source)))?;
        challenge.goal(&machine)?;
        Ok(challenge)
    }

    pub fn source(&self) -> Option<&str> {
        self.open
            .code
            .as_deref()
            .or(self.open.algorithm.map(|entry| entry.code()))
    }

    /// What a schedule must do, for the kinds that have a condition or a wait.
    pub fn goal(&self, machine: &Machine) -> Result<Option<Goal>, String> {
        match self.kind {
            Kind::Reach(ref condition) | Kind::Possible(ref condition) => Condition::new(
                condition,
                &machine.program,
                self.source().unwrap_or_default(),
            )
            .map(|condition| Some(Goal::Reach(condition)))
            .map_err(|error| format!("its condition: {}", error.message)),
            Kind::Wait { process, .. } if process >= machine.processes() => {
                Err(format!("there is no P{process}"))
            }
            Kind::Wait {
                process,
                turns,
                running,
            } => Ok(Some(Goal::Wait {
                process,
                turns,
                running,
            })),
            Kind::Predict(_) | Kind::Repair(_) if !machine.program.has_critical_section() => {
                Err("its code has no critical section".into())
            }
            Kind::Predict(_) | Kind::Repair(_) => Ok(None),
        }
    }

    /// Whether `trace` is on this challenge's machine, and on its code unless that is to be repaired.
    pub fn is_set_on(&self, trace: &Trace) -> bool {
        let same_code =
            matches!(self.kind, Kind::Repair(_)) || self.source() == Some(&trace.source);
        let (set, machine) = (self.open.settings, &trace.machine);
        let same_n = set
            .n
            .map_or(machine.processes() > 1, |n| n == machine.program.n);
        same_code
            && same_n
            && crate::machine::Settings {
                n: machine.settings.n,
                ..set
            } == machine.settings
    }

    /// The right answer to a question, from the report on its program and condition.
    pub fn answer(&self, report: &Report) -> Option<bool> {
        match &self.kind {
            Kind::Predict(property) => Some(report.lock.as_ref()?.answer(*property).verdict)
                .filter(|verdict| *verdict != Verdict::Unknown)
                .map(Verdict::holds),
            Kind::Possible(_) => report.reach.as_ref().map(Option::is_some),
            _ => None,
        }
    }

    /// What is still wrong with a repair. Taking out the critical section, or the way into it, is none.
    pub fn flaw(&self, machine: &Machine, report: &Report) -> Option<String> {
        let (Kind::Repair(properties), Some(lock)) = (&self.kind, &report.lock) else {
            return Some("The code has no critical section.".into());
        };
        let sections = machine.program.bodies.iter().map(|body| body.sections);
        if machine.processes() < 2
            || sections.fold(u32::MAX, |shared, own| shared & own) == 0
            || machine.program.bodies.iter().any(|body| body.may_end())
        {
            return Some(
                "Every process must keep coming back to the same critical section.".into(),
            );
        }
        if !report.never_enter.is_empty() || !report.findings.is_empty() {
            return Some("A process can never enter, or goes wrong on the way.".into());
        }
        let failing = properties
            .iter()
            .find(|property| !lock.answer(**property).verdict.holds())?;
        Some(format!(
            "{} does not hold yet. {}",
            failing.title(),
            lock.answer(*failing).explanation
        ))
    }
}

/// The tally after the first `at` steps, and whether the goal was met at any of them.
pub fn judge(goal: &Goal, trace: &Trace, at: usize) -> (Tally, bool) {
    let (mut state, mut tally) = (trace.machine.start(trace.start).0, Tally::default());
    let mut won = false;
    for step in &trace.steps[..at] {
        tally = goal.advance(&trace.machine, tally, &state, step.event.choice);
        won = trace.machine.apply(&mut state, step.event.choice).is_ok()
            && (won || goal.is_met(&trace.machine, &state, tally));
    }
    (tally, won)
}

fn property(name: &str) -> Result<Property, String> {
    let key = name.trim().to_ascii_lowercase().replace([' ', '-'], "_");
    let found = Property::ALL
        .into_iter()
        .find(|property| property.key() == key);
    found.ok_or_else(|| {
        format!(
            "`{}` is not mutual_exclusion, progress, starvation_freedom or bounded_waiting",
            text::excerpt(name.trim())
        )
    })
}
