use crate::support::command::jumpwise;

#[test]
fn a_seed_gives_the_same_problems_and_they_pass() {
    let sweep = |seed, interfaces| {
        jumpwise(&[
            "sweep",
            "--count",
            "20",
            "--seed",
            seed,
            "--interfaces",
            interfaces,
            "--format",
            "json",
        ])
        .exits(0)
        .json()
    };
    let first = sweep("1", "1");
    assert_eq!(first, sweep("1", "1"));
    assert_ne!(first["estimates"], sweep("2", "1")["estimates"]);
    for result in [first, sweep("1", "3"), sweep("1", "0")] {
        assert_eq!(
            result["verdicts"],
            serde_json::json!({ "pass": 20, "exact": 0, "fail": 0, "inconclusive": 0 })
        );
        assert!(
            result["estimates"].as_array().unwrap().iter().all(|estimate| (estimate
                .as_f64()
                .unwrap()
                - 2.0)
                .abs()
                < 0.1)
        );
    }
}

#[test]
fn the_printed_command_repeats_a_problem_that_does_not_pass() {
    let run =
        jumpwise(&["sweep", "--count", "2", "--interfaces", "2", "--scheme", "classical"]).exits(1);
    let lines: Vec<&str> = run.stdout.lines().collect();
    let command: Vec<&str> = lines[1].split_whitespace().collect();
    assert_eq!(command[0], "jumpwise");
    jumpwise(&command[1..]).exits(1).says(lines[0]);
}
