//! How much room text takes. No font can be measured here, so the widths are upper bounds for DejaVu
//! Sans, which is the widest that a browser is likely to fall back on.

/// The height of a line of the drawings' 12 px text.
pub const LINE: i32 = 14;
const SIZE: i32 = 12;

#[derive(Clone, Copy)]
pub enum Font {
    Plain,
    /// The class `strong`.
    Strong,
}

impl Font {
    pub fn width(self, text: &str) -> i32 {
        self.pixels(text.chars().map(advance).sum())
    }

    /// As much of the text as fits, with an ellipsis for the rest.
    pub fn cut(self, text: &str, width: i32) -> String {
        if self.width(text) <= width {
            return text.into();
        }
        let mut kept = String::new();
        let mut used = advance('…');
        for character in text.chars() {
            used += advance(character);
            if self.pixels(used) > width {
                break;
            }
            kept.push(character);
        }
        kept + "…"
    }

    /// The first of the wordings that fits, or else the last one, cut.
    pub fn choose(self, wordings: &[String], width: i32) -> String {
        let fitting = wordings.iter().find(|text| self.width(text) <= width);
        let chosen = fitting.or(wordings.last());
        self.cut(chosen.map_or("", String::as_str), width)
    }

    /// `name` and then `rest`, such as ` = 5`. The name is the first to be cut.
    pub fn cut_name(self, name: &str, rest: &str, width: i32) -> String {
        let name = self.cut(name, width - self.width(rest));
        self.cut(&(name + rest), width)
    }

    fn pixels(self, advances: i32) -> i32 {
        let percent = match self {
            Font::Plain => 100,
            Font::Strong => 114,
        };
        (advances * percent / 100 * SIZE + 99) / 100
    }
}

/// In hundredths of the font's size.
fn advance(character: char) -> i32 {
    match character {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | '\'' => 32,
        'f' | 't' | 'r' | '(' | ')' | '[' | ']' | '-' | ':' => 42,
        'c' | 's' | 'z' | '_' => 55,
        'm' | 'M' | 'W' | '%' | '@' | '…' => 100,
        'w' => 82,
        'a'..='z' | '0'..='9' | 'E' | 'F' | 'L' | 'P' | 'S' | 'T' => 64,
        'A'..='Z' => 79,
        '!'..='~' | '←' | '→' => 84,
        _ => 110,
    }
}
