//! Numbers that the program reads from its user or its machine. Each is taken to be `n`.

use super::Call;
use crate::lang::source::ast::IntType;
use crate::lang::source::code::ThreadId;
use crate::lang::source::run::Run;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::number::{Number, Origin};
use crate::lang::source::run::value::Value;

/// The path of text that the user gave, before it is made a number.
pub const INPUT: &str = "the program's input";

impl Run<'_> {
    pub fn call_input(&mut self, path: &str, call: &Call) -> Option<Flow<Value>> {
        let is_reader = ["Scanner()", "BufferedReader()", "stdin", INPUT]
            .iter()
            .any(|reader| path.contains(reader));
        Some(match (call.name, &call.values[..]) {
            (
                "atoi" | "atol" | "atoll" | "strtol" | "strtoul" | "strtoll" | "stoi" | "stol"
                | "stoul" | "stoll" | "parseInt" | "parseLong",
                [text, ..],
            ) => Ok(self.number_in(text)),
            ("scanf" | "scanf_s", [_, targets @ ..])
            | ("sscanf" | "fscanf", [_, _, targets @ ..]) => {
                let read = |target: &Value| {
                    self.dereference(target.clone())
                        .and_then(|target| self.read_input_into(target))
                };
                targets
                    .iter()
                    .try_for_each(read)
                    .map(|()| Value::int(targets.len() as i128))
            }
            (
                "Scanner" | "BufferedReader" | "InputStreamReader" | "istringstream" | "getRuntime",
                _,
            ) => Ok(Value::Library(format!("{}()", call.name).into())),
            ("nextInt" | "nextLong", []) if is_reader => Ok(self.input_number()),
            (
                "nextLine" | "next" | "readLine" | "readline" | "trim" | "strip" | "close" | "get",
                [],
            ) if is_reader => Ok(Value::Library(INPUT.into())),
            ("input" | "raw_input", _) => Ok(Value::Library(INPUT.into())),
            ("get" | "ignore", _) if call.owner == "cin" => Ok(Value::Library(INPUT.into())),
            (
                "availableProcessors"
                | "hardware_concurrency"
                | "cpu_count"
                | "get_nprocs"
                | "sysconf",
                _,
            ) => Ok(self.input_number()),
            _ => return None,
        })
    }

    /// The number that a text spells.
    pub fn number_in(&mut self, text: &Value) -> Value {
        if *text == Value::Library(INPUT.into()) {
            return self.input_number();
        }
        let number = self.as_text(text).and_then(|text| text.trim().parse().ok());
        number.map_or_else(|| Value::Unknown(self.doubt_of(text)), Value::int)
    }

    pub fn read_input_into(&mut self, target: Value) -> Flow<()> {
        let ty = match &target {
            Value::Reference(place, _) => self.type_at(place).int(),
            _ => None,
        };
        let is_number = ty.is_some_and(|ty| ty.bits > 8);
        let value = if is_number {
            self.input_number()
        } else {
            self.unknown(INPUT)
        };
        self.assign(target, value).map(drop)
    }

    pub fn input_number(&mut self) -> Value {
        if self.path.thread != ThreadId::MAIN || self.path.loops > 0 {
            return self.unknown(INPUT);
        }
        self.notes.reads_input = true;
        let n = self.job.n;
        self.assume(format!(
            "each number that the program takes from outside is taken to be \
         {n}; asking for a number of processes changes it"
        ));
        Number {
            origin: Origin::Input,
            ..Number::new(n as i128, IntType::INT)
        }
        .into()
    }
}
