//! Types as they are declared. Aliases have been replaced by what they stand for.

use super::Expr;

#[derive(Clone, Debug)]
pub enum Type {
    Void,
    /// Java's `Boolean` too, as `Integer` is an `Int`.
    Bool,
    Int(IntType),
    Float,
    /// `std::string` and `String`.
    Text,
    /// `auto`, `var`, a type parameter, a function or a pointer to one, and all of Python's.
    Inferred,
    /// A class or an enum of the program, or a type of a library, by its simple name: `vector`,
    /// `pthread_t`, `AtomicInteger`.
    Named(String, Vec<TypeArgument>),
    Pointer(Box<Type>),
    /// C++'s `&` and `&&`.
    Reference(Box<Type>),
    /// The outermost dimension. Java's have no length. A parameter of C is a `Pointer` instead.
    Array(Box<Type>, Option<Box<Expr>>),
    /// `_Atomic`, `atomic_int`, `atomic_flag`, `std::atomic<T>`, and Java's `volatile`. Round the
    /// type of the cell: an array of them is `Array(Atomic(..))`, and Java's `volatile int[]` is
    /// `Atomic(Array(..))`.
    Atomic(Box<Type>),
    /// C's `volatile`, placed in the same way.
    Volatile(Box<Type>),
}

#[derive(Clone, Debug)]
pub enum TypeArgument {
    Type(Type),
    /// One that is only a name is a value if no type has that name.
    Value(Expr),
}

/// As on 64-bit Linux: `char` is signed, and `long` has 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntType {
    pub bits: u8,
    pub is_signed: bool,
}

impl IntType {
    pub const CHAR: IntType = IntType::signed(8);
    pub const INT: IntType = IntType::signed(32);
    pub const LONG: IntType = IntType::signed(64);
    pub const SIZE: IntType = IntType::unsigned(64);
    /// Python's, which never wraps.
    pub const UNBOUNDED: IntType = IntType::signed(128);

    pub const fn signed(bits: u8) -> IntType {
        IntType {
            bits,
            is_signed: true,
        }
    }

    pub const fn unsigned(bits: u8) -> IntType {
        IntType {
            bits,
            is_signed: false,
        }
    }
}
