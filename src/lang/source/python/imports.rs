//! `import` and `from ... import`.

use crate::lang::Result;
use crate::lang::source::ast::{Stmt, StmtKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{required, unknown};

/// One statement for each name.
pub fn imports(node: Node) -> Result<Vec<Stmt>> {
    let span = node.span();
    let import = |name, path| Stmt {
        kind: StmtKind::Import { name, path },
        span,
    };
    if node.child_of_kind("wildcard_import").is_some() {
        return Ok(vec![import(None, dotted(required(node, "module_name")?))]);
    }
    let module = node.field("module_name").map(dotted);
    let mut statements = Vec::new();
    for item in node.fields("name") {
        let name = bound_name(item).ok_or_else(|| unknown(item))?.text();
        // Without `as`, `import a.b` binds only `a`.
        let imported = item.field("name").map_or(name.into(), dotted);
        let path = match &module {
            Some(module) if module.ends_with('.') => format!("{module}{imported}"),
            Some(module) => format!("{module}.{imported}"),
            None => imported,
        };
        statements.push(import(Some(name.into()), path));
    }
    Ok(statements)
}

pub fn bound_name(item: Node) -> Option<Node> {
    item.field("alias").or_else(|| item.parts().next())
}

/// A path such as `a.b`, without any space that is in it.
pub fn dotted(path: Node) -> String {
    let is_token = |node: &Node| matches!(node.kind(), "identifier" | ".");
    path.descendants()
        .filter(is_token)
        .map(Node::text)
        .collect()
}
