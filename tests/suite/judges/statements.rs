//! Statements that print and change variables. None changes two things in an order that its
//! language leaves open.

use super::generator::{Generator, Place};
use super::value::{Binding, Range, Value, wraps};
use lockstep::lang::Language;
use lockstep::lang::source::ast::IntType;

impl Generator {
    /// `depth` is how many more levels of blocks there may be.
    pub fn statements(&mut self, count: usize, depth: usize) {
        for _ in 0..count {
            match self.below(if depth == 0 { 11 } else { 16 }) {
                0..=2 => {
                    let value = self.value(3);
                    self.print(value);
                }
                3 | 4 => self.assignment(),
                5 | 6 => self.compound_assignment(),
                7 => self.increment(),
                8 => self.call_with_effect(),
                9 => self.atomic_operation(),
                10 if self.counters.is_empty() => self.assignment(),
                10 => self.jump(),
                11 => self.branch(depth - 1),
                12 | 13 => self.repeat(depth - 1),
                14 => self.switch(depth - 1),
                _ => self.alias(depth - 1),
            }
        }
    }

    pub fn print(&mut self, value: Value) {
        let value = self.as_int(value);
        self.print_int(&value.text, value.binding);
    }

    pub fn print_int(&mut self, text: &str, binding: Binding) {
        let statement = match self.language {
            Language::Cpp if binding > Binding::Shift => {
                format!("std::cout << {text} << std::endl")
            }
            Language::C | Language::Cpp => format!("printf(\"%d\\n\", {text})"),
            Language::Java => format!("System.out.println({text})"),
            Language::Python => format!("print({text})"),
        };
        self.simple(&statement);
    }

    pub fn print_place(&mut self, place: &Place) {
        self.print(self.held(&place.text, place.ty));
    }

    pub fn declare(&mut self, prefix: &str, name: &str, value: Value) {
        let ty = self.any_type();
        let value = self.stored(value, ty);
        let declared = if self.is_python() {
            String::new()
        } else {
            format!("{prefix}{} ", self.spell(ty))
        };
        self.simple(&format!("{declared}{name} = {value}"));
        self.places.push(Place {
            text: name.into(),
            ty,
        });
    }

    fn assignment(&mut self) {
        let place = self.place();
        let value = self.value(2);
        let value = self.stored(value, place.ty);
        self.simple(&format!("{} = {value}", place.text));
        self.print_place(&place);
    }

    fn compound_assignment(&mut self) {
        let place = self.place();
        let divide = if self.is_python() { "//" } else { "/" };
        let mut operators = vec!["+", "|", "^", "&", ">>"];
        // An unsigned 64-bit variable must never meet a negative number.
        let is_natural = place.ty == IntType::SIZE;
        if !is_natural {
            operators.extend(["-", divide, "%"]);
        }
        if wraps(place.ty, self.language) {
            operators.push("*");
            if !place.ty.is_signed || self.language == Language::Java {
                operators.push("<<");
            }
            if self.language == Language::Java {
                operators.push(">>>");
            }
        }
        let operator = self.pick(&operators);
        let operand = match operator {
            "/" | "//" | "%" => self.divisor(),
            "<<" | ">>" | ">>>" => self.small().masked(7),
            _ if is_natural => self.small().within(Range::new(0, 1000)),
            _ => self.small(),
        };
        self.simple(&format!("{} {operator}= {}", place.text, operand.text));
        self.print_place(&place);
    }

    fn increment(&mut self) {
        if self.is_python() {
            return self.exchange();
        }
        let place = self.place();
        let sign = if place.ty == IntType::SIZE {
            "++"
        } else {
            self.pick(&["++", "--"])
        };
        let text = if self.one_in(2) {
            format!("{}{sign}", place.text)
        } else {
            format!("{sign}{}", place.text)
        };
        let mut value = self.held(text, place.ty);
        value.binding = Binding::Prefix;
        // Java reads operands from left to right.
        if self.language == Language::Java {
            let other = self.held(&place.text, place.ty);
            value = value.combine("+", &other, self.language).unwrap_or(value);
        }
        self.print(value);
        self.print_place(&place);
    }

    /// Python works out the right side first, and then assigns from left to right.
    fn exchange(&mut self) {
        let [first, second] = [self.place(), self.place()];
        self.simple(&format!("{0}, {1} = {1}, {0}", first.text, second.text));
        self.print_place(&first);
    }

    /// `bump` counts its calls, so it shows whether a short circuit was taken.
    fn call_with_effect(&mut self) {
        let argument = self.small().text;
        match self.below(3) {
            0 => {
                let [and, or, _] = self.logic();
                let operator = self.pick(&[and, or]);
                let test = format!("{} {operator} bump({argument}) > 0", self.condition(1));
                self.when(&test, |this| this.print_int("1", Binding::Atom));
                self.print_int("bump(0)", Binding::Atom);
            }
            1 if self.language == Language::C => {
                self.print_int(&format!("box_add(&box, {argument})"), Binding::Atom);
            }
            1 => self.print_int(&format!("box.add({argument})"), Binding::Atom),
            _ if self.language.is_c_family() => {
                self.print_int(&format!("bump({argument})"), Binding::Atom)
            }
            _ => self.print_int(&format!("bump({argument}) - 2 * bump(1)"), Binding::Sum),
        }
    }

    /// A block in which a variable has a second name.
    fn alias(&mut self, depth: usize) {
        let name = self.fresh("alias");
        let mut place = self.place();
        let ty = self.spell(place.ty);
        let style = self.below(4);
        let (declaration, text) = match self.language {
            Language::Cpp if style >= 2 => (format!("auto &{name} = {}", place.text), name),
            Language::C | Language::Cpp if style == 0 => {
                place = self.known_place("box.low");
                (format!("struct Box *{name} = &box"), format!("{name}->low"))
            }
            Language::C | Language::Cpp => (
                format!("{ty} *{name} = ({ty} *) &{}", place.text),
                format!("(*{name})"),
            ),
            _ => {
                let (whole, part) = self.pick(&[("box", ".low"), ("cells", "[#]")]);
                place = self.known_place(&format!("{whole}{part}"));
                let keyword = if self.is_python() { "" } else { "var " };
                (
                    format!("{keyword}{name} = {whole}"),
                    format!("{name}{part}"),
                )
            }
        };
        self.scope(|this| {
            this.simple(&declaration);
            // Several times over, so that it is likely to be picked.
            this.places.extend(vec![Place { text, ty: place.ty }; 6]);
            this.statements(3, depth);
        });
    }

    fn known_place(&self, text: &str) -> Place {
        self.places
            .iter()
            .find(|place| place.text == text)
            .unwrap()
            .clone()
    }
}
