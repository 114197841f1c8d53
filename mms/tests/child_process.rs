//! Symbolica in a child process.
//!
//! This program is its own child. It cannot share a process with the tests that run Symbolica on a
//! thread, since they hold the machine's one instance until they end.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{BufRead, BufReader};
use std::process::{self, Command, Stdio};
use std::sync::OnceLock;
use std::time::Duration;
use std::{env, thread};

use jumpwise_mms::{Case, Deriver};

/// Makes a child go wrong at the first large block that its derivation asks for.
struct Saboteur;

#[derive(Clone, Copy)]
enum Mishap {
    Abort,
    Hang,
    Hoard,
}

static MISHAP: OnceLock<Mishap> = OnceLock::new();

thread_local! {
    static IS_MAIN: Cell<bool> = const { Cell::new(false) };
}

#[global_allocator]
static ALLOCATOR: Saboteur = Saboteur;

// SAFETY: every block comes from `System` with the caller's layout, and goes back to it.
unsafe impl GlobalAlloc for Saboteur {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match MISHAP.get().filter(|_| layout.size() > 200_000 && !IS_MAIN.get()) {
            Some(Mishap::Abort) => process::abort(),
            Some(Mishap::Hang) => thread::sleep(Duration::MAX),
            Some(Mishap::Hoard) => {
                let hoard = Layout::from_size_align(3 << 30, 8).unwrap_or(layout);
                // SAFETY: the size is not zero.
                if std::hint::black_box(unsafe { System.alloc(hoard) }).is_null() {
                    return std::ptr::null_mut();
                }
            }
            None => {}
        }
        // SAFETY: the caller vouches for the layout.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: `alloc` got this block from `System` with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

fn main() {
    IS_MAIN.set(true);
    let args: Vec<String> = env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["as-child", behaviour] => child(behaviour),
        ["as-parent", behaviour] => println!("{}", sources(&deriver(behaviour)).join("\n")),
        _ => run_tests(),
    }
}

fn child(behaviour: &str) -> ! {
    match behaviour {
        "abort" => _ = MISHAP.set(Mishap::Abort),
        "hang" => _ = MISHAP.set(Mishap::Hang),
        "hoard" => _ = MISHAP.set(Mishap::Hoard),
        "refused" => {
            println!("Cannot start new unlicensed Symbolica instance");
            process::exit(1)
        }
        _ => {}
    }
    Deriver::serve()
}

fn deriver(behaviour: &str) -> Deriver {
    Deriver::child_process(env::current_exe().unwrap(), ["as-child", behaviour])
}

/// The start of f, or the error, for a small case, a large one and another small one.
fn sources(deriver: &Deriver) -> Vec<String> {
    let product: String = (1..=40).map(|k| format!("sin(x + {k})")).collect();
    let cases = ["x^3", &product, "x^4"]
        .map(|u| Case::parse("case", &format!("[[layer]]\nu = '{u}'\nbeta = 1")).unwrap());
    let results = Case::derive_all(&cases, deriver).into_iter();
    let source =
        |model: jumpwise_mms::Model| model.layers[0].f.to_string().chars().take(20).collect();
    results.map(|result| result.map_or_else(|error| error.to_string(), source)).collect()
}

fn parent(behaviour: &str) -> process::Child {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["as-parent", behaviour]).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn shows_notice() -> bool {
    env::var_os("SYMBOLICA_LICENSE").is_none()
}

fn run_tests() {
    thread::spawn(|| {
        thread::sleep(Duration::from_secs(600));
        eprintln!("a process never gave up its turn");
        process::exit(1)
    });
    let tests: [(&str, fn()); 4] = [
        ("eight processes take turns", eight_processes_take_turns),
        ("a mishap fails one case", a_mishap_fails_one_case),
        ("a child that cannot start says why", a_child_that_cannot_start_says_why),
        ("a killed parent does not block the next", a_killed_parent_does_not_block_the_next),
    ];
    for (name, test) in tests {
        test();
        println!("test {name} ... ok");
    }
}

fn eight_processes_take_turns() {
    let outputs =
        [(); 8].map(|()| parent("sound")).map(|parent| parent.wait_with_output().unwrap());
    for output in &outputs {
        let [result, notes] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert_eq!(output.stdout, outputs[0].stdout, "{notes}");
        let lines: Vec<_> = result.lines().collect();
        assert!(
            matches!(lines[..], ["6*x", large, "12*x^2"] if large.contains("sin(")),
            "{result}"
        );
        assert_eq!(notes.matches("restricted Symbolica").count(), usize::from(shows_notice()));
    }
}

fn a_mishap_fails_one_case() {
    let mut mishaps = vec![
        (deriver("abort"), "Symbolica stopped during the derivation"),
        (deriver("hang").with_time_limit(Duration::from_secs(2)), "ran past its limit of 2 s"),
    ];
    if cfg!(target_os = "linux") {
        mishaps.push((deriver("hoard"), "ran out of memory"));
    }
    for (deriver, cause) in mishaps {
        let found = sources(&deriver);
        assert!(found[0] == "6*x" && found[1].contains(cause) && found[2] == "12*x^2", "{found:?}");
    }
}

fn a_child_that_cannot_start_says_why() {
    let missing = Deriver::child_process("./no-such-program", ["serve"]);
    for (deriver, cause) in [(missing, "no-such-program"), (deriver("refused"), "another program")]
    {
        let found = sources(&deriver);
        assert!(found.iter().all(|message| message.contains(cause)), "{found:?}");
    }
}

fn a_killed_parent_does_not_block_the_next() {
    let mut stuck = parent("hang");
    let mut notes = BufReader::new(stuck.stderr.take().unwrap()).lines();
    // The notice shows that the child holds the instance.
    assert!(!shows_notice() || notes.any(|line| line.unwrap().contains("restricted Symbolica")));
    stuck.kill().unwrap();
    stuck.wait().unwrap();
    assert_eq!(sources(&deriver("sound"))[0], "6*x");
}
