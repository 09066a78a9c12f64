//! Several locks, each run with 1 to 8 threads, as charts and as CSV.

use super::{BUCKETS, Run};
use crate::draw::chart::Chart;
use crate::text;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comparison {
    /// `None` if the number is not known.
    pub cores: Option<usize>,
    pub locks: Vec<Compared>,
}

/// A lock, and its run with each number of threads.
#[derive(Clone, Debug, PartialEq)]
pub struct Compared {
    pub name: String,
    pub runs: Vec<Run>,
}

impl Comparison {
    pub fn add(&mut self, name: &str, run: Run) {
        match self.locks.last_mut().filter(|lock| lock.name == name) {
            Some(lock) => lock.runs.push(run),
            None => self.locks.push(Compared {
                name: name.into(),
                runs: vec![run],
            }),
        }
    }

    /// Speed and spins against the number of threads; shares and waits with `threads` of them.
    pub fn charts(&self, threads: usize) -> [Chart; 4] {
        let with = |runs: &[Run], n: usize| runs.iter().find(|run| run.threads.len() == n).cloned();
        let series = |values: &dyn Fn(&[Run]) -> Vec<Option<u64>>| {
            self.locks
                .iter()
                .map(|lock| (lock.name.clone(), values(&lock.runs)))
                .collect()
        };
        let by_threads = |title: &str, of: fn(&Run) -> u64| Chart {
            title: title.into(),
            x_name: "threads",
            columns: (1..=8).map(|n| n.to_string()).collect(),
            series: series(&|runs| {
                (1..=8)
                    .map(|n| with(runs, n).filter(|run| !run.stuck).map(|run| of(&run)))
                    .collect()
            }),
            logarithmic: true,
            mark: self
                .cores
                .map(|cores| (cores.max(1) - 1, text::count(cores as u64, "core"))),
        };
        let shares =
            |title: &str, x_name, columns: Vec<String>, parts: fn(&Run) -> Vec<u64>| Chart {
                title: format!("{title}, with {}", text::count(threads as u64, "thread")),
                x_name,
                columns,
                series: series(&|runs| {
                    let parts = with(runs, threads)
                        .map(|run| parts(&run))
                        .unwrap_or_default();
                    // Rounding up keeps a rare long wait visible.
                    parts
                        .iter()
                        .map(|part| Some((100 * part).div_ceil(parts.iter().sum::<u64>().max(1))))
                        .collect()
                }),
                logarithmic: false,
                mark: None,
            };
        let waits = |run: &Run| {
            (0..BUCKETS.len())
                .map(|bucket| run.threads.iter().map(|thread| thread.waits[bucket]).sum())
                .collect()
        };
        let wait_names = BUCKETS.iter().map(|least| match least {
            0..8 => least.to_string(),
            10_000.. => "10k+".into(),
            _ => format!("{least}+"),
        });
        [
            by_threads("Entries per second", Run::rate),
            by_threads("Spins per entry", |run| {
                run.total(|thread| thread.spins) / run.entries().max(1)
            }),
            shares(
                "Each thread's share",
                "thread",
                (0..threads).map(|n| format!("P{n}")).collect(),
                |run| {
                    run.threads
                        .iter()
                        .map(|thread| thread.warm_entries)
                        .collect()
                },
            ),
            shares("Waits", "turns waited", wait_names.collect(), waits),
        ]
    }

    /// A row for each thread of each run.
    pub fn csv(&self) -> String {
        let buckets: String = BUCKETS
            .iter()
            .map(|least| format!(",waits_from_{least}"))
            .collect();
        let cores = self.cores.map_or(String::new(), |cores| cores.to_string());
        let mut out = format!(
            "lock,cores,threads,milliseconds,entries_per_second,lost_updates,stuck,thread,entries,entries_after_warm_up,overlaps,longest_wait,spins{buckets}\n"
        );
        for (name, run) in self
            .locks
            .iter()
            .flat_map(|lock| lock.runs.iter().map(|run| (&lock.name, run)))
        {
            let name = text::spreadsheet_cell(name);
            for (number, thread) in run.threads.iter().enumerate() {
                out += &format!(
                    "{name},{cores},{},{},{},{},{},{number}",
                    run.threads.len(),
                    run.millis,
                    run.rate(),
                    run.lost_updates,
                    run.stuck
                );
                out.extend(
                    [
                        thread.entries,
                        thread.warm_entries,
                        thread.overlaps,
                        thread.longest_wait,
                        thread.spins,
                    ]
                    .iter()
                    .chain(&thread.waits)
                    .map(|value| format!(",{value}")),
                );
                out.push('\n');
            }
        }
        out
    }
}
