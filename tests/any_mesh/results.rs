//! `mms --results`.

use super::*;
use crate::support::assert_close;
use crate::support::command::{Folder, Run};
use crate::verdicts::nodes;

const CASE: &str = r#"
domain = { x = [-1, 1], y = [-1, 1] }
[[layer]]
u = "sin(2x + y)"
beta = 1
"#;

/// u · `height` with an error, as a table.
fn table(points: Vec<Point>, height: f64, error: impl Fn(Point) -> f64) -> String {
    let row =
        |at: Point| format!("{:.16e} {:.16e} {:.16e}\n", at[0], at[1], height * u(at) + error(at));
    points.into_iter().map(row).fold("x y u\n".into(), |text: String, row| text + row.as_str())
}

/// The case, and the results `a.txt`, `b.txt` and `c.txt`, which are not in the order of their size.
fn results(case: &str, height: f64, order: i32) -> Folder {
    let add = |folder: Folder, (name, n)| {
        folder.with(name, table(scattered(n), height, of_order(order, n)))
    };
    [("a.txt", 45), ("b.txt", 14), ("c.txt", 27)]
        .into_iter()
        .fold(Folder::new().with("case.toml", case), add)
}

fn judge(folder: &Folder, more: &[&str]) -> Run {
    folder.jumpwise(
        &[
            &[
                "mms",
                "case.toml",
                "--derive-with",
                "chain-rule",
                "--results",
                "a.txt",
                "b.txt",
                "c.txt",
            ],
            more,
        ]
        .concat(),
    )
}

#[test]
fn three_results_in_any_order_get_a_verdict_and_reports() {
    let folder = results(CASE, 1.0, 2);
    let study = judge(&folder, &["--format", "json", "--out", "page.html", "--out", "saved.json"])
        .exits(0)
        .study();
    for (row, (file, n)) in
        study["rows"].as_array().unwrap().iter().zip([("b.txt", 14), ("c.txt", 27), ("a.txt", 45)])
    {
        assert!(row["file"] == file && row["points"] == n * n, "{row}");
        assert_close(row["h"].as_f64().unwrap(), 2.0 / f64::from(n), 1e-12);
    }
    assert_close(study["order"]["estimate"].as_f64().unwrap(), 2.0, 0.01);
    assert!(folder.read("page.html").contains("<svg"));
    folder.jumpwise(&["order", "saved.json"]).exits(0);

    let wrong = judge(&results(CASE, 1.0, 1), &["--format", "json"]).exits(1).study();
    assert!(wrong["diagnosis"]["largest_error"]["point"][0].as_f64().unwrap() > 0.9, "{wrong}");
}

#[test]
fn results_in_time_are_judged_at_the_end() {
    let case = CASE.replace("sin(2x + y)", "sin(2x + y) exp(-t)") + "[time]\nend = 1\n";
    let at_end = (-1f64).exp();
    judge(&results(&case, at_end, 2), &[]).exits(0).says("order in time alone");
    judge(&results(&case, at_end, 2), &["--expect-order", "time=1"]).exits(0).says("h^2");
    judge(&results(&case, at_end, 1), &[]).exits(1);
    judge(&results(&case, 1.0, 2), &[]).exits(1);
    judge(&results(&case, at_end, 2), &["--refine", "time"]).exits(2).says("by running the solver");
}

#[test]
fn results_that_cannot_be_judged_are_named() {
    let folder = results(CASE, 1.0, 2)
        .with("empty.txt", "")
        .with("nan.txt", table(scattered(20), f64::NAN, |_| 0.0));
    let folder = folder.with("again.txt", table(scattered(27), 1.0, |_| 0.0));
    judge(&folder, &["again.txt"]).exits(2).says("c.txt and again.txt are equally fine");
    judge(&folder, &["empty.txt"]).exits(2).says("empty.txt");
    judge(&folder, &["missing.txt"]).exits(2).says("missing.txt");
    judge(&folder, &["nan.txt"]).exits(1).says("nan.txt");
    judge(&folder, &["--grids", "8,16"]).exits(2);
    folder.jumpwise(&["mms", "case.toml", "--results", "a.txt", "b.txt"]).exits(3).says("three");
    folder
        .jumpwise(&["mms", "case.toml", "example-1", "--results", "a.txt"])
        .exits(2)
        .says("one case");
    folder.jumpwise(&["mms", "case.toml", "--any-shape"]).exits(2).says("--solver or --results");
}

#[test]
fn short_coordinates_are_exact_on_an_even_grid_and_rounded_elsewhere() {
    let case = CASE.replace("y = [-1, 1]", "y = [-1, 1], within = 'min(x, y)'");
    let judged = |points: fn(usize) -> Vec<Point>, write: fn(f64) -> String| {
        let add = |folder: Folder, (name, n)| {
            let row = |at: Point| {
                format!(
                    "{} {} {:.16e}\n",
                    write(at[0]),
                    write(at[1]),
                    u(at) + 0.1 * of_order(2, n)(at)
                )
            };
            folder.with(
                name,
                points(n)
                    .into_iter()
                    .filter(|[x, y]| x.min(*y) <= 0.0)
                    .map(row)
                    .collect::<String>(),
            )
        };
        let meshes = [("a.txt", 16), ("b.txt", 32), ("c.txt", 64)].into_iter();
        judge(&meshes.fold(Folder::new().with("case.toml", &case), add), &[])
    };
    let lattice =
        |n| nodes(n).flat_map(|y| nodes(n).map(move |x| [2.0 * x - 1.0, 2.0 * y - 1.0])).collect();
    judged(lattice, |it| it.to_string()).exits(0);
    judged(scattered, |it| format!("{it:.3}")).exits(3).says("printed digits");
}
