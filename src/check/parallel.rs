//! Runs independent work on several cores. No result depends on how many there are.
//!
//! The page's module has no threads, so there the work is done in turn.

/// On a graph with fewer states, waking a thread costs more than it saves.
pub const WORTH_SHARING: usize = 5_000;

/// Both results. `is_large` says whether the work is worth sharing.
pub fn join<A: Send, B: Send>(
    is_large: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_large && cfg!(not(target_arch = "wasm32")) {
        if rayon::current_thread_index().is_some() {
            return rayon::join(first, second);
        } else if let Some(pool) = own_pool() {
            return pool.join(first, second);
        }
    }
    (first(), second())
}

/// The results, in the order of the items.
pub fn map<T: Sync, R: Send>(
    is_large: bool,
    items: &[T],
    work: &(impl Fn(&T) -> R + Sync),
) -> Vec<R> {
    let Some((item, others)) = items.split_first() else {
        return Vec::new();
    };
    let (result, mut results) = join(is_large, || work(item), || map(is_large, others, work));
    results.insert(0, result);
    results
}

/// The global pool is left to real threads, which choose its size. `None` if no thread can start.
fn own_pool() -> Option<&'static rayon::ThreadPool> {
    static POOL: std::sync::OnceLock<Option<rayon::ThreadPool>> = std::sync::OnceLock::new();
    let build = || rayon::ThreadPoolBuilder::new().build().ok();
    POOL.get_or_init(build).as_ref()
}
