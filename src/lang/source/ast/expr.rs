//! Expressions.

use super::{Class, Function, IntType, Stmt, Type};
use crate::lang::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A character of C or Java is one too.
    Int {
        value: i128,
        ty: IntType,
        /// Where its digits are. That differs from the span when they come from a macro.
        origin: Span,
    },
    Bool(bool),
    Float(f64),
    /// With its escapes worked out, and adjacent literals joined.
    Text(String),
    /// An f-string: its pieces of text and its values, in order.
    Interpolated(Vec<Expr>),
    /// `NULL`, `nullptr`, `null` and `None`.
    Null,
    /// A name from a C++ library keeps its qualifiers, less template arguments: `std::max`.
    Name(String),
    /// `this`. Python's `self` is a name.
    This,
    /// Java's `super`, and Python's `super()`. Java's `super(a)` and `this(a)` are calls of these.
    Super,
    /// `a.b`, `Class::b`, and Java's `a::b`. `a->b` is a member of a `Deref`.
    Member(Box<Expr>, String),
    Index(Box<[Expr; 2]>),
    /// Python's `a[from:to]`.
    Slice {
        whole: Box<Expr>,
        from: Option<Box<Expr>>,
        to: Option<Box<Expr>>,
    },
    Deref(Box<Expr>),
    AddressOf(Box<Expr>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    /// Python's `a < b <= c`, with two comparisons or more.
    Chain(Box<Expr>, Vec<Link>),
    And(Box<[Expr; 2]>),
    Or(Box<[Expr; 2]>),
    /// The test, and the values if it is true and if it is false.
    Conditional(Box<[Expr; 3]>),
    /// In Python the target may be a `Tuple`, and `a = b = c` has an `Assign` as its value.
    Assign {
        target: Box<Expr>,
        operator: Option<Binary>,
        value: Box<Expr>,
    },
    /// `x++` and `x--`. `++x` is `x += 1`.
    Postfix(Box<Expr>, Binary),
    /// C's comma.
    Sequence(Box<[Expr; 2]>),
    Call(Box<Expr>, Vec<Argument>),
    /// C++'s `T(a, b)` where `T` is a class of the program or has template arguments, and the
    /// brackets of `T x(a, b)`. `T{a}` and `(T){a}` are a `Cast` of `Braces`.
    Construct(Type, Vec<Expr>),
    /// `new T(a)`, `new T{a}`, `make_unique<T>(a)` and `make_shared<T>(a)`.
    New {
        ty: Type,
        arguments: Vec<Expr>,
        /// Java's anonymous class, whose base is `ty`.
        body: Option<Box<Class>>,
    },
    /// `new int[a][b]`: the type is an `Array` with the lengths that are given.
    NewArray(Type, Option<Box<Expr>>),
    /// Of any spelling.
    Cast(Type, Box<Expr>),
    SizeOfType(Type),
    SizeOfValue(Box<Expr>),
    /// `{1, 2}` in C, C++ and Java.
    Braces(Vec<Item>),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    /// Python's `{key: value}`.
    Dictionary(Vec<[Expr; 2]>),
    /// In square brackets or as a generator.
    Comprehension(Box<Comprehension>),
    Lambda(Box<Lambda>),
    /// GNU C's `({ ...; value; })`, and what inline assembly comes to.
    Statements(Vec<Stmt>),
    Refused(Box<Diagnostic>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Not,
    Negate,
    Plus,
    Complement,
}

/// Each means what it does in the language of the file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    /// Python's `//`.
    FloorDiv,
    Power,
    /// Python's `is` too, as `Ne` is `is not`.
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    /// Java's `>>>`.
    UnsignedShr,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub operator: Binary,
    pub operand: Expr,
}

#[derive(Clone, Debug)]
pub struct Argument {
    /// Python's `name=value`.
    pub name: Option<String>,
    /// Python's `*values`.
    pub is_spread: bool,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub designator: Option<Designator>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub enum Designator {
    Field(String),
    Index(Expr),
}

/// One `for`, and its `if`s joined by `and`.
#[derive(Clone, Debug)]
pub struct Comprehension {
    pub element: Expr,
    pub target: Expr,
    pub source: Expr,
    pub filter: Option<Expr>,
    /// A generator gives each element only when it is asked for.
    pub is_lazy: bool,
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub function: Function,
    /// C++'s `[=]`: it copies the locals that it uses, except those in `shared`.
    pub copies_all: bool,
    /// C++'s `[&x]`.
    pub shared: Vec<String>,
    /// C++'s `[x]` and `[x = value]`, each with the expression for its value.
    pub copied: Vec<super::Variable>,
}

impl Binary {
    /// For the spellings that the languages share, and `//`, `**` and `>>>`.
    pub fn from_symbol(symbol: &str) -> Option<Binary> {
        Some(match symbol {
            "+" => Binary::Add,
            "-" => Binary::Sub,
            "*" => Binary::Mul,
            "/" => Binary::Div,
            "%" => Binary::Rem,
            "//" => Binary::FloorDiv,
            "**" => Binary::Power,
            "==" => Binary::Eq,
            "!=" => Binary::Ne,
            "<" => Binary::Lt,
            "<=" => Binary::Le,
            ">" => Binary::Gt,
            ">=" => Binary::Ge,
            "&" => Binary::BitAnd,
            "|" => Binary::BitOr,
            "^" => Binary::BitXor,
            "<<" => Binary::Shl,
            ">>" => Binary::Shr,
            ">>>" => Binary::UnsignedShr,
            _ => return None,
        })
    }
}
