//! Exported code compiles without warnings, runs, and agrees with our kernels and with values that
//! were derived without Symbolica.
//!
//! Run with `cargo test -p jumpwise-mms --test export -- --ignored`.

mod any_problem;
mod known;
mod models;
mod probes;

use std::fs;
use std::path::Path;
use std::process::Command;

use jumpwise_mms::Target;
use models::MODELS;
use probes::Probe;

/// Runs a command line in `folder`, and returns what it printed. It must succeed.
fn run(folder: &Path, line: &str) -> String {
    let words: Vec<_> = line.split(' ').collect();
    let program = words[0].strip_prefix("./").map_or(words[0].into(), |name| folder.join(name));
    let output = Command::new(program).args(&words[1..]).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {}: {error}", words[0]));
    let [printed, errors] = [&output.stdout, &output.stderr].map(|b| String::from_utf8_lossy(b));
    assert!(output.status.success(), "{line}, in {}:\n{printed}\n{errors}", folder.display());
    printed.into_owned()
}

/// How to call the code of one language.
struct Harness {
    target: Target,
    /// The names of the exported file and of the driver.
    files: [&'static str; 2],
    /// The driver, with `CALLS` where the statements go.
    driver: &'static str,
    /// A statement that prints a probe's values.
    call: fn(&Probe) -> String,
    /// The last command prints the values.
    commands: &'static [&'static str],
}

impl Harness {
    fn check(&self) {
        for model in MODELS.iter() {
            let folder = tempfile::tempdir().unwrap();
            let mut probes = probes::of(model);
            probes.extend(known::of(&model.name));
            let calls: Vec<_> = probes.iter().map(self.call).collect();
            let texts =
                [model.export(self.target), self.driver.replace("CALLS", &calls.join("\n"))];
            for (name, text) in self.files.iter().zip(texts) {
                fs::write(folder.path().join(name), text).unwrap();
            }
            let outputs: Vec<_> =
                self.commands.iter().map(|line| run(folder.path(), line)).collect();
            let words = outputs[outputs.len() - 1].split_whitespace();
            let mut values = words.map(|word| word.parse::<f64>().expect(word));
            for probe in &probes {
                probe.check(&model.name, 0.0, &mut values);
            }
            assert_eq!(values.next(), None, "{}", model.name);
        }
    }
}

#[test]
#[ignore = "needs gcc and g++"]
fn c() {
    Harness {
        target: Target::C,
        files: ["mms.c", "main.c"],
        driver: "#include <stdio.h>\n#include \"mms.c\"\nint main(void) {\nCALLS\n}\n",
        call: |probe| probe.each(|call| format!(r#"printf("%.17g\n", (double)mms_{call});"#)),
        commands: &[
            "g++ -x c++ -fsyntax-only -Wall -Wextra -Werror mms.c",
            "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror main.c -o main -lm",
            "./main",
        ],
    }
    .check();
}

#[test]
#[ignore = "needs gfortran"]
fn fortran() {
    for model in MODELS.iter() {
        // The compiler does not measure comments.
        assert!(model.export(Target::Fortran).lines().all(|line| line.len() <= 132));
    }
    Harness {
        target: Target::Fortran,
        files: ["mms.f90", "main.f90"],
        driver: "program main\nuse mms\nimplicit none\nCALLS\nend program\n",
        call: |probe| {
            let array = |numbers: Vec<f64>| {
                let doubles = numbers.iter().map(|number| format!("{number:e}").replace('e', "d"));
                format!("[{}]", doubles.collect::<Vec<_>>().join(", &\n"))
            };
            format!("print '(es26.17e3)', real({}, kind(1d0))", probe.on_arrays(array))
        },
        commands: &[
            "gfortran -cpp -std=f2008 -pedantic -Wall -Wextra -Wconversion-extra -Werror \
             -ffpe-trap=invalid,zero mms.f90 main.f90 -o main",
            "./main",
        ],
    }
    .check();
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn python() {
    Harness {
        target: Target::Python,
        files: ["mms.py", "main.py"],
        // A formula that is evaluated outside its layer raises. Numbers give what arrays give.
        driver: "import numpy as np\nfrom mms import *\n\
                 def show(function, *point):\n    \
                     values = function(*point)\n    \
                     first = function(*(c[0] for c in point))\n    \
                     assert isinstance(first, (float, np.integer)) and np.isclose(first, values[0])\n    \
                     print(*values.tolist())\n\
                 CALLS\n",
        call: |probe| match probe.on_arrays(|numbers| format!("{numbers:?}")) {
            call if call.contains('(') => format!("show({}", call.replacen('(', ", ", 1)),
            constant => format!("print({constant})"),
        },
        commands: &["python3 -W error main.py"],
    }
    .check();
}

#[test]
#[ignore = "needs python3 with NumPy, and octave"]
fn scripts_learn_the_shape_of_the_problem() {
    let model = MODELS.iter().find(|model| model.name == "disc in time").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let python = "import numpy as np\nimport mms as p\n\
        assert (p.dimension, p.layer_count, p.normal_axis, p.transient) == (2, 2, None, True)\n\
        assert p.domain == [(-1, 1), (-1, 2)] and p.coordinates == ['x', 'y']\n\
        assert p.faces['right'] == 'robin' and p.faces['top'] == 'dirichlet'\n\
        layers = p.layer_at([[0], [0.6]], [0, 0.5, 1], 0)\n\
        assert layers.tolist() == [[1, 1, 2], [2, 2, 2]] and layers.dtype.kind == 'i'\n\
        assert p.f(np.empty((0, 3)), 0, 0).shape == (0, 3)\n";
    let matlab = "p = mms();\n\
        assert(p.dimension == 2 && p.layer_count == 2 && isempty(p.normal_axis) && p.transient);\n\
        assert(p.domain, [-1, 1; -1, 2]);\nassert(p.faces.right, 'robin');\n\
        assert(p.layer_at([0; 0.6], [0, 0.5, 1], 0), [1, 1, 2; 2, 2, 2]);\n";
    for (suffix, target, script, command) in [
        ("py", Target::Python, python, "python3 -W error"),
        ("m", Target::Matlab, matlab, "octave --no-gui --norc --no-history --quiet"),
    ] {
        fs::write(folder.path().join(format!("mms.{suffix}")), model.export(target)).unwrap();
        fs::write(folder.path().join(format!("main.{suffix}")), script).unwrap();
        run(folder.path(), &format!("{command} main.{suffix}"));
    }
}

#[test]
#[ignore = "needs octave"]
fn matlab() {
    Harness {
        target: Target::Matlab,
        files: ["mms.m", "main.m"],
        // Complex values would print as two numbers, and syntax that MATLAB lacks is an error.
        driver: "unique(1);\nwarning('error', 'Octave:language-extension');\np = mms();\n\
                 warning('off', 'Octave:language-extension');\nCALLS\n",
        call: |probe| {
            format!(r"fprintf('%.17g\n', p.{});", probe.on_arrays(|numbers| format!("{numbers:?}")))
        },
        commands: &["octave --no-gui --norc --no-history --quiet main.m"],
    }
    .check();
}

#[test]
#[ignore = "needs rustc"]
fn rust() {
    Harness {
        target: Target::Rust,
        files: ["mms.rs", "main.rs"],
        driver: "include!(\"mms.rs\");\nfn show(value: f64) { println!(\"{value:e}\"); }\n\
                 fn main() {\nCALLS\n}\n",
        call: |probe| {
            let cased = |call: String| if call.contains('(') { call } else { call.to_uppercase() };
            probe.each(|call| format!("show(mms::{} as f64);", cased(call)))
        },
        commands: &["rustc --edition 2021 -D warnings main.rs -o main", "./main"],
    }
    .check();
}

#[test]
#[ignore = "needs pdflatex"]
fn latex() {
    for model in MODELS.iter() {
        let folder = tempfile::tempdir().unwrap();
        // The display formulas go in too, and a mark shows that no caption ended the document.
        let displays: String = model.latex_lines().iter().map(|l| format!("\\[{l}\\]\n")).collect();
        let document = model.export(Target::Latex);
        let body = document.strip_suffix("\\end{document}\n").unwrap();
        let text = format!("{body}{displays}\\typeout{{reached the end}}\\end{{document}}\n");
        fs::write(folder.path().join("mms.tex"), text).unwrap();
        let log = run(folder.path(), "pdflatex -draftmode -halt-on-error -no-shell-escape mms.tex");
        assert!(log.contains("reached the end") && !log.contains("Warning"), "{log}");
    }
}
