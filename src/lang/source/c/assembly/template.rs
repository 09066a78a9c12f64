//! Cuts the text of an `asm` into instructions.

pub struct Instruction<'a> {
    pub text: &'a str,
    pub is_locked: bool,
    /// In lower case.
    pub mnemonic: String,
    pub operands: Vec<&'a str>,
}

pub fn instructions(template: &str) -> Vec<Instruction<'_>> {
    let lines = template.lines().map(without_comment);
    let mut instructions = Vec::new();
    // A prefix may stand alone, before its instruction.
    let mut is_locked = false;
    for text in lines.flat_map(|line| line.split(';')).map(str::trim) {
        let mut rest = text;
        while !rest.is_empty() {
            let (word, after) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            rest = after.trim_start();
            let mnemonic = word.to_ascii_lowercase();
            match mnemonic.as_str() {
                "lock" => is_locked = true,
                // It makes `nop` a pause. What else it can repeat has no rule.
                "rep" | "repe" | "repz" => {}
                _ => {
                    let operands = rest.split(',').map(str::trim);
                    instructions.push(Instruction {
                        text,
                        is_locked: std::mem::take(&mut is_locked),
                        mnemonic,
                        operands: operands.filter(|operand| !operand.is_empty()).collect(),
                    });
                    break;
                }
            }
        }
    }
    if is_locked {
        instructions.push(Instruction {
            text: "lock",
            is_locked,
            mnemonic: String::new(),
            operands: Vec::new(),
        });
    }
    instructions
}

fn without_comment(line: &str) -> &str {
    let starts = ["#", "//"].into_iter().filter_map(|sign| line.find(sign));
    &line[..starts.min().unwrap_or(line.len())]
}
