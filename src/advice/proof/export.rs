//! A proof as a file, with the numbered code that it speaks of.

use super::Proof;
use crate::text::{self, latex_char, markdown_char};

/// The proof's outline, which each format spells in its own way.
enum Block {
    Heading(String),
    Paragraph(String),
    Code(Vec<String>),
    List(Vec<String>),
}

impl Proof {
    /// For a terminal. It leaves out the code.
    pub fn text(&self) -> String {
        let block = |block: Block| match block {
            Block::Heading(text) | Block::Paragraph(text) => format!("{text}\n"),
            Block::Code(lines) => lines.iter().map(|line| format!("    {line}\n")).collect(),
            Block::List(items) => items.iter().map(|item| format!("  - {item}\n")).collect(),
        };
        let blocks: Vec<String> = self.blocks(None).into_iter().map(block).collect();
        blocks.join("\n")
    }

    pub fn markdown(&self, source: &str) -> String {
        let code = |code: &str| format!("`{code}`");
        let prose = |text: &str| {
            inline(
                text,
                &|plain| plain.chars().map(markdown_char).collect(),
                &code,
            )
        };
        let block = |block: Block| match block {
            Block::Heading(text) => format!("# {}\n", prose(&text)),
            Block::Paragraph(text) => format!("{}\n", prose(&text)),
            // No text can end a block that is made by indenting.
            Block::Code(lines) => lines.iter().map(|line| format!("    {line}\n")).collect(),
            Block::List(items) => items
                .iter()
                .map(|item| format!("- {}\n", prose(item)))
                .collect(),
        };
        let blocks: Vec<String> = self.blocks(Some(source)).into_iter().map(block).collect();
        text::printable(&blocks.join("\n"))
    }

    /// A whole document. Letters that plain LaTeX has no glyph for appear as their code points.
    pub fn latex(&self, source: &str) -> String {
        let escape = |text: &str| text.chars().map(latex_char).collect::<String>();
        let code = |code: &str| format!("\\texttt{{{}}}", escape(code));
        let prose = |text: &str| inline(text, &escape, &code);
        let code_line = |line: &String| {
            let rest = line.trim_start_matches(' ');
            let indent = "~".repeat(line.len() - rest.len());
            format!(
                "\\mbox{{}}{indent}{}\\par\n",
                escape(rest).replace("  ", "~~")
            )
        };
        let mut out = String::from("\\documentclass{article}\n\\setlength{\\parindent}{0pt}\n");
        out += "\\setlength{\\parskip}{6pt}\n\\begin{document}\n\\raggedright\n";
        for block in self.blocks(Some(source)) {
            out += &match block {
                Block::Heading(text) => format!("\\section*{{{}}}\n", prose(&text)),
                Block::Paragraph(text) => format!("{}\n\n", prose(&text)),
                Block::Code(lines) => {
                    let lines: String = lines.iter().map(code_line).collect();
                    format!("{{\\ttfamily\\small\\setlength{{\\parskip}}{{0pt}}\n{lines}}}\n\n")
                }
                Block::List(items) => {
                    let items: String = items
                        .iter()
                        .map(|item| format!("\\item{{}} {}\n", prose(item)))
                        .collect();
                    format!("\\begin{{itemize}}\n{items}\\end{{itemize}}\n\n")
                }
            };
        }
        out + "\\end{document}\n"
    }

    fn blocks(&self, source: Option<&str>) -> Vec<Block> {
        let mut blocks = vec![Block::Heading(self.title())];
        blocks.extend(source.map(|source| Block::Code(numbered(source))));
        let opening = [self.opening(), &self.legend, &self.ranges].join(" ");
        blocks.push(Block::Paragraph(opening.trim_end().replace("  ", " ")));
        if !self.key.is_empty() {
            blocks.push(Block::Paragraph(Proof::KEY.into()));
            blocks.push(Block::List(self.key.clone()));
        }
        for (claim, number) in self.claims.iter().zip(1..) {
            blocks.push(Block::Paragraph(format!(
                "Claim {number}. {}",
                claim.sentence
            )));
            blocks.push(Block::Code(vec![claim.condition.clone()]));
            let threats = claim.threats.iter();
            let items: Vec<String> = threats
                .map(|each| format!("Line {}. {}", each.line, each.reason))
                .collect();
            blocks.extend((!items.is_empty()).then_some(Block::List(items)));
        }
        blocks.extend(self.ending.iter().cloned().map(Block::Paragraph));
        blocks.push(Block::Paragraph(self.verification()));
        blocks
    }
}

/// Spells the plain parts of a sentence in one way, and those between backticks in another.
fn inline(text: &str, plain: &dyn Fn(&str) -> String, code: &dyn Fn(&str) -> String) -> String {
    let spell = |(at, part): (usize, &str)| if at % 2 == 1 { code(part) } else { plain(part) };
    text.split('`').enumerate().map(spell).collect()
}

fn numbered(source: &str) -> Vec<String> {
    let width = source.lines().count().to_string().len();
    let line = |(text, number): (&str, usize)| {
        let text = text::printable(text).replace('\t', "    ");
        format!("{number:width$}  {text}").trim_end().to_string()
    };
    source.lines().zip(1..).map(line).collect()
}
