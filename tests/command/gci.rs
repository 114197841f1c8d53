use serde_json::Value;

use crate::support::command::{Folder, Run};

fn gci(table: &str, flags: &[&str]) -> Run {
    Folder::new().with("table.txt", table).jumpwise(&[&["gci", "table.txt"], flags].concat())
}

fn series(table: &str, flags: &[&str], code: i32) -> Value {
    let document = gci(table, &[flags, &["--format", "json"]].concat()).exits(code).json();
    assert_eq!(document["schema"], 1);
    document["series"][0].clone()
}

/// The values of Table 1 in Celik and others (2008), and of NASA's tutorial on spatial convergence.
#[test]
fn published_examples_give_their_printed_digits() {
    let plane = ["--dimension", "2"];
    for (table, flags, convergence, expected) in [
        (
            "N phi\n18000 6.063\n8000 5.972\n4500 5.863",
            &plane[..],
            "monotone",
            ["1.5340", "6.1685", "2.175"],
        ),
        (
            "N phi\n18000 6.0042\n4500 5.9624\n980 6.0909",
            &plane,
            "oscillating",
            ["1.5077", "6.0269", "0.472"],
        ),
        (
            "h phi\n1 0.970500\n2 0.968540\n4 0.961780",
            &[],
            "monotone",
            ["1.78617", "0.971300", "0.1031"],
        ),
    ] {
        let found = series(table, flags, if convergence == "monotone" { 0 } else { 3 });
        assert_eq!([&found["name"], &found["convergence"]], ["phi", convergence]);
        for ((key, scale), expected) in
            [("order", 1.0), ("extrapolated", 1.0), ("gci", 100.0)].into_iter().zip(expected)
        {
            let decimals = expected.len() - 2;
            assert_eq!(format!("{:.decimals$}", scale * found[key].as_f64().unwrap()), expected);
        }
    }
}

#[test]
fn diverging_values_get_no_index() {
    for values in [["1.00", "1.10", "1.35"], ["1.00", "1.10", "0.80"], ["1.00", "1.10", "NaN"]] {
        let table = format!("N T\n10 {}\n20 {}\n40 {}", values[0], values[1], values[2]);
        let found = series(&table, &[], 1);
        assert_eq!(found["convergence"], "divergent");
        assert!(found["gci"].is_null() && found["extrapolated"].is_null());
        gci(&table, &[]).says("no index");
    }
}

#[test]
fn an_index_that_cannot_be_trusted_does_not_pass() {
    let halving = "N T\n10 1.1600\n20 1.0400\n40 1.0100";
    gci(halving, &["--alpha", "1/2"]).exits(0);
    gci(halving, &["--alpha", "1/3"]).exits(3).says("different place in its cell");
    gci("N T\n10 1.0009\n20 1.0002\n40 1.0001", &[]).exits(3).says("last digit");
    gci("N T\n10 1.2\n20 1.1\n40 1.1", &[]).exits(3).says("same value");
    gci("1 0.9705\n2 0.9685\n4 0.9618", &[]).exits(2).says("--ratio");
    gci("1 0.9705\n2 0.9685\n4 0.9618", &["--ratio", "1/2"]).exits(0);
    // 1 + h² on grids that are close, and 1 + h^0.02.
    gci("h T\n1.5625 3.44141\n1.25 2.5625\n1 2.0000", &[]).exits(0).says("ratio of only 1.25");
    gci("h T\n1.1025 2.21551\n1.05 2.1025\n1 2.0000", &[]).exits(3).says("ratio of only 1.05");
    gci("h T\n4 2.028114\n2 2.013959\n1 2.000000", &[]).exits(3).says("So low an order");
    gci("N T\n10 1.16\n20 1.04", &[]).exits(2).says("three grids");
}

#[test]
fn every_report_is_written_and_the_result_files_open_whole() {
    let table = "N,=T<b>,q\n10,1.1600,2.0\n20,1.0400,2.1\n40,1.0100,2.4\n80,1.0025,3.4\n";
    let folder = Folder::new().with("t.csv", table);
    let files = ["r.json", "r.csv", "r.parquet", "r.html", "r.svg", "r.xml", "r.md", "r.tex"];
    let flags = [
        &["gci", "t.csv", "--alpha", "1/3", "--format", "json"][..],
        &files.map(|name| ["--out", name]).concat(),
    ];
    let first = folder.jumpwise(&flags.concat()).exits(1).json();
    for file in &files[..3] {
        assert_eq!(
            folder.jumpwise(&["gci", file, "--format", "json"]).exits(1).json(),
            first,
            "{file}"
        );
        folder.jumpwise(&["order", file]).exits(2).says("`jumpwise gci`");
    }
    assert!(folder.read("r.csv").contains("\n'=T<b>,80,"));
    let page = folder.read("r.html");
    assert!(page.matches("<figure").count() == 2 && !page.contains("T<b>"));
    for (file, tag, count) in [("r.xml", "failure", 2), ("r.svg", "b", 0)] {
        let text = folder.read(file);
        let document = roxmltree::Document::parse(&text).unwrap();
        assert_eq!(document.descendants().filter(|node| node.has_tag_name(tag)).count(), count);
    }
    // 1 + 16/N² tends to 1.
    assert!(folder.read("r.md").contains("tend to 1.0000") && folder.read("r.tex").contains("\\%"));
}
