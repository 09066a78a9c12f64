//! Branches and loops. No loop has more than three rounds.

use super::generator::Generator;
use lockstep::lang::Language;

impl Generator {
    pub fn when(&mut self, test: &str, write: impl FnOnce(&mut Self)) {
        self.block(&self.header("if", test), write);
    }

    fn header(&self, keyword: &str, test: &str) -> String {
        if self.is_python() {
            format!("{keyword} {test}")
        } else {
            format!("{keyword} ({test})")
        }
    }

    pub fn scope(&mut self, write: impl FnOnce(&mut Self)) {
        self.block(if self.is_python() { "if True" } else { "" }, write);
    }

    pub fn branch(&mut self, depth: usize) {
        let test = self.condition(2);
        self.when(&test, |this| this.statements(2, depth));
        if self.one_in(3) {
            let keyword = if self.is_python() { "elif" } else { "else if" };
            let test = self.condition(1);
            self.block(&self.header(keyword, &test), |this| {
                this.statements(1, depth)
            });
        }
        if self.one_in(2) {
            self.block("else", |this| this.statements(2, depth));
        }
    }

    pub fn repeat(&mut self, depth: usize) {
        let i = self.fresh("i");
        match self.below(3) {
            0 => self.scope(|this| this.while_loop(&i, depth)),
            _ if self.is_python() => {
                let range =
                    self.pick(&["range(3)", "range(3, 0, -1)", "range(0, 4, 2)", "(2, 0, 3)"]);
                self.block(&format!("for {i} in {range}"), |this| {
                    this.loop_body(&i, depth)
                });
                if self.one_in(2) {
                    self.block("else", |this| this.statements(1, 0));
                }
            }
            _ => {
                let headers = [
                    "# = 0; # < 3; #++",
                    "# = 3; # > 0; --#",
                    "# = 0; # <= 3; # += 2",
                ];
                let header = self.pick(&headers).replace('#', &i);
                let header = format!("{}for (int {header})", self.label(&i));
                self.block(&header, |this| this.loop_body(&i, depth));
            }
        }
    }

    fn while_loop(&mut self, counter: &str, depth: usize) {
        let ty = if self.is_python() { "" } else { "int " };
        self.simple(&format!("{ty}{counter} = 0"));
        let [and, ..] = self.logic();
        let mut test = format!("{counter} < 3");
        if self.one_in(2) {
            test += &format!(" {and} {}", self.condition(0));
        }
        let header = self.header("while", &test);
        let label = self.label(counter);
        let body = |this: &mut Self| {
            this.simple(&format!("{counter} += 1"));
            this.loop_body(counter, depth);
        };
        if !self.is_python() && self.one_in(2) {
            self.block(&format!("{label}do"), body);
            self.simple(&header);
        } else {
            self.block(&format!("{label}{header}"), body);
        }
    }

    fn label(&self, counter: &str) -> String {
        if self.language == Language::Java {
            format!("{counter}_loop: ")
        } else {
            String::new()
        }
    }

    fn loop_body(&mut self, counter: &str, depth: usize) {
        self.counters.push(counter.into());
        self.statements(1, depth);
        if self.one_in(2) {
            self.jump();
        }
        self.statements(2, depth);
        self.counters.pop();
    }

    pub fn jump(&mut self) {
        let mut jump = self.pick(&["break", "continue"]).to_string();
        if self.language == Language::Java && self.one_in(2) {
            jump += &format!(" {}_loop", self.pick(&self.counters.clone()));
        }
        let test = self.condition(1);
        self.when(&test, |this| this.simple(&jump));
    }

    pub fn switch(&mut self, depth: usize) {
        if self.is_python() {
            return self.branch(depth);
        }
        let subject = self.value(1).masked(3);
        let header = format!("switch ({})", self.as_int(subject).text);
        let has_arrows = self.language == Language::Java && self.one_in(2);
        let mut labels = ["case 0", "case 2", "case 3", "default"];
        labels.rotate_left(self.below(4));
        let count = 2 + self.below(3);
        self.block(&header, |this| {
            for label in &labels[..count] {
                if has_arrows {
                    this.block(&format!("{label} ->"), |this| this.statements(1, depth));
                } else {
                    this.line(&format!("{label}:"));
                    this.indented(|this| this.arm(depth));
                }
            }
        });
    }

    fn arm(&mut self, depth: usize) {
        self.statements(1, depth);
        if !self.one_in(3) {
            self.simple("break");
        }
    }
}
