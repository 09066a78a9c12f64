use super::{Parse, ast::Unit};
use crate::lang::{Language, Result};

pub fn translate(_text: &str, _language: Language, _parse: Parse) -> Result<Unit> {
    Ok(Unit::default())
}
