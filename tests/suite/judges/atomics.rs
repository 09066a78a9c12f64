//! Atomic operations, each printed for its result. Every `#` is a small `int`, and `@` is 0 or 1.

use super::generator::Generator;
use super::value::Binding;
use lockstep::lang::Language;

const BUILT_IN: &[&str] = &[
    "__sync_fetch_and_add(&word, #)",
    "__sync_sub_and_fetch(&word, #)",
    "__sync_fetch_and_or(&word, #)",
    "__sync_xor_and_fetch(&word, #)",
    "__sync_lock_test_and_set(&word, @)",
    "__sync_val_compare_and_swap(&word, @, #)",
    "(int) __sync_bool_compare_and_swap(&word, @, #)",
    "__atomic_exchange_n(&word, @, __ATOMIC_ACQUIRE)",
    "__atomic_add_fetch(&word, #, __ATOMIC_SEQ_CST)",
    "__atomic_fetch_and(&word, #, __ATOMIC_RELAXED)",
    "(int) __atomic_compare_exchange_n(&word, &wanted, #, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)",
];

const OPERATORS: &[&str] = &[
    "total++",
    "--total",
    "(total += #)",
    "(total ^= #)",
    "(total = @)",
    "(int) tiny--",
    "(int) (tiny += #)",
];

const C: &[&str] = &[
    "atomic_fetch_add(&total, #)",
    "atomic_fetch_sub_explicit(&total, #, memory_order_relaxed)",
    "atomic_fetch_or(&total, #)",
    "atomic_fetch_and(&total, #)",
    "atomic_exchange(&total, @)",
    "atomic_compare_exchange_strong(&total, &wanted, #)",
    "atomic_fetch_add(&tiny, #)",
    "atomic_flag_test_and_set(&taken)",
    "(atomic_flag_clear(&taken), 0)",
];

const CPP: &[&str] = &[
    "total.fetch_add(#)",
    "total.fetch_sub(#, std::memory_order_relaxed)",
    "total.fetch_xor(#)",
    "total.exchange(@)",
    "(int) total.compare_exchange_strong(wanted, #)",
    "(int) tiny.fetch_sub(#)",
    "(int) taken.test_and_set()",
    "(taken.clear(), 0)",
];

const JAVA: &[&str] = &[
    "total.getAndIncrement()",
    "total.decrementAndGet()",
    "total.getAndAdd(#)",
    "total.addAndGet(#)",
    "total.getAndSet(@)",
    "total.compareAndSet(@, #) ? 1 : 0",
    "total.compareAndExchange(@, #)",
    "(int) wide.addAndGet(#)",
    "(int) wide.getAndDecrement()",
    "taken.getAndSet(# > 0) ? 1 : 0",
    "taken.compareAndSet(false, true) ? 1 : 0",
    "slots.getAndAdd(@, #)",
    "slots.incrementAndGet(@)",
    "slots.compareAndSet(@, @, #) ? 1 : 0",
];

impl Generator {
    pub fn atomic_operation(&mut self) {
        let (patterns, witness) = match self.language {
            Language::C => (
                [BUILT_IN, OPERATORS, C].concat(),
                "atomic_load(&total) + word + wanted",
            ),
            Language::Cpp => (
                [BUILT_IN, OPERATORS, CPP].concat(),
                "total.load() + word + wanted",
            ),
            Language::Java => (JAVA.to_vec(), "total.get() + slots.get(0) - slots.get(1)"),
            Language::Python => return self.statements(1, 0),
        };
        for _ in 0..2 {
            let pattern = self.pick(&patterns);
            let operation = self.fill(pattern);
            self.print_int(&operation, Binding::Conditional);
        }
        self.print_int(witness, Binding::Sum);
    }

    fn fill(&mut self, pattern: &str) -> String {
        let mut text = String::new();
        for letter in pattern.chars() {
            match letter {
                '#' => text += &self.small().operand(Binding::Shift),
                '@' => text += &self.small().masked(1).text,
                _ => text.push(letter),
            }
        }
        text
    }
}
