//! The parts of the tree that C has no syntax for, which the plain form writes as calls.

use super::Failure;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Enter,
    Finish,
    OtherWork,
    Await,
    Fail(Failure),
    CheckIndex,
    /// Makes the outermost `+`, `-` or `*` of its argument a wide one.
    Wide,
}

impl Primitive {
    const ALL: [Primitive; 9] = [
        Primitive::Enter,
        Primitive::Finish,
        Primitive::OtherWork,
        Primitive::Await,
        Primitive::Fail(Failure::Null),
        Primitive::Fail(Failure::Exception),
        Primitive::Fail(Failure::TooLarge),
        Primitive::CheckIndex,
        Primitive::Wide,
    ];

    pub fn named(name: &str) -> Option<Primitive> {
        Primitive::ALL
            .into_iter()
            .find(|primitive| primitive.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Primitive::Enter => "section_enter",
            Primitive::Finish => "section_finish",
            Primitive::OtherWork => "other_work",
            Primitive::Await => "block_until",
            Primitive::Fail(Failure::Null) => "fail_null",
            Primitive::Fail(Failure::Exception) => "fail_exception",
            Primitive::Fail(Failure::TooLarge) => "fail_too_large",
            Primitive::CheckIndex => "check_index",
            Primitive::Wide => "wide",
        }
    }

    /// A use that shows its arguments.
    pub fn example(self) -> String {
        let name = self.name();
        match self {
            Primitive::Wide => format!("{name}(a + b)"),
            Primitive::Await => format!("{name}(&x, value);"),
            Primitive::CheckIndex => format!("{name}(index, length);"),
            _ => format!("{name}();"),
        }
    }
}
