//! Whole programs: the globals and helpers that every statement may use, and `main` or its thread.

use super::generator::{ASSIGNED, Form, Generator, Place};
use super::value::Range;
use lockstep::lang::Language;
use lockstep::lang::source::ast::IntType;

const STATEMENTS: usize = 14;

/// The seeded pieces of a program, each indented for its place.
struct Parts {
    globals: String,
    /// The declarations of the two fields of `Box`.
    fields: String,
    mix: String,
    /// The statements that are judged.
    work: String,
    /// Prints every global.
    report: String,
}

impl Generator {
    pub fn program(&mut self, name: &str, form: Form) -> String {
        let parts = self.parts();
        match self.language {
            Language::C => c(&parts, form),
            Language::Cpp => cpp(&parts, form),
            Language::Java => java(&parts, form, name),
            Language::Python => python(&parts, form),
        }
    }

    fn parts(&mut self) -> Parts {
        let top = usize::from(self.language == Language::Java);
        let mix = self.lines(top, Self::mix_function);
        let globals = self.lines(top, Self::globals);
        let fields = self.lines(top + 1 + usize::from(self.is_python()), Self::fields);
        let report = self.lines(top + 1, Self::report);
        let work = self.lines(top + 1, |this| {
            for local in ["a", "b", "c"] {
                let value = this.value(1);
                this.declare("", local, value);
            }
            this.statements(STATEMENTS, 2);
        });
        Parts {
            globals,
            fields,
            mix,
            work,
            report,
        }
    }

    /// It sees only its parameters, and its result is converted on the way out.
    fn mix_function(&mut self) {
        let ty = self.any_type();
        let header = if self.is_python() {
            "def mix(p, q)".into()
        } else {
            format!("static {} mix(int p, int q)", self.spell(ty))
        };
        self.block(&header, |this| {
            let int = this.int();
            this.places.extend(["p", "q"].map(|text| Place {
                text: text.into(),
                ty: int,
            }));
            let test = this.condition(1);
            this.when(&test, |this| this.give_back(ty));
            this.give_back(ty);
        });
        self.mix = Some(ty);
    }

    fn give_back(&mut self, ty: IntType) {
        let value = self.value(2);
        let value = self.stored(value, ty);
        self.simple(&format!("return {value}"));
    }

    fn globals(&mut self) {
        for name in ["g0", "g1", "g2", "g3"] {
            let prefix = match self.language {
                Language::Java => self.pick(&["static ", "static volatile "]),
                _ => self.pick(&["", "static "]),
            };
            let value = self.literal();
            self.declare(prefix, name, value);
        }
        let ty = self.any_type();
        let cells = [(); 4].map(|()| self.cell(ty)).join(", ");
        let name = self.spell(ty);
        self.simple(&match self.language {
            Language::Python => format!("cells = [{cells}]"),
            Language::Java => format!("static {name}[] cells = {{{cells}}}"),
            _ => format!("{name} cells[4] = {{{cells}}}"),
        });
        self.places.push(Place {
            text: "cells[#]".into(),
            ty,
        });
    }

    /// C++ forbids narrowing between braces.
    fn cell(&mut self, ty: IntType) -> String {
        let mut value = self
            .literal()
            .within(Range::around_zero(IntType::INT, ASSIGNED));
        if self.language == Language::Cpp {
            value = self.cast(value, ty);
        }
        self.stored(value, ty)
    }

    fn fields(&mut self) {
        for field in ["low", "high"] {
            let ty = self.any_type();
            let name = self.spell(ty);
            self.simple(&if self.is_python() {
                format!("self.{field} = 0")
            } else {
                format!("{name} {field}")
            });
            self.places.push(Place {
                text: format!("box.{field}"),
                ty,
            });
        }
    }

    fn report(&mut self) {
        for place in self.places.clone() {
            let count = if place.text.contains('#') { 4 } else { 1 };
            for index in 0..count {
                let text = place.text.replace('#', &index.to_string());
                self.print_place(&Place { text, ty: place.ty });
            }
        }
    }
}

const C_BUMP: &str = "\
static int bump(int by) {
    static int calls = 3;
    calls += by + 1;
    return calls;
}";

fn c(parts: &Parts, form: Form) -> String {
    let Parts {
        globals,
        fields,
        mix,
        work,
        report,
    } = parts;
    let main = match form {
        Form::InMain => format!("int main(void) {{\n{work}"),
        Form::InThread => format!(
            "static void *work(void *unused) {{
{work}
    return NULL;
}}

int main(void) {{
    pthread_t thread;
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);"
        ),
    };
    format!(
        "#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>

{globals}
struct Box {{
{fields}
}} box;
atomic_int total = 1;
_Atomic unsigned char tiny = 250;
atomic_flag taken = ATOMIC_FLAG_INIT;
int word, wanted = 1;

static int box_add(struct Box *self, int amount) {{
    self->low += amount & 63;
    return (int) self->low;
}}

{C_BUMP}

{mix}

{main}
{report}
    return 0;
}}
"
    )
}

fn cpp(parts: &Parts, form: Form) -> String {
    let Parts {
        globals,
        fields,
        mix,
        work,
        report,
    } = parts;
    let main = match form {
        Form::InMain => format!("int main() {{\n{work}"),
        Form::InThread => format!(
            "static void work() {{
{work}
}}

int main() {{
    std::thread thread(work);
    thread.join();"
        ),
    };
    format!(
        "#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <thread>

{globals}
struct Box {{
{fields}
    explicit Box(int start) : low(start), high(start + 1) {{}}
    int add(int amount) {{
        low += amount & 63;
        return (int) this->low;
    }}
}};
Box box(5);
std::atomic<int> total{{1}};
std::atomic<unsigned char> tiny(250);
std::atomic_flag taken = ATOMIC_FLAG_INIT;
int word, wanted = 1;

{C_BUMP}

{mix}

{main}
{report}
    return 0;
}}
"
    )
}

fn java(parts: &Parts, form: Form, name: &str) -> String {
    const MAIN: &str = "public static void main(String[] args) throws InterruptedException";
    let Parts {
        globals,
        fields,
        mix,
        work,
        report,
    } = parts;
    let main = match form {
        Form::InMain => format!("{MAIN} {{\n{work}"),
        Form::InThread => format!(
            "static void work() {{
{work}
    }}

    {MAIN} {{
        Thread thread = new Thread(() -> work());
        thread.start();
        thread.join();"
        ),
    };
    format!(
        "import java.util.concurrent.atomic.*;

public class {name} {{
{globals}
    static class Box {{
{fields}
        int add(int amount) {{
            low += amount & 63;
            return (int) this.low;
        }}
    }}
    static final Box box = new Box();
    static final AtomicInteger total = new AtomicInteger(1);
    static final AtomicLong wide = new AtomicLong();
    static final AtomicBoolean taken = new AtomicBoolean();
    static final AtomicIntegerArray slots = new AtomicIntegerArray(2);
    static int calls = 3;

    static int bump(int by) {{
        return calls += by + 1;
    }}

{mix}

    {main}
{report}
    }}
}}
"
    )
}

fn python(parts: &Parts, form: Form) -> String {
    let Parts {
        globals,
        fields,
        mix,
        work,
        report,
    } = parts;
    let start = match form {
        Form::InMain => "work()",
        Form::InThread => {
            "thread = threading.Thread(target=work)\n    thread.start()\n    thread.join()"
        }
    };
    format!(
        "import threading

{globals}
calls = 3

class Box:
    def __init__(self):
{fields}

    def add(self, amount):
        self.low += amount & 63
        return self.low

box = Box()

def bump(by):
    global calls
    calls += by + 1
    return calls

{mix}

def work():
    global g0, g1, g2, g3
{work}

if __name__ == '__main__':
    {start}
{report}
"
    )
}
