//! Inline assembly, as calls of gcc's built-ins.

mod barriers;
mod code;
mod template;
mod x86;

use super::translator::Translator;
use crate::lang::Result;
use crate::lang::source::ast::{Expr, ExprKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::excerpt;
use code::Code;

/// No rule needs more, and each instruction may copy an operand.
const INSTRUCTIONS: usize = 64;

/// As in `[name] "+m" (value)`.
struct Operand {
    name: Option<String>,
    constraint: String,
    value: Expr,
}

impl Operand {
    fn is_output(&self) -> bool {
        self.constraint.starts_with(['=', '+'])
    }

    fn is_input(&self) -> bool {
        !self.constraint.starts_with('=')
    }

    /// The constraint, less the signs of how it is used.
    fn letters(&self) -> &str {
        self.constraint.trim_start_matches(['=', '+', '&', '%'])
    }

    fn is_memory(&self) -> bool {
        self.letters().chars().all(|letter| "moQ".contains(letter))
    }
}

impl<'a> Translator<'a> {
    pub fn assembly(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let hint = "use a built-in, such as __sync_synchronize or __atomic_exchange_n";
        let text = self.text(self.field(node, "assembly_code")?)?;
        let instructions = template::instructions(&text);
        if instructions.len() > INSTRUCTIONS {
            let what = format!("assembly of more than {INSTRUCTIONS} instructions");
            return Err(self.refusal(node, &what, hint));
        }
        let operands = self.assembly_operands(node)?;
        let mut machine = x86::Machine::new(&operands, Code::new(self.span(node)));
        for instruction in &instructions {
            if machine.run(instruction).is_some() {
                continue;
            }
            let shown = excerpt(instruction.text);
            if machine.has_read_unset_register {
                let what = format!("`{shown}`, since it reads a register that no input sets");
                let hint = "give an operand that is both read and written the constraint \"+r\"";
                return Err(self.refusal(node, &what, hint));
            }
            let what = format!("the instruction `{shown}` in assembly");
            return Err(self.refusal(node, &what, hint));
        }
        let what = "assembly that leaves an output unset";
        machine
            .finish()
            .ok_or_else(|| self.refusal(node, what, hint))
    }

    fn assembly_operands(&mut self, node: Node<'a>) -> Result<Vec<Operand>> {
        let lists = node
            .fields("output_operands")
            .chain(node.fields("input_operands"));
        let mut operands = Vec::new();
        for node in lists.flat_map(|list| list.fields("operand")) {
            let value = self.field(node, "value")?;
            let operand = Operand {
                name: node.field("symbol").map(|name| name.text().into()),
                constraint: self.text(self.field(node, "constraint")?)?,
                value: self.expr(value),
            };
            // These are evaluated for each use.
            let is_place = operand.is_output() || operand.is_memory();
            if is_place && value.descendants().any(has_effect) {
                let what = "an operand of assembly that has a side effect";
                return Err(self.refusal(value, what, "work it out beforehand"));
            }
            operands.push(operand);
        }
        Ok(operands)
    }
}

fn has_effect(node: Node) -> bool {
    match node.kind() {
        "call_expression" => node
            .field("function")
            .is_some_and(|it| !it.text().contains("_cast")),
        kind => matches!(
            kind,
            "update_expression" | "assignment_expression" | "gnu_asm_expression"
        ),
    }
}
