//! The state of one program while it is written: its variables, and its lines so far.

use super::value::{Range, Value, wraps};
use lockstep::lang::source::ast::IntType;
use lockstep::lang::{Language, Notation};
use lockstep::random::Random;

/// How far from zero an assignment may put a variable that must not overflow.
pub const ASSIGNED: i128 = 1 << 20;
/// How far it may have drifted. Each other change adds at most 1024, and a run has under 3000.
const DRIFTED: i128 = 1 << 22;

pub struct Sample {
    /// An identifier.
    pub name: String,
    pub file: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    InMain,
    /// In a thread that `main` joins. Its globals are shared, so the machine works out the values.
    InThread,
}

impl Form {
    pub const BOTH: [Form; 2] = [Form::InMain, Form::InThread];
}

impl Sample {
    pub fn new(language: Language, name: String, text: String) -> Sample {
        Sample {
            file: format!("{name}.{}", Notation::Source(language).ending()),
            name,
            text,
        }
    }

    pub fn seeded(language: Language, form: Form, seed: u64) -> Sample {
        let name = format!("{form:?}{seed}");
        let text = Generator::new(language, seed).program(&name, form);
        Sample::new(language, name, text)
    }
}

pub struct Generator {
    pub language: Language,
    random: Random,
    /// What may be read and changed. In each, `#` stands for an index.
    pub places: Vec<Place>,
    /// What may only be read: the counters of the loops round this point.
    pub counters: Vec<String>,
    /// The type of `mix(a, b)`, once it is defined.
    pub mix: Option<IntType>,
    names: usize,
    text: String,
    indent: usize,
}

#[derive(Clone)]
pub struct Place {
    pub text: String,
    pub ty: IntType,
}

impl Generator {
    fn new(language: Language, seed: u64) -> Generator {
        Generator {
            language,
            random: Random(seed),
            places: Vec::new(),
            counters: Vec::new(),
            mix: None,
            names: 0,
            text: String::new(),
            indent: 0,
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.below(bound)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn is_python(&self) -> bool {
        self.language == Language::Python
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn int(&self) -> IntType {
        if self.is_python() {
            IntType::UNBOUNDED
        } else {
            IntType::INT
        }
    }

    pub fn any_type(&mut self) -> IntType {
        let bits = self.pick(&[8, 16, 32, 32, 64]);
        let is_signed = self.one_in(2);
        match self.language {
            Language::Python => IntType::UNBOUNDED,
            Language::Java => IntType {
                bits,
                is_signed: is_signed || bits != 16,
            },
            _ => IntType { bits, is_signed },
        }
    }

    pub fn spell(&mut self, ty: IntType) -> &'static str {
        if self.language == Language::Java {
            return match (ty.bits, ty.is_signed) {
                (8, _) => "byte",
                (16, true) => "short",
                (16, false) => "char",
                (32, _) => "int",
                _ => "long",
            };
        }
        self.pick(match (ty.bits, ty.is_signed) {
            (8, true) => &["signed char", "int8_t", "char"],
            (8, false) => &["unsigned char", "uint8_t"],
            (16, true) => &["short", "int16_t"],
            (16, false) => &["unsigned short", "uint16_t"],
            (32, true) => &["int", "int32_t"],
            (32, false) => &["unsigned", "unsigned int", "uint32_t"],
            (_, true) => &["long long", "int64_t"],
            (_, false) => &["unsigned long long", "uint64_t", "size_t"],
        })
    }

    /// Any value that a variable of the type can have.
    pub fn held(&self, text: impl Into<String>, ty: IntType) -> Value {
        let range = if wraps(ty, self.language) {
            Range::of(ty)
        } else {
            Range::around_zero(ty, DRIFTED)
        };
        Value::atom(text, ty, range)
    }

    pub fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "    ".repeat(self.indent));
    }

    pub fn simple(&mut self, statement: &str) {
        let end = if self.is_python() { "" } else { ";" };
        self.line(&format!("{statement}{end}"));
    }

    /// What is declared in it goes out of scope at its end.
    pub fn block(&mut self, header: &str, write: impl FnOnce(&mut Self)) {
        let opening = if self.is_python() { ":" } else { " {" };
        self.line(format!("{header}{opening}").trim_start());
        self.indented(write);
        if !self.is_python() {
            self.line("}");
        }
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        let places = self.places.len();
        self.indent += 1;
        write(self);
        self.indent -= 1;
        self.places.truncate(places);
    }

    /// The lines that `write` makes, indented by `levels`.
    pub fn lines(&mut self, levels: usize, write: impl FnOnce(&mut Self)) -> String {
        self.indent = levels;
        write(self);
        std::mem::take(&mut self.text).trim_end().into()
    }
}
