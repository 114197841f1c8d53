//! Every test here runs on each instruction set that the processor has, and on the portable one.

use std::f64::consts::FRAC_PI_2;

use fastrand::Rng;

use crate::lower::Kernel;
use crate::lower::tests::{arches, formula};

const SPECIAL: [f64; 20] = [
    0.0,
    5e-324,
    1e-310,
    f64::MIN_POSITIVE,
    1e-200,
    0.5,
    1.0,
    2.0,
    3.0,
    20.0,
    700.0,
    709.78,
    710.4,
    745.1,
    1.6e6,
    9_007_199_254_740_991.0,
    1e22,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

fn special() -> impl Iterator<Item = f64> + Clone {
    SPECIAL.into_iter().flat_map(|x| [x, -x])
}

/// The floats between two values. Signs, infinities and NaN must match exactly.
fn ulps(a: f64, b: f64) -> u64 {
    match (a.is_nan(), b.is_nan()) {
        (true, true) => 0,
        (false, false) if a.is_finite() == b.is_finite() => a.to_bits().abs_diff(b.to_bits()),
        _ => u64::MAX,
    }
}

fn assert_within(limit: u64, text: &str, x: &[f64], y: &[f64], expected: &[f64]) {
    for arch in arches() {
        let mut values = vec![0.0; x.len()];
        Kernel::for_arch(&formula(text), arch).fill([x, y, &[]], &mut values);
        let error = |&index: &usize| ulps(values[index], expected[index]);
        let worst = (0..x.len()).max_by_key(error).unwrap();
        assert!(
            error(&worst) <= limit,
            "{text} on {arch:?} at {:e}, {:?} is {:e}, not {:e}",
            x[worst],
            y.get(worst),
            values[worst],
            expected[worst],
        );
    }
}

fn assert_near_libm(limit: u64, text: &str, x: &[f64]) {
    let expr = formula(text);
    let expected: Vec<f64> = x.iter().map(|&x| expr.value_at([x, 0.0, 0.0])).collect();
    assert_within(limit, text, x, &[], &expected);
}

fn arguments() -> Vec<f64> {
    let mut rng = Rng::with_seed(1);
    let mut x: Vec<f64> = special().collect();
    for _ in 0..20_000 {
        x.push(f64::from_bits(rng.u64(..)));
        x.extend([1e-3, 1.0, 4.0, 40.0, 760.0, 2e6].map(|size| size * (2.0 * rng.f64() - 1.0)));
        x.push(1.0 + (rng.f64() - 0.5) * 0.5f64.powi(rng.i32(0..52)));
        x.push(f64::from(rng.i32(-1_100_000..1_100_000)) * FRAC_PI_2);
    }
    x
}

#[test]
fn functions_are_within_a_few_ulp_of_libm() {
    let x = arguments();
    let limits = [
        (0, "sqrt abs asin acos atan asinh acosh atanh erf erfc"),
        (1, "exp log"),
        (2, "sin cos cosh"),
        (4, "tan sinh tanh"),
    ];
    for (limit, names) in limits {
        for name in names.split(' ') {
            assert_near_libm(limit, &format!("{name}(x)"), &x);
        }
    }
}

#[test]
fn paired_sines_and_cosines_are_as_accurate() {
    assert_near_libm(4, "sin(x)/cos(x)", &arguments());
}

#[test]
fn hard_cases_are_within_a_few_ulp_of_high_precision_values() {
    for line in include_str!("reference.txt").lines() {
        let (text, numbers) = line.split_once(' ').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|number| number.parse().unwrap()).collect();
        // Enough copies to fill the widest vectors and leave a remainder.
        let [x, y, expected] = [0, 1, 2].map(|index| [numbers[index]; 67]);
        assert_within(2, text, &x, &y, &expected);
    }
}

#[test]
fn powers_are_within_two_ulp_of_the_system_library() {
    let mut rng = Rng::with_seed(2);
    let mut pairs: Vec<_> = special().flat_map(|x| special().map(move |y| (x, y))).collect();
    for x in arguments() {
        // The last two exponents reach overflow and the subnormals, where errors are greatest.
        let extreme = (1500.0 * rng.f64() - 750.0) / x.abs().ln();
        pairs.extend([(x, 20.0 * rng.f64() - 10.0), (x.abs(), extreme), (x, extreme.round())]);
    }
    let expected: Vec<f64> = pairs.iter().map(|(x, y)| x.powf(*y)).collect();
    let (x, y): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
    assert_within(2, "x^y", &x, &y, &expected);
}

#[test]
fn constant_exponents_lose_no_more_than_their_products_do() {
    let mut rng = Rng::with_seed(3);
    let mut x: Vec<f64> = (0..2000).map(|_| 20.0 * rng.f64() - 10.0).collect();
    x.extend([0.0, 1.0, -1.0, f64::INFINITY, f64::NAN]);
    for halves in -20..=20 {
        assert_near_libm(6, &format!("x^({halves}/2)"), &x);
    }
}
