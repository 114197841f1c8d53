//! Runs each `$ command` in the `console` blocks of the README and the manual.

use std::path::Path;

use crate::support::command::{Folder, PROGRAM, repository, run};

#[test]
#[ignore = "needs a C compiler, Python with NumPy, gfortran and Octave"]
fn the_commands_that_the_manual_shows_work() {
    let pages = repository("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([repository("README.md")]);
    let path = format!(
        "{}:{}",
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut commands = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let folder = Folder::new();
        std::fs::create_dir(folder.path("mms")).unwrap();
        for (from, to) in [("examples", "."), ("mms/cases", "mms")] {
            run(&mut folder.command("cp", &["-r", repository(from).to_str().unwrap(), to]))
                .exits(0);
        }
        let text = std::fs::read_to_string(&page).unwrap();
        for block in
            text.split("```console\n").skip(1).map(|rest| rest.split("\n```").next().unwrap())
        {
            for command in
                block.replace("\\\n", "").lines().filter_map(|line| line.strip_prefix("$ "))
            {
                let code =
                    command.rsplit_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap());
                // The command that Cargo would build is built already.
                let command = command.replace("cargo run --", "jumpwise");
                println!("{}: {command}", page.display());
                run(folder.command("bash", &["-o", "pipefail", "-c", &command]).env("PATH", &path))
                    .exits(code);
                commands += 1;
            }
        }
    }
    assert!(commands >= 20);
}
