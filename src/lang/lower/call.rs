//! A call of the user's function, which is expanded in place.

use super::code::{Value, ZERO};
use super::lowering::{Binding, Frame, Lowering, Returned, Storage};
use crate::lang::tree::{Argument, Function, FunctionId, Type, VariableId};
use crate::lang::{Diagnostic, Result, Span};
use crate::text;

impl<'a> Lowering<'a> {
    pub fn call(
        &mut self,
        id: FunctionId,
        arguments: &'a [Argument],
        span: Span,
    ) -> Result<Option<Value>> {
        let function = &self.tree[id];
        if self.callers.contains(&id) {
            let what = format!(
                "recursion (`{}` calls itself)",
                text::excerpt(&function.name)
            );
            return Err(Diagnostic::not_modelled(span, &what));
        }
        let result = function.result.map(|ty| Returned {
            register: self.code.temporary(),
            is_bool: ty == Type::Bool,
        });
        self.pass(function, arguments)?;
        if let Some(result) = result {
            self.code.copy(result.register, ZERO, span);
        }
        self.callers.push(id);
        if function.is_atomic {
            self.atomically(span, &mut |this| this.expand(function, result))?;
        } else {
            self.expand(function, result)?;
        }
        self.callers.pop();
        Ok(result.map(|result| Value::in_register(result.register, result.is_bool)))
    }

    fn expand(&mut self, function: &'a Function, result: Option<Returned>) -> Result<()> {
        let frame = Frame {
            exit: Some(self.exit()),
            result,
            ..Frame::default()
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        self.block(&function.body)?;
        self.close_frame();
        self.frame = caller;
        Ok(())
    }

    fn pass(&mut self, function: &Function, arguments: &'a [Argument]) -> Result<()> {
        let mut bindings = Vec::new();
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            bindings.push(self.argument(*parameter, argument)?);
        }
        // Only now, since an argument may itself call this function.
        for (&parameter, binding) in function.parameters.iter().zip(bindings) {
            match binding {
                Binding::Value(Value::Const(value)) if !self.changed[parameter.0] => {
                    self.bind_constant(parameter, value);
                }
                Binding::Value(value) => {
                    let copy = self.copy_of(parameter, value)?;
                    self.bind(parameter, copy);
                }
                _ => self.bind(parameter, binding),
            }
        }
        Ok(())
    }

    fn argument(&mut self, parameter: VariableId, argument: &'a Argument) -> Result<Binding> {
        match argument {
            Argument::Value(expr) => {
                let mut value = self.value(expr)?;
                if self.tree[parameter].ty == Type::Bool {
                    value = self.truth(value, expr.span);
                }
                Ok(Binding::Value(self.keep(value, expr.span)))
            }
            Argument::Reference(location) => {
                let binding = self.binding(location)?;
                let is_one_slot = match &binding {
                    Binding::Value(_) => false,
                    Binding::Storage(storage) => storage.variable.sizes.is_empty(),
                    Binding::Slot(_) => true,
                };
                if !is_one_slot && location.indices.is_empty() {
                    return Ok(binding);
                }
                let slot = self.slot(location)?;
                Ok(Binding::Slot(self.pin(slot, location.span)))
            }
        }
    }

    fn copy_of(&mut self, parameter: VariableId, value: Value) -> Result<Binding> {
        let storage = Storage {
            variable: self.registers_for(parameter, None)?,
            is_shared: false,
        };
        let slot = self.fixed_slot(&storage, 0);
        self.code
            .copy(slot.at.base, value, self.tree[parameter].span);
        Ok(Binding::Storage(storage))
    }
}
