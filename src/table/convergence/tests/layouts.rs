//! One table, written in many ways, and what is refused.

use super::{choose, names, one, read};
use crate::table::convergence::{self, Choices};

#[test]
fn every_layout_gives_the_same_table() {
    for text in [
        "N,error\n32,4.1e-3\n64,1.0e-3\n128,2.5e-4",
        "32 4.1e-3\n64 1.0e-3\n128 2.5e-4\n",
        "error\tN\r\n1.0e-3\t64\r\n2.5e-4\t128\r\n4.1e-3\t32\r\n",
        "N\t\terror\n32\t\t4.1e-3\n64\t\t1.0e-3\n128\t2.5e-4\n",
        "\u{feff}sep=;\nN;Fehler;\n32;0,0041;\n;;\n64;0,001;\n128;2,5E-04;\n",
        "32 0,0041\n64 0,001\n128 0,00025",
        "\"N\",\"error, max\"\n\"32\",\"0,0041\"\n\"64\",\"0,001\"\n\"128\",\"0,00025\"",
        "Run 3 of 5\n\n# n error\n32 4.1D-03 # coarse\n#48 1\n64 1.0D-03\n128 2.5D-04\nDone in 3 s",
        "alpha,0.3\nN,error\n[-],[K]\n32,4.1e-3\n64,1.0e-3\n128,2.5e-4\n",
        "| N | error | order |\n|--:|---|---|\n| 32 | 4.1e-3 | – |\n| 64 | 1.0e-3 | 2.04 |\n\
         | 128 | 2.5e-4 | 2 |\n| **average** | | 2.02 |",
        "\\begin{tabular}{rr}\n$N$ & error \\\\ \\hline\n32 & 4.1e-3 \\\\\n64 & 1.0e-3 \\\\\n\
         128 & 2.5e-4 \\\\\n\\end{tabular}",
        "N  max error  order\n32 4.1e-3\n64 1.0e-3 2.04\n128 2.5e-4 2.00\naverage 2.02",
        "N max error time (s)\n32 4.1e-3 0.1\n64 1.0e-3 0.2\n128 2.5e-4 0.4",
        "32 4.1e-3\n64 1.0e-3 2.04\n128 2.5e-4 2.00",
        "32,4.1e-3,0\n64,1.0e-3,2.04\n128,2.5e-4,2.00",
        "grid,L2,iterations,T_j\n32x32,4.1e-3,5,-1\n64x64,1.0e-3,6,2\n128×128,2.5e-4,7,-3",
        ",case,N,dofs,err\n0,a,32,1089,4.1e-3\n1,a,64,4225,1.0e-3\n2,a,128,16641,2.5e-4",
        "N,h,error\n32,0.0312,4.1e-3\n64,0.0156,1.0e-3\n128,0.0078,2.5e-4",
        "case,N,error\ntime-dependent,32,4.1e-3\ntime-dependent,64,1.0e-3\ntimed,128,2.5e-4",
        "N,error\n３２,４．１e-3\n64,1.0e-3\n128,2.5e-4",
        "maillage écart\n32 4.1e-3\n64 1.0e-3\n128 2.5e-4",
        "N,error\n32,4.1e-3\nN,error\n64,1.0e-3\n128,2.5e-4",
        "N error\n32 4.1e-3\nSolving\nN error\n64 1.0e-3\nSolving\nN error\n128 2.5e-4",
        // Powers of ten and rates, as papers set them.
        "N error order\n32 4.1(-3) -\n64 1.0(-3) 2.04\n128 2.5(-4) 2.00",
        "N error\n32 4.1 (-3)\n64 1.0 (-3)\n128 2.5 (-4)",
        "32 4.1 × 10^-3\n64 1.0 × 10^-3\n128 2.5 × 10^-4",
        "N error\n32 4.1e-3\n64 1.0e-3 (2.04)\n128 2.5e-4 (2.00)",
        // Indices of data frames: plain, filtered, named, in R, and with the spaces squeezed out.
        "     N  L2 error\n0   32   0.00410\n1   64   0.00100\n2  128   0.00025",
        "      N  velocity norm\n3    32   0.00410\n7    64   0.00100\n11  128   0.00025",
        "       error  time\nN\n32   0.00410   0.5\n64   0.00100   1.5\n128  0.00025   4.5",
        "\"N\" \"err\"\n\"1\" 32 0.0041\n\"2\" 64 0.001\n\"3\" 128 0.00025",
        "N L2 error\n1 32 0.00410\n2 64 0.00100\n3 128 0.00025",
        "0 32 4.1e-3\n1 64 1.0e-3\n2 128 2.5e-4",
        // Headings of several words.
        "N relative L2 error conv. rate cpu time\n32 4.1e-3 - 1\n64 1.0e-3 2.04 2\n128 2.5e-4 2.00 5",
        "# cells # dofs max error\n32 33 4.1e-3\n64 65 1.0e-3\n128 129 2.5e-4",
        // Logs.
        "N=32 E=4.1e-3\nN=64 E=1.0e-3 r=2.04\nN=128 E=2.5e-4 r=2.00",
        "[12:00:01] Run 1: N = 32, L2 error = 4.1e-3\nassembling\n[12:00:02] Run 2: N = 64, \
         L2 error = 1.0e-3\n[12:00:09] Run 3: N = 128, L2 error = 2.5e-4.",
        "tol = 1e-9\nSolving with N=32\n  iteration: 1\n  iteration: 2\n  Error: 4.1e-3\n\
         Solving with N=64\n  iteration: 1\n  Error: 1.0e-3\nSolving with N=128\n  Error: 2.5e-4",
        "{'n': 32, 'err': 0.0041}\n{'n': 64, 'err': 0.001}\n{'n': 128, 'err': 0.00025}",
        "N=32;E=0,0041\nN=64;E=0,001\nN=128;E=0,00025",
        "1 8.5e-1 0.2\n2 3.1e-4 0.3\n\nN error\n32 4.1e-3\n64 1.0e-3\n128 2.5e-4",
        "N 32 error 4.1e-3\nN 64 error 1.0e-3\nN 128 error 2.5e-4",
        "{\"N\":32,\"max error\":0.0041}\n{\"N\":64,\"max error\":0.001}\n{\"N\":128,\"max error\":0.00025}",
        "n_cell = 32: max error = 4.1e-3\nn_cell = 64: max error = 1.0e-3\nn_cell = 128: max error = 2.5e-4\nrate = 2.0",
        "09:15:02,031 INFO N=32 -> error 4.1e-3\n09:15:03,500 INFO N=64 -> error 1.0e-3\n09:15:09,007 INFO N=128 -> error 2.5e-4",
        "Error for N = 32 is 4.1e-3\nError for N = 64 is 1.0e-3\nError for N = 128 is 2.5e-4",
        "*** 32 cells ***\ntook 0.5 s\nerror of field 2: 4.1e-3\n*** 64 cells ***\ntook 1.5 s\n\
         error of field 2: 1.0e-3\n*** 128 cells ***\ntook 4.5 s\nerror of field 2: 2.5e-4",
        "residual 32 1 0.5\nerror 32 4.1e-3\nresidual 64 1 0.6\nresidual 64 2 0.1\nerror 64 1.0e-3\nerror 128 2.5e-4",
        "N=32\nNewton step 4: |F| = 3.1e-9\nflag: 2.5\nE=4.1e-3\nN=64\nNewton step 4: |F| = 3.2e-9\nflag: 2.5\nE=1.0e-3\n\
         N=128\nNewton step 5: |F| = 3.2e-9\nflag: 2.5\nE=2.5e-4",
        "Max iterations 100\nN = [32, 64, 128]\nE = [4.1e-3, 1.0e-3, 2.5e-4]\nu in [0, 1]",
        "M 32 gap 4.1e-3\nM 64 gap 1.0e-3\nM 128 gap 2.5e-4",
        // What terminals, loggers and NumPy wrap around it.
        "\u{1b}[1mN error\u{1b}[0m\n32 \u{1b}[32m4.1e-3\u{1b}[0m\n64 1.0e-3\n128 2.5e-4",
        "DEAL::N error\nDEAL::32 4.1e-3\nDEAL::64 1.0e-3\nDEAL::128 2.5e-4",
        "[[3.20e+01 4.10e-03]\n [6.40e+01 1.00e-03]\n [1.28e+02 2.50e-04]]",
        "array([[32, 0.0041],\n [64, 0.001],\n [128, 0.00025]])",
        "Ns = [32, 64, 128]\nerrors = [np.float64(0.0041), np.float64(0.001), np.float64(0.00025)]",
        "T =\n\n  3×2 table\n\n   N   error\n   __  _____\n\n  32  0.0041\n  64  0.001\n 128  0.00025",
        // Sizes under other names, and titles that are no headers.
        "mesh error\n32 x 32 4.1e-3\n64 x 64 1.0e-3\n128 x 128 2.5e-4",
        "grid error\n32^2 4.1e-3\n64² 1.0e-3\n128^2 2.5e-4",
        "N error\n2^5 4.1e-3\n2^6 1.0e-3\n2^7 2.5e-4",
        "refinement,error\n32,4.1e-3\n64,1.0e-3\n128,2.5e-4",
        ",error\n32,4.1e-3\n64,1.0e-3\n128,2.5e-4",
        "M,dt,error\n32,0.16,4.1e-3\n64,0.04,1.0e-3\n128,0.01,2.5e-4",
        "k N diff\n1 32 4.1e-3\n2 64 1.0e-3\n3 128 2.5e-4",
        "1 32 4.1e-3 -\n2 64 1.0e-3 2.04\n3 128 2.5e-4 2.00",
        "N   max|u-U|  rate\n32 4.1e-3 -\n64 1.0e-3 2.04\n128 2.5e-4 2.00",
        "N error error/h^2\n32 4.1e-3 4.2\n64 1.0e-3 4.1\n128 2.5e-4 4.1",
        "N | H(curl) Error\n32 | 4.1e-3\n64 | 1.0e-3\n128 | 2.5e-4",
        "Error norms\nJ error EOC\n32 4.1e-3 -\n64 1.0e-3 2.04\n128 2.5e-4 2.00",
        "Grid refinement study\n32 4.1e-3 0\n64 1.0e-3 2.04\n128 2.5e-4 2.00",
        "Mesh convergence results\n32;4.1e-3\n64;1.0e-3\n128;2.5e-4",
        "Grid size rel. error aspect ratio\n32 4.1e-3 1.5\n64 1.0e-3 1.5\n128 2.5e-4 1.5",
        "mesh,cells,error\ncoarse,32,4.1e-3\nmedium,64,1.0e-3\nfine,128,2.5e-4",
        "Max error:\n32 4.1e-3\n64 1.0e-3\n128 2.5e-4",
        // Grids across the page.
        ",32,64,128\nerror,0.0041,0.001,0.00025\nrate,,2.04,2.00",
        "N 32 64 128\nmax error 4.1e-3 1.0e-3 2.5e-4\norder 2.04 2.00",
        "| N | 32 | 64 | 128 |\n|---|---|---|---|\n| error | 4.1e-3 | 1.0e-3 | 2.5e-4 |",
        "N;32;64;128\nFehler;0,0041;0,001;0,00025",
        "         0      1        2\nN     32.0   64.0    128.0\nerr 0.0041  0.001  0.00025",
        "N = [32, 64, 128]\nerrors = [0.0041, 0.001, 0.00025]",
        "element N=32 N=64 N=128\nP1 4.1e-3 1.0e-3 2.5e-4",
        "32 64 128\n4.1e-3 1.0e-3 2.5e-4",
        "{\"N\":[32,64,128],\"error\":[0.0041,0.001,0.00025]}",
        "errors = array([0.0041, 0.001, 0.00025]) # K\nN = [32, 64, 128] # cells\nbox = [0, 1]",
        "N,32,64,128\nmethod 2,4.1e-3,1.0e-3,2.5e-4",
        "N 32 64 128\nerror [K] 4.1e-3 1.0e-3 2.5e-4",
    ] {
        let series = one(text);
        assert_eq!(series.n, [Some(32), Some(64), Some(128)], "{text}");
        assert_eq!(series.unjudged, None, "{text}");
        assert_eq!(series.h, [0.03125, 0.015625, 0.0078125], "{text}");
        assert_eq!(series.values, [4.1e-3, 1.0e-3, 2.5e-4], "{text}");
    }
}

#[test]
fn encodings_do_not_matter() {
    let text = "N\terror\n32\t4.1e-3\n64\t1.0e-3\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = [b"R\xe9sultats\n", text.as_bytes()].concat();
    for bytes in [utf16, legacy] {
        assert_eq!(
            convergence::read(&bytes, &Choices::default()).unwrap()[0].values,
            one(text).values
        );
    }
}

#[test]
fn spacings_are_kept_as_given() {
    let table = one("1/64 1e-3\n1/32 4e-3");
    assert_eq!((table.n, table.h), (vec![None; 2], vec![0.03125, 0.015625]));
    assert_eq!(one("h,error\n2,1e-3\n4,4e-3").h, [4.0, 2.0]);
    let nodes = one("N,dx,error\n11,0.1,4e-3\n21,0.05,1e-3\n41,0.025,2e-4");
    assert_eq!((nodes.n[0], nodes.h), (Some(11), vec![0.1, 0.05, 0.025]));
}

#[test]
fn several_error_columns_keep_their_places() {
    let table = read("N L2 rate Linf rate\n8 0.4 0.8\n16 0.1 2 0.4 1\n32 0.025 2 0.2 1");
    assert_eq!(names(&table), ["L2", "Linf"]);
    assert_eq!(table[1].values, [0.8, 0.4, 0.2]);
    let levels = "level dx max error L1 norm\n0 0.2 0.04 0.08\n1 0.1 0.01 0.02";
    assert_eq!(names(&read(levels)), ["max error", "L1 norm"]);
    let zeros = "N abs err EOC Linf EOC\n8 0.04 0 0.08 0\n16 0.01 2.00 0.02 2.00";
    assert_eq!(names(&read(zeros)), ["abs err", "Linf"]);
    assert_eq!(names(&read("8 0.4 0.8\n16 0.1 0.3")), ["column 2", "column 3"]);
    assert_eq!(names(&read("N,err,err\n8,0.4,0.8\n16,0.1,0.3")), ["err", "err (column 3)"]);
    let text = "N,second-order error,error order,time error\n8,0.4,,1\n16,0.1,2,2";
    assert_eq!(names(&read(text)), ["second-order error", "time error"]);
}

#[test]
fn flags_choose_columns_by_name_or_number() {
    let text = "dofs,a,L2 error\n10,1,0.5\n20,2,0.25";
    let table = choose(text, Some("DOFs"), &["2", "l2_error", "a"]).unwrap();
    assert_eq!(table[0].n, [Some(10), Some(20)]);
    assert_eq!(names(&table), ["a", "L2 error"]);
    assert!(choose(text, Some("b"), &[]).unwrap_err().contains("1 `dofs`, 2 `a`, 3 `L2 error`"));
    assert!(choose(text, Some("1"), &["1"]).unwrap_err().contains("cannot be both"));
}

#[test]
fn failed_runs_are_passed_on() {
    let table = read("N,error\n8,NaN\n16,0.1\n32,*****\n64,Inf\n128,#NUM!");
    let finite: Vec<bool> = table[0].values.iter().map(|error| error.is_finite()).collect();
    assert_eq!(finite, [false, true, false, false, false]);
    assert_eq!(read("8 0.1\n16 0.2\n32 0.4")[0].values, [0.1, 0.2, 0.4]);
}

#[test]
fn what_is_unclear_is_refused_with_its_place() {
    for (text, expected) in [
        ("\n \n", "it is empty"),
        ("PK\u{3}\u{4}\0 and so on, and on", "not text"),
        ("N,error\n", "no row of two or more numbers (line 1"),
        ("N;error\n512;0,1\n1.024;0,02", "line 3, column `N`: `1.024` is ambiguous"),
        ("512 0.1\n1,024 0.02", "write 1024 or 1,0240"),
        ("512 0.1\n1.024 0.02", "line 2, column 1: `1.024` is ambiguous"),
        ("N error\n8 1,250\n16 0.3", "`1,250` is ambiguous"),
        ("N,error\n32,0,004\n64,0,001", "line 1: the header has 2 cells but the rows have 3"),
        ("N,error\n8,0.4\n16,0.1,7\n32,0.02", "line 3: `16,0.1,7` has 3 cells"),
        ("N,error\n8,0.4\n16,0.1\n32", "line 4: `32` has 1 cell "),
        ("N,error\n8,0.4\n16,0.1\n32 0.02", "line 4"),
        ("N,error\n8,oops\n16,0.1\n32,0.02", "line 2, column `error`: `oops` is not a number"),
        ("N,error\n8,oops\nretrying\n16,0.1\n32,0.02", "line 3"),
        ("h error\nat about 0.2 0.4\n0.1 0.1\n0.05 0.02", "line 2"),
        ("N,error\n8,0.4\n16,0.1\n3z,0.02", "line 4, column `N`"),
        ("N,error\n8,0.4\n16,0.1\n32,", "line 4, column `error`: the value is missing"),
        ("8 0.4\n16 0.1\n32 diverged after ten steps", "line 3"),
        ("N,a_error,b_error\n8,0.4,\n16,0.1,", "column `b_error`: the value is missing"),
        ("N,error\n8,0.4\n16,0.1\n8,0.3", "lines 2 and 4 both have the grid size 8"),
        ("N,error\n8,0.4\n16,-0.1", "`-0.1` is negative"),
        ("N,error\n0,0.4\n16,0.1", "`0` is not a grid size"),
        ("N,error\n0.5,0.4\n0.25,0.1", "not a whole number"),
        ("N,error\n8x8,0.4\n16x8,0.1", "not refined equally"),
        ("nx,ny,error\n8,8,0.4\n16,8,0.1", "which column holds the grid size"),
        ("dofs,error\n81,0.4\n289,0.1", "column `dofs` may count the cells or unknowns"),
        ("cells,error\n64,0.4\n256,0.1", "column `cells` may count the cells or unknowns"),
        ("1 0.4\n2 0.1\n3 0.025", "column 1 numbers the grids"),
        ("level,error\n1,0.4\n3,0.1", "--ratio"),
        ("grid,error\n1,0.4\n2,0.1\n3,0.025", "--ratio"),
        ("L2 error\n0.4\n0.1\n0.025", "--ratio"),
        ("N h L2\n8 0.5 0.4 0.3\n16 0.25 0.1 0.2", "line 1 reads like a header"),
        ("N L2 ... time\n8 0.4 ... 1\n16 0.1 ... 2", "columns that were not printed"),
        ("(8, 0.4)\n(16, 0.1)\n(32, None)", "line 3"),
        ("[[8 0.4]\n [16 0.1]\n [32", "line 3"),
        (
            "N L2 rate H1 rate order\n8 0.4 0.8 2\n16 0.1 2.0 0.4 1.0 2\n32 0.025 2.0 0.2 1.0 2",
            "line 2",
        ),
        ("P1\nN error\n8 0.4\n16 0.1\n\nP2\nN error\nKilled", "line 7 is a header with no rows"),
        ("N error\n8 0.000000\n16 0.000000", "rounded to zero"),
        ("N=8 E=0.4\nN=16 E=diverged\nN=32 E=0.02", "line 2, column `E`: `diverged` is not"),
        ("N=8\nE=0.4\nN=16\nE=0.1\nN=32\nKilled", "line 5, column `E`: the value is missing"),
        ("N 8 16 32\nerror 0.4 0.1", "line 2: `error 0.4 0.1` has 2 cells"),
        ("N 8 16 32\nL2 0.4 0.1 0.02\nH1 0.9 oops 0.2", "line 3: `H1 0.9 oops 0.2`"),
        ("N error\n8 0.4\n16 0.1\n\nP2\nN error\n8 0.1\n16 oops", "table 2: line 8"),
        ("0.5 8\n0.125 16", "which column holds the grid size"),
        ("8 0.4 1.5\n16 0.1 6.5", "which columns hold errors"),
        ("8 0.125 0.4\n16 0.0625 0.1", "which columns hold errors"),
        ("N,time\n8,0.4\n16,0.1", "which columns hold errors"),
    ] {
        let message = choose(text, None, &[]).expect_err(text);
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}
