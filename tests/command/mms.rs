use crate::support::assert_close;
use crate::support::command::{Folder, jumpwise, snapshot};

const LINE: &str = "[[layer]]\nu = \"x\"\nbeta = 1\n";
const WAVE: &str = "[[layer]]\nu = \"sin(3x)\"\nbeta = 1\n";

#[test]
fn the_main_job_prints_the_papers_table() {
    let run =
        jumpwise(&["mms", "--u-left", "sin(5x)", "--u-right", "cos(3x)"]).exits(0).says("2.1093");
    assert!(run.stderr.contains("Symbolica") && !run.stdout.contains("Symbolica"));
    snapshot("command-main-job", &run.stdout);
}

#[test]
fn each_format_has_the_table() {
    for format in ["markdown", "latex"] {
        snapshot(
            &format!("command-{format}"),
            &jumpwise(&["mms", "--grids", "32,64,128,256", "--format", format]).exits(0).stdout,
        );
    }
    let csv = jumpwise(&["mms", "--format", "csv", "--grids", "64,32"]).stdout;
    let cells: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (cells.len(), &cells[0][1..4], cells[1][1]),
        (3, &["n", "h", "error_max"][..], "32")
    );
    assert_close(cells[2][3].parse().unwrap(), 4.05816e-4, 2e-4);
    snapshot(
        "command-explain",
        jumpwise(&["mms", "--explain", "--grids", "32,64,128,256"])
            .stdout
            .split("The scheme returns")
            .next()
            .unwrap(),
    );
}

#[test]
fn the_l2_error_is_the_integral_of_a_known_error() {
    // For u = x⁴ the scheme's error is exactly h² x (1 − x), whose L2 norm is h²/√30.
    let study = Folder::new()
        .with("q.toml", "[[layer]]\nu = \"x^4\"\nbeta = 1")
        .jumpwise(&["mms", "q.toml", "--grids", "100", "--format", "json"])
        .study();
    assert_close(study["rows"][0]["error_max"].as_f64().unwrap(), 0.25e-4, 1e-9);
    assert_close(study["rows"][0]["error_l2"].as_f64().unwrap(), 1e-4 / 30f64.sqrt(), 1e-6);
}

#[test]
fn verdicts_set_the_exit_code() {
    jumpwise(&["mms", "--u-left", "-x^3", "--u-right", "k x^4", "--param", "k=5"])
        .exits(0)
        .says("pass: ");
    jumpwise(&[
        "mms",
        "--u-left",
        "x",
        "--u-right",
        "1-2x",
        "--beta-left",
        "1",
        "--beta-right",
        "7",
    ])
    .exits(0)
    .says("exact: ");
    jumpwise(&["mms", "--u-left", "1e-14 sin(5x)", "--u-right", "1e-14 cos(3x)"])
        .exits(0)
        .says("pass: ");
    jumpwise(&["mms", "--scheme", "classical"]).exits(1).says("fail: ");
    jumpwise(&["mms", "--scheme", "arithmetic"]).exits(1).says("fail: ");
    jumpwise(&["mms", "--expect-order", "3"]).exits(1);
    jumpwise(&["mms", "--expect-order", "1"]).exits(3).says("faster");
    jumpwise(&["mms", "--sigma", "-3"]).exits(0).says("warning: ");
}

#[test]
fn boxes_take_any_proportions_and_know_an_exact_u() {
    jumpwise(&[
        "mms",
        "--u-left",
        "sin(5x)cos(y)",
        "--beta-right",
        "10+x y",
        "--grids",
        "30x20,60x40,120x80",
    ])
    .exits(0)
    .says("pass: ");
    let linear = [
        "mms",
        "--u-left",
        "x+y",
        "--u-right",
        "2x-y",
        "--beta-left",
        "1+y",
        "--beta-right",
        "100(2-y)",
        "--grids",
        "16,32,64",
    ];
    jumpwise(&linear).exits(0).says("exact: ");
    jumpwise(&["mms", "--u-left", "sin(5x)cos(y)", "--scheme", "classical", "--grids", "16,32,64"])
        .exits(1);
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let mut messages = String::new();
    for arguments in [
        &["mms", "--u-left", "sinn(x)"][..],
        &["mms", "--u-left", "sin(5x"],
        &["mms", "--u-left", "log(x-0.2)"],
        &["mms", "--u-right", "1/(x-0.70001)"],
        &["mms", "--beta-left", "x-0.1"],
        &["mms", "--alpha", "1.5"],
        &["mms", "--grids", "32,32"],
        &["mms", "--grids", "32x16"],
        &["mms", "--tolerance", "-1"],
        &["mms", "--out", "result.xlsx"],
        &["mms", "--out", "missing/result.csv"],
        &["mms", "--explain", "--scheme", "classical"],
        &["mms", "exampel-1"],
        &["mms", "example-1", "--u-left", "x"],
        &["mms", "."],
        &["mms", "--solver", "solver {out}"],
        &["solve", "example-1"],
    ] {
        let run = jumpwise(arguments).exits(2);
        assert_eq!(run.stdout, "");
        messages += &format!(
            "$ jumpwise {}\n{}\n",
            arguments.join(" "),
            &run.stderr[run.stderr.find("error:").unwrap()..]
        );
    }
    snapshot("command-errors", &messages);
}

#[test]
fn a_formula_is_evaluated_in_its_own_layer_only() {
    jumpwise(&[
        "mms",
        "--u-left",
        "log(0.5-x)",
        "--u-right",
        "sqrt(x-0.2)",
        "--beta-right",
        "x-0.25",
    ])
    .exits(0);
}

#[test]
fn the_papers_misprinted_source_fails_and_shows_the_right_one() {
    let case = jumpwise(&["cases", "example-3"]).exits(0).stdout.replace("13.2", "12.2");
    let printed = Folder::new()
        .with("printed.toml", case)
        .jumpwise(&["mms", "printed.toml"])
        .exits(1)
        .says("as 11.2 at x = 1, but u gives 13.2*x^2 - x^5 = 12.2")
        .stdout;
    assert!(!printed.contains("The error comes from"), "{printed}");
}

#[test]
fn a_folder_goes_on_past_a_bad_case_and_the_worst_sets_the_code() {
    let folder = Folder::new()
        .with("cases/a.toml", WAVE)
        .with("cases/e.TOML", LINE)
        .with("cases/notes.txt", "not a case");
    folder.jumpwise(&["mms", "cases"]).exits(0).says("2 cases: 1 pass, 1 exact");
    let folder = folder.with("cases/b.toml", format!("{WAVE}[study]\nexpect_order = 1"));
    folder.jumpwise(&["mms", "cases"]).exits(3);
    let folder = folder.with("cases/c.toml", format!("{WAVE}f = 1"));
    folder.jumpwise(&["mms", "cases"]).exits(1);
    let folder = folder.with("cases/d.toml", "[[layer]]\nbta = 1");
    folder
        .jumpwise(&["mms", "cases"])
        .exits(2)
        .says("5 cases: 1 pass, 1 exact, 1 fail, 1 inconclusive, 1 error");
    let studies = folder.jumpwise(&["mms", "cases", "--format", "json"]).json()["studies"].clone();
    assert_eq!(
        (studies[3]["verdict"].as_str(), studies[4]["name"].as_str()),
        (Some("error"), Some("e"))
    );
}

#[test]
fn a_saved_case_repeats_the_run_and_replaces_no_other_file() {
    let folder = Folder::new();
    let flags = [
        "mms",
        "--u-left",
        "sin(k x)",
        "--param",
        "k=4",
        "--alpha",
        "0.3",
        "--grids",
        "50,100,400",
        "--tolerance",
        "0.15",
        "--format",
        "json",
    ];
    let first =
        folder.jumpwise(&[&flags[..], &["--save-case", "mine.toml"]].concat()).exits(0).study();
    let again = folder.jumpwise(&["mms", "mine.toml", "--format", "json"]).exits(0).study();
    assert_eq!((&first["rows"], &first["reason"]), (&again["rows"], &again["reason"]));
    let saved = folder.read("mine.toml");
    folder.jumpwise(&["mms", "--save-case", "mine.toml"]).exits(2).says("exists");
    assert_eq!(folder.read("mine.toml"), saved);
    assert_eq!(
        folder.jumpwise(&["mms", "mine.toml", "--grids", "64,128", "--format", "json"]).study()["rows"]
            [0]["n"],
        64
    );
}

#[test]
fn eight_commands_started_together_all_finish() {
    std::thread::scope(|scope| {
        (0..8).for_each(|_| drop(scope.spawn(|| jumpwise(&["mms"]).exits(0).says("2.1093"))))
    });
}

#[test]
fn every_command_has_help_with_examples() {
    for command in ["mms", "derive", "solve", "order", "sweep", "cases", "completions"] {
        jumpwise(&[command, "--help"]).exits(0).says("Examples:");
    }
    jumpwise(&["--version"]).exits(0).says(env!("CARGO_PKG_VERSION"));
    jumpwise(&["completions", "bash"]).exits(0).says("--u-left");
}
