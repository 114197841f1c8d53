//! The forms that serve any problem: `mms_value`, `using` and templates, each in the real tool.

use std::fs;

use jumpwise_mms::{Model, Target, Template};

use crate::models::MODELS;
use crate::probes::Probe;
use crate::{known, probes, run};

fn probes_of(model: &Model) -> Vec<Probe> {
    let mut all = probes::of(model);
    all.extend(known::of(&model.name));
    all
}

fn check(printed: &str, least_scale: f64, probes: &[(&Model, Probe)]) {
    let mut values = printed.split_whitespace().map(|word| word.parse::<f64>().expect(word));
    probes.iter().for_each(|(model, probe)| probe.check(&model.name, least_scale, &mut values));
    assert_eq!(values.next(), None);
}

/// Each kind of problem once, where all would take long.
fn some_models() -> impl Iterator<Item = &'static Model> {
    let is_known = |name: &str| known::CASES.iter().any(|case| case.0 == name);
    MODELS
        .iter()
        .filter(move |it| is_known(&it.name) || it.name == "ball" || it.name == "random u in 3D")
}

#[test]
#[ignore = "needs gcc, g++ and gfortran"]
fn one_compiled_driver_takes_every_problem() {
    let folder = tempfile::tempdir().unwrap();
    let c = "#include <stdio.h>\nextern const int mms_layer_count;\n\
        double mms_value(const char *, int, const double *);\n\
        int main(void) {\n char name[99]; int k; double p[5];\n FILE *calls = fopen(\"calls\", \"r\");\n\
        printf(\"%d\\n\", mms_layer_count);\n\
        while (fscanf(calls, \"%s%d%lf%lf%lf%lf%lf\", name, &k, p, p + 1, p + 2, p + 3, p + 4) == 7)\n\
        printf(\"%.17g\\n\", mms_value(name, k, p));\n}\n";
    let fortran = "program main\nuse mms\ncharacter(99) :: name\nreal(8) :: p(5)\n\
        open(9, file='calls')\nprint *, layer_count\ndo\nread(9, *, end=1) name, k, p\n\
        print '(es26.17e3)', mms_value(name, k, p)\nend do\n1 end program\n";
    fs::write(folder.path().join("main.c"), c).unwrap();
    fs::write(folder.path().join("main.f90"), fortran).unwrap();
    run(folder.path(), "gcc -c main.c -o c.o");
    run(folder.path(), "g++ -c main.c -o cpp.o");
    for model in some_models() {
        let mut probes = probes_of(model);
        probes.extend(known::stand_ins(&model.name));
        probes.retain(|probe| probe.name != "layer_count");
        let mut calls = String::new();
        for probe in &probes {
            let numbered = probe.name.rsplit_once('_').filter(|it| it.1.parse::<u32>().is_ok());
            let (stem, number) = numbered.unwrap_or((&probe.name, "0"));
            let stem = stem.replace("r_m", "x_m").replace("_dr", "_dx").replace("flux_r", "flux_x");
            for [x, y, z, t, u] in probe.whole_points(model) {
                calls.extend([format!("{stem} {number} {x:e} {y:e} {z:e} {t:e} {u:e}\n")]);
            }
        }
        fs::write(folder.path().join("calls"), calls + "betaa 1 0 0 0 0 0\n").unwrap();
        fs::write(folder.path().join("mms.c"), model.export(Target::C)).unwrap();
        fs::write(folder.path().join("mms.f90"), model.export(Target::Fortran)).unwrap();
        let count = Probe::known("layer_count", &[&[]], |_| model.layers.len() as f64);
        let probes: Vec<_> = [count].into_iter().chain(probes).map(|it| (model, it)).collect();
        for link in ["gcc c.o mms.c -lm", "g++ cpp.o mms.c", "gfortran mms.f90 main.f90"] {
            run(folder.path(), link);
            let printed = run(folder.path(), "./a.out").to_lowercase();
            check(printed.trim_end().strip_suffix("nan").expect("no unknown name"), 0.0, &probes);
        }
    }
}

fn using(module: &str) {
    let (folder, mut calls, mut all) = (tempfile::tempdir().unwrap(), String::new(), Vec::new());
    let functions = MODELS.iter().filter(|model| model.name == "every function");
    for (index, model) in
        some_models().filter(|it| it.name != "random u in 3D").chain(functions).enumerate()
    {
        fs::write(folder.path().join(format!("{index}.py")), model.export(Target::Python)).unwrap();
        for probe in probes_of(model) {
            let numbers =
                |point: &Vec<f64>| point.iter().map(|c| format!(" {c:e}")).collect::<String>();
            calls.extend(
                probe.points.iter().map(|p| format!("{index}.py {}{}\n", probe.name, numbers(p))),
            );
            all.push((model, probe));
        }
    }
    fs::write(folder.path().join("calls.txt"), calls).unwrap();
    fs::write(folder.path().join("main.py"), include_str!("using.py")).unwrap();
    // SymPy reorders terms, so an f that is 0 but for rounding rounds in another way.
    let least_scale = if module == "sympy" { 1.0 } else { 0.0 };
    check(&run(folder.path(), &format!("python3 main.py {module}")), least_scale, &all);
}

#[test]
#[ignore = "needs python3 with sympy, fenics-ufl, ngsolve and jax"]
fn using_builds_the_same_functions_in_each_module() {
    std::thread::scope(|scope| {
        for module in ["sympy", "ufl", "ngsolve", "jax.numpy"] {
            scope.spawn(move || using(module));
        }
    });
}

/// Evaluates the templates' formulas in one program. `statement` prints one at x, y, z, t and u.
fn evaluate(
    language: &str,
    file: &str,
    frame: &str,
    commands: &[&str],
    statement: fn(&str, [f64; 5]) -> String,
) {
    /// muParser's own limit.
    const LONGEST: usize = 20_000;
    let (mut text, mut all, mut skipped) = (String::new(), Vec::new(), 0);
    let is_a_trap = |model: &&Model| model.layers[0].exact.is_none();
    let models: Vec<_> = match language {
        "" => MODELS.iter().collect(),
        _ => some_models().chain(MODELS.iter().filter(is_a_trap)).collect(),
    };
    for model in models {
        let mut probes = probes_of(model);
        probes.extend(known::stand_ins(&model.name));
        let lines: String =
            probes.iter().map(|it| format!("{{{{{}{language}}}}}\n", it.name)).collect();
        let filled = Template::parse("test", lines.as_bytes()).unwrap().fill(model, &[]).unwrap();
        for (probe, formula) in probes.into_iter().zip(str::from_utf8(&filled).unwrap().lines()) {
            // One of the traps nests deeper than Python and FreeFEM allow.
            if formula.len() >= LONGEST || formula.contains(&")".repeat(100)) {
                skipped += 1;
                continue;
            }
            text.extend(probe.whole_points(model).map(|point| statement(formula, point) + "\n"));
            all.push((model, probe));
        }
    }
    assert!(skipped * 50 < all.len(), "{skipped} of {} are too long", all.len());
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(file), frame.replace("CALLS", &text)).unwrap();
    fs::write(folder.path().join("parse.cpp"), MUPARSER).unwrap();
    let outputs: Vec<_> = commands.iter().map(|line| run(folder.path(), line)).collect();
    check(&outputs[outputs.len() - 1], 0.0, &all);
}

/// muParser has no erf or erfc, so codes add them. `if` is MOOSE's, and only `:moose` may have it.
const MUPARSER: &str = r#"#include <cmath>
#include <cstdio>
#include <fstream>
#include <muParser.h>
int main(int count, char **) {
    mu::Parser parser;
    double p[5];
    for (int k = 0; k < 5; k++) parser.DefineVar(std::string(1, "xyztu"[k]), p + k);
    parser.DefineFun("erf", +[](double a) { return std::erf(a); });
    parser.DefineFun("erfc", +[](double a) { return std::erfc(a); });
    if (count > 1) parser.DefineFun("if", +[](double c, double a, double b) { return c ? a : b; });
    parser.EnableOptimizer(true);
    std::ifstream calls("calls");
    for (std::string text; calls >> p[0] >> p[1] >> p[2] >> p[3] >> p[4] && getline(calls, text);) {
        try { parser.SetExpr(text), printf("%.17g\n", parser.Eval()); }
        catch (mu::ParserError &error) { return printf("%s: %s", text.c_str(), error.GetMsg().c_str()), 1; }
    }
}"#;

#[test]
#[ignore = "needs g++ and libmuparser-dev"]
fn muparser_reads_the_formulas_of_templates() {
    let statement = |formula: &str, [x, y, z, t, u]: [f64; 5]| {
        format!("{x:e} {y:e} {z:e} {t:e} {u:e} {formula}")
    };
    evaluate("", "calls", "CALLS", &["g++ parse.cpp -lmuparser", "./a.out"], statement);
    evaluate(":moose", "calls", "CALLS", &["g++ parse.cpp -lmuparser", "./a.out if"], statement);
}

#[test]
#[ignore = "needs FreeFem++"]
fn freefem_reads_the_formulas_of_templates() {
    let frame = "real t, u;\ncout.precision(17);\nCALLS";
    evaluate("", "main.edp", frame, &["FreeFem++-nw -v 0 main.edp"], |formula, [x, y, z, t, u]| {
        format!(
            "x = {x:?}; y = {y:?}; z = {z:?}; t = {t:?}; u = {u:?}; cout << ({formula}) << endl;"
        )
    });
}

#[test]
#[ignore = "needs gcc and python3"]
fn c_and_python_read_the_formulas_of_templates() {
    let frame =
        "#include <math.h>\n#include <stdio.h>\nint main(void) {\ndouble x, y, z, t, u;\nCALLS}";
    evaluate(":c", "main.c", frame, &["gcc main.c -lm", "./a.out"], |formula, [x, y, z, t, u]| {
        format!(
            r#"x = {x:?}, y = {y:?}, z = {z:?}, t = {t:?}, u = {u:?}, printf("%.17g\n", 1.0 * {formula});"#
        )
    });
    evaluate(
        ":python",
        "main.py",
        "from math import *\nCALLS",
        &["python3 main.py"],
        |formula, point| format!("x, y, z, t, u = {point:?}; print({formula})"),
    );
}
