use crate::support::command::{Folder, Run};

pub(super) fn order(table: &str, flags: &[&str]) -> Run {
    Folder::new().with("table.txt", table).jumpwise(&[&["order", "table.txt"], flags].concat())
}

fn table(error: impl Fn(f64) -> f64) -> String {
    // Uneven ratios, out of order.
    [40, 10, 700, 25, 100, 1500, 320]
        .iter()
        .fold("N,error\n".into(), |text, &n| format!("{text}{n},{:e}\n", error(1.0 / f64::from(n))))
}

#[test]
fn tables_get_their_verdicts() {
    order(&table(|h| 3.0 * h * h), &[]).exits(0).says("2.00");
    order(&table(|h| 1e-14 * h * h), &[]).exits(0).says("pass");
    order(&table(|h| h * h * (1.0 + 5.0 * h)), &[]).exits(0);
    order(&table(|h| h), &[]).exits(1);
    order(&table(|h| h), &["--expect-order", "1"]).exits(0);
    order(&table(|h| 1e-3 / h), &[]).exits(1).says("grows");
    order(&table(|_| 0.027), &[]).exits(1).says("stalls");
    order(&table(|h| h * h + 1e-4), &[]).exits(1);
    order(&table(|h| if h < 1e-3 { f64::NAN } else { h * h }), &[])
        .exits(1)
        .says("not a finite number");
    assert_ne!(order(&table(|h| h * h * if h < 1e-3 { 2.0 } else { 1.0 }), &[]).code, Some(0));
    order(&table(|h| h.powi(12)), &[]).exits(3).says("faster");
    order("h error\n0.1 1e-2\n0.05 2.5e-3\n", &[]).exits(3).says("three grids");
}

#[test]
fn round_off_needs_the_size_of_u() {
    let noise = table(|h| 2e-16 * (2.0 + (1.0 / h).sin()));
    order(&noise, &[]).exits(3).says("--scale");
    order(&noise, &["--scale", "1"]).exits(0).says("exact");
    order(&noise, &["--scale", "1e-14"]).exits(1);
}

#[test]
fn phase_noise_is_inconclusive_until_the_interface_is_known() {
    let paper = "N E\n32 4.3434e-03\n64 2.3005e-04\n128 2.8438e-04\n256 1.4146e-05\n512 1.7971e-05\n1024 8.8068e-07\n2048 1.1262e-06\n4096 5.4989e-08\n";
    order(paper, &[]).exits(3).says("Add grids");
    order(paper, &["--alpha", "1/3"]).exits(0);
}

#[test]
fn every_error_column_is_judged() {
    let both = "Run 7\n\nh;L2 error;H1 error\n0,1;1,0D-02;0,1\n0,05;2,5D-03;0,05\n0,025;6,25D-04;0,025\n0,0125;1,5625D-04;0,0125\n";
    order(both, &[]).exits(0).says("2 cases: 2 pass");
    order(&both.replace("H1", "max"), &[]).exits(1).says("2 cases: 1 pass, 1 fail");
    order(both, &["--error-column", "L2 error"]).exits(0);
}

#[test]
fn our_result_files_give_the_same_verdict_again() {
    let contradicted = "[[layer]]\nu = 'sin(3x)'\nbeta = 1\nf = 0";
    let folder = Folder::new().with("=wrong.toml", contradicted);
    let files = ["r.json", "r.csv", "r.parquet"];
    let flags = [
        &["mms", "sweep:1:0:3", "=wrong.toml", "two-slabs", "missing", "--format", "json"][..],
        &files.map(|name| ["--out", name]).concat(),
    ]
    .concat();
    let first = folder.jumpwise(&flags).exits(2).json();
    for file in files {
        assert_eq!(
            folder.jumpwise(&["order", file, "--format", "json"]).exits(2).json(),
            first,
            "{file}"
        );
    }
    let printed = folder.jumpwise(&["mms", "--format", "csv"]).stdout;
    order(&printed, &[]).exits(0);
}

#[test]
fn every_norm_is_in_the_columns_and_is_judged_again() {
    let folder = Folder::new();
    let study = ["mms", "--norm", "l2,h1,flux", "--at-least", "--format"];
    let printed = folder.jumpwise(&[&study[..], &["csv"]].concat()).stdout;
    let first = folder.jumpwise(&[&study[..], &["json", "--out", "r.csv"]].concat()).study();
    let bare = order(&printed, &["--format", "json"]).says("bare table").study();
    let headings: Vec<&str> = printed.lines().next().unwrap().split(',').collect();
    let last: Vec<&str> = printed.lines().last().unwrap().split(',').collect();
    let cell = |heading: String| last[headings.iter().position(|known| *known == heading).unwrap()];
    let finest = first["rows"].as_array().unwrap().last().unwrap();
    for (index, norm) in ["l2", "h1", "flux"].into_iter().enumerate() {
        let (error, judged) = (format!("error_{norm}"), &first["norms"][index]);
        assert_eq!(cell(error.clone()).parse().ok(), finest[error].as_f64());
        assert_eq!(
            cell(format!("order_{norm}")).parse().ok(),
            judged["order"]["estimate"].as_f64()
        );
        assert_eq!(cell(format!("verdict_{norm}")), judged["verdict"]);
        assert_eq!(bare["norms"][index]["expected_order"], judged["expected_order"]);
    }
    let csv = folder.read("r.csv");
    order(&csv, &["--expect-order", "h1=3"]).exits(1);
    let (start, end) = csv.rsplit_once(cell("error_h1".into())).unwrap();
    assert_ne!(order(&format!("{start}50{end}"), &[]).says("5.0000e+01").code, Some(0));
}

#[test]
fn a_result_that_a_spreadsheet_saved_again_keeps_its_verdict() {
    // Only `details` tells that this case contradicts itself.
    let folder = Folder::new().with("wrong.toml", "[[layer]]\nu = 'sin(3x)'\nbeta = 1\nf = 0");
    folder.jumpwise(&["mms", "wrong.toml", "--out", "r.csv"]).exits(1);
    let csv = folder.read("r.csv");
    let localise = |line: &str| {
        let cells: Vec<&str> = line.splitn(13, ',').collect();
        format!("{};{}\r\n", cells[..12].join(";").replace('.', ","), cells[12])
    };
    let header = localise(&csv.lines().next().unwrap().to_uppercase());
    let rows: String = csv.lines().rev().take(8).map(localise).collect();
    order(&format!("\u{feff}Run 7\r\n\r\n{header}{rows};;;\r\n"), &[]).exits(1).says("u gives");
}

#[test]
fn an_edited_or_damaged_result_file_does_not_pass() {
    let folder = Folder::new();
    folder.jumpwise(&["mms", "--out", "r.csv", "--out", "r.json", "--out", "r.parquet"]).exits(0);
    let csv = folder.read("r.csv");
    let last_error = csv.lines().last().unwrap().split(',').nth(3).unwrap();
    let (start, end) = csv.rsplit_once(last_error).unwrap();
    assert_ne!(order(&format!("{start}0.5{end}"), &[]).code, Some(0));
    order(&folder.read("r.json").replacen("\"schema\": 1", "\"schema\": 2", 1), &[])
        .exits(2)
        .says("upgrade");
    order(&folder.read("r.json")[..500], &[]).exits(2);
    order("{\"schema\": 1, \"studies\": []}", &[]).exits(2);
    let parquet = std::fs::read(folder.path("r.parquet")).unwrap();
    folder
        .with("cut.parquet", &parquet[..parquet.len() / 2])
        .jumpwise(&["order", "cut.parquet"])
        .exits(2);
}

#[test]
fn the_input_is_never_replaced() {
    order(&table(|h| h * h), &["--out", "table.txt"]).exits(2);
    Folder::new()
        .with("t.csv", table(|h| h * h))
        .jumpwise(&["order", "t.csv", "--out", "./t.csv"])
        .exits(2)
        .says("replace the input");
}

#[test]
#[cfg(unix)]
fn the_examples_in_the_help_run_as_printed() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(
        crate::support::command::repository("examples"),
        folder.path("examples"),
    )
    .unwrap();
    for command in ["order", "gci"] {
        let help = folder.jumpwise(&[command, "--help"]).stdout;
        let examples: Vec<&str> =
            help.lines().filter_map(|line| line.strip_prefix("  jumpwise ")).collect();
        assert!(examples.len() >= 2);
        for example in examples {
            folder.shell(&format!("\"$0\" {example}")).exits(0);
        }
    }
}

#[test]
fn nothing_passes_beside_a_column_that_may_be_a_stalled_error() {
    let table = "N,L2 error,gap\n8,0.16,0.031\n16,0.04,0.030\n32,0.01,0.030\n64,0.0025,0.030";
    order(table, &[]).exits(2).says("column `gap` may be an error");
    order(table, &["--error-column", "2"]).exits(0);
    order(table, &["--error-column", "2", "--error-column", "3"]).exits(1);
}

#[test]
fn a_line_s_shape_can_be_stated() {
    let log = "run 8 gave 0.16\nrun 16 gave 0.04\nrun 3 of 4\nrun 32 gave 0.01\nrun 64 gave 0.0025";
    order(log, &["--line", "run {n} gave {L2}"]).exits(0).says("column `L2`");
    order(log, &["--help"]).says("'N: {n} error {L2}'");
}

#[test]
fn errors_that_have_fallen_to_round_off_pass() {
    let falling = (1..8).map(|level| 0.05 / 32_f64.powi(level));
    let rows = |floor: [f64; 3]| -> String {
        let errors = falling.clone().chain(floor);
        (1..)
            .zip(errors)
            .map(|(level, error)| format!("{} {error:.3e}\n", 0.5_f64.powi(level)))
            .collect()
    };
    let fifth = ["--expect-order", "5"];
    order(&format!("dt l2\n{}", rows([4.6e-14, 1.5e-14, 2.9e-14])), &fifth).exits(0).says("5.00");
    assert_ne!(order(&format!("dt l2\n{}", rows([2e-9, 2e-9, 2e-9])), &fifth).code, Some(0));
}
