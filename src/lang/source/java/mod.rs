use super::{Parse, ast::Unit};
use crate::lang::Result;

pub fn translate(_text: &str, _parse: Parse) -> Result<Unit> {
    Ok(Unit::default())
}
