//! Reads a `challenge` block: lines of `key: value`, and then perhaps `code:` and a listing.
//! Each error is a clause for the lecturer.

use super::{Challenge, Kind, Repair, Restriction};
use crate::check::{Property, Wait};
use crate::replay::link::Link;
use crate::text;

const MOST_TURNS: u32 = 20;

struct Field {
    key: String,
    value: String,
}

/// `number` counts the lesson's challenges from 1, and `line` is where this one starts.
pub fn read(block: &[&str], number: usize, line: usize) -> Result<Challenge, String> {
    let opens_code = |line: &&str| line.trim().eq_ignore_ascii_case("code:");
    let code_at = block.iter().position(opens_code).unwrap_or(block.len());
    let fields = fields(&block[..code_at])?;
    let value = |key: &str| {
        let field = fields.iter().find(|field| field.key == key)?;
        Some(field.value.clone())
    };
    let (mut open, problems) = Link::parse(&value("open").unwrap_or_default());
    if let Some(problem) = problems.into_iter().next() {
        return Err(problem);
    }
    if let Some(code) = block.get(code_at + 1..) {
        open.code = Some(code.join("\n") + "\n");
    }
    let mut kind = kind(&fields)?;
    if let Some(only) = value("only") {
        let Kind::Repair(repair) = &mut kind else {
            return Err("`only` goes with `repair`".into());
        };
        repair.only = Some(Restriction::parse(&only)?);
    }
    let challenge = Challenge {
        id: value("id").unwrap_or_else(|| number.to_string()),
        task: value("task").ok_or("it needs a `task`")?,
        after: value("after").unwrap_or_default(),
        hint: value("hint").unwrap_or_default(),
        open,
        kind,
        line,
    };
    check_fits_code(&challenge)?;
    Ok(challenge)
}

fn fields(lines: &[&str]) -> Result<Vec<Field>, String> {
    let mut fields: Vec<Field> = Vec::new();
    for line in lines.iter().filter(|line| !line.trim().is_empty()) {
        if line.starts_with([' ', '\t'])
            && let Some(continued) = fields.last_mut()
        {
            continued.value.push(' ');
            continued.value.push_str(line.trim());
        } else if let Some((key, value)) = line.split_once(':') {
            fields.push(Field {
                key: key.trim().to_ascii_lowercase(),
                value: value.trim().into(),
            });
        } else {
            let line = text::excerpt(line);
            return Err(format!("`{line}` is not of the form `key: value`"));
        }
    }
    Ok(fields)
}

fn kind(fields: &[Field]) -> Result<Kind, String> {
    let mut kind = None;
    for Field { key, value } in fields {
        kind = Some(match key.as_str() {
            "id" | "task" | "open" | "after" | "hint" | "only" => continue,
            "reach" => Kind::Reach(value.clone()),
            "wait" | "starve" => Kind::Wait(wait(key, value)?),
            "predict" => Kind::Predict(property(value)?),
            "possible" => Kind::Possible(value.clone()),
            "repair" => Kind::Repair(Repair {
                properties: value.split(',').map(property).collect::<Result<_, _>>()?,
                only: None,
            }),
            _ => return Err(format!("there is no key `{}`", text::excerpt(key))),
        });
    }
    let missing = "it needs one of `reach`, `wait`, `starve`, `predict`, `possible` and `repair`";
    kind.ok_or_else(|| missing.into())
}

fn wait(key: &str, value: &str) -> Result<Wait, String> {
    let runs_of_digits = value.split(|c: char| !c.is_ascii_digit());
    let numbers: Vec<u32> = runs_of_digits.filter_map(|run| run.parse().ok()).collect();
    let [process, turns @ 1..=MOST_TURNS] = numbers[..] else {
        return Err(format!(
            "write `{key}: P0 for 3 turns`, with 1 to {MOST_TURNS} turns"
        ));
    };
    Ok(Wait {
        process: process as usize,
        turns,
        running: key == "starve",
    })
}

fn property(name: &str) -> Result<Property, String> {
    let name = name.trim();
    let key = name.to_ascii_lowercase().replace([' ', '-'], "_");
    let mut all = Property::ALL.into_iter();
    all.find(|property| property.key() == key).ok_or_else(|| {
        format!(
            "`{}` is not mutual_exclusion, progress, starvation_freedom or bounded_waiting",
            text::excerpt(name)
        )
    })
}

fn check_fits_code(challenge: &Challenge) -> Result<(), String> {
    if challenge.open.code.is_none() && challenge.open.algorithm.is_none() {
        return Err("it needs `open: algorithm=...`, or `code:` and a listing".into());
    }
    let machine = challenge.machine()?;
    match challenge.kind {
        Kind::Reach(_) | Kind::Wait(_) | Kind::Possible(_) => challenge.goal(&machine).map(drop),
        Kind::Predict(_) | Kind::Repair(_) if machine.program.has_critical_section() => Ok(()),
        Kind::Predict(_) | Kind::Repair(_) => Err("its code has no critical section".into()),
    }
}
