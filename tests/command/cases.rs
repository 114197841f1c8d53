//! Cases as users state them: by flags, by files, and by name with changes.

use jumpwise::formulas::Case;

use crate::support::assert_close;
use crate::support::command::{Folder, jumpwise, repository};

fn stored(name: &str) -> String {
    repository("tests/data/format-1").join(name).to_str().unwrap().into()
}

/// The right-hand sides of the lines of `derive` that state `name`.
fn stated<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let equations = text.lines().filter_map(|line| line.split_once("= "));
    equations.filter(|(left, _)| left.trim() == name).map(|(_, right)| right).collect()
}

#[test]
fn a_heat_problem_is_typed_as_it_is_stated() {
    let on_the_axis = |flags: &[&str]| {
        let command = [&["solve", "fuel-pin", "--n", "600", "--format", "csv"], flags].concat();
        jumpwise(&command).exits(0).numbers()[0][1]
    };
    assert_close(on_the_axis(&[]), 744.14, 1e-5);
    // The rise above the coolant is proportional to the power.
    assert_close(on_the_axis(&["--param", "power=30000"]), 2.0 * 744.14 - 563.15, 2e-5);
}

#[test]
fn cases_for_solve_are_listed_apart() {
    let names = |flags: &[&str]| {
        let listing = jumpwise(&[&["cases"], flags].concat()).exits(0).stdout;
        listing.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let for_mms = names(&[]);
    assert_eq!(names(&["--for-solve"]), ["fuel-pin", "furnace-wall", "two-coatings"]);
    assert!(for_mms.contains(&"flower".into()) && !for_mms.contains(&"fuel-pin".into()));
}

#[test]
fn a_parameter_is_set_on_any_case() {
    let folder =
        Folder::new().with("rod.toml", "parameters.k = 1\n[[layer]]\nu = 'sin(k x)'\nbeta = 1");
    folder.jumpwise(&["derive", "rod.toml", "--param", "k=2"]).exits(0).says("k = 2");
    let study = folder
        .jumpwise(&["mms", "rod.toml", "--param", "k=2", "--format", "json"])
        .exits(0)
        .study();
    assert!(study["problem"]["case"].as_str().unwrap().contains("k = 2"));
    folder.jumpwise(&["mms", "rod.toml", "--param", "kk=2"]).exits(2).says("its parameters are k");
    jumpwise(&["derive", "flower", "--param", "c=1/8"]).exits(0).says("c = 0.125");
    jumpwise(&["derive", "leveque-li-3", "--param", "r=1"]).exits(2).says("is a coordinate");
    jumpwise(&["derive", "flower", "--param", "r=1"]).exits(2).says("is a coordinate");
}

#[test]
fn flags_state_a_curve() {
    let circle = ["--level-set", "x^2+y^2-1/4", "--domain", "-1,1"];
    let run =
        jumpwise(&[&["derive", "--u-left", "y", "--u-right", "0"], &circle[..]].concat()).exits(0);
    assert_eq!(stated(&run.stdout, "[βu_n]"), ["-y/sqrt(x^2 + y^2)"]);
    jumpwise(&[&["derive", "--alpha", "0.5"], &circle[..]].concat()).exits(2).says("not both");
}

#[test]
fn flags_state_a_problem_in_time() {
    let run =
        jumpwise(&["derive", "--end-time", "2", "--u-left", "t", "--capacity-left", "3"]).exits(0);
    assert_eq!(stated(&run.stdout, "f")[0], "-3");
    jumpwise(&["derive", "--u-left", "t"]).exits(2).says("--end-time");
    jumpwise(&["derive", "--end-time", "2", "--alpha", "t/9"]).exits(2).says("moving interface");
}

#[test]
fn no_jumps_shows_the_u_that_results() {
    let layers = ["--u-left", "x", "--u-right", "0", "--beta-left", "1", "--beta-right", "4"];
    let run = jumpwise(&[&["mms", "--no-jumps", "--alpha", "1/2"], &layers[..]].concat()).exits(0);
    assert_eq!(stated(&run.stdout, "u")[..2], ["x", "3/8 + x/4"]);
}

#[test]
fn the_stored_case_with_a_curve_and_time_opens_whole() {
    let path = stored("curved-in-time.toml");
    let (text, case) =
        (std::fs::read_to_string(&path).unwrap(), Case::read(path.as_ref()).unwrap());
    assert_eq!(case.to_toml(), text);
    let run = jumpwise(&["derive", &path]).exits(0);
    assert!(!run.stderr.contains("The case states"), "{}", run.stderr);
    assert_eq!([stated(&run.stdout, "J"), stated(&run.stdout, "[βu_n]")], [["0"], ["0"]]);
}

#[test]
fn the_stored_case_with_a_source_and_an_ambient_value_is_solved() {
    let run = jumpwise(&["solve", &stored("heating.toml"), "--n", "8", "--format", "csv"]).exits(0);
    assert!(run.numbers().len() >= 9);
    run.numbers().iter().for_each(|row| assert_close(row[1], 26.0, 1e-12));
}

#[cfg(target_os = "linux")]
#[test]
fn a_grid_beyond_the_data_limit_is_refused() {
    let script = r#"ulimit -d 1000000; "$0" solve fuel-pin --n 200000000"#;
    Folder::new().shell(script).exits(2).says("memory");
}
