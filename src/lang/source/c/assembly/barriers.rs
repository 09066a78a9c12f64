//! The fences and the idle instructions of x86, ARM, RISC-V and POWER.

use super::template::Instruction;

pub enum Barrier {
    /// It holds back only the compiler.
    Idle,
    Full,
    /// With the name of its memory order.
    Partial(&'static str),
}

const ACQUIRE: Barrier = Barrier::Partial("__ATOMIC_ACQUIRE");
const RELEASE: Barrier = Barrier::Partial("__ATOMIC_RELEASE");
const ACQUIRE_AND_RELEASE: Barrier = Barrier::Partial("__ATOMIC_ACQ_REL");

pub fn barrier(instruction: &Instruction) -> Option<Barrier> {
    let operands = instruction.operands.join(",").to_ascii_lowercase();
    if instruction.is_locked {
        return is_idle_update_of_stack(instruction).then_some(Barrier::Full);
    }
    Some(match (instruction.mnemonic.as_str(), operands.as_str()) {
        ("nop" | "pause" | "yield", "") | ("or", "27,27,27" | "1,1,1" | "2,2,2") => Barrier::Idle,
        ("mfence" | "cpuid" | "sync" | "hwsync" | "fence", "") => Barrier::Full,
        ("lfence", "") => ACQUIRE,
        ("sfence", "") => RELEASE,
        ("lwsync" | "fence.tso", "") => ACQUIRE_AND_RELEASE,
        ("dmb" | "dsb", "" | "sy" | "ish" | "osh") => Barrier::Full,
        ("dmb" | "dsb", "ld" | "ishld" | "oshld") => ACQUIRE,
        ("dmb" | "dsb", "st" | "ishst" | "oshst") => RELEASE,
        ("fence", "rw,rw" | "iorw,iorw" | "w,r" | "w,rw" | "rw,r") => Barrier::Full,
        ("fence", "r,rw" | "r,r") => ACQUIRE,
        ("fence", "rw,w" | "w,w") => RELEASE,
        _ => return None,
    })
}

/// `lock; addl $0, (%rsp)`
fn is_idle_update_of_stack(instruction: &Instruction) -> bool {
    let [source, target] = instruction.operands[..] else {
        return false;
    };
    let operation = instruction.mnemonic.trim_end_matches(['b', 'w', 'l', 'q']);
    matches!(operation, "add" | "or") && matches!(source, "$0" | "$0x0") && target.ends_with("sp)")
}
