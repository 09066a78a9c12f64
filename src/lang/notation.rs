//! What a text is written in.

use super::signs::{language_by_signs, language_of_header};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    /// The plain form, or pseudocode as a book prints it.
    #[default]
    Listing,
    Source(Language),
}

/// The notation in which to read a text, and who says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ReadAs {
    /// From the file's ending or the text. If it proves to be a fragment, it is read as a listing.
    Guessed(Notation),
    /// By the user, so nothing else is tried.
    Chosen(Notation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Language {
    C,
    Cpp,
    Java,
    Python,
}

impl Notation {
    pub const ALL: [Notation; 5] = [
        Notation::Listing,
        Notation::Source(Language::C),
        Notation::Source(Language::Cpp),
        Notation::Source(Language::Java),
        Notation::Source(Language::Python),
    ];

    /// From the ending of the file's name, or else from the text.
    pub fn of_file(name: &str, text: &str) -> Notation {
        let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
        Notation::Source(match &ending.to_ascii_lowercase()[..] {
            "lock" => return Notation::Listing,
            "c" => Language::C,
            "cpp" | "cc" | "cxx" | "c++" | "hpp" | "hh" => Language::Cpp,
            "h" => language_of_header(text),
            "java" => Language::Java,
            "py" => Language::Python,
            _ => return Notation::of_text(text),
        })
    }

    pub fn of_text(text: &str) -> Notation {
        language_by_signs(text).map_or(Notation::Listing, Notation::Source)
    }

    /// From its [`Notation::key`].
    pub fn parse(key: &str) -> Result<Notation, String> {
        let found = Notation::ALL
            .into_iter()
            .find(|notation| notation.key().eq_ignore_ascii_case(key));
        found.ok_or_else(|| "a text is read as listing, c, cpp, java or python".into())
    }

    /// Its name in flags, links, drafts, JSON and CSV.
    pub fn key(self) -> &'static str {
        self.language().map_or("listing", Language::key)
    }

    pub fn name(self) -> &'static str {
        self.language().map_or("pseudocode", Language::name)
    }

    /// How the name of a file in it ends.
    pub fn ending(self) -> &'static str {
        match self {
            Notation::Listing => "lock",
            Notation::Source(Language::Python) => "py",
            Notation::Source(language) => language.key(),
        }
    }

    pub fn language(self) -> Option<Language> {
        match self {
            Notation::Listing => None,
            Notation::Source(language) => Some(language),
        }
    }
}

impl ReadAs {
    pub fn notation(self) -> Notation {
        let (ReadAs::Guessed(notation) | ReadAs::Chosen(notation)) = self;
        notation
    }
}

impl Default for ReadAs {
    fn default() -> ReadAs {
        ReadAs::Guessed(Notation::Listing)
    }
}

impl Language {
    pub fn key(self) -> &'static str {
        match self {
            Language::C => "c",
            Language::Cpp => "cpp",
            Language::Java => "java",
            Language::Python => "python",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Language::C => "C",
            Language::Cpp => "C++",
            Language::Java => "Java",
            Language::Python => "Python",
        }
    }

    /// C or C++, where a variable holds an object itself and not a reference to one.
    pub fn is_c_family(self) -> bool {
        matches!(self, Language::C | Language::Cpp)
    }
}
