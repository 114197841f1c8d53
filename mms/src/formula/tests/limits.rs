//! Input at a limit is read, and input past it is refused, on a small stack.

use super::*;
use crate::formula::scope::{MAX_DEPTH, MAX_LENGTH};

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn nesting() {
    on_small_stack(|| {
        for (open, close) in [
            ("(", ")"),
            ("sin(", ")"),
            ("x^", ""),
            ("x^(", ")"),
            ("(x)^", ""),
            ("-", ""),
            ("√", ""),
            (r"\frac{1}{1+", "}"),
            ("1-2*asech(", ")^2"),
        ] {
            let nest = |levels| format!("{}x{}", open.repeat(levels), close.repeat(levels));
            let deepest = formula(&nest(MAX_DEPTH));
            assert!(deepest.to_string().contains('x') && deepest.latex().contains('x'));
            for levels in [MAX_DEPTH + 1, 5000] {
                let error = read(&nest(levels)).expect_err(open);
                assert!(error.to_string().contains("200 levels"), "{open}: {error}");
            }
        }
    });
}

#[test]
fn other_chains_end_without_overflow() {
    on_small_stack(|| {
        for link in [
            "sin^", r"\frac", r"\sin", "|", "e^2", "1/√", "k_{", r"\sqrt[", "x²", "np.", "x<(",
            "x<1?", "a.",
        ] {
            assert!(read(&(link.repeat(14_000) + "(")).is_err(), "{link}");
        }
    });
}

#[test]
fn length() {
    on_small_stack(|| {
        let terms = MAX_LENGTH / 2;
        for (link, value) in [("+x", terms as f64), ("*x", 1.0), (" x", 1.0), ("/x", 1.0)] {
            let longest = format!(" x{}", link.repeat(terms - 1));
            assert_eq!(formula(&longest).value_at([1.0; 3]), value);
            let error = read(&(longest + " ")).unwrap_err();
            assert!(error.to_string().contains("100000 characters"), "{error}");
        }
        // The limit counts characters, not bytes.
        assert!(read(&format!("π{}", "−π".repeat(terms - 1))).is_ok());
        assert!(read(&"x".repeat(MAX_LENGTH)).unwrap_err().to_string().len() < 200);
    });
}

#[test]
fn an_argument_that_is_held_twice_cannot_double_without_end() {
    let nest = |levels| format!("{}x{}", "cot(".repeat(levels), ")".repeat(levels));
    assert!(read(&nest(10)).is_ok());
    assert!(read(&nest(100)).unwrap_err().to_string().contains("1000000 terms"));
}
