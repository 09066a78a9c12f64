//! A tree as text in the plain form.

use super::*;
use crate::lang::{Operator, Precedence};

pub fn plain_form(tree: &Tree) -> String {
    let mut printer = Printer {
        tree,
        out: String::new(),
        depth: 0,
    };
    printer.program();
    printer.out.trim_start().into()
}

struct Printer<'a> {
    tree: &'a Tree,
    out: String,
    depth: usize,
}

impl Printer<'_> {
    fn program(&mut self) {
        let tree = self.tree;
        if let Some(count) = tree.count {
            let default = if count.is_fixed { "" } else { " by default" };
            self.out += &format!("processes {}{default};\n", count.n);
        }
        for declared in &tree.enums {
            self.out += &format!("enum {} {{ {} }};\n", declared.name, enum_values(declared));
        }
        for &global in &tree.globals {
            let storage = match tree[global].kind {
                VariableKind::Shared => "shared ",
                VariableKind::Private => "private ",
                _ => "",
            };
            let declaration = self.declaration(global, tree[global].initial.as_ref());
            self.out += &format!("{storage}{declaration};\n");
        }
        for function in &tree.functions {
            let atomic = if function.is_atomic { "atomic " } else { "" };
            let result = function.result.map_or("void", |ty| self.type_name(ty));
            let parameters = joined(&function.parameters, |id| self.declaration(*id, None));
            let head = format!("{atomic}{result} {}({parameters})", function.name);
            self.definition(&head, &function.body);
        }
        if !tree.setup.is_empty() {
            self.definition("setup", &tree.setup);
        }
        for process in &tree.processes {
            let head = match process.number {
                Some(number) => format!("process {}({})", process.name, tree[number].name),
                None => format!("process {}", process.name),
            };
            self.definition(&head, &process.body);
        }
    }

    fn definition(&mut self, head: &str, body: &[Stmt]) {
        self.out += &format!("\n{head} ");
        self.braces(body);
        self.out.push('\n');
    }

    fn type_name(&self, ty: Type) -> &str {
        match ty {
            Type::Bool => "bool",
            Type::Int => "int",
            Type::Enum(id) => &self.tree[id].name,
        }
    }

    fn declaration(&self, id: VariableId, initial: Option<&Initial>) -> String {
        let declaration = &self.tree[id];
        let is_constant = declaration.kind == VariableKind::Constant;
        let constant = if is_constant { "const " } else { "" };
        let pointer = if self.is_pointer(id) { "*" } else { "" };
        let ty = self.type_name(declaration.ty);
        format!("{constant}{ty} {pointer}{}", self.declarator(id, initial))
    }

    fn declarator(&self, id: VariableId, initial: Option<&Initial>) -> String {
        let mut text = self.tree[id].name.clone();
        for size in &self.tree[id].sizes {
            let size = size.as_ref().map(|size| self.expr(size));
            text += &format!("[{}]", size.unwrap_or_default());
        }
        if let Some(initial) = initial {
            text += &format!(" = {}", self.initial(initial));
        }
        text
    }

    fn initial(&self, initial: &Initial) -> String {
        match initial {
            Initial::Value(value) => self.value(value),
            Initial::Any(values) => format!("any({})", joined(values, |value| self.value(value))),
            Initial::List(items, _) => format!("{{{}}}", joined(items, |item| self.initial(item))),
        }
    }

    fn is_pointer(&self, id: VariableId) -> bool {
        self.tree[id].kind == VariableKind::Reference && self.tree[id].sizes.is_empty()
    }

    fn braces(&mut self, block: &[Stmt]) {
        self.out += "{\n";
        self.depth += 1;
        for stmt in block {
            self.out += &"  ".repeat(self.depth);
            self.statement(stmt);
            self.out.push('\n');
        }
        self.depth -= 1;
        self.out += &"  ".repeat(self.depth);
        self.out.push('}');
    }

    fn headed(&mut self, head: &str, body: &[Stmt]) {
        self.out += head;
        self.out.push(' ');
        self.braces(body);
    }

    fn statement(&mut self, stmt: &Stmt) {
        let line = match &stmt.kind {
            StmtKind::Block(body) => return self.braces(body),
            StmtKind::Atomic(body) => return self.headed("atomic", body),
            StmtKind::Loop(repeated) => return self.repeat(repeated),
            StmtKind::Critical(section, body) => return self.critical(*section, body),
            StmtKind::If {
                test,
                then,
                otherwise,
            } => return self.conditional(test, then, otherwise),
            StmtKind::Switch { subject, body } => {
                return self.headed(&format!("switch ({})", self.value(subject)), body);
            }
            StmtKind::Expr(expr) => format!("{};", self.expr(expr)),
            StmtKind::Declare(id, initial) => {
                format!("{};", self.declaration(*id, initial.as_ref()))
            }
            StmtKind::Case(Some(value)) => format!("case {}:", self.operand(value, Precedence::Or)),
            StmtKind::Case(None) => "default:".into(),
            StmtKind::Break => "break;".into(),
            StmtKind::Continue => "continue;".into(),
            StmtKind::Return(Some(value)) => format!("return {};", self.expr(value)),
            StmtKind::Return(None) => "return;".into(),
            StmtKind::Label(label) => format!("{}: ;", self.tree.labels[label.0]),
            StmtKind::Goto(label) => format!("goto {};", self.tree.labels[label.0]),
            StmtKind::Remainder => "remainder_section();".into(),
            StmtKind::Enter(_)
            | StmtKind::Finish(_)
            | StmtKind::OtherWork
            | StmtKind::Await { .. }
            | StmtKind::Fail(_)
            | StmtKind::CheckIndex { .. } => ";".into(),
        };
        self.out += &line;
    }

    fn conditional(&mut self, test: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        self.headed(&format!("if ({})", self.value(test)), then);
        match otherwise {
            [] => {}
            [chained] if matches!(chained.kind, StmtKind::If { .. }) => {
                self.out += " else ";
                self.statement(chained);
            }
            _ => self.headed(" else", otherwise),
        }
    }

    fn repeat(&mut self, repeated: &Loop) {
        let test = self.value(&repeated.test);
        match repeated.form {
            LoopForm::While if repeated.body.is_empty() => self.out += &format!("while ({test});"),
            LoopForm::While => self.headed(&format!("while ({test})"), &repeated.body),
            LoopForm::DoWhile => {
                self.headed("do", &repeated.body);
                self.out += &format!(" while ({test});");
            }
            LoopForm::For => {
                let setup = self.clause(&repeated.setup);
                let advance = self.clause(&repeated.advance);
                self.headed(&format!("for ({setup}; {test}; {advance})"), &repeated.body);
            }
        }
    }

    /// The first or last part of a `for`'s header.
    fn clause(&self, block: &[Stmt]) -> String {
        let part = |(at, stmt): (usize, &Stmt)| match &stmt.kind {
            StmtKind::Declare(id, initial) if at == 0 => self.declaration(*id, initial.as_ref()),
            StmtKind::Declare(id, initial) => self.declarator(*id, initial.as_ref()),
            _ => joined(&stmt.exprs(), |expr| self.expr(expr)),
        };
        block
            .iter()
            .enumerate()
            .map(part)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn critical(&mut self, section: SectionId, body: &[Stmt]) {
        match (self.tree.sections[section.0].as_deref(), body) {
            (name, []) => self.out += &format!("critical_section({});", name.unwrap_or_default()),
            (None, _) => self.headed("critical", body),
            (Some(name), _) => self.headed(&format!("critical({name})"), body),
        }
    }

    /// With an assignment in parentheses, so that it is not taken for a comparison.
    fn value(&self, expr: &Expr) -> String {
        self.operand(expr, Precedence::Conditional)
    }

    /// In parentheses, unless it binds at least as tightly as `floor`.
    fn operand(&self, expr: &Expr, floor: Precedence) -> String {
        let text = self.expr(expr);
        if self.precedence(expr) < floor {
            format!("({text})")
        } else {
            text
        }
    }

    fn precedence(&self, expr: &Expr) -> Precedence {
        match &expr.kind {
            ExprKind::Assign { .. } | ExprKind::Quantified(_) => Precedence::Assignment,
            ExprKind::Conditional(_) => Precedence::Conditional,
            ExprKind::Or(_) => Precedence::Or,
            ExprKind::And(_) => Precedence::And,
            ExprKind::Binary(operator, _) | ExprKind::CompareTuples { operator, .. } => {
                operator.precedence()
            }
            ExprKind::Not(_) | ExprKind::Negate(_) | ExprKind::Int(..0) => Precedence::Unary,
            _ => Precedence::Primary,
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let infix = |sign: &str, [left, right]: &[Expr; 2]| {
            let own = self.precedence(expr);
            let left = self.operand(left, own);
            format!("{left} {sign} {}", self.operand(right, own.tighter()))
        };
        let tuple = |parts: &[Expr]| format!("({})", joined(parts, |part| self.value(part)));
        match &expr.kind {
            ExprKind::Int(value) => value.to_string(),
            ExprKind::Bool(value) => value.to_string(),
            ExprKind::EnumValue(id, position) => self.tree[*id].values[*position].name.clone(),
            ExprKind::ProcessCount => "n".into(),
            ExprKind::Load(access) => self.location(&access.location),
            ExprKind::Assign {
                target,
                operator,
                value,
            } => self.assignment(target, *operator, value),
            ExprKind::Postfix(target, operator) => {
                let sign = operator.symbol().repeat(2);
                match self.location(&target.location) {
                    pointed if pointed.starts_with('*') => format!("({pointed}){sign}"),
                    target => target + &sign,
                }
            }
            ExprKind::Not(operand) => format!("!{}", self.operand(operand, Precedence::Primary)),
            ExprKind::Negate(operand) => format!("-{}", self.operand(operand, Precedence::Primary)),
            ExprKind::Binary(operator, pair) => infix(operator.symbol(), pair),
            ExprKind::And(pair) => infix("&&", pair),
            ExprKind::Or(pair) => infix("||", pair),
            ExprKind::Conditional(parts) => {
                let test = self.operand(&parts[0], Precedence::Or);
                format!(
                    "{test} ? {} : {}",
                    self.value(&parts[1]),
                    self.value(&parts[2])
                )
            }
            ExprKind::CompareTuples {
                operator,
                left,
                right,
            } => format!("{} {} {}", tuple(left), operator.symbol(), tuple(right)),
            ExprKind::Quantified(quantified) => self.quantified(quantified),
            ExprKind::Call(id, arguments) => self.call(&self.tree[*id].name, arguments),
            ExprKind::Builtin(builtin, arguments, _) => self.call(builtin.name(), arguments),
        }
    }

    fn assignment(&self, target: &Access, operator: Option<Operator>, value: &Expr) -> String {
        let value = self.value(value);
        if target.order == Order::SequentiallyConsistent {
            let cell = self.reference(&target.location);
            return format!("{}({cell}, {value})", Builtin::GET_AND_SET.name());
        }
        let sign = operator.map_or("", Operator::symbol);
        format!("{} {sign}= {value}", self.location(&target.location))
    }

    fn quantified(&self, quantified: &Quantified) -> String {
        let quantifier = match quantified.quantifier {
            Quantifier::All => "all",
            Quantifier::Some => "some",
        };
        format!(
            "for {quantifier} {} in {} .. {}: {}",
            self.tree[quantified.variable].name,
            self.operand(&quantified.first, Precedence::Shift),
            self.operand(&quantified.last, Precedence::Shift),
            self.value(&quantified.test)
        )
    }

    fn call(&self, name: &str, arguments: &[Argument]) -> String {
        let arguments = joined(arguments, |argument| match argument {
            Argument::Value(value) => self.value(value),
            Argument::Reference(location) => self.reference(location),
        });
        format!("{name}({arguments})")
    }

    fn location(&self, location: &Location) -> String {
        let name = &self.tree[location.variable].name;
        if location.indices.is_empty() && self.is_pointer(location.variable) {
            return format!("*{name}");
        }
        let indices = location
            .indices
            .iter()
            .map(|index| format!("[{}]", self.value(index)));
        name.clone() + &indices.collect::<String>()
    }

    fn reference(&self, location: &Location) -> String {
        let declaration = &self.tree[location.variable];
        let is_address = self.is_pointer(location.variable) || !declaration.sizes.is_empty();
        if is_address && location.indices.is_empty() {
            declaration.name.clone()
        } else {
            format!("&{}", self.location(location))
        }
    }
}

fn enum_values(declared: &Enum) -> String {
    let counts_up = (0..)
        .zip(&declared.values)
        .all(|(at, entry)| entry.value == at);
    joined(&declared.values, |entry| {
        if counts_up {
            entry.name.clone()
        } else {
            format!("{} = {}", entry.name, entry.value)
        }
    })
}

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}
