//! What the tutorial quotes is true. The manual's test runs all of its commands.

use crate::support::command::{Folder, repository};

fn read(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

/// The first block of `language` in the step with this number.
fn block(step: u8, language: &str) -> String {
    let page = read("docs/tutorial.md");
    let (_, step) = page.split_once(&format!("\n## {step}. ")).unwrap();
    let (_, rest) = step.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.into()
}

#[test]
fn the_tutorial_shows_its_files_as_they_are() {
    assert_eq!(block(5, "toml"), read("examples/tutorial/wall.toml"));
    assert!(read("examples/tutorial/heat.py").ends_with(&block(1, "python")));
    assert_eq!(block(4, "python"), read("examples/tutorial/test_heat.py"));
}

#[test]
#[ignore = "needs Python with scikit-fem"]
fn the_tutorial_shows_what_its_commands_print() {
    let folder = Folder::new()
        .with("wall.toml", read("examples/tutorial/wall.toml"))
        .with("heat.py", read("examples/tutorial/heat.py"));
    for step in [2, 3, 5] {
        let script = block(step, "console").replace("$ jumpwise", "\"$0\"").replace("$ ", "");
        let printed = folder.shell(&script).stdout;
        let mut rest = printed.as_str();
        for part in block(step, "text").split('…').map(str::trim) {
            rest = rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in\n{printed}")).1;
        }
    }
}
