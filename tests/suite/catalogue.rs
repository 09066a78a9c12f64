use crate::support::*;
use lockstep::catalogue;

#[test]
fn the_order_of_teaching_names_every_algorithm_once() {
    let order = read("../../algorithms/order.txt");
    let listed: Vec<&str> = order
        .lines()
        .filter(|line| !line.starts_with('#'))
        .collect();
    let shown = catalogue::families()
        .into_iter()
        .flat_map(|family| family.entries);
    assert_eq!(shown.map(|entry| entry.name).collect::<Vec<_>>(), listed);
}
