use lockstep::{check::*, machine::*};
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let src = std::fs::read_to_string(&a[1]).unwrap();
    let s = Settings { n: a.get(2).and_then(|n| n.parse().ok()), ..Default::default() };
    match Machine::load(&src, s) {
        Err(e) => println!("{}: ERR {}", a[1], e.describe(&src)),
        Ok(m) => {
            let t = std::time::Instant::now();
            let r = check(&m, None, Limits::default(), &mut |_| {});
            print!("{} {} {:?} {:?} ", a[1], r.states, t.elapsed(), r.cuts);
            if let Some(l) = &r.lock {
                for x in [&l.mutual_exclusion, &l.progress, &l.starvation_freedom].into_iter().chain(&l.bounds) {
                    print!("{}/{} ", x.verdict.name(), x.detail());
                }
            }
            println!("{:?}", r.outcomes.map(|o| o.into_iter().map(|o| o.cells).collect::<Vec<_>>()));
        }
    }
}
