//! What the sizes and the columns mean. Each error is made as a power of h, which is the order
//! that must come back.

use super::{choose, names, one, read, with};
use crate::table::convergence::{Choices, Content, Series};

/// The order between the two finest grids, to one decimal.
fn order(series: &Series) -> f64 {
    let ([coarse, fine], [more, less]) =
        (series.h.last_chunk().unwrap(), series.values.last_chunk().unwrap());
    (10.0 * (more / less).ln() / (coarse / fine).ln()).round() / 10.0
}

fn orders(text: &str, choices: &Choices) -> Vec<f64> {
    with(text, choices)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
        .iter()
        .map(order)
        .collect()
}

fn dimension(dimension: u8) -> Choices {
    Choices { dimension: Some(dimension), ..Choices::default() }
}

fn ratio(ratio: f64) -> Choices {
    Choices { ratio: Some(ratio), ..Choices::default() }
}

#[track_caller]
fn refused(text: &str, choices: &Choices, phrase: &str) {
    let message = with(text, choices).expect_err(text);
    assert!(message.contains(phrase), "{text}: {message}");
}

#[test]
fn whole_grids_need_their_dimension() {
    let cubes = "elements error\n512 8e-2\n1728 3.556e-2\n4096 2e-2";
    refused(cubes, &Choices::default(), "--dimension 3");
    assert_eq!(orders(cubes, &dimension(3)), [2.0]);
    assert_eq!(with(cubes, &dimension(3)).unwrap()[0].n, [Some(8), Some(12), Some(16)]);
    assert!(choose(cubes, Some("elements"), &[]).unwrap()[0].doubt.as_ref().unwrap().is_strong);

    let fourfold = one("N error\n16 8e-2\n64 2e-2\n256 5e-3");
    assert_eq!((order(&fourfold), fourfold.doubt.unwrap().is_strong), (1.0, false));
    assert_eq!(one("cells error\n10 8e-2\n20 2e-2\n40 5e-3").doubt, None);
}

#[test]
fn the_unknowns_of_continuous_elements_show_the_dimension() {
    for text in [
        "cells dofs L2\n16 81 8e-2\n64 289 2e-2\n256 1089 5e-3",
        "cells dofs L2\n32 50 8e-2\n128 162 2e-2\n512 578 5e-3",
        "cells dofs L2\n64 125 8e-2\n512 729 2e-2\n4096 4913 5e-3",
        "cells dofs L2\n16 17 8e-2\n64 65 5e-3\n256 257 3.125e-4",
        "cells dofs L2\n4 25 8e-2\n8 81 2e-2\n16 289 5e-3",
    ] {
        assert_eq!(order(&one(text)), 2.0, "{text}");
    }
    let discontinuous = "cells dofs L2\n16 64 8e-2\n64 256 2e-2\n256 1024 5e-3";
    refused(discontinuous, &Choices::default(), "--dimension 2");
}

#[test]
fn the_nodes_of_nested_grids_give_their_cells() {
    for (counts, axes) in
        [([25, 81, 289], 2), ([9, 49, 225], 2), ([50, 162, 578], 2), ([125, 729, 4913], 3)]
    {
        let [a, b, c] = counts;
        let all = with(&format!("dofs error\n{a} 8e-2\n{b} 2e-2\n{c} 5e-3"), &dimension(axes));
        assert_eq!(all.unwrap()[0].h, [0.25, 0.125, 0.0625]);
    }
}

#[test]
fn a_dimension_never_doubles_the_order_of_one_axis() {
    for text in [
        "nx error\n8 8e-2\n16 4e-2\n32 2e-2",
        "grid error\n8x8 8e-2\n16x16 4e-2\n32x32 2e-2",
        "N dofs error\n8 81 8e-2\n16 289 4e-2\n32 1089 2e-2",
        "h cells error\n0.2 25 8e-2\n0.1 100 4e-2\n0.05 400 2e-2",
    ] {
        assert_eq!(orders(text, &dimension(2)), [1.0], "{text}");
    }
}

#[test]
fn levels_and_bare_errors_need_their_ratio() {
    for text in [
        "level error\n0 9e-2\n1 1e-2\n2 1.111e-3",
        "refinements,error\n4,1.2346e-4\n1,9e-2\n2,1e-2",
        "0 9e-2\n1 1e-2\n2 1.111e-3",
        "error\n9e-2\n1e-2\n1.111e-3",
        "0,09\n0,01\n0,001111",
        "cycle 0 1 2\nL2 9e-2 1e-2 1.111e-3",
    ] {
        refused(text, &Choices::default(), "--ratio");
        assert_eq!(orders(text, &ratio(3.0)), [2.0], "{text}");
    }
    assert_eq!(orders("error\n1e-2\n4e-2\n16e-2", &ratio(0.5)), [2.0]);
    assert_eq!(orders("n error\n1 16e-2\n2 4e-2\n3 1e-2", &ratio(2.0)), [2.0]);
    refused("h error\n0.9 9e-2\n0.3 1e-2\n0.1 1e-3", &ratio(2.0), "says otherwise");
    refused("level error\n0 1\n1 0.5\n900 0.1", &ratio(2.0), "line 4");
}

#[test]
fn a_study_in_time_alone_goes_by_its_step() {
    assert_eq!(order(&one("h dt error\n0.01 0.2 8e-2\n0.01 0.1 4e-2\n0.01 0.05 2e-2")), 1.0);
}

#[test]
fn rates_settle_what_the_headings_leave_open() {
    for text in [
        "cells dofs u_L2 u_H1\n16 64 8.00e-2 - 4.00e-1 -\n64 256 2.00e-2 2.00 2.00e-1 1.00\n\
         256 1024 5.00e-3 2.00 1.00e-1 1.00",
        "n cells      L2             H1\n0  16 8.00e-2    -    - 4.00e-1    -    -\n\
         1  64 2.00e-2 4.00 2.00 2.00e-1 2.00 1.00\n2 256 5.00e-3 4.00 2.00 1.00e-1 2.00 1.00",
        "Ref | Dofs | L2 Error | Rate | H1 Error | Rate\n0 | 100 | 8.00e-2 | 0.00 | 4.00e-1 | 0.00\n\
         1 | 400 | 2.00e-2 | -2.00 | 2.00e-1 | -1.00\n2 | 1600 | 5.00e-3 | -2.00 | 1.00e-1 | -1.00",
        "dofs=100\nL2=8.00e-2 rate=0\nH1=4.00e-1 rate=0\ndofs=400\nL2=2.00e-2 rate=2.00\n\
         H1=2.00e-1 rate=1.00\ndofs=1600\nL2=5.00e-3 rate=2.00\nH1=1.00e-1 rate=1.00",
        "level L2 rate H1 rate\n1 8.00e-2 - 4.00e-1 -\n2 2.00e-2 2.00 2.00e-1 1.00\n\
         3 5.00e-3 2.00 1.00e-1 1.00",
    ] {
        assert_eq!(orders(text, &Choices::default()), [2.0, 1.0], "{text}");
        assert!(read(text)[0].reading.contains("as its rates show"), "{text}");
    }
    // Halving errors on doubling unknowns are first order in 1D, whatever 2.00 suggests.
    let factors = "dofs error rate\n100 8.00e-2 -\n200 4.00e-2 2.00\n400 2.00e-2 2.00";
    refused(factors, &Choices::default(), "--dimension");
}

#[test]
fn rates_agree_however_they_are_set_out() {
    for text in [
        "h error rate\n0.4 8.00e-2 0\n0.2 3.00e-2 1.42\n0.1 5.00e-3 2.58",
        "h error rate\n0.4 8.00e-2 1.42\n0.2 3.00e-2 2.58\n0.1 5.00e-3 -",
        "h error rate\n0.1 5.00e-3 -\n0.2 3.00e-2 2.58\n0.4 8.00e-2 1.42",
        "h error rate\n0.2 3.00e-2 1.42\n0.1 5.00e-3 2.58\n0.4 8.00e-2 -",
        "N error slope\n10 8.00e-2 -\n20 3.00e-2 -1.42\n40 5.00e-3 -2.58",
        "N error order\n11 8.00e-2 -\n21 3.00e-2 1.42\n41 5.00e-3 2.58",
        "h dofs error rate\n0.4 25 8.00e-2 -\n0.2 81 3.00e-2 1.67\n0.1 289 5.00e-3 2.82",
    ] {
        assert!(one(text).reading.contains("own rates agree"), "{text}");
    }
    for text in [
        "N error ratio\n10 8.00e-2 -\n20 3.00e-2 2.67\n40 5.00e-3 6.00",
        "order N error\n3 10 8.00e-2\n3 20 3.00e-2\n3 40 5.00e-3",
        "N error expected_order\n10 8.00e-2 1.0\n20 3.00e-2 1.0\n40 5.00e-3 1.0",
    ] {
        assert!(!one(text).reading.contains("own rates agree"), "{text}");
    }
}

#[test]
fn rates_that_disagree_stop_the_reading() {
    let whole = "N error rate\n100 8.00e-2 -\n400 2.00e-2 2.00\n1600 5.00e-3 2.00";
    refused(whole, &Choices::default(), "line 3: the table's own rate is 2.00");
    refused(whole, &Choices::default(), "agree with --dimension 2");
    refused(whole, &dimension(3), "agree with --dimension 2");
    assert_eq!(orders(whole, &dimension(2)), [2.0]);
    assert_eq!(orders(whole, &Choices { ignore_rates: true, ..Choices::default() }), [1.0]);
    for text in [
        "h error rate\n0.4 8.00e-2 1.00\n0.2 2.00e-2 1.00\n0.1 5.00e-3 1.00",
        "h=0.4 E=8.00e-2 r=1.90\nh=0.2 E=2.00e-2 r=2.00\nh=0.1 E=5.00e-3 r=1.20\nh=0.05 E=1.25e-3 r=2.00",
        "8 8.00e-2 -\n32 2.00e-2 2.00\n128 5.00e-3 2.00",
        "N 8 16 32\nerror 8.00e-2 2.00e-2 5.00e-3\norder - 3.00 3.00",
    ] {
        refused(text, &Choices::default(), "--ignore-rates");
    }
    let typo = "N L2 rate H1 rate\n8 8.00e-2 - 0.400 -\n16 2.00e-2 2.00 0.200 1.70\n32 5.00e-3 2.00 0.100 1.00";
    refused(typo, &Choices::default(), "column `H1` gives 1.00");
    assert!(choose(typo, None, &["L2"]).is_ok());
}

#[test]
fn each_table_of_a_file_is_read_by_itself() {
    for (text, expected) in [
        (
            "P1\nN error\n8 0.4\n16 0.1\n32 0.025\n\nP2\nN error\n10 0.8\n20 0.1\n40 0.0125",
            ["P1: error", "P2: error"],
        ),
        (
            "linear\nN error\n8 0.4\n16 0.1\n32 0.025\nquadratic\n8 0.8\n16 0.1\n32 0.0125",
            ["linear: error", "quadratic: error"],
        ),
        (
            "8 0.4\n16 0.1\n32 0.025\n\n8 0.8\n16 0.1\n32 0.0125",
            ["table 1: error", "table 2: error"],
        ),
        (
            "N,p,err\n8,1,0.4\n8,2,0.8\n16,1,0.1\n16,2,0.1\n32,1,0.025\n32,2,0.0125",
            ["p 1: err", "p 2: err"],
        ),
        (
            "P1\nN=8 E=0.4\nN=16 E=0.1\nN=32 E=0.025\nP2\nN=8 E=0.8\nN=16 E=0.1\nN=32 E=0.0125",
            ["P1: E", "P2: E"],
        ),
        ("P1\nN 8 16 32\nE 0.4 0.1 0.025\n\nP2\nN 8 16 32\nE 0.8 0.1 0.0125", ["P1: E", "P2: E"]),
        (
            "l2\nscalar\nerror     EOC\n4.00e-01  -\n1.00e-01  2.00\n2.50e-02  2.00\n\nmean      2.00\n\
             ------\nlinf\nscalar\nerror     EOC\n8.00e-01  -\n1.00e-01  3.00\n1.25e-02  3.00\n\n\
             mean      3.00\n------",
            ["l2 scalar: error", "linf scalar: error"],
        ),
        (
            "l2\nrho                 rho_v1\nerror     EOC       error     EOC\n\
             4.00e-01  -         8.00e-01  -\n1.00e-01  2.00      1.00e-01  3.00\n\
             2.50e-02  2.00      1.25e-02  3.00\n\nmean      2.00      mean      3.00",
            ["rho error", "rho_v1 error"],
        ),
        (
            "N L2 H1\n8 0.4 0.8\n16 0.1 0.1\n32 0.025 0.0125\n\nTimings\nN seconds\n8 1\n16 3\n32 9",
            ["table 1: L2", "table 1: H1"],
        ),
    ] {
        assert_eq!(names(&read(text)), expected, "{text}");
        assert_eq!(orders(text, &Choices::default()), [2.0, 3.0], "{text}");
    }
    let text = "P1\ndofs error\n9 0.4\n25 0.1\n\nP2\nN error\n8 0.8\n16 0.1";
    let only = |name: &str| Choices { tables: vec![name.into()], ..Choices::default() };
    assert_eq!([orders(text, &only("p2")), orders(text, &only("2"))], [[3.0], [3.0]]);
    refused(text, &only("P3"), "1 `P1`, 2 `P2`");
}

#[test]
fn only_errors_are_judged() {
    let size_of_u =
        one("N,l2_error,max_abs_u,seconds\n8,0.4,1.2,1\n16,0.1,1.05,2\n32,0.025,1.01,3");
    assert!(size_of_u.reading.ends_with("Not judged: columns `max_abs_u`, `seconds`."));
    let after_level = "N,L2,max,gap\n8,0.4,1.001,0.011\n16,0.1,1.002,0.010\n32,0.025,1.003,0.010";
    assert!(read(after_level)[0].unjudged.as_ref().unwrap().contains("`gap`"));
    // An error that stalls must not be taken for the size of u.
    let stalled = read("N,l2_error,Linf\n8,0.4,1.2\n16,0.1,1.05\n32,0.025,1.01");
    assert_eq!(names(&stalled), ["l2_error", "Linf"]);

    let all = read("N,L2,H^1 error,energy,mesh1 err\n8,4,4,4,4\n16,1,2,2,1");
    assert_eq!(all.iter().map(Series::is_gradient).collect::<Vec<_>>(), [false, true, true, false]);
}

#[test]
fn a_row_from_before_the_first_solve_is_left_out() {
    for first in ["0,0,0", "0,0,0.2"] {
        let series = one(&format!("time,error,h\n{first}\n1,0.4,0.2\n2,0.1,0.1"));
        assert_eq!(series.values, [0.4, 0.1]);
        assert!(series.reading.contains("line 2"));
    }
    assert_eq!(one("level,N,error\n0,4,0\n1,8,0").values, [0.0, 0.0]);
}

#[test]
fn values_may_be_anything_but_bookkeeping() {
    let text = "run,N,Re,T_max,mass flow rate,iterations,cpu time,Cd\n\
                1,10,100,301,-2.5,7,0.1,1.5\n2,20,100,304,-2.6,9,0.5,1.4\n3,40,100,305,-2.7,9,2.5,1.3";
    let all = with(text, &Choices { content: Content::Values, ..Choices::default() }).unwrap();
    assert_eq!(names(&all), ["T_max", "mass flow rate", "Cd"]);
    assert_eq!(all[1].values, [-2.5, -2.6, -2.7]);
}

#[test]
fn no_number_of_a_log_is_lost() {
    for text in [
        "N: 8 error L2 0.16 inf 0.4\nN: 16 error L2 0.04 inf 0.2\nN: 32 error L2 0.01 inf 0.1",
        "N 8 L2 0.16 gap_err 0.4 its 7\nN 16 L2 0.04 gap_err 0.2 its 8\nN 32 L2 0.01 gap_err 0.1 its 8",
        "run 1 nx 8 L2 0.16 max 0.4 s 7\nrun 2 nx 16 L2 0.04 max 0.2 s 8\nrun 3 nx 32 L2 0.01 max 0.1 s 8",
        "N=8 L2=0.16\np_Linf 0.4\nN=16 L2=0.04\np_Linf 0.2\nN=32 L2=0.01\np_Linf 0.1",
        "N=8 errors: 0.16 0.4\nN=16 errors: 0.04 0.2\nN=32 errors: 0.01 0.1",
        "N=8 L2=0.16\nN=8 max=0.4\nN=16 L2=0.04\nN=16 max=0.2\nN=32 L2=0.01\nN=32 max=0.1",
        "N: [8, 6] error: [0.16, 0.4]\nN: [16, 18] error: [0.04, 0.12]\nN: [32, 54] error: [0.01, 0.04]",
        "h ||u-u_h|| ||Du-Du_h||\n0.4 0.16 0.4\n0.2 0.04 0.2\n0.1 0.01 0.1\n\nSeconds\nN Solve Error\n2 0.1 0.1\n4 0.5 0.3",
        "dx Max error L1 error\n0.4 1.60e-1 1.98 4.00e-1 0.99\n0.2 4.00e-2 2.00 2.00e-1 1.00\n0.1 1.00e-2 2.00 1.00e-1 1.00",
    ] {
        assert_eq!(orders(text, &Choices::default()), [2.0, 1.0], "{text}");
    }
    let levels = "sweep 3 1 0.5\nmax error 3 0.16\nsweep 4 1 0.7\nsweep 4 2 0.1\nmax error 4 0.04\nmax error 5 0.01";
    assert_eq!(orders(levels, &ratio(2.0)), [2.0]);
}

#[test]
fn a_column_that_may_be_a_stalled_error_is_named() {
    let beside = |name: &str, [a, b, c]: [&str; 3]| {
        one(&format!("N,L2 error,{name}\n8,0.16,{a}\n16,0.04,{b}\n32,0.01,{c}")).unjudged
    };
    for (name, cells) in [
        ("gap", ["0.031", "0.030", "0.030"]),
        ("gap", ["0.03", "0.03", "0.03"]),
        ("gap", ["0.4", "0.1", "0.1"]),
        ("gap", ["0.4", "0.1", "nan"]),
        ("p_Linf", ["0.52", "0.51", "0.51"]),
    ] {
        assert!(
            beside(name, cells).unwrap().contains("--error-column 2 --error-column 3"),
            "{name}"
        );
    }
    for (name, cells) in [
        ("gap", ["0.4", "0.2", "0.1"]),
        ("sweeps", ["7", "8", "8"]),
        ("lift", ["-0.52", "-0.51", "-0.51"]),
        ("max |u|", ["1.02", "1.01", "1.01"]),
        ("assembly", ["0.1", "0.4", "1.6"]),
        ("kappa", ["0.3", "0.3", "0.3"]),
    ] {
        assert_eq!(beside(name, cells), None, "{name}");
    }
}

#[test]
fn worksheets_give_their_grids_from_coarse_to_fine() {
    let values = |choices| Choices { content: Content::Values, ..choices };
    for (text, choices) in [
        ("1.0 301\n2.0 304\n4.0 316", Choices::default()),
        (
            "Mesh,Size (mm),Nodes,T\nfine,1,900,301\nmedium,2,300,304\ncoarse,4,100,316",
            Choices::default(),
        ),
        ("spacings = [1, 2, 4] # mm\nT = [301, 304, 316] # K", Choices::default()),
        ("Mesh,T\nFine,301\nCoarse,316\nMedium,304", ratio(2.0)),
        ("Mesh,T\nFine,301\nMedium,304\nCoarse,316", ratio(0.5)),
        ("T\tMesh\n301\tfine\n304\tmedium\n316\tcoarse", ratio(2.0)),
        ("Mesh,Mesh size,T\na,5000,316\nb,40000,304\nc,320000,301\nTotal,365000,921", dimension(3)),
        ("| Cells | T |\n| 125K | 316 |\n| 1M | 304 |\n| 8M | 301 |", dimension(3)),
        (
            "Cells,Nodes,T\n\"64,000\",\"68,921\",316\n\"512,000\",\"531,441\",304\n\"4,096,000\",\"4,173,281\",301",
            dimension(3),
        ),
    ] {
        let all = with(text, &values(choices)).unwrap_or_else(|error| panic!("{text}: {error}"));
        let [Series { h, values, doubt: None, .. }] = &all[..] else { panic!("{text}: {all:?}") };
        assert_eq!(values, &[316.0, 304.0, 301.0], "{text}");
        assert!(h.windows(2).all(|pair| (pair[0] / pair[1] - 2.0).abs() < 1e-9), "{text}");
    }
    refused("Mesh,T\nFinest,lost\nFine,301\nMedium,304\nCoarse,316", &values(ratio(2.0)), "line 2");
    for (text, advice) in [
        ("1 301\n2 304\n4 316", "--ratio 0.5;"),
        ("Mesh size,T\n5000,316\n40000,304\n320000,301", "--dimension"),
    ] {
        let doubt = with(text, &values(Choices::default())).unwrap().remove(0).doubt.unwrap();
        assert!(doubt.is_strong && doubt.hint.contains(advice), "{text}");
    }
}

#[test]
fn a_stated_shape_reads_its_lines_and_no_others() {
    let lines = |lines: &[&str]| Choices {
        lines: lines.iter().map(|&line| line.into()).collect(),
        ..Choices::default()
    };
    let log = "8 0.5\n[a] {N:8} off by 0.16.\n[b] {N:16} off  by 4e-2.\nN=3 E=1\n[c] {N:32} off by 0.01.\n[d] {N:64} off";
    let all = with(log, &lines(&["{} {{N:{n}}} off by {L2}."])).unwrap();
    assert_eq!((names(&all), &all[0].values[..]), (vec!["L2"], &[0.16, 0.04, 0.01][..]));
    assert!(all[0].reading.contains("Line 6 only starts like them"));
    refused(
        "N=8 E=0.4\nN=16 E=lost",
        &lines(&["N={n} E={error}"]),
        "line 2, column `error`: `lost`",
    );
    refused(log, &lines(&["N={n}"]), "fits no whole line");
    refused(log, &lines(&["N={n"]), "no `}`");
    refused(log, &lines(&["N={}"]), "names no column");

    let steps = "N=8\nstep error=0.3\nstep error=0.2\nlast error=0.16\nN=16\nstep error=0.1\nlast error=0.04\n\
                 N=32\nstep error=0.1\nlast error=0.01\n";
    let message = with(steps, &Choices::default()).unwrap_err();
    assert!(message.ends_with("--line 'N={N}' --line 'last error={last error}'"), "{message}");
    assert_eq!(orders(steps, &lines(&["N={N}", "last error={last error}"])), [2.0]);
    // No offer leaves out a run that stopped.
    for stopped in
        [[steps, "N=64\nKilled"].concat(), "N=8 E=0.4\nN=16 E=0.1\nN=32 E=0.025\nN=64".into()]
    {
        assert!(!with(&stopped, &Choices::default()).unwrap_err().contains("--line"), "{stopped}");
    }
}
