//! `{input:FILE}` and `derive --template`.

use crate::support::command::{Folder, jumpwise};

const CASE: &str = "[[layer]]\nu = 'sin(3x)'\nbeta = '3/2'\n[study]\ngrids = [8, 16, 32, 64]";

/// awk reads the formulas. It is second order by construction, and names its result itself.
const SCRIPT: &str = "BEGIN { for (i = 0; i <= {{n}}; i++) { x = i / {{ n }}\n\
    printf \"%.17g,%.17g\\n\", x, {{u}} + x / {{n}}^ORDER > \"{{out}}.csv\" } }";

fn folder(script: &str) -> Folder {
    Folder::new().with("case.toml", CASE).with("my files/s.awk", script)
}

const VERIFY: [&str; 4] = ["mms", "case.toml", "--solver", "awk -f '{input:my files/s.awk}'"];

#[test]
fn a_template_alone_brings_the_problem_the_size_and_the_output() {
    let good = folder(&SCRIPT.replace("ORDER", "2"));
    good.jumpwise(&[&VERIFY[..], &["--keep", "my runs"]].concat()).exits(0);
    assert!(good.read("my runs/case/n16/s.awk").contains("i <= 16;"));
    folder(&SCRIPT.replace("ORDER", "1")).jumpwise(&VERIFY).exits(1).says("is 1.00");
}

#[test]
fn a_path_that_could_become_code_is_not_filled_in() {
    let keep = ["--keep", "a\" system(\"touch b\") \""];
    folder(SCRIPT).jumpwise(&[&VERIFY[..], &keep].concat()).exits(2).says("plainer name");
}

#[test]
fn derive_prints_a_copy_that_still_has_the_names_of_a_run() {
    let folder = folder("k = {{beta_1}}, {{beta_2}} on {{n}} cells; {{face_left}}\r\n");
    let run = folder.jumpwise(&["derive", "case.toml", "--template", "my files/s.awk"]).exits(0);
    assert_eq!(run.stdout, "k = 1.5, 1.5 on {{n}} cells; dirichlet\r\n");
}

#[test]
fn a_bad_template_is_refused_before_anything_runs() {
    folder("{{n}}\n{{betta_2}}").jumpwise(&VERIFY).exits(2).says("s.awk:2:1").says("`beta_2`?");
    folder("{{f}}").jumpwise(&VERIFY).exits(2).says("must contain {n}");
    folder("{{n}} {{steps}}").jumpwise(&VERIFY).exits(2).says("the problem is steady");
    jumpwise(&["mms", "--solver", "s {n} {input:none.i}"]).exits(2).says("template none.i");
    jumpwise(&["derive", "--template", "/dev/zero"]).exits(2).says("10 MB");
    let clash = ["mms", "--solver", "s {problem.py} {input:mms.py}"];
    Folder::new().with("mms.py", "{{n}}").jumpwise(&clash).exits(2).says("rename the template");
}
