//! Options on the command line. The program is taken to be given only those that it must have.

use super::Call;
use crate::lang::source::run::Run;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::heap::{Kind, ObjectId};
use crate::lang::source::run::value::{Argument, Value};

const NO_OPTIONS: &str = "the program is taken to be run with no options";

impl Run<'_> {
    pub fn call_options(&mut self, call: &Call) -> Option<Flow<Value>> {
        Some(Ok(match (call.name, &call.values[..]) {
            ("getopt" | "getopt_long", [_, _, letters, ..]) => self.next_option(letters),
            ("ArgumentParser", _) => {
                self.assume(NO_OPTIONS);
                Value::Object(self.allocate(Kind::Options))
            }
            _ => return None,
        }))
    }

    /// A program that needs arguments is given each option that takes a value, in turn.
    fn next_option(&mut self, letters: &Value) -> Value {
        const NO_MORE: i128 = -1;
        if self.job.arguments == 0 {
            self.assume(NO_OPTIONS);
            return Value::int(NO_MORE);
        }
        self.assume("the program is taken to be run with each option that takes a value");
        let letters = self.as_text(letters).unwrap_or_default();
        let pairs = letters.as_bytes().windows(2);
        let mut with_value = pairs.filter(|pair| pair[0] != b':' && pair[1] == b':');
        let calls_before = self.site().nth - 1;
        Value::int(
            with_value
                .nth(calls_before)
                .map_or(NO_MORE, |pair| pair[0].into()),
        )
    }

    /// Python's parser stands for the values that it would give, too.
    pub fn options_method(
        &mut self,
        parser: ObjectId,
        name: &str,
        arguments: &[Argument],
    ) -> Option<Flow<Value>> {
        match name {
            "add_argument" => Some(self.add_option(parser, arguments)),
            "parse_args" if arguments.is_empty() => Some(Ok(Value::Object(parser))),
            _ => None,
        }
    }

    fn add_option(&mut self, parser: ObjectId, arguments: &[Argument]) -> Flow<Value> {
        let keyword = |wanted: &str| {
            let found = arguments
                .iter()
                .find(|argument| argument.name.as_deref() == Some(wanted));
            found.map(|argument| argument.value.clone())
        };
        let unnamed = arguments.iter().filter(|argument| argument.name.is_none());
        let spellings: Vec<String> = unnamed
            .filter_map(|argument| self.as_text(&argument.value))
            .collect();
        let spelling = spellings
            .iter()
            .find(|spelling| spelling.starts_with("--"))
            .or(spellings.first());
        let name = keyword("dest")
            .and_then(|name| self.as_text(&name))
            .or(spelling.cloned());
        let Some(name) = name else {
            return Err(self.refuse("an option whose name is not known beforehand"));
        };
        let is_required = !name.starts_with('-') && keyword("dest").is_none()
            || keyword("required") == Some(Value::bool(true));
        let value = match (keyword("default"), keyword("action")) {
            (Some(default), _) => default,
            (_, Some(action)) if action == Value::text("store_true") => Value::bool(false),
            (_, Some(action)) if action == Value::text("store_false") => Value::bool(true),
            _ if !is_required => Value::Null,
            _ if keyword("type") == Some(Value::Library("int".into())) => self.input_number(),
            _ => Value::Library(super::INPUT.into()),
        };
        let attribute = self.attribute(parser, &name.trim_start_matches('-').replace('-', "_"));
        self.assign(attribute, value)
    }
}
